//! The value of a function at a class: by the fast algorithms, and where they fail, along a deformation.

use num_bigint::BigUint;
use num_traits::FromPrimitive;

use super::deformation::Deformation;
use super::eta::Method;
use super::function::{Factor, Kind};
use super::points::{Elem, Formal, Ordinary, Points, Values};
use super::{Function, Knowledge};
use crate::algebra::{Fe, Gf, Laurent, Laurents, Poly, Ring};
use crate::curve::{Class, Jacobian};
use crate::runtime::draws::{Attempt, DRAWS, Miss, OrMiss, Random, first_of, private_random, unless_special};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;

/// The most terms that may cancel in a sum.
const DEEPEST_CANCELLATION: usize = 128;

/// The paths that are tried before one tells the limit.
const PATHS: usize = DRAWS / 8;

/// Two random directions agree by chance on a limit that depends on the direction at most once in this many times.
const DIRECTIONS: u32 = 1_000_000_000;

/// Above this weight, the poles that cancel are looked for before a field is chosen to outnumber the rest.
const LIGHT: u32 = 1 << 20;

/// The numbers of terms that are tried in turn.
fn lengths() -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1), |length| Some(2 * length)).take_while(|&length| length <= DEEPEST_CANCELLATION)
}

/// The plain deformation at attempt 0. After that, one in a random direction, which seldom lies on a given
/// hypersurface of this degree.
fn path_through(centre: &Class, attempt: usize, degree: &BigUint, random: &mut Random) -> Result<Deformation> {
    if attempt == 0 {
        return Deformation::new(centre, None);
    }
    let field = centre.field().extension(centre.field().degree_to_hold(&(degree * DIRECTIONS)))?;
    Deformation::new(&centre.jacobian().base_change(&field)?.lift(centre), Some(random))
}

/// The image of a class under the morphism that a linear system without base points gives, over the larger field.
///
/// These are the values of the functions. At a pole they are the leading terms along a path, over the first of them
/// that is not zero.
pub fn projective_value(functions: &[Function], x: &Class) -> Result<Vec<Fe>> {
    let values = functions.iter().map(|f| f.value(x)).gather::<Result<Option<Vec<Fe>>>>()?;
    if let Some(values) = values {
        return Ok(values);
    }
    let home = functions[0].jacobian.join(x.jacobian())?;
    let top = Function::sum(&home, functions.to_vec())?.setting(home.field())?.jacobian.with_base_points()?;
    let random = &mut private_random();
    for attempt in 0..PATHS {
        let path = path_through(&top.lift(x), attempt, &1u32.into(), random)?;
        for length in lengths() {
            let series = functions.iter().map(|f| f.along(&path, &path.jacobian.zero(), length));
            let Some(series) = series.gather::<Result<Option<Vec<Laurent>>>>()? else { continue };
            if let Some(point) = leading_ratios(path.field(), &series) {
                let rational = point.iter().map(|c| path.field().restrict(home.field(), c)).gather::<Option<_>>();
                return rational.or_fault("the limit along a deformation");
            }
        }
    }
    Err(Error::unlucky("evaluate the map"))
}

/// The limits of the series over the first one of least valuation, if enough terms are known.
fn leading_ratios(field: &Gf, series: &[Laurent]) -> Option<Vec<Fe>> {
    let ring = Laurents { field, precision: 1 };
    let (_, largest) =
        series.iter().filter_map(|s| Some((s.leading()?.0, s))).min_by_key(|(valuation, _)| *valuation)?;
    series.iter().map(|s| ring.div(s, largest)?.coefficient(field, 0)).gather()
}

impl Function {
    /// The fields in which it is evaluated at classes over `field`.
    pub(super) fn setting(&self, field: &Gf) -> Result<Ordinary> {
        let widen =
            |field: &Gf, degree: usize| field.extension(num_integer::lcm(field.degree(), degree) / field.degree());
        let [of_data, with_kernels] = self.extent().degrees;
        let home = widen(&field.compositum(self.field())?, of_data)?;
        Ok(Ordinary { jacobian: self.jacobian.base_change(&widen(&home, with_kernels)?)?, home })
    }

