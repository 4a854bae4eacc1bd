//! Long products of polynomials over Z/N: the product over the integers, from its residues modulo enough primes.

use std::cell::Cell;
use std::sync::{Arc, Mutex};

use num_bigint::BigUint;

use super::lanes::{Lanes, Moduli, PRIME_BITS, Product};
use super::residues::Residues;
use super::{binary, limbs};
use crate::algebra::primes::is_prime;
use crate::runtime::parallel::lock;

thread_local! {
    /// Kept between products: each return of memory to the system would stall the other threads.
    static WORKSPACE: Cell<Vec<Lanes>> = const { Cell::new(Vec::new()) };
}

/// A longer workspace is not kept. This one takes 8 MB.
const LONGEST_KEPT: usize = 1 << 18;

/// Over F₂, packed products are faster up to this length.
const LONGEST_PACKED: usize = 1 << 23;

/// Each prime is 1 modulo 2 to this power, which bounds the length of a transform.
const TWO_ADICITY: u32 = 26;

/// The primes have room for a sum of 2 to this power products of residues.
const LOG_SUMMANDS: u32 = 24;

/// What the Chinese remainder theorem needs for one modulus N, where M is the product of the primes.
pub struct Crt {
    /// The inverses of M/p modulo p.
    inverses: Vec<[u64; 4]>,
    /// The M/p and then −M, modulo N.
    cofactors: Vec<u64>,
}

fn power(base: u64, exponent: u64, p: u64) -> u64 {
    let mul = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(p)) as u64;
    (0..64 - exponent.leading_zeros())
        .rev()
        .fold(1, |power, bit| mul(mul(power, power), if exponent >> bit & 1 == 1 { base } else { 1 }))
}

fn primes_of(moduli: &Moduli) -> [u64; 4] {
    moduli.primes.map(|p| p as u64)
}

/// Doubles the tables of roots until they serve this length: the upper half is the lower times a root of twice the order.
fn extend(moduli: &mut Moduli, length: usize) {
    let non_square = |p: u64| (2..).find(|&n| power(n, p / 2, p) != 1).expect("half are not squares");
    let generators = primes_of(moduli).map(|p| (p, non_square(p)));
    while 2 * moduli.roots[0].len() < length {
        let order = 4 * moduli.roots[0].len() as u64;
        for (direction, exponent) in [1, order - 1].into_iter().enumerate() {
            let root: Lanes = generators.map(|(p, generator)| power(generator, (p - 1) / order * exponent, p) as f64);
            let upper: Vec<Lanes> = moduli.roots[direction].iter().map(|&w| moduli.mul(w, root)).collect();
            moduli.roots[direction].extend(upper);
        }
    }
}

/// The first groups of four primes, from 2⁴⁵ down, with tables for this length.
pub(super) fn groups(count: usize, length: usize) -> Vec<Arc<Moduli>> {
    static KNOWN: Mutex<Vec<Arc<Moduli>>> = Mutex::new(Vec::new());
    let mut known = lock(&KNOWN);
    while known.len() < count {
        let start = known.last().map_or((2 << PRIME_BITS) + 1, |last| primes_of(last)[3]);
        let mut primes = (1..).map(|step: u64| start - (step << TWO_ADICITY)).filter(|&p| is_prime(&p.into()));
        known.push(Arc::new(Moduli::new([(); 4].map(|()| primes.next().expect("there are thousands")))));
    }
    known[..count]
        .iter_mut()
        .filter(|moduli| 2 * moduli.roots[0].len() < length)
        .for_each(|moduli| extend(Arc::make_mut(moduli), length));
    known[..count].to_vec()
}

impl Residues {
    /// Whether [`Self::convolve`] can multiply vectors with these numbers of residues.
    pub fn can_convolve(first: usize, second: usize) -> bool {
        first + second - 1 <= 1 << TWO_ADICITY && first.min(second) <= 1 << LOG_SUMMANDS
    }

    /// The number of groups that is enough for the longest sum of products, with two bits to spare for rounding.
    fn group_count(&self) -> usize {
        (2 * self.modulus().bits() + u64::from(LOG_SUMMANDS) + 2).div_ceil(4 * PRIME_BITS) as usize
    }

