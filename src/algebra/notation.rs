//! Writing formulas. Values say what their terms and factors are, and a notation spells them: as text, or as LaTeX.

use std::fmt;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Zero};

use crate::runtime::items::Items;

pub trait Notation: Sync {
    fn name(&self, name: &str) -> String;
    fn power(&self, base: &str, exponent: usize) -> String;
    fn ratio(&self, numerator: &BigUint, denominator: &BigUint) -> String;
    /// What stands between two factors.
    fn times(&self) -> &'static str;
    /// The point at infinity, or one of several.
    fn infinity(&self, index: Option<usize>) -> String;
}

/// One line of text that isocalc, gp and Sage read back.
pub struct Plain;

impl Notation for Plain {
    fn name(&self, name: &str) -> String {
        name.to_string()
    }

    fn power(&self, base: &str, exponent: usize) -> String {
        format!("{base}^{exponent}")
    }

    fn ratio(&self, numerator: &BigUint, denominator: &BigUint) -> String {
        format!("{numerator}/{denominator}")
    }

    fn times(&self) -> &'static str {
        "*"
    }

    fn infinity(&self, index: Option<usize>) -> String {
        index.map_or("infinity".to_string(), |index| format!("infinity[{index}]"))
    }
}

/// A formula that has been spelt, with what a larger one needs to know of it.
pub struct Written {
    /// Whether a minus sign comes first. It is not in the text.
    is_negative: bool,
    text: String,
    build: Build,
}

/// Its outermost operation, from the tightest to the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Build {
    Zero,
    One,
    Factor,
    Product,
    Sum,
}

impl Written {
    /// Anything that needs no brackets.
    pub fn factor(text: String) -> Written {
        Written { is_negative: false, text, build: Build::Factor }
    }

    pub fn natural(n: &BigUint) -> Written {
        let build = if n.is_zero() {
            Build::Zero
        } else if n.is_one() {
            Build::One
        } else {
            Build::Factor
        };
        Written { is_negative: false, text: n.to_string(), build }
    }

    pub fn integer(n: &BigInt) -> Written {
        Written { is_negative: n.sign() == Sign::Minus, ..Written::natural(n.magnitude()) }
    }

    pub fn ratio(notation: &dyn Notation, numerator: &BigInt, denominator: &BigInt) -> Written {
        if denominator.is_one() {
            return Written::integer(numerator);
        }
        let size = Written::factor(notation.ratio(numerator.magnitude(), denominator.magnitude()));
        Written { is_negative: numerator.sign() == Sign::Minus, ..size }
    }

    pub fn one() -> Written {
        Written { is_negative: false, text: "1".to_string(), build: Build::One }
    }

    pub fn power(notation: &dyn Notation, symbol: &str, exponent: usize) -> Written {
        match exponent {
            0 => Written::one(),
            1 => Written::factor(notation.name(symbol)),
            _ => Written::factor(notation.power(&notation.name(symbol), exponent)),
        }
    }

    /// This coefficient times a monomial, which has no sign and is no sum.
    pub fn times(mut self, notation: &dyn Notation, monomial: Written) -> Written {
        match (self.build, monomial.build) {
            (Build::Zero, _) | (_, Build::One) => self,
            (Build::One, _) => Written { is_negative: self.is_negative, ..monomial },
            (Build::Sum, _) => Written::factor(format!("({self})")).times(notation, monomial),
            _ => {
                self.text.extend([notation.times(), &monomial.text]);
                Written { build: Build::Product, ..self }
            }
        }
    }

    /// Zero terms are left out.
    pub fn sum(terms: &mut dyn Items<Written>) -> Written {
        let append = |mut sum: Written, term: Written| {
            sum.text.extend([if term.is_negative { " - " } else { " + " }, &term.text]);
            Written { build: Build::Sum, ..sum }
        };
        terms
            .filter(|term| term.build != Build::Zero)
            .reduce(append)
            .unwrap_or_else(|| Written::natural(&BigUint::ZERO))
    }

    /// A polynomial from its coefficients, constant term first.
    pub fn polynomial(notation: &dyn Notation, coefficients: Vec<Written>, symbol: &str) -> Written {
        let term = |(exponent, c): (usize, Written)| c.times(notation, Written::power(notation, symbol, exponent));
        Written::sum(&mut coefficients.into_iter().enumerate().rev().map(term))
    }

    /// The quotient on one line.
    pub fn over(self, denominator: Written) -> String {
        let bracket =
            |part: Written, loosest: Build| if part.build > loosest { format!("({part})") } else { part.into() };
        match denominator.build {
            Build::One => self.into(),
            _ => format!("{}/{}", bracket(self, Build::Product), bracket(denominator, Build::Factor)),
        }
    }

    pub fn is_negative(&self) -> bool {
        self.is_negative
    }
}

impl From<Written> for String {
    fn from(written: Written) -> String {
        if written.is_negative { written.to_string() } else { written.text }
    }
}

impl fmt::Display for Written {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}", if self.is_negative { "-" } else { "" }, self.text)
    }
}
