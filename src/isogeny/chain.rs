//! Isogenies as values: products of quotient maps and of their duals.

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::Elementary;
use super::differential::System;
use super::fractions::RationalMaps;
use super::residues::terms_needed;
use super::setting::quintic_model;
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::context::{private_random, retry};
use crate::curve::{Class, Curve, Jacobian, Place, isomorphism};
use crate::error::{Error, Result};
use crate::limits;
use crate::quotient::Kernel;

/// From and to the Jacobian of a genus 2 curve, or a product of two elliptic curves.
pub struct Isogeny {
    /// In the order in which they are applied.
    steps: Vec<Step>,
    maps: OnceLock<Vec<RationalMaps>>,
}

#[derive(Clone)]
struct Step {
    map: Arc<Elementary>,
    is_dual: bool,
}

impl Step {
    /// The curves of its source and of its target.
    fn ends(&self) -> [Vec<Curve>; 2] {
        let (source, target) =
            (vec![self.map.domain().curve().clone()], self.map.components.iter().map(|c| c.curve.clone()).collect());
        if self.is_dual { [target, source] } else { [source, target] }
    }
}

impl From<Elementary> for Isogeny {
    fn from(map: Elementary) -> Isogeny {
        Isogeny::of_steps(vec![Step { map: Arc::new(map), is_dual: false }])
    }
}

impl Isogeny {
    fn of_steps(steps: Vec<Step>) -> Isogeny {
        Isogeny { steps, maps: OnceLock::new() }
    }

    pub fn domain(&self) -> Vec<Curve> {
        self.steps[0].ends()[0].clone()
    }

    /// Its curves have the Frobenius polynomial of the domain, if that is known.
    pub fn codomain(&self) -> Vec<Curve> {
        match (&self.domain()[..], &self.steps[self.steps.len() - 1].ends()[1][..]) {
            ([source], [target]) => vec![target.inheriting(source)],
            (_, targets) => targets.to_vec(),
        }
    }

    /// The kernel that it was made from, unless it is a dual or a product.
    pub fn kernel(&self) -> Option<&Kernel> {
        match &self.steps[..] {
            [Step { map, is_dual: false }] => Some(&map.kernel),
            _ => None,
        }
    }

    /// The n for which its dual after it is multiplication by n. Its degree is n².
    pub fn level(&self) -> BigUint {
        self.steps.iter().map(|step| BigUint::from(step.map.kernel.l())).product()
    }

    /// The field of all its curves.
    pub fn field(&self) -> &Gf {
        self.steps.iter().map(|step| step.map.field()).max_by_key(|field| field.degree()).expect("there is a step")
    }

    pub fn neg(&self) -> Isogeny {
        let mut steps = self.steps.clone();
        steps[0].map = Arc::new(steps[0].map.neg());
        Isogeny::of_steps(steps)
    }

    pub fn dual(&self) -> Isogeny {
        Isogeny::of_steps(
            self.steps.iter().rev().map(|step| Step { map: step.map.clone(), is_dual: !step.is_dual }).collect(),
        )
    }

    /// This one after `first`.
    pub fn after(&self, first: &Isogeny) -> Result<Isogeny> {
        let (arrives, leaves) = (first.codomain(), self.domain());
        if arrives != leaves {
            let error =
                error!("the first isogeny ends on {}, and the second starts on {}", show(&arrives), show(&leaves));
            return Err(match (&arrives[..], &leaves[..]) {
                ([a], [b]) if a.field() == b.field() && isomorphism(a, b)?.is_some() => {
                    error.help("they are isomorphic: make the first with `codomain = ...`")
                }
                _ => error.help("in psi*phi, phi is applied first"),
            });
        }
        if self.steps.len() + first.steps.len() > limits::CHAIN {
            bail!("an isogeny is a product of at most {} others", limits::CHAIN);
        }
        Ok(Isogeny::of_steps([&first.steps[..], &self.steps[..]].concat()))
    }

    /// The image of one class on each curve of the domain.
    pub fn apply(&self, classes: &[Class]) -> Result<Vec<Class>> {
        self.steps.iter().try_fold(classes.to_vec(), |classes, Step { map, is_dual }| {
            if *is_dual { Ok(vec![map.pull_back(&classes)?]) } else { map.apply(&classes[0]) }
        })
    }

