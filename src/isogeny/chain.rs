//! Isogenies as values: chains of steps. A composite, a dual or an opposite shares the steps of its parts.

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::maps::composite::maps_from_images;
use super::maps::image::Component;
use super::models::Isomorphism;
use super::step::{QuotientMap, Step};
use super::walk::one_by_one;
use super::{Lagrangian, RationalMaps, Surface, SurfacePoint};
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::curve::Jacobian;
use crate::quotient::Kernel;
use crate::runtime::draws::{Meaning, private_random};
use crate::runtime::error::Result;
use crate::runtime::limits;

#[derive(Clone)]
pub struct Isogeny {
    chain: Arc<Chain>,
    /// Whether it goes through the duals of the steps, from the last one back.
    is_dual: bool,
    is_negated: bool,
    /// The kernel that it was made from, where its steps do not say.
    kernel: Option<Divided>,
    maps: Arc<OnceLock<Vec<RationalMaps>>>,
}

/// A kernel of either kind.
#[derive(Clone)]
pub enum Divided {
    Prime(Arc<Kernel>),
    Walked(Arc<Lagrangian>),
}

/// Steps, with what is asked of them too often to walk through them.
#[derive(Clone)]
struct Chain {
    links: Links,
    length: usize,
    level: BigUint,
    /// The domain and the codomain.
    ends: [Surface; 2],
    /// The largest field that a kernel is defined over.
    kernel_field: Gf,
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
        let chain = Chain {
            length: step.length(),
            level: step.level(),
            ends: step.ends(),
            kernel_field: step.kernel_field().clone(),
            links: Links::One(step),
        };
        Isogeny::new(Arc::new(chain), false, false)
    }
}

impl Isogeny {
    fn new(chain: Arc<Chain>, is_dual: bool, is_negated: bool) -> Isogeny {
        Isogeny { chain, is_dual, is_negated, kernel: None, maps: Arc::default() }
    }

    /// As the quotient by a kernel over `base`, whatever fields it passes through.
    pub(super) fn walked_from(mut self, kernel: Arc<Lagrangian>, base: &Gf) -> Isogeny {
        Arc::make_mut(&mut self.chain).kernel_field = base.clone();
        Isogeny { kernel: Some(Divided::Walked(kernel)), ..self }
    }

    pub(super) fn with_kernel_of(self, other: &Isogeny) -> Isogeny {
        Isogeny { kernel: other.kernel(), ..self }
    }

    /// The kernel that it was made from, unless it is a dual or a composite.
    pub fn kernel(&self) -> Option<Divided> {
        let of_step = || self.quotient_map().map(|map| Divided::Prime(Arc::new(map.kernel.clone())));
        self.kernel.clone().or_else(of_step)
    }

    /// In the order in which they are applied, without the sign.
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

    /// Isogenies of prime level, of which the first has the sign. A change of model stays with the step that it ends.
    pub fn factors(&self) -> Result<Vec<Isogeny>> {
        let mut factors: Vec<Isogeny> = Vec::new();
        for step in self.steps() {
            let is_unfinished = factors.last().is_some_and(|last| last.chain.length == 0);
            let joins = is_unfinished || matches!(step, Step::Model(_, false));
            let mut own = match &step {
                Step::Theta(run, false) => one_by_one(run)?.factors()?,
                Step::Theta(run, true) => one_by_one(run)?.dual().factors()?,
                _ => vec![step.into()],
            };
            if let Some(last) = factors.pop_if(|_| joins) {
                own[0] = own[0].after(&last)?.with_kernel_of(&last);
            }
            factors.append(&mut own);
        }
        if self.is_negated {
            factors[0] = factors[0].neg();
        }
        Ok(factors)
    }

    pub fn domain(&self) -> &Surface {
        &self.chain.ends[usize::from(self.is_dual)]
    }

    fn end(&self) -> &Surface {
        &self.chain.ends[usize::from(!self.is_dual)]
    }

    /// A curve of genus 2 gets the Frobenius polynomial of the domain, if that is known.
    pub fn codomain(&self) -> Surface {
        // Over a smaller field than that of the isogeny, the two need not be isogenous.
        let is_rational = self.chain.ends.iter().all(|end| end.field().contains(self.field()));
        match (self.domain(), self.end()) {
            (Surface::Jacobian(source), Surface::Jacobian(target)) if is_rational => {
                Surface::Jacobian(target.inheriting(source))
            }
            (_, end) => end.clone(),
        }
    }

