//! Equations y² + hy = f of genus 1 or 2 in any characteristic, the changes between them, and their descent.
//!
//! f and h are binary forms of degrees 6 and 3. In genus 1, f is a cubic, h is at most linear, and changes fix infinity.

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, Symbol};
use crate::curve::{Curve, Substitution};
use crate::runtime::draws::unless_special;
use crate::runtime::draws::{Meaning, first_of, private_random};
use crate::runtime::error::{Error, Result};

/// Over F₂ a random change is invertible with probability 3/16, and a norm is an n-th power with probability 1/n or more.
pub(super) const PATIENCE: usize = 10_000;

/// In odd characteristic, h is zero.
#[derive(Clone)]
pub struct Equation {
    pub field: Gf,
    pub f: Poly<Fe>,
    pub h: Poly<Fe>,
}

impl Equation {
    pub fn is_cubic(&self) -> bool {
        self.f.degree() == 3 && self.h.degree() <= 1
    }

    /// The form whose roots are the branch points.
    pub fn branch_form(&self) -> &Poly<Fe> {
        if self.h.is_zero() { &self.f } else { &self.h }
    }

    pub fn lift(&self, field: &Gf) -> Equation {
        let [f, h] = [&self.f, &self.h].map(|part| field.embed_poly(&self.field, part));
        Equation { field: field.clone(), f, h }
    }

    pub fn restrict(&self, subfield: &Gf) -> Option<Equation> {
        let [f, h] = [&self.f, &self.h].map(|part| self.field.restrict_poly(subfield, part));
        Some(Equation { field: subfield.clone(), f: f?, h: h? })
    }

    /// A cubic in Weierstrass's form, as multiplying x and y by its leading coefficient leaves it. Others stay.
    pub fn tidy(self) -> Equation {
        if !self.is_cubic() {
            return self;
        }
        let (k, c) = (&self.field, PolyRing(&self.field).leading(&self.f));
        Change::from(Substitution::affine(k, c.clone(), k.zero(), c)).equation(&self)
    }

    pub fn curve(self, symbol: &Symbol) -> Result<Curve> {
        Curve::new(&self.field, self.f, self.h, symbol.clone())
    }
}

/// (x : z : y) ↦ (ax + bz : cx + dz : ey + q(x, z)), where y has weight 3 and q is a cubic form.
#[derive(Clone, PartialEq)]
pub struct Change {
    pub linear: Substitution,
    pub q: Poly<Fe>,
}

impl From<Substitution> for Change {
    fn from(linear: Substitution) -> Change {
        Change { q: PolyRing(&linear.ring).zero(), linear }
    }
}

impl Change {
    pub fn identity(field: &Gf) -> Change {
        Substitution::identity(field).into()
    }

    /// y ↦ y + q.
    pub fn shear(field: &Gf, q: Poly<Fe>) -> Change {
        Change { linear: Substitution::identity(field), q }
    }

    /// y ↦ −y − h.
    pub fn involution(equation: &Equation) -> Change {
        let k = &equation.field;
        let linear = Substitution { e: k.integer(-1), ..Substitution::identity(k) };
        Change { linear, q: PolyRing(k).neg(&equation.h) }.normalised()
    }

    pub fn field(&self) -> &Gf {
        &self.linear.ring
    }

    /// The one way to write this map with e = ad − bc. A composite of two such is another.
    pub fn normalised(&self) -> Change {
        let (k, Substitution { matrix, e, .. }) = (self.field(), &self.linear);
        let scale = k.div(&self.linear.determinant(), e).expect("a change is invertible");
        let cube = k.pow(&scale, 3);
        let matrix = matrix.each_ref().map(|entry| k.mul(entry, &scale));
        let linear = Substitution { ring: k.clone(), matrix, e: k.mul(e, &cube) };
        Change { linear, q: PolyRing(k).scale(&self.q, &cube) }
    }

    /// This change, followed by `next`.
    pub fn then(&self, next: &Change) -> Change {
        let polys = PolyRing(self.field());
        let q = polys.add(&polys.scale(&self.q, &next.linear.e), &self.linear.pull_back(&next.q, 3));
        Change { linear: self.linear.then(&next.linear), q }
    }

