//! Linear algebra in a group of prime exponent l: coordinates by baby steps and giant steps, by a pairing, or by Pollard's rho.

use std::sync::OnceLock;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::group::{GroupElement, Unit};
use super::rho;
use crate::algebra::{Gf, Matrix, Ring};
use crate::curve::Class;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::{interrupt, limits};

/// Up to this order, the baby steps fit a table of some two million keys.
const TABULATED_BITS: f64 = 42.0;

/// The subgroup spanned by independent elements of prime order l.
pub struct Span<G = Class> {
    zero: G,
    l: u64,
    basis: Vec<G>,
    table: OnceLock<Table<G>>,
}

/// Every `start` + Σ cᵢ·aᵢ with 0 ≤ cᵢ < countᵢ. The first digit runs fastest.
pub fn combinations<G: GroupElement>(start: G, steps: Vec<(G, u64)>) -> impl Iterator<Item = G> {
    // Entry i of `sums` has the digits from i on, so the first is the combination itself.
    let (mut sums, mut digits) = (vec![start.clone(); steps.len()], vec![0; steps.len()]);
    std::iter::once(start).chain(std::iter::from_fn(move || {
        interrupt::poll();
        let carry = digits.iter().zip(&steps).position(|(digit, (_, count))| digit + 1 < *count)?;
        let next = sums[carry].add(&steps[carry].0);
        digits[..carry].fill(0);
        digits[carry] += 1;
        sums[..=carry].fill(next.clone());
        Some(next)
    }))
}

/// Shanks's search for the coefficients below n of a combination. They are the digits of one index in base n, which is
/// split into a baby part and a giant part.
pub struct Table<G> {
    n: u64,
    basis: Vec<G>,
    /// The least index of a baby step with each key.
    babies: FxHashMap<u64, u32>,
    /// The elements whose coefficient the baby steps cover whole. Of one more they cover the residue modulo `split`.
    whole: usize,
    split: u64,
}

impl<G: GroupElement> Table<G> {
    pub fn new(zero: &G, basis: &[G], n: u64) -> Table<G> {
        let (whole, split) = (basis.len() / 2, if basis.len() % 2 == 1 { n.isqrt() } else { 1 });
        let steps = basis.iter().cloned().zip(std::iter::repeat_n(n, whole).chain([split])).gather();
        let mut babies = FxHashMap::default();
        for (baby, index) in combinations(zero.clone(), steps).zip(0..) {
            babies.entry(baby.key()).or_insert(index);
        }
        Table { n, basis: basis.to_vec(), babies, whole, split }
    }

    /// For a single element, the coefficient is the least that serves.
    pub fn search(&self, target: &G) -> Option<Vec<u64>> {
        let (n, rest) = (self.n, &self.basis[self.whole..]);
        let strides = || std::iter::once(self.split).chain(std::iter::repeat(1));
        let steps = rest.iter().zip(strides()).map(|(a, stride)| (a.times(&-BigInt::from(stride)), n.div_ceil(stride)));
        combinations(target.clone(), steps.gather()).zip(0u64..).find_map(|(moved, mut giant)| {
            let mut baby = u64::from(*self.babies.get(&moved.key())?);
            let take = |index: &mut u64, radix: u64| std::mem::replace(index, *index / radix) % radix;
            let mut digits: Vec<u64> = (0..self.whole).map(|_| take(&mut baby, n)).gather();
            for (_, stride) in rest.iter().zip(strides()) {
                digits.push(std::mem::take(&mut baby) + stride * take(&mut giant, n.div_ceil(stride)));
            }
            is_combination(target, &self.basis, &digits).then_some(digits)
        })
    }
}

pub(super) fn is_combination<G: GroupElement>(target: &G, basis: &[G], coordinates: &[u64]) -> bool {
    target.plus_combination(basis.iter().zip(coordinates.iter().map(|&c| -BigInt::from(c)))).is_zero()
}

impl<G: GroupElement> Span<G> {
    pub fn new(zero: G, l: u64) -> Span<G> {
        Span { zero, l, basis: Vec::new(), table: OnceLock::new() }
    }

    /// The span of some elements that are known to be independent.
    pub fn of_basis(l: u64, basis: &[G]) -> Span<G> {
        Span { basis: basis.to_vec(), ..Span::new(basis[0].times(&BigInt::ZERO), l) }
    }

    pub fn basis(&self) -> &[G] {
        &self.basis
    }

    /// Adds an element of order l that lies outside the span.
    pub fn push(&mut self, element: G) {
        self.basis.push(element);
        self.table = OnceLock::new();
    }

    /// Those of an element that l kills, if it lies in the span.
    pub fn coordinates(&self, target: &G) -> Result<Option<Vec<u64>>> {
        let unit: Vec<u64> = self.basis.iter().map(|member| u64::from(member == target)).gather();
        if target.is_zero() || unit.contains(&1) {
            return Ok(Some(unit));
        }
        let (rank, bits) = (self.basis.len(), self.basis.len() as f64 * (self.l as f64).log2());
        if bits <= TABULATED_BITS {
            let table = self.table.get_or_init(|| Table::new(&self.zero, &self.basis, self.l));
            return Ok(table.search(target).map(|digits| digits.iter().map(|digit| digit % self.l).gather()));
        }
        if let Some(answer) = self.by_pairing(target)? {
            return Ok(answer);
        }
        if bits > f64::from(limits::LOGARITHM_BITS) {
            let power = if rank > 1 { format!("^{rank}") } else { String::new() };
            bail!(
                "this needs a logarithm in a group of order {}{power}, and the limit is {} bits",
                self.l,
                limits::LOGARITHM_BITS
            );
        }
        Ok(rho::coordinates(self.l, &self.basis, target))
    }

    /// The answer, if the pairing settles it. Where it is perfect on the span, it moves the logarithms into a field.
    fn by_pairing(&self, target: &G) -> Result<Option<Option<Vec<u64>>>> {
        let (l, rank) = (BigInt::from(self.l), self.basis.len());
        let row = |a: &G| self.basis.iter().map(|b| a.alternating_pairing(&l, b)).gather::<Option<Vec<Unit>>>();
        let Some(rows) = self.basis.iter().chain([target]).map(row).gather::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let Some(root) = rows[..rank].iter().flatten().find(|value| !value.is_zero()) else {
            // The span is isotropic, so it holds nothing that pairs with it.
            return Ok(rows[rank].iter().any(|value| !value.is_zero()).then_some(None));
        };
        let (k, powers) = (&Gf::of_prime(l.magnitude()), Span::of_basis(self.l, std::slice::from_ref(root)));
        let mut logs = vec![vec![k.zero(); rank]; rank + 1];
        for (i, j) in (0..=rank).flat_map(|i| (0..rank).map(move |j| (i, j))).filter(|&(i, j)| i < j || i == rank) {
            let Some(log) = powers.coordinates(&rows[i][j])? else { return Ok(None) };
            logs[i][j] = k.big_integer(&log[0].into());
            if i < rank {
                logs[j][i] = k.neg(&logs[i][j]);
            }
        }
        let of_target = logs.pop().expect("it is the last row");
        let Some(inverse) = Matrix::from_rows(logs).transpose().inverse(k) else { return Ok(None) };
        let coordinates: Vec<u64> = inverse.apply(k, &of_target).iter().map(|c| k.to_word(c)).gather();
        Ok(Some(is_combination(target, &self.basis, &coordinates).then_some(coordinates)))
    }
}
