//! Whether a curve is supersingular.
//!
//! In genus 1 this is Sutherland's test. A supersingular j lies in F_p², and so do all its neighbours under 2-isogenies. The
//! neighbours there of an ordinary j form a volcano, in which one of any three paths that do not turn back goes down, and ends.

use num_bigint::BigInt;
use num_integer::Integer;

use super::traces::complex_multiplication;
use crate::algebra::{Fe, Gf, PolyRing, Ring};
use crate::curve::{Curve, j_invariant};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::parallel;
use crate::runtime::progress::Task;

/// The modular polynomial Φ₂. Entry (m, n) is the coefficient of XᵐYⁿ.
const MODULAR: [[i64; 4]; 3] = [
    [-157_464_000_000_000, 8_748_000_000, -162_000, 1],
    [8_748_000_000, 40_773_375, 1_488, 0],
    [-162_000, 1_488, -1, 0],
];

/// The coefficient of Xᵐ in Φ₂(X, j), which is a monic cubic.
fn modular_coefficient(k: &Gf, j: &Fe, m: usize) -> Fe {
    MODULAR[m].iter().rev().fold(k.zero(), |sum, &c| calc!(k; sum * j + k.integer(c)))
}

/// The next edge of a path that does not turn back, if there is one over this field.
fn onwards(k: &Gf, half: &Fe, [previous, j]: &[Fe; 2]) -> Option<[Fe; 2]> {
    // X² + bX + c is Φ₂(X, j)/(X − previous).
    let b = k.add(&modular_coefficient(k, j, 2), previous);
    let c = calc!(k; modular_coefficient(k, j, 1) + b * previous);
    let root = k.sqrt(&calc!(k; b * b - 4 * c))?;
    Some([j.clone(), calc!(k; (root - b) * half)])
}

/// For an element of any finite field.
pub(super) fn is_supersingular_invariant(field: &Gf, j: &Fe) -> Result<bool> {
    let p = field.characteristic();
    if p.bits() <= 2 || field.frobenius_power(j, 2) != *j {
        return Ok(field.is_zero(j));
    }
    if let Some(multiplication) = complex_multiplication(field, j)? {
        return Ok(multiplication.is_supersingular());
    }
    let (home, k) = (field.standard(field.conjugates(j).len())?, &field.standard(2)?);
    let j = k.embed(&home, &field.restrict(&home, j).or_fault("the test for a supersingular curve")?);
    let cubic = PolyRing(k).poly((0..3).map(|m| modular_coefficient(k, &j, m)).chain([k.one()]).gather());
    let linear = PolyRing(k).factor(&cubic).into_iter().filter(|(factor, _)| factor.degree() == 1);
    let mut edges: Vec<[Fe; 2]> =
        linear.flat_map(|(factor, count)| vec![[j.clone(), k.neg(&factor.coefficients()[0])]; count]).gather();
    if edges.len() < 3 {
        return Ok(false);
    }
    // If the volcano has depth d and the trace is t, then 4ᵈ divides (2p − t)(2p + t). As the sum of these factors is 4p,
    // one is a multiple of 4ᵈ⁻¹, which is therefore below 4p.
    let depth = p.bits() / 2 + 2;
    let (task, half) = (Task::new("proving that the curve is supersingular", depth), k.reciprocal(2));
    for _ in 0..depth {
        task.advance(1);
        let next = parallel::over(p.bits() as usize, &edges, |edge| onwards(k, &half, edge));
        let Some(next) = next.into_iter().gather() else { return Ok(false) };
        edges = next;
    }
    Ok(true)
}

impl Curve {
    pub fn is_supersingular(&self) -> Result<bool> {
        let (k, genus) = (self.field(), self.genus());
        match genus {
            0 => bail!("a curve of genus 0 is neither ordinary nor supersingular"),
            1 if !self.knows_frobenius() => return is_supersingular_invariant(k, &j_invariant(self)?),
            1 => {}
            2 => return Ok(self.p_rank()? == 0),
            _ if self.p_rank()? > 0 => return Ok(false),
            _ => {}
        }
        // Every root of χ has the valuation of √q.
        let (p, chi) = (BigInt::from(k.characteristic().clone()), self.frobenius_polynomial()?);
        Ok((1..=genus).all(|n| chi[2 * genus - n].is_multiple_of(&p.pow((n * k.degree()).div_ceil(2) as u32))))
    }
}
