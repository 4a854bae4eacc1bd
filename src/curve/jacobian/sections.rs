//! What the evaluation of Eta functions asks of a Jacobian (sections 2.5 and 2.6).
//!
//! Each kind of curve has a function z, a basis over K[z] of the functions without poles away from some base points,
//! and a divisor B of degree g on those points. A class x is D_x − B for an effective D_x.

use super::class::Reduced;

use crate::algebra::{Fe, Matrix, Poly, Ring};
use crate::curve::{Class, Divisor, Element, Frame, Infinity, Jacobian, Model, Mumford, Place, Point};
use crate::runtime::error::Result;

/// The algebra K[D_x] as K[z]/(u), with the images of the basis.
pub struct Chart<E> {
    pub u: Poly<E>,
    pub basis: Vec<Poly<E>>,
}

impl<R: Ring> Model<R> {
    /// Unless D_x meets infinity.
    pub fn chart(&self, x: &Mumford<R::Elem>) -> Option<Chart<R::Elem>> {
        (x.u.degree() == self.genus()).then(|| Chart { u: x.u.clone(), basis: vec![self.polys().one(), x.v.clone()] })
    }
}

impl Jacobian {
    /// This Jacobian, or its base change over which the base points are rational.
    pub fn with_base_points(&self) -> Result<Jacobian> {
        let is_inert = self.curve().is_hyperelliptic() && matches!(self.model().infinity, Infinity::Inert);
        self.base_change(&self.field().extension(1 + usize::from(is_inert))?)
    }

    /// A divisor of this degree on the base points, which must be rational. B is the one of degree g.
    pub fn base_divisor(&self, degree: usize) -> Result<Divisor> {
        let points =
            if self.curve().is_hyperelliptic() { self.curve().places_over(None)? } else { vec![self.origin()?] };
        Ok(points.into_iter().cycle().take(degree).map(|point: Place| (point, 1)).collect())
    }

    /// A basis of L(M − w), where M is the base divisor of degree 2g − 1 and w the reduced divisor of the class.
    pub fn sections(&self, w: &Class) -> Vec<Element> {
        let Mumford { u, v, tilt } = match &w.reduced {
            Reduced::Ideal(ideal) => return self.ideals().sections(ideal),
            Reduced::Pair(pair) => pair,
        };
        let polys = self.curve().polys();
        let genus = self.genus();
        let degree = u.degree();
        let vertical = |i: usize| vec![polys.shift(u, i), polys.zero()];
        let chord = |j: usize| vec![polys.shift(&polys.neg(v), j), polys.monomial(self.field().one(), j)];
        let Infinity::Split(branch) = &self.model().infinity else {
            return (0..genus - degree / 2).map(vertical).chain((0..degree / 2).map(chord)).collect();
        };
        // r + q·y has poles of the orders of r ± q·branch at ∞₊ and ∞₋.
        let allowed = [(degree as i64 - tilt) / 2 + genus as i64, (degree as i64 + tilt) / 2 + genus as i64 - 1]
            .map(|n| n as usize);
        let top = allowed[0].max(allowed[1]);
        let candidates: Vec<Element> =
            (0..=top - degree).map(vertical).chain((0..top.saturating_sub(genus)).map(chord)).collect();
        let excess = |f: &Element| {
            let sides = [calc!(polys; f[0] + f[1] * branch), calc!(polys; f[0] - f[1] * branch)];
            (0..2)
                .flat_map(|side| {
                    (allowed[side] + 1..=top + 1).map(|n| polys.coefficient(&sides[side], n)).collect::<Vec<_>>()
                })
                .collect()
        };
        let solutions = Matrix::from_rows(candidates.iter().map(excess).collect()).transpose().null_space(self.field());
        let part = |c: &[Fe], i: usize| {
            candidates.iter().zip(c).fold(polys.zero(), |sum, (f, c)| polys.add(&sum, &polys.scale(&f[i], c)))
        };
        solutions.iter().map(|c| vec![part(c, 0), part(c, 1)]).collect()
    }

    /// The (j, i) for which the zʲ·bᵢ are a basis of L(M), where M is the base divisor of this even degree.
    pub fn monomials(&self, degree: usize) -> Vec<(usize, usize)> {
        if !self.curve().is_hyperelliptic() {
            return (0..=degree).filter_map(|order| self.ideals().monomial(order)).collect();
        }
        (0..=degree / 2).map(|j| (j, 0)).chain((0..(degree / 2).saturating_sub(self.genus())).map(|j| (j, 1))).collect()
    }

    /// `None` if D_x meets a base point, or z does not separate its points.
    pub fn chart(&self, x: &Class) -> Option<Chart<Fe>> {
        match &x.reduced {
            Reduced::Pair(pair) => self.model().chart(pair),
            Reduced::Ideal(ideal) => self.ideals().chart(ideal),
        }
    }

    /// The expansions of z and the basis at a point, unless the precision is too low.
    pub fn frame(&self, point: &Point, precision: usize) -> Option<Frame> {
        if self.curve().is_hyperelliptic() {
            self.curve().frame(point, precision)
        } else {
            Some(self.ideals().frame(point, precision))
        }
    }
}
