//! The Jacobian of a curve, its base changes, and how its classes are made.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::ideals::Ideals;
use crate::algebra::{Fe, Gf, Poly, Ring};
use crate::curve::{Class, Curve, Divisor, Model, Place, Reduced};
use crate::runtime::error::{Error, Result};

#[derive(Clone)]
pub struct Jacobian(pub(super) Arc<Inner>);

pub(super) struct Inner {
    curve: Curve,
    /// The Jacobian of which this is a base change. The origin and the Theta characteristic come from it.
    pub parent: Option<Jacobian>,
    /// Whether the user chose an origin or a Theta characteristic, here or in a parent.
    pub is_chosen: bool,
    pub origin: OnceLock<Option<Place>>,
    /// θ − (g − 1)O.
    pub theta: OnceLock<Reduced>,
    /// See [`Jacobian::reflection`].
    pub reflection: OnceLock<Reduced>,
    /// The group law of a plane curve.
    ideals: OnceLock<Ideals>,
}

/// Why the partial operations of a [`Model`] may be unwrapped here.
pub(in crate::curve) const TOTAL: &str = "the group law is total over a field";

impl Jacobian {
    fn build(curve: Curve, parent: Option<&Jacobian>, is_chosen: bool) -> Jacobian {
        let (origin, theta, reflection, ideals) = Default::default();
        Jacobian(Arc::new(Inner { curve, parent: parent.cloned(), is_chosen, origin, theta, reflection, ideals }))
    }

    /// With the default origin. A plane curve with no rational point has classes only over the extensions with one.
    pub fn new(curve: &Curve) -> Jacobian {
        Jacobian::build(curve.clone(), None, false)
    }

    /// For any curve, with the user's rational point and divisor in a Theta characteristic, if given.
    pub fn with_choices(curve: &Curve, origin: Option<Place>, theta: Option<&Divisor>) -> Result<Jacobian> {
        let jacobian = Jacobian::build(curve.clone(), None, origin.is_some() || theta.is_some());
        if origin.is_some() {
            jacobian.0.origin.get_or_init(|| origin);
        }
        if !curve.is_hyperelliptic() {
            let ideals = Ideals::new(curve, &jacobian.origin()?)?;
            jacobian.0.ideals.get_or_init(|| ideals);
        }
        theta.map_or(Ok(()), |theta| jacobian.choose_theta(theta)).map(|()| jacobian)
    }

    pub fn curve(&self) -> &Curve {
        &self.0.curve
    }

    pub fn field(&self) -> &Gf {
        self.curve().field()
    }

    /// For a hyperelliptic curve.
    pub fn model(&self) -> &Model<Gf> {
        self.curve().model()
    }

    /// For a plane curve.
    pub(in crate::curve) fn ideals(&self) -> &Ideals {
        self.0.ideals.get_or_init(|| match self.0.parent.as_ref().filter(|parent| parent.origin().is_ok()) {
            Some(parent) => parent.ideals().base_change(self.curve()),
            None => self.origin().and_then(|origin| Ideals::new(self.curve(), &origin)).expect("it has classes"),
        })
    }

    pub fn genus(&self) -> usize {
        self.curve().genus()
    }

    #[inline(never)]
    pub fn base_change(&self, field: &Gf) -> Result<Jacobian> {
        if field == self.field() {
            return Ok(self.clone());
        }
        Ok(Jacobian::build(self.curve().base_change(field)?, Some(self), self.0.is_chosen))
    }

    /// Whether the user chose its origin or its Theta characteristic.
    pub fn is_chosen(&self) -> bool {
        self.0.is_chosen
    }

    /// The first of the Jacobians that this is a base change of, or itself.
    pub fn root(&self) -> &Jacobian {
        self.0.parent.as_ref().map_or(self, Jacobian::root)
    }

    /// The base change to a field that also holds this one.
    #[inline(never)]
    pub fn over(&self, field: &Gf) -> Result<Jacobian> {
        self.base_change(&self.field().compositum(field)?)
    }

