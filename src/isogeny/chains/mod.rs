//! Isogenies as values: chains of steps. A composite, a dual or an opposite shares the steps of its parts.

mod equality;
mod fractions;
mod models;
pub mod walk;

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::steps::{Map, Step};
use super::{Kernel, RationalMaps, Variety, VarietyPoint};
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::runtime::draws::Meaning;
use crate::runtime::error::Result;
use crate::runtime::limits;

#[derive(Clone)]
pub struct Isogeny {
    chain: Arc<Chain>,
    /// Whether it goes through the duals of the steps, from the last one back.
    is_dual: bool,
    is_negated: bool,
    /// The kernel that it was made from, unless it is a dual or a composite.
    kernel: Option<Kernel>,
    maps: Arc<OnceLock<Vec<RationalMaps>>>,
}

/// Steps, with what is asked of them too often to walk through them.
#[derive(Clone)]
struct Chain {
    links: Links,
    length: usize,
    level: BigUint,
    /// The domain and the codomain, with the origins that the user chose. Images lie on these.
    ends: [Variety; 2],
    /// The largest field that a kernel is defined over.
    kernel_field: Gf,
    /// Whether the quotient is the quadratic twist of the codomain, as it may be in genus 3.
    is_twisted: bool,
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
            level: step.level().clone(),
            ends: step.ends().map(Variety::clone),
            kernel_field: step.kernel_field().clone(),
            is_twisted: matches!(step.map(), Map::Threefold(map) if map.is_twisted()),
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
    pub(super) fn with_kernel(mut self, kernel: &Kernel, base: &Gf) -> Isogeny {
        let chain = Arc::make_mut(&mut self.chain);
        (chain.ends[usize::from(self.is_dual)], chain.kernel_field) = (kernel.variety(), base.clone());
        Isogeny { kernel: Some(kernel.clone()), ..self }
    }

    /// With its images on this copy of its codomain.
    pub(super) fn ending_on(mut self, end: &Variety) -> Isogeny {
        Arc::make_mut(&mut self.chain).ends[usize::from(!self.is_dual)] = end.clone();
        self
    }

