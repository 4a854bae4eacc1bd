//! Curves that take their Frobenius polynomial from an isogenous curve or product, when it is first asked for.
//!
//! Along a chain of isogenies each curve refers to the first one, so a curve keeps no other alive.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::curve::Curve;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// Curves, the product of whose Jacobians is isogenous to that of their heir, or to its quadratic twist.
#[derive(Clone)]
pub struct Source {
    factors: Vec<Curve>,
    is_twisted: bool,
}

/// χ for the product of their Jacobians, constant term first.
pub fn frobenius_polynomial_of_product(curves: &[Curve]) -> Result<Vec<BigInt>> {
    let mut chi = vec![BigInt::from(1)];
    for curve in curves {
        let own = curve.frobenius_polynomial()?;
        let coefficient = |n: usize| (0..=n).filter_map(|i| Some(chi.get(i)? * own.get(n - i)?)).sum();
        chi = (0..chi.len() + own.len() - 1).map(coefficient).gather();
    }
    Ok(chi)
}

impl Source {
    pub(super) fn is_known(&self) -> bool {
        self.factors.iter().all(Curve::knows_frobenius)
    }

    pub(super) fn needs_long_count(&self) -> Result<bool> {
        self.factors.iter().try_fold(false, |any, factor| Ok(any || factor.needs_long_count()?))
    }

    pub(super) fn frobenius_polynomial(&self) -> Result<Vec<BigInt>> {
        let chi = frobenius_polynomial_of_product(&self.factors)?;
        // That of the twist is χ(−x).
        Ok(chi.into_iter().zip(0..).map(|(c, n)| if self.is_twisted && n % 2 == 1 { -c } else { c }).gather())
    }
}

impl Curve {
    /// Whether χ needs no counting and no search.
    pub(super) fn knows_frobenius(&self) -> bool {
        self.0.frobenius.get().is_some()
            || self.0.source.as_ref().is_some_and(Source::is_known)
            || self.0.parent.as_ref().is_some_and(Curve::knows_frobenius)
    }

    /// The source for a curve that is isogenous to this one.
    fn as_source(&self) -> Source {
        match &self.0.source {
            Some(source) if source.is_known() || !self.knows_frobenius() => source.clone(),
            _ => Source { factors: vec![self.clone()], is_twisted: false },
        }
    }

    fn with_source(&self, source: Source, class_number: Option<BigInt>) -> Curve {
        let mut curve = self.clone();
        let inner = Arc::make_mut(&mut curve.0);
        inner.source = Some(source);
        inner.class_number = class_number.or(inner.class_number.take());
        curve
    }

    /// This curve, which is isogenous to another over their field.
    pub fn inheriting(&self, isogenous: &Curve) -> Curve {
        self.with_source(isogenous.as_source(), isogenous.0.class_number.clone())
    }

    /// This curve, whose Jacobian is isogenous to the quadratic twist of that of another.
    pub fn inheriting_from_twist(&self, twist: &Curve) -> Curve {
        let source = twist.as_source();
        self.with_source(Source { is_twisted: !source.is_twisted, ..source }, None)
    }

    /// This curve, whose Jacobian is isogenous to the product of those of some others.
    pub fn inheriting_from_product(&self, factors: &[Curve]) -> Curve {
        self.with_source(Source { factors: factors.to_vec(), is_twisted: false }, None)
    }
}
