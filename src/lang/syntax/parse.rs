//! From text to the syntax tree, by `grammar/iso.pest`.

use std::sync::Arc;

use num_bigint::BigInt;
use pest::Parser;
use pest::error::InputLocation;

use super::ast::*;
use super::mistakes;
use crate::lang::scan;
use crate::runtime::error::{At, Result, Source, Span};
use crate::runtime::items::Gather;
use crate::runtime::limits;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/iso.pest"]
struct Grammar;

type Pair<'t> = pest::iterators::Pair<'t, Rule>;

pub fn parse(source: &Arc<Source>) -> Result<Block> {
    let blanked = scan::blank(source)?;
    let mut pairs = Grammar::parse(Rule::program, &blanked).map_err(|error| {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        mistakes::unexpected(source, &blanked, offset)
    })?;
    Builder { source, depth: 0, in_loop: false, in_function: false }.block(next(&mut pairs))
}

#[derive(Clone, Copy)]
struct Builder<'s> {
    source: &'s Arc<Source>,
    depth: usize,
    in_loop: bool,
    in_function: bool,
}

fn next<'t>(pairs: &mut impl Iterator<Item = Pair<'t>>) -> Pair<'t> {
    pairs.next().expect("the grammar puts a part here")
}

/// The parts of a rule, without the words and signs that only separate them.
fn parts(pair: Pair) -> impl Iterator<Item = Pair> {
    use Rule::*;
    pair.into_inner().filter(|part| {
        !matches!(
            part.as_rule(),
            k_var | k_fn | k_for | k_in | k_while | k_if | k_else | k_and | k_or | assign | dots | EOI
        )
    })
}

/// Z₀ is the name Z0.
fn name(pair: Pair) -> Name {
    let plain =
        |c: char| if ('₀'..='₉').contains(&c) { char::from(b'0' + (c as u32 - '₀' as u32) as u8) } else { c };
    pair.as_str().chars().map(plain).gather::<String>().into()
}

fn pattern(pair: Pair) -> Pattern {
    let mut inner = parts(pair).peekable();
    match inner.next_if(|part| part.as_rule() == Rule::name) {
        Some(only) => Pattern::Name(name(only)),
        None => Pattern::List(inner.map(pattern).gather()),
    }
}

fn integer(digits: &str, radix: u32) -> Result<BigInt> {
    if digits.len() as f64 * f64::from(radix).log2() > limits::INTEGER_BITS as f64 {
        bail!("this integer is too long: the limit is {} bits", limits::INTEGER_BITS);
    }
    Ok(BigInt::parse_bytes(digits.as_bytes(), radix).expect("the grammar allows only digits"))
}

fn unescape(quoted: &str) -> Result<String> {
    let mut chars = quoted.chars();
    let _ = chars.next();
    let _ = chars.next_back();
    let mut text = String::new();
    while let Some(c) = chars.next() {
        text.push(match if c == '\\' { chars.next() } else { None } {
            None => c,
            Some('n') => '\n',
            Some('t') => '\t',
            Some(mark) if !mark.is_alphanumeric() => mark,
            Some(other) => bail!("unknown escape `\\{other}`"; "write `\\\\` for a backslash"),
        });
    }
    Ok(text)
}

