//! Isomorphisms over Q, each as its tangent matrix.
//!
//! In genus 2, one over Q reduces to one modulo a good prime, from which Newton's method leads back. The map on x takes three
//! branch points to three others, so the ratios of its coefficients have at most the heights of the two sextics together.

use super::forms::{Tangent, height, primitive, pulled_back, reduced};
use super::integers::{congruence, next_prime, over, prime_field, residue_ring};
use super::{Curve, Polynomial, Q, QX};
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Rational, Ring};
use crate::curve::{Isomorphism, Substitution};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// The positive n-th root, if it is rational.
fn root(a: &Rational, n: u32) -> Option<Rational> {
    (*a > Q.zero()).then_some(())?;
    let candidate = over(&a.numerator().nth_root(n).into(), &a.denominator().nth_root(n).into());
    (candidate.pow(n) == *a).then_some(candidate)
}

/// The positive t with c₄ = t⁴c₄′ and c₆ = t⁶c₆′.
fn between_cubics(from: &Curve, to: &Curve) -> Option<Rational> {
    let ([c4, c6], [other4, other6]) = (from.c_invariants(), to.c_invariants());
    let t = root(&over(&from.discriminant(), &to.discriminant()), 12)?;
    (c4 == Q.mul(&t.pow(4), &other4) && c6 == Q.mul(&t.pow(6), &other6)).then_some(t)
}

/// The tangent matrix over Z/pᵏ of the isomorphism from y² = f to y² = g that lifts one modulo p, if one does.
fn lifted(field: &Gf, digits: u32, [f, g]: [&Polynomial; 2], mut tangent: Matrix<Fe>) -> Option<Matrix<Fe>> {
    let mut below = field.clone();
    while below.digits() < digits {
        let ring = field.with_digits(digits.min(2 * below.digits()));
        let (r, polys) = (&ring, PolyRing(&ring));
        tangent = tangent.map(|entry| r.change_digits(&below, entry));
        let image = Substitution::with_tangent(r, &tangent).inverse().curve(&reduced(r, g)?);
        // The matrix (1 + ε)·tangent adds these to the image, for ε₀₀, ε₀₁, ε₁₀ and ε₁₁.
        let (x, along_x) = (polys.x(), polys.derivative(&image));
        let along_z = calc!(polys; 6 * image - x * along_x);
        let changes: [Poly<Fe>; 4] = [
            calc!(polys; along_z - 2 * image),
            along_x.clone(),
            polys.mul(&x, &along_z),
            calc!(polys; x * along_x - 2 * image),
        ];
        let error: [Fe; 7] = polys.padded(&polys.sub(&reduced(r, f)?, &image));
        let epsilon = Matrix::from_fn(7, 4, |n, j| polys.coefficient(&changes[j], n)).solve(r, &error)?;
        let step = Matrix::from_fn(2, 2, |i, j| r.add(&epsilon[2 * i + j], &r.integer((i == j).into())));
        (tangent, below) = (step.mul(r, &tangent), ring);
    }
    Some(tangent)
}

/// The isomorphism over Q whose map on x has these residues.
fn recognised(ring: &Gf, [f, g]: [&Polynomial; 2], residues: &Matrix<Fe>) -> Option<Tangent> {
    let entries = residues.rows().concat();
    let scale = entries.iter().find_map(|entry| ring.inverse(entry))?;
    let ratios = entries.iter().map(|entry| congruence(ring, &ring.mul(entry, &scale)).small_fraction());
    let ratios: Vec<Rational> = ratios.gather::<Option<_>>()?;
    let matrix = Matrix::from_fn(2, 2, |i, j| ratios[2 * i + j].clone());
    (!Q.is_zero(&matrix.determinant(&Q))).then_some(())?;
    // Scaling the matrix by t scales the pull-back by t².
    let image = pulled_back(g, &matrix);
    let square = over(&QX.leading(f), &QX.leading(&image));
    let t = square.sqrt().filter(|_| QX.scale(&image, &square) == *f)?;
    Some(matrix.map(|entry| Q.mul(entry, &t)))
}

fn between_sextics(from: &Curve, to: &Curve) -> Result<Option<Tangent>> {
    let mut p = 1000;
    let (source, target) = loop {
        p = next_prime(p);
        if let (Ok(source), Ok(target)) = (from.base_change(&prime_field(p)), to.base_change(&prime_field(p))) {
            break (source, target);
        }
    };
    let (f, g) = (from.completed(), to.completed());
    let ring = residue_ring(p, 2 * (height(&primitive(&f)) + height(&primitive(&g)) + 16));
    for map in Isomorphism::all(&source, &target)? {
        let residues = lifted(source.field(), ring.digits(), [&f, &g], map.tangent());
        if let Some(tangent) = residues.and_then(|residues| recognised(&ring, [&f, &g], &residues)) {
            return Ok(Some(tangent));
        }
    }
    Ok(None)
}

impl Curve {
    /// The tangent matrix of an isomorphism of Jacobians, if there is one. It is checked exactly.
    pub(super) fn tangent_onto(&self, other: &Curve) -> Result<Option<Tangent>> {
        match (self.genus(), other.genus()) {
            (1, 1) => Ok(between_cubics(self, other).map(|t| Matrix::from_rows(vec![vec![t]]))),
            (2, 2) if self.completed() == other.completed() => Ok(Some(Matrix::identity(&Q, 2))),
            (2, 2) => between_sextics(self, other),
            _ => Ok(None),
        }
    }

    pub fn is_isomorphic(&self, other: &Curve) -> Result<bool> {
        if self.tangent_onto(other)?.is_none() {
            return Ok(false);
        }
        let is_known = self.genus() == 2 || self.completed() == other.completed();
        if !(is_known || (self.has_evident_point() && other.has_evident_point())) {
            bail!("the two Jacobians are isomorphic, but a quartic with no evident rational point need not be its Jacobian, so this is not decided";
                "compare elliptic_curve(jacobian(C)) and elliptic_curve(jacobian(D))");
        }
        Ok(true)
    }
}
