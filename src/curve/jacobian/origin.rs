//! The origin O and the Theta characteristic θ of section 2.1.

use std::sync::Arc;

use crate::algebra::Ring;
use crate::curve::torsion::sylow;
use crate::curve::{Class, Divisor, Jacobian, Place};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

/// The largest degree of an extension that is searched for a point, to name it in an error.
const SEARCHED_DEGREE: usize = 64;

impl Jacobian {
    /// The user's point, or else the first rational point: one at infinity if there is one.
    pub fn origin(&self) -> Result<Place> {
        let curve = self.curve();
        let inherited = || {
            let parent = self.0.parent.as_ref()?;
            curve.lift_place(parent.curve(), &parent.origin().ok()?).ok()?.pop()
        };
        self.0.origin.get_or_init(|| inherited().or_else(|| curve.first_point())).clone().ok_or_else(|| {
            let has_point = |degree: &usize| self.field().extension(*degree).and_then(|k| curve.base_change(&k)).is_ok_and(|c| c.first_point().is_some());
            let degree = (2..SEARCHED_DEGREE).find(has_point).unwrap_or(SEARCHED_DEGREE);
            error!("the curve has no rational point to serve as origin"; "it has one over the extension of degree {degree}: use base_change")
        })
    }

    /// The class of a divisor less its degree times O.
    pub fn class_from_origin(&self, divisor: &Divisor) -> Result<Class> {
        self.class_of(&divisor.plus(-self.curve().degree_of(divisor), &self.origin()?.into()))
    }

    /// Whether the choices of a Jacobian of the same curve, over a subfield, are these.
    pub(super) fn agrees_with(&self, other: &Jacobian) -> bool {
        let is_chosen = self.0.is_chosen || other.0.is_chosen;
        let same_origin = || {
            let lifted = self.curve().lift_place(other.curve(), &other.origin().ok()?).ok()?;
            Some(lifted == [self.origin().ok()?])
        };
        let same_theta = || {
            self.theta().ok().map(|theta| theta.reduced) == other.theta().ok().map(|theta| self.lift(&theta).reduced)
        };
        (!is_chosen && self.curve().is_hyperelliptic()) || (same_origin() == Some(true) && (!is_chosen || same_theta()))
    }

    /// [`Self::join`] for the Jacobians of two functions, whose divisors must be measured from one origin.
    pub fn join_with_origin(&self, other: &Jacobian) -> Result<Jacobian> {
        let joined = self.join(other)?;
        for own in [self, other].into_iter().filter(|own| !Arc::ptr_eq(&own.0, &joined.0)) {
            if let (Ok(origin), Ok(common)) = (own.origin(), joined.origin())
                && joined.curve().lift_place(own.curve(), &origin)? != [common]
            {
                bail!("these functions are on Jacobians with different origins"; "base_change(J, L) keeps the origin of J");
            }
        }
        Ok(joined)
    }

    /// The class κ = ω − (2g − 2)O.
    fn kappa(&self) -> Result<Class> {
        self.class_from_origin(&self.curve().canonical_divisor()?)
    }

    pub(super) fn choose_theta(&self, theta: &Divisor) -> Result<()> {
        let degree = self.curve().degree_of(theta);
        let wanted = self.genus() as i64 - 1;
        if degree != wanted {
            bail!("a Theta characteristic has degree g - 1 = {wanted}, and this divisor has degree {degree}");
        }
        let class = self.class_from_origin(theta)?;
        if class.add(&class) != self.kappa()? {
            bail!("this is not a Theta characteristic: twice it is not a canonical divisor");
        }
        self.0.theta.get_or_init(|| class.reduced);
        Ok(())
    }

    /// The class θ − (g − 1)O of the user's Theta characteristic, or else of the default one.
    ///
    /// There is always a rational one: Frobenius is a single symplectic map of J[2], and such a map fixes a quadratic
    /// form. With a rational point, that class holds a rational divisor.
    pub fn theta(&self) -> Result<Class> {
        if let Some(theta) = self.0.theta.get() {
            return Ok(self.of_reduced(theta.clone()));
        }
        let theta = match self.0.parent.as_ref().filter(|parent| parent.origin().is_ok()) {
            Some(parent) => self.lift(&parent.theta()?),
            None => self.own_theta()?.or_fault("the search for a Theta characteristic")?,
        };
        Ok(self.of_reduced(self.0.theta.get_or_init(|| theta.reduced).clone()))
    }

    /// Half of the canonical divisor, one made of branch points, (g − 1)O, or else any half of κ.
    fn own_theta(&self) -> Result<Option<Class>> {
        let curve = self.curve();
        let canonical = self.curve().canonical_divisor()?;
        if canonical.terms().all(|(_, n)| n % 2 == 0) {
            return self
                .class_from_origin(&canonical.terms().map(|(place, n)| (place.clone(), n / 2)).collect())
                .map(Some);
        }
        let kappa = self.kappa()?;
        if kappa.is_zero() {
            return Ok(Some(kappa));
        }
        let factors = if curve.is_hyperelliptic() { curve.branch_factors() } else { &[] };
        if let Some(u) = factors.iter().find(|u| u.degree() % 2 == 1).cloned() {
            let rest = (self.genus() as i64 - 1 - u.degree() as i64) / 2;
            let branch = Place::Affine { u, v: curve.polys().zero() };
            return self.class_from_origin(&Divisor::from(branch).plus(rest, &curve.poles_of_x()?)).map(Some);
        }
        sylow::halve(&kappa).map_err(|error| {
            error!("no Theta characteristic can be found, as {}", error.message(); "give one: jacobian(C, theta = divisor)")
        })
    }

    /// The class c for which the determinant of [`Self::sections`] of c − u vanishes on the translate of the Theta
    /// divisor W − (g − 1)O by u. By Serre duality it is (g − 1)O + M − B − ω. The base points must be rational.
    pub fn reflection(&self) -> Result<Class> {
        if let Some(known) = self.0.reflection.get() {
            return Ok(self.of_reduced(known.clone()));
        }
        let class = match self
            .0
            .parent
            .as_ref()
            .filter(|parent| parent.with_base_points().is_ok_and(|same| same.field() == parent.field()))
        {
            Some(parent) => self.lift(&parent.reflection()?),
            None => {
                let difference = self.base_divisor(2 * self.genus() - 1)?.plus(-1, &self.base_divisor(self.genus())?);
                self.class_from_origin(&difference)?.sub(&self.kappa()?)
            }
        };
        Ok(self.of_reduced(self.0.reflection.get_or_init(|| class.reduced).clone()))
    }

    /// An effective divisor of degree g − 1 + `extra` in the class x + (g − 1 + extra)·O, if there is one.
    pub fn effective(&self, x: &Class, extra: i64) -> Result<Option<Divisor>> {
        let start = x.divisor()?.plus(self.genus() as i64 - 1 + extra, &self.origin()?.into());
        let Some(f) = self.curve().riemann_roch(&start)?.into_iter().next() else { return Ok(None) };
        Ok(Some(start.plus(1, &self.curve().divisor_of(&f)?)))
    }

    /// Whether x lies on the Theta divisor W − (g − 1)O.
    pub fn is_on_theta(&self, x: &Class) -> Result<bool> {
        let start = x.divisor()?.plus(self.genus() as i64 - 1, &self.origin()?.into());
        Ok(!self.curve().riemann_roch(&start)?.is_empty())
    }
}