    pub fn kernel(&self) -> Result<Kernel> {
        let of_step = || Some(self.only_step()?.lagrangian()?.clone().into());
        let kernel = self.kernel.clone().or_else(of_step);
        kernel.ok_or_else(
            || error!("a dual or a composite is kept without its kernel"; "look for it among kernels(J, l)"),
        )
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

    fn only_step(&self) -> Option<Step> {
        matches!(self.chain.links, Links::One(_)).then(|| self.steps().remove(0))
    }

    /// Isogenies of prime level, of which the first has the sign. A change of model stays with the step that it ends.
    pub fn factors(&self) -> Result<Vec<Isogeny>> {
        let mut factors: Vec<Isogeny> = Vec::new();
        for step in self.steps() {
            let is_unfinished = factors.last().is_some_and(|last| last.chain.length == 0);
            let ends_last = step.length() == 0 && !step.is_dual;
            let mut own = match (step.map(), step.is_dual) {
                (Map::Theta(run), false) => walk::one_by_one(run)?.factors()?,
                (Map::Theta(run), true) => walk::one_by_one(run)?.dual()?.factors()?,
                _ => vec![step.into()],
            };
            if let Some(last) = factors.pop_if(|_| is_unfinished || ends_last) {
                own[0] = if ends_last { last.then_model(&own[0])? } else { own[0].after(&last)? };
            }
            factors.append(&mut own);
        }
        if self.is_negated {
            factors[0] = factors[0].neg();
        }
        Ok(factors)
    }

    pub fn domain(&self) -> &Variety {
        &self.chain.ends[usize::from(self.is_dual)]
    }

    fn end(&self) -> &Variety {
        &self.chain.ends[usize::from(!self.is_dual)]
    }

    /// A single curve takes its Frobenius polynomial from the domain.
    pub fn codomain(&self) -> Variety {
        // Over a smaller field than that of the isogeny, the two need not be isogenous.
        let is_rational = self.chain.ends.iter().all(|end| end.field().contains(self.field()));
        let (sources, target) = (Vec::from_iter(self.domain().curves().cloned()), self.end().curve(0));
        match &sources[..] {
            _ if !is_rational || self.end().is_product() => self.end().clone(),
            [source] if self.is_twisted() => Variety::of_curves([&target.inheriting_from_twist(source)]),
            [source] => Variety::of_curves([&target.inheriting(source)]),
            factors => Variety::of_curves([&target.inheriting_from_product(factors)]),
        }
    }

    pub fn is_twisted(&self) -> bool {
        self.chain.is_twisted
    }

    /// The n for which its dual after it is multiplication by n.
    pub fn level(&self) -> &BigUint {
        &self.chain.level
    }

    pub fn degree(&self) -> Result<BigUint> {
        Ok(self.level().pow(self.domain().dimension() as u32))
    }

    /// The field that it is defined over: that of its kernels and of the curves at its ends.
    ///
    /// Conjugate factors on the way do not count. Frobenius swaps them in the step that arrives and in the one that
    /// leaves, so it commutes with the two together. Nor do the factors of a threefold, which no map reaches.
    pub fn field(&self) -> &Gf {
        let end = if self.domain().dimension() < 3 { self.end() } else { self.domain() };
        largest([&self.chain.kernel_field, self.domain().field(), end.field()])
    }

    pub fn neg(&self) -> Isogeny {
        Isogeny { kernel: self.kernel.clone(), ..Isogeny::new(self.chain.clone(), self.is_dual, !self.is_negated) }
    }

    pub fn dual(&self) -> Result<Isogeny> {
        if self.domain().dimension() > 2 && self.steps().iter().any(|step| matches!(step.map(), Map::Threefold(_))) {
            bail!("a dual is the transpose of the rational maps, and in genus 3 those are not computed"; "dividing the codomain by the image of J[l] leads back");
        }
        Ok(Isogeny::new(self.chain.clone(), !self.is_dual, self.is_negated))
    }

    /// This one after `first`.
    pub fn after(&self, first: &Isogeny) -> Result<Isogeny> {
        models::check_junction(first.end(), self.domain())?;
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
            is_twisted: first.is_twisted() ^ self.is_twisted(),
        };
        Ok(Isogeny::new(Arc::new(chain), false, first.is_negated ^ self.is_negated))
    }

    /// The image of a point of the domain, over any extension.
    pub fn apply(&self, point: &VarietyPoint) -> Result<VarietyPoint> {
        let point = self.domain().adopt(point)?;
        let image = self.end().adopt(&apply_steps(&self.steps(), &point, self.field())?)?;
        Ok(if self.is_negated { image.neg() } else { image })
    }

    /// Column j is the pull-back of the codomain's j-th differential. It comes with its field.
    pub fn tangent(&self) -> Result<(Gf, Matrix<Fe>)> {
        let parts = self.steps().iter().map(Step::tangent).collect::<Result<Vec<_>>>()?;
        let field = self.field().extension(1 + usize::from(self.is_twisted()))?;
        let k = &parts.iter().try_fold(field.clone(), |top, (own, _)| top.compositum(own))?;
        let size = self.domain().dimension();
        let sign =
            Matrix::from_fn(size, size, |i, j| k.integer(i64::from(i == j) * if self.is_negated { -1 } else { 1 }));
        let product = parts.iter().fold(sign, |product, (own, part)| product.mul(k, &part.map(|c| k.embed(own, c))));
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
        let (level, dimension, end) = (self.level().to_string(), self.domain().dimension(), self.end().described());
        let twist = if self.is_twisted() { "the quadratic twist of " } else { "" };
        match (dimension, self.chain.length) {
            (1, _) => write!(out, "isogeny of degree {level} onto {end}"),
            (_, 1) => write!(out, "({})-isogeny onto {twist}{end}", vec![level; dimension].join(",")),
            _ => write!(out, "isogeny of degree {level}^{dimension} onto {twist}{end}"),
        }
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
