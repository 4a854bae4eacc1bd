//! Hashes of values, for telling many apart without comparing every pair.

use std::hash::{Hash, Hasher};

use crate::algebra::{Fe, Gf, MPoly, Poly, Scalar, Scalars};
use crate::curve::{Class, Curve, Place, Reduced};
use crate::lang::Value;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;
use num_bigint::BigInt;
use rustc_hash::FxHasher;

/// The points of a kernel up to this order go into its fingerprint.
const LISTED_KERNEL: u32 = 2_500;

/// A hash that equal values share, also across extensions. An element of a prime field hashes as the least integer that
/// stands for it, and the zero of a group as 0. Any other number equals an element only once it is moved into the field.
#[derive(Default)]
pub struct Fingerprint {
    hasher: FxHasher,
    /// For each number, element or formula in the value, whether it lies over a finite field.
    pub are_finite: Vec<bool>,
    /// The fields of those that do, without immediate repeats.
    pub fields: Vec<Gf>,
    /// A field, and which of the numbers and formulas are moved into it first.
    moving: Option<(Gf, Vec<bool>)>,
}

impl Fingerprint {
    pub fn new(value: &Value) -> Fingerprint {
        let mut fingerprint = Fingerprint::default();
        fingerprint.value(value);
        fingerprint
    }

    /// The hash that the value has once the marked numbers and formulas in it are moved into a field.
    pub fn moved(value: &Value, field: &Gf, marks: &[bool]) -> u64 {
        Fingerprint::of(|own| {
            own.moving = Some((field.clone(), marks.to_vec()));
            own.value(value)
        })
    }

    pub fn finish(&self) -> u64 {
        self.hasher.finish()
    }

    fn of(add: impl FnOnce(&mut Fingerprint)) -> u64 {
        let mut fingerprint = Fingerprint::default();
        add(&mut fingerprint);
        fingerprint.finish()
    }

    fn algebraic(&mut self, value: &Value) {
        let (field, position) = (value.field(), self.are_finite.len());
        self.are_finite.push(field.is_some());
        self.fields.extend(field.filter(|field| self.fields.last() != Some(field)));
        let target = self.moving.as_ref().filter(|(_, marks)| marks.get(position) == Some(&true));
        let moved = target.and_then(|(field, _)| value.over(&Scalars::Finite(field.clone())).ok());
        match moved.as_ref().unwrap_or(value) {
            own if let Some((scalars, constant)) = own.as_scalar() => self.scalar(&scalars, &constant),
            Value::Formula(f) => [&f.fraction.numerator, &f.fraction.denominator]
                .into_iter()
                .for_each(|part| self.formula(&f.scalars, part)),
            _ => {}
        }
    }

    /// Its minimal polynomial is the same in every field that holds it.
    fn element(&mut self, k: &Gf, a: &Fe) {
        let mut coefficients = k.coefficients(a);
        if coefficients[1..].iter().all(|c| c.bits() == 0) {
            return BigInt::from(coefficients.swap_remove(0)).hash(&mut self.hasher);
        }
        k.minimal_polynomial(k.scalars(), a).hash(&mut self.hasher);
    }

    fn scalar(&mut self, scalars: &Scalars, a: &Scalar) {
        match (scalars.field(), a.as_rational()) {
            (Some(k), _) => self.element(k, a.finite()),
            (_, Some(a)) if let Some(n) = a.as_integer() => n.hash(&mut self.hasher),
            (_, a) => a.map(|a| [a.numerator(), a.denominator()]).hash(&mut self.hasher),
        }
    }

    fn poly(&mut self, k: &Gf, f: &Poly<Fe>) {
        f.coefficients().iter().for_each(|c| self.element(k, c));
    }

    fn formula(&mut self, scalars: &Scalars, f: &MPoly) {
        for (monomial, c) in f.terms() {
            monomial.degree().hash(&mut self.hasher);
            self.scalar(scalars, c);
        }
    }

