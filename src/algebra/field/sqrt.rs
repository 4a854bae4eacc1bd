//! Square roots in finite fields. In an extension they come down to powers in the prime field.

use num_bigint::BigUint;

use crate::algebra::{Fe, Gf, Modular, Poly, PolyRing, Ring, primes};
use crate::runtime::draws::{Random, private_random};
use crate::runtime::interrupt;

/// Each draw of the searches here succeeds with probability about 1/2, or at worst 1/3.
const PATIENCE: usize = 1000;

/// A square root of `a` in a field with `order` elements, of which `draw` gives uniform ones. This is the algorithm of
/// Tonelli and Shanks, unless its s² products for 2ˢ dividing q − 1 would cost more than a few powers.
fn square_root<R: Ring>(
    field: &R,
    order: &BigUint,
    a: &R::Elem,
    draw: &dyn Fn(&mut Random) -> R::Elem,
) -> Option<R::Elem> {
    if field.is_zero(a) || !order.bit(0) {
        return Some(field.pow_big(a, &(order >> 1u32)));
    }
    let (odd, mut twos) = primes::odd_part(&(order - 1u32));
    if twos * twos > 12 * order.bits() {
        return by_lucas_sequence(field, order, a, draw);
    }
    // log₂ of the order of an element of the 2-Sylow subgroup.
    let depth = |x: &R::Elem| {
        interrupt::poll();
        std::iter::successors(Some(x.clone()), |x| Some(field.square(x))).take_while(|x| !field.is_one(x)).count()
            as u64
    };
    let half = field.pow_big(a, &(&odd >> 1u32));
    let mut root = field.mul(a, &half);
    let mut error = field.mul(&root, &half);
    match depth(&error) {
        0 => return Some(root),
        full if full == twos => return None,
        _ => {}
    }
    let mut random = private_random();
    let mut generator = std::iter::repeat_with(|| field.pow_big(&draw(&mut random), &odd))
        .take(PATIENCE)
        .find(|z| !field.is_zero(z) && depth(z) == twos)
        .expect("half of the units are not squares");
    while !field.is_one(&error) {
        let level = depth(&error);
        let correction = (level + 1..twos).fold(generator, |z, _| field.square(&z));
        (generator, twos) = (field.square(&correction), level);
        root = field.mul(&root, &correction);
        error = field.mul(&error, &generator);
    }
    Some(root)
}

/// Müller's form of Cipolla's algorithm, for q ≡ 1 mod 4. If at² − 4 is not a square, z + 1/z = at² − 2 has a root z
/// of norm 1, and zⁿ + z⁻ⁿ is t·√a for n = (q − 1)/4.
fn by_lucas_sequence<R: Ring>(
    field: &R,
    order: &BigUint,
    a: &R::Elem,
    draw: &dyn Fn(&mut Random) -> R::Elem,
) -> Option<R::Elem> {
    field.is_one(&field.pow_big(a, &(order >> 1u32))).then_some(())?;
    let (two, n) = (field.integer(2), order >> 2u32);
    let mut random = private_random();
    let attempt = |_| {
        let t = draw(&mut random);
        let trace = calc!(field; a * t * t - two);
        let [mut value, mut next] = [two.clone(), trace.clone()];
        for bit in (0..n.bits()).rev() {
            interrupt::poll();
            let middle = calc!(field; value * next - trace);
            [value, next] = if n.bit(bit) {
                [middle, calc!(field; next * next - two)]
            } else {
                [calc!(field; value * value - two), middle]
            };
        }
        field.div(&value, &t).filter(|root| field.square(root) == *a)
    };
    Some((0..PATIENCE).find_map(attempt).expect("half of the draws serve"))
}

impl Gf {
    /// The square root that comes first in the order of [`Gf::sort_key`]. In a Galois ring, for units only.
    pub fn sqrt(&self, a: &Fe) -> Option<Fe> {
        let field = self.residue_field();
        let root = field.some_root(&field.change_digits(self, a))?;
        let root = std::cmp::min_by_key(field.neg(&root), root, |root| field.sort_key(root));
        if self.digits() == 1 {
            return Some(root);
        }
        let equation = PolyRing(self).poly(vec![self.neg(a), self.zero(), self.one()]);
        (!field.is_zero(&root)).then(|| self.lift_root(&equation, self.change_digits(field, &root)))
    }