    /// The quotient map that it is up to sign, unless it is a dual or a composite.
    fn quotient_map(&self) -> Option<&QuotientMap> {
        match &self.chain.links {
            Links::One(Step::Quotient(map)) if !self.is_dual => Some(map),
            _ => None,
        }
    }

    /// The n for which its dual after it is multiplication by n. Its degree is n², or n between elliptic curves.
    pub fn level(&self) -> &BigUint {
        &self.chain.level
    }

    /// The field that it is defined over: that of its kernels and of the curves at its ends.
    ///
    /// Conjugate factors on the way do not count. Frobenius swaps them in the step that arrives and in the one that
    /// leaves, so it commutes with the two together.
    pub fn field(&self) -> &Gf {
        largest([&self.chain.kernel_field, self.domain().field(), self.end().field()])
    }

    pub fn neg(&self) -> Isogeny {
        Isogeny { kernel: self.kernel.clone(), ..Isogeny::new(self.chain.clone(), self.is_dual, !self.is_negated) }
    }

    pub fn dual(&self) -> Isogeny {
        Isogeny::new(self.chain.clone(), !self.is_dual, self.is_negated)
    }

    /// This one after `first`.
    pub fn after(&self, first: &Isogeny) -> Result<Isogeny> {
        check_junction(first.end(), self.domain())?;
        let length = first.chain.length + self.chain.length;
        if length > limits::CHAIN {
            bail!("an isogeny is a product of at most {} others", limits::CHAIN);
        }
        let chain = Chain {
            links: Links::Two([first, self].map(|part| (part.chain.clone(), part.is_dual))),
            length,
            level: first.level() * self.level(),
            ends: [first.domain().clone(), self.end().clone()],
            kernel_field: largest([&first.chain.kernel_field, &self.chain.kernel_field]).clone(),
        };
        Ok(Isogeny::new(Arc::new(chain), false, first.is_negated ^ self.is_negated))
    }

    /// The image of a point of the domain, over any extension.
    pub fn apply(&self, point: &SurfacePoint) -> Result<SurfacePoint> {
        if point.classes().len() != self.domain().curves().len() {
            bail!("this is not a point of {}", self.domain());
        }
        let image = apply_steps(&self.steps(), point, self.field())?;
        Ok(if self.is_negated { image.neg() } else { image })
    }

    /// Two isogenies of level n that differ agree on a subgroup with at most 16n² components, and of dimension at most
    /// 1. A random point over a field with 10¹⁵ times as many elements avoids it.
    pub fn equals(&self, other: &Isogeny) -> Result<bool> {
        if (self.domain(), self.end(), self.level()) != (other.domain(), other.end(), other.level()) {
            return Ok(false);
        }
        let has_same_sign = self.is_negated == other.is_negated;
        let all_steps = [self.steps(), other.steps()];
        let [own, others] = without_shared_ends(&all_steps);
        let Some(first) = own.first().or(others.first()) else { return Ok(has_same_sign) };
        let level: BigUint = own.iter().map(Step::level).product();
        let [domain, _] = first.ends();
        let ends: Vec<Surface> = own.iter().chain(others).flat_map(Step::ends).collect();
        let base = self.field().compositum(other.field())?.compositum(largest(ends.iter().map(Surface::field)))?;
        let field = base.extension(base.degree_to_hold(&(level.pow(2) * 16u32 * 10u64.pow(15))))?;
        let point = domain.random(&field, &mut private_random())?;
        let signed = if has_same_sign { point.clone() } else { point.neg() };
        Ok(apply_steps(own, &point, &field)? == apply_steps(others, &signed, &field)?)
    }

    /// Column j is the pull-back of the codomain's j-th differential.
    pub fn tangent(&self) -> Matrix<Fe> {
        let steps = self.steps();
        let surfaces: Vec<Surface> = steps.iter().flat_map(Step::ends).collect();
        let k = largest(surfaces.iter().map(Surface::field));
        let sign = Matrix::identity(k, self.domain().dimension())
            .map(|entry| if self.is_negated { k.neg(entry) } else { entry.clone() });
        let product = steps.iter().fold(sign, |product, step| product.mul(k, &step.tangent(k)));
        product.map(|entry| k.restrict(self.field(), entry).expect("the isogeny is defined over its field"))
    }

