//! An Eta function, up to a constant, as an Alpha function times determinants: equation (comb) of section 2.5.
//!
//! For Σ eᵢ[uᵢ] of degree 0 and sum 0, take divisors D⁽ⁱ⁾ of degree 2g − 1 in the classes that the uᵢ prescribe, and h
//! with divisor Σ eᵢD⁽ⁱ⁾. The function is h(D_x)·∏ det(L(D⁽ⁱ⁾) at D_x)^eᵢ. None of this data depends on x.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::Cycle;
use super::points::{Elem, Values};
use crate::algebra::{Gf, Matrix, PolyRing, Ring};
use crate::curve::{Chart, Class, CurveFunction, Divisor, Element, Jacobian};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub struct Program {
    pub field: Gf,
    /// h, by Horner's rule: square the product so far, then multiply by a layer's elements, or divide if `false`.
    pub layers: Vec<Vec<(Element, bool)>>,
    /// Bases with their exponents eᵢ.
    pub determinants: Vec<(Vec<Element>, BigInt)>,
    /// Whether the elements are on the curve's integral basis, and not on the Jacobian's own.
    pub on_curve: bool,
}

/// The largest Σ|eᵢ| for Theorem 1's algorithm, whose cost is cubic in it.
const DETERMINISTIC_NORM: u32 = 200;

impl Program {
    /// Proposition 1: h in factored form, by doubling and adding along the bits of the eᵢ. The terms are the classes
    /// wᵢ with D⁽ⁱ⁾ = M − wᵢ, on a Jacobian with rational base points.
    pub fn by_miller(jacobian: &Jacobian, terms: &[(Class, BigInt)]) -> Program {
        let bits = terms.iter().map(|(_, e)| e.bits()).max().unwrap_or(0);
        let mut layers = vec![Vec::new(); bits as usize];
        // The positive and the negative terms are summed apart, and end at the same reduced divisor.
        for is_negative in [false, true] {
            let side = terms.iter().filter(|(_, e)| e.is_negative() == is_negative);
            jacobian.miller(&side.map(|(class, e)| (class, e.magnitude())).gather::<Vec<_>>(), &mut |bit, line| {
                let (numerator, denominator) = line.fraction(jacobian.curve().polys());
                let layer = &mut layers[(bits - 1 - bit) as usize];
                layer.push((numerator, is_negative));
                layer.extend(denominator.map(|element| (element, !is_negative)));
            });
        }
        let determinants = terms.iter().map(|(class, e)| (jacobian.sections(class), e.clone())).gather();
        Program { field: jacobian.field().clone(), layers, determinants, on_curve: false }
    }

    /// Theorem 1: the bases and h itself by effective Riemann–Roch.
    pub fn by_riemann_roch(cycle: &Cycle) -> Result<Program> {
        let jacobian = cycle.jacobian();
        let curve = cycle.jacobian().curve();
        let genus = cycle.jacobian().genus();
        if cycle.norm() > DETERMINISTIC_NORM.into() {
            bail!("the deterministic algorithm takes coefficients whose sizes add up to at most {DETERMINISTIC_NORM}"; "leave out `method`");
        }
        // With D_x ~ x + gO this is the paper's ω + O.
        let common = curve
            .canonical_divisor()?
            .plus(1, &jacobian.base_divisor(genus)?)
            .plus(1 - genus as i64, &jacobian.origin()?.into());
        let mut total = Divisor::default();
        let mut factors = Vec::new();
        let mut determinants = Vec::new();
        for (class, e) in cycle.terms() {
            let divisor = class.divisor()?.plus(1, &common);
            let small = e.to_i64().unwrap_or_default();
            let basis = curve.riemann_roch(&divisor)?;
            // A common denominator comes out of the determinant as a norm.
            let polys = curve.polys();
            let denominator = basis.iter().fold(polys.one(), |lcm, f| polys.lcm(&lcm, &f.denominator));
            let cleared = |f: &CurveFunction| {
                f.numerator.iter().map(|c| polys.mul(c, &polys.quotient(&denominator, &f.denominator))).gather()
            };
            determinants.push((basis.iter().map(cleared).gather(), e));
            factors.extend(vec![(vec![denominator], small < 0); small.unsigned_abs() as usize]);
            total = total.plus(small, &divisor);
        }
        let h = curve.riemann_roch(&total.times(-1))?.pop().expect("the cycle has degree 0 and sum 0");
        factors.extend([(h.numerator, true), (vec![h.denominator], false)]);
        Ok(Program { field: curve.field().clone(), layers: vec![factors], determinants, on_curve: true })
    }

    pub fn lift(&self, field: &Gf) -> Program {
        let lift = |element: &Element| element.iter().map(|c| field.embed_poly(&self.field, c)).gather::<Element>();
        let layers = self
            .layers
            .iter()
            .map(|layer| layer.iter().map(|(element, side)| (lift(element), *side)).gather())
            .gather();
        let determinants =
            self.determinants.iter().map(|(basis, e)| (basis.iter().map(lift).gather(), e.clone())).gather();
        Program { field: field.clone(), layers, determinants, on_curve: self.on_curve }
    }

