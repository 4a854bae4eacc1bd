//! Functions on a Jacobian as values: products of translates of Eta functions, of averages over a kernel, and of sums.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::average::Average;
use super::eta::Eta;
use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Class, Jacobian, Subgroup};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

/// scalar·∏ atom(x − shift)^exponent.
#[derive(Clone)]
pub struct Function {
    /// Over the field of definition. The parts may lie over extensions.
    pub(super) jacobian: Jacobian,
    pub(super) scalar: Fe,
    pub(super) factors: Vec<Factor>,
}

#[derive(Clone)]
pub(super) struct Factor {
    pub atom: Arc<Atom>,
    pub shift: Class,
    pub exponent: BigInt,
}

pub(super) struct Atom {
    pub kind: Kind,
    extent: Extent,
}

pub(super) enum Kind {
    Eta(Eta),
    Average(Average),
    Sum(Vec<Function>),
}

/// What evaluating a function involves.
#[derive(Clone)]
pub(super) struct Extent {
    /// The degrees over the prime field of a field that holds all its data but the points of kernels, and of one that
    /// holds those too.
    pub degrees: [usize; 2],
    /// About q times the chance that the fast algorithms fail at a random class.
    pub room: f64,
    /// A bound on its divisor of poles, in multiples of the Theta divisor.
    pub weight: BigUint,
    size: usize,
    depth: usize,
}

impl Extent {
    fn of_field(field: &Gf) -> Extent {
        Extent { degrees: [field.degree(); 2], room: 1.0, weight: BigUint::ZERO, size: 1, depth: 0 }
    }

    /// With one more part, whose poles count this many times.
    fn and(&self, other: &Extent, power: &BigUint) -> Extent {
        Extent {
            degrees: [0, 1].map(|i| crate::algebra::primes::lcm_of_degrees(self.degrees[i], other.degrees[i])),
            room: self.room + other.room,
            weight: &self.weight + power * &other.weight,
            size: self.size + other.size,
            depth: self.depth.max(other.depth + 1),
        }
    }
}

impl Function {
    pub fn constant(jacobian: &Jacobian, scalar: Fe) -> Function {
        Function { jacobian: jacobian.clone(), scalar, factors: Vec::new() }
    }

    pub fn one(jacobian: &Jacobian) -> Function {
        Function::constant(jacobian, jacobian.field().one())
    }

    fn of_atom(jacobian: &Jacobian, kind: Kind, extent: Extent) -> Function {
        let factor = Factor { atom: Arc::new(Atom { kind, extent }), shift: jacobian.zero(), exponent: BigInt::one() };
        Function { factors: vec![factor], ..Function::one(jacobian) }
    }

    /// For an Eta function that is defined over the field of `jacobian`.
    pub(super) fn of_eta(jacobian: &Jacobian, eta: Eta) -> Function {
        let extent =
            Extent { room: eta.room(), weight: eta.cycle.norm().magnitude() / 2u32, ..Extent::of_field(eta.field()) };
        Function::of_atom(jacobian, Kind::Eta(eta), extent)
    }

    /// a_V(τ) = Σ a_v(τ) of section 5.1, for a maximal isotropic subgroup V.
    pub fn average(subgroup: &Subgroup, tau: &Function) -> Result<Function> {
        let average = Average::new(subgroup, tau)?;
        let base = subgroup.jacobian().with_base_points()?;
        let mut extent = Extent::of_field(base.field()).and(&tau.extent(), &BigUint::ZERO);
        extent.degrees[1] = num_integer::lcm(extent.degrees[1], subgroup.field_of_points().degree());
        extent.room = subgroup.order() as f64 * (extent.room + average.room());
        extent.weight = subgroup.l().into();
        Ok(Function::of_atom(&subgroup.jacobian().over(tau.field())?, Kind::Average(average), extent))
    }

    /// A sum that is known to be defined over the field of `jacobian`, though its terms need not be.
    pub fn sum(jacobian: &Jacobian, terms: Vec<Function>) -> Result<Function> {
        let extent = terms
            .iter()
            .fold(Extent::of_field(jacobian.field()), |extent, term| extent.and(&term.extent(), &BigUint::one()));
        Function::of_atom(jacobian, Kind::Sum(terms), extent).checked()
    }

    pub(super) fn extent(&self) -> Extent {
        self.factors.iter().fold(Extent::of_field(self.field()), |extent, factor| {
            let shifted = Extent { size: 0, ..Extent::of_field(factor.shift.field()) };
            extent.and(&factor.atom.extent, factor.exponent.magnitude()).and(&shifted, &BigUint::ZERO)
        })
    }

