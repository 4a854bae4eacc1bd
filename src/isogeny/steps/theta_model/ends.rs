//! From a curve to theta coordinates, and from squared theta coordinates back to a curve. Both are linear maps of P³.

use super::kummer::{self, Point};
use super::steps::Position;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Quadruples, Ring};
use crate::curve::{Class, Mumford};
use crate::runtime::items::{Gather, gathered};

/// Theta coordinates, each divided by its value at 0, in which the kernel of the first step acts by signs.
pub struct Entry {
    /// From the coordinates of the Kummer surface.
    pub matrix: Matrix<Fe>,
    /// The squares of the theta null point. The point itself may need an extension.
    pub weights: Point<Fe>,
}

pub fn transformed(k: &Gf, matrix: &Matrix<Fe>, point: &Point<Fe>) -> Point<Fe> {
    std::array::from_fn(|row| k.dot(matrix[row].iter().zip(point)))
}

fn with_columns(columns: [&Point<Fe>; 4]) -> Matrix<Fe> {
    Matrix::from_fn(4, 4, |row, column| columns[column][row].clone())
}

impl Entry {
    /// From two classes of order 4 above the kernel of the first step. `None` if its codomain is a product, a branch point
    /// is not rational, or one of these classes or of that kernel has a point at infinity.
    pub fn new(order_four: &[Class]) -> Option<Entry> {
        let [first, second] = order_four else { return None };
        let (k, jacobian) = (first.field(), first.jacobian());
        let polys = PolyRing(k);
        let [t1, t2] = [first, second].map(|class| class.add(class));
        let t3 = t1.add(&t2);

        // The four nodes of the kernel are the rows of the Hadamard matrix, each up to a factor. A point of order 4 is
        // fixed by the translation by its double, so on those rows it is (α, α, β, β) or (γ, δ, γ, δ).
        let origin = [k.zero(), k.zero(), k.zero(), k.one()];
        let on_nodes =
            with_columns([&origin, &kummer::point(&t1)?, &kummer::point(&t2)?, &kummer::point(&t3)?]).inverse(k)?;
        let c = transformed(k, &on_nodes, &kummer::point(first)?);
        let d = transformed(k, &on_nodes, &kummer::point(second)?);
        let factors = [
            calc!(k; c[1] * c[3] * d[2]),
            calc!(k; c[0] * c[3] * d[2]),
            calc!(k; c[1] * c[3] * d[0]),
            calc!(k; c[1] * c[2] * d[0]),
        ];
        let columns =
            [0, 1, 2, 3].map(|j| k.hadamard(&k.product(&factors, &std::array::from_fn(|i| on_nodes[i][j].clone()))));
        let matrix = with_columns(columns.each_ref());

        // The other nodes permute the null point (a, b, c, d). Two are (b/a, a/b, d/c, c/d) and (c/a, d/b, a/c, b/d).
        let [r1, r2, r3] = [t1, t2, t3].map(|class| polys.roots(&class.pair().u).pop().map(|root| polys.linear(&root)));
        let node = |own: &Poly<Fe>| {
            let class = jacobian.class(Mumford { u: polys.mul(own, r3.as_ref()?), v: polys.zero(), tilt: 0 });
            Some(transformed(k, &matrix, &kummer::point(&class)?))
        };
        let (x, y) = (node(&r1?)?, node(&r2?)?);
        let weights = [
            calc!(k; x[1] * x[3] * y[2]),
            calc!(k; x[0] * x[3] * y[2]),
            calc!(k; x[1] * x[3] * y[0]),
            calc!(k; x[1] * x[2] * y[0]),
        ];
        factors.iter().chain(&weights).all(|entry| !k.is_zero(entry)).then_some(Entry { matrix, weights })
    }

    /// The state after the first step, which squares the coordinates and multiplies them by the weights.
    pub fn position(&self, basis: &[Class]) -> Option<Position<Fe>> {
        let k = basis[0].field();
        let image = |point: &Point<Fe>| k.product(&self.weights, &k.squares(&transformed(k, &self.matrix, point)));
        // At 0 the coordinates are (0, 0, 0, 1), and these are all equal.
        let tangent =
            |j: usize| std::array::from_fn(|i| calc!(k; self.weights[i] * self.matrix[i][3] * self.matrix[i][j]));
        Some(Position {
            null: image(&[k.zero(), k.zero(), k.zero(), k.one()]),
            tangents: [0, 1, 2].map(tangent),
            basis: [image(&kummer::point(&basis[0])?), image(&kummer::point(&basis[1])?)],
        })
    }
}

/// Gaudry's equation of the Kummer surface in squared coordinates: Q(z)² = c·z₀z₁z₂z₃.
struct Quartic {
    /// Q is the sum of the squares, less these times z₀z₁ + z₂z₃, z₀z₂ + z₁z₃ and z₀z₃ + z₁z₂.
    mixed: [Fe; 3],
    /// 2Q at the null point.
    at_null: Fe,
    /// 4c.
    c: Fe,
}

/// The three ways to pair the coordinates: [i, j, m] pairs 0 with i, and j with m.
const PAIRINGS: [[usize; 3]; 3] = [[1, 2, 3], [2, 1, 3], [3, 1, 2]];

