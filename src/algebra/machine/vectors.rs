//! Extensions of Z/n for a small odd n, in vector registers.
//!
//! Residues are integers of either sign, held exactly in 16 bits or in floating point, so that one instruction does
//! sixteen, eight or four products. A sum is reduced whenever one more run of products might not be exact.

use super::fixed::Pair;
use super::simd::{self, Entrywise, Native, Unit};
use super::word::Word;

/// A type of which N fill a register.
trait Lane<const N: usize>: Copy + Default + PartialEq {
    /// Integers of this many bits can be reduced.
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

/// W coefficients are summed together, in registers of N.
struct Vectors<F, const N: usize, const W: usize> {
    unit: Native,
    word: Word,
    reciprocal: F,
    /// The products that may be added to a residue before it must be reduced.
    run: usize,
    /// Monic, constant term first.
    modulus: Vec<F>,
    folds: Folds<F, W>,
}

/// How a^d and the powers above it are replaced.
enum Folds<F, const W: usize> {
    /// The terms of a^d with their degrees, where those are below d/2 and W.
    Tail(Vec<(usize, F)>),
    /// For each W coefficients of a result, those of a^d, a^(d + 1), ….
    Powers(Vec<Vec<[F; W]>>),
}

impl<F: Lane<N>, const N: usize, const W: usize> Vectors<F, N, W>
where
    Native: Entrywise<[F; N]>,
{
    fn new(unit: Native, n: u64, modulus: &[u64]) -> Option<Self> {
        let run = (1u64 << F::BITS) / F::bound(n).pow(2);
        let run = usize::try_from(run).unwrap_or(usize::MAX).checked_sub(1).filter(|&run| run >= 8)?;
        let (word, degree) = (Word::new(n), modulus.len() - 1);
        let terms = modulus[..degree].iter().enumerate().filter(|&(_, &c)| c != 0);
        let tail: Vec<(usize, F)> = terms.map(|(power, &c)| (power, Self::residue(n - c, n))).collect();
        let folds = match tail.iter().all(|&(power, _)| power < W.min(degree / 2)) {
            true => Folds::Tail(tail),
            false => Folds::Powers(Self::powers(&word, modulus)),
        };
        let modulus = modulus.iter().map(|&c| Self::residue(c, n)).collect();
        Some(Vectors { unit, word, reciprocal: F::reciprocal(n), run, modulus, folds })
    }

    /// For [`Folds::Powers`].
    fn powers(word: &Word, modulus: &[u64]) -> Vec<Vec<[F; W]>> {
        let degree = modulus.len() - 1;
        let mut folds = vec![Vec::new(); degree.div_ceil(W)];
        // From a^(d − 1), multiply by a each time.
        let mut power = vec![0; degree];
        power[degree - 1] = 1;
        for _ in 1..degree {
            word.times_x(&mut power, modulus);
            for (fold, part) in folds.iter_mut().zip(power.chunks(W)) {
                fold.push(std::array::from_fn(|j| part.get(j).map_or(F::default(), |&c| Self::residue(c, word.n))));
            }
        }
        folds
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

    /// Adds Σ cᵢ·rowᵢ to a block of residues, for `count` terms.
    #[inline(always)]
    fn accumulate<'a>(&self, block: &mut [F; W], count: usize, term: impl Fn(usize) -> (F, &'a [F; W]))
    where
        F: 'a,
    {
        let mut sums = *block;
        let mut done = 0;
        while done < count {
            let end = count.min(done.saturating_add(self.run));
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

    #[inline(always)]
    fn dot(&self, pairs: &[Pair], scratch: &mut [F], out: &mut [u64]) {
        let degree = self.modulus.len() - 1;
        let (product, factors) = scratch.split_at_mut(self.room_for_products()[0]);
        // The second factor has W zeros on either side, so that every shift of it fills a block.
        let (first, second) = factors.split_at_mut(degree);
        for (a, b) in pairs {
            self.load(a, first);
            self.load(b, &mut second[W..]);
            for (index, block) in product.as_chunks_mut::<W>().0.iter_mut().enumerate() {
                let start = (index * W + 1).saturating_sub(degree);
                let count = degree.min(index * W + W) - start;
                let (coefficients, shifts) =
                    (&first[start..][..count], &second[index * W + W + 1 - start - count..][..count + W - 1]);
                self.accumulate(block, count, |i| (coefficients[count - 1 - i], block_at(shifts, i)));
            }
        }
        match &self.folds {
            Folds::Powers(folds) => {
                for ((fold, low), words) in folds.iter().zip(product.as_chunks::<W>().0).zip(out.chunks_mut(W)) {
                    let mut block = *low;
                    self.accumulate(&mut block, fold.len(), |i| (product[degree + i], &fold[i]));
                    self.store(&block, words);
                }
            }
            Folds::Tail(tail) => {
                // The first round leaves as many terms above the degree as the tail has, and the second none.
                let reach = tail.last().map_or(0, |&(power, _)| power);
                for length in [degree - 1, reach] {
                    second[W..W + length].copy_from_slice(&product[degree..degree + length]);
                    second[W + length..].fill(F::default());
                    product[degree..degree + length].fill(F::default());
                    for (index, block) in
                        product.as_chunks_mut::<W>().0[..(length + reach).div_ceil(W)].iter_mut().enumerate()
                    {
                        self.accumulate(block, tail.len(), |i| {
                            (tail[i].1, block_at(second, index * W + W - tail[i].0))
                        });
                    }
                }
                self.store(product, out);
            }
        }
    }

    fn room_for_inverses(&self) -> usize {
        4 * (2 * self.modulus.len() + N - 1)
    }

    /// Euclid's algorithm, one leading term at a time, and with no division until the end. n is a prime.
    #[inline(always)]
    fn inverse(&self, a: &[u64], scratch: &mut [F], out: &mut [u64]) -> Option<()> {
        // Each of the two remainders and their cofactors has zeros before it, so that it can be read shifted.
        let (unit, degree, zero) = (self.unit, self.modulus.len() - 1, F::default());
        let room = scratch.len() / 4;
        let (mut previous, mut current) = scratch.split_at_mut(2 * room);
        previous[degree..][..=degree].copy_from_slice(&self.modulus);
        self.load(a, &mut current[degree..]);
        current[room + degree] = F::of(1);
        let top = |f: &[F], bound: usize| f[degree..][..=bound].iter().rposition(|&c| c != zero);
        let (mut high, mut low) = (degree, top(current, degree)?);
        while low > 0 {
            let (scale, factor) = ([current[degree + low]; N], [previous[degree + high]; N]);
            for (offset, length) in [(degree, high), (room + degree, degree - low)] {
                let blocks = previous[offset..].as_chunks_mut().0.iter_mut();
                for (own, &other) in blocks.zip(current[offset + low - high..].as_chunks().0).take(length / N + 1) {
                    *own = self.reduce(unit.sub(unit.mul(*own, scale), unit.mul(other, factor)));
                }
            }
            high = top(previous, high)?;
            if high < low {
                (previous, current, high, low) = (current, previous, low, high);
            }
        }
        let mut constant = [0];
        self.store(&current[degree..], &mut constant);
        let scale = [Self::residue(self.word.inverse(constant[0])?, self.word.n); N];
        let cofactor = &mut current[room + degree..][..degree.next_multiple_of(N)];
        for part in cofactor.as_chunks_mut().0 {
            *part = self.reduce(unit.mul(*part, scale));
        }
        self.store(cofactor, out);
        Some(())
    }

    fn answer(&self, request: Request, out: &mut [u64]) -> Option<()> {
        let room = match request {
            Request::Dot(_) => self.room_for_products().iter().sum(),
            Request::Inverse(_) => self.room_for_inverses(),
        };
        self.unit.run(
            #[inline(always)]
            move || {
                with_scratch(
                    room,
                    #[inline(always)]
                    |scratch| match request {
                        Request::Dot(pairs) => {
                            self.dot(pairs, scratch, out);
                            Some(())
                        }
                        Request::Inverse(a) => self.inverse(a, scratch, out),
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

pub struct VectorRing(Precision);

enum Precision {
    Short(Vectors<i16, 16, 32>),
    Single(Vectors<f32, 8, 32>),
    Double(Vectors<f64, 4, 16>),
}

enum Request<'a> {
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

    fn answer(&self, request: Request, out: &mut [u64]) -> Option<()> {
        match &self.0 {
            Precision::Short(ring) => ring.answer(request, out),
            Precision::Single(ring) => ring.answer(request, out),
            Precision::Double(ring) => ring.answer(request, out),
        }
    }

    /// Σ aᵢbᵢ.
    pub fn dot(&self, pairs: &[Pair], out: &mut [u64]) {
        self.answer(Request::Dot(pairs), out);
    }

    /// In a field.
    pub fn inverse(&self, a: &[u64], out: &mut [u64]) -> Option<()> {
        self.answer(Request::Inverse(a), out)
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