    fn crt(&self, groups: &[Arc<Moduli>]) -> &Crt {
        self.crt.get_or_init(|| {
            let n = self.modulus();
            let primes: Vec<u64> = groups.iter().flat_map(|moduli| primes_of(moduli)).collect();
            let m: BigUint = primes.iter().copied().map(BigUint::from).product();
            let inverse = |p: u64| power((&m / p % p).iter_u64_digits().next().unwrap_or(0), p - 2, p);
            let mut cofactors = vec![0; (primes.len() + 1) * self.width()];
            let values = primes.iter().map(|&p| &m / p).chain([n - &m % n]);
            for (cofactor, value) in cofactors.chunks_exact_mut(self.width()).zip(values) {
                limbs::store(&(value % n), cofactor);
            }
            Crt { inverses: groups.iter().map(|moduli| primes_of(moduli).map(inverse)).collect(), cofactors }
        })
    }

    /// The modular multiplications in [`Self::convolve`], counting four lanes as four.
    pub fn cost_of_product(&self, first: usize, second: usize) -> usize {
        let length = (first + second - 1).next_power_of_two();
        let in_transforms = length * (3 * length.ilog2() as usize / 2 + 2);
        let in_conversions = (first + second) * (2 * self.width() + 1);
        (4 * self.group_count()).saturating_mul(in_transforms + in_conversions)
    }

    /// The product of two non-empty polynomials, given as vectors of residues.
    pub fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let width = self.width();
        let terms = (a.len() + b.len()) / self.width() - 1;
        assert!(Residues::can_convolve(a.len() / width, b.len() / width), "the transform is too long for its primes");
        if self.word().is_some_and(|word| word.n == 2) && a.len().min(b.len()) <= LONGEST_PACKED {
            let mut product = vec![0; terms];
            binary::unpack(&binary::product(&binary::pack(a), &binary::pack(b)), &mut product);
            return product;
        }
        let length = terms.next_power_of_two().max(2);
        let groups = groups(self.group_count(), length);
        let Crt { inverses, cofactors } = self.crt(&groups);
        let mut workspace = WORKSPACE.take();
        workspace.resize(workspace.len().max((groups.len() + 1) * length), [0.0; 4]);
        let (scratch, residues) = workspace.split_at_mut(length);
        for ((moduli, inverses), values) in groups.iter().zip(inverses).zip(residues.chunks_exact_mut(length)) {
            // As the length divides p − 1, its inverse is −(p − 1)/length.
            let inverse_of_length = primes_of(moduli).map(|p| -(((p - 1) / length as u64) as f64));
            let scale = moduli.mul(inverse_of_length, inverses.map(|inverse| inverse as f64));
            moduli.product(&Product { factors: [a, b], width, scale }, values, scratch);
        }
        let residues: Vec<&[Lanes]> = residues.chunks_exact(length).take(groups.len()).collect();
        // The values are now yᵢ = c/(M/pᵢ) modulo pᵢ, for a coefficient c < M/4. So c is Σ yᵢ·M/pᵢ − kM, where k is
        // the integer nearest to Σ yᵢ/pᵢ. The digits are the yᵢ, made positive by adding 2pᵢ, and then k.
        let mut product = vec![0; terms * width];
        let mut digits = vec![0; 4 * groups.len() + 1];
        let constants: Vec<[Lanes; 2]> =
            groups.iter().map(|moduli| [moduli.primes.map(|p| 2.0 * p), moduli.primes.map(f64::recip)]).collect();
        for (n, entry) in product.chunks_exact_mut(width).enumerate() {
            let mut multiple = 0.5;
            for ((values, [offsets, reciprocals]), digits) in
                residues.iter().zip(&constants).zip(digits.chunks_exact_mut(4))
            {
                for i in 0..4 {
                    let digit = values[n][i] + offsets[i];
                    (digits[i], multiple) = (digit as i64 as u64, multiple + digit * reciprocals[i]);
                }
            }
            digits[4 * groups.len()] = multiple as i64 as u64;
            self.combine_words(&digits, cofactors, entry);
        }
        if workspace.len() <= LONGEST_KEPT {
            WORKSPACE.set(workspace);
        }
        product
    }
}
