//! Sparse polynomials in any symbols.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::images;
use super::scalars::{rationals, scalars};
use crate::algebra::{Monomial, Notation, Plain, Poly, PolyRing, Ring, Scalar, Scalars, Symbol, Written, windows};
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;
use crate::runtime::{interrupt, parallel};

/// The terms that one thread turns into text at a time.
const SHOWN_TOGETHER: usize = 256;

/// Terms with non-zero coefficients, in increasing order.
#[derive(Clone, Debug, PartialEq)]
pub struct MPoly(Vec<(Monomial, Scalar)>);

impl MPoly {
    pub fn terms(&self) -> &[(Monomial, Scalar)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The total degree; 0 for every constant.
    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |(monomial, _)| monomial.degree())
    }

    pub fn degree_in(&self, symbol: &Symbol) -> usize {
        self.0.iter().map(|(monomial, _)| monomial.exponent(symbol)).max().unwrap_or(0)
    }

    pub fn symbols(&self) -> BTreeSet<&Symbol> {
        let mut symbols = BTreeSet::new();
        symbols.extend(self.0.iter().flat_map(|(monomial, _)| monomial.factors()).map(|(symbol, _)| symbol));
        symbols
    }
}

/// The symbol, if the two polynomials have exactly one between them.
pub fn only_symbol<'a>(a: &'a MPoly, b: &'a MPoly) -> Option<&'a Symbol> {
    let mut symbols = a.0.iter().chain(&b.0).flat_map(|(monomial, _)| monomial.factors()).map(|(symbol, _)| symbol);
    symbols.next().filter(|first| symbols.all(|symbol| symbol == *first))
}

#[derive(Clone, Copy)]
pub struct MPolyRing<'r>(pub &'r Scalars);

impl MPolyRing<'_> {
    /// The sum of the terms.
    pub fn collect(&self, terms: impl IntoIterator<Item = (Monomial, Scalar)>) -> MPoly {
        let mut terms: Vec<_> = terms.into_iter().gather();
        terms.arrange_with(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = self.0.add(&kept.1, &next.1);
            }
            same
        });
        terms.retain(|(_, c)| !self.0.is_zero(c));
        MPoly(terms)
    }

    /// The image of a polynomial over other scalars.
    pub fn map(&self, f: &MPoly, image: impl Fn(&Scalar) -> Scalar) -> MPoly {
        self.collect(f.0.iter().map(|(monomial, c)| (monomial.clone(), image(c))))
    }

    pub fn constant(&self, c: Scalar) -> MPoly {
        self.collect([(Monomial::default(), c)])
    }

    pub fn symbol(&self, symbol: &Symbol) -> MPoly {
        self.collect([(Monomial::power(symbol, 1), self.0.one())])
    }

    pub fn leading(&self, f: &MPoly) -> Scalar {
        f.0.last().map_or_else(|| self.0.zero(), |(_, c)| c.clone())
    }

    pub fn scale(&self, f: &MPoly, c: &Scalar) -> MPoly {
        self.mul_term(f, &Monomial::default(), c)
    }

    pub fn mul_term(&self, f: &MPoly, monomial: &Monomial, c: &Scalar) -> MPoly {
        interrupt::poll();
        self.collect(f.0.iter().map(|(m, a)| (m.mul(monomial), self.0.mul(a, c))))
    }

    /// The multiple with leading coefficient 1, or zero.
    pub fn normalise(&self, f: &MPoly) -> MPoly {
        self.0.inverse(&self.leading(f)).map_or_else(|| f.clone(), |inverse| self.scale(f, &inverse))
    }

    /// For a polynomial in at most one symbol.
    pub fn dense(&self, f: &MPoly) -> Poly<Scalar> {
        let mut coefficients = vec![self.0.zero(); f.degree() + 1];
        f.0.iter().for_each(|(monomial, c)| coefficients[monomial.degree()] = c.clone());
        PolyRing(self.0).poly(coefficients)
    }

    pub fn sparse(&self, f: &Poly<Scalar>, symbol: &Symbol) -> MPoly {
        self.with_coefficients(f.coefficients().iter().cloned(), symbol)
    }

    /// The polynomial in one symbol, constant term first.
    pub fn with_coefficients(&self, coefficients: impl Iterator<Item = Scalar>, symbol: &Symbol) -> MPoly {
        let terms = coefficients.enumerate().filter(|(_, c)| !self.0.is_zero(c));
        MPoly(terms.map(|(n, c)| (Monomial::power(symbol, n), c)).gather())
    }

    /// f as a polynomial in one symbol, with coefficients in the others.
    pub fn in_symbol(&self, f: &MPoly, symbol: &Symbol) -> Poly<MPoly> {
        let mut coefficients = vec![Vec::new(); f.degree_in(symbol) + 1];
        f.0.iter().for_each(|(m, c)| coefficients[m.exponent(symbol)].push((m.without(symbol), c.clone())));
        PolyRing(self).poly(coefficients.into_iter().map(MPoly).gather())
    }

    /// Undoes [`Self::in_symbol`].
    pub fn expand(&self, f: &Poly<MPoly>, symbol: &Symbol) -> MPoly {
        let parts = f.coefficients().iter().enumerate();
        self.collect(
            parts.flat_map(|(n, g)| g.0.iter().map(move |(m, c)| (m.mul(&Monomial::power(symbol, n)), c.clone()))),
        )
    }

    pub fn derivative(&self, f: &MPoly, symbol: &Symbol) -> MPoly {
        self.expand(&PolyRing(self).derivative(&self.in_symbol(f, symbol)), symbol)
    }

    /// a/b, if b divides a.
    pub fn divide_exactly(&self, a: &MPoly, b: &MPoly) -> Option<MPoly> {
        let (top, leading) = b.0.last()?;
        let inverse = self.0.inverse(leading)?;
        if b.degree() == 0 {
            return Some(self.scale(a, &inverse));
        }
        if let Some(symbol) = only_symbol(a, b) {
            let (quotient, remainder) = PolyRing(self.0).div_rem(&self.dense(a), &self.dense(b))?;
            return remainder.is_zero().then(|| self.sparse(&quotient, symbol));
        }
        let mut quotient = Vec::new();
        let mut rest = a.clone();
        while let Some((monomial, c)) = rest.0.last() {
            let monomial = monomial.div(top)?;
            let c = self.0.mul(c, &inverse);
            rest = self.sub(&rest, &self.mul_term(b, &monomial, &c));
            quotient.push((monomial, c));
        }
        Some(self.collect(quotient))
    }

    pub fn write(&self, notation: &dyn Notation, f: &MPoly) -> Written {
        let term =
            |(monomial, c): &(Monomial, Scalar)| self.0.write(notation, c).times(notation, monomial.write(notation));
        let chunks: Vec<_> = f.0.rchunks(SHOWN_TOGETHER).gather();
        let parts = parallel::map(&chunks, |terms| Written::sum(&mut terms.iter().rev().map(term)));
        Written::sum(&mut parts.into_iter())
    }

    pub fn show(&self, f: &MPoly) -> String {
        self.write(&Plain, f).into()
    }
}

