//! The source of the stages of section 6. Each names the choices that its builtin would otherwise draw.

use super::{Program, STAGE};
use crate::algebra::Symbol;
use crate::isogeny::paper::{Conic, FormalImage, ProjectiveMap, ThetaCurve};
use crate::lang::Value;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::gathered;

/// Above this precision, the differential system is far faster than an intersection.
const INTERSECTED: usize = 20;

impl Program {
    /// The map whose coordinates are the first four, or all nine.
    pub(super) fn projective_map(&mut self, map: &ProjectiveMap, count: usize) -> Result<String> {
        let (builtin, from, start) = match count {
            4 => ("kummer_map", self.value(&Value::Quotient(map.quotient.clone()))?, 0),
            _ => ("embedding", self.projective_map(map, 4)?, 4),
        };
        let basis = self.list(&gathered(map.functions[start..count].iter().cloned().map(Value::from)))?;
        let symbols = &map.symbols[start..count];
        symbols.iter().for_each(|symbol| self.symbol(symbol, Some(map.field())));
        let names = gathered(symbols.iter().map(Symbol::name)).join(", ");
        Ok(self.part(format!("{builtin}({from}, basis = {basis}, symbols = [{names}])")))
    }

    pub(super) fn conic(&mut self, conic: &Conic) -> Result<String> {
        let map = self.projective_map(&conic.map, 4)?;
        if Conic::new(&conic.map, None)?.parameter == conic.parameter {
            return Ok(self.part(format!("conic({map})")));
        }
        let mut form = |index: usize| {
            self.value(&Value::multivariate(conic.map.field(), conic.linear_form(&conic.parameter[index])))
        };
        let text = format!("conic({map}, parameter = {}/{})", form(1)?, form(0)?);
        Ok(self.part(text))
    }

    pub(super) fn theta_curve(&mut self, curve: &ThetaCurve) -> Result<String> {
        let sign = if curve.is_opposite { "-" } else { "" };
        let text = format!("{sign}theta_curve({}, {})", self.projective_map(&curve.map, 9)?, self.conic(&curve.conic)?);
        Ok(self.part(text))
    }

    pub(super) fn formal_image(&mut self, image: &FormalImage) -> Result<String> {
        let (curve, [u, v]) = (image.target.source(), &image.point);
        let pair = curve.model().point(u, v);
        let point = self.place(curve, curve.places_at(&pair.u, &pair.v)?.first().or_fault(STAGE)?)?;
        let (target, precision) = (self.theta_curve(&image.target)?, image.precision);
        Ok(
            match precision > INTERSECTED
                && *image.field().characteristic() >= precision.into()
                && image.tangent().is_ok()
            {
                true => format!("integrate(formal_image({target}, {point}), {precision})"),
                false => format!("formal_image({target}, {point}, precision = {precision})"),
            },
        )
    }
}
