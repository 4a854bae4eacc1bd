//! Isomorphisms between curves of genus 1 or 2, as maps of their places and classes.
//!
//! In genus 1 they take the first point of one curve to that of the other, which on a cubic is infinity.

use std::sync::Arc;

use num_bigint::{BigInt, Sign};

use super::normal::{InNormalCoordinates, Normal};
use super::search::rational_substitutions;
use crate::algebra::{Fe, Gf, Matrix, Ring, Symbol, windows};
use crate::curve::{Class, Curve, CurveFunction, Divisor, Jacobian, Place, Substitution};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

/// Its curves lie over its field, or one of them over a subfield.
#[derive(Clone)]
pub struct Isomorphism {
    source: Arc<Normal>,
    target: Arc<Normal>,
    /// Between their normal forms. It is normalised, so equal maps have equal ones.
    substitution: Substitution,
}

impl Isomorphism {
    /// For a substitution that takes the equation y² + hy = f of one curve to that of the other, with any square completed.
    pub fn new(source: &Curve, target: &Curve, substitution: &Substitution) -> Result<Isomorphism> {
        let (source, target) = (Arc::new(Normal::new(source)?), Arc::new(Normal::new(target)?));
        Ok(Isomorphism { source, target, substitution: substitution.normalised() })
    }

    /// From a curve of genus 1 onto a group with a monic equation. The origin goes to zero.
    pub fn onto_weierstrass(curve: &Curve, origin: Option<&Place>) -> Result<Isomorphism> {
        let source = Normal::with_origin(curve, origin)?;
        let substitution = source.equation.to_monic().normalised();
        let target = Normal::new(&source.equation.clone().tidy().curve(&Symbol::x())?.as_group(true))?;
        Ok(Isomorphism { source: Arc::new(source), target: Arc::new(target), substitution })
    }

    /// All of them over the field of the two curves. If they are among them, the identity and then −1 come first.
    pub fn all(source: &Curve, target: &Curve) -> Result<Vec<Isomorphism>> {
        let (source, target) = (Arc::new(Normal::new(source)?), Arc::new(Normal::new(target)?));
        if source.curve.genus() != target.curve.genus() {
            return Ok(Vec::new());
        }
        let mut found = rational_substitutions(&source.equation, &target.equation)?;
        let (identity, involution) = (Substitution::identity(source.curve.field()), source.equation.involution());
        found.arrange_by(|substitution| (*substitution != identity, *substitution != involution));
        let with_ends = |substitution| Isomorphism { source: source.clone(), target: target.clone(), substitution };
        Ok(found.into_iter().map(with_ends).gather())
    }

    pub fn domain(&self) -> &Curve {
        &self.source.curve
    }

    pub fn codomain(&self) -> &Curve {
        &self.target.curve
    }

    pub fn substitution(&self) -> &Substitution {
        &self.substitution
    }

    pub fn field(&self) -> &Gf {
        &self.substitution.ring
    }

    /// Column j is the pull-back of xʲdx/y, on the normal forms.
    pub fn tangent(&self) -> Matrix<Fe> {
        let (genus, matrix) = (self.domain().genus(), self.substitution.tangent());
        Matrix::from_fn(genus, genus, |i, j| matrix[i][j].clone())
    }

    pub fn after(&self, first: &Isomorphism) -> Result<Isomorphism> {
        let (arrives, leaves) = (first.codomain(), self.domain());
        if arrives != leaves {
            bail!("the map on the right ends on {arrives}, and that on the left starts from {leaves}");
        }
        if first.target.x != self.source.x {
            bail!("these two maps take different points as the origin of {arrives}"; "apply one after the other");
        }
        let substitution = first.substitution.then(&self.substitution);
        Ok(Isomorphism { source: first.source.clone(), target: self.target.clone(), substitution })
    }

    pub fn inverse(&self) -> Isomorphism {
        let substitution = self.substitution.inverse().normalised();
        Isomorphism { source: self.target.clone(), target: self.source.clone(), substitution }
    }

    pub fn pow(&self, n: &BigInt) -> Result<Isomorphism> {
        if self.domain() != self.codomain() && *n.magnitude() != 1u32.into() {
            bail!("only an automorphism has powers other than 1 and -1");
        }
        let power = windows::power(&self.substitution, n.magnitude(), &|map| map.then(map), &Substitution::then);
        let substitution = power.unwrap_or_else(|| Substitution::identity(self.field()));
        let positive = Isomorphism { substitution, ..self.clone() };
        Ok(if n.sign() == Sign::Minus { positive.inverse() } else { positive })
    }

    /// The user's coordinates of the codomain, as functions on the domain.
    pub fn formulas(&self) -> Result<[CurveFunction; 2]> {
        const STAGE: &str = "the formulas of an isomorphism";
        let (curve, Normal { x, y, .. }) = (self.domain(), &*self.source);
        let (functions, Substitution { matrix, e, q, .. }) = (curve.functions(), &self.substitution);
        let [a, b, c, d] = matrix.clone();
        let [top, bottom] = [[b, a], [d, c]].map(|form| curve.substitute(&curve.polys().poly(form.into()), x));
        let above = calc!(functions; functions.constant(e) * y + curve.substitute(q, x));
        let new_x = functions.div(&top, &bottom).or_fault(STAGE)?;
        let new_y = functions.div(&above, &functions.pow(&bottom, 3)).or_fault(STAGE)?;
        let [first, second] = self.target.own_coordinates()?.map(|InNormalCoordinates(parts)| {
            let [a, b, c] = parts.map(|part| curve.substitute(&part, &new_x));
            functions.div(&calc!(functions; a + b * new_y), &c).or_fault(STAGE)
        });
        Ok([first?, second?])
    }

    /// The image of a divisor on the domain or on a base change of it, with the curve that it lies on.
    pub fn divisor(&self, curve: &Curve, divisor: &Divisor) -> Result<(Curve, Divisor)> {
        if !curve.extends(self.domain()) && !self.domain().extends(curve) {
            bail!("this lies on {curve}, and the map starts from {}", self.domain());
        }
        let field = curve.field().compositum(self.field())?;
        let above = curve.base_change(&field)?;
        let (source, target) = (self.source.on(&above), self.target.on(&self.codomain().base_change(&field)?));
        let divisor = above.lift_divisor(curve, divisor)?;
        let image = divisor.terms().map(|(place, n)| Ok((source.image(place, &self.substitution, &target)?, n)));
        Ok((target.curve.clone(), image.gather::<Result<_>>()?))
    }

    /// An automorphism keeps the Jacobian of the class. Another map ends on the default one of its codomain.
    pub fn class(&self, class: &Class) -> Result<Class> {
        let (own, field) = (class.jacobian(), class.field().compositum(self.field())?);
        let below = if self.domain() == self.codomain() { own.clone() } else { Jacobian::new(self.codomain()) };
        let target = below.base_change(&field)?;
        let has_pairs = |end: &Arc<Normal>| end.is_own && end.curve.is_hyperelliptic();
        if has_pairs(&self.source) && has_pairs(&self.target) && own.curve().extends(self.domain()) {
            return Ok(self.substitution.lift(&field).class(&own.base_change(&field)?.lift(class), &target));
        }
        target.class_of(&self.divisor(own.curve(), &class.divisor()?)?.1)
    }
}

impl PartialEq for Isomorphism {
    fn eq(&self, other: &Isomorphism) -> bool {
        (self.domain(), self.codomain(), &self.substitution) == (other.domain(), other.codomain(), &other.substitution)
    }
}