impl Builder<'_> {
    fn span(&self, pair: &Pair) -> Span {
        let start = pair.as_span().start();
        Span { source: self.source.clone(), range: start..start + pair.as_str().trim_end().len() }
    }

    fn deeper(self, span: &Span) -> Result<Self> {
        if self.depth > limits::NESTING {
            return Err(error!("this is nested more than {} deep", limits::NESTING).at(span));
        }
        Ok(Builder { depth: self.depth + 1, ..self })
    }

    fn block(self, pair: Pair) -> Result<Block> {
        let mut block: Block = Vec::new();
        for part in parts(pair) {
            if part.as_rule() == Rule::semicolon {
                block.last_mut().into_iter().for_each(Statement::silence);
            } else {
                let span = self.span(&part);
                block.push(Statement { action: self.action(part).at(&span)?, span, silent: false });
            }
        }
        Ok(block)
    }

    fn action(self, pair: Pair) -> Result<Action> {
        let rule = pair.as_rule();
        let inner = &mut parts(pair);
        let looping = Builder { in_loop: true, ..self };
        Ok(match rule {
            Rule::question => Action::Question(next(inner).as_str().trim().to_string()),
            Rule::replay => {
                let recording = recording(self.suffix(next(inner))?)?;
                let repeated = next(inner);
                let statement = Statement { span: self.span(&repeated), action: self.action(repeated)?, silent: false };
                Action::Replay(recording, Box::new(statement))
            }
            Rule::declaration => Action::Declare(inner.map(name).gather()),
            Rule::definition => Action::Define(Arc::new(self.definition(inner)?)),
            Rule::for_loop => {
                Action::For(pattern(next(inner)), self.expression(next(inner))?, looping.block(next(inner))?)
            }
            Rule::while_loop => Action::While(self.expression(next(inner))?, looping.block(next(inner))?),
            Rule::jump => match next(inner).as_str() {
                "break" if self.in_loop => Action::Break,
                "continue" if self.in_loop => Action::Continue,
                "return" if self.in_function => Action::Return(inner.next().map(|e| self.expression(e)).transpose()?),
                "return" => bail!("`return` is outside a function"),
                word => bail!("`{word}` is outside a loop"),
            },
            _ => match (self.expression(next(inner))?, inner.next()) {
                (target, Some(value)) => assignment(target, self.expression(value)?)?,
                (expression, None) => Action::Evaluate(expression),
            },
        })
    }

    fn definition<'t>(self, inner: &mut impl Iterator<Item = Pair<'t>>) -> Result<Definition> {
        let function = name(next(inner));
        let mut parameters = Vec::<(Name, _)>::new();
        let outside = Builder { in_loop: false, in_function: false, ..self };
        for parameter in parts(next(inner)) {
            let span = self.span(&parameter);
            let mut inner = parts(parameter);
            let name = name(next(&mut inner));
            if parameters.iter().any(|(earlier, _)| *earlier == name) {
                return Err(error!("there are two parameters named `{name}`").at(&span));
            }
            parameters.push((name, inner.next().map(|default| outside.expression(default)).transpose()?));
        }
        let body = next(inner);
        let inside = Builder { in_function: true, ..outside };
        let body = match body.as_rule() {
            Rule::block => inside.block(body)?,
            _ => vec![Statement {
                span: self.span(&body),
                action: Action::Evaluate(inside.expression(body)?),
                silent: false,
            }],
        };
        Ok(Definition { name: function, parameters, body })
    }

    fn expression(self, pair: Pair) -> Result<Expression> {
        let rule = pair.as_rule();
        let span = self.span(&pair);
        let text = pair.as_str();
        let inner: Vec<Pair> = parts(pair.clone()).gather();
        let is_wrapper = inner.len() == 1 && !matches!(rule, Rule::group | Rule::list | Rule::choice);
        let count = inner.len();
        let inner = &mut inner.into_iter();
        if is_wrapper {
            return self.expression(next(inner));
        }
        let form = match rule {
            Rule::expression => Form::Any(inner.map(|e| self.expression(e)).gather::<Result<_>>()?),
            Rule::conjunction => Form::All(inner.map(|e| self.expression(e)).gather::<Result<_>>()?),
            Rule::negation => {
                let operand = self.expression(inner.next_back().expect("`not` has an operand"))?;
                let once = Form::Not(Box::new(operand));
                if count.is_multiple_of(2) {
                    once
                } else {
                    Form::Not(Box::new(Expression { form: once, span: span.clone() }))
                }
            }
            Rule::comparison => Form::Compare(Box::new(self.expression(next(inner))?), self.links(inner, relation)?),
            Rule::range => Form::Range(Box::new([self.expression(next(inner))?, self.expression(next(inner))?])),
            Rule::sum | Rule::product => {
                self.check_adjacent(inner.as_slice())?;
                Form::Chain(Box::new(self.expression(next(inner))?), self.links(inner, operator)?)
            }
            Rule::power => return self.power(inner, &span),
            Rule::postfix => {
                let base = Box::new(self.expression(next(inner))?);
                let suffix = |pair: Pair| Ok((self.deeper(&span)?.suffix(pair.clone()).at(&span)?, self.span(&pair)));
                Form::Postfix(base, inner.map(suffix).gather::<Result<_>>()?)
            }
            Rule::group => Form::Group(Box::new(self.deeper(&span)?.expression(next(inner))?)),
            Rule::list => self.deeper(&span)?.list(inner)?,
            Rule::choice => self.deeper(&span)?.choice(inner)?,
            Rule::integer => Form::Integer(
                text.strip_prefix("0x")
                    .map_or_else(|| integer(text, 10), |hex| integer(hex, 16))
                    .map_err(|e| e.at(&span))?,
            ),
            Rule::decimal => {
                return Err(
                    error!("numbers are exact, so there are no decimals"; "write a fraction, as in 3/2").at(&span)
                );
            }
            Rule::string => Form::Text(unescape(text).at(&span)?.into()),
            Rule::k_true | Rule::k_false => Form::Bool(rule == Rule::k_true),
            _ => Form::Name(name(pair)),
        };
        Ok(Expression { form, span })
    }

    fn links<'t, T>(
        self,
        inner: &mut impl Iterator<Item = Pair<'t>>,
        read: fn(&Pair) -> T,
    ) -> Result<Vec<(T, Expression)>> {
        std::iter::from_fn(|| inner.next().map(|sign| Ok((read(&sign), self.expression(next(inner))?)))).gather()
    }

    /// A product may leave out `*` only between a number and a name that touch.
    fn check_adjacent(self, chain: &[Pair]) -> Result<()> {
        for window in chain.windows(3).filter(|window| window[1].as_rule() == Rule::adjacent) {
            let (left, right) = (self.span(&window[0]), self.span(&window[2]));
            let last = window[0].clone().into_inner().flatten().last();
            let after_number = last.is_some_and(|last| {
                matches!(last.as_rule(), Rule::integer | Rule::superscript) && last.as_span().end() == right.range.start
            });
            if !after_number {
                let word = right.text().split(|c| !scan::continues_word(c)).next().unwrap_or_default();
                let error = error!("an operator is missing before `{word}`");
                return Err(error.help(mistakes::mend_adjacent(left.text(), word)).at(&right));
            }
        }
        Ok(())
    }

    /// Signs bind less tightly than `^`, which groups to the right.
    fn power(self, inner: &mut std::vec::IntoIter<Pair>, whole: &Span) -> Result<Expression> {
        let first = next(inner);
        let span = self.span(&first).to(whole);
        let deeper = || self.deeper(whole);
        let form = match first.as_rule() {
            Rule::plus => return deeper()?.power(inner, whole),
            Rule::minus => Form::Negate(Box::new(deeper()?.power(inner, whole)?)),
            _ => match (self.expression(first)?, inner.next()) {
                (base, Some(_)) => Form::Chain(Box::new(base), vec![(Operator::Power, deeper()?.power(inner, whole)?)]),
                (base, None) => return Ok(base),
            },
        };
        Ok(Expression { form, span })
    }

    fn suffix(self, pair: Pair) -> Result<Suffix> {
        let argument = |pair: Pair| {
            let mut inner = parts(pair).peekable();
            Ok((inner.next_if(|part| part.as_rule() == Rule::name).map(name), self.expression(next(&mut inner))?))
        };
        Ok(match pair.as_rule() {
            Rule::call => Suffix::Call(parts(pair).map(argument).gather::<Result<_>>()?),
            Rule::index => Suffix::Index(self.expression(next(&mut parts(pair)))?),
            Rule::member => Suffix::Member(name(next(&mut parts(pair)))),
            _ => {
                let plain = |c: char| {
                    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|(raised, _)| *raised == c).map_or('-', |(_, d)| d)
                };
                Suffix::Power(integer(&pair.as_str().chars().map(plain).gather::<String>(), 10)?)
            }
        })
    }

    fn list<'t>(self, inner: impl Iterator<Item = Pair<'t>>) -> Result<Form> {
        let mut items = Vec::new();
        let mut clauses = Vec::new();
        let mut builder = self;
        for part in inner {
            if part.as_rule() == Rule::expression {
                items.push(self.expression(part)?);
                continue;
            }
            builder = builder.deeper(&self.span(&part))?;
            let rule = part.as_rule();
            let inner = &mut parts(part);
            clauses.push(match rule {
                Rule::generator => Clause::For(pattern(next(inner)), self.expression(next(inner))?),
                _ => Clause::If(self.expression(next(inner))?),
            });
        }
        Ok(match &items[..] {
            _ if !clauses.is_empty() => Form::Comprehension(Box::new(items.remove(0)), clauses),
            // As in Sage, Magma and gp, [a..b] is the range itself.
            [Expression { form: Form::Range(_), .. }] => Form::Group(Box::new(items.remove(0))),
            _ => Form::List(items),
        })
    }

    fn choice<'t>(self, inner: impl Iterator<Item = Pair<'t>>) -> Result<Form> {
        let (mut branches, mut otherwise) = (Vec::new(), Vec::new());
        for part in inner {
            if part.as_rule() == Rule::block {
                otherwise = self.block(part)?;
            } else {
                let inner = &mut parts(part);
                branches.push((self.expression(next(inner))?, self.block(next(inner))?));
            }
        }
        Ok(Form::Choice(branches, otherwise))
    }
}

