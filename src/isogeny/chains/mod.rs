//! Isogenies as values: chains of steps. A composite, a dual or a multiple shares the steps of its parts.

mod degree;
mod descent;
mod equality;
mod fractions;
mod models;
pub mod recipe;
mod sums;
mod tangent;
pub mod walk;

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::steps::{Map, Step};
use super::{Kernel, RationalMaps, Route, Variety, VarietyPoint};
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::curve::Isomorphism;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::limits;

/// A sum may be any homomorphism, and a multiple may be zero.
#[derive(Clone)]
pub struct Isogeny {
    chain: Arc<Chain>,
    /// Whether it goes through the duals of the steps, from the last one back.
    is_dual: bool,
    /// It commutes with every step, so it is kept apart from them.
    multiplier: BigInt,
    /// The kernel that it was made from, if there was one.
    kernel: Option<Kernel>,
    maps: Arc<OnceLock<Vec<RationalMaps>>>,
}

/// Steps, with what is asked of them too often to walk through them.
#[derive(Clone)]
struct Chain {
    links: Links,
    /// The number of prime factors of its level.
    length: usize,
    /// A measure of the work of an image and of the depth of the links, for their limit.
    size: usize,
    /// The product of those of the steps, which is only a bound if one is a sum.
    level: BigUint,
    has_sum: bool,
    has_dual: bool,
    /// The domain and the codomain, with the origins that the user chose. Images lie on these.
    ends: [Variety; 2],
    /// The largest field that a kernel is defined over.
    kernel_field: Gf,
    /// Whether the quotient is the quadratic twist of the codomain, as it may be in genus 3.
    is_twisted: bool,
    /// The call that made it, if one did.
    made: Option<recipe::Made>,
}

#[derive(Clone)]
enum Links {
    One(Step),
    /// In the order in which they are applied, each with whether it is taken as its dual.
    Two([(Arc<Chain>, bool); 2]),
}

/// The fields in a chain lie in a tower, so the largest holds them all.
fn largest<'f>(fields: impl IntoIterator<Item = &'f Gf>) -> &'f Gf {
    fields.into_iter().max_by_key(|field| field.degree()).expect("there is a field")
}

impl From<Step> for Isogeny {
    fn from(step: Step) -> Isogeny {
        let terms = step.terms().unwrap_or_default();
        let parts = || terms.iter().map(|term| &term.chain);
        let chain = Chain {
            length: step.length(),
            size: if terms.is_empty() { 1 } else { limits::SUM_STEPS + parts().map(|part| part.size).sum::<usize>() },
            level: step.level().clone(),
            has_sum: !terms.is_empty(),
            has_dual: !matches!(step.map(), Map::Threefold(_)) && parts().all(|part| part.has_dual),
            ends: step.ends().map(Variety::clone),
            kernel_field: largest(parts().map(|part| &part.kernel_field).chain([step.kernel_field()])).clone(),
            is_twisted: matches!(step.map(), Map::Threefold(map) if map.is_twisted())
                || parts().any(|part| part.is_twisted),
            links: Links::One(step),
            made: None,
        };
        Isogeny::new(Arc::new(chain), false, BigInt::one())
    }
}

impl From<Isomorphism> for Isogeny {
    fn from(map: Isomorphism) -> Isogeny {
        Step::from(map).into()
    }
}

impl Isogeny {
    fn new(chain: Arc<Chain>, is_dual: bool, multiplier: BigInt) -> Isogeny {
        Isogeny { chain, is_dual, multiplier, kernel: None, maps: Arc::default() }
    }

    fn within_limits(self) -> Result<Isogeny> {
        if self.chain.length > limits::CHAIN {
            bail!("an isogeny is a product of at most {} others", limits::CHAIN);
        }
        if self.chain.size > limits::MAP_STEPS {
            bail!(
                "a map is made of at most {} steps, where each sum counts as {}",
                limits::MAP_STEPS,
                limits::SUM_STEPS
            );
        }
        if self.multiplier.bits().max(self.chain.level.bits()) > limits::INTEGER_BITS {
            bail!("the degree of this map would have more than {} bits, which is the limit", limits::INTEGER_BITS);
        }
        Ok(self)
    }

    /// As the quotient by a kernel over `base`, whatever fields it passes through.
    pub(super) fn with_kernel(mut self, kernel: &Kernel, base: &Gf) -> Isogeny {
        Arc::make_mut(&mut self.chain).kernel_field = base.clone();
        Isogeny { kernel: Some(kernel.clone()), ..self.starting_on(&kernel.variety()) }
    }

    /// With this copy of its domain.
    pub(super) fn starting_on(mut self, start: &Variety) -> Isogeny {
        Arc::make_mut(&mut self.chain).ends[usize::from(self.is_dual)] = start.clone();
        self
    }

    /// With its images on this copy of its codomain.
    pub(super) fn ending_on(mut self, end: &Variety) -> Isogeny {
        Arc::make_mut(&mut self.chain).ends[usize::from(!self.is_dual)] = end.clone();
        self
    }

