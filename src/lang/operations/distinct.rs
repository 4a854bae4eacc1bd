//! Telling many values apart without comparing every pair.

use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHasher};

use super::compare::equal;
use crate::algebra::{Fe, Gf, MPoly, Poly, Scalar, Scalars};
use crate::curve::{Class, Curve, Place, Reduced};
use crate::lang::Value;
use crate::runtime::interrupt;

/// The points of a kernel up to this order go into its fingerprint.
const LISTED_KERNEL: u32 = 2_500;

/// A hash that equal values of one kind share, also across extensions. An element of a prime field hashes as the least
/// integer that stands for it.
#[derive(Default)]
struct Fingerprint(FxHasher);

impl Fingerprint {
    fn of(add: impl FnOnce(&mut Fingerprint)) -> u64 {
        let mut fingerprint = Fingerprint::default();
        add(&mut fingerprint);
        fingerprint.0.finish()
    }

    /// Its minimal polynomial is the same in every field that holds it.
    fn element(&mut self, k: &Gf, a: &Fe) {
        let mut coefficients = k.coefficients(a);
        if coefficients[1..].iter().all(|c| c.bits() == 0) {
            return BigInt::from(coefficients.swap_remove(0)).hash(&mut self.0);
        }
        k.minimal_polynomial(k.scalars(), a).hash(&mut self.0);
    }

    fn scalar(&mut self, scalars: &Scalars, a: &Scalar) {
        match (scalars.field(), a.as_rational()) {
            (Some(k), _) => self.element(k, a.finite()),
            (_, Some(a)) if let Some(n) = a.as_integer() => n.hash(&mut self.0),
            (_, a) => a.map(|a| [a.numerator(), a.denominator()]).hash(&mut self.0),
        }
    }

    fn poly(&mut self, k: &Gf, f: &Poly<Fe>) {
        f.coefficients().iter().for_each(|c| self.element(k, c));
    }

    fn formula(&mut self, scalars: &Scalars, f: &MPoly) {
        for (monomial, c) in f.terms() {
            monomial.degree().hash(&mut self.0);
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
            (None, _) => curve.degree(place).hash(&mut self.0),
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
            Value::Bool(truth) => truth.hash(&mut self.0),
            Value::Text(text) => text.hash(&mut self.0),
            Value::Number(a) => self.scalar(&Scalars::Rationals, &Scalar::Rational(a.clone())),
            Value::Element(k, a) => self.element(k, a),
            Value::Formula(f) if let Some(constant) = f.as_constant() => self.scalar(&f.scalars, &constant),
            Value::Formula(f) => [&f.fraction.numerator, &f.fraction.denominator]
                .into_iter()
                .for_each(|part| self.formula(&f.scalars, part)),
            Value::Series(series) => {
                series.precision.hash(&mut self.0);
                series.terms.coefficients().iter().for_each(|c| self.scalar(&series.scalars, c));
            }
            _ if let Some(list) = value.as_list() => list.items().iter().for_each(|item| self.value(item)),
            Value::Record(_, values) => {
                self.unordered(values.items().iter().map(|item| Fingerprint::of(|own| own.value(item))))
            }
            Value::Field(k) => k.order().hash(&mut self.0),
            Value::Curve(curve) => self.curve(curve),
            Value::Jacobian(jacobian) => self.curve(jacobian.curve()),
            Value::Product(product) => product.curves().for_each(|curve| self.curve(curve)),
            Value::Isogeny(isogeny) => isogeny.codomain().curves().for_each(|curve| self.curve(curve)),
            Value::Isomorphism(map) => self.curve(map.codomain()),
            Value::Place(curve, place) => self.place(curve, place),
            Value::Divisor(curve, divisor) => self.unordered(
                divisor.terms().map(|(place, n)| Fingerprint::of(|own| own.place(curve, place)).wrapping_mul(n as u64)),
            ),
            Value::CurveFunction(curve, f) => self.value(&Value::in_coordinates(curve, f)),
            Value::Class(class) => self.class(class),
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
        parts.fold(0, u64::wrapping_add).hash(&mut self.0);
    }
}

/// For the values that `==` does not compare: whether these are copies of one.
fn is_identical(a: &Value, b: &Value) -> bool {
    use std::sync::Arc;
    match (a, b) {
        (Value::Builtin(a), Value::Builtin(b)) => std::ptr::eq(*a, *b),
        (Value::Closure(a), Value::Closure(b)) => Arc::ptr_eq(a, b),
        (Value::Map(a), Value::Map(b)) => Arc::ptr_eq(a, b),
        (Value::Conic(a), Value::Conic(b)) => Arc::ptr_eq(a, b),
        (Value::ThetaCurve(a), Value::ThetaCurve(b)) => Arc::ptr_eq(a, b),
        (Value::FormalImage(a, _), Value::FormalImage(b, _)) => Arc::ptr_eq(a, b),
        (Value::Graph(a), Value::Graph(b)) => Arc::ptr_eq(a, b),
        _ => false,
    }
}

/// The first of each set of equal values of one kind. Values that cannot be compared are different.
pub fn distinct(values: &[Value]) -> Vec<Value> {
    let mut seen: FxHashMap<_, Vec<&Value>> = FxHashMap::default();
    let mut kept = Vec::new();
    for value in values {
        interrupt::poll();
        let kind = std::mem::discriminant(&value.unpacked());
        let alike = seen.entry((kind, Fingerprint::of(|own| own.value(value)))).or_default();
        if !alike.iter().any(|other| is_identical(value, other) || equal(value, other).unwrap_or(false)) {
            alike.push(value);
            kept.push(value.clone());
        }
    }
    kept
}
