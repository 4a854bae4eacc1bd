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
const KEPT: usize = 1 << 18;

/// Over F₂, packed products are faster up to this length.
const LONGEST_PACKED: usize = 1 << 23;

/// Each prime is 1 modulo 2 to this power, which bounds the length of a transform.
const ROOTS: u32 = 26;

/// The primes have room for a sum of 2 to this power products of residues.
const SUMMANDS: u32 = 24;

/// What the Chinese remainder theorem needs for one modulus N, where M is the product of the primes.
pub struct Remainders {
    /// The inverses of M/p modulo p.
    weights: Vec<[u64; 4]>,
    /// The M/p and then −M, modulo N.
    places: Vec<u64>,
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

fn extend(moduli: &mut Moduli, length: usize) {
    let non_square = |p: u64| (2..).find(|&n| power(n, p / 2, p) != 1).expect("half are not squares");
    let generators = primes_of(moduli).map(|p| (p, non_square(p)));
    while 2 * moduli.roots[0].len() < length {
        let order = 4 * moduli.roots[0].len() as u64;
        for (side, exponent) in [1, order - 1].into_iter().enumerate() {
            let root: Lanes = generators.map(|(p, generator)| power(generator, (p - 1) / order * exponent, p) as f64);
            let upper: Vec<Lanes> = moduli.roots[side].iter().map(|&w| moduli.mul(w, root)).collect();
            moduli.roots[side].extend(upper);
        }
    }
}

/// The first groups of primes, with tables for this length.
pub(super) fn groups(count: usize, length: usize) -> Vec<Arc<Moduli>> {
    static KNOWN: Mutex<Vec<Arc<Moduli>>> = Mutex::new(Vec::new());
    let mut known = lock(&KNOWN);
    while known.len() < count {
        let start = known.last().map_or((2 << PRIME_BITS) + 1, |last| primes_of(last)[3]);
        let mut primes = (1..).map(|step: u64| start - (step << ROOTS)).filter(|&p| is_prime(&p.into()));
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
        first + second - 1 <= 1 << ROOTS && first.min(second) <= 1 << SUMMANDS
    }

    /// Enough for the longest sum of products, with two bits to spare for rounding.
    fn groups(&self) -> usize {
        (2 * self.modulus().bits() + u64::from(SUMMANDS) + 2).div_ceil(4 * PRIME_BITS) as usize
    }

    fn remainders(&self, groups: &[Arc<Moduli>]) -> &Remainders {
        self.remainders.get_or_init(|| {
            let (primes, n): (Vec<u64>, _) =
                (groups.iter().flat_map(|moduli| primes_of(moduli)).collect(), self.modulus());
            let whole: BigUint = primes.iter().copied().map(BigUint::from).product();
            let weight = |p: u64| power((&whole / p % p).iter_u64_digits().next().unwrap_or(0), p - 2, p);
            let mut places = vec![0; (primes.len() + 1) * self.width()];
            let values = primes.iter().map(|&p| &whole / p).chain([n - &whole % n]);
            places
                .chunks_exact_mut(self.width())
                .zip(values)
                .for_each(|(place, value)| limbs::store(&(value % n), place));
            Remainders { weights: groups.iter().map(|moduli| primes_of(moduli).map(weight)).collect(), places }
        })
    }

    /// The modular multiplications in [`Self::convolve`], counting four lanes as four.
    pub fn cost_of_product(&self, first: usize, second: usize) -> usize {
        let length = (first + second - 1).next_power_of_two();
        4 * self.groups() * (length * (3 * length.ilog2() as usize / 2 + 2) + (first + second) * (2 * self.width() + 1))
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
        let groups = groups(self.groups(), length);
        let Remainders { weights, places } = self.remainders(&groups);
        let mut workspace = WORKSPACE.take();
        workspace.resize(workspace.len().max((groups.len() + 1) * length), [0.0; 4]);
        let (scratch, residues) = workspace.split_at_mut(length);
        for ((moduli, weights), values) in groups.iter().zip(weights).zip(residues.chunks_exact_mut(length)) {
            let scale = moduli.mul(
                primes_of(moduli).map(|p| -(((p - 1) / length as u64) as f64)),
                weights.map(|weight| weight as f64),
            );
            moduli.product(&Product { factors: [a, b], width, scale }, values, scratch);
        }
        let residues: Vec<&[Lanes]> = residues.chunks_exact(length).take(groups.len()).collect();
        // A coefficient is Σ yᵢ·M/pᵢ less the nearest multiple of M. Adding 2p makes each yᵢ positive.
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
            self.combine_words(&digits, places, entry);
        }
        if workspace.len() <= KEPT {
            WORKSPACE.set(workspace);
        }
        product
    }
}
