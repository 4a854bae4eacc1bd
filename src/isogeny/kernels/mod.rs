//! Kernels as values: the rational maximal isotropic subgroups of A[n], however they are held.

pub mod generated;
mod making;
mod of_isogeny;
mod onward;
mod products;

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use self::generated::Generated;
use self::of_isogeny::OfIsogeny;
use super::chains::walk::walk;
use super::steps::route::codomain;
use super::steps::velu::Velu;
use super::steps::{Step, richelot};
use super::{Isogeny, Onto, Route, Variety, VarietyPoint, check_elliptic};
use crate::algebra::{Fe, Gf, Poly, primes};
use crate::curve::elliptic::polynomial_of_points;
use crate::curve::{Class, Reduced};
use crate::quotient::Lagrangian;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::limits;

#[derive(Clone)]
pub struct Kernel(Arc<Form>);

enum Form {
    /// Of prime level on a Jacobian of any genus, with the action of Frobenius. The paper's stages need this.
    Prime(Arc<Lagrangian>),
    /// Of composite level, or on a product.
    Generated(Generated),
    /// With no points at hand.
    OfIsogeny(OfIsogeny),
}

impl From<Lagrangian> for Kernel {
    fn from(kernel: Lagrangian) -> Kernel {
        Kernel(Arc::new(Form::Prime(Arc::new(kernel))))
    }
}

impl Kernel {
    pub fn variety(&self) -> Variety {
        match &*self.0 {
            Form::Prime(own) => own.jacobian().clone().into(),
            Form::Generated(own) => own.variety.clone(),
            Form::OfIsogeny(own) => own.isogeny.domain().clone(),
        }
    }

    /// The n for which it is maximal isotropic in A[n].
    pub fn level(&self) -> BigUint {
        match &*self.0 {
            Form::Prime(own) => own.l().into(),
            Form::Generated(own) => own.level.magnitude().clone(),
            Form::OfIsogeny(own) => own.level.clone(),
        }
    }

    pub fn order(&self) -> BigUint {
        self.level().pow(self.variety().dimension() as u32)
    }

    /// Independent generators over one field, with their orders.
    pub fn basis(&self) -> Result<Vec<(BigUint, VarietyPoint)>> {
        Ok(match &*self.0 {
            Form::Prime(own) => own.generators().iter().map(|class| (self.level(), class.clone().into())).gather(),
            Form::Generated(own) => own.orders.iter().cloned().zip(own.generators.iter().cloned()).gather(),
            Form::OfIsogeny(own) if own.level.bits() == 1 => Vec::new(),
            Form::OfIsogeny(_) => self.with_points()?.basis()?,
        })
    }

    /// The same kernel, held by its points unless it has none but zero.
    pub(super) fn with_points(&self) -> Result<&Kernel> {
        let Form::OfIsogeny(own) = &*self.0 else { return Ok(self) };
        if own.with_points.get().is_none() && own.level.bits() > 1 {
            let found = Kernel::of_basis(&self.variety(), &own.level.clone().into(), own.basis()?)?;
            own.with_points.get_or_init(|| found);
        }
        Ok(own.with_points.get().unwrap_or(self))
    }

    /// `None` if it is not held by its points.
    pub fn field_of_points(&self) -> Option<&Gf> {
        match &*self.0 {
            Form::Prime(own) => Some(own.field_of_points()),
            Form::Generated(own) => Some(own.field_of_points()),
            Form::OfIsogeny(_) => None,
        }
    }

    /// On an elliptic curve: the monic polynomial whose roots are the abscissae of its non-zero points.
    pub fn polynomial(&self) -> Result<Poly<Fe>> {
        let variety = self.variety();
        if variety.dimension() != 1 {
            bail!("a kernel polynomial is that of a subgroup of an elliptic curve, and this kernel lies in dimension {}", variety.dimension(); "generators(V) gives a basis");
        }
        check_elliptic(variety.curve(0))?;
        match &*self.0 {
            Form::OfIsogeny(own) if own.prefers_polynomial() => own.polynomial(),
            _ if self.level() > limits::DEGREE.into() => {
                bail!("the kernel has more than {} points, which is the limit for its polynomial", limits::DEGREE)
            }
            _ => {
                let default = Variety::of_curves(variety.curves());
                let points = default.adopt_all(&self.elements()?)?.into_iter().map(|point| point.classes()[0].clone());
                Ok(polynomial_of_points(variety.curve(0), points).or_fault("the kernel polynomial")?)
            }
        }
    }

