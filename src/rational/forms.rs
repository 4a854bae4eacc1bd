//! Polynomials over Q as binary forms: changes of variable, reductions and rational roots.

use num_bigint::BigInt;

use super::integers::{
    common_denominator, congruence, content, least, next_prime, over, prime_field, residue_ring, whole,
};
use super::{Polynomial, Q, QX};
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Rational, Ring, euclid};
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

/// The tangent matrix of a map: column j is the pull-back of xʲdx/y.
pub type Tangent = Matrix<Rational>;

pub fn of_integers(coefficients: &[BigInt]) -> Polynomial {
    QX.poly(coefficients.iter().map(whole).gather())
}

/// For a polynomial with integer coefficients.
pub fn numerators(f: &Polynomial) -> Vec<BigInt> {
    f.coefficients().iter().map(|c| c.numerator().clone()).gather()
}

/// The multiple with coprime integer coefficients and a positive leading one, of a polynomial other than zero.
pub fn primitive(f: &Polynomial) -> Polynomial {
    let monic = QX.normalise(f);
    let integral = QX.scale(&monic, &common_denominator(monic.coefficients()).into());
    QX.scale(&integral, &over(&Q.one(), &content(&numerators(&integral)).into()))
}

/// The bits of the sum of the sizes of the coefficients, which are integers.
pub fn height(f: &Polynomial) -> u64 {
    f.coefficients().iter().fold(BigInt::ZERO, |sum, c| sum + BigInt::from(c.numerator().magnitude().clone())).bits()
}

/// The image in a finite field or a Galois ring, unless p divides a denominator.
pub fn reduced(ring: &Gf, f: &Polynomial) -> Option<Poly<Fe>> {
    Some(PolyRing(ring).poly(f.coefficients().iter().map(|c| ring.rational(c)).gather::<Option<_>>()?))
}

pub fn reduced_matrix(ring: &Gf, matrix: &Tangent) -> Option<Matrix<Fe>> {
    let is_integral = matrix.rows().iter().flatten().all(|c| ring.rational(c).is_some());
    is_integral.then(|| matrix.map(|c| ring.rational(c).expect("it was seen to have an image")))
}

/// f, as a form of this degree, at (top, bottom).
pub fn substituted(f: &Polynomial, degree: usize, top: &Polynomial, bottom: &Polynomial) -> Polynomial {
    let (mut sum, mut power) = (QX.zero(), QX.one());
    for n in (0..=degree).rev() {
        sum = calc!(QX; sum * top + QX.scale(&power, &QX.coefficient(f, n)));
        power = QX.mul(&power, bottom);
    }
    sum
}

/// The columns as linear forms. The isomorphism with this tangent matrix takes x to the second over the first.
pub fn columns(tangent: &Tangent) -> [Polynomial; 2] {
    [0, 1].map(|j| QX.poly(vec![tangent[0][j].clone(), tangent[1][j].clone()]))
}

/// The sextic whose curve maps onto y² = g with this tangent matrix.
pub fn pulled_back(g: &Polynomial, tangent: &Tangent) -> Polynomial {
    let [bottom, top] = columns(tangent);
    QX.scale(&substituted(g, 6, &top, &bottom), &over(&Q.one(), &tangent.determinant(&Q).pow(2)))
}

pub fn inverse(tangent: &Tangent) -> Tangent {
    tangent.inverse(&Q).expect("an isogeny is invertible on tangent spaces")
}

/// The tangent matrix of a map over Z that sends a/b to infinity. For b = 1 it is x ↦ 1/(x − a).
pub fn to_infinity(root: &Rational) -> Tangent {
    let (a, b) = (root.numerator(), root.denominator());
    let [_, s, t] = euclid::bezout(a, b);
    Matrix::from_rows(vec![vec![whole(&-a), t.into()], vec![whole(b), s.into()]])
}

/// The rational roots of a squarefree polynomial, in order. Each is an integer over the leading coefficient, and lifts a
/// root modulo p.
pub fn rational_roots(f: &Polynomial) -> Vec<Rational> {
    let f = primitive(f);
    let is_good = |k: &Gf, image: &Poly<Fe>| {
        image.degree() == f.degree() && PolyRing(k).gcd(image, &PolyRing(k).derivative(image)).degree() == 0
    };
    let mut p = 101;
    while !reduced(&prime_field(p), &f).is_some_and(|image| is_good(&prime_field(p), &image)) {
        p = next_prime(p);
    }
    let ring = &residue_ring(p, height(&f) + 2);
    let (k, lifted) = (ring.residue_field(), reduced(ring, &f).expect("it is integral"));
    let mut roots = Vec::new();
    for residue in PolyRing(k).roots(&k.change_poly_digits(ring, &lifted)) {
        let root = ring.lift_root(&lifted, ring.change_digits(k, &residue));
        let numerator = least(&congruence(ring, &ring.mul(&root, &PolyRing(ring).leading(&lifted))));
        roots.push(over(&numerator.into(), &QX.leading(&f)));
    }
    roots.retain(|root| Q.is_zero(&QX.evaluate(&f, root)));
    roots.arrange_with(Ord::cmp);
    roots
}
