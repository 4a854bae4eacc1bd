//! The equation y² + hy = f of any curve of genus 1 or 2, and how its places correspond to the points of that.

use super::equation::Equation;
use crate::algebra::{Fe, Gf, Matrix, Poly, Ring};
use crate::curve::{Curve, CurveFunction, Divisor, Place, Point, Substitution};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

const STAGE: &str = "the normal form of the curve";

#[derive(Clone)]
pub struct Normal {
    pub curve: Curve,
    pub equation: Equation,
    /// The functions on the curve that satisfy the equation.
    pub x: CurveFunction,
    pub y: CurveFunction,
    /// Whether x is the curve's own, and y its own with the square completed.
    pub is_own: bool,
}

/// The linear relations between some functions.
pub(super) fn relations(curve: &Curve, functions: &[CurveFunction]) -> Vec<Vec<Fe>> {
    let (k, polys) = (curve.field(), curve.polys());
    let denominator = functions.iter().fold(polys.one(), |lcm, f| polys.lcm(&lcm, &f.denominator));
    let cleared = |f: &CurveFunction| -> Vec<Poly<Fe>> {
        f.numerator.iter().map(|c| polys.mul(c, &polys.quotient(&denominator, &f.denominator))).gather()
    };
    let columns: Vec<_> = functions.iter().map(cleared).gather();
    let length = 1 + columns.iter().flatten().map(Poly::degree).max().unwrap_or(0);
    let height = length * columns.iter().map(Vec::len).max().unwrap_or(0);
    let entry = |row: usize, column: usize| {
        columns[column].get(row / length).map_or_else(|| k.zero(), |c| polys.coefficient(c, row % length))
    };
    Matrix::from_fn(height, columns.len(), entry).null_space(k)
}

/// A function x of degree 2, and a basis of the space that holds y. In genus 1 they have poles of order 2 and 3 at the
/// origin, by default the first point. In genus 2 their poles are a canonical divisor and its triple.
fn generators(curve: &Curve, origin: Option<&Place>) -> Result<(CurveFunction, Vec<CurveFunction>)> {
    let poles = if curve.genus() == 1 {
        Divisor::from(origin.cloned().or_else(|| curve.first_point()).or_fault(STAGE)?).times(2)
    } else {
        let canonical = curve.canonical_divisor()?;
        canonical.plus(1, &curve.divisor_of(curve.riemann_roch(&canonical)?.first().or_fault(STAGE)?)?)
    };
    let is_constant = |f: &CurveFunction| !relations(curve, &[curve.functions().one(), f.clone()]).is_empty();
    let x = curve.riemann_roch(&poles)?.into_iter().find(|f| !is_constant(f)).or_fault(STAGE)?;
    let larger = poles.terms().map(|(place, n)| (place.clone(), if curve.genus() == 1 { 3 } else { 3 * n })).gather();
    Ok((x, curve.riemann_roch(&larger)?))
}

/// The equation that x of degree 2 and y satisfy in any genus, unless y is a polynomial in x.
pub(super) fn relation(curve: &Curve, x: &CurveFunction, y: &CurveFunction) -> Option<Equation> {
    let (k, polys, functions) = (curve.field(), curve.polys(), curve.functions());
    let (in_f, in_h) = if curve.genus() == 1 { (4, 2) } else { (2 * curve.genus() + 3, curve.genus() + 2) };
    let times_powers = |start: CurveFunction| std::iter::successors(Some(start), |f| Some(functions.mul(f, x)));
    let terms = times_powers(functions.one()).take(in_f).chain(times_powers(y.clone()).take(in_h));
    let [mut only] = relations(curve, &terms.chain([functions.square(y)]).gather::<Vec<_>>()).try_into().ok()?;
    let scale = k.inverse(&only.pop()?)?;
    let [f, h] = [&only[..in_f], &only[in_f..]].map(|part| polys.scale(&polys.poly(part.to_vec()), &scale));
    Some(Equation { field: k.clone(), f: polys.neg(&f), h })
}

impl Normal {
    pub fn new(curve: &Curve) -> Result<Normal> {
        Normal::with_origin(curve, None)
    }

