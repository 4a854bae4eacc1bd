//! A value as a program that makes it again in any session.
//!
//! The program is one function and its call, so its symbols and its parts are local, and no variable of the session matters.

mod stages;

use std::collections::{BTreeSet, HashMap};

use crate::algebra::{Gf, Symbol};
use crate::curve::{Class, Curve, Isomorphism, Jacobian, Place};
use crate::functions::{Function, Ingredient, Method, Power};
use crate::isogeny::{Isogeny, Kernel, Recipe, Route, Variety};
use crate::lang::Value;
use crate::quotient::Lagrangian;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::{interrupt, limits};

const STAGE: &str = "the source of a value";

#[derive(Default)]
struct Program {
    symbols: BTreeSet<Symbol>,
    generators: BTreeSet<String>,
    /// The assignments of the parts, and the name of each by its expression.
    lines: Vec<String>,
    names: HashMap<String, String>,
    /// Those of the ingredients of functions.
    ingredients: HashMap<usize, String>,
    /// A name that is both a symbol and a generator of the field under it. Text cannot tell the two apart.
    clash: Option<Symbol>,
}

pub fn source(value: &Value) -> Result<String> {
    let mut program = Program::default();
    let last = program.value(value)?;
    if let Some(name) = program.clash.as_ref().map(Symbol::name) {
        bail!("this has no source, as {name} is both a symbol in it and a generator of its field"; "give the generator another name");
    }
    if program.lines.is_empty() && program.symbols.is_empty() {
        return Ok(last);
    }
    let symbols = program.symbols.iter().map(|symbol| symbol.name());
    let generators = program
        .generators
        .iter()
        .map(String::as_str)
        .filter(|name| program.symbols.iter().all(|own| own.name() != *name));
    let declared: Vec<&str> = symbols.chain(generators).gather();
    let declaration = (!declared.is_empty()).then(|| format!("var {}", declared.join(", ")));
    let body: Vec<String> = declaration.into_iter().chain(program.lines).chain([last]).gather();
    Ok(format!("fn _value() {{\n    {}\n}}\n_value()", body.join("\n    ")))
}

impl Program {
    /// A name for the expression, which is evaluated once.
    fn part(&mut self, expression: String) -> String {
        let fresh = format!("_{}", self.names.len() + 1);
        let name = self.names.entry(expression).or_insert_with_key(|expression| {
            self.lines.push(format!("{fresh} = {expression}"));
            fresh
        });
        name.clone()
    }

    fn list(&mut self, items: &[Value]) -> Result<String> {
        Ok(format!("[{}]", items.iter().map(|item| self.value(item)).gather::<Result<Vec<_>>>()?.join(", ")))
    }

    fn field(&mut self, field: &Gf) -> String {
        let text = field.to_string();
        let words = text.split(|c: char| " ,()*^+-".contains(c));
        self.generators.extend(words.filter(|word| !word.is_empty() && field.named(word).is_some()).map(String::from));
        self.part(text)
    }

    /// Declares a symbol that stands beside elements of this field.
    fn symbol(&mut self, symbol: &Symbol, field: Option<&Gf>) {
        if field.is_some_and(|field| field.named(symbol.name()).is_some()) {
            self.clash = Some(symbol.clone());
        }
        self.symbols.insert(symbol.clone());
    }

    /// Text in the symbols and the generators, moved into the field of the value.
    fn in_its_field(&mut self, value: &Value, text: String) -> String {
        value.field().map_or(text.clone(), |field| format!("{}({text})", self.field(&field)))
    }

    fn curve(&mut self, curve: &Curve) -> String {
        let field = self.field(curve.field());
        self.symbol(curve.symbol(), Some(curve.field()));
        let text = match curve.sides() {
            Some([f, h]) => format!("curve({field}, {}, {})", curve.show_poly(&f), curve.show_poly(&h)),
            None => {
                // The order of their declaration tells which coordinate is the first.
                let symbols = BTreeSet::from([curve.symbol().clone(), curve.ordinate_symbol()]);
                if let [first, second] = gathered(&symbols)[..]
                    && first.rank() > Symbol::y().rank()
                {
                    self.part(format!("assert(string({first} + {second}) == \"{first} + {second}\", \"this session declared {second} before {first}\")"));
                }
                symbols.iter().for_each(|symbol| self.symbol(symbol, Some(curve.field())));
                format!(
                    "plane_curve({field}, {})",
                    Value::multivariate(curve.field(), curve.bivariate(&curve.plane_equation()))
                )
            }
        };
        self.part(text)
    }

