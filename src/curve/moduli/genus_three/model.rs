//! Any curve of genus 3 as one homogeneous equation in x, y and z: a smooth quartic, or y² + hy = f with y of weight 4.

use super::STAGE;
use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Monomial, Poly, Ring, Scalar, Scalars, Symbol};
use crate::curve::Divisor;
use crate::curve::moduli::normal::relation;
use crate::curve::moduli::normal::relations;
use crate::curve::{Curve, CurveFunction};
use crate::runtime::draws::{DRAWS, OrMiss, private_random};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub struct Model {
    pub field: Gf,
    pub form: MPoly,
    pub is_hyperelliptic: bool,
}

/// x, y and z.
pub fn coordinates() -> [Symbol; 3] {
    [Symbol::x(), Symbol::y(), Symbol::new(2, "z")]
}

/// The monomial with these exponents of x, y and z.
pub fn monomial(exponents: [usize; 3]) -> Monomial {
    let powers = coordinates().into_iter().zip(exponents).map(|(symbol, n)| Monomial::power(&symbol, n));
    powers.fold(Monomial::default(), |product, power| product.mul(&power))
}

/// The exponents of the monomials of one degree, by increasing powers of x and then of y.
fn exponents(degree: usize) -> impl Iterator<Item = [usize; 3]> {
    (0..=degree).flat_map(move |i| (0..=degree - i).map(move |j| [i, j, degree - i - j]))
}

/// The coefficients of a form of this degree that vanishes at three functions, if there is one.
fn vanishing_form(curve: &Curve, at: &[CurveFunction], degree: usize) -> Option<Vec<Fe>> {
    let functions = curve.functions();
    let value = |exponents: [usize; 3]| {
        let factors = at.iter().zip(exponents).flat_map(|(f, n)| std::iter::repeat_n(f, n));
        factors.fold(functions.one(), |product, f| functions.mul(&product, f))
    };
    relations(curve, &exponents(degree).map(value).gather::<Vec<_>>()).pop()
}

/// A function of degree 2 on a curve whose canonical functions satisfy this conic: the projection from a point of it.
fn projection(curve: &Curve, canonical: &[CurveFunction], conic: Vec<Fe>) -> Option<CurveFunction> {
    let (k, polys, functions) = (curve.field(), curve.polys(), curve.functions());
    let [zz, yz, yy, xz, xy, xx] = conic.try_into().ok()?;
    let random = &mut private_random();
    // At least one ordinate in three has a point.
    let [x0, y0] = (0..4 * DRAWS).find_map(|_| {
        let y = k.random(random);
        let in_x = polys.poly(vec![calc!(k; zz + y * (yz + yy * y)), calc!(k; xz + xy * y), xx.clone()]);
        Some([polys.roots(&in_x).pop()?, y])
    })?;
    let line = |index: usize, c: &Fe| calc!(functions; canonical[index] - functions.constant(c) * canonical[2]);
    functions.div(&line(0, &x0), &line(1, &y0))
}

impl Model {
    pub fn new(curve: &Curve) -> Result<Model> {
        if let Some(cover) = curve.sides().filter(|[f, h]| f.degree() <= 8 && h.degree() <= 4) {
            return Ok(Model::of_cover(curve, cover));
        }
        // A quartic of genus 3 is smooth.
        let equation = curve.plane_equation();
        if equation.iter().enumerate().all(|(j, c)| c.is_zero() || c.degree() + j <= 4) {
            return Ok(Model::of_affine(curve.field(), &equation, false));
        }
        let canonical = curve.riemann_roch(&curve.canonical_divisor()?)?;
        if let Some(conic) = vanishing_form(curve, &canonical, 2) {
            let x = projection(curve, &canonical, conic).or_fault(STAGE)?;
            // Then y is any function that has at most the poles of x⁴, and is no polynomial in x.
            let space = curve.riemann_roch(&curve.divisor_of(&x)?.meet(&Divisor::default()).times(-4))?;
            let cover = space.iter().find_map(|y| relation(curve, &x, y)).or_fault(STAGE)?;
            return Ok(Model::of_cover(curve, [cover.f, cover.h]));
        }
        let quartic = vanishing_form(curve, &canonical, 4).or_fault(STAGE)?;
        Ok(Model::of_terms(curve.field(), exponents(4).zip(quartic).gather(), false))
    }

    /// y² + hy = f, with the square completed in odd characteristic.
    fn of_cover(curve: &Curve, [f, h]: [Poly<Fe>; 2]) -> Model {
        let (k, polys) = (curve.field(), curve.polys());
        let half = k.inverse(&k.integer(2)).map_or_else(|| polys.zero(), |half| polys.scale(&h, &half));
        Model::of_affine(k, &[calc!(polys; -f - half * half), calc!(polys; h - 2 * half), polys.one()], true)
    }

    /// From the coefficients of the powers of y.
    fn of_affine(field: &Gf, equation: &[Poly<Fe>], is_hyperelliptic: bool) -> Model {
        let (degree, weight) = if is_hyperelliptic { (8, 4) } else { (4, 1) };
        let terms = equation.iter().enumerate().flat_map(|(j, part)| {
            part.coefficients().iter().enumerate().map(move |(i, c)| ([i, j, degree - i - weight * j], c.clone()))
        });
        Model::of_terms(field, terms.gather(), is_hyperelliptic)
    }

    fn of_terms(field: &Gf, terms: Vec<([usize; 3], Fe)>, is_hyperelliptic: bool) -> Model {
        let terms = terms.into_iter().map(|(exponents, c)| (monomial(exponents), Scalar::Finite(c)));
        Model {
            field: field.clone(),
            form: MPolyRing(&Scalars::Finite(field.clone())).collect(terms),
            is_hyperelliptic,
        }
    }

    pub fn base_change(&self, field: &Gf) -> Model {
        let embed = |c: &Scalar| Scalar::Finite(field.embed(&self.field, c.finite()));
        let form = MPolyRing(&Scalars::Finite(field.clone())).map(&self.form, embed);
        Model { field: field.clone(), form, is_hyperelliptic: self.is_hyperelliptic }
    }

    pub fn scalars(&self) -> Scalars {
        Scalars::Finite(self.field.clone())
    }
}
