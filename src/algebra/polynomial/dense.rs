//! Dense polynomials in one variable over any ring.
//!
//! Nearly every operation allocates, so inlining gains nothing, and it would make the many formulas slow to compile.

use crate::algebra::Ring;
use crate::runtime::interrupt;
use std::mem::ManuallyDrop;

/// Coefficients, constant term first, with no zero at the end.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Poly<E>(ManuallyDrop<Vec<E>>);

impl<E: Clone> Clone for Poly<E> {
    #[inline(never)]
    fn clone(&self) -> Self {
        Poly(self.0.clone())
    }
}

/// Written out only so that it is not inlined.
impl<E> Drop for Poly<E> {
    #[inline(never)]
    fn drop(&mut self) {
        drop(std::mem::take(&mut *self.0));
    }
}

impl<E> Poly<E> {
    pub fn coefficients(&self) -> &[E] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// 0 for every constant, zero included.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }
}

/// The ring R[x].
pub struct PolyRing<'r, R>(pub &'r R);

impl<R> Clone for PolyRing<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for PolyRing<'_, R> {}

type P<R> = Poly<<R as Ring>::Elem>;

/// Below this length the schoolbook product, which reduces once for each coefficient, beats Karatsuba's.
const KARATSUBA_LENGTH: usize = 48;

/// Above this degree, and in a ring with transforms, algorithms that divide and conquer beat the quadratic ones.
pub(super) const LONG: usize = 64;

