//! Values without their repeats.

use rustc_hash::FxHashMap;

use super::compare::equal;
use super::fingerprint::Fingerprint;
use crate::lang::Value;
use crate::runtime::interrupt;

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

/// As `==` says. Values that cannot be compared are different.
pub fn is_same(a: &Value, b: &Value) -> bool {
    is_identical(a, b) || equal(a, b).unwrap_or(false)
}

/// The first of each set of equal values of one kind.
pub fn distinct(values: &[Value]) -> Vec<Value> {
    let mut seen: FxHashMap<_, Vec<&Value>> = FxHashMap::default();
    let mut kept = Vec::new();
    for value in values {
        interrupt::poll();
        let kind = std::mem::discriminant(&value.unpacked());
        let alike = seen.entry((kind, Fingerprint::new(value).finish())).or_default();
        if !alike.iter().any(|other| is_same(value, other)) {
            alike.push(value);
            kept.push(value.clone());
        }
    }
    kept
}