    /// Either square root, in a field.
    fn some_root(&self, a: &Fe) -> Option<Fe> {
        if self.degree() == 1 || self.is_zero(a) || !self.characteristic().bit(0) {
            return square_root(self, &self.order(), a, &|random| self.random(random));
        }
        if self.degree() > 2 {
            return self.root_by_trace(a);
        }
        let scalars = self.scalars();
        Some(self.with_coordinates(&scalars.quadratic_root(&self.modulus_over(scalars), &self.coordinates(a))?))
    }

    /// After Doliskani and Schost. With λ = a^((p − 1)/2), the trace of √a is √a·b for b = 1 + λ + λ·σλ + …. So ab² has
    /// a square root in the prime field, which gives √a unless b = 0. Then a is multiplied by a random square.
    fn root_by_trace(&self, a: &Fe) -> Option<Fe> {
        let scalars = self.scalars();
        let mut random = private_random();
        let mut scale = self.one();
        for _ in 0..PATIENCE {
            let moved = calc!(self; a * scale * scale);
            let ratio = self.pow_big(&moved, &(self.characteristic() >> 1u32));
            let step = |sum: Fe, _| {
                interrupt::poll();
                calc!(self; self.one() + ratio * self.frobenius(&sum))
            };
            let sum = (1..self.degree()).fold(self.one(), step);
            if let Some(inverse) = self.inverse(&self.mul(&sum, &scale)) {
                let trace = scalars.some_root(&self.restrict(scalars, &calc!(self; moved * sum * sum))?)?;
                return Some(self.mul(&self.embed(scalars, &trace), &inverse));
            }
            scale = self.random(&mut random);
        }
        unreachable!("most elements have a trace other than 0")
    }

    /// A square root of a₀ + a₁x modulo a monic irreducible quadratic, in odd characteristic, from two or three here.
    ///
    /// Complete the square, so that i² = d and the element is s + t·i. The root r + (t/2r)·i has r² = (s ± n)/2, where
    /// n² is the norm. One sign gives a square, and the other d times the square of t/2r.
    fn quadratic_root(&self, modulus: &Poly<Fe>, a: &[Fe]) -> Option<[Fe; 2]> {
        let [m0, m1] = PolyRing(self).padded(modulus);
        let half = self.reciprocal(2);
        let shift = self.mul(&m1, &half);
        let d = calc!(self; shift * shift - m0);
        let (s, t) = (calc!(self; a[0] - a[1] * shift), &a[1]);
        let norm = if self.is_zero(t) { s.clone() } else { self.some_root(&calc!(self; s * s - d * t * t))? };
        let square = calc!(self; (s + norm) * half);
        let partner = |own: &Fe| self.div(&self.mul(t, &half), own).unwrap_or_else(|| self.zero());
        let (real, imaginary) = if self.degree() == 1 && self.is_one(&self.neg(&d)) {
            // As q is 3 modulo 4, one power gives a root of `square` or of its opposite, and the inverse of that root.
            let exponent = self.order() >> 2u32;
            let power = self.pow_big(&square, &exponent);
            let (root, other) = (self.mul(&square, &power), calc!(self; t * half * power));
            match (self.square(&root) == square, exponent.bit(0)) {
                (true, _) => (root, other),
                (_, true) => (self.neg(&other), root),
                _ => (other, self.neg(&root)),
            }
        } else if let Some(real) = self.some_root(&square) {
            (real.clone(), partner(&real))
        } else {
            self.some_root(&self.div(&square, &d)?).map(|imaginary| (partner(&imaginary), imaginary))?
        };
        Some([calc!(self; real + imaginary * shift), imaginary])
    }
}

impl Modular<'_, Gf> {
    /// A square root modulo an irreducible polynomial.
    pub fn sqrt(&self, a: &Poly<Fe>) -> Option<Poly<Fe>> {
        let polys = self.polys;
        let field = polys.0;
        let a = self.reduce(a);
        match self.modulus.degree() {
            1 => Some(polys.constant(field.sqrt(&polys.leading(&a))?)),
            2 if field.characteristic().bit(0) => {
                Some(polys.poly(field.quadratic_root(self.modulus, &polys.padded::<2>(&a))?.into()))
            }
            degree => square_root(self, &field.order().pow(degree as u32), &a, &|random| polys.random(degree, random)),
        }
    }
}
