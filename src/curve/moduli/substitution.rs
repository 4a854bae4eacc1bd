//! Changes of coordinates on y² + hy = f, of genus 1 or 2: the formulas of isomorphisms.
//!
//! They know no curve, so they also serve over the Galois rings in which a curve is lifted.

use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Class, Infinity, Jacobian, Mumford, Place};

/// (x : z : y) ↦ (ax + bz : cx + dz : ey + q(x, z)), where y has weight 3. It is invertible.
#[derive(Clone, PartialEq)]
pub struct Substitution {
    pub ring: Gf,
    /// [a, b, c, d].
    pub matrix: [Fe; 4],
    pub e: Fe,
    /// A cubic form. It is zero between curves y² = f, for which the methods on points, pairs and classes are.
    pub q: Poly<Fe>,
}

impl Substitution {
    /// With q = 0.
    pub fn new(ring: &Gf, matrix: [Fe; 4], e: Fe) -> Self {
        Substitution { ring: ring.clone(), matrix, e, q: PolyRing(ring).zero() }
    }

    pub fn identity(ring: &Gf) -> Self {
        Substitution::new(ring, [1, 0, 0, 1].map(|n| ring.integer(n)), ring.one())
    }

    /// y ↦ y + q.
    pub fn shear(ring: &Gf, q: Poly<Fe>) -> Self {
        Substitution { q, ..Substitution::identity(ring) }
    }

    /// (x, y) ↦ (ax + b, ey). This one also serves a cubic, whose dx/y it pulls back to a/e times dx/y.
    pub fn affine(ring: &Gf, a: Fe, b: Fe, e: Fe) -> Self {
        Substitution::new(ring, [a, b, ring.zero(), ring.one()], e)
    }

    /// x ↦ 1/(x − root), with a tangent matrix of ((−root, 1), (1, 0)).
    pub fn to_infinity(ring: &Gf, root: &Fe) -> Self {
        Substitution::new(ring, [ring.zero(), ring.one(), ring.one(), ring.neg(root)], ring.integer(-1))
    }

    /// The substitution with the given [`Self::tangent`].
    pub fn with_tangent(ring: &Gf, m: &Matrix<Fe>) -> Self {
        let matrix = [&m[1][1], &m[0][1], &m[1][0], &m[0][0]].map(Fe::clone);
        Substitution::new(ring, matrix, m.determinant(ring))
    }

    pub(super) fn determinant(&self) -> Fe {
        let (r, [a, b, c, d]) = (&self.ring, &self.matrix);
        calc!(r; a * d - b * c)
    }

    fn over(&self, a: &Fe, unit: &Fe) -> Fe {
        self.ring.div(a, unit).expect("a substitution is invertible")
    }

    /// Column j is the pull-back of xʲdx/y, on the basis dx/y, x dx/y.
    pub fn tangent(&self) -> Matrix<Fe> {
        let scale = self.over(&self.determinant(), &self.e);
        let [a, b, c, d] = &self.matrix;
        Matrix::from_rows(vec![vec![d, b], vec![c, a]]).map(|entry| self.ring.mul(entry, &scale))
    }

    pub fn inverse(&self) -> Self {
        let (r, [a, b, c, d]) = (&self.ring, &self.matrix);
        let e = self.over(&r.pow(&self.determinant(), 3), &self.e);
        let mut back = Substitution::new(r, [d.clone(), r.neg(b), r.neg(c), a.clone()], e);
        if !self.q.is_zero() {
            back.q = PolyRing(r).scale(&back.pull_back(&self.q, 3), &self.over(&r.integer(-1), &self.e));
        }
        back
    }

