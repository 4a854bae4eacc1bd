//! Laurent series over a finite field, each with the precision to which it is known.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, SeriesRing};

#[derive(Clone, Debug, PartialEq)]
pub enum Laurent {
    Zero,
    /// t^valuation·(terms + O(t^length)). The first term is not zero; with no terms, only the bound is known.
    Known {
        valuation: BigInt,
        terms: Vec<Fe>,
    },
}

/// Constants get `precision` terms.
#[derive(Clone, Copy)]
pub struct Laurents<'r> {
    pub field: &'r Gf,
    pub precision: usize,
}

impl Laurent {
    /// The valuation and the known terms, if a term is known.
    pub fn leading(&self) -> Option<(&BigInt, &[Fe])> {
        match self {
            Laurent::Known { valuation, terms } if !terms.is_empty() => Some((valuation, terms)),
            _ => None,
        }
    }

    /// The coefficient of tⁿ, if it is known.
    pub fn coefficient(&self, field: &Gf, n: i64) -> Option<Fe> {
        match self {
            Laurent::Known { valuation, terms } if *valuation <= n.into() => {
                terms.get((n - valuation).to_usize()?).cloned()
            }
            _ => Some(field.zero()),
        }
    }

    /// f(c·t), for c ≠ 0.
    pub fn rescaled(&self, field: &Gf, c: &Fe) -> Laurent {
        let Laurent::Known { valuation, terms } = self else { return Laurent::Zero };
        let powers = std::iter::successors(field.pow_signed(c, valuation), |power| Some(field.mul(power, c)));
        Laurent::Known {
            valuation: valuation.clone(),
            terms: terms.iter().zip(powers).map(|(a, b)| field.mul(a, &b)).collect(),
        }
    }
}

impl Laurents<'_> {
    fn known(&self, valuation: BigInt, mut terms: Vec<Fe>) -> Laurent {
        let zeros = terms.iter().take_while(|c| self.field.is_zero(c)).count();
        Laurent::Known { valuation: valuation + zeros, terms: terms.split_off(zeros) }
    }

    fn padded(&self, f: &Poly<Fe>, length: usize) -> Vec<Fe> {
        (0..length).map(|n| PolyRing(self.field).coefficient(f, n)).collect()
    }

    /// f + O(t^precision).
    pub fn series(&self, f: &Poly<Fe>) -> Laurent {
        self.known(BigInt::ZERO, self.padded(f, self.precision))
    }

    pub fn constant(&self, c: Fe) -> Laurent {
        if self.field.is_zero(&c) { Laurent::Zero } else { self.series(&PolyRing(self.field).constant(c)) }
    }
}

impl Ring for Laurents<'_> {
    type Elem = Laurent;

    fn zero(&self) -> Laurent {
        Laurent::Zero
    }

    fn integer(&self, n: i64) -> Laurent {
        self.constant(self.field.integer(n))
    }

    fn add(&self, a: &Laurent, b: &Laurent) -> Laurent {
        let (Laurent::Known { valuation: m, terms: low }, Laurent::Known { valuation: n, terms: high }) = (a, b) else {
            return if *a == Laurent::Zero { b.clone() } else { a.clone() };
        };
        if n < m {
            return self.add(b, a);
        }
        let gap = (n - m).to_usize().unwrap_or(usize::MAX).min(low.len());
        let sums = low[gap..].iter().zip(high).map(|(x, y)| self.field.add(x, y));
        self.known(m.clone(), low[..gap].iter().cloned().chain(sums).collect())
    }

    fn sub(&self, a: &Laurent, b: &Laurent) -> Laurent {
        let Laurent::Known { valuation, terms } = b else { return a.clone() };
        self.add(
            a,
            &Laurent::Known { valuation: valuation.clone(), terms: terms.iter().map(|c| self.field.neg(c)).collect() },
        )
    }

    fn mul(&self, a: &Laurent, b: &Laurent) -> Laurent {
        let (Laurent::Known { valuation: m, terms: x }, Laurent::Known { valuation: n, terms: y }) = (a, b) else {
            return Laurent::Zero;
        };
        let polys = PolyRing(self.field);
        let length = x.len().min(y.len());
        let product = polys.mul_truncated(&polys.poly(x.clone()), &polys.poly(y.clone()), length);
        Laurent::Known { valuation: m + n, terms: self.padded(&product, length) }
    }

    fn inverse(&self, a: &Laurent) -> Option<Laurent> {
        let (valuation, terms) = a.leading()?;
        let inverse = SeriesRing::new(self.field, terms.len()).inverse(&PolyRing(self.field).poly(terms.to_vec()))?;
        Some(Laurent::Known { valuation: -valuation, terms: self.padded(&inverse, terms.len()) })
    }
}
