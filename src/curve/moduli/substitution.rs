//! Changes of model for genus 2: (x, y) ↦ ((ax + b)/(cx + d), e·y/(cx + d)³).

use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Class, Infinity, Jacobian, Mumford, Place};

/// An invertible substitution over a field or a Galois ring.
#[derive(Clone, PartialEq)]
pub struct Substitution {
    pub ring: Gf,
    /// [a, b, c, d].
    pub matrix: [Fe; 4],
    pub e: Fe,
}

impl Substitution {
    pub fn identity(ring: &Gf) -> Self {
        Substitution { ring: ring.clone(), matrix: [1, 0, 0, 1].map(|n| ring.integer(n)), e: ring.one() }
    }

    /// (x, y) ↦ (ax + b, ey). This one also serves a cubic, whose dx/y it pulls back to a/e times dx/y.
    pub fn affine(ring: &Gf, a: Fe, b: Fe, e: Fe) -> Self {
        Substitution { ring: ring.clone(), matrix: [a, b, ring.zero(), ring.one()], e }
    }

    /// x ↦ 1/(x − root), with a tangent matrix of ((−root, 1), (1, 0)).
    pub fn to_infinity(ring: &Gf, root: &Fe) -> Self {
        Substitution {
            ring: ring.clone(),
            matrix: [ring.zero(), ring.one(), ring.one(), ring.neg(root)],
            e: ring.integer(-1),
        }
    }

    /// The substitution with the given [`Self::tangent`].
    pub fn with_tangent(ring: &Gf, m: &Matrix<Fe>) -> Self {
        let matrix = [&m[1][1], &m[0][1], &m[1][0], &m[0][0]].map(Fe::clone);
        Substitution { ring: ring.clone(), matrix, e: m.determinant(ring) }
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
        Substitution { ring: r.clone(), matrix: [d.clone(), r.neg(b), r.neg(c), a.clone()], e }
    }

    /// This substitution, followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        let (r, [a, b, c, d], [p, q, s, t]) = (&self.ring, &self.matrix, &next.matrix);
        let matrix =
            [calc!(r; p * a + q * c), calc!(r; p * b + q * d), calc!(r; s * a + t * c), calc!(r; s * b + t * d)];
        Substitution { ring: r.clone(), matrix, e: r.mul(&self.e, &next.e) }
    }

    /// The same substitution over an extension, or some lift of it to a Galois ring.
    pub fn lift(&self, ring: &Gf) -> Self {
        let lift = |a: &Fe| ring.lift(&self.ring, a);
        Substitution { ring: ring.clone(), matrix: self.matrix.each_ref().map(lift), e: lift(&self.e) }
    }

    /// The same modulo p.
    pub fn reduced(&self) -> Self {
        let field = self.ring.residue_field();
        let reduce = |a: &Fe| field.change_digits(&self.ring, a);
        Substitution { ring: field.clone(), matrix: self.matrix.each_ref().map(reduce), e: reduce(&self.e) }
    }

    /// f, as a binary form of the given degree, at (ax + b, cx + d).
    pub(super) fn pull_back(&self, f: &Poly<Fe>, degree: usize) -> Poly<Fe> {
        let polys = PolyRing(&self.ring);
        let [a, b, c, d] = self.matrix.clone();
        let (top, bottom) = (polys.poly(vec![b, a]), polys.poly(vec![d, c]));
        let powers = std::iter::successors(Some(polys.one()), |power| Some(polys.mul(power, &bottom)));
        let terms = (0..=degree).rev().zip(powers).map(|(i, power)| polys.scale(&power, &polys.coefficient(f, i)));
        terms.fold(polys.zero(), |sum, term| calc!(polys; sum * top + term))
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
        // Points in weighted coordinates (x : y : z): those that lie at infinity on either side.
        let mut special = match &source.infinity {
            Infinity::Split(branch) => {
                let y = r.mul(&polys.leading(branch), &r.integer(pair.tilt.signum()));
                vec![[r.one(), y, r.zero()]; pair.tilt.unsigned_abs() as usize]
            }
            _ => vec![[r.one(), r.zero(), r.zero()]; pair.u.degree() % 2],
        };
        let mut u = pair.u.clone();
        if let Some(x) = r.div(&r.neg(d), c) {
            while r.is_zero(&polys.evaluate(&u, &x)) {
                u = polys.quotient(&u, &polys.linear(&x));
                special.push([x.clone(), polys.evaluate(&pair.v, &x), r.one()]);
            }
        }
        let affine = self.pair(&Mumford { v: polys.reduce(&pair.v, &u), u, tilt: 0 }).expect("the rest stays affine");
        let add = |sum: Mumford<Fe>, point: &[Fe; 3]| {
            let image = target.curve().centred(&self.weighted_point(point, target));
            target.model().compose(&sum, &image, &mut |_| {}).expect(crate::curve::jacobian::variety::TOTAL)
        };
        target.class(special.iter().fold(affine, add))
    }

    fn weighted_point(&self, [x, y, z]: &[Fe; 3], target: &Jacobian) -> Place {
        let r = &self.ring;
        let [a, b, c, d] = &self.matrix;
        let polys = target.curve().polys();
        let (x, y, z) = (calc!(r; a * x + b * z), r.mul(&self.e, y), calc!(r; c * x + d * z));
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