    /// The kernel that it, or its only step, was made from.
    fn known_kernel(&self) -> Option<Kernel> {
        self.kernel.clone().or_else(|| Some(self.only_step()?.lagrangian()?.clone().into()))
    }

    /// It lies on a base change of the domain if a later step is not rational.
    pub fn kernel(&self) -> Result<Kernel> {
        let (domain, field) = (self.domain(), &self.chain.kernel_field);
        match self.known_kernel() {
            Some(known) => Ok(known),
            None if domain.field().contains(field) => Kernel::of_isogeny(self),
            None => Kernel::of_isogeny(&self.after(&Isogeny::between_copies(&domain.base_change(field)?, domain))?),
        }
    }

    /// In the order in which they are applied, without the multiplier.
    fn steps(&self) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut pending = vec![(&self.chain, self.is_dual)];
        while let Some((chain, is_dual)) = pending.pop() {
            match &chain.links {
                Links::One(step) => steps.push(if is_dual { step.dual() } else { step.clone() }),
                Links::Two([first, second]) => {
                    let last_first = if is_dual { [first, second] } else { [second, first] };
                    pending.extend(last_first.map(|(part, own)| (part, own ^ is_dual)));
                }
            }
        }
        steps
    }

    /// Its step, if it is that one up to sign.
    pub(super) fn only_step(&self) -> Option<Step> {
        (matches!(self.chain.links, Links::One(_)) && self.multiplier.magnitude().is_one())
            .then(|| self.steps().remove(0))
    }

    /// Isogenies of prime level and sums, of which the first has the multiplier. A change of model stays with the step that it ends.
    pub fn factors(&self) -> Result<Vec<Isogeny>> {
        let mut factors: Vec<Isogeny> = Vec::new();
        for step in self.steps() {
            let is_unfinished = factors.last().is_some_and(|last| last.chain.length == 0);
            let ends_last = step.length() == 0 && !step.is_dual;
            let in_parts = match step.map() {
                Map::Theta(run) => Some(walk::one_by_one(run)?),
                Map::Velu(_) if step.length() > 1 => {
                    let forward = Isogeny::from(if step.is_dual { step.dual() } else { step.clone() });
                    Some(forward.kernel()?.with_points()?.isogeny(Route::Fast, None)?)
                }
                _ => None,
            };
            let mut own = match in_parts {
                Some(forward) => if step.is_dual { forward.reversed() } else { forward }.factors()?,
                None => vec![step.into()],
            };
            if let Some(last) = factors.pop_if(|_| is_unfinished || ends_last) {
                own[0] = own[0].after(&last)?;
            }
            factors.append(&mut own);
        }
        factors[0] = factors[0].times(&self.multiplier)?;
        Ok(factors)
    }

    pub fn domain(&self) -> &Variety {
        &self.chain.ends[usize::from(self.is_dual)]
    }

    pub(super) fn end(&self) -> &Variety {
        &self.chain.ends[usize::from(!self.is_dual)]
    }

    /// A single curve takes its Frobenius polynomial from the domain.
    pub fn codomain(&self) -> Variety {
        // Over a smaller field than that of the isogeny, the two need not be isogenous.
        let is_rational = self.chain.ends.iter().all(|end| end.field().contains(self.field()));
        let (sources, target) = (gathered(self.domain().curves().cloned()), self.end().curve(0));
        match &sources[..] {
            _ if !is_rational || self.end().is_product() || self.domain() == self.end() => self.end().clone(),
            [source] if self.is_twisted() => Variety::of_curves([&target.inheriting_from_twist(source)]),
            [source] => Variety::of_curves([&target.inheriting(source)]),
            factors => Variety::of_curves([&target.inheriting_from_product(factors)]),
        }
    }

    pub fn is_twisted(&self) -> bool {
        self.chain.is_twisted
    }

    /// The field that it is defined over: that of its kernels and of the curves at its ends.
    ///
    /// Conjugate factors on the way do not count. Frobenius swaps them in the step that arrives and in the one that
    /// leaves, so it commutes with the two together. Nor do the factors of a threefold, which no map reaches.
    pub fn field(&self) -> &Gf {
        let end = if self.domain().dimension() < 3 { self.end() } else { self.domain() };
        largest([&self.chain.kernel_field, self.domain().field(), end.field()])
    }

    pub fn dual(&self) -> Result<Isogeny> {
        if !self.chain.has_dual {
            bail!("a dual is the transpose of the rational maps, and in genus 3 those are not computed"; "dividing the codomain by the image of J[l] leads back");
        }
        Ok(self.reversed())
    }

    /// The dual of a map that has one.
    pub(super) fn reversed(&self) -> Isogeny {
        Isogeny::new(self.chain.clone(), !self.is_dual, self.multiplier.clone())
    }

    /// This one after `first`.
    pub fn after(&self, first: &Isogeny) -> Result<Isogeny> {
        models::check_junction(first.end(), self.domain())?;
        let (a, b) = (&*first.chain, &*self.chain);
        let chain = Chain {
            links: Links::Two([first, self].map(|part| (part.chain.clone(), part.is_dual))),
            length: a.length + b.length,
            size: a.size + b.size,
            level: &a.level * &b.level,
            has_sum: a.has_sum || b.has_sum,
            has_dual: a.has_dual && b.has_dual,
            ends: [first.domain().clone(), self.end().clone()],
            kernel_field: largest([&a.kernel_field, &b.kernel_field]).clone(),
            is_twisted: a.is_twisted ^ b.is_twisted,
            made: None,
        };
        let kernel = self.is_isomorphism().then(|| first.known_kernel()).flatten();
        Isogeny { kernel, ..Isogeny::new(Arc::new(chain), false, &first.multiplier * &self.multiplier) }.within_limits()
    }

    /// Whether it is made of changes of model alone.
    fn is_isomorphism(&self) -> bool {
        self.chain.length == 0 && self.multiplier.magnitude().is_one()
    }

    /// The image of a point of the domain, over any extension.
    pub fn apply(&self, point: &VarietyPoint) -> Result<VarietyPoint> {
        let point = self.domain().adopt(point)?;
        let image = self.end().adopt(&apply_steps(&self.steps(), &point, self.field())?)?;
        Ok(if self.multiplier.is_one() { image } else { image.times(&self.multiplier) })
    }

    /// Column j is the pull-back of the codomain's j-th differential. It comes with its field.
    pub fn tangent(&self) -> Result<(Gf, Matrix<Fe>)> {
        let parts = self.steps().iter().map(Step::tangent).gather::<Result<Vec<_>>>()?;
        let field = self.field().extension(1 + usize::from(self.is_twisted()))?;
        let k = &parts.iter().try_fold(field.clone(), |top, (own, _)| top.compositum(own))?;
        let size = self.domain().dimension();
        let scalar =
            Matrix::from_fn(size, size, |i, j| if i == j { k.big_integer(&self.multiplier) } else { k.zero() });

        let product = parts.iter().fold(scalar, |product, (own, part)| product.mul(k, &part.map(|c| k.embed(own, c))));
        let tangent = product.map(|entry| k.restrict(&field, entry).expect("the isogeny is defined over its field"));
        Ok((field, tangent))
    }
}

