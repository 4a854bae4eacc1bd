//! Results that several builtins give.

use std::path::PathBuf;

use crate::algebra::{Gf, Symbol};
use crate::curve::Curve;
use crate::isogeny::RationalMaps;
use crate::lang::{Call, Formula, Interpreter, Output, Value};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::parallel;

/// Declares the symbol of the generator, if that name is free.
pub fn offer_generator(call: &mut Call, field: Gf) -> Value {
    if !field.generator_name().is_empty() {
        call.symbol(field.generator_name());
    }
    Value::Field(field)
}

/// The names of so many rational maps: into an elliptic curve, or into a Jacobian of genus 2.
pub fn fraction_names(count: usize) -> &'static [&'static str] {
    if count <= 3 { &["X", "Y", "Z"] } else { &["S", "P", "Q", "R", "T"] }
}

/// The record of the fractions of a map from this curve.
pub fn fractions(source: &Curve, maps: &RationalMaps) -> Result<Value> {
    let mut fractions: Vec<_> = maps.fractions.iter().gather();
    fractions.splice(2..2, &maps.norm);
    let names = fraction_names(fractions.len());
    let formulas = parallel::over(fractions[0].denominator.degree(), &fractions, |f| {
        // Every term holds the symbol, and threads that shared one would contend for its reference count.
        Formula::over_field(&maps.field, f, &Symbol::new(source.symbol().rank(), source.symbol().name()))
    });
    Value::record(names.iter().copied().zip(formulas.into_iter().map(Value::from)))
}

/// Says that a file was written, and where any foreign one is kept.
pub fn tell_of_file(interpreter: &mut Interpreter, path: &str, copy: Option<PathBuf>) -> Result<()> {
    if let Some(copy) = copy {
        let remark = format!("note: isocalc did not write the old {path}, so it is kept as {}", copy.display());
        interpreter.show(Output::Note(&remark))?;
    }
    interpreter.confirm(&format!("wrote {path}"))
}
