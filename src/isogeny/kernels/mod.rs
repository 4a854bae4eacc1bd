//! Kernels as values: the rational maximal isotropic subgroups of A[n], however they are held.

pub mod generated;
mod products;

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use self::generated::Generated;
use super::chains::walk::walk;
use super::steps::route::codomain;
use super::{Isogeny, Onto, Route, Variety, VarietyPoint, check_elliptic};
use crate::algebra::{Gf, primes};
use crate::curve::{Class, Reduced};
use crate::quotient::{Lagrangian, check_kernel_level, kernels, why_no_kernel};
use crate::runtime::error::Result;
use crate::runtime::limits;

#[derive(Clone)]
pub struct Kernel(Arc<Form>);

enum Form {
    /// Of prime level on a Jacobian of any genus, with the action of Frobenius. The paper's stages need this.
    Prime(Arc<Lagrangian>),
    /// Of composite level, or on a product.
    Generated(Generated),
}

impl From<Lagrangian> for Kernel {
    fn from(kernel: Lagrangian) -> Kernel {
        Kernel(Arc::new(Form::Prime(Arc::new(kernel))))
    }
}

impl Kernel {
    /// The subgroup of A[level] that these points generate, once it has passed the checks.
    pub fn new(variety: &Variety, level: &BigInt, generators: &[VarietyPoint]) -> Result<Kernel> {
        let jacobian = &variety.factors()[0];
        let is_composite = *level > 3.into() && !primes::is_prime(level.magnitude());
        if is_composite && variety.dimension() > 2 {
            let error = error!(
                "kernels of composite level are computed in genus 1 and 2, and this curve has genus {}",
                jacobian.genus()
            );
            return Err(error.help("divide by one kernel of prime level after another").about("l"));
        }
        if is_composite || variety.is_product() {
            return Ok(Kernel(Arc::new(Form::Generated(Generated::new(variety, level, generators)?))));
        }
        let l = check_kernel_level(jacobian, level).map_err(|error| error.about("l"))?;
        let classes =
            variety.adopt_all(generators).map(|all| Vec::from_iter(all.iter().map(|point| point.classes()[0].clone())));
        classes
            .and_then(|classes| Lagrangian::new(jacobian, l, &classes))
            .map(Kernel::from)
            .map_err(|error| error.about("generators"))
    }

    /// Every kernel of a prime level that has passed [`check_kernel_level`].
    pub fn all(variety: &Variety, l: u64) -> Result<Vec<Kernel>> {
        Ok(match variety.factors() {
            [jacobian] => kernels(jacobian, l)?.into_iter().map(Kernel::from).collect(),
            _ => products::product_kernels(variety, l)?
                .into_iter()
                .map(|own| Kernel(Arc::new(Form::Generated(own))))
                .collect(),
        })
    }

    /// Why [`Self::all`] found none.
    pub fn why_none(variety: &Variety, l: u64) -> Result<String> {
        if variety.is_product() {
            products::why_none_on_product(variety, l)
        } else {
            why_no_kernel(&variety.factors()[0], l)
        }
    }

    pub fn variety(&self) -> Variety {
        match &*self.0 {
            Form::Prime(own) => own.jacobian().clone().into(),
            Form::Generated(own) => own.variety.clone(),
        }
    }

    /// The n for which it is maximal isotropic in A[n].
    pub fn level(&self) -> BigUint {
        match &*self.0 {
            Form::Prime(own) => own.l().into(),
            Form::Generated(own) => own.level.magnitude().clone(),
        }
    }

    pub fn order(&self) -> BigUint {
        self.level().pow(self.variety().dimension() as u32)
    }

    /// Independent generators over one field, with their orders.
    pub fn basis(&self) -> Result<Vec<(BigUint, VarietyPoint)>> {
        Ok(match &*self.0 {
            Form::Prime(own) => own.generators().iter().map(|class| (self.level(), class.clone().into())).collect(),
            Form::Generated(own) => own.generators.iter().map(|point| (self.level(), point.clone())).collect(),
        })
    }

    pub fn field_of_points(&self) -> &Gf {
        match &*self.0 {
            Form::Prime(own) => own.field_of_points(),
            Form::Generated(own) => own.field_of_points(),
        }
    }

    /// As the subgroup V of the paper.
    pub fn lagrangian(&self) -> Result<Arc<Lagrangian>> {
        let cause = match &*self.0 {
            Form::Prime(own) => return Ok(own.clone()),
            Form::Generated(own) if own.variety.is_product() => "lies on a product".to_string(),
            Form::Generated(own) => format!("has level {}", own.level),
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
        if let Form::Prime(own) = &*self.0 {
            return Ok(own.orbits(&base).iter().map(|orbit| own.point(&orbit.point).into()).collect());
        }
        let mut seen: HashSet<Vec<Reduced>> = HashSet::new();
        let mut is_new =
            |point: &VarietyPoint| seen.insert(point.classes().iter().map(Class::reduced).cloned().collect());
        let mut starts_orbit = |point: &VarietyPoint| {
            let conjugates = std::iter::successors(Some(point.clone()), |point| Some(point.frobenius(&base)));
            conjugates.take_while(&mut is_new).count() > 0
        };
        Ok(self.elements()?.into_iter().filter(&mut starts_orbit).collect())
    }

    /// For a point over any extension.
    pub fn contains(&self, point: &VarietyPoint) -> Result<bool> {
        match &*self.0 {
            Form::Prime(own) => own.contains(&self.variety().adopt(point)?.classes()[0]),
            Form::Generated(own) => own.contains(point),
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
        let are_alike = self.variety() == other.variety() && self.level() == other.level();
        other.basis()?.iter().try_fold(are_alike, |all, (_, point)| Ok(all && self.contains(point)?))
    }

    /// The quotient map, onto a model if one is wanted.
    pub fn isogeny(&self, route: Route, wanted: Option<&Variety>) -> Result<Isogeny> {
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
        };
        Ok(isogeny.with_kernel(self, base))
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
        let generators: Vec<String> =
            self.basis().map_err(|_| fmt::Error)?.iter().map(|(_, point)| point.to_string()).collect();
        write!(out, "kernel of order {}^{} generated by {}", self.level(), generators.len(), generators.join(", "))?;
        let is_rational = self.field_of_points() == self.variety().field();
        if is_rational { Ok(()) } else { write!(out, " over {}", self.field_of_points()) }
    }
}
