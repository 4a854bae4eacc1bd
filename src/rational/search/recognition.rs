//! Whether a p-adic quotient is one over Q, and if so which.
//!
//! Let F = 4f + h² be a model over Z, and F′ the quotient of level n whose tangent map is the identity. Its discriminant Δ′ and
//! the coefficients of Δ′·F′ are values of the Siegel cusp forms χ₁₀ and χ₆,₈. They are integers, as differentials of a Néron
//! model pull back to integral ones. A cusp form is bounded in the Hodge metric, which makes them less than 2¹²⁸·(n·‖F‖)¹¹.
//! `docs/rationals.md` has the estimate, and the same for a product.

use num_bigint::BigInt;

use super::quotient::Quotient;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Rational, Ring};
use crate::rational::forms::{Tangent, numerators, of_integers, primitive, rational_roots};
use crate::rational::integers::{common_denominator, congruence, content, over, small_integers, whole};
use crate::rational::variety::Conjugates;
use crate::rational::{Curve, Polynomial, Q, QX, Variety};
use crate::runtime::items::Gather;

/// The equation of conjugate factors is simplified at the primes below this.
const SMALL_FACTORS: u32 = 1_000;

/// The bits of any integer that is looked for, from those of ‖F‖.
pub fn bound(height: u64, level: u64) -> u64 {
    11 * (height + u64::from(level.ilog2()) + 1) + 128
}

/// The resultant of the two partial derivatives of a sextic form that is smooth modulo p: ±6⁴·2¹² times the discriminant.
fn resultant(ring: &Gf, f: &Poly<Fe>) -> Fe {
    let polys = PolyRing(ring);
    let along_x = polys.derivative(f);
    let parts = [calc!(polys; 6 * f - polys.x() * along_x), along_x];
    Matrix::from_fn(10, 10, |i, j| polys.coefficient(&polys.shift(&parts[i / 5], i % 5), j)).determinant(ring)
}

/// f, if this multiple of it has small integer coefficients.
fn small_over(ring: &Gf, f: &Poly<Fe>, multiplier: &BigInt, bits: u64) -> Option<Polynomial> {
    let multiple = PolyRing(ring).scale(f, &ring.big_integer(multiplier));
    Some(QX.scale(&of_integers(&small_integers(ring, multiple.coefficients(), bits)?), &Q.inverse(&whole(multiplier))?))
}

/// The two numbers with which a form is a combination of two others.
fn combination(form: &Polynomial, basis: [Polynomial; 2]) -> Option<Vec<Rational>> {
    Matrix::from_fn(7, 2, |n, j| QX.coefficient(&basis[j], n)).solve(&Q, &QX.padded::<7>(form))
}

fn of_columns(forms: &[Polynomial; 2]) -> Tangent {
    Matrix::from_fn(2, 2, |i, j| QX.coefficient(&forms[j], i))
}

fn rational_factors(product: &Polynomial, [quartic, sextic]: &[Polynomial; 2]) -> Option<(Variety, Tangent)> {
    let mut forms: Vec<Polynomial> = rational_roots(product).iter().map(|root| primitive(&QX.linear(root))).gather();
    forms.extend((product.degree() == 1).then(|| QX.one()));
    let forms: [Polynomial; 2] = forms.try_into().ok()?;
    let solve = |form: &Polynomial, n: u64| combination(form, forms.each_ref().map(|omega| QX.pow(omega, n)));
    let (a, b) = (solve(quartic, 4)?, solve(sextic, 6)?);
    let factors = [0, 1].map(|i| Curve::plain(QX.poly(vec![b[i].clone(), a[i].clone(), Q.zero(), Q.one()])));
    Some((Variety::Product(factors), of_columns(&forms)))
}

/// For a product ax² + bx + c over Z whose discriminant m²d is no square. Then ω = 2ax + b + m√d.
fn conjugate_factors(product: &Polynomial, [quartic, sextic]: &[Polynomial; 2]) -> Option<(Variety, Tangent)> {
    let [c, b, a] = QX.padded(product);
    let (mut d, mut m) = (calc!(Q; b * b - 4 * a * c).numerator().clone(), BigInt::from(1));
    for n in 2..SMALL_FACTORS {
        while (&d % (n * n)).bits() == 0 {
            (d, m) = (d / (n * n), m * n);
        }
    }
    let (omega, square) = ([QX.derivative(product), QX.constant(m.into())], QX.constant(whole(&d)));
    let solve = |form: &Polynomial, n: u64| {
        // With ωⁿ = u + v√d, the trace of (r + s√d)·ωⁿ is 2ur + 2dvs.
        let times = |[u, v]: [Polynomial; 2], _| {
            [calc!(QX; u * omega[0] + v * omega[1] * square), calc!(QX; u * omega[1] + v * omega[0])]
        };
        let [u, v] = (0..n).fold([QX.integer(2), QX.zero()], times);
        combination(form, [u, QX.mul(&v, &square)]).map(|parts| QX.poly(parts))
    };
    let (a6, a4) = (solve(sextic, 6)?, solve(quartic, 4)?);
    let u = clearing_scale(&a4, &a6);
    let coefficients = [QX.scale(&a6, &u.pow(6)), QX.scale(&a4, &u.pow(4))];
    Some((Variety::Conjugates(Conjugates { d, coefficients }), of_columns(&omega).map(|entry| over(entry, &u))))
}

/// A number u for which u⁴a₄ and u⁶a₆ have integer coefficients, and no small prime could be taken out of it.
fn clearing_scale(a4: &Polynomial, a6: &Polynomial) -> Rational {
    let u = whole(&common_denominator(&[a4.coefficients(), a6.coefficients()].concat()));
    let parts = [(a4, 4), (a6, 6)].map(|(a, weight)| (content(&numerators(&QX.scale(a, &u.pow(weight)))), weight));
    let mut divisor = BigInt::from(1);
    for n in 2..SMALL_FACTORS {
        while parts.iter().all(|(content, weight)| (content % (&divisor * n).pow(*weight)).bits() == 0) {
            divisor *= n;
        }
    }
    over(&u, &divisor.into())
}

/// The quotient over Q with its tangent matrix, if there is one. The ordinate of F is `scale` times that of the user's curve.
pub fn recognise(ring: &Gf, quotient: &Quotient, bits: u64, scale: &Rational) -> Option<(Variety, Tangent)> {
    let unscaled = |form: Polynomial, weight: u32| QX.scale(&form, &over(&Q.one(), &scale.pow(weight)));
    let [product, quartic, sextic] = match quotient {
        Quotient::Product(forms) => forms,
        Quotient::Jacobian(f) => {
            let multiplier = small_integers(ring, &[resultant(ring, f)], bits)?.remove(0);
            let curve = Curve::plain(unscaled(small_over(ring, f, &multiplier, bits)?, 2));
            return Some((Variety::Jacobian(curve), Matrix::identity(&Q, 2)));
        }
    };
    // The sums of c₄ω⁴ and of c₆ω⁶ are integral, where c₄ = −48A and c₆ = −864B go with the differential ω/2.
    let sums = [
        unscaled(small_over(ring, quartic, &3.into(), bits)?, 4),
        unscaled(small_over(ring, sextic, &27.into(), bits)?, 6),
    ];
    let ratios =
        product.coefficients().iter().map(|c| congruence(ring, c).small_fraction().filter(|c| 3 * c.bits() < bits));
    let product = primitive(&QX.poly(ratios.gather::<Option<_>>()?));
    rational_factors(&product, &sums).or_else(|| conjugate_factors(&product, &sums))
}