    /// Whether this is `other`, or its base change to a larger field.
    pub fn extends(&self, other: &Jacobian) -> bool {
        let mut ancestors = std::iter::successors(Some(self), |jacobian| jacobian.0.parent.as_ref());
        ancestors.any(|ancestor| Arc::ptr_eq(&ancestor.0, &other.0))
            || (self.curve().extends(other.curve()) && self.agrees_with(other))
    }

    /// Whichever of the two extends the other.
    pub fn join(&self, other: &Jacobian) -> Result<Jacobian> {
        if self.extends(other) {
            return Ok(self.clone());
        }
        if other.extends(self) {
            return Ok(other.clone());
        }
        if self.curve().extends(other.curve()) || other.curve().extends(self.curve()) {
            bail!("these belong to Jacobians with different origins or Theta characteristics"; "J(a) moves a class to J");
        }
        Err(self.unrelated_to(other))
    }

    fn unrelated_to(&self, other: &Jacobian) -> Error {
        let cause = if self.field() == other.field() { "curves" } else { "curves or fields" };
        error!("these belong to different {cause}: {} and {}", self.curve(), other.curve())
    }

    /// A class of this curve, on this Jacobian or its base change to the field of the class. The origin and the Theta
    /// characteristic that it came with do not matter, as the group does not depend on them.
    pub fn adopt(&self, class: &Class) -> Result<Class> {
        let own = class.jacobian();
        let home = match own.extends(self) && own.curve().is_group() == self.curve().is_group() {
            true => return Ok(class.clone()),
            false if self.curve().extends(own.curve()) => self.clone(),
            false if own.curve().extends(self.curve()) => self.base_change(own.field())?,
            false => return Err(self.unrelated_to(own)),
        };
        // A Mumford pair does not depend on the origin, and an ideal does.
        if self.curve().is_hyperelliptic() || home.extends(own) {
            return Ok(home.lift(class));
        }
        home.class_of(&home.curve().lift_divisor(own.curve(), &class.divisor()?)?)
    }

    /// For the representative of a class of this Jacobian.
    #[inline(never)]
    pub fn of_reduced(&self, reduced: Reduced) -> Class {
        Class { jacobian: self.clone(), reduced }
    }

    #[inline(never)]
    pub fn zero(&self) -> Class {
        self.of_reduced(if self.curve().is_hyperelliptic() {
            Reduced::Pair(self.model().zero())
        } else {
            Reduced::Ideal(self.ideals().unit())
        })
    }

    /// Σ cᵢ·aᵢ.
    pub fn combination(&self, classes: &[Class], coefficients: &[u64]) -> Class {
        classes.iter().zip(coefficients).fold(self.zero(), |sum, (class, &c)| sum.add(&class.times(&c.into())))
    }

    /// The class of a divisor of degree 0.
    pub fn class_of(&self, divisor: &Divisor) -> Result<Class> {
        let curve = self.curve();
        if curve.degree_of(divisor) != 0 {
            bail!("the divisor has degree {}, and a class has degree 0", curve.degree_of(divisor); "subtract that multiple of a point");
        }
        // Each place is measured against a multiple of one base place, and those multiples cancel.
        let base = if curve.is_hyperelliptic() { curve.places_over(None)?.swap_remove(0) } else { self.origin()? };
        let mut sum = self.zero();
        for (place, n) in divisor.terms().filter(|(place, _)| **place != base) {
            let class = if curve.is_hyperelliptic() {
                let centred = curve.centred(place);
                let tilt = if self.model().is_split() { curve.degree(place) as i64 } else { 0 };
                if curve.degree(&base) == 2 && curve.degree(place) % 2 == 1 {
                    // No multiple of the base place has odd degree, so a quadratic extension serves.
                    let above = self.with_base_points()?;
                    let class = above.class_of(&above.curve().lift_divisor(curve, divisor)?)?;
                    return Ok(self.restrict(&class).expect("the divisor is rational"));
                }
                self.class(crate::curve::Mumford { tilt: centred.tilt - tilt, ..centred })
            } else {
                let ideals = self.ideals();
                self.of_reduced(Reduced::Ideal(ideals.opposite(&ideals.of_point(&curve.point_of(place)?)))).neg()
            };
            sum = sum.add(&class.times(&n.into()));
        }
        Ok(sum)
    }

