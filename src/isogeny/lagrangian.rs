//! Kernels of any smooth level n on any surface: the rational maximal isotropic subgroups (Z/n)^g.
//!
//! A kernel of prime level on a Jacobian is a [`Kernel`](crate::quotient::Kernel), which can list its points.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::route::check_source;
use super::surface::check_elliptic;
use super::{Surface, SurfacePoint};
use crate::algebra::{Gf, Ring};
use crate::runtime::error::Result;
use crate::runtime::{interrupt, limits};

/// The check of a kernel passes these multiples, and keeping them spares a walk its longest multiplication. That leaves
/// two steps for it to reach a Jacobian, and the points of order 4 that theta coordinates start from.
pub(super) const FOOT: usize = 4;

pub struct Lagrangian {
    pub surface: Surface,
    pub level: BigInt,
    /// The prime factors of the level, in order and with repeats.
    pub(super) primes: Vec<u64>,
    /// One for each dimension, over one extension.
    pub generators: Vec<SurfacePoint>,
    /// Their multiples that span the kernel of the first [`FOOT`] steps, or of all if there are fewer.
    pub(super) foot: Vec<SurfacePoint>,
}

/// The prime factors, by trial division up to the limit of a step.
fn smooth_factors(surface: &Surface, level: &BigInt) -> Result<Vec<u64>> {
    if *level < BigInt::from(2) {
        bail!("the level must be at least 2, and is {level}");
    }
    let p = surface.field().characteristic();
    if level.magnitude().is_multiple_of(p) {
        bail!("the level is divisible by the characteristic, {p}");
    }
    let largest = if surface.dimension() == 1 { limits::ELLIPTIC_PRIME } else { limits::KERNEL_ORDER.isqrt() };
    let (mut rest, mut primes) = (level.clone(), Vec::new());
    for l in 2..=largest {
        interrupt::poll();
        while (&rest % l).is_zero() {
            rest /= l;
            primes.push(l);
            if primes.len() > limits::CHAIN {
                bail!("the level has more than {} prime factors, which is the limit", limits::CHAIN);
            }
        }
        if rest.is_one() {
            return Ok(primes);
        }
    }
    bail!("the level has a prime factor above {largest}, which is the limit")
}

pub(super) fn product(primes: &[u64]) -> BigInt {
    primes.iter().map(|&l| BigInt::from(l)).product()
}

pub(super) fn multiples(points: &[SurfacePoint], n: &BigInt) -> Vec<SurfacePoint> {
    points.iter().map(|point| point.times(n)).collect()
}

/// Whether points of prime order l, or 0, are dependent. There are one or two.
fn are_dependent(points: &[SurfacePoint], l: u64) -> bool {
    let multiples = std::iter::successors(Some(points[0].clone()), |multiple| Some(multiple.add(&points[0])));
    let is_multiple = |second: &SurfacePoint| {
        multiples.take(l as usize).inspect(|_| interrupt::poll()).any(|multiple| multiple == *second)
    };
    points[0].is_zero() || points.get(1).is_some_and(is_multiple)
}

impl Lagrangian {
    pub fn new(surface: &Surface, level: &BigInt, generators: &[SurfacePoint]) -> Result<Lagrangian> {
        match surface {
            Surface::Jacobian(curve) if curve.genus() == 1 => check_elliptic(curve)?,
            Surface::Jacobian(curve) => check_source(curve)?,
            Surface::Product(_) => {}
        }
        let primes = smooth_factors(surface, level).map_err(|error| error.about("l"))?;
        let checked = Lagrangian::of_primes(surface, level, primes, generators);
        checked.map_err(|error| error.about("generators"))
    }

    fn of_primes(
        surface: &Surface,
        level: &BigInt,
        primes: Vec<u64>,
        generators: &[SurfacePoint],
    ) -> Result<Lagrangian> {
        if generators.len() != surface.dimension() {
            bail!("the kernel needs {} generators, and has {}", surface.dimension(), generators.len());
        }
        let top = generators.iter().try_fold(surface.field().clone(), |field, point| point.field_over(&field))?;
        let generators = generators.iter().map(|point| surface.adopt(point, &top)).collect::<Result<Vec<_>>>()?;
        let foot_level = product(&primes[..FOOT.min(primes.len())]);
        let foot = multiples(&generators, &(level / &foot_level));
        if let Some(index) = foot.iter().position(|point| !point.times(&foot_level).is_zero()) {
            bail!("generator {} is not killed by the level, {level}", index + 1);
        }
        let mut distinct = primes.clone();
        distinct.dedup();
        for l in distinct {
            let (points, order) = if (&foot_level % l).is_zero() { (&foot, &foot_level) } else { (&generators, level) };
            let bottom = multiples(points, &(order / l));
            if let Some(index) = bottom.iter().position(SurfacePoint::is_zero) {
                bail!("the order of generator {} is less than the level: it divides {}", index + 1, level / l);
            }
            if are_dependent(&bottom, l) {
                bail!("the generators are dependent: their multiples of order {l} generate the same group");
            }
        }
        if let [first, second] = &generators[..] {
            let pairing = first.pairing(level, second)?;
            if !top.is_one(&pairing) {
                bail!(
                    "the kernel is not isotropic: the Weil pairing of its generators is {}, not 1",
                    top.show(&pairing)
                );
            }
        }
        let kernel = Lagrangian { surface: surface.clone(), level: level.clone(), primes, generators, foot };
        if !kernel.is_rational()? {
            bail!("the kernel is not stable under Frobenius over {}", surface.field(); "take the kernel on base_change(A, L), where L is the field of the generators");
        }
        Ok(kernel)
    }

    pub fn field_of_points(&self) -> &Gf {
        self.generators[0].classes()[0].field()
    }

    fn is_rational(&self) -> Result<bool> {
        let base = self.surface.field();
        for point in &self.generators {
            let conjugate = point.map(&|_, class| class.frobenius(base));
            if conjugate != *point && !self.contains(&conjugate)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn order(&self) -> BigInt {
        self.level.pow(self.generators.len() as u32)
    }

    /// Being maximal isotropic, it holds just the points of order dividing n that pair to 1 with it.
    pub fn contains(&self, point: &SurfacePoint) -> Result<bool> {
        let point = self.surface.adopt(point, self.field_of_points())?;
        let k = point.classes()[0].field();
        if !point.times(&self.level).is_zero() {
            return Ok(false);
        }
        for generator in &self.generators {
            if !k.is_one(&self.surface.adopt(generator, k)?.pairing(&self.level, &point)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn equals(&self, other: &Lagrangian) -> Result<bool> {
        let are_alike = self.surface == other.surface && self.level == other.level;
        other.generators.iter().try_fold(are_alike, |all, point| Ok(all && self.contains(point)?))
    }
}

impl fmt::Display for Lagrangian {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let generators: Vec<String> = self.generators.iter().map(SurfacePoint::to_string).collect();
        write!(out, "kernel of order {}^{} generated by {}", self.level, generators.len(), generators.join(", "))?;
        if self.field_of_points() == self.surface.field() {
            Ok(())
        } else {
            write!(out, " over {}", self.field_of_points())
        }
    }
}
