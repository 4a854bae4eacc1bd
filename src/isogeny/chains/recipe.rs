//! How a map can be made again from kernels and isomorphisms, for writing it down as a program.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::One;

use super::{Isogeny, Links};
use crate::algebra::{Fe, Poly};
use crate::curve::Isomorphism;
use crate::isogeny::steps::Map;
use crate::isogeny::{Kernel, Route, Variety};
use crate::runtime::error::Result;

/// The arguments of [`Kernel::isogeny`], with the direction and the multiplier of its result.
#[derive(Clone)]
pub(super) struct Made {
    kernel: Kernel,
    route: Route,
    wanted: Option<Variety>,
    is_dual: bool,
    multiplier: BigInt,
}

/// One layer of a map. Each part is simpler than the whole.
pub enum Recipe {
    Quotient(Kernel, Route, Option<Variety>),
    /// On the domain.
    KernelPolynomial(Poly<Fe>),
    Isomorphism(Box<Isomorphism>),
    Identity,
    Dual(Isogeny),
    /// An integer times a composite, whose last map is applied first.
    Product(BigInt, Vec<Isogeny>),
    Sum(Vec<Isogeny>),
}

impl Isogeny {
    pub(in crate::isogeny) fn made_by(mut self, kernel: &Kernel, route: Route, wanted: Option<&Variety>) -> Isogeny {
        let made = Made {
            kernel: kernel.clone(),
            route,
            wanted: wanted.cloned(),
            is_dual: self.is_dual,
            multiplier: self.multiplier.clone(),
        };
        Arc::make_mut(&mut self.chain).made = Some(made);
        self
    }

    /// The maps that the user composed, with the multipliers that they were made with.
    fn parts(&self) -> Vec<Isogeny> {
        let (mut parts, mut pending) = (Vec::new(), vec![(&self.chain, self.is_dual)]);
        while let Some((chain, is_dual)) = pending.pop() {
            match (&chain.made, &chain.links) {
                (None, Links::Two([first, second])) => {
                    let order = if is_dual { [second, first] } else { [first, second] };
                    pending.extend(order.map(|(part, own)| (part, own ^ is_dual)));
                }
                (made, _) => parts.push(Isogeny::new(
                    chain.clone(),
                    is_dual,
                    made.as_ref().map_or(BigInt::one(), |made| made.multiplier.clone()),
                )),
            }
        }
        parts
    }

    pub fn recipe(&self) -> Result<Recipe> {
        let parts = self.parts();
        let multiplier = &self.multiplier / parts.iter().map(|part| &part.multiplier).product::<BigInt>();
        if parts.len() > 1 || !multiplier.is_one() {
            return Ok(Recipe::Product(multiplier, parts));
        }
        if let Some(Made { kernel, route, wanted, is_dual, .. }) = self.chain.made.clone() {
            return Ok(if is_dual == self.is_dual {
                Recipe::Quotient(kernel, route, wanted)
            } else {
                Recipe::Dual(self.reversed())
            });
        }
        let step = self.steps().remove(0);
        let forward = match step.map() {
            Map::Sum(_) => return Ok(Recipe::Sum(step.terms().unwrap_or_default())),
            Map::Identity([from, to]) if from == to => return Ok(Recipe::Identity),
            Map::Isomorphism(map) if map.domain().field() == map.codomain().field() => {
                return Ok(Recipe::Isomorphism(if step.is_dual { map.inverse().into() } else { map.clone() }));
            }
            Map::Velu(map) => Recipe::KernelPolynomial(map.polynomial().clone()),
            _ => return self.recipe_of_inner_step(),
        };
        Ok(if step.is_dual { Recipe::Dual(self.reversed()) } else { forward })
    }

    /// A step from inside a chain is tried against the quotient by its kernel, and then against that for its dual.
    fn recipe_of_inner_step(&self) -> Result<Recipe> {
        let as_quotient = |map: &Isogeny| {
            // The kernel must not be held by the map that is being made.
            let kernel = if map.is_isomorphism() {
                Kernel::spanned(map.domain(), &[]).ok()?
            } else {
                map.kernel().ok()?.with_points().ok()?.clone()
            };
            let end = (map.domain().dimension() < 3).then(|| map.end().clone());
            let candidate = kernel.isogeny(Route::Fast, end.as_ref()).ok()?;
            let own = if end.as_ref().is_some_and(|end| !end.is_product()) {
                Isomorphism::all(map.end().curve(0), map.end().curve(0)).ok()?
            } else {
                Vec::new()
            };
            let mut corrections = [1, -1]
                .map(|sign| Isogeny::identity(map.end()).with_multiplier(sign.into()))
                .into_iter()
                .chain(own.into_iter().map(Isogeny::from));
            let correction =
                corrections.find(|own| own.after(&candidate).and_then(|made| made.equals(map)).unwrap_or(false))?;
            Some([correction, candidate])
        };
        let by_dual = || {
            as_quotient(&self.dual().ok()?).map(|[correction, candidate]| [candidate.reversed(), correction.reversed()])
        };
        match as_quotient(self).or_else(by_dual) {
            Some(parts) => Ok(Recipe::Product(BigInt::one(), parts.into())),
            None => {
                bail!("this step from inside a chain cannot be made by itself"; "take the source of the whole isogeny, and then its factors")
            }
        }
    }
}
