//! The values of the language. They are immutable, and cheap to clone.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::algebra::{Fe, Gf, Matrix, Rational, Scalar, Scalars, Symbol};
use crate::curve::{Class, Curve, CurveFunction, Divisor, Isomorphism, Jacobian, Place};
use crate::functions::{Cycle, Function, Operator};
use crate::isogeny::paper::{Conic, FormalImage, ProjectiveMap, ThetaCurve};
use crate::isogeny::{Isogeny, Kernel, Variety, VarietyPoint};
use crate::lang::syntax::ast::{Definition, Name};
use crate::lang::{Builtin, Dictionary, Formula, OverQ, Series};
use crate::quotient::Quotient;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, Items};
use crate::runtime::limits;

#[derive(Clone)]
pub enum Value {
    /// What `print` and a loop give.
    Nothing,
    Bool(bool),
    Text(Arc<str>),
    Number(Rational),
    Element(Gf, Fe),
    Formula(Arc<Formula>),
    Series(Arc<Series>),
    Matrix(Arc<ScalarMatrix>),
    List(Arc<List>),
    Record(Arc<[Name]>, Arc<List>),
    Dictionary(Arc<Dictionary>),
    Closure(Arc<Closure>),
    Builtin(&'static Builtin),
    Field(Gf),
    Curve(Curve),
    Place(Curve, Place),
    Divisor(Curve, Arc<Divisor>),
    CurveFunction(Curve, Arc<CurveFunction>),
    Jacobian(Jacobian),
    /// Always a product.
    Product(Arc<Variety>),
    Class(Class),
    /// A class on each factor of a product of elliptic curves. It reads as a list of two, and adds as a point.
    ProductPoint(Arc<[Class; 2]>),
    Cycle(Arc<Cycle>),
    Function(Arc<Function>),
    Operator(Arc<Operator>),
    Kernel(Kernel),
    Quotient(Arc<Quotient>),
    Map(Arc<ProjectiveMap>),
    Conic(Arc<Conic>),
    ThetaCurve(Arc<ThetaCurve>),
    /// With the symbol of its series.
    FormalImage(Arc<FormalImage>, Symbol),
    Isogeny(Isogeny),
    Isomorphism(Arc<Isomorphism>),
    Graph(Arc<super::graphs::ListedGraph>),
    OverQ(Arc<OverQ>),
}

pub struct ScalarMatrix {
    pub scalars: Scalars,
    pub entries: Matrix<Scalar>,
}

/// Values with bounds on their nesting and number, which keep printing, comparing and dropping them safe.
#[derive(Clone, Default)]
pub struct List {
    items: Vec<Value>,
    depth: usize,
    /// The entries, those of inner lists included.
    size: usize,
    /// For the empty result of `kernels`, a way to say why it is.
    search: Option<Arc<dyn Fn() -> Result<String> + Send + Sync>>,
}

/// A user's function, with the local variables that it could see where it was defined.
pub struct Closure {
    pub definition: Arc<Definition>,
    pub names: Vec<Name>,
    pub captured: List,
}

impl List {
    pub fn new(items: Vec<Value>) -> Result<List> {
        List::default().extent_with(&items).map(|(depth, size)| List { items, depth, size, search: None })
    }

    /// Its depth and size with more entries, if those are within the limits.
    fn extent_with(&self, more: &[Value]) -> Result<(usize, usize)> {
        let (depth, size) = more
            .iter()
            .map(Value::extent)
            .fold((self.depth, self.size), |(d, s), (depth, size)| (d.max(depth), size.saturating_add(s)));
        List::check(depth, size).map(|()| (depth, size))
    }

    pub fn without_kernels(why: impl Fn() -> Result<String> + Send + Sync + 'static) -> List {
        List { items: Vec::new(), depth: 0, size: 0, search: Some(Arc::new(why)) }
    }

    pub fn why_empty(&self) -> Option<String> {
        self.search.as_ref()?().ok()
    }

