//! Igusa's invariants of a genus 2 curve, from Clebsch's transvectants.
//!
//! The formulas divide by powers of 2, 3 and 5, so in characteristic 3 and 5 they run over a p-adic lift.

use num_bigint::BigUint;

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::Curve;
use crate::runtime::items::{Gather, gathered};

/// More p-adic digits than the divisions use up, of which the largest is by 720¹⁵. They fit in one word.
fn digits(field: &Gf) -> u32 {
    match u8::try_from(field.characteristic()) {
        Ok(3) => 36,
        Ok(5) => 18,
        _ => 1,
    }
}

/// A transvectant without its normalising factor. For each coefficient, the i and j of its terms fᵢgⱼ with their factors.
struct Transvectant(Vec<Vec<(usize, usize, Fe)>>);

impl Transvectant {
    /// The k-th, of binary forms of degrees m and n.
    fn new(r: &Gf, [m, n, k]: [usize; 3]) -> Transvectant {
        let mut terms = vec![Vec::new(); m + n - 2 * k + 1];
        for (i, j) in (0..=m).flat_map(|i| (0..=n).map(move |j| (i, j))) {
            // f is differentiated k − s times in x and s times in z, and g the other way round.
            let part = |s: usize| {
                let binomial = falling(k, s) / falling(s, s) * if s.is_multiple_of(2) { 1 } else { -1 };
                binomial * falling(i, k - s) * falling(m - i, s) * falling(j, s) * falling(n - j, k - s)
            };
            if let Some(coefficient) = (i + j).checked_sub(k).and_then(|degree| terms.get_mut(degree)) {
                coefficient.push((i, j, r.integer((0..=k).map(part).sum())));
            }
        }
        Transvectant(terms)
    }

    fn of(&self, r: &Gf, f: &[Fe], g: &[Fe]) -> Vec<Fe> {
        let coefficient = |terms: &Vec<(usize, usize, Fe)>| {
            let scaled = gathered(terms.iter().map(|(i, _, factor)| r.mul(factor, &f[*i])));
            r.dot(scaled.iter().zip(terms).map(|(own, (_, j, _))| (own, &g[*j])))
        };
        self.0.iter().map(coefficient).gather()
    }
}

/// The constants of the formulas over one field, which serve for many curves.
pub struct Igusa {
    /// The field, or its lift.
    ring: Gf,
    transvectants: [Transvectant; 7],
    /// Clebsch's invariant of degree 2n is a transvectant over its normalising factor. These are [`UNIT`]ⁿ over those factors.
    clearing: [Fe; 4],
    /// Those of the monomials in Clebsch's invariants, in I₂, I₄, I₆ and I₁₀.
    coefficients: [Vec<Fe>; 4],
    /// The inverses of the divisors, if there is no lift.
    reciprocals: Vec<(u64, Fe)>,
}

const UNIT: u64 = 720u64.pow(3);

impl Igusa {
    pub fn new(field: &Gf) -> Igusa {
        let r = field.with_digits(digits(field));
        let [of_i, of_y1] = [BigUint::from(360u32 * 360), BigUint::from(360u64.pow(3) * 24)];
        let factors = [
            (1, BigUint::from(720u32 * 720)),
            (2, of_i.pow(2) * 576u32),
            (3, of_i.pow(3) * 576u32 * 144u32),
            (5, of_y1.pow(2) * of_i.pow(2) * 2304u32),
        ];
        let coefficients: [&[i64]; 4] = [
            &[-120],
            &[-720, 6750],
            &[8640, -108000, 202500],
            &[-62208, 972000, 1620000, -3037500, -6075000, -4556250],
        ];
        let divisors = [UNIT, 4, 8, 96, 576, 4096].into_iter().filter(|_| r.digits() == 1);
        Igusa {
            transvectants: [[6, 6, 4], [6, 4, 4], [4, 2, 2], [4, 4, 2], [6, 6, 6], [4, 4, 4], [2, 2, 2]]
                .map(|degrees| Transvectant::new(&r, degrees)),
            clearing: factors.map(|(n, factor)| r.element(&[BigUint::from(UNIT).pow(n) / factor])),
            coefficients: coefficients.map(|all| all.iter().map(|&n| r.integer(n)).gather()),
            reciprocals: divisors.map(|n| (n, r.reciprocal(n as i64))).gather(),
            ring: r,
        }
    }

    fn divide(&self, a: &Fe, n: u64) -> Fe {
        match self.reciprocals.iter().find(|(own, _)| *own == n) {
            Some((_, reciprocal)) => self.ring.mul(a, reciprocal),
            None => self.ring.divide_exactly(a, n).expect("Igusa's invariants have no odd denominator"),
        }
    }

    /// [I₂, I₄, I₆, I₁₀] of the seven coefficients of a sextic.
    fn igusa_clebsch(&self, f: &[Fe]) -> [Fe; 4] {
        let (r, [to_i, to_y1, to_y, to_delta, of_sextics, of_quartics, of_quadratics]) =
            (&self.ring, &self.transvectants);
        let i = to_i.of(r, f, f);
        let y1 = to_y1.of(r, f, &i);
        let y3 = to_y.of(r, &i, &to_y.of(r, &i, &y1));
        let delta = to_delta.of(r, &i, &i);
        let values = [
            of_sextics.of(r, f, f),
            of_quartics.of(r, &i, &i),
            of_quartics.of(r, &i, &delta),
            of_quadratics.of(r, &y3, &y1),
        ];
        let [a, b, c, d] = [0, 1, 2, 3].map(|n| r.mul(&values[n][0], &self.clearing[n]));
        let aa = r.square(&a);
        let (aaa, ab) = (r.mul(&aa, &a), r.mul(&a, &b));
        let last = [&r.mul(&aa, &aaa), &r.mul(&aa, &ab), &r.mul(&aa, &c), &r.mul(&b, &ab), &r.mul(&b, &c), &d];
        let monomials: [&[&Fe]; 4] = [&[&a], &[&aa, &b], &[&aaa, &ab, &c], &last];
        [(0, 1), (1, 2), (2, 3), (3, 5)].map(|(index, n)| {
            let value = r.dot(self.coefficients[index].iter().zip(monomials[index].iter().copied()));
            (0..n).fold(value, |value, _| self.divide(&value, UNIT))
        })
    }

    /// [J₂, J₄, J₆, J₈, J₁₀] of the sextic 4f.
    pub fn invariants(&self, f: &Poly<Fe>) -> [Fe; 5] {
        let (r, field) = (&self.ring, self.ring.residue_field());
        let sextic = PolyRing(field).padded::<7>(f).map(|c| r.times(4, &r.change_digits(field, &c)));
        from_clebsch(r, self.igusa_clebsch(&sextic), &|value, n| self.divide(&value, n))
            .map(|j| field.change_digits(r, &j))
    }
}

/// n(n − 1)…(n − k + 1).
fn falling(n: usize, k: usize) -> i64 {
    (0..k as i64).map(|i| n as i64 - i).product()
}

/// [J₂, J₄, J₆, J₈, J₁₀] of the sextic 4f + h², for a curve of genus 2.
pub fn igusa_invariants(curve: &Curve) -> [Fe; 5] {
    Igusa::new(curve.field()).invariants(&curve.model().f)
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