/// The partial derivatives of Q.
fn gradient(k: &Gf, mixed: &[Fe; 3], z: &Point<Fe>) -> Point<Fe> {
    std::array::from_fn(|i| calc!(k; 2 * z[i] - k.dot((0..3).map(|n| (&mixed[n], &z[i ^ (n + 1)])))))
}

impl Quartic {
    fn new(k: &Gf, e: &Point<Fe>) -> Option<Quartic> {
        let s = k.squares(e);
        let [first, second, third] =
            PAIRINGS.map(|[i, j, m]| k.div(&calc!(k; s[0] + s[i] - s[j] - s[m]), &calc!(k; e[0] * e[i] - e[j] * e[m])));
        let mixed = [first?, second?, third?];
        let at_null = k.scalar_product(&gradient(k, &mixed, e), e);
        let c = k.div(&k.square(&at_null), &calc!(k; e[0] * e[1] * e[2] * e[3]))?;
        Some(Quartic { mixed, at_null, c })
    }

    /// Four times its coefficients of t and t² at the point w(x) + t·null, given the coefficients of 1, x, … in w.
    fn expand(&self, k: &Gf, w: &[&Point<Fe>], null: &Point<Fe>) -> [Poly<Fe>; 2] {
        let (polys, gradients) = (PolyRing(k), gathered(w.iter().map(|own| gradient(k, &self.mixed, own))));
        let coordinate = |all: &[&Point<Fe>], i: usize| polys.poly(all.iter().map(|own| own[i].clone()).gather());
        let (z, gradients) = ([0, 1, 2, 3].map(|i| coordinate(w, i)), gathered(&gradients));
        // 2Q is q₀ + 2q₁t + `at_null`·t².
        let q0 = (0..4).fold(polys.zero(), |sum, i| calc!(polys; sum + z[i] * coordinate(&gradients, i)));
        let q1 = polys.poly(gradients.iter().map(|own| k.scalar_product(&own[..], null)).gather());
        let [[f0, f1, f2], [b0, b1, b2]] = [0, 2].map(|i| {
            let linear = polys.add(&polys.scale(&z[i], &null[i + 1]), &polys.scale(&z[i + 1], &null[i]));
            [polys.mul(&z[i], &z[i + 1]), linear, polys.constant(k.mul(&null[i], &null[i + 1]))]
        });
        let [c, q2] = [&self.c, &self.at_null].map(|own| polys.constant(own.clone()));
        [
            calc!(polys; 4 * q0 * q1 - c * (f0 * b1 + f1 * b0)),
            calc!(polys; 2 * (2 * q1 * q1 + q0 * q2) - c * (f0 * b2 + f1 * b1 + f2 * b0)),
        ]
    }
}

/// The curve y² = h whose tangent map from the start is the identity, and the matrix from the coordinates of its Kummer
/// surface to the squared ones. `tangent_scale` is the factor that the tangents lack.
///
/// Near 0 the coordinates (k₁, k₂, k₃)/k₄ are the same three quadratic forms on every curve. So the tangents and the null
/// point are the columns of that matrix, but for a linear form ℓ(k₁, k₂, k₃) in k₄. The equation of the surface is
/// (k₂² − 4k₁k₃)·k₄² + K·k₄ + …, where K is −4h on (1, 2x, x²) and has no term in k₁k₂², k₂³ or k₂²k₃.
pub fn codomain(k: &Gf, position: &Position<Fe>, tangent_scale: &Fe) -> Option<(Poly<Fe>, Matrix<Fe>)> {
    let polys = PolyRing(k);
    let quartic = Quartic::new(k, &position.null)?;
    let [t1, t2, t3] = position.tangents.each_ref().map(|tangent| tangent.each_ref().map(|c| k.mul(c, tangent_scale)));
    let frame = with_columns([&t1, &t2, &t3, &position.null]);

    // (k₁, k₂, k₃) runs over the conic (1, 2x, x²), where k₂² − 4k₁k₃ = 0, and the lines (x, 1, 0) and (0, 1, x), where it
    // is 1. On the lines, the terms that K lacks come from ℓ alone, and so give its coefficients, `shift`.
    let [on_conic, vanishing] = quartic.expand(k, &[&t1, &t2.each_ref().map(|c| k.add(c, c)), &t3], &position.null);
    let [on_first_line, leading] = quartic.expand(k, &[&t2, &t1], &position.null);
    let [on_second_line, _] = quartic.expand(k, &[&t2, &t3], &position.null);
    (vanishing.is_zero() && leading.degree() == 0).then_some(())?;
    let scale = k.inverse(&k.times(2, &polys.leading(&leading)))?;
    let shift = [(&on_first_line, 1), (&on_first_line, 0), (&on_second_line, 1)]
        .map(|(f, n)| k.mul(&polys.coefficient(f, n), &scale));
    let entry =
        |i: usize, j: usize| if j < 3 { calc!(k; frame[i][j] - frame[i][3] * shift[j]) } else { frame[i][3].clone() };
    Some((polys.scale(&on_conic, &k.mul(&scale, &k.reciprocal(-2))), Matrix::from_fn(4, 4, entry)))
}
