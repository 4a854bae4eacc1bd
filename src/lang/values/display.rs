//! Values as one line of text.

use std::fmt;

use crate::algebra::Plain;
use crate::lang::Value;
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

fn separated<T>(
    out: &mut fmt::Formatter,
    items: impl Iterator<Item = T>,
    show: impl Fn(&mut fmt::Formatter, T) -> fmt::Result,
) -> fmt::Result {
    items.enumerate().try_for_each(|(index, item)| {
        interrupt::poll();
        out.write_str(if index == 0 { "" } else { ", " })?;
        show(out, item)
    })
}

/// Strings are quoted. `print` writes them bare.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Nothing => out.write_str("nothing"),
            Value::Bool(truth) => write!(out, "{truth}"),
            Value::Text(text) => {
                let escape = |c: char| match c {
                    '\n' => "\\n".to_string(),
                    '\t' => "\\t".to_string(),
                    '\\' | '"' | '“' | '”' | '„' => format!("\\{c}"),
                    _ => c.to_string(),
                };
                write!(out, "\"{}\"", text.chars().map(escape).gather::<String>())
            }
            Value::Number(a) => write!(out, "{a}"),
            Value::Element(field, a) => out.write_str(&field.show(a)),
            Value::Formula(formula) => out.write_str(&formula.ring().show(&formula.fraction)),
            Value::Series(series) => write!(out, "{}", series.write(&Plain)),
            Value::Matrix(_) | Value::List(_) | Value::ProductPoint(_) => {
                out.write_str("[")?;
                separated(out, self.as_list().ok_or(fmt::Error)?.items().iter(), |out, item| write!(out, "{item}"))?;
                out.write_str("]")
            }
            Value::Record(names, values) => {
                out.write_str("record(")?;
                separated(out, names.iter().zip(values.items()), |out, (name, value)| write!(out, "{name} = {value}"))?;
                out.write_str(")")
            }
            Value::Dictionary(dictionary) => {
                out.write_str("dictionary([")?;
                separated(out, dictionary.pairs(), |out, (key, value)| write!(out, "[{key}, {value}]"))?;
                out.write_str("])")
            }
            Value::Closure(closure) => {
                write!(out, "fn {}(", closure.definition.name)?;
                separated(out, closure.definition.parameters.iter(), |out, (name, _)| out.write_str(name))?;
                out.write_str(")")
            }
            Value::Builtin(builtin) => write!(out, "builtin {}", builtin.usage),
            Value::Field(field) => write!(out, "{field}"),
            Value::Curve(curve) => write!(out, "{curve}"),
            Value::Place(curve, place) => out.write_str(&curve.show_place(place)),
            Value::Jacobian(jacobian) => write!(out, "{jacobian}"),
            Value::Product(surface) => write!(out, "product of {} and {}", surface.curve(0), surface.curve(1)),
            Value::Class(class) => write!(out, "{class}"),
            Value::Divisor(curve, divisor) => write!(out, "{}", curve.write_divisor(&Plain, divisor)),
            Value::CurveFunction(curve, f) => write!(out, "{}", Value::in_coordinates(curve, f)),
            Value::Cycle(cycle) => write!(out, "{cycle}"),
            Value::Function(function) => write!(out, "{function}"),
            Value::Operator(operator) => write!(
                out,
                "operator that translates by {} and multiplies by the {}",
                operator.shift, operator.multiplier
            ),
            Value::Kernel(kernel) => write!(out, "{kernel}"),
            Value::Quotient(quotient) => write!(out, "{quotient}"),
            Value::Map(map) => write!(out, "{map}"),
            Value::Conic(conic) => write!(out, "{conic}"),
            Value::ThetaCurve(curve) => write!(out, "{curve}"),
            Value::FormalImage(image, _) => write!(out, "{image}"),
            Value::Isogeny(isogeny) => write!(out, "{isogeny}"),
            Value::Isomorphism(map) => {
                let curve = map.domain();
                let [x, y] = map.formulas().map_err(|_| fmt::Error)?.map(|f| Value::in_coordinates(curve, &f));
                let mut symbols = [curve.symbol().clone(), curve.ordinate_symbol()];
                symbols.rotate_left(curve.is_swapped().into());
                write!(out, "({}, {}) -> ({x}, {y})", symbols[0], symbols[1])?;
                if curve == map.codomain() { Ok(()) } else { write!(out, " onto {}", map.codomain()) }
            }
            Value::OverQ(own) => write!(out, "{own}"),
            Value::Graph(graph) if graph.vertices[0].surface.dimension() == 1 => {
                write!(out, "graph of {}-isogenies with {} vertices", graph.l, graph.vertices.len())
            }
            Value::Graph(graph) => {
                write!(out, "graph of ({0},{0})-isogenies with {1} vertices", graph.l, graph.vertices.len())
            }
        }
    }
}

impl Value {
    /// As `print` writes it.
    pub fn bare(&self) -> String {
        if let Value::Text(text) = self { text.to_string() } else { self.to_string() }
    }
}
