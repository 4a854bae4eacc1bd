//! Calling classes by the user's variables, as in `W[b + T1]`.

use std::cell::OnceCell;

use crate::curve::Class;
use crate::lang::Value;
use crate::lang::execution::names::Names;
use crate::runtime::interrupt;
use crate::runtime::items::Gather;

/// The variables that take part in sums.
const SUMMANDS: usize = 10;

/// The factors of one variable, the plainest first. Sums use the first four.
const FACTORS: [i64; 14] = [1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7];

pub struct ClassNames<'a> {
    names: &'a Names,
    /// Each costs additions on a Jacobian, so they are made when first needed.
    multiples: OnceCell<Vec<Multiple>>,
}

struct Multiple {
    /// The position of the variable among those that hold classes.
    variable: usize,
    factor: i64,
    text: String,
    class: Class,
}

impl<'a> ClassNames<'a> {
    pub fn new(names: &'a Names) -> ClassNames<'a> {
        ClassNames { names, multiples: OnceCell::new() }
    }

    fn variables(&self) -> Vec<(&str, &Class)> {
        let holding = self.names.globals().into_iter().filter_map(|(name, value)| match value {
            Value::Class(class) if &**name != "_" && !class.is_zero() => Some((&**name, class)),
            _ => None,
        });
        holding.gather()
    }

    fn multiples(&self) -> Vec<Multiple> {
        let variables = self.variables();
        let mut multiples = Vec::new();
        for factor in FACTORS {
            for (variable, (name, class)) in variables.iter().enumerate().take(SUMMANDS) {
                interrupt::poll();
                let text = match factor {
                    1 => name.to_string(),
                    -1 => format!("-{name}"),
                    _ => format!("{factor}*{name}"),
                };
                multiples.push(Multiple { variable, factor, text, class: class.times(&factor.into()) });
            }
        }
        multiples
    }

    /// A variable, a small multiple of one, or a sum of two such multiples.
    pub fn of(&self, class: &Class) -> Option<String> {
        let jacobian = class.jacobian();
        let here = |other: &Class| jacobian.extends(other.jacobian()).then(|| jacobian.lift(other));
        if class.is_zero() {
            return None;
        }
        if let Some((name, _)) = self.variables().into_iter().find(|(_, own)| here(own).as_ref() == Some(class)) {
            return Some(name.to_string());
        }
        let all = self.multiples.get_or_init(|| self.multiples());
        let multiples: Vec<(&Multiple, Class)> = all.iter().filter_map(|one| Some((one, here(&one.class)?))).gather();
        if let Some((one, _)) = multiples.iter().find(|(_, own)| own == class) {
            return Some(one.text.clone());
        }
        let small = || multiples.iter().filter(|(one, _)| one.factor.abs() <= 2);
        small().find_map(|(first, own)| {
            interrupt::poll();
            let rest = class.sub(own);
            let (second, _) = small().find(|(second, own)| second.variable != first.variable && *own == rest)?;
            Some(format!("{} + {}", first.text, second.text).replace("+ -", "- "))
        })
    }

    /// As `Display` writes it, but with these names in cycles and in the divisors of functions.
    pub fn write(&self, value: &Value) -> String {
        let name = &|class: &Class| self.of(class);
        match value {
            Value::Function(function) => function.describe(name),
            Value::Cycle(cycle) => cycle.describe(name),
            Value::Operator(operator) => format!(
                "operator that translates by {} and multiplies by the {}",
                name(&operator.shift).unwrap_or_else(|| operator.shift.to_string()),
                operator.multiplier.describe(name)
            ),
            Value::List(list) => {
                format!("[{}]", list.items().iter().map(|item| self.write(item)).gather::<Vec<_>>().join(", "))
            }
            _ => value.to_string(),
        }
    }
}