fn operator(pair: &Pair) -> Operator {
    match pair.as_rule() {
        Rule::plus => Operator::Add,
        Rule::minus => Operator::Subtract,
        Rule::over => Operator::Divide,
        Rule::modulo => Operator::Remainder,
        _ => Operator::Multiply,
    }
}

fn relation(pair: &Pair) -> Relation {
    match pair.as_str() {
        "==" => Relation::Equal,
        "!=" | "≠" => Relation::Unequal,
        "<" => Relation::Less,
        "<=" | "≤" => Relation::AtMost,
        ">" => Relation::Greater,
        ">=" | "≥" => Relation::AtLeast,
        _ => Relation::In,
    }
}

/// A script is its text, or the position of an earlier one with the same text.
fn recording(call: Suffix) -> Result<Recording> {
    let Suffix::Call(arguments) = call else { unreachable!("the grammar puts a call here") };
    let mut recording = Recording::default();
    for (keyword, Expression { form, span }) in arguments {
        let number = if let Form::Integer(n) = &form { usize::try_from(n).ok() } else { None };
        match (keyword.as_deref(), form, number) {
            (None, Form::Text(text), _) => recording.scripts.push(text),
            (None, _, Some(n)) if n < recording.scripts.len() => recording.scripts.push(recording.scripts[n].clone()),
            (Some("until"), _, Some(n @ 1..)) => recording.until = Some(n),
            _ => {
                return Err(error!("`@replay` takes scripts as strings, and `until = n`"; "`save` writes it").at(&span));
            }
        }
    }
    Ok(recording)
}