    /// Two isogenies that differ agree on a proper subgroup at most, which random classes over a large field avoid.
    pub fn equals(&self, other: &Isogeny) -> Result<bool> {
        if (self.domain(), self.codomain(), self.level()) != (other.domain(), other.codomain(), other.level()) {
            return Ok(false);
        }
        let (field, random) = (
            self.field().compositum(other.field())?.at_least(1e15 * 4f64.powf(self.level().bits().min(100) as f64))?,
            &mut private_random(),
        );
        let classes = self
            .domain()
            .iter()
            .map(|curve| Ok(Jacobian::new(&curve.base_change(&field)?).random(random)))
            .collect::<Result<Vec<_>>>()?;
        Ok(self.apply(&classes)? == other.apply(&classes)?)
    }

    /// Column j is the pull-back of the codomain's j-th differential.
    pub fn tangent(&self) -> Matrix<Fe> {
        let k = self.field();
        self.steps.iter().fold(Matrix::identity(k, 2), |product, Step { map, is_dual }| {
            let (own, l) = (map.tangent.map(|entry| k.embed(map.field(), entry)), k.integer(map.kernel.l() as i64));
            product.mul(
                k,
                &if *is_dual {
                    own.inverse(k).expect("the isogeny is separable").map(|entry| k.mul(entry, &l))
                } else {
                    own
                },
            )
        })
    }

    /// The map P ↦ f(P − O) into each factor of the codomain.
    pub fn rational_maps(&self) -> Result<&[RationalMaps]> {
        if let Some(known) = self.maps.get() {
            return Ok(known);
        }
        let maps = match (self.kernel(), &self.domain()[..], &self.codomain()[..]) {
            (Some(_), _, _) => self.steps[0].map.components.iter().map(|component| component.maps.clone()).collect(),
            (_, [source], [target]) => vec![self.integrate(source, target)?],
            _ => {
                bail!("a dual or a composite has rational maps only from a Jacobian to a Jacobian"; "it can still be evaluated on classes")
            }
        };
        Ok(self.maps.get_or_init(|| maps))
    }

    /// Solves the differential system from images of points, with no more than p terms at each.
    fn integrate(&self, source: &Curve, target: &Curve) -> Result<RationalMaps> {
        let level = u64::try_from(self.level()).ok().filter(|&level| level <= limits::MAPS_LEVEL);
        let Some(level) = level else {
            bail!("the fractions would have degree above {}, which is the limit", 2 * limits::MAPS_LEVEL)
        };
        let (to_quintic, needed) = (quintic_model(source)?, terms_needed(level));
        let count = usize::try_from(source.field().characteristic()).map_or(1, |p| needed.div_ceil(p));
        let k = &to_quintic.ring.compositum(self.field())?.at_least(64.0 * level as f64 + 200.0)?;
        let (jacobian, random) = (Jacobian::new(&source.base_change(k)?), &mut private_random());
        let polys = jacobian.curve().polys();
        let origin = match to_quintic.lift(k).matrix {
            [_, _, c, _] if k.is_zero(&c) => Place::Infinite(0),
            [_, _, _, d] => Place::Affine { u: polys.linear(&k.neg(&d)), v: polys.zero() },
        };
        let (f, h) = (jacobian.model().f.clone(), k.embed_poly(target.field(), &target.model().f));
        let tangent = self.tangent().map(|entry| k.embed(self.field(), entry));
        let maps = retry(|| {
            let mut starts = Vec::<([Fe; 2], _)>::new();
            while starts.len() < count {
                starts.push(retry(|| {
                    let [x, y] = jacobian
                        .model()
                        .random_point(random)
                        .filter(|[x, _]| starts.iter().all(|([known, _], _)| known != x))?;
                    let point = Place::Affine { u: polys.linear(&x), v: polys.constant(y.clone()) };
                    let image = self.apply(&[jacobian.difference(&point, &origin)]).ok()?.pop()?;
                    (image.pair().u.degree() == 2).then(|| ([x, y], image.pair().clone()))
                })?);
            }
            System { ring: k.clone(), f: f.clone(), h: h.clone(), tangent: tangent.clone(), starts, gaussian: None }
                .rational_maps(&to_quintic.ring, level, random)
        });
        maps.ok_or_else(|| Error::unlucky("find the rational maps"))
    }
}

fn show(curves: &[Curve]) -> String {
    let names: Vec<String> = curves.iter().map(Curve::to_string).collect();
    format!("the {} of {}", if curves.len() == 2 { "product" } else { "Jacobian" }, names.join(" and "))
}

impl fmt::Display for Isogeny {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.steps[..] {
            [_] => write!(out, "({0},{0})-isogeny onto {1}", self.level(), show(&self.codomain())),
            _ => write!(out, "isogeny of degree {}^2 onto {}", self.level(), show(&self.codomain())),
        }
    }
}
