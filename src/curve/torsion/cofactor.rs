//! Multiplying the classes over an extension by the part of their number that is prime to l, with the help of Frobenius.
//!
//! Over the extension of degree d, πᵈ − 1 kills every class. Split xᵈ − 1 = Φ·Ψ, where Ψ has the cyclotomic factors that
//! are prime to χ modulo l. The norm of Ψ(π) then divides the cofactor, which is therefore α·Ψ(π) for some α in Z[π]. Ψ(π)
//! takes a few additions, and leaves a class that Φ(π) kills. Modulo Φ(π), α has 2g coefficients of about q^(deg Φ/2).

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use crate::algebra::{Gf, Modular, Poly, PolyRing, Rational, Rationals, Ring};
use crate::curve::counting::apply;
use crate::curve::{Class, Jacobian};
use crate::runtime::error::Result;
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

/// A smaller cofactor is not worth the algebra, and in a larger genus the table of sums is too long.
const LEAST_BITS: u64 = 48;
const LARGEST_GENUS: usize = 4;

/// Polynomials in Frobenius, constant term first, whose product acts as the cofactor does.
pub struct Cofactor {
    base: Gf,
    psi: Vec<BigInt>,
    alpha: Vec<BigInt>,
}

/// The cyclotomic polynomials of the divisors of d.
fn cyclotomic_factors(d: usize) -> Vec<Poly<Rational>> {
    let polys = PolyRing(&Rationals);
    let mut found: Vec<(usize, Poly<Rational>)> = Vec::new();
    for e in (1..=d).filter(|e| d.is_multiple_of(*e)) {
        let whole = polys.sub(&polys.monomial(Rationals.one(), e), &polys.one());
        let below = found.iter().filter(|(divisor, _)| e.is_multiple_of(*divisor));
        found.push((e, below.fold(whole, |rest, (_, factor)| polys.quotient(&rest, factor))));
    }
    found.into_iter().map(|(_, factor)| factor).gather()
}

fn integers(f: &Poly<Rational>) -> Option<Vec<BigInt>> {
    f.coefficients().iter().map(|c| c.as_integer().cloned()).gather()
}

impl Cofactor {
    /// For the classes over the extension of this degree.
    pub fn new(jacobian: &Jacobian, degree: usize, l: u64, cofactor: &BigInt) -> Result<Cofactor> {
        let is_worthwhile = degree > 1 && cofactor.bits() >= LEAST_BITS && jacobian.genus() <= LARGEST_GENUS;
        let chi = is_worthwhile.then(|| jacobian.curve().frobenius_polynomial()).transpose()?;
        let (psi, alpha) = chi
            .and_then(|chi| split(&chi, degree, l, cofactor))
            .unwrap_or_else(|| (vec![1.into()], vec![cofactor.clone()]));
        Ok(Cofactor { base: jacobian.field().clone(), psi, alpha })
    }

    pub fn times(&self, class: &Class) -> Class {
        if let [n] = &self.alpha[..] {
            return apply(&self.psi, class, &self.base).times(n);
        }
        // All the coefficients share their doublings, by a table of the sums of the conjugates.
        let mut conjugate = apply(&self.psi, class, &self.base);
        let mut sums = vec![class.jacobian().zero()];
        for coefficient in &self.alpha {
            let term = if coefficient.sign() == Sign::Minus { conjugate.neg() } else { conjugate.clone() };
            sums.extend(sums.iter().map(|sum| sum.add(&term)).gather::<Vec<_>>());
            conjugate = conjugate.frobenius(&self.base);
        }
        let bits = self.alpha.iter().map(BigInt::bits).max().unwrap_or(0);
        (0..bits).rev().fold(sums[0].clone(), |sum, bit| {
            interrupt::poll();
            let index = self.alpha.iter().rev().fold(0, |index, c| 2 * index + usize::from(c.magnitude().bit(bit)));
            sum.add(&sum).add(&sums[index])
        })
    }
}

/// Ψ and α.
fn split(chi: &[BigInt], degree: usize, l: u64, cofactor: &BigInt) -> Option<(Vec<BigInt>, Vec<BigInt>)> {
    let (polys, field) = (PolyRing(&Rationals), Gf::of_prime(&l.into()));
    let chi = polys.poly(chi.iter().cloned().map(Rational::from).gather());
    let residue = |f: &Poly<Rational>| PolyRing(&field).map(f, |c| field.big_integer(c.numerator()));
    let [mut phi, mut psi] = [polys.one(), polys.one()];
    for factor in cyclotomic_factors(degree) {
        let side =
            if PolyRing(&field).gcd(&residue(&factor), &residue(&chi)).degree() == 0 { &mut psi } else { &mut phi };
        *side = polys.mul(side, &factor);
    }
    let ring = Modular::new(&Rationals, &chi);
    let (alpha, phi) = (ring.div(&polys.constant(cofactor.clone().into()), &ring.reduce(&psi))?, ring.reduce(&phi));
    let nearest =
        |c: &Rational| Rational::from((c.numerator() * 2u32 + c.denominator()).div_floor(&(c.denominator() * 2u32)));
    let multiple = polys.map(&ring.div(&alpha, &phi)?, nearest);
    Some((integers(&psi)?, integers(&calc!(ring; alpha - multiple * phi))?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::draws::private_random;
    use crate::testing::{field, random_curve};

    #[test]
    fn it_is_multiplication_by_the_cofactor() {
        let mut random = private_random();
        let cases = [(101, 5, 12, 5), (101, 6, 10, 3), (7, 7, 9, 13), (9, 5, 15, 11), (1009, 3, 6, 2), (23, 6, 8, 7)];
        for (q, degree_of_f, degree, l) in cases {
            let below = Jacobian::new(&random_curve(&field(q), degree_of_f, &mut random));
            let above = below.base_change(&below.field().extension(degree).unwrap()).unwrap();
            let mut cofactor = above.order().unwrap();
            while cofactor.is_multiple_of(&l.into()) {
                cofactor /= l;
            }
            let by_frobenius = Cofactor::new(&below, degree, l, &cofactor).unwrap();
            assert!(by_frobenius.alpha.iter().all(|c| 2 * c.bits() <= cofactor.bits() + 8));
            let class = above.random(&mut random);
            assert_eq!(by_frobenius.times(&class), class.times(&cofactor));
        }
    }
}