    /// In genus 1, this point goes to infinity.
    pub fn with_origin(curve: &Curve, origin: Option<&Place>) -> Result<Normal> {
        let (k, polys, functions, genus) = (curve.field(), curve.polys(), curve.functions(), curve.genus());
        if !(1..=2).contains(&genus) {
            bail!("this needs genus 1 or 2, and the curve has genus {genus}");
        }
        let given = curve.sides().map(|[f, h]| Equation { field: k.clone(), f, h });
        let is_reduced = |given: &Equation| match curve.is_hyperelliptic() {
            true => genus == 2 || curve.model().f.degree() == 3,
            false if genus == 1 => given.is_cubic(),
            false => given.f.degree() <= 6 && given.h.degree() <= 3,
        };
        let own = given.filter(is_reduced).filter(|_| origin.is_none_or(|origin| curve.coordinates(origin).is_none()));
        let is_own = own.is_some();
        let (mut equation, [x, mut y]) = match own {
            Some(equation) => (equation, curve.coordinate_functions()),
            None => {
                let (x, space) = generators(curve, origin)?;
                let (equation, y) =
                    space.into_iter().find_map(|y| Some((relation(curve, &x, &y)?, y))).or_fault(STAGE)?;
                (equation, [x, y])
            }
        };
        if k.characteristic().bit(0) {
            let half = polys.scale(&equation.h, &k.reciprocal(2));
            y = functions.add(&y, &curve.substitute(&half, &x));
            equation = Equation { f: calc!(polys; equation.f + half * half), h: polys.zero(), ..equation };
        }
        Ok(Normal { curve: curve.clone(), equation, x, y, is_own })
    }

    /// The same on a base change of the curve.
    pub fn on(&self, curve: &Curve) -> Normal {
        let k = curve.field();
        let [x, y] = [&self.x, &self.y].map(|f| f.map(&|part| k.embed_poly(self.curve.field(), part)));
        Normal { curve: curve.clone(), equation: self.equation.lift(k), x, y, is_own: self.is_own }
    }

    /// (x : z : y), with z = 1, or else x = 1.
    fn coordinates(&self, point: &Point) -> Result<[Fe; 3]> {
        let (k, curve, functions) = (&point.field, &self.curve, self.curve.functions());
        if let Some(x) = curve.value(&self.x, point) {
            return Ok([x, k.one(), curve.value(&self.y, point).or_fault(STAGE)?]);
        }
        let ratio = functions.div(&self.y, &functions.pow(&self.x, 3)).or_fault(STAGE)?;
        Ok([k.one(), k.zero(), curve.value(&ratio, point).or_fault(STAGE)?])
    }

    /// The place of a point (x : z : y), over the field that it generates.
    fn place(&self, k: &Gf, [x, z, y]: [Fe; 3]) -> Result<Place> {
        let (curve, base) = (&self.curve, self.curve.field());
        let scale = k.inverse(&z).or_else(|| k.inverse(&x)).or_fault(STAGE)?;
        let wanted = [k.mul(&x, &scale), k.mul(&z, &scale), k.mul(&y, &k.pow(&scale, 3))];
        let below = (!k.is_zero(&z)).then(|| k.minimal_polynomial(base, &wanted[0]));
        let candidates = match &below {
            _ if self.is_own => curve.places_over(below.as_ref())?,
            Some(u) => curve.zeros(&curve.substitute(u, &self.x))?,
            None => curve.zeros(&curve.functions().inverse(&self.x).or_fault(STAGE)?)?,
        };
        let degree = k.degree() / base.degree();
        for place in candidates.into_iter().filter(|place| curve.degree(place) == degree) {
            let next = |point: &[Fe; 3]| Some(point.each_ref().map(|c| k.frobenius_power(c, base.degree())));
            let found = self.coordinates(&curve.point_of(&place)?)?;
            if std::iter::successors(Some(found), next).take(degree).any(|conjugate| conjugate == wanted) {
                return Ok(place);
            }
        }
        None.or_fault(STAGE)
    }

    /// The image of a place under a substitution onto the equation of another curve over the same field.
    pub fn image(&self, place: &Place, substitution: &Substitution, target: &Normal) -> Result<Place> {
        let point = self.curve.point_of(place)?;
        target.place(&point.field, substitution.lift(&point.field).projective_point(&self.coordinates(&point)?))
    }
}

/// A function as (a + by)/c, for polynomials [a, b, c] in x.
pub struct InNormalCoordinates(pub [Poly<Fe>; 3]);

impl Normal {
    /// The user's own two coordinates in terms of x and y.
    pub fn own_coordinates(&self) -> Result<[InNormalCoordinates; 2]> {
        let mut own = self.curve.coordinate_functions();
        own.rotate_left(self.curve.is_swapped().into());
        Ok([self.express(&own[0])?, self.express(&own[1])?])
    }

    /// A linear relation between 1, y and the function over K[x], of doubling length.
    fn express(&self, function: &CurveFunction) -> Result<InNormalCoordinates> {
        let (polys, functions) = (self.curve.polys(), self.curve.functions());
        let of_length = |length: usize| {
            let times_powers = |f| std::iter::successors(Some(f), |f| Some(functions.mul(f, &self.x))).take(length);
            let terms = [functions.one(), self.y.clone(), functions.neg(function)].into_iter().flat_map(times_powers);
            let relation = relations(&self.curve, &terms.gather::<Vec<_>>()).into_iter().next()?;
            Some(InNormalCoordinates([0, 1, 2].map(|part| polys.poly(relation[part * length..][..length].to_vec()))))
        };
        (1..10).find_map(|bits| of_length(1 << bits)).or_fault(STAGE)
    }
}
