//! Extensions (Z/n)[a]/(m) for a small odd n, in vector registers. The degree of m is d.
//!
//! Residues are integers of either sign, held exactly in 16 bits or in floating point, so that one instruction does
//! sixteen, eight or four products. Reduction modulo n is delayed for as many products as keep a sum exact.

use super::fixed::Pair;
use super::simd::{self, Entrywise, Native, Unit};
use super::word::Word;

/// A type of which N fill a register.
trait Lane<const N: usize>: Copy + Default + PartialEq {
    /// Integers of size up to 2 to this power are exact, and can be reduced.
    const BITS: u32;
    /// The largest size of a reduced residue. It is below n, so that only 0 stands for 0.
    fn bound(n: u64) -> u64;
    fn of(integer: i32) -> Self;
    fn integer(self) -> i32;
    fn reciprocal(n: u64) -> Self;
    /// An integer near x/n.
    fn quotient(unit: impl Unit, x: [Self; N], n: Self, reciprocal: Self) -> [Self; N];
}

macro_rules! float {
    ($type:ty, $count:literal, $bits:literal) => {
        impl Lane<$count> for $type {
            const BITS: u32 = $bits;

            fn bound(n: u64) -> u64 {
                n / 2 + 1
            }

            #[inline(always)]
            fn of(integer: i32) -> Self {
                integer as $type
            }

            #[inline(always)]
            fn integer(self) -> i32 {
                // The low bits of a sum with this are the integer.
                const ROUNDING: $type = 3.0 * (1u64 << ($bits - 1)) as $type;
                (self + ROUNDING).to_bits().wrapping_sub(ROUNDING.to_bits()) as i32
            }

            fn reciprocal(n: u64) -> Self {
                (n as $type).recip()
            }

            #[inline(always)]
            fn quotient(unit: impl Unit, x: [Self; $count], _: Self, reciprocal: Self) -> [Self; $count] {
                // Adding this and taking it away rounds to an integer.
                const ROUNDING: [$type; $count] = [3.0 * (1u64 << ($bits - 1)) as $type; $count];
                unit.sub(unit.fused(x, [reciprocal; $count], ROUNDING), ROUNDING)
            }
        }
    };
}

float!(f32, 8, 23);
float!(f64, 4, 52);

impl Lane<16> for i16 {
    const BITS: u32 = 14;

    /// The quotient is off by at most 1/8 before it is rounded down, after half of n has been added.
    fn bound(n: u64) -> u64 {
        n / 2 + n / 8 + 1
    }

    #[inline(always)]
    fn of(integer: i32) -> i16 {
        integer as i16
    }

    #[inline(always)]
    fn integer(self) -> i32 {
        i32::from(self)
    }

    fn reciprocal(n: u64) -> i16 {
        (((1 << 16) + n / 2) / n) as i16
    }

    #[inline(always)]
    fn quotient(unit: impl Unit, x: [i16; 16], n: i16, reciprocal: i16) -> [i16; 16] {
        unit.high_product(unit.add(x, [n >> 1; 16]), [reciprocal; 16])
    }
}

/// Calls the work with this many zeros, which are on the stack if they are few.
#[inline(always)]
fn with_scratch<F: Copy + Default, T>(length: usize, work: impl FnOnce(&mut [F]) -> T) -> T {
    let (mut short, mut long);
    work(if length <= 320 {
        short = [F::default(); 320];
        &mut short[..length]
    } else {
        long = vec![F::default(); length];
        &mut long
    })
}

/// The ring on lanes of type F. A register has N lanes, and a block of W coefficients is summed at once.
struct Vectors<F, const N: usize, const W: usize> {
    unit: Native,
    word: Word,
    reciprocal: F,
    /// This many products of reduced residues, and one more residue, have a sum within 2^`F::BITS`.
    delay: usize,
    /// m, which is monic, constant term first.
    modulus: Vec<F>,
    reduction: Reduction<F, W>,
}

/// How a product is reduced modulo m.
enum Reduction<F, const W: usize> {
    /// The tail a^d − m, as exponents with their coefficients. The exponents ascend, and are below both d/2 and W.
    Tail(Vec<(usize, F)>),
    /// Entry `[k][i]` is block k of the coefficients of a^(d + i), for i < d − 1.
    Powers(Vec<Vec<[F; W]>>),
}

