//! The divisor of a function on a Jacobian, as far as its making tells.

use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::eta::Method;
use super::function::{Atom, Kind};
use super::{Cycle, Function, Namer};
use crate::algebra::{Plain, Ring, Written};
use crate::curve::{Class, Jacobian, Subgroup};
use crate::runtime::draws::{OrMiss, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Knowledge {
    Exact,
    /// The divisor is at least this one.
    Bound,
    /// Something was divided by a sum.
    Nothing,
}

/// Translates of W, the Theta divisor of the origin, and of the divisors X of section 5.
pub struct Support {
    pub theta: Cycle,
    /// An average over V, the class by which its X is moved, and the multiplicity.
    descended: Vec<(Arc<Atom>, Class, BigInt)>,
    pub knowledge: Knowledge,
}

fn subgroup(atom: &Atom) -> &Subgroup {
    let Kind::Average(average) = &atom.kind else { unreachable!("only averages are kept here") };
    &average.subgroup
}

impl Support {
    fn exactly(theta: Cycle) -> Support {
        Support { theta, descended: Vec::new(), knowledge: Knowledge::Exact }
    }

    /// The position of the same divisor X among those here.
    fn find(&self, atom: &Arc<Atom>, class: &Class) -> Result<Option<usize>> {
        for (index, (other, at, _)) in self.descended.iter().enumerate() {
            if subgroup(atom).contains(&class.sub(at))? && subgroup(atom).equals(subgroup(other))? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    fn add(&mut self, other: &Support, shift: &Class, times: &BigInt) -> Result<()> {
        self.theta = self.theta.plus(times, &other.theta.translated(shift));
        for (atom, class, e) in &other.descended {
            match self.find(atom, &class.add(shift))? {
                Some(index) => self.descended[index].2 += e * times,
                None => self.descended.push((atom.clone(), class.add(shift), e * times)),
            }
        }
        self.descended.retain(|(_, _, e)| !e.is_zero());
        // A bound on the poles of a function says nothing of the poles of its inverse.
        let knowledge = if other.knowledge == Knowledge::Bound && times.is_negative() {
            Knowledge::Nothing
        } else {
            other.knowledge
        };
        self.knowledge = if knowledge > self.knowledge { knowledge } else { self.knowledge };
        Ok(())
    }

    /// Makes room for the poles of one more term of a sum.
    fn widen(&mut self, term: &Support) -> Result<()> {
        // Each multiplicity becomes the lesser of the two.
        let excess = term.theta.plus(&(-1).into(), &self.theta);
        self.theta =
            self.theta.plus(&1.into(), &Cycle::new(excess.jacobian(), excess.terms().filter(|(_, e)| e.is_negative())));
        for (atom, class, e) in term.descended.iter().filter(|(_, _, e)| e.is_negative()) {
            match self.find(atom, class)? {
                Some(index) => self.descended[index].2 = e.min(&self.descended[index].2).clone(),
                None => self.descended.push((atom.clone(), class.clone(), e.clone())),
            }
        }
        self.knowledge = if term.knowledge == Knowledge::Nothing { term.knowledge } else { self.knowledge };
        Ok(())
    }

    /// Whether x is known to lie on a translate of W among the zeros, and on any of the poles.
    pub fn meets(&self, x: &Class) -> Result<(bool, bool)> {
        let jacobian = x.jacobian();
        let mut is_zero = false;
        if self.knowledge != Knowledge::Exact {
            return Ok((false, false));
        }
        for (u, e) in self.theta.terms() {
            match jacobian.is_on_theta(&x.sub(&u))? {
                true if e.is_negative() => return Ok((is_zero, true)),
                is_on => is_zero |= is_on,
            }
        }
        for (atom, u, _) in self.descended.iter().filter(|(_, _, e)| e.is_negative()) {
            if lies_on_descended(atom, &x.sub(u))? {
                return Ok((is_zero, true));
            }
        }
        Ok((is_zero, false))
    }

    /// The multiplicities of the components that pass through x.
    pub fn through(&self, x: &Class) -> Result<Vec<BigInt>> {
        let jacobian = self.theta.jacobian();
        let x = jacobian.lift(x);
        let mut found = Vec::new();
        for (u, e) in self.theta.terms() {
            found.extend(jacobian.is_on_theta(&x.sub(&u))?.then_some(e));
        }
        for (atom, u, e) in &self.descended {
            found.extend(lies_on_descended(atom, &x.sub(u))?.then(|| e.clone()));
        }
        Ok(found)
    }

    /// The poles as a multiple of the Theta divisor, unless nothing is known of them. X counts l times.
    pub(super) fn pole_weight(&self) -> Option<BigUint> {
        let descended = self.descended.iter().map(|(atom, _, e)| e * subgroup(atom).l());
        let poles = self.theta.terms().map(|(_, e)| e).chain(descended).filter(Signed::is_negative);
        (self.knowledge != Knowledge::Nothing).then(|| poles.sum::<BigInt>().into_parts().1)
    }

    /// The translates of X, as a cycle of classes of which they are the translates.
    pub fn descended(&self) -> Cycle {
        Cycle::new(self.theta.jacobian(), self.descended.iter().map(|(_, class, e)| (class.clone(), e.clone())))
    }

    /// Whether the function is known to lie in H⁰(n·W[at]).
    pub fn is_section(&self, n: u64, at: &Class) -> bool {
        let allowed = self.theta.plus(&n.into(), &Cycle::of(&[(1, at)]));
        self.knowledge != Knowledge::Nothing
            && allowed.terms().chain(self.descended().terms()).all(|(_, e)| e.is_positive())
    }

    /// Whether the function is known to have no poles but along X, of order at most n.
    pub fn is_descended_section(&self, n: u64, kernel: &Subgroup) -> Result<bool> {
        for (atom, class, e) in self.descended.iter().filter(|(_, _, e)| e.is_negative()) {
            if -e > n.into() || !kernel.equals(subgroup(atom))? || !kernel.contains(class)? {
                return Ok(false);
            }
        }
        Ok(self.knowledge != Knowledge::Nothing && self.theta.terms().next().is_none())
    }
}

/// Whether x lies on the divisor X of an average Φ, whose own divisor is X − l·W[−ϑ].
fn lies_on_descended(atom: &Arc<Atom>, x: &Class) -> Result<bool> {
    let jacobian = x.jacobian();
    let phi = Function {
        factors: vec![super::function::Factor { atom: atom.clone(), shift: jacobian.zero(), exponent: 1.into() }],
        ..Function::one(jacobian)
    };
    let pole = jacobian.theta()?.neg();
    if !jacobian.is_on_theta(&x.sub(&pole))? {
        return Ok(phi.value(x)?.is_some_and(|value| jacobian.field().is_zero(&value)));
    }
    // Clear the pole with a function whose other zeros and poles miss x.
    let above = jacobian.base_change(&jacobian.field().at_least(100.0 * (jacobian.genus() as f64).powi(2))?)?;
    let random = &mut private_random();
    let x = above.lift(x);
    let pole = above.lift(&pole);
    let clearing = retry("evaluate the function", || {
        let (a, b) = (above.generic(random), above.generic(random));
        let others = [pole.add(&a).add(&b), pole.add(&a), pole.add(&b)];
        for other in &others {
            (!above.is_on_theta(&x.sub(other))?).or_special()?;
        }
        Ok(Cycle::of(&[(1, &pole), (1, &others[0]), (-1, &others[1]), (-1, &others[2])]))
    })?;
    let regular = Function::unscaled_eta(&clearing, Method::Automatic)?.pow(&subgroup(atom).l().into())?.mul(&phi)?;
    Ok(regular.value(&x)?.is_some_and(|value| above.field().is_zero(&value)))
}

impl Function {
    /// On a base change that holds all its data.
    pub(super) fn support(&self, top: &Jacobian) -> Result<Support> {
        let mut total = Support::exactly(Cycle::new(top, []));
        if self.field().is_zero(&self.scalar) {
            return Ok(Support { knowledge: Knowledge::Bound, ..total });
        }
        for factor in &self.factors {
            let own = match &factor.atom.kind {
                Kind::Eta(eta) => Support::exactly(eta.cycle.lift(top)),
                Kind::Average(average) => {
                    // Its divisor is X − l·W[−ϑ].
                    let kernel = &average.subgroup;
                    let pole = Cycle::new(top, [(kernel.jacobian().theta()?.neg(), -BigInt::from(kernel.l()))]);
                    Support { descended: vec![(factor.atom.clone(), top.zero(), 1.into())], ..Support::exactly(pole) }
                }
                Kind::Sum(terms) => {
                    let mut bound = Support { knowledge: Knowledge::Bound, ..Support::exactly(Cycle::new(top, [])) };
                    terms.iter().try_for_each(|term| bound.widen(&term.support(top)?)).map(|()| bound)?
                }
            };
            total.add(&own, &top.lift(&factor.shift), &factor.exponent)?;
        }
        Ok(total)
    }

    /// Over its own field, if the classes in it are.
    pub fn divisor(&self) -> Result<Support> {
        let mut support = self.support(&self.setting(self.field())?.jacobian)?;
        let theta: Option<Vec<_>> =
            support.theta.terms().map(|(class, e)| Some((self.jacobian.restrict(&class)?, e))).gather();
        let descended = support
            .descended
            .iter()
            .map(|(atom, class, e)| Some((atom.clone(), self.jacobian.restrict(class)?, e.clone())));
        if let Some((theta, descended)) = theta.zip(descended.gather()) {
            (support.theta, support.descended) = (Cycle::new(&self.jacobian, theta), descended);
        }
        Ok(support)
    }

    /// In words, by its divisor.
    pub fn describe(&self, name: Namer) -> String {
        if self.factors.is_empty() {
            return format!("constant function {}", self.field().show(&self.scalar));
        }
        let Some(support) = self.divisor().ok().filter(|support| support.knowledge != Knowledge::Nothing) else {
            return "function".to_string();
        };
        let words = if support.knowledge == Knowledge::Exact { "divisor" } else { "divisor at least" };
        let mut terms = support.descended().write_terms(&Plain, "Y", name);
        terms.extend(support.theta.write_terms(&Plain, "W", name));
        terms.arrange_by(Written::is_negative);
        format!("function with {words} {}", Written::sum(&mut terms.into_iter()))
    }
}

impl fmt::Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.describe(&|_| None))
    }
}
