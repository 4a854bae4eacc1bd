//! Places: the closed points of a curve. A rational point is a place of degree 1.

use crate::algebra::{Fe, Gf, Modular, Poly, PolyRing, Ring};
use crate::curve::{Curve, CurveFunction, Infinity, Mumford, Point};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// On a hyperelliptic curve: u = 0, y = v, for a monic irreducible u. It is a Weierstrass point if v is zero.
    Affine { u: Poly<Fe>, v: Poly<Fe> },
    /// On a hyperelliptic curve: everything above u = 0, where f is not a square.
    Inert(Poly<Fe>),
    /// On a hyperelliptic curve: ∞₊ or ∞₋ by its sign, or with sign 0 the only place at infinity.
    Infinite(i64),
    /// On a plane curve: the least of the conjugates of a [`Point`], over the extension of this degree.
    Smooth { infinite: bool, degree: usize, coordinates: Vec<Fe> },
}

impl Curve {
    pub fn degree(&self, place: &Place) -> usize {
        match place {
            Place::Affine { u, .. } => u.degree(),
            Place::Inert(u) => 2 * u.degree(),
            Place::Infinite(_) => 1 + usize::from(matches!(self.model().infinity, Infinity::Inert)),
            Place::Smooth { degree, .. } => *degree,
        }
    }

    /// The places above a monic irreducible polynomial in x, or for `None` above infinity, where ∞₊ comes first.
    pub fn places_over(&self, u: Option<&Poly<Fe>>) -> Result<Vec<Place>> {
        match u {
            Some(u) if self.is_hyperelliptic() => return Ok(self.places_above(u)),
            None if self.is_hyperelliptic() => {
                return Ok(if self.model().is_split() {
                    vec![Place::Infinite(1), Place::Infinite(-1)]
                } else {
                    vec![Place::Infinite(0)]
                });
            }
            _ => {}
        }
        let field = self.field().extension(u.map_or(1, Poly::degree))?;
        let x = u.map_or_else(|| field.zero(), |u| self.root(u, &field));
        let mut places = self
            .fibre(&field, u.is_none(), x, false)?
            .iter()
            .map(|point| self.place_of(point))
            .gather::<Result<Vec<_>>>()?;
        places.arrange_by(|place| self.sort_key(place));
        Ok(places)
    }

    /// The same for a polynomial in the user's first coordinate, which need not be the separating one.
    pub fn places_over_first(&self, u: &Poly<Fe>) -> Result<Vec<Place>> {
        match self.is_swapped() {
            true => self.zeros(&self.substitute(u, &self.normalisation().ordinate)),
            false => self.places_over(Some(u)),
        }
    }

    /// The common zeros of two functions, each once, where x generates the residue field and no denominator vanishes.
    pub fn plain_common_zeros(&self, functions: &[CurveFunction; 2]) -> Result<Vec<Place>> {
        let polys = self.polys();
        let [first, second] = functions.each_ref().map(|f| self.normalisation().finite.norm(&f.numerator));
        let mut zeros = Vec::new();
        for (u, _) in polys.factor(&polys.gcd(&first, &second)) {
            if functions.iter().any(|f| polys.reduce(&f.denominator, &u).is_zero()) {
                continue;
            }
            let candidates = if self.is_hyperelliptic() {
                self.places_above(&u)
            } else {
                let field = self.field().extension(u.degree())?;
                let fibre = self.fibre(&field, false, self.root(&u, &field), true)?;
                fibre.iter().map(|point| self.place_of(point)).gather::<Result<_>>()?
            };
            for place in candidates.into_iter().filter(|place| self.degree(place) == u.degree()) {
                let point = self.point_of(&place)?;
                zeros.extend(
                    functions.iter().all(|f| self.value(f, &point) == Some(point.field.zero())).then_some(place),
                );
            }
        }
        Ok(zeros)
    }

    /// The poles of the two coordinates.
    pub fn places_at_infinity(&self) -> Result<Vec<Place>> {
        let mut places = self.places_over(None)?;
        let y = &self.normalisation().ordinate;
        for (u, _) in self.polys().factor(&y.denominator) {
            places.extend(
                self.places_over(Some(&u))?
                    .into_iter()
                    .filter(|place| self.valuation(y, place).is_ok_and(|order| order < 0)),
            );
        }
        Ok(places)
    }

    /// [`Self::places_over`] for a hyperelliptic curve, where it cannot fail.
    pub(in crate::curve) fn places_above(&self, u: &Poly<Fe>) -> Vec<Place> {
        let polys = self.polys();
        let Some(root) = Modular::new(self.field(), u).sqrt(&self.model().f) else {
            return vec![Place::Inert(u.clone())];
        };
        let mut roots = vec![polys.neg(&root), root];
        roots.arrange_by(|v| polys.sort_key(v));
        roots.dedup();
        roots.into_iter().map(|v| Place::Affine { u: u.clone(), v }).gather()
    }

