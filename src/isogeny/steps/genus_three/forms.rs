//! Forms of degree at most 6 in (X, Y, Z), kept as polynomials in t by X = t, Y = t⁷ and Z = 1.

use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring, SeriesRing};
use crate::runtime::items::Gather;

pub type Form = Poly<Fe>;

/// It exceeds every exponent of X, so that different monomials of one degree have different powers of t.
const STRIDE: usize = 7;

/// The exponents of X and Y in the monomials of this degree, that of Z alone first.
pub fn monomials(degree: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=degree).flat_map(move |j| (0..=degree - j).map(move |i| [i, j]))
}

pub fn monomial(k: &Gf, c: Fe, [i, j]: [usize; 2]) -> Form {
    PolyRing(k).monomial(c, i + STRIDE * j)
}

pub fn form(k: &Gf, degree: usize, coefficients: impl IntoIterator<Item = Fe>) -> Form {
    let terms = coefficients.into_iter().zip(monomials(degree)).map(|(c, exponents)| monomial(k, c, exponents));
    terms.fold(PolyRing(k).zero(), |sum, term| PolyRing(k).add(&sum, &term))
}

pub fn coefficients(k: &Gf, degree: usize, f: &Form) -> Vec<Fe> {
    monomials(degree).map(|[i, j]| PolyRing(k).coefficient(f, i + STRIDE * j)).gather()
}

/// The coefficients of ∏(aX + bY + cZ) over some vectors (a, b, c).
pub fn product(k: &Gf, vectors: &[&[Fe]]) -> Vec<Fe> {
    // The monomials of degree 1 are in the order Z, X, Y.
    let linear = vectors.iter().map(|v| form(k, 1, [2, 0, 1].map(|i| v[i].clone())));
    coefficients(
        k,
        vectors.len(),
        &linear.fold(PolyRing(k).one(), |product, factor| PolyRing(k).mul(&product, &factor)),
    )
}

/// The coefficients of the powers of y, which are polynomials in x.
pub fn in_ordinate(k: &Gf, f: &Form) -> Vec<Poly<Fe>> {
    f.coefficients().chunks(STRIDE).map(|c| PolyRing(k).poly(c.to_vec())).gather()
}

/// ∂/∂Y.
pub fn along_y(k: &Gf, f: &Form) -> Form {
    let lowered =
        f.coefficients().iter().enumerate().skip(STRIDE).map(|(n, c)| k.mul(c, &k.integer((n / STRIDE) as i64)));
    PolyRing(k).poly(lowered.gather())
}

/// The form at three polynomials.
pub fn at(k: &Gf, degree: usize, f: &Form, [x, y, z]: &[Poly<Fe>; 3]) -> Poly<Fe> {
    let polys = PolyRing(k);
    let term = |(c, [i, j]): (Fe, [usize; 2])| calc!(polys; polys.constant(c) * polys.pow(x, i as u64) * polys.pow(y, j as u64) * polys.pow(z, (degree - i - j) as u64));
    coefficients(k, degree, f)
        .into_iter()
        .zip(monomials(degree))
        .map(term)
        .fold(polys.zero(), |sum, term| polys.add(&sum, &term))
}

/// The quadric whose square is this quartic, up to a constant.
pub fn square_root(k: &Gf, quartic: &Form) -> Option<Form> {
    let (polys, half) = (PolyRing(k), quartic.degree() / 2);
    let monic = polys.normalise(quartic);
    let series = SeriesRing::new(k, half + 1).sqrt(&polys.reverse(&monic, monic.degree()), &k.one())?;
    Some(form(k, 2, coefficients(k, 2, &polys.reverse(&series, half)))).filter(|root| polys.square(root) == monic)
}

/// The coefficients that make one form of this degree from some others.
pub fn combination(k: &Gf, degree: usize, others: &[Form], wanted: &Form) -> Option<Vec<Fe>> {
    let columns = Matrix::from_rows(others.iter().map(|f| coefficients(k, degree, f)).gather());
    columns.transpose().solve(k, &coefficients(k, degree, wanted))
}
