//! The points at which the fast algorithms evaluate: ordinary classes, or formal ones over K[t]/(tⁿ).

use smallvec::SmallVec;

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, SeriesRing, Words};
use crate::curve::{Chart, Class, Jacobian, Model, Mumford};
use crate::runtime::items::Gather;

pub type Elem<P> = <<P as Values>::Ring as Ring>::Elem;

/// A point's coordinates, and a value's coefficients, in a form that does not depend on the ring.
pub type Key = (crate::curve::Reduced, usize);

/// A ring in which a program with coefficients in a field takes its values.
pub trait Values: Sync {
    type Ring: Ring;

    fn ring(&self) -> &Self::Ring;
    /// Σ cᵢaᵢ.
    fn combination<'a>(&self, terms: impl Iterator<Item = (&'a Fe, &'a Elem<Self>)> + Clone) -> Elem<Self>
    where
        Elem<Self>: 'a;
}

impl<'k> Values for Words<'k> {
    type Ring = Words<'k>;

    fn ring(&self) -> &Words<'k> {
        self
    }

    #[inline(always)]
    fn combination<'a>(&self, terms: impl Iterator<Item = (&'a Fe, &'a u64)> + Clone) -> u64 {
        self.combine(terms)
    }
}

impl Values for Gf {
    type Ring = Gf;

    fn ring(&self) -> &Gf {
        self
    }

    fn combination<'a>(&self, terms: impl Iterator<Item = (&'a Fe, &'a Fe)> + Clone) -> Fe {
        self.dot(terms)
    }
}

pub trait Points: Values {
    type Point: Clone + Send + Sync;

    /// Over a field that holds all the data of the function.
    fn jacobian(&self) -> &Jacobian;
    /// The subfield that holds the point and all the data but the points of a kernel.
    fn home(&self) -> &Gf;
    /// The coefficients of a value in t, and back.
    fn unpack(&self, a: &Elem<Self>) -> Vec<Fe>;
    fn pack(&self, coefficients: &[Fe]) -> Elem<Self>;
    /// x + a.
    fn translate(&self, x: &Self::Point, a: &Class) -> Option<Self::Point>;
    fn chart(&self, x: &Self::Point) -> Option<Chart<Elem<Self>>>;
    /// Equal only for equal points.
    fn key(&self, x: &Self::Point) -> Key;
}

pub struct Ordinary {
    pub jacobian: Jacobian,
    pub home: Gf,
}

impl Values for Ordinary {
    type Ring = Gf;

    fn ring(&self) -> &Gf {
        self.jacobian.field()
    }

    fn combination<'a>(&self, terms: impl Iterator<Item = (&'a Fe, &'a Fe)> + Clone) -> Fe {
        let k = self.ring();
        if k.words() == 1 {
            return k.dot(terms);
        }
        // Most terms have a factor 0 or 1, as the polynomials are monic and the first powers of z are the basis.
        let mut products = SmallVec::<[_; 8]>::new();
        let mut sum: Option<Fe> = None;
        for (c, a) in terms.filter(|(c, a)| !k.is_zero(a) && !k.is_zero(c)) {
            match [(c, a), (a, c)].into_iter().find(|(factor, _)| k.is_one(factor)) {
                Some((_, other)) => sum = Some(sum.map_or_else(|| other.clone(), |sum| k.add(&sum, other))),
                None => products.push((c, a)),
            }
        }
        match (sum, products.is_empty()) {
            (Some(sum), true) => sum,
            (Some(sum), false) => k.add(&sum, &k.dot(products.into_iter())),
            (None, _) => k.dot(products.into_iter()),
        }
    }
}

impl Points for Ordinary {
    type Point = Class;

    fn jacobian(&self) -> &Jacobian {
        &self.jacobian
    }

    fn home(&self) -> &Gf {
        &self.home
    }

    fn unpack(&self, a: &Fe) -> Vec<Fe> {
        vec![a.clone()]
    }

    fn pack(&self, coefficients: &[Fe]) -> Fe {
        coefficients[0].clone()
    }

    fn translate(&self, x: &Class, a: &Class) -> Option<Class> {
        Some(x.add(a))
    }

    fn chart(&self, x: &Class) -> Option<Chart<Fe>> {
        self.jacobian.chart(x)
    }

    fn key(&self, x: &Class) -> Key {
        (x.reduced().clone(), 0)
    }
}

/// Formal points of the Jacobian of a hyperelliptic curve of odd degree.
pub struct Formal<'j> {
    ordinary: &'j Ordinary,
    model: Model<SeriesRing<'j, Gf>>,
}

impl<'j> Formal<'j> {
    pub(super) fn new(ordinary: &'j Ordinary, precision: usize) -> Self {
        let k = ordinary.ring();
        let ring = SeriesRing::new(ordinary.ring(), precision);
        let f = PolyRing(&ring).map(&ordinary.jacobian.model().f, |c| PolyRing(k).constant(c.clone()));
        Formal { ordinary, model: Model::odd(ring, f) }
    }

    pub(super) fn point(&self, [x, y]: &[Poly<Fe>; 2]) -> Mumford<Poly<Fe>> {
        self.model.point(x, y)
    }
}

impl<'j> Values for Formal<'j> {
    type Ring = SeriesRing<'j, Gf>;

    fn ring(&self) -> &Self::Ring {
        &self.model.ring
    }

    fn combination<'a>(&self, terms: impl Iterator<Item = (&'a Fe, &'a Poly<Fe>)> + Clone) -> Poly<Fe> {
        let coefficient =
            |n: usize| self.ordinary.ring().dot(terms.clone().filter_map(|(c, a)| Some((c, a.coefficients().get(n)?))));
        self.ring().polys.poly((0..self.ring().precision).map(coefficient).gather())
    }
}

impl<'j> Points for Formal<'j> {
    type Point = Mumford<Poly<Fe>>;

    fn jacobian(&self) -> &Jacobian {
        &self.ordinary.jacobian
    }

    fn home(&self) -> &Gf {
        &self.ordinary.home
    }

    fn unpack(&self, a: &Poly<Fe>) -> Vec<Fe> {
        a.coefficients().to_vec()
    }

    fn pack(&self, coefficients: &[Fe]) -> Poly<Fe> {
        self.ring().polys.poly(coefficients.to_vec())
    }

    fn translate(&self, x: &Self::Point, a: &Class) -> Option<Self::Point> {
        self.model.add(x, &a.pair().map(|f| self.model.polys().map(f, |c| self.ring().polys.constant(c.clone()))))
    }

    fn chart(&self, x: &Self::Point) -> Option<Chart<Poly<Fe>>> {
        self.model.chart(x)
    }

    fn key(&self, x: &Self::Point) -> Key {
        let (polys, precision) = (self.ring().polys, self.ring().precision);
        let flatten = |f: &Poly<Poly<Fe>>| {
            polys.poly(f.coefficients().iter().flat_map(|c| (0..precision).map(|n| polys.coefficient(c, n))).gather())
        };
        (crate::curve::Reduced::Pair(x.map(flatten)), precision)
    }
}