    /// The order in which places are listed.
    pub(in crate::curve) fn sort_key(&self, place: &Place) -> impl Ord + use<> {
        let key = |field: &Gf, all: &[Fe]| all.iter().map(|c| field.sort_key(c)).gather::<Vec<_>>();
        match (place, self.field().extension(self.degree(place))) {
            (Place::Affine { u, v }, _) => {
                (false, u.degree(), key(self.field(), &[self.polys().neg(u).coefficients(), v.coefficients()].concat()))
            }
            (Place::Inert(u), _) => (false, 2 * u.degree(), key(self.field(), u.coefficients())),
            (Place::Smooth { infinite, degree, coordinates }, Ok(field)) => {
                (*infinite, *degree, key(&field, coordinates))
            }
            _ => (true, usize::from(*place == Place::Infinite(-1)), Vec::new()),
        }
    }

    fn root(&self, u: &Poly<Fe>, field: &Gf) -> Fe {
        PolyRing(field).one_root(&field.embed_poly(self.field(), u))
    }

    /// The minimal polynomial of x at the place; `None` at infinity.
    pub fn below(&self, place: &Place) -> Result<Option<Poly<Fe>>> {
        Ok(match place {
            Place::Affine { u, .. } | Place::Inert(u) => Some(u.clone()),
            Place::Infinite(_) | Place::Smooth { infinite: true, .. } => None,
            Place::Smooth { .. } => self
                .point_of(place)
                .map(|point| Some(point.field.minimal_polynomial(self.field(), &point.coordinates[0])))?,
        })
    }

    /// One of the conjugate points of a place, over its residue field.
    pub fn point_of(&self, place: &Place) -> Result<Point> {
        let field = self.field().extension(self.degree(place))?;
        let at = |f: &Poly<Fe>, x: &Fe| PolyRing(&field).evaluate(&field.embed_poly(self.field(), f), x);
        let above = |f: &Poly<Fe>, x: Fe| {
            vec![x.clone(), field.sqrt(&at(f, &x)).expect("the residue field holds the ordinate")]
        };
        let (infinite, coordinates) = match place {
            Place::Smooth { infinite, coordinates, .. } => (*infinite, coordinates.clone()),
            Place::Affine { u, v } => {
                (false, Some(self.root(u, &field)).into_iter().flat_map(|x| [x.clone(), at(v, &x)]).gather())
            }
            Place::Inert(u) => (false, above(&self.model().f, self.root(u, &field))),
            Place::Infinite(sign) => match &self.model().infinity {
                Infinity::Split(branch) => {
                    (true, vec![field.zero(), field.mul(&self.polys().leading(branch), &field.integer(*sign))])
                }
                _ => (true, above(&self.normalisation().infinite.table[1][1][0], field.zero())),
            },
        };
        Ok(Point { field, infinite, coordinates })
    }

