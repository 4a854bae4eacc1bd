//! The builtins. Each stands in one table with its usage, help and example; `docs/builtins.md` is made from it.

mod counting;
#[cfg(test)]
mod course_rules_tests;
#[cfg(test)]
mod course_tests;
mod curves;
mod data;
mod divisors;
mod elliptic;
mod fields;
mod functions;
mod general;
mod groups;
mod handouts;
mod integers;
mod invariants;
mod isogenies;
mod jacobians;
mod lists;
mod manual;
mod matrices;
mod moduli;
mod over_rationals;
mod polynomials;
mod products;
mod rationals;
mod session;
mod shared;
mod stages;
mod teaching;
mod thetas;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

pub use self::manual::{help, reference, summaries};
pub use self::session::HEADING as SAVED_SESSION;
use crate::lang::{Body, Builtin, Call, Library, OverQ, Value};
use crate::runtime::items::Gather;
use crate::teach;

pub struct Topic {
    pub title: &'static str,
    /// Whether the examples use the names that `load("demo")` binds.
    uses_demo: bool,
    pub builtins: &'static [Builtin],
}

pub static TOPICS: &[&Topic] = &[
    &general::TOPIC,
    &lists::TOPIC,
    &data::TOPIC,
    &integers::TOPIC,
    &fields::TOPIC,
    &polynomials::TOPIC,
    &matrices::TOPIC,
    &curves::TOPIC,
    &elliptic::TOPIC,
    &moduli::TOPIC,
    &invariants::TOPIC,
    &divisors::TOPIC,
    &jacobians::TOPIC,
    &products::TOPIC,
    &counting::TOPIC,
    &groups::TOPIC,
    &functions::TOPIC,
    &thetas::TOPIC,
    &isogenies::TOPIC,
    &rationals::TOPIC,
    &stages::TOPIC,
    &teaching::TOPIC,
    &session::TOPIC,
];

/// What the interpreter is handed.
pub static LIBRARY: Library =
    Library { find, names: || all().map(Builtin::name).gather(), call_form, over_q, help, latex: teach::typeset };

/// The names that stand, in the usage of a builtin, for a value that is called.
const RECEIVERS: [&str; 11] = ["iso", "K", "C", "E", "f", "J", "A", "F", "op", "phi", "e"];

fn entries<'a>() -> impl Iterator<Item = &'a Builtin> {
    let topics: &'a [&'a Topic] = TOPICS;
    topics.iter().flat_map(|topic| -> &'a [Builtin] { topic.builtins })
}

/// The builtins that have a name of their own.
pub fn all<'a>() -> impl Iterator<Item = &'a Builtin> {
    entries().filter(|builtin| !RECEIVERS.contains(&builtin.name()))
}

fn entry(name: &str) -> Option<&'static Builtin> {
    static INDEX: OnceLock<FxHashMap<&str, &Builtin>> = OnceLock::new();
    INDEX.get_or_init(|| entries().map(|builtin| (builtin.name(), builtin)).gather()).get(name).copied()
}

pub fn find(name: &str) -> Option<&'static Builtin> {
    entry(name).filter(|_| !RECEIVERS.contains(&name))
}

/// The topics whose builtins take a value over Q as it is, or need no curve and no field.
static FOR_ANY_FIELD: &[&Topic] = &[
    &general::TOPIC,
    &lists::TOPIC,
    &data::TOPIC,
    &integers::TOPIC,
    &polynomials::TOPIC,
    &matrices::TOPIC,
    &rationals::TOPIC,
    &teaching::TOPIC,
    &session::TOPIC,
];

fn over_q(builtin: &Builtin) -> Option<Body> {
    let is_general = FOR_ANY_FIELD.iter().any(|topic| topic.builtins.iter().any(|own| own.usage == builtin.usage));
    over_rationals::body(builtin.name()).or((!is_general).then_some(over_rationals::needs_finite_field))
}

/// What calling this value does.
pub fn call_form(value: &Value) -> Option<&'static Builtin> {
    entry(match value {
        Value::Field(_) => "K",
        Value::Curve(_) => "C",
        Value::Jacobian(_) if value.as_group().is_some() => "E",
        Value::Jacobian(_) => "J",
        Value::Product(_) => "A",
        Value::Isogeny(_) => "phi",
        Value::Isomorphism(_) => "iso",
        Value::CurveFunction(..) => "f",
        Value::Function(_) => "F",
        Value::Operator(_) => "op",
        Value::Map(_) => "e",
        Value::OverQ(own) => match **own {
            OverQ::Field => "K",
            OverQ::Curve(_) | OverQ::Variety(_) => "J",
            OverQ::Isogeny(_) => "phi",
            _ => return None,
        },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The paper's stages are for genus 2 alone, and the other topics left out take no curve.
    #[test]
    fn every_builtin_of_geometry_has_its_laws_tested_in_each_genus() {
        let script = include_str!("../../tests/scripts/every_builtin.iso");
        let topics = [
            &curves::TOPIC,
            &elliptic::TOPIC,
            &moduli::TOPIC,
            &invariants::TOPIC,
            &divisors::TOPIC,
            &jacobians::TOPIC,
            &counting::TOPIC,
            &groups::TOPIC,
            &functions::TOPIC,
            &thetas::TOPIC,
            &isogenies::TOPIC,
            &rationals::TOPIC,
        ];
        let names = topics.iter().flat_map(|topic| topic.builtins).map(Builtin::name);
        let untested = names.filter(|name| !RECEIVERS.contains(name) && !script.contains(&format!("{name}(")));
        assert_eq!(untested.collect::<Vec<_>>(), [""; 0]);
    }
}