    fn prefers_polynomial(&self) -> bool {
        matches!(&*self.0, Form::OfIsogeny(own) if own.prefers_polynomial())
    }

    /// As the subgroup V of the paper.
    pub fn lagrangian(&self) -> Result<Arc<Lagrangian>> {
        let cause = match &*self.0 {
            Form::Prime(own) => return Ok(own.clone()),
            _ if self.variety().is_product() => "lies on a product".to_string(),
            Form::OfIsogeny(own) if primes::is_prime(&own.level) => return self.with_points()?.lagrangian(),
            _ => format!("has level {}", self.level()),
        };
        bail!("the paper's descent is for a kernel of prime level on a Jacobian, and this one {cause}"; "isogeny(V) divides by it, and factors(phi) lists the steps")
    }

    fn check_listable(&self) -> Result<()> {
        if self.order() > limits::LENGTH.into() {
            bail!("the kernel has more than {} points, which is the limit for a list", limits::LENGTH);
        }
        Ok(())
    }

    /// Zero comes first.
    pub fn elements(&self) -> Result<Vec<VarietyPoint>> {
        self.check_listable()?;
        Ok(self.variety().span(&self.basis()?))
    }

    /// One point of each Frobenius orbit, zero first.
    pub fn orbits(&self) -> Result<Vec<VarietyPoint>> {
        self.check_listable()?;
        let base = self.variety().field().clone();
        if let Form::Prime(own) = &*self.with_points()?.0 {
            return Ok(own.orbits(&base).iter().map(|orbit| own.point(&orbit.point).into()).gather());
        }
        let mut seen: HashSet<Vec<Reduced>> = HashSet::new();
        let mut is_new =
            |point: &VarietyPoint| seen.insert(point.classes().iter().map(Class::reduced).cloned().gather());
        let mut starts_orbit = |point: &VarietyPoint| {
            let conjugates = std::iter::successors(Some(point.clone()), |point| Some(point.frobenius(&base)));
            conjugates.take_while(&mut is_new).count() > 0
        };
        Ok(self.elements()?.into_iter().filter(&mut starts_orbit).gather())
    }

    /// For a point over any extension.
    pub fn contains(&self, point: &VarietyPoint) -> Result<bool> {
        match &*self.0 {
            Form::Prime(own) => own.contains(&self.variety().adopt(point)?.classes()[0]),
            Form::Generated(own) => own.contains(point),
            Form::OfIsogeny(own) => Ok(own.isogeny.apply(point)?.is_zero()),
        }
    }

    /// Whether the two are copies of one value.
    pub fn is_identical(&self, other: &Kernel) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub fn equals(&self, other: &Kernel) -> Result<bool> {
        if let (Form::Prime(own), Form::Prime(other)) = (&*self.0, &*other.0) {
            return own.equals(other);
        }
        if self.variety() != other.variety() || self.level() != other.level() || self.is_identical(other) {
            return Ok(self.is_identical(other));
        }
        let (listed, tested) = if other.field_of_points().is_some() { (other, self) } else { (self, other) };
        match (&*listed.0, &*tested.0) {
            _ if listed.prefers_polynomial() && tested.prefers_polynomial() => {
                Ok(self.polynomial()? == other.polynomial()?)
            }
            (Form::OfIsogeny(a), Form::OfIsogeny(b)) if a.isogeny.equals(&b.isogeny).unwrap_or(false) => Ok(true),
            _ => listed.basis()?.iter().try_fold(true, |all, (_, point)| Ok(all && tested.contains(point)?)),
        }
    }

    /// The quotient map, onto a model if one is wanted.
    pub fn isogeny(&self, route: Route, wanted: Option<&Variety>) -> Result<Isogeny> {
        self.isogeny_onto(route, wanted).map(|isogeny| isogeny.made_by(self, route, wanted))
    }

