//! The values of geometry over Q, and Q itself.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use crate::algebra::{Fraction, MPolyRing, PolyRing, Rational, Scalar, Scalars, Symbol};
use crate::lang::{Formula, Value};
use crate::rational::{Curve, Isogeny, IsogenyClass, Kernel, Polynomial, RationalFunction, Variety};
use crate::runtime::error::Result;

/// The name of the field. Like that of a builtin, a variable may hide it.
const QQ: &str = "QQ";

#[allow(clippy::large_enum_variant, reason = "a value holds it behind a pointer")]
pub enum OverQ {
    Field,
    /// An elliptic curve is one that is marked as a group, and is its own Jacobian.
    Curve(Curve),
    Variety(Variety),
    Kernel(Kernel),
    Isogeny(Isogeny),
    Class(IsogenyClass),
}

impl From<OverQ> for Value {
    fn from(own: OverQ) -> Value {
        Value::OverQ(Arc::new(own))
    }
}

impl From<Curve> for Value {
    fn from(curve: Curve) -> Value {
        OverQ::Curve(curve).into()
    }
}

impl OverQ {
    /// The words that the same thing has over a finite field.
    pub fn kind(&self) -> &'static str {
        match self {
            OverQ::Field => "a field",
            OverQ::Curve(curve) if curve.is_group => "an elliptic curve",
            OverQ::Curve(_) => "a curve",
            OverQ::Variety(Variety::Jacobian(_)) => "a Jacobian",
            OverQ::Variety(_) => "a product of elliptic curves",
            OverQ::Kernel(_) => "a kernel",
            OverQ::Isogeny(_) => "an isogeny",
            OverQ::Class(_) => "an isogeny graph",
        }
    }

    /// A curve, or that of a Jacobian.
    pub fn as_curve(&self) -> Option<&Curve> {
        if let OverQ::Curve(curve) | OverQ::Variety(Variety::Jacobian(curve)) = self { Some(curve) } else { None }
    }

    /// `None` if the two cannot be compared.
    pub fn equals(&self, other: &OverQ) -> Option<bool> {
        Some(match (self, other) {
            (OverQ::Field, OverQ::Field) => true,
            (OverQ::Curve(a), OverQ::Curve(b)) => a == b,
            (OverQ::Variety(a), OverQ::Variety(b)) => a == b,
            (OverQ::Curve(group), OverQ::Variety(Variety::Jacobian(curve)))
            | (OverQ::Variety(Variety::Jacobian(curve)), OverQ::Curve(group))
                if group.is_group =>
            {
                group == curve
            }
            (OverQ::Kernel(a), OverQ::Kernel(b)) => a == b,
            (OverQ::Isogeny(a), OverQ::Isogeny(b)) => a == b,
            (OverQ::Class(a), OverQ::Class(b)) => a == b,
            _ => return None,
        })
    }

    /// Curves that equal values share, for a hash.
    pub fn telling_curves(&self) -> &[Curve] {
        match self {
            OverQ::Field => &[],
            OverQ::Curve(curve) => std::slice::from_ref(curve),
            OverQ::Variety(variety) => variety.curves(),
            OverQ::Kernel(kernel) => kernel.quotient.curves(),
            OverQ::Isogeny(isogeny) => isogeny.codomain.curves(),
            OverQ::Class(class) => &class.curves[..1],
        }
    }

    /// An expression that makes it again, in the symbols that it adds to the set.
    pub fn source(&self, symbols: &mut BTreeSet<Symbol>) -> Result<String> {
        Ok(match self {
            OverQ::Field => QQ.to_string(),
            OverQ::Curve(curve) => curve_source(curve, symbols),
            OverQ::Variety(variety) => format!("jacobian({})", curves_source(variety, symbols)?),
            OverQ::Kernel(kernel) => kernel_source(kernel, symbols)?,
            OverQ::Isogeny(isogeny) => isogeny_source(isogeny, symbols)?,
            OverQ::Class(class) => {
                let primes = if class.is_named { format!(", primes = {:?}", class.primes) } else { String::new() };
                format!("isogeny_class({}{primes})", curve_source(&class.curves[0], symbols))
            }
        })
    }
}

fn curve_source(curve: &Curve, symbols: &mut BTreeSet<Symbol>) -> String {
    symbols.insert(curve.symbol.clone());
    let [f, h] = [&curve.f, &curve.h].map(|side| curve.show(side));
    match curve.is_group {
        true if curve.h.is_zero() => format!("elliptic_curve({QQ}, {f})"),
        true => format!("elliptic_curve(curve({QQ}, {f}, {h}))"),
        false => format!("curve({QQ}, {f}, {h})"),
    }
}

