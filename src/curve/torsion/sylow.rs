//! Torsion, from the order of the group: Sylow subgroups, J[l], halving, and the order of a class.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::cofactor::Cofactor;
use super::division::{check_division, whole_torsion};
use super::group::GroupElement;
use super::logarithm::small_logarithm;
use super::primary::PrimaryBasis;
use crate::algebra::{Fe, Gf, Modular, Poly, PolyRing, Ring, primes};
use crate::curve::{Class, Jacobian, Subgroup};
use crate::runtime::draws::{DRAWS, private_random};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;
use crate::runtime::limits;
use crate::runtime::progress::Task;

/// A basis of the l-part of the group of rational classes.
struct Sylow {
    group: PrimaryBasis<Class>,
    /// The order of the group over that of this subgroup.
    cofactor: BigInt,
}

impl Sylow {
    /// Over the extension of this degree.
    fn new(below: &Jacobian, degree: usize, l: u64) -> Result<Sylow> {
        let jacobian = &below.base_change(&below.field().extension(degree)?)?;
        let mut cofactor = jacobian.order()?;
        let mut exponent = 0;
        while (&cofactor % l).is_zero() {
            (cofactor, exponent) = (cofactor / l, exponent + 1);
        }
        let projection = Cofactor::new(below, degree, l, &cofactor)?;
        let (mut group, random) = (PrimaryBasis::new(jacobian.zero(), l), &mut private_random());
        let task = Task::new("finding the torsion", exponent.into());
        let found = |group: &PrimaryBasis<Class>| group.basis.iter().map(|cyclic| cyclic.depth).sum::<u32>();
        for _ in 0..4 * DRAWS + exponent as usize {
            let before = found(&group);
            if before >= exponent || !group.insert(projection.times(&jacobian.random(random)), Vec::new(), exponent)? {
                break;
            }
            task.advance((found(&group) - before).into());
        }
        if found(&group) == exponent { Ok(Sylow { group, cofactor }) } else { Err(wrong_polynomial()) }
    }
}

fn wrong_polynomial() -> Error {
    error!("the Frobenius polynomial or the order that was given does not fit the group")
}

/// Independent classes that generate the l-part of the rational classes, each with the e of its order lᵉ.
pub fn sylow_basis(jacobian: &Jacobian, l: u64) -> Result<Vec<(Class, u32)>> {
    Ok(Sylow::new(jacobian, 1, l)?.group.basis.into_iter().map(|cyclic| (cyclic.generator, cyclic.depth)).gather())
}

/// A rational class whose double is this one, if there is one.
pub fn halve(class: &Class) -> Result<Option<Class>> {
    let sylow = Sylow::new(class.jacobian(), 1, 2)?;
    // With m the odd cofactor, the class is twice (m + 1)/2 of itself, less m times itself.
    let coordinates = sylow.group.coordinates(&class.times(&-&sylow.cofactor))?.ok_or_else(wrong_polynomial)?;
    let generators = sylow.group.basis.iter().map(|cyclic| &cyclic.generator);
    let half = || {
        class.times(&((&sylow.cofactor + 1) / 2)).plus_combination(generators.zip(coordinates.iter().map(|c| c / 2)))
    };
    Ok(coordinates.iter().all(BigInt::is_even).then(half))
}

/// Refuses an extension that is too large to search for points of this order.
pub fn check_torsion_field(jacobian: &Jacobian, order: &dyn std::fmt::Display, degree: &BigUint) -> Result<usize> {
    let fits =
        |degree: &usize| *degree as f64 * primes::log2(&jacobian.field().order()) <= limits::TORSION_FIELD_BITS as f64;
    usize::try_from(degree).ok().filter(fits).ok_or_else(|| {
        error!(
            "these points of order {order} lie over an extension of degree {degree}, whose order has more than the limit of {} bits",
            limits::TORSION_FIELD_BITS
        )
    })
}

/// The l-torsion that is rational over the extension of this degree.
pub fn rational_torsion(jacobian: &Jacobian, l: u64, degree: usize) -> Result<Subgroup> {
    let sylow = Sylow::new(jacobian, check_torsion_field(jacobian, &l, &degree.into())?, l)?;
    Subgroup::of_span(jacobian, l, &sylow.group.socle)?.map_err(|_| wrong_polynomial())
}