    /// The isogeny that holds it, if it has no points at hand.
    pub fn holder(&self) -> Option<&Isogeny> {
        if let Form::OfIsogeny(own) = &*self.0 { Some(&own.isogeny) } else { None }
    }

    fn isogeny_onto(&self, route: Route, wanted: Option<&Variety>) -> Result<Isogeny> {
        let variety = self.variety();
        let about_codomain = |error: crate::runtime::error::Error| error.about("codomain");
        let Some(wanted) = wanted else { return self.isogeny_over(route, variety.field()) };
        match &*self.0 {
            _ if variety.dimension() > 2 => {
                Err(about_codomain(error!("in genus 3 the model of the codomain cannot be chosen")))
            }
            // The route can integrate straight onto that model.
            Form::Prime(own) if variety.dimension() == 2 && !wanted.is_product() => {
                let step = route.step(own, Onto::Given(wanted.curve(0)))?;
                Ok(Isogeny::from(step).with_kernel(self, variety.field()).ending_on(wanted))
            }
            _ => {
                let isogeny = self.isogeny_over(route, variety.field())?;
                let mut curves = wanted.curves();
                let checked = curves.try_for_each(|curve| {
                    if curve.genus() == 1 { check_elliptic(curve) } else { curve.check_genus_two() }
                });
                checked.and_then(|()| isogeny.onto(wanted)).map_err(about_codomain)
            }
        }
    }

    /// `base` is the field of its variety, or for conjugate factors may be the field below.
    fn isogeny_over(&self, route: Route, base: &Gf) -> Result<Isogeny> {
        let isogeny = match &*self.0 {
            Form::Prime(own) => route.step(own, Onto::Default)?.into(),
            Form::Generated(own) => walk(route, own, base)?,
            Form::OfIsogeny(own) if own.level.bits() == 1 => Isogeny::identity(&self.variety()),
            Form::OfIsogeny(own) if own.prefers_polynomial() => {
                route.check_off_the_paper()?;
                Step::from(Velu::new(self.variety().curve(0), own.polynomial()?)?).into()
            }
            // Where the points are out of reach, so is the default model. The isogeny at hand has this kernel too.
            Form::OfIsogeny(own) => {
                self.with_points().map_or_else(|_| Ok(own.isogeny.clone()), |known| known.isogeny_over(route, base))?
            }
        };
        let end = isogeny.end().spelled_like(&self.variety());
        Ok(isogeny.with_kernel(self, base).ending_on(&end))
    }

    /// For level 2 on a Jacobian of genus 2: the right side of some model of the quotient, unless that is a product.
    pub(super) fn quotient_sextic(&self) -> Option<Poly<Fe>> {
        let Form::Prime(own) = &*self.0 else { return None };
        (own.l() == 2 && own.jacobian().genus() == 2).then(|| richelot::sextic(own))?
    }

    /// The codomain of that isogeny, without its maps where those cost more.
    pub(super) fn quotient(&self, base: &Gf) -> Result<Variety> {
        if let Form::Prime(own) = &*self.0
            && own.jacobian().genus() == 2
            && let Some(curve) = codomain(own)?
        {
            return Ok(Variety::of_curves([&curve.inheriting(own.jacobian().curve())]));
        }
        Ok(self.isogeny_over(Route::Fast, base)?.codomain())
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (level, variety) = (self.level(), self.variety());
        write!(out, "kernel of order {level}^{}", variety.dimension())?;
        if let Form::OfIsogeny(own) = &*self.0 {
            let curve = variety.curve(0);
            return match own.held_polynomial() {
                Some(h) => write!(out, " with polynomial {}", curve.polys().show(&h, curve.symbol().name())),
                None => write!(out, " of the {}", own.isogeny),
            };
        }
        let basis = self.basis().map_err(|_| fmt::Error)?;
        if basis.len() > variety.dimension() {
            write!(out, " and type ({})", gathered(basis.iter().rev().map(|(order, _)| order.to_string())).join(", "))?;
        }
        write!(out, " generated by {}", gathered(basis.iter().map(|(_, point)| point.to_string())).join(", "))?;
        self.field_of_points()
            .filter(|&field| field != variety.field())
            .map_or(Ok(()), |field| write!(out, " over {field}"))
    }
}
