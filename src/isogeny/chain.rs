//! Isogenies as values: products of quotient maps and of their duals.

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::Elementary;
use super::composite_maps::maps_from_images;
use super::fractions::RationalMaps;
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::context::private_random;
use crate::curve::{Class, Curve, Jacobian, isomorphism};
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

    /// Its tangent matrix, over a field that holds it.
    fn tangent(&self, k: &Gf) -> Matrix<Fe> {
        let own = self.map.tangent.map(|entry| k.embed(self.map.field(), entry));
        if !self.is_dual {
            return own;
        }
        let l = k.integer(self.map.kernel.l() as i64);
        own.inverse(k).expect("the isogeny is separable").map(|entry| k.mul(entry, &l))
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
            // Over a smaller field than that of the isogeny, the two need not be isogenous.
            ([source], [target]) if [source, target].iter().all(|end| end.field().contains(self.field())) => {
                vec![target.inheriting(source)]
            }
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

    /// The field that it is defined over: that of its kernels and of the curves at its ends.
    ///
    /// Conjugate factors on the way do not count. Frobenius swaps them in the step that arrives and in the one that
    /// leaves, so it commutes with the two together.
    pub fn field(&self) -> &Gf {
        let (first, last) = (&self.steps[0], &self.steps[self.steps.len() - 1]);
        let kernels = self.steps.iter().map(|step| step.map.domain().field());
        let ends = [first.is_dual.then(|| first.map.field()), (!last.is_dual).then(|| last.map.field())];
        kernels.chain(ends.into_iter().flatten()).max_by_key(|field| field.degree()).expect("there is a step")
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
        let mut images = classes.to_vec();
        // The field of the point so far, which conjugate factors on the way do not enlarge.
        let mut home = self.domain()[0].field().clone();
        for (index, Step { map, is_dual }) in self.steps.iter().enumerate() {
            images = if *is_dual { vec![map.pull_back(&images)?] } else { map.apply(&images[0])? };
            // By now the first step has checked the classes.
            let given = classes.iter().take(if index == 0 { 2 } else { 0 }).map(Class::field);
            home = given.chain([map.domain().field()]).try_fold(home, |home, field| home.compositum(field))?;
            if *is_dual && images[0].field().degree() > home.degree() {
                let rational = map.domain().base_change(&home)?.restrict(&images[0]);
                images = vec![rational.ok_or_else(|| Error::unlucky("evaluate the isogeny"))?];
            }
        }
        Ok(images)
    }

    /// Two isogenies of level n that differ agree on a subgroup with at most 16n² components, and of dimension at most
    /// 1. A random class over a field with 10¹⁵ times as many elements avoids it.
    pub fn equals(&self, other: &Isogeny) -> Result<bool> {
        if (self.domain(), self.codomain(), self.level()) != (other.domain(), other.codomain(), other.level()) {
            return Ok(false);
        }
        let Some([first, second]) = self.where_different(other) else { return Ok(true) };
        let base = first.field().compositum(second.field())?;
        let field = base.extension(base.degree_to_hold(&(first.level().pow(2) * 16u32 * 10u64.pow(15))))?;
        let random = &mut private_random();
        let draw = |curve: &Curve| Ok(Jacobian::new(&curve.base_change(&field)?).random(random));
        let classes = first.domain().iter().map(draw).collect::<Result<Vec<_>>>()?;
        Ok(first.apply(&classes)? == second.apply(&classes)?)
    }

    /// Two isogenies of the same level without the steps that they share at either end, unless nothing is left.
    fn where_different(&self, other: &Isogeny) -> Option<[Isogeny; 2]> {
        let is_shared = |(a, b): &(&Step, &Step)| Arc::ptr_eq(&a.map, &b.map) && a.is_dual == b.is_dual;
        let start = self.steps.iter().zip(&other.steps).take_while(is_shared).count();
        let rests = [&self.steps[start..], &other.steps[start..]];
        let end = rests[0].iter().rev().zip(rests[1].iter().rev()).take_while(is_shared).count();
        (rests[0].len() > end).then(|| rests.map(|rest| Isogeny::of_steps(rest[..rest.len() - end].to_vec())))
    }

    /// Column j is the pull-back of the codomain's j-th differential.
    pub fn tangent(&self) -> Matrix<Fe> {
        let fields = self.steps.iter().map(|step| step.map.field());
        let k = fields.max_by_key(|field| field.degree()).expect("there is a step");
        let product = self.steps.iter().fold(Matrix::identity(k, 2), |product, step| product.mul(k, &step.tangent(k)));
        product.map(|entry| k.restrict(self.field(), entry).expect("the isogeny is defined over its field"))
    }

    /// The map P ↦ f(P − O) into each factor of the codomain.
    pub fn rational_maps(&self) -> Result<&[RationalMaps]> {
        if let Some(known) = self.maps.get() {
            return Ok(known);
        }
        let maps = match (self.kernel(), &self.domain()[..]) {
            (Some(_), _) => self.steps[0].map.components.iter().map(|component| component.maps.clone()).collect(),
            (_, [source]) => maps_from_images(self, source)?,
            _ => bail!("an isogeny from a product has no rational maps"; "it can still be evaluated on classes"),
        };
        Ok(self.maps.get_or_init(|| maps))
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
