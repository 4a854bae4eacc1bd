//! Igusa's invariants of a genus 2 curve, from Clebsch's transvectants.
//!
//! The formulas divide by powers of 2, 3 and 5, so in characteristic 3 and 5 they run over a p-adic lift.

use num_bigint::{BigInt, BigUint};

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::Curve;

/// More p-adic digits than the divisions use up, of which the largest is by 720¹⁵. They fit in one word.
fn digits(field: &Gf) -> u32 {
    match u8::try_from(field.characteristic()) {
        Ok(3) => 36,
        Ok(5) => 18,
        _ => 1,
    }
}

/// A binary form in (x, z), written with z = 1.
struct Form {
    poly: Poly<Fe>,
    degree: usize,
}

struct Invariants(Gf);

impl Invariants {
    fn divide(&self, a: &Fe, n: u64) -> Fe {
        self.0.divide_exactly(a, n).expect("Igusa's invariants have no odd denominator")
    }

    /// ∂ᵏ/∂xⁱ∂zᵏ⁻ⁱ.
    fn derivative(&self, f: &Form, k: usize, i: usize) -> Poly<Fe> {
        let r = &self.0;
        let polys = PolyRing(&self.0);
        let term = |n: usize| {
            let factor = falling(n + i, i) * falling(f.degree - n - i, k - i);
            r.mul(&polys.coefficient(&f.poly, n + i), &r.integer(factor))
        };
        polys.poly((0..=f.degree - k).map(term).collect())
    }

    /// The k-th transvectant, without its normalising factor.
    fn transvectant(&self, f: &Form, g: &Form, k: usize) -> Form {
        let polys = PolyRing(&self.0);
        let term = |i: usize| {
            let binomial = falling(k, i) / falling(i, i) * if i.is_multiple_of(2) { 1 } else { -1 };
            calc!(polys; polys.integer(binomial) * self.derivative(f, k, k - i) * self.derivative(g, k, i))
        };
        Form {
            poly: (0..=k).fold(polys.zero(), |sum, i| polys.add(&sum, &term(i))),
            degree: f.degree + g.degree - 2 * k,
        }
    }

    /// [I₂, I₄, I₆, I₁₀] of a sextic.
    fn igusa_clebsch(&self, f: &Form) -> [Fe; 4] {
        let r = &self.0;
        let i = self.transvectant(f, f, 4);
        let y1 = self.transvectant(f, &i, 4);
        let y3 = self.transvectant(&i, &self.transvectant(&i, &y1, 2), 2);
        let pairs = [(f, f, 6), (&i, &i, 4), (&i, &self.transvectant(&i, &i, 2), 4), (&y3, &y1, 2)];
        let [a, b, c, d] = pairs.map(|(f, g, k)| PolyRing(r).leading(&self.transvectant(f, g, k).poly));
        // Clebsch's invariant of degree 2n is one of these over its normalising factor. Multiplying each by a
        // suitable unit²ⁿ clears those factors, and the result is divided again at the end.
        let unit = BigUint::from(720u32.pow(3));
        let [of_i, of_y1] = [BigUint::from(360u32 * 360), BigUint::from(360u64.pow(3) * 24)];
        let factors = [
            BigUint::from(720u32 * 720),
            of_i.pow(2) * 576u32,
            of_i.pow(3) * 576u32 * 144u32,
            of_y1.pow(2) * of_i.pow(2) * 2304u32,
        ];
        let cleared =
            |value: &Fe, n: u32, factor: &BigUint| r.mul(value, &r.big_integer(&BigInt::from(unit.pow(n) / factor)));
        let [a, b, c, d] = [
            cleared(&a, 1, &factors[0]),
            cleared(&b, 2, &factors[1]),
            cleared(&c, 3, &factors[2]),
            cleared(&d, 5, &factors[3]),
        ];
        let aa = r.square(&a);
        [
            (calc!(r; -120 * a), 1),
            (calc!(r; 6750 * b - 720 * aa), 2),
            (calc!(r; 8640 * aa * a - 108000 * a * b + 202500 * c), 3),
            (calc!(r; aa * (972000 * a * b + 1620000 * c - 62208 * aa * a) - b * (3037500 * a * b + 6075000 * c) - 4556250 * d), 5),
        ]
        .map(|(value, n)| (0..n).fold(value, |value, _| self.divide(&value, 720u64.pow(3))))
    }
}

/// n(n − 1)…(n − k + 1).
fn falling(n: usize, k: usize) -> i64 {
    (0..k as i64).map(|i| n as i64 - i).product()
}

/// [J₂, J₄, J₆, J₈, J₁₀] of the sextic 4f + h², for a curve of genus 2.
pub fn igusa_invariants(curve: &Curve) -> [Fe; 5] {
    let field = curve.field();
    let invariants = Invariants(field.with_digits(digits(field)));
    let r = &invariants.0;
    let poly = PolyRing(r).map(&curve.model().f, |c| r.times(4, &r.change_digits(field, c)));
    let clebsch = invariants.igusa_clebsch(&Form { poly, degree: 6 });
    from_clebsch(r, clebsch, &|value, n| invariants.divide(&value, n)).map(|j| field.change_digits(r, &j))
}

/// [J₂, J₄, J₆, J₈, J₁₀] from [I₂, I₄, I₆, I₁₀], given a way to divide by powers of 2 and 3.
pub fn from_clebsch<R: Ring>(
    r: &R,
    [i2, i4, i6, i10]: [R::Elem; 4],
    over: &dyn Fn(R::Elem, u64) -> R::Elem,
) -> [R::Elem; 5] {
    let j2 = over(i2, 8);
    let j4 = over(calc!(r; 4 * j2 * j2 - i4), 96);
    let j6 = over(calc!(r; 8 * j2 * j2 * j2 - 160 * j2 * j4 - i6), 576);
    let j8 = over(calc!(r; j2 * j6 - j4 * j4), 4);
    [j2, j4, j6, j8, over(i10, 4096)]
}

/// [I₂, I₄, I₆, I₁₀] of the sextic f + h²/4. Those of four times it are 16ⁿ·I₂ₙ.
pub fn igusa_clebsch_invariants(curve: &Curve) -> [Fe; 4] {
    let (k, [j2, j4, j6, _, j10]) = (curve.field(), igusa_invariants(curve));
    let i6 = calc!(k; 8 * j2 * j2 * j2 - 160 * j2 * j4 - 576 * j6);
    [(k.times(8, &j2), 1), (calc!(k; 4 * j2 * j2 - 96 * j4), 2), (i6, 3), (k.times(4096, &j10), 5)]
        .map(|(value, n)| k.mul(&value, &k.pow(&k.reciprocal(16), n)))
}

/// Whether Igusa's invariants agree in weighted projective space, as they do for twists.
pub fn have_same_invariants(first: &Curve, second: &Curve) -> bool {
    are_proportional(first.field(), &igusa_invariants(first), &igusa_invariants(second))
}

pub(super) fn are_proportional(k: &Gf, a: &[Fe; 5], b: &[Fe; 5]) -> bool {
    // Invariant i has weight i + 1. Each pair is compared in a common weight.
    let agree = |i: usize, j: usize| {
        let divisor = num_integer::gcd(i + 1, j + 1);
        let [m, n] = [j + 1, i + 1].map(|weight| (weight / divisor) as u64);
        k.mul(&k.pow(&a[i], m), &k.pow(&b[j], n)) == k.mul(&k.pow(&b[i], m), &k.pow(&a[j], n))
    };
    (0..5).all(|i| (0..i).all(|j| agree(i, j)))
}