    fn place(&mut self, curve: &Curve, place: &Place) -> Result<String> {
        let name = self.curve(curve);
        if let Some(index) = curve.places_at_infinity()?.iter().position(|own| own == place) {
            return Ok(format!("points_at_infinity({name})[{index}]"));
        }
        let u = curve.first_coordinate(place)?;
        let index = curve.places_over_first(&u)?.iter().position(|own| own == place).or_fault(STAGE)?;
        let symbol = if curve.is_swapped() { curve.ordinate_symbol() } else { curve.symbol().clone() };
        Ok(format!("places({name}, {})[{index}]", curve.polys().show(&u, symbol.name())))
    }

    fn jacobian(&mut self, jacobian: &Jacobian) -> Result<String> {
        let (curve, root) = (jacobian.curve(), jacobian.root());
        self.symbol(curve.symbol(), Some(curve.field()));
        if root.field() != jacobian.field() {
            let text = format!("base_change({}, {})", self.jacobian(root)?, self.field(jacobian.field()));
            return Ok(self.part(text));
        }
        let mut arguments = vec![self.curve(curve)];
        match curve.sides().filter(|_| curve.is_group()) {
            Some([f, h]) if h.is_zero() => {
                arguments[0] = format!("elliptic_curve({}, {})", self.field(curve.field()), curve.show_poly(&f))
            }
            Some(_) => arguments[0] = format!("elliptic_curve({})", arguments[0]),
            None => {}
        }

        if jacobian.is_chosen() {
            let origin = jacobian.origin()?;
            let theta = jacobian.theta()?.divisor()?.plus(jacobian.genus() as i64 - 1, &origin.clone().into());
            arguments.push(format!(
                "origin = {}, theta = {}",
                self.place(curve, &origin)?,
                self.value(&Value::divisor(curve, theta)?)?
            ));
        }
        // Over a small field it is counted again.
        if let Some(chi) = curve.known_frobenius().filter(|_| curve.field().order().bits() > 32) {
            arguments.push(format!("frobenius = polynomial({})", Value::list(chi.into_iter().map(Value::integer))?));
        }
        Ok(self.part(format!("jacobian({})", arguments.join(", "))))
    }

    fn variety(&mut self, variety: &Variety) -> Result<String> {
        let factors =
            variety.factors().iter().map(|factor| self.jacobian(factor)).gather::<Result<Vec<_>>>()?.join(", ");
        Ok(if variety.is_product() { self.part(format!("jacobian([{factors}])")) } else { factors })
    }

    fn class(&mut self, class: &Class) -> Result<String> {
        let (name, curve) = (self.jacobian(class.jacobian())?, class.jacobian().curve());
        Ok(match class.mumford() {
            _ if class.is_zero() => format!("{name}(0)"),
            _ if curve.is_group() => format!("{name}{class}"),
            Ok((u, v, 0)) if curve.is_hyperelliptic() => {
                format!("{name}({}, {})", curve.show_poly(&u), curve.show_poly(&v))
            }
            Ok((u, v, n)) if curve.is_hyperelliptic() => {
                format!("{name}({}, {}, {n})", curve.show_poly(&u), curve.show_poly(&v))
            }
            _ => format!("{name}({})", self.value(&Value::divisor(curve, class.divisor()?)?)?),
        })
    }

    fn kernel(&mut self, kernel: &Kernel) -> Result<String> {
        if let Some(isogeny) = kernel.holder() {
            return Ok(format!("kernel({})", self.isogeny(isogeny)?));
        }
        let (variety, level) = (kernel.variety(), kernel.level());
        let (name, generators) = (
            self.variety(&variety)?,
            self.list(&gathered(kernel.basis()?.into_iter().map(|(_, point)| point.into())))?,
        );
        Ok(match variety.check_prime_to_characteristic(&level.clone().into()) {
            Ok(()) => format!("kernel({name}, {level}, {generators})"),
            Err(_) => format!("kernel(isogeny({name}, {generators}))"),
        })
    }

