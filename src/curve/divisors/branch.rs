//! Points of the smooth model over extensions, and the expansions of functions there.

use num_traits::ToPrimitive;

use crate::algebra::{Fe, Gf, Laurent, Laurents, Matrix, Poly, PolyRing, Ring, SeriesRing};
use crate::curve::equation::order::{Element, Order};
use crate::curve::{Curve, CurveFunction};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

#[derive(Clone)]
pub struct Point {
    pub field: Gf,
    /// Whether x has a pole here.
    pub infinite: bool,
    /// The values of x, w₁, w₂, …, or at infinity of 1/x, w₁/x^d₁, ….
    pub coordinates: Vec<Fe>,
}

/// The expansions at a point of a function z and of a basis over K[z].
#[derive(Clone)]
pub struct Frame {
    pub z: Laurent,
    pub basis: Vec<Laurent>,
}

impl Frame {
    /// For an element over the field `base`.
    pub fn evaluate(&self, ring: &Laurents, base: &Gf, element: &[Poly<Fe>]) -> Laurent {
        let value =
            |c: &Poly<Fe>| PolyRing(base).evaluate_in(c, ring, |a| ring.constant(ring.field.embed(base, a)), &self.z);
        element.iter().zip(&self.basis).fold(Laurent::Zero, |sum, (c, w)| calc!(ring; sum + value(c) * w))
    }

    pub fn function(&self, ring: &Laurents, base: &Gf, f: &CurveFunction) -> Option<Laurent> {
        ring.div(
            &self.evaluate(ring, base, &f.numerator),
            &self.evaluate(ring, base, std::slice::from_ref(&f.denominator)),
        )
    }

    pub fn rescaled(&self, field: &Gf, c: &Fe) -> Frame {
        Frame { z: self.z.rescaled(field, c), basis: self.basis.iter().map(|w| w.rescaled(field, c)).gather() }
    }
}

impl Order {
    /// Extends a point whose first coordinates are known in every way, up to conjugacy over its field.
    fn complete(&self, point: Point, only_rational: bool, found: &mut Vec<Point>) -> Result<()> {
        let k = &point.field;
        let polys = PolyRing(&point.field);
        let rank = self.rank();
        let known = point.coordinates.len();
        if known == rank {
            found.push(point);
            return Ok(());
        }
        // Row j is wᵢwⱼ in the fibre.
        let times = |i: usize| {
            Matrix::from_fn(rank, rank, |j, m| {
                polys.evaluate(&k.embed_poly(&self.field, &self.table[i][j][m]), &point.coordinates[0])
            })
        };
        let mut ideal = vec![vec![k.zero(); rank]];
        for i in 1..known {
            let mut rows = times(i).rows().to_vec();
            (0..rank).for_each(|j| rows[j][j] = k.sub(&rows[j][j], &point.coordinates[i]));
            ideal.extend(rows);
        }
        // The minimal polynomial of the next coordinate modulo the ideal of those known.
        let forms = Matrix::from_rows(Matrix::from_rows(ideal).null_space(k));
        let next = times(known).transpose();
        let powers =
            std::iter::successors(Some(Matrix::identity(k, rank)[0].to_vec()), |power| Some(next.apply(k, power)));
        let images = Matrix::from_rows(powers.take(forms.height() + 1).map(|power| forms.apply(k, &power)).gather());
        let minimal = polys.poly(images.transpose().null_space(k).swap_remove(0));
        let factors = match only_rational && minimal.degree() > 1 {
            true => polys.roots(&minimal).iter().map(|root| polys.linear(root)).gather(),
            false => polys.factor(&minimal).into_iter().map(|(factor, _)| factor).gather::<Vec<_>>(),
        };
        for factor in factors {
            let field = k.extension(factor.degree())?;
            let root = PolyRing(&field).one_root(&field.embed_poly(k, &factor));
            let coordinates = point.coordinates.iter().map(|c| field.embed(k, c)).chain([root]).gather();
            self.complete(Point { field, infinite: point.infinite, coordinates }, only_rational, found)?;
        }
        Ok(())
    }