    pub fn check(depth: usize, size: usize) -> Result<()> {
        if depth >= limits::VALUE_DEPTH {
            bail!("values are nested more than {} deep", limits::VALUE_DEPTH);
        }
        if size > limits::LENGTH {
            bail!("this would have more than {} entries, which is the limit", limits::LENGTH);
        }
        Ok(())
    }

    pub fn items(&self) -> &[Value] {
        &self.items
    }

    pub fn extend(&mut self, more: &[Value]) -> Result<()> {
        let (depth, size) = self.extent_with(more)?;

        self.items.extend_from_slice(more);
        (self.depth, self.size, self.search) = (depth, size, None);
        Ok(())
    }

    pub fn replace(&mut self, index: usize, value: Value) -> Result<()> {
        let (depth, size) = value.extent();
        let (_, old_size) = self.items[index].extent();
        let depth = self.depth.max(depth);
        let size = self.size - old_size + size;
        List::check(depth, size)?;
        (self.items[index], self.depth, self.size) = (value, depth, size);
        Ok(())
    }
}

impl From<Dictionary> for Value {
    fn from(dictionary: Dictionary) -> Value {
        Value::Dictionary(Arc::new(dictionary))
    }
}

impl From<Function> for Value {
    fn from(function: Function) -> Value {
        Value::Function(Arc::new(function))
    }
}

impl From<VarietyPoint> for Value {
    fn from(point: VarietyPoint) -> Value {
        match point.classes() {
            [first, second] => Value::ProductPoint(Arc::new([first.clone(), second.clone()])),
            classes => Value::Class(classes[0].clone()),
        }
    }
}

impl From<Variety> for Value {
    fn from(variety: Variety) -> Value {
        if variety.is_product() {
            Value::Product(Arc::new(variety))
        } else {
            Value::Jacobian(variety.factors()[0].clone())
        }
    }
}

impl Value {
    /// A curve in its own spelling. An elliptic curve that is a group is its Jacobian.
    pub fn curve(curve: &Curve) -> Value {
        if curve.is_group() { Value::Jacobian(Jacobian::new(curve)) } else { Value::Curve(curve.clone()) }
    }

    /// The curve of a Jacobian, or the list of those of a product.
    pub fn curves(variety: &Variety) -> Result<Value> {
        let mut curves = variety.curves().map(Value::curve);
        if variety.is_product() { Value::list(curves) } else { Ok(curves.next().expect("there is one")) }
    }

    #[inline(never)]
    pub fn integer(n: impl Into<BigInt>) -> Value {
        Value::Number(n.into().into())
    }

    pub fn text(text: impl Into<Arc<str>>) -> Value {
        Value::Text(text.into())
    }

    pub fn element(field: &Gf, a: &Fe) -> Value {
        Value::Element(field.clone(), a.clone())
    }

    pub fn elements(field: &Gf, all: &[Fe]) -> Result<Value> {
        Value::list(all.iter().map(|a| Value::element(field, a)))
    }

    pub fn scalar(scalars: &Scalars, a: Scalar) -> Value {
        match (scalars, a) {
            (_, Scalar::Rational(a)) => Value::Number(a),
            (Scalars::Finite(field), Scalar::Finite(a)) => Value::Element(field.clone(), a),
            _ => unreachable!("an element was used outside its field"),
        }
    }