fn assignment(target: Expression, value: Expression) -> Result<Action> {
    fn pattern(target: &Expression) -> Option<Pattern> {
        match &target.form {
            Form::Name(name) => Some(Pattern::Name(name.clone())),
            Form::List(items) => items.iter().map(pattern).gather::<Option<_>>().map(Pattern::List),
            _ => None,
        }
    }
    if let Some(pattern) = pattern(&target) {
        return Ok(Action::Assign(pattern, value));
    }
    let mut mend = "compare with `==`".to_string();
    if let Form::Postfix(base, suffixes) = target.form {
        match suffixes[0].0 {
            Suffix::Call(_) => mend = format!("define a function with `fn {} = ...`", target.span.text()),
            Suffix::Member(_) => mend = "a record cannot be changed: make another with record(...)".to_string(),
            _ => {}
        }
        let index = |(suffix, _)| if let Suffix::Index(index) = suffix { Some(index) } else { None };
        if let (Form::Name(name), Some(indices)) = (base.form, suffixes.into_iter().map(index).gather()) {
            return Ok(Action::Update(name, indices, value));
        }
    }
    Err(error!("only a name or an entry of a list can be assigned to").help(mend).at(&target.span))
}

pub fn is_name(text: &str) -> bool {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_plain && parse(&Source::new("", &format!("var {text}"))).is_ok()
}