impl Ring for MPolyRing<'_> {
    type Elem = MPoly;

    fn zero(&self) -> MPoly {
        MPoly(Vec::new())
    }

    fn one(&self) -> MPoly {
        self.constant(self.0.one())
    }

    fn integer(&self, n: i64) -> MPoly {
        self.constant(self.0.integer(n))
    }

    fn add(&self, a: &MPoly, b: &MPoly) -> MPoly {
        self.collect(a.0.iter().chain(&b.0).cloned())
    }

    fn sub(&self, a: &MPoly, b: &MPoly) -> MPoly {
        self.collect(a.0.iter().cloned().chain(b.0.iter().map(|(m, c)| (m.clone(), self.0.neg(c)))))
    }

    fn mul(&self, a: &MPoly, b: &MPoly) -> MPoly {
        let is_dense = |f: &MPoly| f.0.len() > 4 && 8 * f.0.len() > f.degree();
        if let Some(symbol) = only_symbol(a, b).filter(|_| is_dense(a) && is_dense(b)) {
            return self.sparse(&PolyRing(self.0).mul(&self.dense(a), &self.dense(b)), symbol);
        }
        let mut sum: BTreeMap<Monomial, Scalar> = BTreeMap::new();
        for (m, x) in &a.0 {
            interrupt::poll();
            for (n, y) in &b.0 {
                let product = self.0.mul(x, y);
                sum.entry(m.mul(n)).and_modify(|c| *c = self.0.add(c, &product)).or_insert(product);
            }
        }
        self.collect(sum)
    }

    fn pow_big(&self, a: &MPoly, exponent: &BigUint) -> MPoly {
        let is_short = self.0.field().is_none() && (2..=64).contains(&a.0.len()) && 8 * a.0.len() > a.degree();
        if let Some((symbol, n)) =
            only_symbol(a, a).zip(u32::try_from(exponent).ok()).filter(|&(_, n)| is_short && n > 3)
        {
            let (polys, dense) = (PolyRing(self.0), self.dense(a));
            let zeros = polys.valuation(&dense);
            let power = polys.poly(scalars(images::power(&rationals(&dense.coefficients()[zeros..]), n)));
            return self.sparse(&polys.shift(&power, zeros * n as usize), symbol);
        }
        windows::power(a, exponent, &|f| self.square(f), &|f, g| self.mul(f, g)).unwrap_or_else(|| self.one())
    }

    fn inverse(&self, a: &MPoly) -> Option<MPoly> {
        self.0.inverse(&self.leading(a)).filter(|_| a.degree() == 0).map(|inverse| self.constant(inverse))
    }
}