    /// The value, or FAIL.
    pub(super) fn fast<P: Points>(&self, points: &P, x: &P::Point) -> Option<Elem<P>> {
        let r = points.ring();
        let jacobian = points.jacobian();
        let scalar = points.pack(&[jacobian.field().embed(self.field(), &self.scalar)]);
        self.factors.iter().try_fold(scalar, |product, factor| {
            let x = if factor.shift.is_zero() {
                x.clone()
            } else {
                points.translate(x, &jacobian.lift(&factor.shift).neg())?
            };
            Some(r.mul(&product, &r.pow_signed(&factor.atom.kind.fast(points, &x)?, &factor.exponent)?))
        })
    }

    /// The value at a class over an extension of its field, if the fast algorithms find it.
    pub fn quick_value(&self, x: &Class) -> Option<Fe> {
        let points = self.setting(x.field()).ok()?;
        points.ring().restrict(x.field(), &self.fast(&points, &points.jacobian.lift(x))?)
    }

    /// The series at the class of P(t) − O, for a formal point of a hyperelliptic curve of odd degree, or FAIL.
    pub fn formal_value(
        &self,
        field: &Gf,
        point: &[Poly<Fe>; 2],
        precision: usize,
        offset: &Class,
    ) -> Option<Poly<Fe>> {
        let ordinary = self.setting(field).ok()?;
        let points = Formal::new(&ordinary, precision);
        let top = ordinary.ring();
        let formal = points.point(&point.each_ref().map(|c| top.embed_poly(field, c)));
        let x = points.translate(&formal, &ordinary.jacobian.lift(offset))?;
        top.restrict_poly(field, &self.fast(&points, &x)?)
    }

    /// The value at a class, over the larger of the two fields. `None` at a pole.
    pub fn value(&self, x: &Class) -> Result<Option<Fe>> {
        let x = self.jacobian.over(self.jacobian.join(x.jacobian())?.field())?.lift(x);
        if let Some(value) = self.quick_value(&x) {
            return Ok(Some(value));
        }
        let top = self.setting(x.field())?.jacobian.with_base_points()?;
        let support = self.support(&top)?;
        let centre = top.lift(&x);
        let (is_zero, is_pole) = support.meets(&centre)?;
        if is_pole || is_zero {
            return Ok((!is_pole).then(|| x.field().zero()));
        }
        match support.knowledge {
            Knowledge::Exact => self.regular_limit(&centre, x.field()).map(Some),
            _ => self.limit_in_two_directions(&centre, x.field()),
        }
    }

    /// The value over `home` at a class that is known to be no pole. Any path outside the divisor serves.
    fn regular_limit(&self, centre: &Class, home: &Gf) -> Result<Fe> {
        let random = &mut private_random();
        let found = first_of(PATHS, |attempt| {
            let path = path_through(centre, attempt, &1u32.into(), random)?;
            let value = self.limit(&path)?.and_then(|value| path.field().restrict(home, &value));
            Ok(value.or_fault("the limit along a deformation")?)
        });
        unless_special(found)?.ok_or_else(|| Error::unlucky("evaluate the function"))
    }

    /// The value over `home` of a function whose divisor is not known. `None` at a pole or a point of indeterminacy.
    fn limit_in_two_directions(&self, centre: &Class, home: &Gf) -> Result<Option<Fe>> {
        // The limit is a rational function of the direction, whose degree the poles at the centre bound.
        let degree = self.pole_weight()? * centre.jacobian().genus();
        let random = &mut private_random();
        let mut along_a_path = || {
            let found = first_of(PATHS, |attempt| {
                let path = path_through(centre, attempt + 1, &degree, random)?;
                // A limit that is not rational depends on the direction.
                Ok(self.limit(&path)?.and_then(|value| path.field().restrict(home, &value)))
            });
            unless_special(found)?.ok_or_else(|| Error::unlucky("evaluate the function"))
        };
        let Some(first) = along_a_path()? else { return Ok(None) };
        Ok(along_a_path()?.filter(|second| *second == first))
    }

    /// The constant term along a path, or `None` if there is a pole. The path is special if it does not tell.
    fn limit(&self, path: &Deformation) -> Attempt<Option<Fe>> {
        for length in lengths() {
            let Some(series) = self.along(path, &path.jacobian.zero(), length)? else { continue };
            if series.leading().is_some_and(|(valuation, _)| *valuation < 0.into()) {
                return Ok(None);
            }
            if let Some(value) = series.coefficient(path.field(), 0) {
                return Ok(Some(value));
            }
        }
        Err(Miss::Special)
    }

