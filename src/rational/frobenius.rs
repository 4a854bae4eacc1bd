//! The Frobenius polynomials of an isogeny class: which kernels they rule out, and modulo which prime to look for the rest.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::integers::{next_prime, prime_field};
use super::{Curve, Variety};
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::quotient::halves;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

/// The type of a kernel.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// (l) in genus 1, and (l, l) in genus 2.
    OneStep,
    /// (l², l, l).
    TwoSteps,
}

/// The number of good primes at which a shape is tested.
const SIEVE: usize = 40;
/// The number of good primes at which a quotient is tested.
const TESTS: usize = 8;
/// Searches are modulo primes above this, where few classes are special, and can choose among this many at least.
const LEAST_PRIME: u64 = 250;
const CHOICES: usize = 24;

pub struct Frobenius {
    curve: Curve,
    /// χ at p, constant term first, or `None` where the model is bad.
    known: FxHashMap<u64, Option<Vec<BigInt>>>,
}

/// Whether a stable kernel of type (l², l, l) may exist. It needs an eigenvalue λ. If that is also its dual p/λ, then l²
/// divides χ(λ), as the lattice of the kernel shows.
fn has_line(k: &Gf, p: u64, chi: &[BigInt], image: &Poly<Fe>) -> bool {
    let square = BigInt::from(k.characteristic().pow(2));
    PolyRing(k).roots(image).iter().any(|root| {
        let lambda = BigInt::from(k.to_digits(root));
        let value = chi.iter().rev().fold(BigInt::ZERO, |sum, c| sum * &lambda + c);
        k.square(root) != k.integer(p as i64) || value.is_multiple_of(&square)
    })
}

/// The sum of the squares of the degrees of the fields that may hold a kernel, or `None` if the prime does not serve. Two
/// steps need every eigenvalue to be rational, so that the first step is.
fn expense(k: &Gf, p: u64, image: &Poly<Fe>, shape: Shape) -> Option<f64> {
    let (polys, mut sum) = (PolyRing(k), 0.0);
    let factors = polys.factor(image);
    (shape == Shape::OneStep || factors.iter().all(|(f, _)| f.degree() == 1)).then_some(())?;
    for half in halves(k, &k.integer(p as i64), &factors) {
        let polynomial = half.iter().fold(polys.one(), |product, (f, n)| polys.mul(&product, &polys.pow(f, *n as u64)));
        sum += (polys.order_of_x(&polynomial).ok()? as f64).powi(2);
    }
    Some(sum)
}

impl Frobenius {
    pub fn new(curve: &Curve) -> Frobenius {
        Frobenius { curve: curve.clone(), known: FxHashMap::default() }
    }

    /// The least good prime above n, with its χ.
    pub fn after(&mut self, n: u64) -> Result<(u64, Vec<BigInt>)> {
        let mut p = n.max(2);
        loop {
            p = next_prime(p);
            if let Some(chi) = self.at(p)? {
                return Ok((p, chi));
            }
        }
    }

    fn at(&mut self, p: u64) -> Result<Option<Vec<BigInt>>> {
        if !self.known.contains_key(&p) {
            let reduction = self.curve.base_change(&prime_field(p)).ok();
            self.known.insert(p, reduction.map(|curve| curve.frobenius_polynomial()).transpose()?);
        }
        Ok(self.known[&p].clone())
    }

    /// A prime modulo which no kernel of this shape is rational, which proves that the whole class has none.
    pub fn obstruction(&mut self, l: &BigUint, shape: Shape) -> Result<Option<u64>> {
        let (k, mut p) = (&Gf::of_prime(l), 0);
        // The condition on l² bites at about one prime in l.
        let more = if shape == Shape::TwoSteps { u8::try_from(l).map_or(0, |l| 4 * usize::from(l)) } else { 0 };
        for _ in 0..SIEVE + more {
            let chi;
            (p, chi) = self.after(p)?;
            let image = PolyRing(k).poly(chi.iter().map(|c| k.big_integer(c)).gather());
            let is_possible = match shape {
                _ if *l == p.into() => true,
                Shape::OneStep => !halves(k, &k.integer(p as i64), &PolyRing(k).factor(&image)).is_empty(),
                Shape::TwoSteps => has_line(k, p, &chi, &image),
            };
            if !is_possible {
                return Ok(Some(p));
            }
        }
        Ok(None)
    }

    /// Good primes of a curve in the class, the best for a search first. Counting goes on while it has cost less than the
    /// best search would. `unit` is the work of lifting one kernel with rational points, where a count modulo p costs p.
    pub fn working_primes(&mut self, curve: &Curve, l: u64, shape: Shape, unit: f64) -> Result<Vec<u64>> {
        self.primes_above(LEAST_PRIME, curve, l, shape, unit)
    }

    /// The same above another bound.
    pub fn primes_above(&mut self, least: u64, curve: &Curve, l: u64, shape: Shape, unit: f64) -> Result<Vec<u64>> {
        let k = &prime_field(l);
        let polys = PolyRing(k);
        let (mut p, mut spent, mut best, mut found) = (least, 0.0, f64::INFINITY, Vec::new());
        while found.len() < CHOICES || spent < best * unit {
            p = next_prime(p);
            spent += 50.0;
            // The field of a kernel holds the l-th roots of unity in genus 2, if it has two steps.
            let is_hopeless = || {
                let degree = polys.order_of_x(&polys.linear(&k.integer(p as i64))).unwrap_or(usize::MAX);
                shape == Shape::TwoSteps && found.len() >= CHOICES && (degree as f64).powi(2) > best
            };
            if p == l || is_hopeless() || curve.base_change(&prime_field(p)).is_err() {
                continue;
            }
            let Some(chi) = self.at(p)? else { continue };
            spent += p as f64;
            if let Some(own) = expense(k, p, &polys.poly(chi.iter().map(|c| k.big_integer(c)).gather()), shape) {
                best = best.min(own);
                found.push((own as u64, p));
            }
        }
        found.arrange_with(Ord::cmp);
        Ok(found.into_iter().map(|(_, p)| p).gather())
    }

    /// Checks that a quotient has these polynomials at primes other than the one that found it.
    pub fn test(&mut self, quotient: &Variety, used: u64) -> Result<()> {
        let (mut p, mut passed) = (20, 0);
        while passed < TESTS {
            let chi;
            (p, chi) = self.after(p)?;
            let k = prime_field(p);
            if let Some(reduction) = quotient.base_change(&k).ok().filter(|own| p != used && *own.field() == k) {
                (reduction.frobenius_polynomial()? == chi).or_fault("the test of a quotient modulo other primes")?;
                passed += 1;
            }
        }
        Ok(())
    }
}