/// The image under steps that together are defined over `field`.
fn apply_steps(steps: &[Step], point: &VarietyPoint, field: &Gf) -> Result<VarietyPoint> {
    let image = steps.iter().try_fold(point.clone(), |image, step| step.apply(&image))?;
    let (home, Some([_, end])) = (point.field_over(field)?, steps.last().map(Step::ends)) else { return Ok(image) };
    // Back from conjugate factors, the image no longer needs their field. A quartic may need it for its origin.
    if image.field().degree() <= home.degree() || end.dimension() > 2 {
        return Ok(image);
    }
    let below = end.base_change(&home)?;
    end.adopt(&image)?
        .try_map(&|index, class| below.factors()[index].restrict(class).or_fault("the image under a composite"))
}

impl fmt::Display for Isogeny {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (dimension, end) = (self.domain().dimension(), self.end().described());
        let twist = if self.is_twisted() { "the quadratic twist of " } else { "" };
        let is_prime = self.chain.length == 1 && !self.chain.has_sum && self.multiplier.magnitude().is_one();
        let name = match self.level() {
            Ok(Some(level)) if level.is_zero() => return write!(out, "zero map into {twist}{end}"),
            Ok(Some(level)) if dimension == 1 => format!("isogeny of degree {level}"),
            Ok(Some(level)) if is_prime => format!("({})-isogeny", vec![level.to_string(); dimension].join(",")),
            Ok(Some(level)) if level.is_one() => "isomorphism".to_string(),
            Ok(Some(level)) => format!("isogeny of degree {level}^{dimension}"),
            _ => return write!(out, "homomorphism into {twist}{end}"),
        };
        write!(out, "{name} onto {twist}{end}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Jacobian;
    use crate::isogeny::{Onto, Route};
    use crate::quotient::kernels;
    use crate::testing::{curve, field};

    #[test]
    fn a_composite_shares_its_parts_and_its_dual_reverses_them() {
        let jacobian = Jacobian::new(&curve(&field(1009), &[1, 0, 0, 3, 30, 4], &[]));
        let found = kernels(&jacobian, 3).unwrap();
        let [phi, psi] = [0, 1].map(|index| Isogeny::from(Route::Fast.step(&found[index], Onto::Default).unwrap()));
        let across = psi.after(&phi.dual().unwrap()).unwrap();
        let Links::Two([(first, true), (second, false)]) = &across.chain.links else { panic!() };
        assert!(Arc::ptr_eq(first, &phi.chain) && Arc::ptr_eq(second, &psi.chain));
        let expected = phi.after(&psi.dual().unwrap()).unwrap().after(&psi).unwrap().steps();
        let steps = psi.dual().unwrap().after(&across).unwrap().dual().unwrap().steps();
        assert!(steps.len() == 3 && steps.iter().zip(&expected).all(|(a, b)| a.is_identical(b)));
    }
}
