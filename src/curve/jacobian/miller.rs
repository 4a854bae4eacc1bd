//! Miller's algorithm: the function of a multiple of a class, as the lines of its doublings and additions.

use num_bigint::BigUint;

use super::variety::TOTAL;
use crate::algebra::{Fe, Gf, PolyRing, Ring};
use crate::curve::{Chart, Class, Element, Factor, Jacobian, Reduced};
use crate::runtime::interrupt;

/// A factor of the function whose divisor is A + B less their reduced sum, away from the base points.
pub enum Line<'a> {
    Cantor(Factor<'a, Fe>),
    /// The numerator and the denominator, on a plane curve.
    Ratio([Element; 2]),
}

impl Line<'_> {
    /// Its numerator, and its denominator if it has one.
    pub fn fraction(self, polys: PolyRing<Gf>) -> (Element, Option<Element>) {
        match self {
            Line::Cantor(Factor::Vertical(u)) => (vec![u.clone()], None),
            Line::Cantor(Factor::Chord { v, u }) => (vec![polys.neg(v), polys.one()], Some(vec![u.clone()])),
            Line::Ratio([numerator, denominator]) => (numerator, Some(denominator)),
        }
    }

    /// The products of the values of its numerator and of its denominator on an affine divisor.
    pub fn norms(&self, k: &Gf, Chart { u, basis }: &Chart<Fe>) -> [Fe; 2] {
        let polys = PolyRing(k);
        let norm = |f: &_| polys.resultant(u, &polys.reduce(f, u)).expect("the ring is a field");

        match self {
            Line::Cantor(Factor::Vertical(own)) => [norm(own), k.one()],
            Line::Cantor(Factor::Chord { v, u }) => [norm(&polys.sub(&basis[1], v)), norm(u)],
            Line::Ratio(parts) => parts.each_ref().map(|part| norm(&polys.scalar_product(part, basis))),
        }
    }
}

impl Jacobian {
    /// The sum, with its lines. If it has a pencil of reduced divisors, this is any of them.
    pub fn add_observed(&self, a: &Class, b: &Class, observe: &mut dyn FnMut(Line)) -> Class {
        match (&a.reduced, &b.reduced) {
            _ if a.is_zero() => b.clone(),
            _ if b.is_zero() => a.clone(),
            (Reduced::Ideal(a), Reduced::Ideal(b)) => {
                let (sum, fraction) = self.ideals().add(a, b);
                observe(Line::Ratio(fraction));
                self.of_reduced(Reduced::Ideal(sum))
            }
            _ => {
                let sum = self.model().add_with(a.pair(), b.pair(), &mut |factor| observe(Line::Cantor(factor)));
                self.of_reduced(Reduced::Pair(sum.expect(TOTAL)))
            }
        }
    }

    /// The function whose divisor is Σ eᵢAᵢ less the reduced sum. `observe` is shown each line with a bit b, from the top
    /// bit down, and the function is the product of the lines to the powers 2ᵇ.
    pub fn miller(&self, terms: &[(&Class, &BigUint)], observe: &mut dyn FnMut(u64, Line)) {
        let mut sum = self.zero();
        for bit in (0..terms.iter().map(|(_, e)| e.bits()).max().unwrap_or(0)).rev() {
            interrupt::poll();
            sum = self.add_observed(&sum, &sum, &mut |line| observe(bit, line));
            for (class, _) in terms.iter().filter(|(_, e)| e.bit(bit)) {
                sum = self.add_observed(&sum, class, &mut |line| observe(bit, line));
            }
        }
    }
}

impl Class {
    /// The value, as a numerator and a denominator, of the function of n times this class, from those of its lines.
    pub fn miller_value(&self, n: &BigUint, of_line: &dyn Fn(&Line) -> [Fe; 2]) -> [Fe; 2] {
        let k = self.field();
        // The function so far is `fraction` to the power 2^`pending`.
        let (mut fraction, mut pending) = ([k.one(), k.one()], n.bits().saturating_sub(1));
        let mut square_down_to = |fraction: &mut [Fe; 2], bit: u64| {
            for _ in bit..pending {
                fraction.iter_mut().for_each(|part| *part = k.square(part));
            }
            pending = bit;
        };
        self.jacobian.miller(&[(self, n)], &mut |bit, line| {
            square_down_to(&mut fraction, bit);
            let [above, below] = of_line(&line);
            fraction = [k.mul(&fraction[0], &above), k.mul(&fraction[1], &below)];
        });
        square_down_to(&mut fraction, 0);
        fraction
    }
}