    /// It is normalised.
    pub fn inverse(&self) -> Change {
        let back = Change::from(self.linear.inverse()).normalised();
        let left = self.then(&back).normalised();
        back.then(&Change::shear(self.field(), PolyRing(self.field()).neg(&left.q)))
    }

    fn map(&self, field: &Gf, image: &dyn Fn(&Fe) -> Option<Fe>) -> Option<Change> {
        let [a, b, c, d] = self.linear.matrix.each_ref().map(image);
        let linear = Substitution { ring: field.clone(), matrix: [a?, b?, c?, d?], e: image(&self.linear.e)? };
        let q = self.q.coefficients().iter().map(image).collect::<Option<_>>()?;
        Some(Change { linear, q: PolyRing(field).poly(q) })
    }

    pub fn lift(&self, field: &Gf) -> Change {
        Change { linear: self.linear.lift(field), q: field.embed_poly(self.field(), &self.q) }
    }

    pub fn restrict(&self, subfield: &Gf) -> Option<Change> {
        self.map(subfield, &|c| self.field().restrict(subfield, c))
    }

    /// Under the Frobenius σ of a subfield.
    pub fn conjugate(&self, base: &Gf) -> Change {
        let k = self.field();
        self.map(k, &|c| Some(k.frobenius_power(c, base.degree()))).expect("every element has a conjugate")
    }

    /// The image of a point (x : z : y).
    pub fn point(&self, [x, z, y]: &[Fe; 3]) -> [Fe; 3] {
        let (k, [a, b, c, d]) = (self.field(), &self.linear.matrix);
        let [q0, q1, q2, q3] = PolyRing(k).padded(&self.q);
        let q = calc!(k; x * x * (q3 * x + q2 * z) + z * z * (q1 * x + q0 * z));
        [calc!(k; a * x + b * z), calc!(k; c * x + d * z), calc!(k; self.linear.e * y + q)]
    }

    /// The image of an equation: y² + (eh − 2q)y = e²f + ehq − q², in the new x and z.
    pub fn equation(&self, equation: &Equation) -> Equation {
        let (k, polys, q) = (self.field(), PolyRing(self.field()), &self.q);
        let (e, h) = (&self.linear.e, polys.scale(&equation.h, &self.linear.e));
        let f = calc!(polys; polys.scale(&equation.f, &k.square(e)) + h * q - q * q);
        let on_the_line = Substitution { e: k.one(), ..self.linear.clone() };
        Equation { field: k.clone(), f: on_the_line.image(&f, 2), h: on_the_line.image(&calc!(polys; h - 2 * q), 1) }
    }

    /// B, τB, τ²B, …, where τB is this change followed by σB.
    pub(super) fn orbit<'a>(&'a self, base: &'a Gf, start: Change) -> impl Iterator<Item = Change> + 'a {
        std::iter::successors(Some(start), |change| Some(self.then(&change.conjugate(base))))
    }

    /// Weil's descent. This change takes the equation to its conjugate, and τⁿ = 1, where n is the degree of their field
    /// over the base. As τ is additive, the sum of an orbit is a fixed B, which takes the equation to a rational one.
    pub(super) fn descend(&self, equation: &Equation, base: &Gf) -> Result<Equation> {
        let (k, polys) = (self.field(), PolyRing(self.field()));
        let add = |a: Change, b: Change| {
            let matrix = std::array::from_fn(|i| k.add(&a.linear.matrix[i], &b.linear.matrix[i]));
            let linear = Substitution { ring: k.clone(), matrix, e: k.add(&a.linear.e, &b.linear.e) };
            Change { linear, q: polys.add(&a.q, &b.q) }
        };
        let random = &mut private_random();
        let fixed = first_of(PATIENCE, |_| {
            let [a, b, c, d, e] = [(); 5].map(|_| k.random(random));
            let c = if equation.is_cubic() { k.zero() } else { c };
            let start = Substitution { ring: k.clone(), matrix: [a, b, c, d], e }.into();
            let sum = self.orbit(base, start).take(k.degree() / base.degree()).reduce(add);
            sum.filter(|sum| !k.is_zero(&k.mul(&sum.linear.determinant(), &sum.linear.e))).or_special()
        });
        Ok(unless_special(fixed)?.ok_or_else(|| Error::unlucky("descend the curve"))?.equation(equation))
    }
}