    /// The image of a class over a subfield.
    #[inline(never)]
    pub fn lift(&self, a: &Class) -> Class {
        let image = |f: &Poly<Fe>| self.field().embed_poly(a.field(), f);
        match &a.reduced {
            reduced if a.field() == self.field() => self.of_reduced(reduced.clone()),
            Reduced::Pair(pair) => self.class(pair.map(image)),
            Reduced::Ideal(ideal) => {
                self.of_reduced(Reduced::Ideal(ideal.map(|f| Some(image(f))).expect("every image exists")))
            }
        }
    }

    /// The class of this Jacobian below one over an extension, if there is one.
    pub fn restrict(&self, a: &Class) -> Option<Class> {
        let below = |f: &Poly<Fe>| a.field().restrict_poly(self.field(), f);
        let pair = match &a.reduced {
            Reduced::Ideal(ideal) => return Some(self.of_reduced(Reduced::Ideal(ideal.map(below)?))),
            Reduced::Pair(pair) => pair,
        };
        match below(&pair.u).zip(below(&pair.v)) {
            Some((u, v)) if pair.tilt == 0 || self.model().is_split() => {
                Some(self.class(crate::curve::Mumford { u, v, tilt: pair.tilt }))
            }
            _ if self.model().top_degree() > self.genus() && a.frobenius(self.field()) == *a => self.descend_pencil(a),
            _ => None,
        }
    }

    /// With inert infinity and odd genus, the representative over an extension need not be rational. The rational
    /// members of its pencil are found by averaging: a class is a sum of two, each with a rational representative.
    fn descend_pencil(&self, a: &Class) -> Option<Class> {
        let above = a.jacobian().curve();
        let half = self.genus().div_ceil(2) as i64;
        let start = a.divisor().ok()?.plus(half, &above.poles_of_x().ok()?);
        let functions = above.functions();
        let pencil = above.riemann_roch(&start).ok()?;
        let member = |f: &crate::curve::CurveFunction| {
            let divisor = start.plus(1, &above.divisor_of(f).ok()?);
            let pair = divisor.terms().try_fold(above.model().zero(), |sum, (place, n)| {
                (0..n).try_fold(sum, |sum, _| above.model().compose(&sum, &above.centred(place), &mut |_| {}))
            })?;
            let [u, v] = [&pair.u, &pair.v].map(|f| a.field().restrict_poly(self.field(), f));
            (pair.tilt == 0).then_some(())?;
            Some(self.class(crate::curve::Mumford { u: u?, v: v?, tilt: 0 }))
        };
        // The member through a rational point is rational. A curve with none is over a tiny field.
        if let Some(point) = self.curve().first_point() {
            let point = above.lift_divisor(self.curve(), &point.into()).ok()?;
            return member(above.riemann_roch(&start.plus(-1, &point)).ok()?.first()?);
        }
        let combination = |t: Fe| calc!(functions; pencil[0] + functions.constant(&t) * pencil[1]);
        a.field().elements().take(1 << 16).map(combination).chain([pencil[1].clone()]).find_map(|f| member(&f))
    }
}

impl PartialEq for Jacobian {
    #[inline(never)]
    fn eq(&self, other: &Jacobian) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.field() == other.field() && self.extends(other))
    }
}

impl fmt::Display for Jacobian {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.curve().is_group() {
            return write!(out, "elliptic curve {}", self.curve());
        }
        write!(out, "Jacobian of {}", self.curve())?;
        match self.origin() {
            Ok(origin) if self.0.is_chosen || !self.curve().is_hyperelliptic() => {
                write!(out, ", with origin {}", self.curve().show_place(&origin))
            }
            _ => Ok(()),
        }
    }
}
