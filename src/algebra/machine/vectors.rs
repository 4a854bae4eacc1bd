//! Extensions of Z/n for a small odd n, in vector registers.
//!
//! Residues are integers of either sign, held exactly in 16 bits or in floating point, where a fused multiply-add does
//! eight or four products at once. A sum is reduced whenever one more run of products might not be exact.

use std::ops::{Add, Mul, Neg, Sub};

use super::fixed::Pair;
use super::word::Word;

trait Lane:
    Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    /// Integers of this many bits can be reduced.
    const BITS: u32;
    /// The largest size of a reduced residue. It is below n, so that only 0 stands for 0.
    fn bound(n: u64) -> u64;
    fn of(n: u64) -> Self;
    /// For a residue that is not negative.
    fn word(self) -> u64;
    fn reciprocal(n: u64) -> Self;
    fn fused(self, factor: Self, addend: Self) -> Self;
    fn reduced(self, n: Self, reciprocal: Self) -> Self;
}

macro_rules! float {
    ($type:ty, $bits:literal) => {
        impl Lane for $type {
            const BITS: u32 = $bits;

            fn bound(n: u64) -> u64 {
                n / 2 + 1
            }

            #[inline(always)]
            fn of(n: u64) -> Self {
                n as i32 as $type
            }

            #[inline(always)]
            fn word(self) -> u64 {
                // The low bits of this sum are the integer.
                u64::from((self + (1u64 << $bits) as $type).to_bits()) & ((1 << $bits) - 1)
            }

            fn reciprocal(n: u64) -> Self {
                (n as $type).recip()
            }

            #[inline(always)]
            fn fused(self, factor: Self, addend: Self) -> Self {
                self.mul_add(factor, addend)
            }

            #[inline(always)]
            fn reduced(self, n: Self, reciprocal: Self) -> Self {
                // Adding this and taking it away rounds to an integer.
                const ROUNDING: $type = 3.0 * (1u64 << ($bits - 1)) as $type;
                (ROUNDING - self.mul_add(reciprocal, ROUNDING)).mul_add(n, self)
            }
        }
    };
}

float!(f32, 23);
float!(f64, 52);

impl Lane for i16 {
    const BITS: u32 = 14;

    /// The quotient is off by at most 1/8 before it is rounded down, after half of n has been added.
    fn bound(n: u64) -> u64 {
        n / 2 + n / 8 + 1
    }

    #[inline(always)]
    fn of(n: u64) -> i16 {
        n as i16
    }

    #[inline(always)]
    fn word(self) -> u64 {
        u64::from(self as u16)
    }

    fn reciprocal(n: u64) -> i16 {
        (((1 << 16) + n / 2) / n) as i16
    }

    #[inline(always)]
    fn fused(self, factor: i16, addend: i16) -> i16 {
        self.wrapping_mul(factor).wrapping_add(addend)
    }

    #[inline(always)]
    fn reduced(self, n: i16, reciprocal: i16) -> i16 {
        let quotient = (i32::from(self.wrapping_add(n >> 1)) * i32::from(reciprocal)) >> 16;
        self.wrapping_sub((quotient as i16).wrapping_mul(n))
    }
}

/// Calls the work with this many zeros, which are on the stack if they are few.
#[inline(always)]
fn with_scratch<F: Lane, T>(length: usize, work: impl FnOnce(&mut [F]) -> T) -> T {
    let (mut short, mut long);
    work(if length <= 320 {
        short = [F::default(); 320];
        &mut short[..length]
    } else {
        long = vec![F::default(); length];
        &mut long
    })
}

/// W coefficients are summed together.
struct Vectors<F, const W: usize> {
    word: Word,
    n: F,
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

impl<F: Lane, const W: usize> Vectors<F, W> {
    fn new(n: u64, modulus: &[u64]) -> Option<Self> {
        let run = (1u64 << F::BITS) / F::bound(n).pow(2);
        let mut ring = Vectors {
            word: Word::new(n),
            n: F::of(n),
            reciprocal: F::reciprocal(n),
            run: usize::try_from(run).unwrap_or(usize::MAX).checked_sub(1).filter(|&run| run >= 8)?,
            modulus: Vec::new(),
            folds: Folds::Tail(Vec::new()),
        };
        ring.modulus = modulus.iter().map(|&c| ring.reduce(F::of(c))).collect();
        let degree = modulus.len() - 1;
        let terms = ring.modulus[..degree].iter().map(|&c| -c).enumerate();
        let tail: Vec<(usize, F)> = terms.filter(|&(_, c)| c != F::default()).collect();
        if tail.iter().all(|&(power, _)| power < W.min(degree / 2)) {
            return Some(Vectors { folds: Folds::Tail(tail), ..ring });
        }
        let mut folds = vec![Vec::new(); degree.div_ceil(W)];
        // From a^(d − 1), multiply by a each time.
        let mut power = vec![F::default(); degree];
        power[degree - 1] = F::of(1);
        for _ in 1..degree {
            let top = std::mem::take(&mut power[degree - 1]);
            power.rotate_right(1);
            power.iter_mut().zip(&ring.modulus).for_each(|(c, &m)| *c = ring.reduce(*c - top * m));
            for (fold, part) in folds.iter_mut().zip(power.chunks(W)) {
                fold.push(std::array::from_fn(|j| part.get(j).copied().unwrap_or_default()));
            }
        }
        Some(Vectors { folds: Folds::Powers(folds), ..ring })
    }