    /// This substitution, followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        let (r, [a, b, c, d], [p, q, s, t]) = (&self.ring, &self.matrix, &next.matrix);
        let matrix =
            [calc!(r; p * a + q * c), calc!(r; p * b + q * d), calc!(r; s * a + t * c), calc!(r; s * b + t * d)];
        let mut shift = PolyRing(r).scale(&self.q, &next.e);
        if !next.q.is_zero() {
            shift = PolyRing(r).add(&shift, &self.pull_back(&next.q, 3));
        }
        Substitution { ring: r.clone(), matrix, e: r.mul(&self.e, &next.e), q: shift }
    }

    /// The one way to write this map with e = ad − bc. A composite of two such is another.
    pub fn normalised(&self) -> Self {
        let (r, scale) = (&self.ring, self.over(&self.determinant(), &self.e));
        let cube = r.pow(&scale, 3);
        let matrix = self.matrix.each_ref().map(|entry| r.mul(entry, &scale));
        Substitution { ring: r.clone(), matrix, e: r.mul(&self.e, &cube), q: PolyRing(r).scale(&self.q, &cube) }
    }

    /// The image under a homomorphism of rings.
    pub fn map(&self, ring: &Gf, image: &dyn Fn(&Fe) -> Fe) -> Self {
        let (matrix, q) = (self.matrix.each_ref().map(image), PolyRing(ring).map(&self.q, image));
        Substitution { ring: ring.clone(), matrix, e: image(&self.e), q }
    }

    /// The same substitution over an extension, or some lift of it to a Galois ring.
    pub fn lift(&self, ring: &Gf) -> Self {
        self.map(ring, &|a| ring.lift(&self.ring, a))
    }

    /// The same modulo p.
    pub fn reduced(&self) -> Self {
        let field = self.ring.residue_field();
        self.map(field, &|a| field.change_digits(&self.ring, a))
    }

    pub fn restrict(&self, subfield: &Gf) -> Option<Self> {
        let [a, b, c, d] = self.matrix.each_ref().map(|entry| self.ring.restrict(subfield, entry));
        let (e, q) = (self.ring.restrict(subfield, &self.e)?, self.ring.restrict_poly(subfield, &self.q)?);
        Some(Substitution { ring: subfield.clone(), matrix: [a?, b?, c?, d?], e, q })
    }

    /// Under the Frobenius of a subfield.
    pub fn conjugate(&self, base: &Gf) -> Self {
        self.map(&self.ring, &|c| self.ring.frobenius_power(c, base.degree()))
    }

    /// The image of a point (x : z : y), for any q.
    pub fn projective_point(&self, [x, z, y]: &[Fe; 3]) -> [Fe; 3] {
        let (r, [a, b, c, d]) = (&self.ring, &self.matrix);
        let [q0, q1, q2, q3] = PolyRing(r).padded(&self.q);
        let q = calc!(r; x * x * (q3 * x + q2 * z) + z * z * (q1 * x + q0 * z));
        [calc!(r; a * x + b * z), calc!(r; c * x + d * z), calc!(r; self.e * y + q)]
    }

    /// f, as a binary form of the given degree, at (ax + b, cx + d).
    pub fn pull_back(&self, f: &Poly<Fe>, degree: usize) -> Poly<Fe> {
        let (r, [a, b, c, d]) = (&self.ring, &self.matrix);
        // Many entries are 0 or 1.
        let add_product = |sum: &mut Fe, x: &Fe, y: &Fe| {
            if !r.is_zero(x) && !r.is_zero(y) {
                let product = if r.is_one(y) { x.clone() } else { r.mul(x, y) };
                *sum = if r.is_zero(sum) { product } else { r.add(sum, &product) };
            }
        };
        let multiply = |form: &mut Vec<Fe>, slope: &Fe, constant: &Fe| {
            form.push(r.zero());
            for n in (1..form.len()).rev() {
                let lower = std::mem::replace(&mut form[n - 1], r.zero());
                add_product(&mut form[n], &lower, slope);
                add_product(&mut form[n - 1], &lower, constant);
            }
        };
        // Horner's rule in ax + b, with the powers of cx + d beside it.
        let (mut sum, mut power) = (vec![PolyRing(r).coefficient(f, degree)], vec![r.one()]);
        for i in (0..degree).rev() {
            multiply(&mut sum, a, b);
            multiply(&mut power, c, d);
            if let Some(coefficient) = f.coefficients().get(i) {
                sum.iter_mut().zip(&power).for_each(|(entry, term)| add_product(entry, coefficient, term));
            }
        }
        PolyRing(r).poly(sum)
    }

    /// The image of the curve yⁿ = f, where f is a form of degree 3n.
    pub(super) fn image(&self, f: &Poly<Fe>, n: usize) -> Poly<Fe> {
        let inverse = self.inverse();
        let scale = self.over(&self.ring.one(), &self.ring.pow(&inverse.e, n as u64));
        PolyRing(&self.ring).scale(&inverse.pull_back(f, 3 * n), &scale)
    }

    /// The image of y² = f.
    pub fn curve(&self, f: &Poly<Fe>) -> Poly<Fe> {
        self.image(f, 2)
    }

    /// The monic polynomial of the affine images of the roots of f.
    pub fn roots(&self, f: &Poly<Fe>) -> Poly<Fe> {
        let (r, polys, [a, b, c, d]) = (&self.ring, PolyRing(&self.ring), &self.matrix);
        polys.normalise(&match f.coefficients() {
            [f0, f1] => polys.poly(vec![calc!(r; f0 * a - f1 * b), calc!(r; f1 * d - f0 * c)]),
            _ => self.inverse().pull_back(f, f.degree()),
        })
    }

    /// The image of an affine point, if it is affine.
    pub fn point(&self, [x, y]: &[Fe; 2]) -> Option<[Fe; 2]> {
        let (r, [a, b, c, d]) = (&self.ring, &self.matrix);
        let scale = r.inverse(&calc!(r; c * x + d))?;
        Some([calc!(r; (a * x + b) * scale), calc!(r; self.e * y * r.pow(&scale, 3))])
    }

    /// The image of the affine part of a divisor, if it is affine.
    pub fn pair(&self, pair: &Mumford<Fe>) -> Option<Mumford<Fe>> {
        let polys = PolyRing(&self.ring);
        let u = polys
            .monic(&self.inverse().pull_back(&pair.u, pair.u.degree()))
            .filter(|u| u.degree() == pair.u.degree())?;
        Some(Mumford { v: polys.reduce(&self.image(&pair.v, 1), &u), u, tilt: 0 })
    }

    /// The image of a class, on the Jacobian of the image of its curve.
    pub fn class(&self, class: &Class, target: &Jacobian) -> Class {
        let r = &self.ring;
        let source = class.jacobian().model();
        let pair = class.pair();
        let polys = source.polys();
        let [_, _, c, d] = &self.matrix;
        // Points in weighted coordinates (x : z : y): those that lie at infinity on either side.
        let mut special = match &source.infinity {
            Infinity::Split(branch) => {
                let y = r.mul(&polys.leading(branch), &r.integer(pair.tilt.signum()));
                vec![[r.one(), r.zero(), y]; pair.tilt.unsigned_abs() as usize]
            }
            _ => vec![[r.one(), r.zero(), r.zero()]; pair.u.degree() % 2],
        };
        let mut u = pair.u.clone();
        if let Some(x) = r.div(&r.neg(d), c) {
            while r.is_zero(&polys.evaluate(&u, &x)) {
                u = polys.quotient(&u, &polys.linear(&x));
                special.push([x.clone(), r.one(), polys.evaluate(&pair.v, &x)]);
            }
        }
        let affine = self.pair(&Mumford { v: polys.reduce(&pair.v, &u), u, tilt: 0 }).expect("the rest stays affine");
        let add = |sum: Mumford<Fe>, point: &[Fe; 3]| {
            let image = target.curve().centred(&self.place(point, target));
            target.model().compose(&sum, &image, &mut |_| {}).expect(crate::curve::jacobian::variety::TOTAL)
        };
        target.class(special.iter().fold(affine, add))
    }

    /// The image of a point (x : z : y), as a place of the target.
    fn place(&self, point: &[Fe; 3], target: &Jacobian) -> Place {
        let (r, polys, [x, z, y]) = (&self.ring, target.curve().polys(), self.projective_point(point));
        match (r.inverse(&z), &target.model().infinity) {
            (Some(scale), _) => {
                Place::Affine { u: polys.linear(&r.mul(&x, &scale)), v: polys.constant(calc!(r; y * r.pow(&scale, 3))) }
            }
            (None, Infinity::Split(branch)) => {
                Place::Infinite(if y == calc!(r; polys.leading(branch) * r.pow(&x, 3)) { 1 } else { -1 })
            }
            (None, _) => Place::Infinite(0),
        }
    }
}
