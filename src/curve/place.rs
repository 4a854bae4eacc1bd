//! Places: the closed points of a curve. A rational point is a place of degree 1.

use super::{Curve, Infinity, Mumford};
use crate::algebra::{Fe, Modular, Poly, Ring};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// u = 0, y = v, for a monic irreducible u. It is a Weierstrass point if v is zero.
    Affine { u: Poly<Fe>, v: Poly<Fe> },
    /// Everything above u = 0, where f is not a square.
    Inert(Poly<Fe>),
    /// ∞₊ or ∞₋ by its sign, or with sign 0 the only place at infinity.
    Infinite(i64),
}

impl Curve {
    pub fn degree(&self, place: &Place) -> usize {
        match place {
            Place::Affine { u, .. } => u.degree(),
            Place::Inert(u) => 2 * u.degree(),
            Place::Infinite(_) => 1 + usize::from(matches!(self.model().infinity, Infinity::Inert)),
        }
    }

    /// ∞₊ comes first.
    pub fn places_at_infinity(&self) -> Vec<Place> {
        if self.model().is_split() { vec![Place::Infinite(1), Place::Infinite(-1)] } else { vec![Place::Infinite(0)] }
    }

    /// The places above a monic irreducible polynomial.
    pub fn places_above(&self, u: &Poly<Fe>) -> Vec<Place> {
        let polys = self.polys();
        let Some(root) = Modular::new(self.field(), u).sqrt(&self.model().f) else {
            return vec![Place::Inert(u.clone())];
        };
        let mut roots = vec![polys.neg(&root), root];
        roots.sort_by_cached_key(|v| polys.sort_key(v));
        roots.dedup();
        roots.into_iter().map(|v| Place::Affine { u: u.clone(), v }).collect()
    }

    /// The rational points, those at infinity first.
    pub fn points(&self) -> impl Iterator<Item = Place> + '_ {
        let affine = self.field().elements().flat_map(|x| self.places_above(&self.polys().linear(&x)));
        self.places_at_infinity().into_iter().chain(affine).filter(|place| self.degree(place) == 1)
    }

    /// The place less half its degree times the divisor at infinity.
    pub fn centred(&self, place: &Place) -> Mumford<Fe> {
        match place {
            Place::Affine { u, v } => Mumford { u: u.clone(), v: v.clone(), tilt: 0 },
            Place::Inert(_) => self.model().zero(),
            Place::Infinite(sign) => Mumford { tilt: *sign, ..self.model().zero() },
        }
    }

    /// The image of a rational point of a curve that this one extends.
    pub fn lift_point(&self, from: &Curve, point: &Place) -> Place {
        let lift = |f: &Poly<Fe>| self.field().embed_poly(from.field(), f);
        match point {
            Place::Affine { u, v } => Place::Affine { u: lift(u), v: lift(v) },
            _ => point.clone(),
        }
    }

    /// The user's v, for y = v modulo u inside the crate.
    pub fn user_ordinate(&self, u: &Poly<Fe>, v: &Poly<Fe>) -> Poly<Fe> {
        self.polys().reduce(&self.polys().sub(v, &self.shift()), u)
    }

    /// The user's coordinates of an affine rational point.
    pub fn coordinates(&self, place: &Place) -> Option<[Fe; 2]> {
        let Place::Affine { u, v } = place else { return None };
        let y = self.polys().leading(&self.user_ordinate(u, v));
        (u.degree() == 1).then(|| [self.field().neg(&u.coefficients()[0]), y])
    }

    pub fn show_place(&self, place: &Place) -> String {
        if let Some([x, y]) = self.coordinates(place) {
            return format!("({}, {})", self.field().show(&x), self.field().show(&y));
        }
        match place {
            Place::Affine { u, v } => {
                format!("place({}, {})", self.show_poly(u), self.show_poly(&self.user_ordinate(u, v)))
            }
            Place::Inert(u) => format!("place({})", self.show_poly(u)),
            Place::Infinite(0) => "infinity".to_string(),
            Place::Infinite(1) => "infinity_plus".to_string(),
            Place::Infinite(_) => "infinity_minus".to_string(),
        }
    }
}