    /// The number of norms and determinants.
    pub fn length(&self) -> usize {
        self.layers.iter().map(Vec::len).sum::<usize>() + self.determinants.len()
    }

    /// The product in any ring, from the norms and determinants. `None` unless they are all units.
    pub fn combine<R: Ring>(
        &self,
        r: &R,
        mut norm: impl FnMut(&Element) -> Option<R::Elem>,
        mut determinant: impl FnMut(&[Element]) -> R::Elem,
    ) -> Option<R::Elem> {
        let mut sides = [r.one(), r.one()];
        for (index, layer) in self.layers.iter().enumerate() {
            crate::runtime::interrupt::poll();
            if index > 0 {
                sides = sides.each_ref().map(|side| r.square(side));
            }
            for (element, is_above) in layer {
                sides[usize::from(*is_above)] = r.mul(&sides[usize::from(*is_above)], &norm(element)?);
            }
        }
        for (basis, e) in &self.determinants {
            let side = usize::from(e.is_positive());
            let value = determinant(basis);
            let power = match u8::try_from(e.magnitude()) {
                _ if r.is_one(&value) => value,
                Ok(small) => r.pow(&value, small.into()),
                Err(_) => r.pow_big(&value, e.magnitude()),
            };
            sides[side] = r.mul(&sides[side], &power);
        }
        let [below, above] = sides;
        // One inversion, which also shows that both sides are units.
        Some(calc!(r; above * above * r.inverse(&r.mul(&above, &below))?))
    }

    /// The value at the point with this chart, or FAIL. The determinants are taken on the powers of z, which changes
    /// each by the same factor.
    pub fn run<P: Values>(&self, points: &P, chart: &Chart<Elem<P>>) -> Option<Elem<P>> {
        let Some(view) = points.ring().word_view() else { return self.run_in(points, chart) };
        let chart = Chart { u: view.packed(&chart.u), basis: chart.basis.iter().map(|b| view.packed(b)).gather() };
        self.run_in(&view.ring, &chart).map(|value| (view.unpack)(&value))
    }

    fn run_in<P: Values>(&self, points: &P, chart: &Chart<Elem<P>>) -> Option<Elem<P>> {
        let r = points.ring();
        let polys = PolyRing(r);
        let algebra = RefCell::new(ChartAlgebra::new(points, chart));
        let residue = |element: &Element| algebra.borrow_mut().residue(element);
        // Genus 2 is written out.
        let norm = |element: &Element| match (residue(element), chart.u.coefficients()) {
            (f, [u0, u1, _]) => Some(calc!(r; f[1] * (f[1] * u0 - f[0] * u1) + f[0] * f[0])),
            (f, _) => polys.resultant(&chart.u, &polys.poly(f)),
        };
        let determinant = |basis: &[Element]| match &basis.iter().map(residue).gather::<Vec<_>>()[..] {
            [a, b] => calc!(r; a[0] * b[1] - a[1] * b[0]),
            rows => Matrix::from_rows(rows.to_vec()).determinant(r),
        };
        self.combine(r, norm, determinant)
    }
}

/// The algebra K[D_x] = K[z]/(u) of a chart, whose elements are vectors of g coefficients.
struct ChartAlgebra<'c, P: Values> {
    points: &'c P,
    u: &'c [Elem<P>],
    /// For each bᵢ of the basis, the images of bᵢ, z·bᵢ, z²·bᵢ, …, as far as they have been needed.
    images: Vec<Vec<Vec<Elem<P>>>>,
}

impl<'c, P: Values> ChartAlgebra<'c, P> {
    fn new(points: &'c P, chart: &'c Chart<Elem<P>>) -> Self {
        let polys = PolyRing(points.ring());
        let vector = |b| (0..chart.u.degree()).map(|n| polys.coefficient(b, n)).gather();
        ChartAlgebra { points, u: chart.u.coefficients(), images: chart.basis.iter().map(|b| vec![vector(b)]).gather() }
    }

    fn times_z(&self, a: &[Elem<P>]) -> Vec<Elem<P>> {
        let r = self.points.ring();
        let top = &a[a.len() - 1];
        let entry = |n: usize| if n == 0 { calc!(r; -top * self.u[0]) } else { calc!(r; a[n - 1] - top * self.u[n]) };
        (0..a.len()).map(entry).gather()
    }

    /// The image of Σ cᵢ(z)·bᵢ.
    fn residue(&mut self, element: &Element) -> Vec<Elem<P>> {
        for (i, c) in element.iter().enumerate().take(self.images.len()) {
            for known in self.images[i].len()..c.coefficients().len() {
                let next = self.times_z(&self.images[i][known - 1]);
                self.images[i].push(next);
            }
        }
        let terms = |n: usize| {
            let parts = element.iter().zip(&self.images);
            parts.flat_map(move |(c, images)| c.coefficients().iter().zip(images.iter().map(move |image| &image[n])))
        };
        (0..self.u.len() - 1).map(|n| self.points.combination(terms(n))).gather()
    }
}