    /// The rational points, those where x is infinite first.
    pub fn points(&self) -> impl Iterator<Item = Place> + '_ {
        let fibres = [None].into_iter().chain(self.field().elements().map(Some));
        fibres.flat_map(|x| self.points_over(x))
    }

    /// The irreducible polynomial of the user's first coordinate at a place where that is finite.
    pub fn first_coordinate(&self, place: &Place) -> Result<Poly<Fe>> {
        if let Place::Affine { u, .. } | Place::Inert(u) = place {
            return Ok(u.clone());
        }
        let (point, coordinates) = (self.point_of(place)?, self.coordinate_functions());
        let value = self
            .value(&coordinates[usize::from(self.is_swapped())], &point)
            .ok_or_else(|| error!("this place is at infinity"))?;
        Ok(point.field.minimal_polynomial(self.field(), &value))
    }

    /// The first of them. The elements of the prime field come first, and if so many of them have no point above them, none has.
    pub fn first_point(&self) -> Option<Place> {
        const ENOUGH: u32 = 1_000;
        let (k, p) = (self.field(), self.field().characteristic());
        if k.degree() == 1 || *p <= ENOUGH.into() {
            return self.points().next();
        }
        let abscissae = k.elements().take(ENOUGH as usize).chain((0u32..).map(|n| k.element(&[n.into(), 1u32.into()])));
        [None].into_iter().chain(abscissae.map(Some)).flat_map(|x| self.points_over(x)).next()
    }

    /// The rational points with this abscissa, or with an infinite one.
    pub(in crate::curve) fn points_over(&self, x: Option<Fe>) -> Vec<Place> {
        if self.is_hyperelliptic() {
            let places = self.places_over(x.map(|x| self.polys().linear(&x)).as_ref()).unwrap_or_default();
            return places.into_iter().filter(|place| self.degree(place) == 1).gather();
        }
        let fibre = self
            .fibre(self.field(), x.is_none(), x.unwrap_or_else(|| self.field().zero()), true)
            .expect("no extension is needed");
        fibre
            .into_iter()
            .map(|Point { infinite, coordinates, .. }| Place::Smooth { infinite, degree: 1, coordinates })
            .gather()
    }

    /// The places where u(x) = 0 and y = v(x), for a monic irreducible u, in the user's y.
    pub fn places_at(&self, u: &Poly<Fe>, v: &Poly<Fe>) -> Result<Vec<Place>> {
        let mut places = self.places_over(Some(u))?;
        if self.is_hyperelliptic() {
            let wanted = Place::Affine { u: u.clone(), v: self.polys().reduce(&self.polys().add(v, &self.shift()), u) };
            places.retain(|place| *place == wanted);
        } else {
            let difference = self.functions().sub(&self.normalisation().ordinate, &self.functions().polynomial(v));
            places.retain(|place| {
                self.point_of(place).is_ok_and(|point| self.value(&difference, &point) == Some(point.field.zero()))
            });
        }
        Ok(places)
    }

    /// The point with the user's coordinates.
    pub fn point(&self, x: &Fe, y: &Fe) -> Result<Place> {
        let k = self.field();
        let polys = self.polys();
        let shown = format!("({}, {})", self.field().show(x), self.field().show(y));
        let (x, y) = if self.is_swapped() { (y, x) } else { (x, y) };
        match &self.places_at(&polys.linear(x), &polys.constant(y.clone()))?[..] {
            [point] if self.degree(point) == 1 => Ok(point.clone()),
            [] => Err(error!("{shown} is not on the curve").help(match self.points_over(Some(x.clone())).first() {
                Some(point) => format!("{} is", self.show_place(point)),
                None => format!("no point over {k} has {} = {}", self.symbol(), k.show(x)),
            })),
            _ => {
                bail!("the model has several branches at {shown}"; "choose one from places(C, {})", self.show_poly(&polys.linear(x)))
            }
        }
    }

    /// On a hyperelliptic curve: the place less half its degree times the divisor at infinity.
    pub fn centred(&self, place: &Place) -> Mumford<Fe> {
        match place {
            Place::Affine { u, v } => Mumford { u: u.clone(), v: v.clone(), tilt: 0 },
            Place::Infinite(sign) => Mumford { tilt: *sign, ..self.model().zero() },
            _ => self.model().zero(),
        }
    }

    /// The places into which one of a curve that this one extends splits.
    pub fn lift_place(&self, from: &Curve, place: &Place) -> Result<Vec<Place>> {
        let k = self.field();
        let polys = self.polys();
        let factors = |u: &Poly<Fe>| polys.factor(&k.embed_poly(from.field(), u)).into_iter().map(|(factor, _)| factor);
        Ok(match place {
            _ if k == from.field() => vec![place.clone()],
            Place::Affine { u, v } => {
                factors(u).map(|u| Place::Affine { v: polys.reduce(&k.embed_poly(from.field(), v), &u), u }).gather()
            }
            Place::Inert(u) => factors(u).flat_map(|u| self.places_above(&u)).gather(),
            Place::Infinite(0) => self.places_over(None)?,
            Place::Infinite(_) => vec![place.clone()],
            Place::Smooth { degree, .. } => {
                let point = from.point_of(place)?;
                let step = from.field().degree();
                let field = k.compositum(&point.field)?;
                let conjugate = |n: usize| {
                    let coordinates = point
                        .coordinates
                        .iter()
                        .map(|c| field.frobenius_power(&field.embed(&point.field, c), n * step))
                        .gather();
                    self.place_of(&Point { field: field.clone(), infinite: point.infinite, coordinates })
                };
                (0..num_integer::gcd(*degree, k.degree() / step)).map(conjugate).gather::<Result<_>>()?
            }
        })
    }

    /// The user's coordinates of a rational point, unless one is infinite.
    pub fn coordinates(&self, place: &Place) -> Option<[Fe; 2]> {
        let point = self.point_of(Some(place).filter(|place| self.degree(place) == 1)?).ok()?;
        let [x, y] = self.coordinate_functions().map(|f| self.value(&f, &point));
        Some(if self.is_swapped() { [y?, x?] } else { [x?, y?] })
    }

    /// The place of a point over any extension: the least of its conjugates, over the field that they generate.
    pub(super) fn place_of(&self, point: &Point) -> Result<Place> {
        let k = &point.field;
        let step = self.field().degree();
        let next = |c: &Vec<Fe>| {
            Some(c.iter().map(|a| k.frobenius_power(a, step)).gather()).filter(|next| *next != point.coordinates)
        };
        let conjugates: Vec<Vec<Fe>> = std::iter::successors(Some(point.coordinates.clone()), next).gather();
        let field = self.field().extension(conjugates.len())?;
        let restricted = conjugates.iter().map(|c| c.iter().filter_map(|a| k.restrict(&field, a)).gather());
        Ok(Place::Smooth {
            infinite: point.infinite,
            degree: conjugates.len(),
            coordinates: restricted.min().unwrap_or_default(),
        })
    }
}
