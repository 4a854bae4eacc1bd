//! Kernels of any smooth level n, by independent generators. A free one is (Z/n)^g, and any other needs more than g.

use num_bigint::{BigInt, BigUint};

use num_traits::{One, Zero};

use crate::algebra::{Gf, Ring};
use crate::isogeny::{Variety, VarietyPoint};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::{interrupt, limits};

/// The check of a kernel passes these multiples, and keeping them spares a walk its longest multiplication. That leaves
/// two steps for it to reach a Jacobian, and the points of order 4 that theta coordinates start from.
pub const FIRST_STEPS: usize = 4;

pub struct Generated {
    pub variety: Variety,
    pub level: BigInt,
    /// The prime factors of the level, in order and with repeats.
    pub primes: Vec<u64>,
    /// Independent, and over one extension.
    pub generators: Vec<VarietyPoint>,
    /// Their orders, each of which divides the next.
    pub orders: Vec<BigUint>,
    /// If it is free: their multiples that span the kernel of the first [`FIRST_STEPS`] steps, or of all if there are fewer.
    pub first_multiples: Vec<VarietyPoint>,
}

/// The prime factors, by trial division up to the limit of a step.
pub fn smooth_factors(variety: &Variety, level: &BigInt) -> Result<Vec<u64>> {
    if *level < BigInt::from(2) {
        bail!("the level must be at least 2, and is {level}");
    }
    let largest = if variety.dimension() == 1 { limits::ELLIPTIC_PRIME } else { limits::KERNEL_ORDER.isqrt() };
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

pub fn product(primes: &[u64]) -> BigInt {
    primes.iter().map(|&l| BigInt::from(l)).product()
}

pub fn multiples(points: &[VarietyPoint], n: &BigInt) -> Vec<VarietyPoint> {
    points.iter().map(|point| point.times(n)).gather()
}

/// Whether points of prime order l, or 0, are dependent. There are one or two.
fn are_dependent(points: &[VarietyPoint], l: u64) -> bool {
    let multiples = std::iter::successors(Some(points[0].clone()), |multiple| Some(multiple.add(&points[0])));
    let is_multiple = |second: &VarietyPoint| {
        multiples.take(l as usize).inspect(|_| interrupt::poll()).any(|multiple| multiple == *second)
    };
    points[0].is_zero() || points.get(1).is_some_and(is_multiple)
}

fn check_isotropic(level: &BigInt, generators: &[VarietyPoint]) -> Result<()> {
    for (index, second) in generators.iter().enumerate() {
        for first in &generators[..index] {
            let (k, pairing) = (first.field(), first.pairing(level, second)?);
            if !k.is_one(&pairing) {
                let which = if generators.len() == 2 { "its generators" } else { "two of its points" };
                bail!("the kernel is not isotropic: the Weil pairing of {which} is {}, not 1", k.show(&pairing));
            }
        }
    }
    Ok(())
}

impl Generated {
    /// From more than g independent points with their orders, whose product is the level to the power g. Frobenius need not preserve it.
    pub fn of_basis(variety: &Variety, level: &BigInt, basis: Vec<(BigUint, VarietyPoint)>) -> Result<Generated> {
        let (orders, generators): (Vec<_>, Vec<_>) = basis.into_iter().unzip();
        let primes = smooth_factors(variety, level)?;
        // On an elliptic curve, every subgroup of order n is isotropic in E[n].
        if variety.dimension() > 1 {
            check_isotropic(level, &generators)?;
        }
        Ok(Generated {
            variety: variety.clone(),
            level: level.clone(),
            primes,
            generators,
            orders,
            first_multiples: Vec::new(),
        })
    }

    /// From what should be a basis of (Z/n)^g. Frobenius need not preserve it.
    pub fn free(variety: &Variety, level: &BigInt, generators: &[VarietyPoint]) -> Result<Generated> {
        let primes = smooth_factors(variety, level).map_err(|error| error.about("l"))?;
        if generators.len() != variety.dimension() {
            bail!("the kernel needs {} generators, and has {}", variety.dimension(), generators.len());
        }

        let generators = variety.adopt_all(generators)?;

        let first_level = product(&primes[..FIRST_STEPS.min(primes.len())]);
        let first_multiples = multiples(&generators, &(level / &first_level));
        if let Some(index) = first_multiples.iter().position(|point| !point.times(&first_level).is_zero()) {
            bail!("generator {} is not killed by the level, {level}", index + 1);
        }
        let mut distinct = primes.clone();
        distinct.dedup();
        for l in distinct {
            let (points, order) =
                if (&first_level % l).is_zero() { (&first_multiples, &first_level) } else { (&generators, level) };
            let bottom = multiples(points, &(order / l));
            if let Some(index) = bottom.iter().position(VarietyPoint::is_zero) {
                bail!("the order of generator {} is less than the level: it divides {}", index + 1, level / l);
            }
            if are_dependent(&bottom, l) {
                bail!("the generators are dependent: their multiples of order {l} generate the same group");
            }
        }
        check_isotropic(level, &generators)?;
        let orders = vec![level.magnitude().clone(); generators.len()];
        Ok(Generated { variety: variety.clone(), level: level.clone(), primes, generators, orders, first_multiples })
    }

    pub fn is_free(&self) -> bool {
        self.generators.len() == self.variety.dimension()
    }

    pub fn field_of_points(&self) -> &Gf {
        self.generators[0].field()
    }

    pub fn is_rational(&self) -> Result<bool> {
        let base = self.variety.field();
        for point in &self.generators {
            let conjugate = point.frobenius(base);
            if conjugate != *point && !self.contains(&conjugate)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Being maximal isotropic, it holds just the points of order dividing n that pair to 1 with it.
    pub fn contains(&self, point: &VarietyPoint) -> Result<bool> {
        let point = self.variety.adopt(point)?.over(self.field_of_points())?;
        let k = point.field();
        if !point.times(&self.level).is_zero() {
            return Ok(false);
        }
        // On an elliptic curve the level may have a factor pᵉ, and then it holds every point which that kills.
        let p = self.variety.field().characteristic();
        let wild = product(&gathered(self.primes.iter().copied().filter(|&l| *p == l.into())));
        let (level, point) = (&self.level / &wild, point.times(&wild));
        for generator in self.generators.iter().filter(|_| !level.is_one()) {
            if !k.is_one(&generator.over(k)?.times(&wild).pairing(&level, &point)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