    fn isomorphism(&mut self, map: &Isomorphism) -> Result<String> {
        let (from, to) = (map.domain(), map.codomain());
        let first = Isomorphism::all(from, to)?.into_iter().next().or_fault(STAGE)?;
        let index = Isomorphism::all(to, to)?
            .iter()
            .position(|own| own.after(&first).is_ok_and(|made| made == *map))
            .or_fault(STAGE)?;
        let [from, to] = [self.value(&Value::curve(from))?, self.value(&Value::curve(to))?];
        Ok(self.part(format!("automorphisms({to})[{index}]*isomorphism({from}, {to})")))
    }

    fn isogeny(&mut self, map: &Isogeny) -> Result<String> {
        interrupt::poll();
        let mut each = |maps: &[Isogeny]| maps.iter().map(|map| self.isogeny(map)).gather::<Result<Vec<_>>>();
        let text = match map.recipe()? {
            Recipe::Product(n, parts) => format!("({n})*{}", each(&parts)?.join("*")),
            Recipe::Sum(terms) => each(&terms)?.join(" + "),
            Recipe::Dual(forward) => format!("dual({})", self.isogeny(&forward)?),
            Recipe::Identity => format!("identity({})", self.variety(map.domain())?),
            Recipe::Isomorphism(map) => format!("1*{}", self.isomorphism(&map)?),
            Recipe::KernelPolynomial(h) => {
                format!("isogeny({}, {})", self.variety(map.domain())?, map.domain().curve(0).show_poly(&h))
            }
            Recipe::Quotient(kernel, route, wanted) => {
                let method = if matches!(route, Route::Paper) { ", method = \"paper\"" } else { "" };
                let codomain =
                    wanted.map(|end| self.variety(&end)).transpose()?.map(|end| format!(", codomain = {end}"));
                format!("isogeny({}{method}{})", self.kernel(&kernel)?, codomain.unwrap_or_default())
            }
        };
        Ok(self.part(text))
    }

    fn ingredient(&mut self, power: &Power) -> Result<String> {
        if let Some(name) = self.ingredients.get(&power.identity()) {
            return Ok(name.clone());
        }
        let text = match power.ingredient()? {
            Ingredient::Eta(cycle, method, class, value) => {
                let method = match method {
                    Method::Automatic => "",
                    Method::Fast => ", method = \"fast\"",
                    Method::Deterministic => ", method = \"deterministic\"",
                };
                let value = self.value(&Value::element(class.field(), &value))?;
                format!("{value}*eta({}, {}{method})", self.value(&Value::Cycle(cycle.into()))?, self.class(&class)?)
            }
            Ingredient::Average(subgroup, tau) => {
                let kernel = Lagrangian::of_known_basis(subgroup.jacobian(), subgroup.l(), subgroup.generators())?;
                format!("descent(quotient({}), tau = {})", self.kernel(&kernel.into())?, self.function(tau)?)
            }
            Ingredient::Sum(terms) => {
                format!(
                    "sum([{}])",
                    terms.iter().map(|term| self.function(term)).gather::<Result<Vec<_>>>()?.join(", ")
                )
            }
        };
        let name = self.part(text);
        self.ingredients.insert(power.identity(), name.clone());
        Ok(name)
    }

    fn function(&mut self, function: &Function) -> Result<String> {
        let ((scalar, powers), jacobian) = (function.recipe(), self.jacobian(function.jacobian())?);
        let mut factors = vec![self.value(&Value::element(function.field(), scalar))?];
        for power in &powers {
            let base = match self.ingredient(power)? {
                name if power.shift().is_zero() => name,
                name => format!("translate({name}, {})", self.class(power.shift())?),
            };
            factors.push(format!("{base}^({})", power.exponent()));
        }
        if powers.is_empty() {
            factors.push(format!("h0_basis({jacobian}, 1)[0]^0"));
        }
        Ok(self.part(format!("product([{}])", factors.join(", "))))
    }

    /// Σ n·term, or else the zero of its kind.
    fn sum(terms: Vec<String>, zero: String) -> String {
        if terms.is_empty() { format!("0*{zero}") } else { terms.join(" + ") }
    }