impl<F: Lane<N>, const N: usize, const W: usize> Vectors<F, N, W>
where
    Native: Entrywise<[F; N]>,
{
    fn new(unit: Native, n: u64, modulus: &[u64]) -> Option<Self> {
        let exact_products = (1u64 << F::BITS) / F::bound(n).pow(2);
        let delay = usize::try_from(exact_products).unwrap_or(usize::MAX).checked_sub(1).filter(|&delay| delay >= 8)?;
        let (word, degree) = (Word::new(n), modulus.len() - 1);
        let terms = modulus[..degree].iter().enumerate().filter(|&(_, &c)| c != 0);
        let tail: Vec<(usize, F)> = terms.map(|(exponent, &c)| (exponent, Self::residue(n - c, n))).collect();
        let reduction = match tail.iter().all(|&(exponent, _)| exponent < W.min(degree / 2)) {
            true => Reduction::Tail(tail),
            false => Reduction::Powers(Self::powers(&word, modulus)),
        };
        let modulus = modulus.iter().map(|&c| Self::residue(c, n)).collect();
        Some(Vectors { unit, word, reciprocal: F::reciprocal(n), delay, modulus, reduction })
    }

    /// For [`Reduction::Powers`].
    fn powers(word: &Word, modulus: &[u64]) -> Vec<Vec<[F; W]>> {
        let degree = modulus.len() - 1;
        let mut table = vec![Vec::new(); degree.div_ceil(W)];
        // From a^(d − 1), multiply by a each time.
        let mut power = vec![0; degree];
        power[degree - 1] = 1;
        for _ in 1..degree {
            word.times_x(&mut power, modulus);
            for (rows, block) in table.iter_mut().zip(power.chunks(W)) {
                rows.push(std::array::from_fn(|j| block.get(j).map_or(F::default(), |&c| Self::residue(c, word.n))));
            }
        }
        table
    }

    /// The residue of least size, for a word below n.
    #[inline(always)]
    fn residue(word: u64, n: u64) -> F {
        let (word, n) = (word as i32, n as i32);
        F::of(if word > n / 2 { word - n } else { word })
    }

    #[inline(always)]
    fn load(&self, words: &[u64], out: &mut [F]) {
        let n = self.word.n;
        out.iter_mut().zip(words).for_each(|(residue, &word)| *residue = Self::residue(word, n));
    }

    #[inline(always)]
    fn store(&self, residues: &[F], out: &mut [u64]) {
        let n = self.word.n as i32;
        for (word, residue) in out.iter_mut().zip(residues) {
            let integer = residue.integer();
            *word = u64::from((if integer < 0 { integer + n } else { integer }) as u32);
        }
    }

    #[inline(always)]
    fn reduce(&self, x: [F; N]) -> [F; N] {
        let n = self.word.n as i32;
        self.unit.fused(F::quotient(self.unit, x, F::of(n), self.reciprocal), [F::of(-n); N], x)
    }

    /// Adds Σ cᵢ·rowᵢ to a block, for `count` terms. All residues are reduced, before and after.
    #[inline(always)]
    fn accumulate<'a>(&self, block: &mut [F; W], count: usize, term: impl Fn(usize) -> (F, &'a [F; W]))
    where
        F: 'a,
    {
        let mut sums = *block;
        let mut done = 0;
        while done < count {
            let end = count.min(done.saturating_add(self.delay));
            for index in done..end {
                let (c, row) = term(index);
                for (sum, &part) in sums.as_chunks_mut().0.iter_mut().zip(row.as_chunks().0) {
                    *sum = self.unit.fused([c; N], part, *sum);
                }
            }
            for sum in sums.as_chunks_mut().0 {
                *sum = self.reduce(*sum);
            }
            done = end;
        }
        *block = sums;
    }

    /// The room that [`Self::dot`] needs: for the product, and for the two factors.
    fn room_for_products(&self) -> [usize; 2] {
        let degree = self.modulus.len() - 1;
        [(2 * degree).next_multiple_of(W), degree.next_multiple_of(W) + degree + 2 * W]
    }

    /// The scratch space is zero.
    #[inline(always)]
    fn dot(&self, pairs: &[Pair], scratch: &mut [F], out: &mut [u64]) {
        let degree = self.modulus.len() - 1;
        let (product, factors) = scratch.split_at_mut(self.room_for_products()[0]);
        let (first, padded) = factors.split_at_mut(degree);
        for (a, b) in pairs {
            self.load(a, first);
            self.load(b, &mut padded[W..]);
            self.add_product(product, first, padded);
        }
        match &self.reduction {
            Reduction::Powers(table) => {
                for ((rows, low), words) in table.iter().zip(product.as_chunks::<W>().0).zip(out.chunks_mut(W)) {
                    let mut block = *low;
                    self.accumulate(&mut block, rows.len(), |i| (product[degree + i], &rows[i]));
                    self.store(&block, words);
                }
            }
            Reduction::Tail(tail) => {
                self.reduce_by_tail(product, degree, tail, padded);
                self.store(product, out);
            }
        }
    }

    /// product += f·g, where `padded` is g with at least W zeros on either side. So the block of aⁱ·g that starts at
    /// degree k is the W entries of `padded` from W + k − i on.
    #[inline(always)]
    fn add_product(&self, product: &mut [F], f: &[F], padded: &[F]) {
        let degree = f.len();
        for (index, block) in product.as_chunks_mut::<W>().0.iter_mut().enumerate() {
            let block_start = index * W;
            // The terms fᵢ·aⁱ·g that meet this block are those with least ≤ i < least + count.
            let least = (block_start + 1).saturating_sub(degree);
            let count = degree.min(block_start + W) - least;
            let coefficients = &f[least..][..count];
            // From the highest i down, each row starts one entry further on.
            let first_row = W + block_start + 1 - (least + count);
            let rows = &padded[first_row..][..count + W - 1];
            self.accumulate(block, count, |j| (coefficients[count - 1 - j], block_at(rows, j)));
        }
    }

    /// Replaces low + a^d·high by low + tail·high, twice. As the tail has degree t < d/2, the first round leaves a
    /// high part of at most t terms, and the second none. `padded` takes that part, as in [`Self::add_product`].
    #[inline(always)]
    fn reduce_by_tail(&self, product: &mut [F], degree: usize, tail: &[(usize, F)], padded: &mut [F]) {
        let tail_degree = tail.last().map_or(0, |&(exponent, _)| exponent);
        for high_terms in [degree - 1, tail_degree] {
            let high = &mut product[degree..degree + high_terms];
            padded[W..W + high_terms].copy_from_slice(high);
            padded[W + high_terms..].fill(F::default());
            high.fill(F::default());
            let blocks = &mut product.as_chunks_mut::<W>().0[..(high_terms + tail_degree).div_ceil(W)];
            for (index, block) in blocks.iter_mut().enumerate() {
                let block_start = index * W;
                self.accumulate(block, tail.len(), |i| {
                    let (exponent, coefficient) = tail[i];
                    (coefficient, block_at(padded, W + block_start - exponent))
                });
            }
        }
    }

    /// For four polynomials. Each has d zeros before it, so that it can be read shifted, and a register to spare after it.
    fn room_for_inverses(&self) -> usize {
        4 * (2 * self.modulus.len() + N - 1)
    }

    /// Euclid's algorithm, one leading term at a time, and with no division until the end. n is a prime.
    ///
    /// `previous` and `current` each hold a remainder r and its cofactor s, with r = s·a modulo m. The remainders have
    /// degrees `high` ≥ `low`, and the cofactor in `previous` has degree at most d − `low`.
    #[inline(always)]
    fn inverse(&self, a: &[u64], scratch: &mut [F], out: &mut [u64]) -> Option<()> {
        let (unit, degree, zero) = (self.unit, self.modulus.len() - 1, F::default());
        let room = scratch.len() / 4;
        // The places of their constant terms.
        let (remainder, cofactor) = (degree, room + degree);
        let (mut previous, mut current) = scratch.split_at_mut(2 * room);
        previous[remainder..][..=degree].copy_from_slice(&self.modulus);
        self.load(a, &mut current[remainder..]);
        current[cofactor] = F::of(1);
        let degree_of = |pair: &[F], bound: usize| pair[remainder..][..=bound].iter().rposition(|&c| c != zero);
        let (mut high, mut low) = (degree, degree_of(current, degree)?);
        while low > 0 {
            // previous = lc(current)·previous − lc(previous)·a^shift·current, which cancels a leading term.
            let (scale, factor) = ([current[remainder + low]; N], [previous[remainder + high]; N]);
            let shift = high - low;
            for (start, top) in [(remainder, high), (cofactor, degree - low)] {
                let registers = previous[start..].as_chunks_mut().0.iter_mut();
                for (own, &other) in registers.zip(current[start - shift..].as_chunks().0).take(top / N + 1) {
                    *own = self.reduce(unit.sub(unit.mul(*own, scale), unit.mul(other, factor)));
                }
            }
            high = degree_of(previous, high)?;
            if high < low {
                (previous, current, high, low) = (current, previous, low, high);
            }
        }
        let mut constant = [0];
        self.store(&current[remainder..], &mut constant);
        let scale = [Self::residue(self.word.inverse(constant[0])?, self.word.n); N];
        let inverse = &mut current[cofactor..][..degree.next_multiple_of(N)];
        for register in inverse.as_chunks_mut().0 {
            *register = self.reduce(unit.mul(*register, scale));
        }
        self.store(inverse, out);
        Some(())
    }

    fn perform(&self, operation: Operation, out: &mut [u64]) -> Option<()> {
        let room = match operation {
            Operation::Dot(_) => self.room_for_products().iter().sum(),
            Operation::Inverse(_) => self.room_for_inverses(),
        };
        self.unit.run(
            #[inline(always)]
            move || {
                with_scratch(
                    room,
                    #[inline(always)]
                    |scratch| match operation {
                        Operation::Dot(pairs) => {
                            self.dot(pairs, scratch, out);
                            Some(())
                        }
                        Operation::Inverse(a) => self.inverse(a, scratch, out),
                    },
                )
            },
        )
    }
}