    /// The map P ↦ f(P − O) into each factor of the codomain.
    pub fn rational_maps(&self) -> Result<&[RationalMaps]> {
        if let Some(known) = self.maps.get() {
            return Ok(known);
        }
        let signed =
            |component: &Component| if self.is_negated { component.maps.neg() } else { component.maps.clone() };
        let maps: Vec<RationalMaps> = match (self.quotient_map().filter(|map| map.is_centred), self.domain()) {
            (Some(map), _) => map.target.components().iter().map(signed).collect(),
            (None, Surface::Jacobian(source)) => maps_from_images(self, source)?,
            (None, Surface::Product(_)) => {
                bail!("an isogeny from a product has no rational maps"; "rational_maps(dual(phi)) gives the two covers of a gluing")
            }
        };
        let source = &self.domain().curves()[0];
        let completed = |maps: RationalMaps| {
            let f = maps.field.embed_poly(source.field(), &source.model().f);
            maps.with_norm(&f)
        };
        let maps = maps.into_iter().map(completed).collect();
        Ok(self.maps.get_or_init(|| maps))
    }
}

fn check_junction(arrives: &Surface, leaves: &Surface) -> Result<()> {
    if arrives == leaves {
        return Ok(());
    }
    let error = error!("the first isogeny ends on {arrives}, and the second starts on {leaves}");
    if Isomorphism::between(arrives, leaves)?.is_some() {
        return Err(error.help("they are isomorphic: make the first with `codomain = ...`"));
    }
    Err(error.help("in psi*phi, phi is applied first"))
}

/// The image under steps that together are defined over `field`.
fn apply_steps(steps: &[Step], point: &SurfacePoint, field: &Gf) -> Result<SurfacePoint> {
    let image = steps.iter().try_fold(point.clone(), |image, step| step.apply(&image))?;
    let (home, Some(last)) = (point.field_over(field)?, steps.last()) else { return Ok(image) };
    if image.classes()[0].field().degree() <= home.degree() {
        return Ok(image);
    }
    // Back from conjugate factors, the image no longer needs their field.
    let [_, end] = last.ends();
    let below = |index: usize| {
        Jacobian::new(&end.curves()[index])
            .base_change(&home)?
            .restrict(&image.classes()[index])
            .or_fault("the image under a composite")
    };
    Ok(if end.is_product() { SurfacePoint::Pair([below(0)?, below(1)?]) } else { SurfacePoint::Class(below(0)?) })
}

/// Two chains of the same level, without the steps that they share at either end. Isogenies cancel on both sides.
fn without_shared_ends([own, others]: &[Vec<Step>; 2]) -> [&[Step]; 2] {
    let start = own.iter().zip(others).take_while(|(a, b)| a.is_identical(b)).count();
    let rests = [&own[start..], &others[start..]];
    let end = rests[0].iter().rev().zip(rests[1].iter().rev()).take_while(|(a, b)| a.is_identical(b)).count();
    rests.map(|rest| &rest[..rest.len() - end])
}

impl fmt::Display for Isogeny {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.chain.length {
            _ if self.domain().dimension() == 1 => {
                write!(out, "isogeny of degree {} onto {}", self.level(), self.end().curves()[0])
            }
            1 => write!(out, "({0},{0})-isogeny onto {1}", self.level(), self.end()),
            _ => write!(out, "isogeny of degree {}^2 onto {}", self.level(), self.end()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::isogeny::{Onto, Route};
    use crate::quotient::kernels;
    use crate::testing::{curve, field};

    #[test]
    fn a_composite_shares_its_parts_and_its_dual_reverses_them() {
        let jacobian = Jacobian::new(&curve(&field(1009), &[1, 0, 0, 3, 30, 4], &[]));
        let found = kernels(&jacobian, 3).unwrap();
        let [phi, psi] = [0, 1].map(|index| Route::Fast.isogeny(&found[index], Onto::Default).unwrap());
        let across = psi.after(&phi.dual()).unwrap();
        let Links::Two([(first, true), (second, false)]) = &across.chain.links else { panic!() };
        assert!(Arc::ptr_eq(first, &phi.chain) && Arc::ptr_eq(second, &psi.chain));
        let expected = phi.after(&psi.dual()).unwrap().after(&psi).unwrap().steps();
        let steps = psi.dual().after(&across).unwrap().dual().steps();
        assert!(steps.len() == 3 && steps.iter().zip(&expected).all(|(a, b)| a.is_identical(b)));
    }
}