impl<R: Ring> PolyRing<'_, R> {
    #[inline(never)]
    pub fn poly(&self, mut coefficients: Vec<R::Elem>) -> P<R> {
        while coefficients.last().is_some_and(|c| self.0.is_zero(c)) {
            coefficients.pop();
        }
        Poly(ManuallyDrop::new(coefficients))
    }

    #[inline(never)]
    pub fn constant(&self, c: R::Elem) -> P<R> {
        self.poly(vec![c])
    }

    #[inline(never)]
    pub fn monomial(&self, c: R::Elem, degree: usize) -> P<R> {
        self.shift(&self.constant(c), degree)
    }

    #[inline(never)]
    pub fn x(&self) -> P<R> {
        self.monomial(self.0.one(), 1)
    }

    /// x − root.
    #[inline(never)]
    pub fn linear(&self, root: &R::Elem) -> P<R> {
        self.poly(vec![self.0.neg(root), self.0.one()])
    }

    /// The image of a polynomial over another ring.
    pub fn map<E>(&self, f: &Poly<E>, mut image: impl FnMut(&E) -> R::Elem) -> P<R> {
        self.image(f, &mut image)
    }

    fn image<E>(&self, f: &Poly<E>, image: &mut dyn FnMut(&E) -> R::Elem) -> P<R> {
        self.poly(f.0.iter().map(image).collect())
    }

    #[inline(never)]
    pub fn coefficient(&self, f: &P<R>, degree: usize) -> R::Elem {
        f.0.get(degree).cloned().unwrap_or_else(|| self.0.zero())
    }

    /// The first N coefficients.
    pub fn padded<const N: usize>(&self, f: &P<R>) -> [R::Elem; N] {
        std::array::from_fn(|degree| self.coefficient(f, degree))
    }

    #[inline(never)]
    pub fn leading(&self, f: &P<R>) -> R::Elem {
        self.coefficient(f, f.degree())
    }

    #[inline(never)]
    pub fn scale(&self, f: &P<R>, c: &R::Elem) -> P<R> {
        self.map(f, |a| self.0.mul(a, c))
    }

    /// xⁿ·f.
    #[inline(never)]
    pub fn shift(&self, f: &P<R>, n: usize) -> P<R> {
        self.poly(std::iter::repeat_n(self.0.zero(), n).chain(f.0.iter().cloned()).collect())
    }

    /// f/xⁿ, without the remainder.
    #[inline(never)]
    pub fn lower(&self, f: &P<R>, n: usize) -> P<R> {
        self.poly(f.0.get(n..).unwrap_or_default().to_vec())
    }

    /// The order at 0, which is the largest number for zero.
    #[inline(never)]
    pub fn valuation(&self, f: &P<R>) -> usize {
        f.0.iter().position(|c| !self.0.is_zero(c)).unwrap_or(usize::MAX)
    }

    /// xⁿ·f(1/x), for n at least the degree.
    #[inline(never)]
    pub fn reverse(&self, f: &P<R>, n: usize) -> P<R> {
        self.poly((0..=n).rev().map(|degree| self.coefficient(f, degree)).collect())
    }

    /// f modulo xⁿ.
    #[inline(never)]
    pub fn truncate(&self, f: &P<R>, n: usize) -> P<R> {
        self.poly(f.0.iter().take(n).cloned().collect())
    }

    #[inline(never)]
    pub fn evaluate(&self, f: &P<R>, x: &R::Elem) -> R::Elem {
        let r = self.0;
        let Some((leading, lower)) = f.0.split_last() else { return r.zero() };
        lower.iter().rev().fold(leading.clone(), |value, c| calc!(r; value * x + c))
    }

    /// f(x), for x in an algebra over R, into which `scalar` sends the coefficients.
    pub fn evaluate_in<A: Ring>(
        &self,
        f: &P<R>,
        algebra: &A,
        scalar: impl Fn(&R::Elem) -> A::Elem,
        x: &A::Elem,
    ) -> A::Elem {
        f.0.iter().rev().fold(algebra.zero(), |value, c| calc!(algebra; value * x + scalar(c)))
    }

    /// f(x + c).
    pub fn translate(&self, f: &P<R>, c: &R::Elem) -> P<R> {
        if self.0.is_zero(c) {
            return f.clone();
        }
        if f.degree() > LONG && self.0.has_transforms() {
            let half = f.0.len() / 2;
            let [low, high] = [self.truncate(f, half), self.lower(f, half)].map(|part| self.translate(&part, c));
            return calc!(self; low + high * self.pow(&self.linear(&self.0.neg(c)), half as u64));
        }
        let r = self.0;
        let mut a = f.0.clone();
        for done in 0..f.degree() {
            interrupt::poll();
            for i in (done..f.degree()).rev() {
                a[i] = calc!(r; a[i] + c * a[i + 1]);
            }
        }
        Poly(a)
    }

    #[inline(never)]
    pub fn derivative(&self, f: &P<R>) -> P<R> {
        let r = self.0;
        self.poly(f.0.iter().zip(0..).skip(1).map(|(c, n)| r.mul(c, &r.integer(n))).collect())
    }

    /// f over its leading coefficient, if that is a unit.
    #[inline(never)]
    pub fn monic(&self, f: &P<R>) -> Option<P<R>> {
        let leading = f.0.last()?;
        Some(if self.0.is_one(leading) { f.clone() } else { self.scale(f, &self.0.inverse(leading)?) })
    }

    /// Over a field: the monic multiple of f, or zero.
    #[inline(never)]
    pub fn normalise(&self, f: &P<R>) -> P<R> {
        self.monic(f).unwrap_or_else(|| f.clone())
    }

    /// Quotient and remainder, if the leading coefficient of b is a unit.
    pub fn div_rem(&self, a: &P<R>, b: &P<R>) -> Option<(P<R>, P<R>)> {
        let r = self.0;
        let n = b.degree();
        let leading = b.0.last()?;
        if a.0.len() <= n {
            return Some((self.zero(), a.clone()));
        }
        let length = a.0.len() - n;
        if length.min(n) > 2 * LONG && r.has_transforms() {
            return Some(self.divide_by_newton(a, b, &self.reciprocal(b, length.min(n))?));
        }
        let scale = if r.is_one(leading) { None } else { Some(r.inverse(leading)?) };
        let mut quotient = vec![r.zero(); a.0.len() - n];
        if r.has_rows() && n > 8 {
            let mut rest = a.0.to_vec();
            for k in (0..length).rev() {
                interrupt::poll();
                quotient[k] = scale.as_ref().map_or_else(|| rest[k + n].clone(), |scale| r.mul(&rest[k + n], scale));
                r.sub_multiple(&mut rest[k..], &quotient[k], &b.0[..n]);
            }
            rest.truncate(n);
            return Some((self.poly(quotient), self.poly(rest)));
        }
        for k in (0..quotient.len()).rev() {
            interrupt::poll();
            let top = r.sub(&a.0[k + n], &r.dot(quotient[k + 1..].iter().zip(b.0[..n].iter().rev())));
            quotient[k] = match &scale {
                Some(scale) => r.mul(&top, scale),
                None => top,
            };
        }
        let remainder = (0..n).map(|k| r.sub(&a.0[k], &r.dot(quotient.iter().zip(b.0[..=k].iter().rev())))).collect();
        Some((self.poly(quotient), self.poly(remainder)))
    }

    /// The inverse of the reverse of b, as a series with this many terms.
    pub(super) fn reciprocal(&self, b: &P<R>, terms: usize) -> Option<P<R>> {
        let ring = crate::algebra::SeriesRing::new(self.0, terms);
        ring.inverse(&ring.truncate(&self.reverse(b, b.degree())))
    }

    /// A long quotient is found in blocks as long as the divisor, which share one reciprocal.
    pub(super) fn divide_by_newton(&self, a: &P<R>, b: &P<R>, reciprocal: &P<R>) -> (P<R>, P<R>) {
        let n = b.degree();
        let length = a.0.len() - b.degree();
        let terms = length.min(n);
        let mut quotient = vec![self.0.zero(); length];
        let mut remainder = self.lower(a, length);
        for (index, block) in quotient.chunks_mut(terms).enumerate().rev() {
            let part = self.poly([&a.0[index * terms..][..block.len()], &remainder.0[..]].concat());
            let top = self.reverse(&self.lower(&part, n), block.len() - 1);
            let digits = self.reverse(&self.mul_truncated(&top, reciprocal, block.len()), block.len() - 1);
            remainder = self.sub(&self.truncate(&part, n), &self.mul_truncated(&digits, b, n));
            block[..digits.0.len()].clone_from_slice(&digits.0);
        }
        (self.poly(quotient), remainder)
    }

    /// The remainder by a polynomial whose leading coefficient is known to be a unit.
    #[inline(never)]
    pub fn reduce(&self, a: &P<R>, modulus: &P<R>) -> P<R> {
        self.div_rem(a, modulus).expect("the leading coefficient is a unit").1
    }

    /// The quotient by a polynomial whose leading coefficient is known to be a unit.
    #[inline(never)]
    pub fn quotient(&self, a: &P<R>, divisor: &P<R>) -> P<R> {
        self.div_rem(a, divisor).expect("the leading coefficient is a unit").0
    }

    /// a·b modulo xⁿ.
    pub fn mul_truncated(&self, a: &P<R>, b: &P<R>, n: usize) -> P<R> {
        // Leading zeros of one factor spare as many terms of the other.
        let [first, second] = [a, b].map(|f| self.valuation(f).min(n));
        let Some(length) = n.checked_sub(first + second).filter(|&length| length > 0) else { return self.zero() };
        let a = &a.0[first..a.0.len().min(first + length)];
        let b = &b.0[second..b.0.len().min(second + length)];
        let mut product = if a.len().min(b.len()) < KARATSUBA_LENGTH / 2 {
            self.schoolbook(a, b, length)
        } else {
            self.product(a, b)
        };
        product.truncate(length);
        product.splice(..0, std::iter::repeat_n(self.0.zero(), first + second));
        self.poly(product)
    }

    /// The product, to at most `length` coefficients.
    fn schoolbook(&self, a: &[R::Elem], b: &[R::Elem], length: usize) -> Vec<R::Elem> {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let coefficient = |k: usize| {
            interrupt::poll();
            let top = k.min(b.len() - 1);
            self.0.dot(a[k - top..].iter().zip(b[..=top].iter().rev()))
        };
        (0..length.min(a.len() + b.len() - 1)).map(coefficient).collect()
    }

    fn product(&self, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
        let r = self.0;
        let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
        if let Some(product) = (!b.is_empty()).then(|| r.convolve(a, b)).flatten() {
            return product;
        }
        if b.len() < KARATSUBA_LENGTH {
            return self.schoolbook(a, b, usize::MAX);
        }
        let half = a.len().div_ceil(2);
        let (a0, a1) = a.split_at(half);
        let (b0, b1) = b.split_at(half.min(b.len()));
        let (low, high) = (self.product(a0, b0), self.product(a1, b1));
        let mut middle = self.product(&self.sum(a0, a1), &self.sum(b0, b1));
        let mut result = vec![r.zero(); a.len() + b.len() - 1];
        for (part, offset) in [(low, 0), (high, 2 * half)] {
            for (i, c) in part.into_iter().enumerate() {
                middle[i] = r.sub(&middle[i], &c);
                result[offset + i] = c;
            }
        }
        result[half..].iter_mut().zip(&middle).for_each(|(c, m)| *c = r.add(c, m));
        result
    }

    fn sum(&self, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
        let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
        a.iter().zip(b).map(|(x, y)| self.0.add(x, y)).chain(a[b.len()..].iter().cloned()).collect()
    }
}

