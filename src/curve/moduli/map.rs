//! Isomorphisms between curves of genus 1 or 2, as maps of their places and classes.
//!
//! In genus 1 they take the first point of one curve to that of the other, which on a cubic is infinity.

use std::sync::Arc;

use num_bigint::{BigInt, Sign};

use super::change::Change;
use super::changes::rational_changes;
use super::normal::Normal;
use crate::algebra::{Ring, windows};
use crate::curve::{Class, Curve, CurveFunction, Divisor, Jacobian};
use crate::runtime::error::Result;
use crate::runtime::sorting::Arrange;

#[derive(Clone)]
pub struct Isomorphism {
    source: Arc<Normal>,
    target: Arc<Normal>,
    change: Change,
}

impl Isomorphism {
    /// All of them over the field of the two curves. If they are among them, the identity and then −1 come first.
    pub fn all(source: &Curve, target: &Curve) -> Result<Vec<Isomorphism>> {
        let (source, target) = (Arc::new(Normal::new(source)?), Arc::new(Normal::new(target)?));
        if source.curve.genus() != target.curve.genus() {
            return Ok(Vec::new());
        }
        let mut changes = rational_changes(&source.equation, &target.equation)?;
        let (identity, involution) = (Change::identity(source.curve.field()), Change::involution(&source.equation));
        changes.arrange_by(|change| (*change != identity, *change != involution));
        Ok(changes
            .into_iter()
            .map(|change| Isomorphism { source: source.clone(), target: target.clone(), change })
            .collect())
    }

    pub fn domain(&self) -> &Curve {
        &self.source.curve
    }

    pub fn codomain(&self) -> &Curve {
        &self.target.curve
    }

    pub fn after(&self, first: &Isomorphism) -> Result<Isomorphism> {
        if first.codomain() != self.domain() {
            bail!(
                "the map on the right ends on {}, and that on the left starts from {}",
                first.codomain(),
                self.domain()
            );
        }
        Ok(Isomorphism { source: first.source.clone(), change: first.change.then(&self.change), ..self.clone() })
    }

    pub fn pow(&self, n: &BigInt) -> Result<Isomorphism> {
        if self.domain() != self.codomain() && *n.magnitude() != 1u32.into() {
            bail!("only an automorphism has powers other than 1 and -1");
        }
        let change = windows::power(&self.change, n.magnitude(), &|change| change.then(change), &Change::then);
        let change = change.unwrap_or_else(|| Change::identity(self.change.field()));
        Ok(match n.sign() {
            Sign::Minus => {
                Isomorphism { source: self.target.clone(), target: self.source.clone(), change: change.inverse() }
            }
            _ => Isomorphism { change, ..self.clone() },
        })
    }

    /// The coordinates of the codomain as functions on the domain, if the codomain is its own normal form.
    pub fn formulas(&self) -> Option<[CurveFunction; 2]> {
        let (curve, target) = (self.domain(), self.codomain());
        let (functions, polys, Normal { x, y, .. }) = (curve.functions(), curve.polys(), &*self.source);
        let [a, b, c, d] = self.change.linear.matrix.clone();
        let [top, bottom] = [[b, a], [d, c]].map(|form| curve.substitute(&polys.poly(form.into()), x));
        let above =
            calc!(functions; functions.constant(&self.change.linear.e) * y + curve.substitute(&self.change.q, x));
        let (x, y) = (functions.div(&top, &bottom)?, functions.div(&above, &functions.pow(&bottom, 3))?);
        let shift = if target.is_hyperelliptic() { target.shift() } else { polys.zero() };
        let y = functions.sub(&y, &curve.substitute(&shift, &x));
        self.target.is_own.then_some([x, y])
    }

    /// The image of a divisor on the domain or on a base change of it, with the curve that it lies on.
    pub fn divisor(&self, curve: &Curve, divisor: &Divisor) -> Result<(Curve, Divisor)> {
        if self.domain().extends(curve) && self.domain() != curve {
            return self.divisor(self.domain(), &self.domain().lift_divisor(curve, divisor)?);
        }
        if !curve.extends(self.domain()) {
            bail!("this lies on {curve}, and the map starts from {}", self.domain());
        }
        let (source, target) = (self.source.on(curve), self.target.on(&self.codomain().base_change(curve.field())?));
        let image = divisor.terms().map(|(place, n)| Ok((source.image(place, &self.change, &target)?, n)));
        Ok((target.curve.clone(), image.collect::<Result<_>>()?))
    }

    /// An automorphism keeps the Jacobian of the class. Another map ends on the default one of its codomain.
    pub fn class(&self, class: &Class) -> Result<Class> {
        let (curve, image) = self.divisor(class.jacobian().curve(), &class.divisor()?)?;
        let jacobian = match self.domain() == self.codomain() {
            true => class.jacobian().clone(),
            false => Jacobian::with_choices(self.codomain(), None, None)
                .or_else(|_| Jacobian::with_choices(&curve, None, None))?,
        };
        jacobian.base_change(curve.field())?.class_of(&image)
    }
}

impl PartialEq for Isomorphism {
    fn eq(&self, other: &Isomorphism) -> bool {
        self.domain() == other.domain() && self.codomain() == other.codomain() && self.change == other.change
    }
}
