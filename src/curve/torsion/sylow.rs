//! Torsion, from the order of the group: Sylow subgroups, J[l], halving, and the order of a class.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::cofactor::Cofactor;
use crate::algebra::{Fe, Gf, Modular, Poly, PolyRing, Ring, primes};
use crate::curve::{Class, Jacobian, Span, Subgroup};
use crate::runtime::draws::{DRAWS, private_random};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits;
use crate::runtime::progress::Task;

/// A basis of the l-part of the group of rational classes.
struct Sylow {
    l: u64,
    /// Classes gᵢ with their orders l^eᵢ, as (gᵢ, eᵢ).
    basis: Vec<(Class, u32)>,
    /// The multiples of order l of the gᵢ, which are independent.
    socle: Span,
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
        let mut sylow = Sylow { l, basis: Vec::new(), socle: Span::new(jacobian, l), cofactor };
        let random = &mut private_random();
        let task = Task::new("finding the torsion", exponent.into());
        let found = |sylow: &Sylow| sylow.basis.iter().map(|(_, e)| e).sum::<u32>();
        for _ in 0..4 * DRAWS + exponent as usize {
            let before = found(&sylow);
            if before >= exponent {
                break;
            }
            sylow.insert(projection.times(&jacobian.random(random)), exponent)?;
            task.advance((found(&sylow) - before).into());
        }
        if found(&sylow) == exponent { Ok(sylow) } else { Err(wrong_polynomial()) }
    }

    /// The e for which the class has order lᵉ, and its multiple of order l. `None` for zero.
    fn depth(&self, class: &Class, bound: u32) -> Result<Option<(u32, Class)>> {
        let multiples = std::iter::successors(Some(class.clone()), |class| Some(class.times(&self.l.into())));
        let deepest = (1..).zip(multiples.take_while(|class| !class.is_zero()).take(bound as usize + 1)).last();
        if deepest.as_ref().is_some_and(|(e, _)| *e > bound) { Err(wrong_polynomial()) } else { Ok(deepest) }
    }

    /// The combination of the gᵢ of order lᵉ whose multiple of order l has these coordinates. All that occur have eᵢ ≥ e.
    fn coefficients(&self, coordinates: &[u64], e: u32) -> Vec<BigInt> {
        self.basis
            .iter()
            .zip(coordinates)
            .map(|((_, own), &c)| c * BigInt::from(self.l).pow(own.saturating_sub(e)))
            .collect()
    }

    fn combine(&self, start: Class, coefficients: impl Iterator<Item = BigInt>) -> Class {
        self.basis.iter().zip(coefficients).fold(start, |sum, ((g, _), c)| sum.add(&g.times(&c)))
    }

    fn insert(&mut self, mut class: Class, bound: u32) -> Result<()> {
        while let Some((e, bottom)) = self.depth(&class, bound)? {
            let Some(coordinates) = self.socle.coordinates(&bottom) else {
                self.socle.push(bottom);
                self.basis.push((class, e));
                break;
            };
            match (0..self.basis.len())
                .filter(|&i| coordinates[i] != 0 && self.basis[i].1 < e)
                .min_by_key(|&i| self.basis[i].1)
            {
                // The new class is deeper than one that it depends on, and takes its place.
                Some(shallow) => {
                    let mut bottoms = self.socle.basis().to_vec();
                    bottoms[shallow] = bottom;
                    self.socle = Span::of_basis(self.l, &bottoms);
                    class = std::mem::replace(&mut self.basis[shallow], (class, e)).0;
                }
                None => class = self.combine(class, self.coefficients(&coordinates, e).into_iter().map(|c| -c)),
            }
        }
        Ok(())
    }
}

fn wrong_polynomial() -> Error {
    error!("the Frobenius polynomial or the order that was given does not fit the group")
}

/// Independent classes that generate the l-part of the rational classes, each with the e of its order lᵉ.
pub fn sylow_basis(jacobian: &Jacobian, l: u64) -> Result<Vec<(Class, u32)>> {
    Ok(Sylow::new(jacobian, 1, l)?.basis)
}

/// A rational class whose double is this one, if there is one.
pub fn halve(class: &Class) -> Result<Option<Class>> {
    let sylow = Sylow::new(class.jacobian(), 1, 2)?;
    // With m the odd cofactor, the class is twice (m + 1)/2 of itself, less m times itself.
    let mut rest = class.times(&-&sylow.cofactor);
    let mut half = class.times(&((&sylow.cofactor + 1) / 2));
    while let Some((e, bottom)) = sylow.depth(&rest, u32::MAX - 1)? {
        let coefficients = sylow.coefficients(&sylow.socle.coordinates(&bottom).ok_or_else(wrong_polynomial)?, e);
        if coefficients.iter().any(BigInt::is_odd) {
            return Ok(None);
        }
        let step = sylow.combine(class.jacobian().zero(), coefficients.iter().map(|c| c / 2));
        (rest, half) = (rest.sub(&step).sub(&step), half.add(&step));
    }
    Ok(Some(half))
}

/// The l-torsion that is rational over the extension of this degree.
pub fn rational_torsion(jacobian: &Jacobian, l: u64, degree: usize) -> Result<Subgroup> {
    let bits = degree as f64 * primes::log2(&jacobian.field().order());
    if bits > limits::TORSION_FIELD_BITS as f64 {
        bail!(
            "these points of order {l} lie over an extension of degree {degree}, whose order has more than the limit of {} bits",
            limits::TORSION_FIELD_BITS
        );
    }
    let sylow = Sylow::new(jacobian, degree, l)?;
    Subgroup::of_span(jacobian, l, &sylow.socle)?.map_err(|_| wrong_polynomial())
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
        let reduced = PolyRing(&field).poly(polynomial.iter().map(|c| field.big_integer(c)).collect());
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

/// All of J[l], over its least field.
pub fn full_torsion(jacobian: &Jacobian, l: u64) -> Result<Subgroup> {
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
        let parts = self.jacobian().curve().class_number_factors()?;
        primes::order(parts, &|n| self.times(&n.clone().into()).is_zero())?.ok_or_else(wrong_polynomial)
    }
}