    /// The series of x ↦ f(x − shift), from `length` terms of each Eta function in it.
    fn along(&self, path: &Deformation, shift: &Class, length: usize) -> Result<Option<Laurent>> {
        let ring = Laurents { field: path.field(), precision: length };
        let mut product = ring.constant(path.field().embed(self.field(), &self.scalar));
        for Factor { atom, shift: own, exponent } in &self.factors {
            let series = atom.kind.along(path, &shift.add(&path.jacobian.lift(own)), length)?;
            let Some(power) = series.and_then(|series| ring.pow_signed(&series, exponent)) else { return Ok(None) };
            product = ring.mul(&product, &power);
        }
        Ok(Some(product))
    }

    /// The multiple with value 1 at y.
    pub fn normalised(&self, y: &Class) -> Result<Function> {
        let jacobian = self.jacobian.join(y.jacobian())?;
        match self.value(y)?.map(|value| jacobian.field().inverse(&value)) {
            Some(Some(scale)) => Ok(self.lift(&self.jacobian.over(jacobian.field())?).scaled(&scale)),
            found => {
                let kind = if found.is_some() { "zero" } else { "pole" };
                bail!("the function cannot have the value 1 at y, which is a {kind} of it"; "take a class off its divisor")
            }
        }
    }

    /// A bound on its divisor of poles, in multiples of the Theta divisor.
    pub(super) fn pole_weight(&self) -> Result<BigUint> {
        let weight = self.extent().weight;
        if weight <= LIGHT.into() {
            return Ok(weight);
        }
        Ok(self.divisor()?.pole_weight().unwrap_or(weight))
    }

    /// A base change over which the fast algorithms seldom fail, and which has this many more elements.
    pub(super) fn roomy(&self, jacobian: &Jacobian, spare: &BigUint) -> Result<Jacobian> {
        let extent = self.extent();
        let field = jacobian.field();
        let size = BigUint::from_f64(4.0 * extent.room).unwrap_or_default() + spare;
        let larger = field.extension(field.degree_beside(field.degree_to_hold(&size), extent.degrees[1]));
        let mend = "its exponents are too large for random classes to tell it from other functions";
        jacobian.base_change(&larger.map_err(|error| error.help(mend))?)
    }
}

impl Kind {
    fn fast<P: Points>(&self, points: &P, x: &P::Point) -> Option<Elem<P>> {
        match self {
            Kind::Eta(eta) => eta.fast(points)(x),
            Kind::Average(average) => average.fast(points, x),
            Kind::Sum(terms) => terms
                .iter()
                .try_fold(points.ring().zero(), |sum, term| Some(points.ring().add(&sum, &term.fast(points, x)?))),
        }
    }

    fn along(&self, path: &Deformation, shift: &Class, length: usize) -> Result<Option<Laurent>> {
        let ring = Laurents { field: path.field(), precision: length };
        let points = Ordinary { jacobian: path.jacobian.clone(), home: path.field().clone() };
        match self {
            Kind::Eta(eta) => match eta.fast(&points)(&path.centre.sub(shift)) {
                Some(value) if length == 1 => Ok(Some(ring.constant(value))),
                None if eta.method == Method::Fast => {
                    bail!("the fast algorithm fails at this class, which meets an intermediate divisor"; "leave out `method`, and it falls back")
                }
                _ if shift.is_zero() => Ok(eta.along(path, length)),
                _ => Ok(eta.translated(shift)?.along(path, length)),
            },
            Kind::Average(average) => match average.fast(&points, &path.centre.sub(shift)) {
                // A value is the whole series to one term, unless it is 0, whose order it does not tell.
                Some(value) if length == 1 && !ring.field.is_zero(&value) => Ok(Some(ring.constant(value))),
                _ => average.expanded()?.along(path, shift, length),
            },
            Kind::Sum(terms) => terms.iter().try_fold(Some(Laurent::Zero), |sum, term| {
                Ok(sum.zip(term.along(path, shift, length)?).map(|(a, b)| ring.add(&a, &b)))
            }),
        }
    }
}
