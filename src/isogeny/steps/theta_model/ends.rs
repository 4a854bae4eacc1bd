//! From a curve to theta coordinates, and from squared theta coordinates back to a curve. Both are linear maps of P³.

use super::kummer::{self, Point};
use super::steps::{Position, hadamard, product, squares};
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Class, Mumford};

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
            [0, 1, 2, 3].map(|j| hadamard(k, &product(k, &factors, &std::array::from_fn(|i| on_nodes[i][j].clone()))));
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
        let image = |point: &Point<Fe>| product(k, &self.weights, &squares(k, &transformed(k, &self.matrix, point)));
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
    c: Fe,
}

/// The three ways to pair the coordinates: [i, j, m] pairs 0 with i, and j with m.
const PAIRINGS: [[usize; 3]; 3] = [[1, 2, 3], [2, 1, 3], [3, 1, 2]];

fn quadric<R: Ring>(r: &R, mixed: &[R::Elem; 3], z: &Point<R::Elem>) -> R::Elem {
    let term = |sum: R::Elem, (factor, [i, j, m]): (&R::Elem, [usize; 3])| calc!(r; sum - factor * (z[0] * z[i] + z[j] * z[m]));
    mixed.iter().zip(PAIRINGS).fold(r.dot(z.iter().zip(z)), term)
}

impl Quartic {
    fn new(k: &Gf, e: &Point<Fe>) -> Option<Quartic> {
        let s = squares(k, e);
        let [first, second, third] =
            PAIRINGS.map(|[i, j, m]| k.div(&calc!(k; s[0] + s[i] - s[j] - s[m]), &calc!(k; e[0] * e[i] - e[j] * e[m])));
        let mixed = [first?, second?, third?];
        let c = k.div(&k.square(&quadric(k, &mixed, e)), &calc!(k; e[0] * e[1] * e[2] * e[3]))?;
        Some(Quartic { mixed, c })
    }

    /// Its coefficients of t and t² at the point frame·(w₀, w₁, w₂, t), as polynomials in x. Row j of `w` has the
    /// coefficients of 1, x and x² in wⱼ.
    fn expand(&self, k: &Gf, frame: &Matrix<Fe>, w: [[i64; 3]; 3]) -> [Poly<Fe>; 2] {
        let polys = PolyRing(k);
        let ring = PolyRing(&polys);
        let constant = |c: &Fe| ring.constant(polys.constant(c.clone()));
        let z: Point<_> = std::array::from_fn(|i| {
            let coefficient =
                |n: usize| (0..3).fold(k.zero(), |sum, j| calc!(k; sum + frame[i][j] * k.integer(w[j][n])));
            ring.poly(vec![polys.poly((0..3).map(coefficient).collect()), polys.constant(frame[i][3].clone())])
        });
        let q = quadric(&ring, &self.mixed.each_ref().map(constant), &z);
        let [front, back] = [0, 2].map(|i| ring.mul(&z[i], &z[i + 1]));
        let value = ring
            .sub(&ring.mul_truncated(&q, &q, 3), &ring.mul_truncated(&ring.mul(&constant(&self.c), &front), &back, 3));
        [1, 2].map(|n| ring.coefficient(&value, n))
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
    let [on_conic, vanishing] = quartic.expand(k, &frame, [[1, 0, 0], [0, 2, 0], [0, 0, 1]]);
    let [on_first_line, leading] = quartic.expand(k, &frame, [[0, 1, 0], [1, 0, 0], [0, 0, 0]]);
    let [on_second_line, _] = quartic.expand(k, &frame, [[0, 0, 0], [1, 0, 0], [0, 1, 0]]);
    (vanishing.is_zero() && leading.degree() == 0).then_some(())?;
    let scale = k.inverse(&k.times(2, &polys.leading(&leading)))?;
    let shift = [(&on_first_line, 1), (&on_first_line, 0), (&on_second_line, 1)]
        .map(|(f, n)| k.mul(&polys.coefficient(f, n), &scale));
    let entry =
        |i: usize, j: usize| if j < 3 { calc!(k; frame[i][j] - frame[i][3] * shift[j]) } else { frame[i][3].clone() };
    Some((polys.scale(&on_conic, &k.mul(&scale, &k.reciprocal(-2))), Matrix::from_fn(4, 4, entry)))
}
