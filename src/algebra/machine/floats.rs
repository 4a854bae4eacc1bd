//! Extensions of Z/n for a small odd n, on vectors of floating-point numbers.
//!
//! Residues are integers of either sign, held exactly, and a fused multiply-add does eight products at once in single
//! precision and four in double. A sum is reduced whenever one more run of products might not be exact.

use std::ops::{Add, Mul, Neg, Sub};

use smallvec::{SmallVec, smallvec};

use super::fixed::Pair;
use super::word::Word;

pub trait Float:
    Copy
    + Default
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    /// Integers of this many bits are exact, with room to round a quotient.
    const BITS: u32;
    /// Adding this and taking it away rounds to an integer.
    const ROUNDING: Self;
    fn of(n: u64) -> Self;
    /// For a residue that is not negative.
    fn word(self) -> u64;
    fn reciprocal(self) -> Self;
    fn fused(self, factor: Self, addend: Self) -> Self;
}

macro_rules! float {
    ($type:ty, $bits:literal) => {
        impl Float for $type {
            const BITS: u32 = $bits;
            const ROUNDING: Self = 3.0 * (1u64 << ($bits - 1)) as $type;

            #[inline(always)]
            fn of(n: u64) -> Self {
                n as i32 as $type
            }

            #[inline(always)]
            fn word(self) -> u64 {
                // The low bits of this sum are the integer.
                u64::from((self + Self::ROUNDING).to_bits() - Self::ROUNDING.to_bits())
            }

            fn reciprocal(self) -> Self {
                self.recip()
            }

            #[inline(always)]
            fn fused(self, factor: Self, addend: Self) -> Self {
                self.mul_add(factor, addend)
            }
        }
    };
}

float!(f32, 23);
float!(f64, 52);

/// W coefficients are summed together, in four vector registers.
struct Vectors<F, const W: usize> {
    word: Word,
    n: F,
    reciprocal: F,
    /// The products that may be added to a residue before it must be reduced.
    run: usize,
    /// Monic, constant term first.
    modulus: Vec<F>,
    /// For each W coefficients of a result: the powers a^(d + i) that reach them, each with i.
    folds: Vec<Vec<(usize, [F; W])>>,
}

impl<F: Float, const W: usize> Vectors<F, W> {
    fn new(n: u64, modulus: &[u64]) -> Option<Self> {
        let run = (1u64 << F::BITS) / (n / 2 + 2).checked_pow(2)?;
        let mut ring = Vectors {
            word: Word::new(n),
            n: F::of(n),
            reciprocal: F::of(n).reciprocal(),
            run: usize::try_from(run).unwrap_or(usize::MAX).checked_sub(1).filter(|&run| run >= 8)?,
            modulus: Vec::new(),
            folds: Vec::new(),
        };
        ring.modulus = modulus.iter().map(|&c| ring.reduce(F::of(c))).collect();
        let degree = modulus.len() - 1;
        let mut folds = vec![Vec::new(); degree.div_ceil(W)];
        // From a^(d − 1), multiply by a each time.
        let mut power = vec![F::default(); degree];
        power[degree - 1] = F::of(1);
        for i in 0..degree - 1 {
            let top = std::mem::take(&mut power[degree - 1]);
            power.rotate_right(1);
            power.iter_mut().zip(&ring.modulus).for_each(|(c, &m)| *c = ring.reduce(*c - top * m));
            for (fold, part) in
                folds.iter_mut().zip(power.chunks(W)).filter(|(_, part)| part.iter().any(|&c| c != F::default()))
            {
                fold.push((i, std::array::from_fn(|j| part.get(j).copied().unwrap_or_default())));
            }
        }
        Some(Vectors { folds, ..ring })
    }

    /// To a size of at most n/2 + 1, so that only 0 stands for 0.
    #[inline(always)]
    fn reduce(&self, x: F) -> F {
        (F::ROUNDING - x.fused(self.reciprocal, F::ROUNDING)).fused(self.n, x)
    }

    #[inline(always)]
    fn load(&self, words: &[u64], out: &mut [F]) {
        for (x, &word) in out.iter_mut().zip(words) {
            *x = self.reduce(F::of(word));
        }
    }