/// A basis of J[lᵉ] over its least field, given J[l].
pub fn torsion_basis(prime_torsion: &Subgroup, exponent: u32) -> Result<Vec<Class>> {
    let (jacobian, l) = (prime_torsion.jacobian(), prime_torsion.l());
    if exponent == 1 {
        return Ok(prime_torsion.generators().to_vec());
    }
    let mut degree = prime_torsion.field_of_points().degree() / jacobian.field().degree();
    loop {
        let basis = Sylow::new(jacobian, degree, l)?.group.basis;
        let least = basis.iter().map(|cyclic| cyclic.depth).min().ok_or_else(wrong_polynomial)?;
        if least >= exponent {
            return Ok(basis
                .iter()
                .map(|own| own.generator.times(&BigInt::from(l).pow(own.depth - exponent)))
                .gather());
        }
        // If Frobenius is 1 modulo just l^`least`, its l-th power is so modulo just one more power of l, unless that was 2.
        let steps = if (l, least) == (2, 1) { 1 } else { exponent - least };
        degree =
            check_torsion_field(jacobian, &BigUint::from(l).pow(exponent), &(BigUint::from(l).pow(steps) * degree))?;
    }
}

impl Jacobian {
    /// The Frobenius polynomial modulo a prime l other than the characteristic. Refuses an l whose torsion is out of reach.
    pub fn frobenius_modulo(&self, l: u64) -> Result<(Gf, Poly<Fe>)> {
        if l.checked_pow(self.genus() as u32).is_none_or(|table| table > limits::TORSION_TABLE) {
            bail!(
                "logarithms in J[{l}] need a table of {l}^{} classes, and the limit is {}",
                self.genus(),
                limits::TORSION_TABLE
            );
        }
        let field = Gf::of_prime(&l.into());
        let polynomial = self.curve().frobenius_polynomial()?;
        let reduced = PolyRing(&field).poly(polynomial.iter().map(|c| field.big_integer(c)).gather());
        Ok((field, reduced))
    }

    pub fn order(&self) -> Result<BigInt> {
        self.curve().class_number()
    }
}

impl PolyRing<'_, Gf> {
    /// The order of x modulo a monic polynomial prime to it: the degree of the field of the points that it kills.
    pub fn order_of_x(&self, modulus: &Poly<Fe>) -> Result<usize> {
        let ring = Modular::new(self.0, modulus);
        let mut powers =
            std::iter::successors(Some(ring.reduce(&self.x())), |power| Some(ring.reduce(&self.shift(power, 1))))
                .take(limits::FIELD_DEGREE);
        let order = powers.position(|power| ring.is_one(&power)).map(|index| index + 1);
        order.ok_or_else(|| {
            error!(
                "these points of order {} lie over an extension of degree above {}, which is the limit",
                self.0.characteristic(),
                limits::FIELD_DEGREE
            )
        })
    }
}

/// All of J[l], over its least field. Where points cannot be counted, it comes from the division polynomial.
pub fn full_torsion(jacobian: &Jacobian, l: u64) -> Result<Subgroup> {
    match jacobian.curve().frobenius_polynomial() {
        Ok(_) => from_order(jacobian, l),
        Err(error) => check_division(jacobian, l, error).and_then(|()| whole_torsion(jacobian, l)),
    }
}

fn from_order(jacobian: &Jacobian, l: u64) -> Result<Subgroup> {
    let (field, polynomial) = jacobian.frobenius_modulo(l)?;
    let polys = PolyRing(&field);
    // Frobenius to this power is unipotent, so its order is a power of l.
    let mut degree = polys
        .order_of_x(&polys.factor(&polynomial).iter().fold(polys.one(), |radical, (f, _)| polys.mul(&radical, f)))?;
    loop {
        let torsion = rational_torsion(jacobian, l, degree)?;
        if torsion.generators().len() == 2 * jacobian.genus() {
            return Ok(torsion);
        }
        degree = degree.saturating_mul(l as usize);
    }
}

impl Class {
    pub fn order(&self) -> Result<BigUint> {
        // A small order needs no counting.
        let multiples = std::iter::successors(Some(self.clone()), |class| Some(class.add(self)));
        if let Some(index) = multiples.take(128).position(|class| class.is_zero()) {
            return Ok((index + 1).into());
        }
        let parts =
            self.jacobian().curve().class_number_factors().or_else(|error| self.multiple_of_order().ok_or(error))?;
        primes::order(parts, &|n| self.times(&n.clone().into()).is_zero())?.ok_or_else(wrong_polynomial)
    }

    /// Numbers whose product kills the class, if its order is made of small primes and one factor below 2²⁴.
    fn multiple_of_order(&self) -> Option<Vec<BigUint>> {
        let bits = self.field().order().bits() * self.jacobian().genus() as u64 + 2;
        (bits <= limits::TORSION_FIELD_BITS as u64).then_some(())?;
        let small_primes = (2u32..60).map(BigUint::from).filter(primes::is_prime);
        let mut parts: Vec<BigUint> = small_primes.map(|l| l.pow((bits as f64 / primes::log2(&l)) as u32)).gather();
        let rest = parts.iter().fold(self.clone(), |class, part| class.times(&part.clone().into()));
        parts.push((small_logarithm(&rest.neg(), &rest, 1 << 24)? + 1).into());
        Some(parts)
    }
}