    pub fn matrix(field: &Gf, matrix: &Matrix<Fe>) -> Value {
        let entries = matrix.map(|entry| Scalar::Finite(entry.clone()));
        Value::Matrix(Arc::new(ScalarMatrix { scalars: Scalars::Finite(field.clone()), entries }))
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Result<Value> {
        Value::try_list(items.into_iter().map(Ok))
    }

    pub fn try_list(items: impl IntoIterator<Item = Result<Value>>) -> Result<Value> {
        let mut items = items.into_iter();
        Value::collect(items.size_hint().0, &mut items)
    }

    fn collect(expected: usize, items: &mut dyn Items<Result<Value>>) -> Result<Value> {
        let mut list = Vec::with_capacity(expected.min(limits::LENGTH + 1));
        for item in items.take(limits::LENGTH + 1) {
            list.push(item?);
        }
        Ok(Value::List(Arc::new(List::new(list)?)))
    }

    pub fn record<N: Into<Name>>(fields: impl IntoIterator<Item = (N, Value)>) -> Result<Value> {
        let (names, values): (Vec<Name>, _) = fields.into_iter().map(|(name, value)| (name.into(), value)).unzip();
        Ok(Value::Record(names.into(), Arc::new(List::new(values)?)))
    }

    /// Depth and size.
    fn extent(&self) -> (usize, usize) {
        match self {
            Value::List(list) | Value::Record(_, list) => (list.depth + 1, list.size + 1),
            Value::Dictionary(own) => (own.keys.depth.max(own.values.depth) + 1, own.keys.size + own.values.size + 1),
            Value::ProductPoint(_) => (1, 3),
            Value::Closure(closure) => (closure.captured.depth + 1, 1),
            _ => (0, 1),
        }
    }

    #[inline(never)]
    pub fn as_integer(&self) -> Option<BigInt> {
        self.as_scalar()?.1.as_rational()?.as_integer().cloned()
    }

    /// A number, an element or a constant polynomial.
    #[inline(never)]
    pub fn as_scalar(&self) -> Option<(Scalars, Scalar)> {
        match self {
            Value::Number(a) => Some((Scalars::Rationals, Scalar::Rational(a.clone()))),
            Value::Element(field, a) => Some((Scalars::Finite(field.clone()), Scalar::Finite(a.clone()))),
            Value::Formula(formula) => Some((formula.scalars.clone(), formula.as_constant()?)),
            _ => None,
        }
    }

    /// The field of coefficients of a value that arithmetic works on.
    #[inline(never)]
    pub fn scalars(&self) -> Option<Scalars> {
        match self {
            Value::Number(_) => Some(Scalars::Rationals),
            Value::Element(field, _) => Some(Scalars::Finite(field.clone())),
            Value::Formula(formula) => Some(formula.scalars.clone()),
            Value::Series(series) => Some(series.scalars.clone()),
            Value::Matrix(matrix) => Some(matrix.scalars.clone()),
            _ => None,
        }
    }

    /// A Jacobian or a product.
    pub fn as_variety(&self) -> Option<Variety> {
        match self {
            Value::Jacobian(jacobian) => Some(jacobian.clone().into()),
            Value::Product(product) => Some(Variety::clone(product)),
            _ => None,
        }
    }

    /// An elliptic curve that is spelled as a group.
    pub fn as_group(&self) -> Option<&Jacobian> {
        if let Value::Jacobian(jacobian) = self { Some(jacobian).filter(|own| own.curve().is_group()) } else { None }
    }

    /// An isogeny, or an isomorphism as the map of its Jacobians.
    pub fn as_map(&self) -> Option<Isogeny> {
        match self {
            Value::Isogeny(isogeny) => Some(isogeny.clone()),
            Value::Isomorphism(map) => Some(Isomorphism::clone(map).into()),
            _ => None,
        }
    }

    /// A class, or a point of a product, which may be a list of two classes.
    pub fn as_point(&self) -> Option<VarietyPoint> {
        if let Value::Class(class) = self {
            return Some(class.clone().into());
        }
        let list = self.as_list()?;
        let [Value::Class(first), Value::Class(second)] = list.items() else { return None };
        Some(VarietyPoint::new([first.clone(), second.clone()]))
    }

    /// The list that a point of a product reads as. Any other value stays as it is.
    pub fn unpacked(&self) -> Value {
        let Value::ProductPoint(classes) = self else { return self.clone() };
        Value::List(Arc::new(List {
            items: classes.iter().cloned().map(Value::Class).gather(),
            depth: 0,
            size: 2,
            search: None,
        }))
    }

    /// The entries of a list, the rows of a matrix, or the classes of a point of a product.
    #[inline(never)]
    pub fn as_list(&self) -> Option<Arc<List>> {
        match self {
            Value::List(list) => Some(list.clone()),
            Value::ProductPoint(_) => self.unpacked().as_list(),
            Value::Matrix(matrix) => {
                let row =
                    |row: &Vec<Scalar>| Value::list(row.iter().map(|a| Value::scalar(&matrix.scalars, a.clone())));
                Value::try_list(matrix.entries.rows().iter().map(row)).ok()?.as_list()
            }
            _ => None,
        }
    }

    /// Its [`Self::kind`] with no article.
    pub fn noun(&self) -> &'static str {
        self.kind().split_once(' ').map_or(self.kind(), |(_, noun)| noun)
    }

