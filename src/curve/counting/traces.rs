//! Elliptic curves whose j-invariant leaves at most six traces of Frobenius, so that they need no counting.
//!
//! | j | The traces |
//! |---|---|
//! | supersingular | 0, ±2√q, ±√q, and ±√(pq) for p = 2 or 3, by Waterhouse's theorem |
//! | of an order of class number 1, such as 0 and 1728 | those of the elements of norm q, by Cornacchia's algorithm |
//! | in a smaller field | plus or minus that of a curve over this field |
//!
//! The true trace is certainly among them, and each of the others is refuted by a point.

use num_bigint::BigInt;
use num_integer::Integer;

use super::search::apply;
use super::supersingular::is_supersingular_invariant;
use crate::algebra::{Fe, Gf, PolyRing, Ring, Symbol, cornacchia};
use crate::curve::{Curve, Jacobian, j_invariant};
use crate::runtime::draws::{DRAWS, OrMiss, private_random};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

const STAGE: &str = "the trace of Frobenius";

/// The j-invariants of the thirteen orders of class number 1, each with the d for which its field has discriminant −d.
/// Modulo p some coincide, so the two with more automorphisms come first.
const RATIONAL_INVARIANTS: [(i64, u32); 13] = [
    (0, 3),
    (1728, 4),
    (54_000, 3),
    (-12_288_000, 3),
    (287_496, 4),
    (-3375, 7),
    (16_581_375, 7),
    (8000, 8),
    (-32_768, 11),
    (-884_736, 19),
    (-884_736_000, 43),
    (-147_197_952_000, 67),
    (-262_537_412_640_768_000, 163),
];

/// Complex multiplication by Q(√−d), modulo p.
pub(super) struct Multiplication {
    d: u32,
    /// [x, y] for an element (x + y√−d)/2 of norm p, if p splits.
    prime: Option<[BigInt; 2]>,
}

/// That of a j-invariant in the table.
pub(super) fn complex_multiplication(k: &Gf, j: &Fe) -> Result<Option<Multiplication>> {
    let Some(&(_, d)) = RATIONAL_INVARIANTS.iter().find(|(known, _)| k.integer(*known) == *j) else { return Ok(None) };
    let p = k.characteristic();
    let four_p = if p.is_even() { vec![(p.clone(), 3)] } else { vec![(2u32.into(), 2), (p.clone(), 1)] };
    let prime = cornacchia(&d.into(), &four_p)?.into_iter().find(|[x, _]| !x.magnitude().is_multiple_of(p));
    Ok(Some(Multiplication { d, prime }))
}

impl Multiplication {
    /// Deuring's criterion.
    pub fn is_supersingular(&self) -> bool {
        self.prime.is_none()
    }

    /// Up to sign, the traces of an ordinary curve over the field of degree n. Its Frobenius is a unit times the n-th power
    /// of the prime, or the conjugate of that.
    fn traces(&self, n: usize) -> Option<Vec<BigInt>> {
        let [a, b] = self.prime.as_ref()?;
        let times_prime = |[x, y]: [BigInt; 2], _| [(&x * a - &y * b * self.d) / 2, (x * b + y * a) / 2];
        let [x, y] = (1..n).fold([a.clone(), b.clone()], times_prime);
        Some(match self.d {
            3 => vec![(&x + 3 * &y) / 2, (&x - 3 * y) / 2, x],
            4 => vec![x, 2 * y],
            _ => vec![x],
        })
    }
}

/// Up to sign. A multiple t of p with t² ≤ 4q is supersingular only if q divides t².
fn supersingular_traces(k: &Gf) -> Vec<BigInt> {
    let q = BigInt::from(k.order());
    (0..=4u32).map(|n| &q * n).filter_map(|square| Some(square.sqrt()).filter(|t| t * t == square)).gather()
}

/// A curve with this j-invariant, which is not 0 or 1728, in any characteristic.
fn with_invariant(k: &Gf, j: &Fe) -> Result<Curve> {
    let (polys, over) = (PolyRing(k), k.inverse(&k.sub(&k.integer(1728), j)).or_fault(STAGE)?);
    Curve::new(k, polys.poly(vec![over.clone(), k.times(36, &over), k.zero(), k.one()]), polys.x(), Symbol::x())
}

/// A few integers among which is the trace, up to sign, if the j-invariant gives some.
fn candidates(k: &Gf, j: &Fe) -> Result<Option<Vec<BigInt>>> {
    if let Some(multiplication) = complex_multiplication(k, j)? {
        return Ok(Some(multiplication.traces(k.degree()).unwrap_or_else(|| supersingular_traces(k))));
    }
    let degree = k.conjugates(j).len();
    if degree < k.degree() {
        let home = k.standard(degree)?;
        let twist = with_invariant(&home, &k.restrict(&home, j).or_fault(STAGE)?)?.base_change(k)?;
        return Ok(twist.frobenius_polynomial().ok().map(|chi| vec![chi[1].clone()]));
    }
    Ok(is_supersingular_invariant(k, j)?.then(|| supersingular_traces(k)))
}

/// χ of a curve of genus 1, if its j-invariant leaves few candidates.
pub(super) fn frobenius_polynomial(curve: &Curve) -> Result<Option<Vec<BigInt>>> {
    let base = curve.field();
    let Some(sizes) = candidates(base, &j_invariant(curve)?)? else { return Ok(None) };
    let mut traces: Vec<BigInt> = sizes.into_iter().flat_map(|t| [-&t, t]).gather();
    traces.arrange_with(Ord::cmp);
    traces.dedup();
    let polynomial = |trace: &BigInt| vec![base.order().into(), -trace, 1.into()];
    let (jacobian, random) = (Jacobian::with_choices(curve, None, None)?, &mut private_random());
    // Two candidates pass on a point only if their difference kills it, which a large enough field prevents.
    for draw in 0..DRAWS {
        let point = jacobian.base_change(&base.extension(1 + draw / 4)?)?.random(random);
        let (image, rest) = (point.frobenius(base), apply(&polynomial(&BigInt::ZERO), &point, base));
        traces.retain(|trace| image.times(trace) == rest);
        if traces.len() <= 1 {
            return Ok(Some(polynomial(traces.first().or_fault(STAGE)?)));
        }
    }
    Err(Error::unlucky("count the points"))
}