    #[inline(always)]
    fn reduce(&self, x: F) -> F {
        x.reduced(self.n, self.reciprocal)
    }

    /// Eight at a time, as the compiler would leave the short loops that are usual here to scalar code.
    #[inline(always)]
    fn convert<A: Copy, B>(from: &[A], to: &mut [B], image: impl Fn(A) -> B) {
        let length = from.len().min(to.len());
        if length < 8 {
            return to.iter_mut().zip(from).for_each(|(b, &a)| *b = image(a));
        }
        let mut start = 0;
        while start < length {
            start = start.min(length - 8);
            let (source, target) = (&from[start..start + 8], &mut to[start..start + 8]);
            for j in 0..8 {
                target[j] = image(source[j]);
            }
            start += 8;
        }
    }

    #[inline(always)]
    fn load(&self, words: &[u64], out: &mut [F]) {
        Self::convert(words, out, |word| self.reduce(F::of(word)))
    }

    #[inline(always)]
    fn store(&self, residues: &[F], out: &mut [u64]) {
        Self::convert(residues, out, |x| (if x < F::default() { x + self.n } else { x }).word())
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
        4 * (2 * self.modulus.len() + 7)
    }

    /// Euclid's algorithm, one leading term at a time, and with no division until the end. n is a prime.
    #[inline(always)]
    fn inverse(&self, a: &[u64], scratch: &mut [F], out: &mut [u64]) -> Option<()> {
        // Each of the two remainders and their cofactors has zeros before it, so that it can be read shifted.
        let (degree, zero) = (self.modulus.len() - 1, F::default());
        let room = scratch.len() / 4;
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

    fn dispatch(&self, request: Request, out: &mut [u64]) -> Option<()> {
        // SAFETY: only a `VectorRing` calls this, whose `new` has seen that the processor has the features.
        #[cfg(target_arch = "x86_64")]
        return unsafe { self.answer(request, out) };
        #[cfg(not(target_arch = "x86_64"))]
        self.answer(request, out)
    }

    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2,fma"))]
    fn answer(&self, request: Request, out: &mut [u64]) -> Option<()> {
        match request {
            Request::Dot(pairs) => {
                let [product, factors] = self.room_for_products();
                with_scratch(
                    product + factors,
                    #[inline(always)]
                    |scratch| self.dot(pairs, scratch, out),
                );
                Some(())
            }
            Request::Inverse(a) => with_scratch(
                self.room_for_inverses(),
                #[inline(always)]
                |scratch| self.inverse(a, scratch, out),
            ),
        }
    }
}

#[inline(always)]
fn block_at<F, const W: usize>(vector: &[F], start: usize) -> &[F; W] {
    vector[start..start + W].try_into().expect("it has that length")
}

pub struct VectorRing(Precision);

enum Precision {
    Short(Vectors<i16, 32>),
    Single(Vectors<f32, 32>),
    Double(Vectors<f64, 16>),
}

enum Request<'a> {
    Dot(&'a [Pair<'a>]),
    Inverse(&'a [u64]),
}

impl VectorRing {
    /// For a monic modulus of degree at least 2, if n is small enough and the processor has fused vector arithmetic.
    pub fn new(n: u64, modulus: &[u64]) -> Option<VectorRing> {
        #[cfg(target_arch = "x86_64")]
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(())?;
        (n % 2 == 1 && n >> 24 == 0).then_some(())?;
        let short = Vectors::new(n, modulus).map(Precision::Short);
        let single = || Vectors::new(n, modulus).map(Precision::Single);
        short.or_else(single).or_else(|| Vectors::new(n, modulus).map(Precision::Double)).map(VectorRing)
    }

    fn answer(&self, request: Request, out: &mut [u64]) -> Option<()> {
        match &self.0 {
            Precision::Short(ring) => ring.dispatch(request, out),
            Precision::Single(ring) => ring.dispatch(request, out),
            Precision::Double(ring) => ring.dispatch(request, out),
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
        for n in (3..100).step_by(2).filter(|&n| Vectors::<i16, 32>::new(n, &[1, 0, 0, 1]).is_some()) {
            for x in -1 << 14..=1 << 14 {
                let residue = i16::reduced(x, n as i16, i16::reciprocal(n));
                assert!((x - residue) % n as i16 == 0 && u64::from(residue.unsigned_abs()) <= i16::bound(n).min(n - 1));
            }
        }
    }
}