    /// What it is, with its article.
    #[inline(never)]
    pub fn kind(&self) -> &'static str {
        match self {
            Value::Nothing => "nothing",
            Value::Bool(_) => "a truth value",
            Value::Text(_) => "a string",
            Value::Number(a) if a.as_integer().is_some() => "an integer",
            Value::Number(_) => "a rational number",
            Value::Element(..) => "a field element",
            Value::Formula(formula) if formula.as_polynomial().is_some() => "a polynomial",
            Value::Formula(_) => "a fraction",
            Value::Series(_) => "a power series",
            Value::Matrix(_) => "a matrix",
            Value::List(_) | Value::ProductPoint(_) => "a list",
            Value::Record(..) => "a record",
            Value::Dictionary(_) => "a dictionary",
            Value::Closure(_) | Value::Builtin(_) => "a function",
            Value::Field(_) => "a field",
            Value::Curve(_) => "a curve",
            Value::Place(curve, place) if curve.degree(place) == 1 => "a point",
            Value::Place(..) => "a place",
            Value::Jacobian(_) if self.as_group().is_some() => "an elliptic curve",
            Value::Jacobian(_) => "a Jacobian",
            Value::Product(_) => "a product of elliptic curves",
            Value::Class(class) if class.jacobian().curve().is_group() => "a point of an elliptic curve",
            Value::Class(_) => "a class",
            Value::Divisor(..) => "a divisor",
            Value::CurveFunction(..) => "a function on a curve",
            Value::Cycle(_) => "a cycle",
            Value::Function(_) => "a function on a Jacobian",
            Value::Operator(_) => "an operator",
            Value::Quotient(_) => "a quotient",
            Value::Map(_) => "a projective map",
            Value::Conic(_) => "a conic",
            Value::ThetaCurve(_) => "a Theta curve",
            Value::FormalImage(..) => "a formal image",
            Value::Kernel(_) => "a kernel",
            Value::Isogeny(_) => "an isogeny",
            Value::Isomorphism(_) => "an isomorphism",
            Value::Graph(_) => "an isogeny graph",
            Value::OverQ(own) => own.kind(),
        }
    }
}

impl Value {
    /// The finite field that it is defined over.
    pub fn field(&self) -> Option<Gf> {
        Some(
            match self {
                Value::Field(field) => field,
                Value::Curve(curve)
                | Value::Place(curve, _)
                | Value::Divisor(curve, _)
                | Value::CurveFunction(curve, _) => curve.field(),
                Value::Cycle(cycle) => cycle.jacobian().field(),
                Value::Function(function) => function.field(),
                Value::Quotient(quotient) => quotient.jacobian().field(),
                Value::Jacobian(jacobian) => jacobian.field(),
                Value::Class(class) => class.field(),
                Value::ProductPoint(classes) => classes[0].field(),
                Value::Kernel(kernel) => return Some(kernel.variety().field().clone()),
                Value::Product(surface) => surface.field(),
                Value::Isogeny(isogeny) => isogeny.field(),
                Value::Isomorphism(map) => map.domain().field(),
                _ => return self.scalars()?.field().cloned(),
            }
            .clone(),
        )
    }
}