    fn checked(self) -> Result<Function> {
        let extent = self.extent();
        if extent.size > limits::FUNCTION_SIZE || extent.depth > limits::VALUE_DEPTH {
            bail!(
                "the function would have more than {} parts, or {} levels, which are the limits",
                limits::FUNCTION_SIZE,
                limits::VALUE_DEPTH
            );
        }
        Ok(self)
    }

    pub fn jacobian(&self) -> &Jacobian {
        &self.jacobian
    }

    pub fn field(&self) -> &Gf {
        self.jacobian.field()
    }

    /// About q times the chance that the fast algorithms fail at a random class.
    pub fn room(&self) -> f64 {
        self.extent().room
    }

    /// Whether the two are copies of one value.
    pub fn is_identical(&self, other: &Function) -> bool {
        let same = |(a, b): (&Factor, &Factor)| {
            Arc::ptr_eq(&a.atom, &b.atom) && a.shift == b.shift && a.exponent == b.exponent
        };
        self.scalar == other.scalar
            && self.factors.len() == other.factors.len()
            && self.factors.iter().zip(&other.factors).all(same)
    }

    /// Whether some part of it never uses the fast algorithm.
    pub(super) fn is_deterministic(&self) -> bool {
        self.factors.iter().any(|factor| match &factor.atom.kind {
            Kind::Eta(eta) => eta.method == super::Method::Deterministic,
            Kind::Average(average) => average.tau.is_deterministic(),
            Kind::Sum(terms) => terms.iter().any(Function::is_deterministic),
        })
    }

    /// The same function, on a base change.
    pub fn lift(&self, jacobian: &Jacobian) -> Function {
        Function {
            jacobian: jacobian.clone(),
            scalar: jacobian.field().embed(self.field(), &self.scalar),
            factors: self.factors.clone(),
        }
    }

    /// For a scalar of its field.
    pub fn scaled(&self, c: &Fe) -> Function {
        Function { scalar: self.field().mul(&self.scalar, c), ..self.clone() }
    }

    pub fn mul(&self, other: &Function) -> Result<Function> {
        let jacobian = self.jacobian.join_with_origin(&other.jacobian)?;
        let mut product = self.lift(&jacobian).scaled(&other.lift(&jacobian).scalar);
        for factor in &other.factors {
            match product
                .factors
                .iter_mut()
                .find(|own| Arc::ptr_eq(&own.atom, &factor.atom) && own.shift == factor.shift)
            {
                Some(own) => own.exponent += &factor.exponent,
                None => product.factors.push(factor.clone()),
            }
        }
        product.factors.retain(|factor| !factor.exponent.is_zero());
        product.checked()
    }

    /// Whether a factor is a sum. No other kind can be the zero function.
    pub(super) fn has_sum(&self) -> bool {
        self.factors.iter().any(|factor| matches!(factor.atom.kind, Kind::Sum(_)))
    }

    pub fn pow(&self, n: &BigInt) -> Result<Function> {
        let scalar = self.field().pow_signed(&self.scalar, n);
        if scalar.is_none() || (*n < BigInt::ZERO && self.has_sum() && self.is_zero()?) {
            bail!("division by the zero function");
        }
        let factors = self
            .factors
            .iter()
            .filter(|_| !n.is_zero())
            .map(|factor| Factor { exponent: &factor.exponent * n, ..factor.clone() });
        Ok(Function {
            factors: factors.gather(),
            ..Function::constant(&self.jacobian, scalar.unwrap_or_else(|| self.field().one()))
        })
    }

    /// The terms of a plain sum, so that long sums stay flat.
    fn terms(&self) -> Vec<Function> {
        match &self.factors[..] {
            [Factor { atom, shift, exponent }]
                if shift.is_zero() && exponent.is_one() && self.field().is_one(&self.scalar) =>
            {
                match &atom.kind {
                    Kind::Sum(terms) => terms.clone(),
                    _ => vec![self.clone()],
                }
            }
            _ => vec![self.clone()],
        }
    }

    pub fn add(&self, other: &Function) -> Result<Function> {
        Function::sum(&self.jacobian.join_with_origin(&other.jacobian)?, [self.terms(), other.terms()].concat())
    }

    pub fn neg(&self) -> Function {
        self.scaled(&self.field().integer(-1))
    }

    /// x ↦ f(x − by): the function whose divisor is moved by that class.
    pub fn translated(&self, by: &Class) -> Result<Function> {
        let mut moved = self.lift(&self.jacobian.over(self.jacobian.join(by.jacobian())?.field())?);
        for factor in &mut moved.factors {
            let above = factor.shift.jacobian().over(by.field())?;
            factor.shift = above.lift(&factor.shift).add(&above.lift(by));
        }
        Ok(moved)
    }
}
