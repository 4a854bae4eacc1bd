//! Equations y² + hy = f of genus 1 or 2 in any characteristic, their images under substitutions, and their descent.
//!
//! f and h are binary forms of degrees 6 and 3. In genus 1, f is a cubic, h is at most linear, and substitutions fix infinity.

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, Symbol};
use crate::curve::{Curve, Substitution};
use crate::runtime::draws::unless_special;
use crate::runtime::draws::{OrMiss, first_of, private_random};
use crate::runtime::error::{Error, Result};

/// Over F₂ a random substitution is invertible with probability 3/16, and a norm is an n-th power with probability 1/n or more.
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
        if self.is_cubic() { self.to_monic().equation(&self) } else { self }
    }

    pub fn to_monic(&self) -> Substitution {
        let (k, c) = (&self.field, PolyRing(&self.field).leading(&self.f));
        Substitution::affine(k, c.clone(), k.zero(), c)
    }

    pub fn curve(self, symbol: &Symbol) -> Result<Curve> {
        Curve::new(&self.field, self.f, self.h, symbol.clone())
    }

    /// y ↦ −y − h, normalised.
    pub fn involution(&self) -> Substitution {
        let k = &self.field;
        Substitution { e: k.integer(-1), ..Substitution::shear(k, PolyRing(k).neg(&self.h)) }.normalised()
    }
}

impl Substitution {
    /// The image of an equation: y² + (eh − 2q)y = e²f + ehq − q², in the new x and z.
    pub(super) fn equation(&self, equation: &Equation) -> Equation {
        let (k, polys, q) = (&self.ring, PolyRing(&self.ring), &self.q);
        let (e, h) = (&self.e, polys.scale(&equation.h, &self.e));
        let f = calc!(polys; polys.scale(&equation.f, &k.square(e)) + h * q - q * q);
        let on_the_line = Substitution::new(k, self.matrix.clone(), k.one());
        Equation { field: k.clone(), f: on_the_line.image(&f, 2), h: on_the_line.image(&calc!(polys; h - 2 * q), 1) }
    }

    /// B, τB, τ²B, …, where τB is this substitution followed by σB.
    pub(super) fn orbit<'a>(&'a self, base: &'a Gf, start: Substitution) -> impl Iterator<Item = Substitution> + 'a {
        std::iter::successors(Some(start), |substitution| Some(self.then(&substitution.conjugate(base))))
    }

    /// Weil's descent. This substitution takes the equation to its conjugate, and τⁿ = 1, where n is the degree of their field
    /// over the base. As τ is additive, the sum of an orbit is a fixed B, which takes the equation to a rational one.
    pub(super) fn descend(&self, equation: &Equation, base: &Gf) -> Result<Equation> {
        let (k, polys) = (&self.ring, PolyRing(&self.ring));
        let add = |a: Substitution, b: Substitution| {
            let matrix = std::array::from_fn(|i| k.add(&a.matrix[i], &b.matrix[i]));
            Substitution { ring: k.clone(), matrix, e: k.add(&a.e, &b.e), q: polys.add(&a.q, &b.q) }
        };
        let random = &mut private_random();
        let fixed = first_of(PATIENCE, |_| {
            let [a, b, c, d, e] = [(); 5].map(|_| k.random(random));
            let c = if equation.is_cubic() { k.zero() } else { c };
            let start = Substitution::new(k, [a, b, c, d], e);
            let sum = self.orbit(base, start).take(k.degree() / base.degree()).reduce(add);
            sum.filter(|sum| !k.is_zero(&k.mul(&sum.determinant(), &sum.e))).or_special()
        });
        Ok(unless_special(fixed)?.ok_or_else(|| Error::unlucky("descend the curve"))?.equation(equation))
    }
}