    fn value(&mut self, value: &Value) -> Result<String> {
        interrupt::poll();
        let text = match value {
            Value::Nothing => "from_json(\"null\")".to_string(),
            // A script cannot hold these as they are.
            Value::Text(text) if text.contains(['\r', '\0', '\u{85}', '\u{2028}']) => {
                let json = crate::lang::to_json(value)?.replace('\u{85}', "\\u0085").replace('\u{2028}', "\\u2028");
                format!("from_json({})", Value::text(json))
            }
            Value::Bool(_) | Value::Text(_) | Value::Number(_) => value.to_string(),
            Value::Element(..) => self.in_its_field(value, value.to_string()),
            Value::Formula(formula) => {
                formula.symbols().into_iter().for_each(|symbol| self.symbol(symbol, value.field().as_ref()));
                match formula.as_constant() {
                    Some(_) => format!("polynomial([{}])", self.in_its_field(value, value.to_string())),
                    _ => self.in_its_field(value, value.to_string()),
                }
            }
            Value::Series(series) => {
                self.symbol(&series.symbol, value.field().as_ref());
                self.in_its_field(value, value.to_string())
            }
            Value::Matrix(_) => format!("matrix({})", self.in_its_field(value, value.to_string())),
            Value::List(list) => self.list(list.items())?,
            Value::Record(names, values) => {
                let fields = names
                    .iter()
                    .zip(values.items())
                    .map(|(name, field)| Ok(format!("{name} = {}", self.value(field)?)));
                format!("record({})", fields.gather::<Result<Vec<_>>>()?.join(", "))
            }
            Value::Dictionary(dictionary) => {
                let pairs = dictionary.pairs().map(|(key, field)| self.list(&[key.clone(), field.clone()]));
                format!("dictionary([{}])", pairs.gather::<Result<Vec<_>>>()?.join(", "))
            }
            Value::Field(field) => self.field(field),
            Value::Curve(curve) => self.curve(curve),
            Value::Place(curve, place) => self.place(curve, place)?,
            Value::Divisor(curve, divisor) => {
                let terms = divisor
                    .terms()
                    .map(|(place, n)| Ok(format!("({n})*{}", self.place(curve, place)?)))
                    .gather::<Result<_>>()?;
                Program::sum(terms, format!("points_at_infinity({})[0]", self.curve(curve)))
            }
            Value::CurveFunction(curve, _) => {
                self.symbol(&curve.ordinate_symbol(), Some(curve.field()));
                format!("function({}, {value})", self.curve(curve))
            }
            Value::Jacobian(jacobian) => self.jacobian(jacobian)?,
            Value::Product(product) => self.variety(product)?,
            Value::Class(class) => self.class(class)?,
            Value::ProductPoint(classes) => {
                let product = self.variety(&value.as_point().or_fault(STAGE)?.variety())?;
                format!("{product}({}, {})", self.class(&classes[0])?, self.class(&classes[1])?)
            }
            Value::Cycle(cycle) => {
                let terms = cycle
                    .terms()
                    .map(|(class, n)| Ok(format!("({n})*cycle({})", self.class(&class)?)))
                    .gather::<Result<_>>()?;
                Program::sum(terms, format!("cycle({}(0))", self.jacobian(cycle.jacobian())?))
            }
            Value::Function(function) => self.function(function)?,
            Value::Builtin(builtin) => builtin.name().to_string(),
            Value::Graph(graph) => {
                let (centre, (radius, products)) = (self.variety(&graph.vertices[0].surface)?, graph.reach);
                format!("isogeny_graph({centre}, {}, radius = {radius}, products = {products})", graph.l)
            }
            Value::Kernel(kernel) => self.kernel(kernel)?,
            Value::Quotient(quotient) => {
                format!("quotient({})", self.kernel(&Lagrangian::clone(&quotient.kernel).into())?)
            }
            Value::Isogeny(map) => self.isogeny(map)?,
            Value::Isomorphism(map) => self.isomorphism(map)?,
            Value::OverQ(own) => own.source(&mut self.symbols)?,
            Value::Operator(own) => {
                format!("theta_operator({}, {})", self.function(&own.multiplier)?, self.class(&own.shift)?)
            }
            Value::Map(map) => self.projective_map(map, map.functions.len())?,
            Value::Conic(conic) => self.conic(conic)?,
            Value::ThetaCurve(curve) => self.theta_curve(curve)?,
            Value::FormalImage(image, _) => self.formal_image(image)?,
            Value::Closure(_) => {
                bail!("a function written with `fn` has no source, as it may use any variable of its session"; "save(path) keeps the statements that made it")
            }
        };
        // The parser limits the nesting of brackets more than values are limited.
        let is_deep = text.bytes().take_while(|&byte| byte == b'[').count() > limits::NESTING / 4;
        Ok(if is_deep { self.part(text) } else { text })
    }
}