    fn curve(&mut self, curve: &Curve) {
        curve.plane_equation().iter().for_each(|part| self.poly(curve.field(), part));
    }

    fn place(&mut self, curve: &Curve, place: &Place) {
        match (curve.coordinates(place), place) {
            (Some(point), _) => point.iter().for_each(|c| self.element(curve.field(), c)),
            (None, Place::Affine { u, .. } | Place::Inert(u)) => self.poly(curve.field(), u),
            (None, _) => curve.degree(place).hash(&mut self.hasher),
        }
    }

    fn class(&mut self, class: &Class) {
        match class.reduced() {
            Reduced::Pair(pair) => [&pair.u, &pair.v].into_iter().for_each(|part| self.poly(class.field(), part)),
            Reduced::Ideal(ideal) => ideal.generators().iter().for_each(|part| self.poly(class.field(), part)),
        }
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Bool(truth) => truth.hash(&mut self.hasher),
            Value::Text(text) => text.hash(&mut self.hasher),
            Value::Number(_) | Value::Element(..) | Value::Formula(_) => self.algebraic(value),
            Value::Class(_) | Value::ProductPoint(_) | Value::List(_)
                if value.as_point().is_some_and(|point| point.is_zero()) =>
            {
                self.algebraic(&Value::integer(0))
            }
            Value::Divisor(_, divisor) if divisor.height() == 0 => self.algebraic(&Value::integer(0)),
            Value::Series(series) => {
                series.precision.hash(&mut self.hasher);
                series.terms.coefficients().iter().for_each(|c| self.scalar(&series.scalars, c));
            }
            _ if let Some(list) = value.as_list() => list.items().iter().for_each(|item| self.value(item)),
            Value::Record(names, values) => {
                let mut fields: Vec<_> = names.iter().zip(values.items()).gather();
                fields.arrange_by(|(name, _)| *name);
                fields.into_iter().for_each(|(_, item)| self.value(item));
            }
            Value::Dictionary(own) => own.keys().len().hash(&mut self.hasher),
            Value::Field(k) => k.order().hash(&mut self.hasher),
            Value::Curve(curve) => self.curve(curve),
            Value::Jacobian(jacobian) => self.curve(jacobian.curve()),
            Value::Product(product) => product.curves().for_each(|curve| self.curve(curve)),
            Value::Isogeny(isogeny) => isogeny.codomain().curves().for_each(|curve| self.curve(curve)),
            Value::Isomorphism(map) => self.curve(map.codomain()),
            Value::Place(curve, place) => Fingerprint::of(|own| own.place(curve, place)).hash(&mut self.hasher),
            Value::Divisor(curve, divisor) => self.unordered(
                divisor.terms().map(|(place, n)| Fingerprint::of(|own| own.place(curve, place)).wrapping_mul(n as u64)),
            ),
            Value::CurveFunction(curve, f) => self.value(&Value::in_coordinates(curve, f)),
            Value::Class(class) => self.class(class),
            Value::OverQ(own) => {
                for c in own.telling_curves().iter().flat_map(|curve| curve.f.coefficients()) {
                    [c.numerator(), c.denominator()].hash(&mut self.hasher);
                }
            }
            Value::Cycle(cycle) => self.class(&cycle.sum()),
            Value::Kernel(kernel) if kernel.order() <= LISTED_KERNEL.into() => {
                if let Ok(polynomial) = kernel.polynomial() {
                    return self.poly(kernel.variety().field(), &polynomial);
                }
                let points = kernel.elements().unwrap_or_default().into_iter();
                self.unordered(points.map(|point| Fingerprint::of(|own| own.value(&point.into()))));
            }
            _ => {}
        }
    }

    fn unordered(&mut self, parts: impl Iterator<Item = u64>) {
        parts.fold(0, u64::wrapping_add).hash(&mut self.hasher);
    }
}