    /// The coordinates as series in a uniformiser, by Newton's method on the equations wᵢwⱼ = Σ cᵢⱼₖ(x)·wₖ, which
    /// define a smooth curve. The uniformiser is the first coordinate that is one.
    fn branch(&self, point: &Point, precision: usize) -> Vec<Poly<Fe>> {
        let k = &point.field;
        let polys = PolyRing(&point.field);
        let rank = self.rank();
        // An equation's derivatives along w₁, w₂, … and x, and then its value.
        let row = |ring: &SeriesRing<Gf>, z: &[Poly<Fe>], &(i, j): &(usize, usize)| {
            let table: Element = self.table[i][j].iter().map(|c| k.embed_poly(&self.field, c)).gather();
            let w = |m: usize| if m == 0 { ring.one() } else { z[m].clone() };
            let combine = |c: &[Poly<Fe>]| (0..rank).fold(ring.zero(), |sum, m| calc!(ring; sum + c[m] * w(m)));
            let values: Element = table.iter().map(|c| ring.compose(c, &z[0])).gather();
            let slopes: Element = table.iter().map(|c| ring.compose(&polys.derivative(c), &z[0])).gather();
            let part = |m: usize, one: usize, other: usize| if m == one { w(other) } else { ring.zero() };
            let along = (1..rank).map(|m| calc!(ring; part(m, i, j) + part(m, j, i) - values[m]));
            along.chain([ring.neg(&combine(&slopes)), calc!(ring; w(i) * w(j) - combine(&values))]).gather::<Vec<_>>()
        };
        let mut z: Element = point.coordinates.iter().map(|c| polys.constant(c.clone())).gather();
        let all: Vec<(usize, usize)> = (1..rank).flat_map(|i| (i..rank).map(move |j| (i, j))).gather();
        let rows: Vec<_> = all.iter().map(|pair| row(&SeriesRing::new(k, 1), &z, pair)).gather();
        let tangent = Matrix::from_fn(all.len(), rank, |e, m| polys.coefficient(&rows[e][m], 0));
        let unknowns = tangent.independent_columns(k);
        let equations = tangent.transpose().independent_columns(k);
        let uniformiser = ((0..rank).find(|m| !unknowns.contains(m)).expect("a curve has a tangent") + 1) % rank;
        z[uniformiser] = polys.add(&z[uniformiser], &polys.x());
        for step in (0..precision.next_power_of_two().ilog2()).rev() {
            let ring = SeriesRing::new(k, precision.div_ceil(1 << step));
            let rows: Vec<_> = equations.iter().map(|&e| row(&ring, &z, &all[e])).gather();
            let system = Matrix::from_fn(rows.len(), rows.len(), |e, m| rows[e][unknowns[m]].clone());
            let errors: Element = rows.iter().map(|row| row[rank].clone()).gather();
            for (m, change) in unknowns.iter().zip(system.solve(&ring, &errors).expect("the model is smooth")) {
                z[(m + 1) % rank] = ring.sub(&z[(m + 1) % rank], &change);
            }
        }
        z.iter().map(|series| polys.truncate(series, precision)).gather()
    }
}

impl Curve {
    /// The points where x, or at infinity 1/x, has this value of `field`, up to conjugacy over it.
    pub(super) fn fibre(&self, field: &Gf, infinite: bool, x: Fe, only_rational: bool) -> Result<Vec<Point>> {
        let start = Point { field: field.clone(), infinite, coordinates: vec![x] };
        let mut found = Vec::new();
        self.normalisation().chart(infinite).complete(start, only_rational, &mut found).map(|()| found)
    }

    /// The coordinates of a point as series in a uniformiser.
    pub(super) fn branch(&self, point: &Point, precision: usize) -> Vec<Poly<Fe>> {
        self.normalisation().chart(point.infinite).branch(point, precision)
    }

    /// The ramification index of x.
    pub(super) fn ramification(&self, point: &Point) -> usize {
        let x = &self.branch(point, self.normalisation().degrees.len() + 1)[0];
        x.coefficients().iter().skip(1).position(|c| !point.field.is_zero(c)).expect("the index is at most the degree")
            + 1
    }

    /// The expansions of x and the wᵢ, unless the precision is too low to tell 1/x from zero.
    pub fn frame(&self, point: &Point, precision: usize) -> Option<Frame> {
        let ring = Laurents { field: &point.field, precision };
        let mut basis: Vec<Laurent> = self.branch(point, precision).iter().map(|series| ring.series(series)).gather();
        let mut z = std::mem::replace(&mut basis[0], ring.one());
        if point.infinite {
            z = ring.inverse(&z)?;
            basis
                .iter_mut()
                .zip(&self.normalisation().degrees)
                .for_each(|(w, &d)| *w = ring.mul(w, &ring.pow(&z, d as u64)));
        }
        Some(Frame { z, basis })
    }

    /// The valuation and the first `length` terms of a non-zero function.
    pub fn expand(&self, f: &CurveFunction, point: &Point, length: usize) -> (i64, Vec<Fe>) {
        let attempt = |precision: usize| {
            let series = self.frame(point, precision)?.function(
                &Laurents { field: &point.field, precision },
                self.field(),
                f,
            )?;
            let (valuation, terms) = series.leading()?;
            Some((valuation.to_i64()?, terms.get(..length)?.to_vec()))
        };
        (0..24).find_map(|doubling| attempt(length + (1 << doubling) - 1)).expect("the function is not zero")
    }

    /// The value of a function, unless the point is a pole.
    pub fn value(&self, f: &CurveFunction, point: &Point) -> Option<Fe> {
        let k = &point.field;
        let at = |c: &Poly<Fe>| PolyRing(k).evaluate(&k.embed_poly(self.field(), c), &point.coordinates[0]);
        if let Some(scale) = k.inverse(&at(&f.denominator)).filter(|_| !point.infinite) {
            let sum = f
                .numerator
                .iter()
                .zip(&point.coordinates)
                .skip(1)
                .fold(at(&f.numerator[0]), |sum, (c, w)| calc!(k; sum + at(c) * w));
            return Some(k.mul(&sum, &scale));
        }
        match Some(f).filter(|f| !self.functions().is_zero(f)).map(|f| self.expand(f, point, 1)) {
            Some((..0, _)) => None,
            Some((0, mut terms)) => terms.pop(),
            _ => Some(k.zero()),
        }
    }
}