    #[inline(always)]
    fn store(&self, residues: &[F], out: &mut [u64]) {
        for (word, &x) in out.iter_mut().zip(residues) {
            *word = (if x < F::default() { x + self.n } else { x }).word();
        }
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
                for j in 0..W {
                    sums[j] = c.fused(row[j], sums[j]);
                }
            }
            for sum in &mut sums {
                *sum = self.reduce(*sum);
            }
            done = end;
        }
        *block = sums;
    }

    #[inline(always)]
    fn dot(&self, pairs: &[Pair], out: &mut [u64]) {
        let degree = self.modulus.len() - 1;
        let length = (2 * degree - 1).next_multiple_of(W);
        // The second factor has W zeros on either side, so that every shift of it fills a block.
        let mut scratch: SmallVec<[F; 512]> = SmallVec::new();
        scratch.resize(length + 2 * degree + 2 * W, F::default());
        let (product, factors) = scratch.split_at_mut(length);
        let (first, second) = factors.split_at_mut(degree);
        for (a, b) in pairs {
            self.load(a, first);
            self.load(b, &mut second[W..]);
            for (index, block) in product.as_chunks_mut::<W>().0.iter_mut().enumerate() {
                let start = (index * W + 1).saturating_sub(degree);
                let count = degree.min(index * W + W) - start;
                let (coefficients, shifts) =
                    (&first[start..][..count], &second[index * W + W + 1 - start - count..][..count + W - 1]);
                self.accumulate(block, count, |i| {
                    (coefficients[count - 1 - i], shifts[i..][..W].try_into().expect("it has that length"))
                });
            }
        }
        for ((fold, low), words) in self.folds.iter().zip(product.as_chunks::<W>().0).zip(out.chunks_mut(W)) {
            let mut block = *low;
            self.accumulate(&mut block, fold.len(), |i| (product[degree + fold[i].0], &fold[i].1));
            self.store(&block, words);
        }
    }

    /// Euclid's algorithm, one leading term at a time, and with no division until the end. n is a prime.
    #[inline(always)]
    fn inverse(&self, a: &[u64], out: &mut [u64]) -> Option<()> {
        // Each of the two remainders and their cofactors has zeros before it, so that it can be read shifted.
        let (degree, zero) = (self.modulus.len() - 1, F::default());
        let room = 2 * degree + 9;
        let mut scratch: SmallVec<[F; 512]> = smallvec![zero; 4 * room];
        let (mut previous, mut current) = scratch.split_at_mut(2 * room);
        previous[degree..][..=degree].copy_from_slice(&self.modulus);
        self.load(a, &mut current[degree..]);
        current[room + degree] = F::of(1);
        let top = |f: &[F], bound: usize| f[degree..][..=bound].iter().rposition(|&c| c != zero);
        let (mut high, mut low) = (degree, top(current, degree)?);
        while low > 0 {
            let (scale, factor) = (current[degree + low], -previous[degree + high]);
            for (offset, length) in [(degree, high), (room + degree, degree - low)] {
                let blocks = previous[offset..].as_chunks_mut::<8>().0.iter_mut();
                for (own, other) in blocks.zip(current[offset + low - high..].as_chunks::<8>().0).take(length / 8 + 1) {
                    *own = std::array::from_fn(|j| self.reduce(own[j].fused(scale, other[j] * factor)));
                }
            }
            high = top(previous, high)?;
            if high < low {
                (previous, current, high, low) = (current, previous, low, high);
            }
        }
        let mut constant = [0];
        self.store(&current[degree..], &mut constant);
        let scale = self.reduce(F::of(self.word.inverse(constant[0])?));
        let cofactor = &mut current[room + degree..][..degree];
        cofactor.iter_mut().for_each(|c| *c = self.reduce(*c * scale));
        self.store(cofactor, out);
        Some(())
    }
}

pub struct Floats(Precision);

enum Precision {
    Single(Vectors<f32, 32>),
    Double(Vectors<f64, 16>),
}

enum Request<'a> {
    Dot(&'a [Pair<'a>]),
    Inverse(&'a [u64]),
}

impl Floats {
    /// For a monic modulus of degree at least 2, if n is small enough and the processor has fused vector arithmetic.
    pub fn new(n: u64, modulus: &[u64]) -> Option<Floats> {
        #[cfg(target_arch = "x86_64")]
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(())?;
        (n % 2 == 1 && n >> 24 == 0).then_some(())?;
        let single = Vectors::new(n, modulus).map(Precision::Single);
        single.or_else(|| Vectors::new(n, modulus).map(Precision::Double)).map(Floats)
    }

    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2,fma"))]
    fn with_vectors(&self, request: Request, out: &mut [u64]) -> Option<()> {
        match (&self.0, request) {
            (Precision::Single(ring), Request::Dot(pairs)) => ring.dot(pairs, out),
            (Precision::Double(ring), Request::Dot(pairs)) => ring.dot(pairs, out),
            (Precision::Single(ring), Request::Inverse(a)) => ring.inverse(a, out)?,
            (Precision::Double(ring), Request::Inverse(a)) => ring.inverse(a, out)?,
        }
        Some(())
    }

    fn answer(&self, request: Request, out: &mut [u64]) -> Option<()> {
        // SAFETY: `new` has seen that the processor has the features that this needs.
        #[cfg(target_arch = "x86_64")]
        return unsafe { self.with_vectors(request, out) };
        #[cfg(not(target_arch = "x86_64"))]
        self.with_vectors(request, out)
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
