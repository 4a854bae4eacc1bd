//! What `value.name` reads: the fields of a record, and the parts of the stages of section 6.

use crate::algebra::{Fe, Gf, Poly, Symbol};
use crate::isogeny::paper::FormalImage;
use crate::lang::syntax::ast::Name;
use crate::lang::{Operator, OverQ, Series, Value, binary};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

impl Value {
    pub fn fields(&self) -> Option<Vec<(Name, Value)>> {
        match self.as_record().ok()? {
            Value::Record(names, values) => Some(names.iter().cloned().zip(values.items().iter().cloned()).gather()),
            _ => None,
        }
    }

    pub(super) fn as_record(&self) -> Result<Value> {
        match self {
            Value::Map(map) => {
                let symbols = map.symbols.iter().map(|symbol| crate::lang::Formula::symbol(symbol).into());
                Value::record([
                    ("basis", Value::list(map.functions.iter().cloned().map(Value::from))?),
                    ("symbols", Value::list(symbols)?),
                ])
            }
            Value::Conic(conic) => {
                let k = conic.map.field();
                let [below, above] =
                    conic.parameter.each_ref().map(|form| Value::multivariate(k, conic.linear_form(form)));
                let point = Value::list(conic.point.iter().map(|f| Value::poly(k, f, &Symbol::x())))?;
                Value::record([
                    ("equation", Value::multivariate(k, conic.equation.clone())),
                    ("parameter", binary(Operator::Divide, &above, &below)?),
                    ("point", point),
                ])
            }
            Value::ThetaCurve(y) => {
                let k = y.curve.field();
                let curve = &y.curve;
                let coordinates = y.coordinates.iter().map(|(a, b)| {
                    Value::multivariate(k, curve.bivariate(&[a.clone(), curve.polys().constant(b.clone())]))
                });
                Value::record([("curve", Value::Curve(curve.clone())), ("coordinates", Value::list(coordinates)?)])
            }
            Value::FormalImage(image, symbol) => formal_image(image, symbol),
            Value::Isomorphism(map) => {
                let functions = map.formulas()?.map(|f| Value::CurveFunction(map.domain().clone(), f.into()));
                Value::record(["x", "y"].into_iter().zip(functions))
            }
            Value::Graph(graph) => Value::record([("vertices", graph.vertex_list()?), ("edges", graph.edge_list()?)]),
            _ if let Some(OverQ::Class(class)) = self.as_over_q() => super::rationals::class_record(class),
            _ => Ok(self.clone()),
        }
    }
}

fn formal_image(image: &FormalImage, symbol: &Symbol) -> Result<Value> {
    let series = |field: &Gf, f: &Poly<Fe>| Value::from(Series::finite(field, f, symbol, image.precision));
    let pair = |field: &Gf, point: &[Poly<Fe>; 2]| Value::list(point.iter().map(|f| series(field, f)));
    let mut fields = Vec::new();
    if let Some(point) = image.target.formal_point(&image.point, image.precision) {
        fields.push(("point", pair(image.field(), &point)?));
    }
    if let Some((field, [first, second])) = image.points() {
        fields.extend([("Q1", pair(&field, &first)?), ("Q2", pair(&field, &second)?)]);
    }
    Value::record(
        fields
            .into_iter()
            .chain(["S", "P", "R", "T"].into_iter().zip(image.series.iter().map(|f| series(image.field(), f)))),
    )
}
