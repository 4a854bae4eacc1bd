//! Curves, places, divisors and classes as formulas, in the user's own coordinates.

use std::fmt;

use super::{Class, Curve, Divisor, Place};
use crate::algebra::{Fe, MPolyRing, Matrix, Notation, Plain, Poly, Scalars, Written};
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

/// How a place is named.
enum PlaceName {
    /// The only place where u(x) = 0 and y = v(x).
    Pair([Poly<Fe>; 2]),
    /// The only place where u(x) = 0.
    Fibre(Poly<Fe>),
    /// One of the places where u(x) = 0, by its position.
    InFibre(Poly<Fe>, usize),
    /// With its position, if there are several.
    Infinite(Option<usize>),
}

impl Curve {
    pub fn write_poly(&self, notation: &dyn Notation, f: &Poly<Fe>) -> Written {
        self.polys().write(notation, f, self.symbol().name())
    }

    pub fn show_poly(&self, f: &Poly<Fe>) -> String {
        self.write_poly(&Plain, f).into()
    }

    /// The equation, without the field.
    pub fn write_equation(&self, notation: &dyn Notation) -> String {
        let Some([f, h]) = self.sides() else {
            let scalars = Scalars::Finite(self.field().clone());
            return format!("{} = 0", MPolyRing(&scalars).write(notation, &self.bivariate(&self.plane_equation())));
        };
        let left = Written::polynomial(
            notation,
            vec![Written::integer(&0.into()), self.write_poly(notation, &h), Written::one()],
            "y",
        );
        format!("{left} = {}", self.write_poly(notation, &f))
    }

    /// The polynomial of degree below that of the place whose value at x is y, if there is one and x generates the field.
    fn interpolant(&self, place: &Place) -> Option<Poly<Fe>> {
        let point = self.point_of(place).ok().filter(|point| !point.infinite)?;
        let k = &point.field;
        let split = point.field.coordinates_over(self.field());
        let powers = Matrix::from_rows(k.powers(&point.coordinates[0], self.degree(place)).iter().map(&split).gather());
        let y = split(&self.value(&self.normalisation().ordinate, &point)?);
        Some(self.polys().poly(powers.transpose().inverse(self.field())?.apply(self.field(), &y)))
    }

    fn name_on_plane_model(&self, place: &Place) -> PlaceName {
        let position = |places: &[Place]| places.iter().position(|other| other == place);
        let infinite = self.places_at_infinity().unwrap_or_default();
        let below = self.below(place).unwrap_or_default();
        let siblings = self.places_over(below.as_ref()).unwrap_or_default();
        let index = position(&infinite).or(position(&siblings)).unwrap_or(0);
        let Some(u) = below.filter(|_| !infinite.contains(place)) else {
            return PlaceName::Infinite((infinite.len() != 1).then_some(index));
        };
        let is_unique =
            |v: &Poly<Fe>| siblings.iter().filter(|other| self.interpolant(other).as_ref() == Some(v)).count() == 1;
        match self.interpolant(place).filter(is_unique) {
            Some(v) => PlaceName::Pair([u, v]),
            None => PlaceName::InFibre(u, index),
        }
    }

    pub fn write_place(&self, notation: &dyn Notation, place: &Place) -> String {
        let name = match place {
            Place::Affine { u, v } => PlaceName::Pair([u.clone(), self.user_ordinate(u, v)]),
            Place::Inert(u) => PlaceName::Fibre(u.clone()),
            Place::Infinite(0) => PlaceName::Infinite(None),
            Place::Infinite(sign) => PlaceName::Infinite(Some(usize::from(*sign < 0))),
            Place::Smooth { .. } => self.name_on_plane_model(place),
        };
        let element = |a: &Fe| self.field().write(notation, a);
        let poly = |f: &Poly<Fe>| self.write_poly(notation, f);
        match (name, self.coordinates(place)) {
            (PlaceName::Pair(_), Some([x, y])) => format!("({}, {})", element(&x), element(&y)),
            (PlaceName::Pair([u, v]), None) => format!("{}({}, {})", notation.name("place"), poly(&u), poly(&v)),
            (PlaceName::Fibre(u), _) => format!("{}({})", notation.name("place"), poly(&u)),
            (PlaceName::InFibre(u, index), _) => format!("{}({})[{index}]", notation.name("places"), poly(&u)),
            (PlaceName::Infinite(index), _) => notation.infinity(index),
        }
    }

    pub fn show_place(&self, place: &Place) -> String {
        self.write_place(&Plain, place)
    }

    /// The positive part first.
    pub fn write_divisor(&self, notation: &dyn Notation, divisor: &Divisor) -> Written {
        let mut terms: Vec<_> = divisor.terms().gather();
        terms.arrange_by(|(place, n)| (*n < 0, self.sort_key(place)));
        let term = |(place, n): (&Place, i64)| {
            Written::integer(&n.into()).times(notation, Written::factor(self.write_place(notation, place)))
        };
        Written::sum(&mut terms.into_iter().map(term))
    }
}

impl Class {
    pub fn write(&self, notation: &dyn Notation) -> String {
        let curve = self.jacobian().curve();
        if curve.is_group() {
            let write = |[x, y]: [Fe; 2]| {
                format!("({}, {})", self.field().write(notation, &x), self.field().write(notation, &y))
            };
            return self.coordinates().map_or("0".to_string(), write);
        }
        if !curve.is_hyperelliptic() {
            let divisor = self
                .divisor()
                .map_or_else(|_| "…".to_string(), |divisor| curve.write_divisor(notation, &divisor).into());
            return format!("{}({divisor})", notation.name("class"));
        }
        let (u, v, weight) = self.user_pair();
        let weight = if weight == 0 { String::new() } else { format!(", {weight}") };
        format!("({}, {}{weight})", curve.write_poly(notation, &u), curve.write_poly(notation, &v))
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} over {}", self.write_equation(&Plain), self.field())
    }
}

impl fmt::Display for Class {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.write(&Plain))
    }
}
