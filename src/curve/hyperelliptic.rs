//! Hyperelliptic curves y² + hy = f over finite fields of odd characteristic.
//!
//! Inside the crate the square is completed: y stands for the user's y + h/2, and the model is y² = f + h²/4.

use std::fmt;
use std::sync::Arc;

use super::{Infinity, Model, Mumford, Place};
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, SeriesRing, Symbol, text};
use crate::context::{Random, retry};
use crate::error::Result;
use crate::limits;

#[derive(Clone)]
pub struct Curve(Arc<Inner>);

struct Inner {
    model: Model<Gf>,
    f: Poly<Fe>,
    h: Poly<Fe>,
    symbol: Symbol,
}

impl Curve {
    pub fn new(field: &Gf, f: Poly<Fe>, h: Poly<Fe>, symbol: Symbol) -> Result<Curve> {
        if !field.characteristic().bit(0) {
            bail!("hyperelliptic curves need a field of odd characteristic, and this is {field}");
        }
        let (polys, top) = (PolyRing(field), 2 * limits::GENUS + 2);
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

    /// For an equation known to be smooth.
    fn smooth(field: &Gf, f: Poly<Fe>, h: Poly<Fe>, symbol: Symbol) -> Result<Curve> {
        let polys = PolyRing(field);
        let completed = polys.add(&f, &polys.square(&halve(field, &h)));
        let infinity = match completed.degree() % 2 {
            1 => Infinity::Ramified,
            _ => branch_at_infinity(field, &completed)?.map_or(Infinity::Inert, Infinity::Split),
        };
        Ok(Curve(Arc::new(Inner { model: Model { ring: field.clone(), f: completed, infinity }, f, h, symbol })))
    }

    pub fn model(&self) -> &Model<Gf> {
        &self.0.model
    }

    pub fn field(&self) -> &Gf {
        &self.0.model.ring
    }

    pub fn polys(&self) -> PolyRing<'_, Gf> {
        PolyRing(self.field())
    }

    pub fn genus(&self) -> usize {
        self.model().genus()
    }

    /// The user's f.
    pub fn f(&self) -> &Poly<Fe> {
        &self.0.f
    }

    pub fn h(&self) -> &Poly<Fe> {
        &self.0.h
    }

    /// h/2: what is added to the user's y to complete the square.
    pub fn shift(&self) -> Poly<Fe> {
        halve(self.field(), self.h())
    }

    pub fn symbol(&self) -> &Symbol {
        &self.0.symbol
    }

    pub fn base_change(&self, field: &Gf) -> Result<Curve> {
        if field == self.field() {
            return Ok(self.clone());
        }
        if !field.contains(self.field()) {
            bail!("{field} is not an extension of {}, the field of the curve", self.field());
        }
        let [f, h] = [self.f(), self.h()].map(|part| field.embed_poly(self.field(), part));
        Curve::smooth(field, f, h, self.symbol().clone())
    }

    /// Whether this is `other`, or its base change to a larger field.
    pub fn extends(&self, other: &Curve) -> bool {
        let (field, subfield) = (self.field(), other.field());
        self == other
            || (field.contains(subfield)
                && field.degree() > subfield.degree()
                && field.embed_poly(subfield, other.f()) == *self.f()
                && field.embed_poly(subfield, other.h()) == *self.h())
    }

    /// The point with the user's coordinates.
    pub fn point(&self, x: &Fe, y: &Fe) -> Result<Place> {
        let (k, polys) = (self.field(), self.polys());
        let (shift, value) = (polys.evaluate(&self.shift(), x), polys.evaluate(&self.model().f, x));
        let completed = k.add(y, &shift);
        if k.square(&completed) != value {
            let error = error!("({}, {}) is not on the curve", k.show(x), k.show(y));
            return Err(error.help(match k.sqrt(&value) {
                Some(root) => format!("({}, {}) is", k.show(x), k.show(&k.sub(&root, &shift))),
                None => format!("no point over {k} has this first coordinate"),
            }));
        }
        Ok(Place::Affine { u: polys.linear(x), v: polys.constant(completed) })
    }

    pub fn show_poly(&self, f: &Poly<Fe>) -> String {
        self.polys().show(f, self.symbol().name())
    }
}

impl Model<Gf> {
    /// A random affine point that is not a Weierstrass point. The field should not be tiny.
    pub fn random_point(&self, random: &mut Random) -> Option<[Fe; 2]> {
        retry(|| {
            let x = self.ring.random(random);
            let y = self.ring.sqrt(&self.polys().evaluate(&self.f, &x)).filter(|y| !self.ring.is_zero(y))?;
            Some([x, if rand::RngExt::random(random) { self.ring.neg(&y) } else { y }])
        })
    }

    /// Two random points with different abscissae, and their sum less the divisor at infinity.
    pub fn random_pair(&self, random: &mut Random) -> Option<([[Fe; 2]; 2], Mumford<Fe>)> {
        retry(|| {
            let points = [self.random_point(random)?, self.random_point(random)?];
            let [p, q] = points.each_ref().map(|[x, y]| self.point(x, y));
            let sum = self.compose(&p, &q, &mut |_| {}).filter(|_| points[0][0] != points[1][0])?;
            Some((points, sum))
        })
    }
}

fn halve(field: &Gf, h: &Poly<Fe>) -> Poly<Fe> {
    PolyRing(field).scale(h, &field.inverse(&field.integer(2)).expect("the characteristic is odd"))
}

/// The polynomial part of √f at ∞₊, if that point is rational.
///
/// The sign of the leading coefficient is chosen in the smallest standard field that holds it, so that ∞₊ is the
/// same point over every extension.
fn branch_at_infinity(field: &Gf, f: &Poly<Fe>) -> Result<Option<Poly<Fe>>> {
    let (polys, length) = (PolyRing(field), f.degree() / 2 + 1);
    let Some(root) = field.sqrt(&polys.leading(f)) else { return Ok(None) };
    let home = field.standard(field.conjugates(&root).len())?;
    let key = |root: &Fe| field.restrict(&home, root).map(|root| home.sort_key(&root));
    let root = std::cmp::min_by_key(field.neg(&root), root, key);
    let series = SeriesRing::new(field, length).sqrt(&polys.reverse(f, f.degree()), &root);
    Ok(series.map(|series| polys.reverse(&series, length - 1)))
}

impl PartialEq for Curve {
    fn eq(&self, other: &Curve) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.field() == other.field() && self.f() == other.f() && self.h() == other.h())
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let left =
            text::sum([("1".to_string(), "y^2".to_string()), (self.show_poly(self.h()), "y".to_string())].into_iter());
        write!(out, "{left} = {} over {}", self.show_poly(self.f()), self.field())
    }
}