impl<R: Ring> Ring for PolyRing<'_, R> {
    type Elem = P<R>;

    fn zero(&self) -> P<R> {
        Poly(ManuallyDrop::default())
    }

    #[inline(never)]
    fn one(&self) -> P<R> {
        self.constant(self.0.one())
    }

    #[inline(never)]
    fn integer(&self, n: i64) -> P<R> {
        self.constant(self.0.integer(n))
    }

    #[inline(never)]
    fn add(&self, a: &P<R>, b: &P<R>) -> P<R> {
        self.poly(self.sum(&a.0, &b.0))
    }

    #[inline(never)]
    fn sub(&self, a: &P<R>, b: &P<R>) -> P<R> {
        let r = self.0;
        let common = a.0.len().min(b.0.len());
        let differences = a.0.iter().zip(b.0.iter()).map(|(x, y)| r.sub(x, y));
        self.poly(
            differences.chain(a.0[common..].iter().cloned()).chain(b.0[common..].iter().map(|y| r.neg(y))).collect(),
        )
    }

    #[inline(never)]
    fn mul(&self, a: &P<R>, b: &P<R>) -> P<R> {
        self.poly(self.product(&a.0, &b.0))
    }

    /// A short square takes each mixed product once.
    #[inline(never)]
    fn square(&self, a: &P<R>) -> P<R> {
        let (r, c) = (self.0, &a.0[..]);
        if !(3..24).contains(&c.len()) || r.has_rows() {
            return self.mul(a, a);
        }
        let doubled: Vec<R::Elem> = c[1..].iter().map(|c| r.add(c, c)).collect();
        let coefficient = |k: usize| {
            let mixed = ((k + 1).saturating_sub(c.len())..k.div_ceil(2)).map(|i| (&c[i], &doubled[k - i - 1]));
            r.dot(mixed.chain(k.is_multiple_of(2).then(|| (&c[k / 2], &c[k / 2]))))
        };
        self.poly((0..2 * c.len() - 1).map(coefficient).collect())
    }

    fn inverse(&self, a: &P<R>) -> Option<P<R>> {
        match &a.0[..] {
            [c] => Some(self.constant(self.0.inverse(c)?)),
            _ => None,
        }
    }
}