#[inline(always)]
fn block_at<F, const W: usize>(vector: &[F], start: usize) -> &[F; W] {
    vector[start..start + W].try_into().expect("it has that length")
}

/// The ring on the narrowest lanes that allow a delay of eight products.
pub struct VectorRing(Precision);

enum Precision {
    Short(Vectors<i16, 16, 32>),
    Single(Vectors<f32, 8, 32>),
    Double(Vectors<f64, 4, 16>),
}

enum Operation<'a> {
    Dot(&'a [Pair<'a>]),
    Inverse(&'a [u64]),
}

impl VectorRing {
    /// For a monic modulus of degree at least 2, if n is small enough and the processor has fused vector arithmetic.
    pub fn new(n: u64, modulus: &[u64]) -> Option<VectorRing> {
        let unit = simd::detect()?;
        (n % 2 == 1 && n >> 24 == 0).then_some(())?;
        let short = Vectors::new(unit, n, modulus).map(Precision::Short);
        let single = || Vectors::new(unit, n, modulus).map(Precision::Single);
        short.or_else(single).or_else(|| Vectors::new(unit, n, modulus).map(Precision::Double)).map(VectorRing)
    }

    fn perform(&self, operation: Operation, out: &mut [u64]) -> Option<()> {
        match &self.0 {
            Precision::Short(ring) => ring.perform(operation, out),
            Precision::Single(ring) => ring.perform(operation, out),
            Precision::Double(ring) => ring.perform(operation, out),
        }
    }

    /// Σ aᵢbᵢ.
    pub fn dot(&self, pairs: &[Pair], out: &mut [u64]) {
        self.perform(Operation::Dot(pairs), out);
    }

    /// In a field.
    pub fn inverse(&self, a: &[u64], out: &mut [u64]) -> Option<()> {
        self.perform(Operation::Inverse(a), out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixteen_bits_are_reduced_within_their_bound() {
        for n in (3..100).step_by(2) {
            let bound = i16::bound(n as u64).min(n as u64 - 1);
            for x in -1 << 14..=1 << 14 {
                let residue = x - n * i16::quotient(simd::Portable, [x; 16], n, i16::reciprocal(n as u64))[0];
                assert!(u64::from(residue.unsigned_abs()) <= bound, "{x} modulo {n}");
            }
        }
    }
}
