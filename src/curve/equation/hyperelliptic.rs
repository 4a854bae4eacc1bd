//! Hyperelliptic curves y² + hy = f over finite fields of odd characteristic.
//!
//! Inside the crate the square is completed: y stands for the user's y + h/2, and the model is y² = f + h²/4.

use std::sync::Arc;

use super::shape::{Hyperelliptic, Shape, halve};
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, SeriesRing, Symbol};
use crate::curve::{Curve, Infinity, Model, Mumford};
use crate::runtime::draws::{DRAWS, Random};
use crate::runtime::error::Result;
use crate::runtime::limits;
use crate::runtime::sorting::Arrange;

impl Curve {
    /// y² + hy = f. In characteristic 2 it is a plane curve.
    pub fn new(field: &Gf, f: Poly<Fe>, h: Poly<Fe>, symbol: Symbol) -> Result<Curve> {
        if !field.characteristic().bit(0) {
            return Curve::in_even_characteristic(field, f, h, symbol);
        }
        let polys = PolyRing(field);
        let top = 2 * limits::GENUS + 2;
        if f.degree().max(2 * h.degree()) > top {
            bail!("the degree of the curve is above {top}: the limit on the genus is {}", limits::GENUS);
        }
        let completed = polys.add(&f, &polys.square(&halve(field, &h)));
        let name = if h.is_zero() { "f" } else { "f + h^2/4" };
        if completed.degree() < 3 {
            let shown = polys.show(&completed, symbol.name());
            bail!("over {field}, {name} is {shown}: a curve needs degree at least 3"; "genus 2 needs degree 5 or 6");
        }
        let repeated = polys.gcd(&completed, &polys.derivative(&completed));
        if repeated.degree() > 0 {
            let factor = polys.show(&polys.factor(&repeated)[0].0, symbol.name());
            bail!("the curve is singular: {name} has the repeated factor {factor}"; "{name} must be squarefree over {field}");
        }
        Curve::smooth(field, f, h, symbol)
    }

    /// y² = f, written in x.
    pub fn plain(field: &Gf, f: Poly<Fe>) -> Result<Curve> {
        Curve::new(field, f, PolyRing(field).zero(), Symbol::x())
    }

    /// This curve y² = f, given monic factors whose product is f up to a constant. They spare it a search for roots.
    pub fn with_parts(mut self, mut parts: Vec<Poly<Fe>>) -> Curve {
        if parts.iter().all(|part| part.degree() == 1) {
            parts.arrange_by(|part| self.field().sort_key(&part.coefficients()[0]));
            Arc::make_mut(&mut self.0).branch_factors = parts.into();
        } else {
            Arc::make_mut(&mut self.0).parts = parts;
        }
        self
    }

    /// The monic irreducible factors of f in the model y² = f, in order.
    pub fn branch_factors(&self) -> &[Poly<Fe>] {
        if let Some(known) = self.0.branch_factors.get() {
            return known;
        }
        let (polys, mut factors) = (self.polys(), Vec::new());
        for part in if self.0.parts.is_empty() { std::slice::from_ref(&self.model().f) } else { &self.0.parts } {
            factors.extend(polys.factor(part).into_iter().map(|(factor, _)| factor));
        }
        factors.arrange_by(|factor| polys.sort_key(factor));
        self.0.branch_factors.get_or_init(|| factors)
    }

    /// For an equation known to be smooth.
    pub(super) fn smooth(field: &Gf, f: Poly<Fe>, h: Poly<Fe>, symbol: Symbol) -> Result<Curve> {
        let polys = PolyRing(field);
        let completed = polys.add(&f, &polys.square(&halve(field, &h)));
        let infinity = match completed.degree() % 2 {
            1 => Infinity::Ramified,
            _ => branch_at_infinity(field, &completed)?.map_or(Infinity::Inert, Infinity::Split),
        };
        let model = Model { ring: field.clone(), f: completed, infinity };
        Ok(Curve::of_shape(field, Shape::Hyperelliptic(Hyperelliptic { model, f, h }), symbol, None))
    }
}

impl Model<Gf> {
    /// A random affine point that is not a Weierstrass point. The field should not be tiny.
    pub fn random_point(&self, random: &mut Random) -> Option<[Fe; 2]> {
        (0..DRAWS).find_map(|_| {
            let x = self.ring.random(random);
            let y = self.ring.sqrt(&self.polys().evaluate(&self.f, &x)).filter(|y| !self.ring.is_zero(y))?;
            Some([x, if rand::RngExt::random(random) { self.ring.neg(&y) } else { y }])
        })
    }

    /// Two random points with different abscissae, and their sum less the divisor at infinity.
    pub fn random_pair(&self, random: &mut Random) -> Option<([[Fe; 2]; 2], Mumford<Fe>)> {
        (0..DRAWS).find_map(|_| {
            let points = [self.random_point(random)?, self.random_point(random)?];
            let [p, q] = points.each_ref().map(|[x, y]| self.point(x, y));
            let sum = self.compose(&p, &q, &mut |_| {}).filter(|_| points[0][0] != points[1][0])?;
            Some((points, sum))
        })
    }
}

/// The polynomial part of √f at ∞₊, if that point is rational.
///
/// The sign of the leading coefficient is chosen in the smallest standard field that holds it, so that ∞₊ is the
/// same point over every extension.
fn branch_at_infinity(field: &Gf, f: &Poly<Fe>) -> Result<Option<Poly<Fe>>> {
    let polys = PolyRing(field);
    let length = f.degree() / 2 + 1;
    let Some(root) = field.sqrt(&polys.leading(f)) else { return Ok(None) };
    let home = field.standard(field.conjugates(&root).len())?;
    let key = |root: &Fe| field.restrict(&home, root).map(|root| home.sort_key(&root));
    let root = std::cmp::min_by_key(field.neg(&root), root, key);
    let series = SeriesRing::new(field, length).sqrt(&polys.reverse(f, f.degree()), &root);
    Ok(series.map(|series| polys.reverse(&series, length - 1)))
}