fn curves_source(variety: &Variety, symbols: &mut BTreeSet<Symbol>) -> Result<String> {
    match variety {
        Variety::Jacobian(curve) => Ok(curve_source(curve, symbols)),
        Variety::Product([a, b]) => Ok(format!("[{}, {}]", curve_source(a, symbols), curve_source(b, symbols))),
        Variety::Conjugates(_) => {
            bail!("a product of conjugate curves has no source, as it does not keep how it was made"; "take the source of its isogeny")
        }
    }
}

fn kernel_source(kernel: &Kernel, symbols: &mut BTreeSet<Symbol>) -> Result<String> {
    Ok(format!("kernels({}, {})[{}]", curve_source(&kernel.curve, symbols), kernel.level, kernel.position()?))
}

fn isogeny_source(isogeny: &Isogeny, symbols: &mut BTreeSet<Symbol>) -> Result<String> {
    if let Some(forward) = &isogeny.dual_of {
        return Ok(format!("dual({})", isogeny_source(forward, symbols)?));
    }
    let kernel = kernel_source(&isogeny.kernel, symbols)?;
    if isogeny.kernel.isogeny(None)? == *isogeny {
        return Ok(format!("isogeny({kernel})"));
    }
    Ok(format!("isogeny({kernel}, codomain = {})", curves_source(&isogeny.codomain, symbols)?))
}

impl fmt::Display for OverQ {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            OverQ::Field => out.write_str(QQ),
            OverQ::Curve(curve) => write!(out, "{}{curve}", if curve.is_group { "elliptic curve " } else { "" }),
            OverQ::Variety(variety) => variety.fmt(out),
            OverQ::Kernel(kernel) => kernel.fmt(out),
            OverQ::Isogeny(isogeny) => isogeny.fmt(out),
            OverQ::Class(class) => class.fmt(out),
        }
    }
}

impl Value {
    /// What a name stands for if no variable or builtin has it.
    pub fn constant(name: &str) -> Option<Value> {
        (name == QQ).then(|| OverQ::Field.into())
    }

    pub fn as_over_q(&self) -> Option<&OverQ> {
        if let Value::OverQ(own) = self { Some(own) } else { None }
    }

    /// The same, or the first of a pair of such.
    pub fn first_over_q(&self) -> Option<&OverQ> {
        match self {
            Value::List(list) if list.items().len() == 2 => list.items()[0].as_over_q(),
            _ => self.as_over_q(),
        }
    }

    pub fn numbers(all: &[Rational]) -> Result<Value> {
        Value::list(all.iter().cloned().map(Value::Number))
    }

    pub fn rational_polynomial(f: &Polynomial, symbol: &Symbol) -> Value {
        let scalars = &Scalars::Rationals;
        Value::dense(scalars, &PolyRing(scalars).map(f, |c| Scalar::Rational(c.clone())), symbol)
    }

    pub fn rational_function(f: &RationalFunction, symbol: &Symbol) -> Value {
        let fraction: Fraction<_> = f.map(|part| MPolyRing(&Scalars::Rationals).sparse(part, symbol));
        Formula { scalars: Scalars::Rationals, fraction }.into()
    }

    /// The curve of a Jacobian or the list of those of a product. Conjugate factors are no values, so they stay together.
    pub fn rational_curves(variety: &Variety) -> Result<Value> {
        match variety {
            Variety::Jacobian(curve) => Ok(curve.clone().into()),
            Variety::Product(factors) => Value::list(factors.clone().map(Value::from)),
            Variety::Conjugates(_) => Ok(OverQ::Variety(variety.clone()).into()),
        }
    }
}

/// The fields of a class.
pub(super) fn class_record(class: &IsogenyClass) -> Result<Value> {
    let (mut edges, mut products) = (Vec::new(), Vec::new());
    for edge in &class.edges {
        edges.push(Value::list([Value::integer(edge.from), Value::integer(edge.to), Value::integer(edge.degree)])?);
    }
    for edge in &class.onto_products {
        let product = Value::rational_curves(&class.products[edge.to])?;
        products.push(Value::list([Value::integer(edge.from), product, Value::integer(edge.degree)])?);
    }
    Value::record([
        ("vertices", Value::list(class.curves.iter().cloned().map(Value::from))?),
        ("edges", Value::list(edges)?),
        ("products", Value::list(products)?),
        ("primes", Value::list(class.primes.iter().map(|&l| Value::integer(l)))?),
        ("complete", Value::Bool(class.doubt.is_none())),
    ])
}
