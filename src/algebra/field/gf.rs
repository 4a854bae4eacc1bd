//! Finite fields F_p[a]/(m) of any size, and the Galois rings (Z/pᵏ)[a]/(m) that lift them.
//!
//! One run-time type serves them all, so that the mathematics above is compiled once.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Zero};
use smallvec::{SmallVec, smallvec};

use super::embedding::Embedding;
use super::extension::{Packing, Tables};
use super::presentation::Tower;
use crate::algebra::machine::binary;
use crate::algebra::machine::fixed::Fixed;
use crate::algebra::machine::residues::{Pairs, Residues};
use crate::algebra::{Job, Poly, PolyRing, Representation, Ring, WordView, specialise, windows};

/// From this many coefficients over the scalars, transforms beat the other ways to multiply polynomials.
const TRANSFORM_LENGTH: usize = 24;

/// The same in coefficients, against fixed-width or vector arithmetic.
const FIXED_TRANSFORM_LENGTH: usize = 40;

/// The words of an element that needs no allocation.
const INLINE: usize = 8;

/// An element of a [`Gf`]: its coefficients on 1, a, a², ….
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fe(pub(in crate::algebra) SmallVec<[u64; INLINE]>);

impl Fe {
    #[inline]
    pub(in crate::algebra) fn of_words(words: &[u64]) -> Fe {
        Fe(SmallVec::from_slice(words))
    }

    /// For an element of one word.
    #[inline]
    pub(in crate::algebra) fn word(&self) -> u64 {
        self.0[0]
    }

    #[inline]
    pub(in crate::algebra) fn of_word(word: u64) -> Fe {
        let mut words = [0; INLINE];
        words[0] = word;
        Fe(SmallVec::from_buf_and_len(words, 1))
    }
}

/// The derived one goes through an iterator.
impl Clone for Fe {
    fn clone(&self) -> Fe {
        if let [word] = self.0[..] { Fe::of_word(word) } else { Fe::of_words(&self.0) }
    }
}

#[derive(Clone)]
pub struct Gf(Arc<Inner>);

struct Inner {
    characteristic: BigUint,
    /// The k of Z/pᵏ; 1 for a field.
    digits: u32,
    residues: Residues,
    /// Monic, constant term first, with coefficients below p.
    modulus: Vec<BigUint>,
    generator_name: String,
    tower: Option<Tower>,
    zero: Vec<u64>,
    one: Fe,
    /// Z/pᵏ, unless this ring is it.
    scalars: Option<Gf>,
    /// The residue field, unless this ring is it.
    residue_field: Option<Gf>,
    /// The functions for its width, if there are any.
    fixed: Option<Fixed>,
    tables: Tables,
    /// The multiplications so far, in a field that counts them.
    counter: Option<AtomicU64>,
    frobenius: OnceLock<Vec<u64>>,
    embeddings: Mutex<Vec<(Gf, Arc<Embedding>)>>,
}

impl Gf {
    /// The caller vouches that p is prime and, before treating the ring as a field, that the modulus is irreducible.
    pub(super) fn build(p: &BigUint, digits: u32, modulus: Vec<BigUint>, generator_name: &str) -> Gf {
        let residues = Residues::new(p.pow(digits));
        let degree = modulus.len() - 1;
        let mut one = Fe(smallvec![0; degree * residues.width()]);
        residues.store(&BigUint::one(), &mut one.0[..residues.width()]);
        Gf(Arc::new(Inner {
            characteristic: p.clone(),
            digits,
            fixed: residues.extension(&modulus),
            residues,
            zero: vec![0; one.0.len()],
            one,
            scalars: (degree > 1).then(|| Gf::build(p, digits, vec![BigUint::zero(), BigUint::one()], "")),
            residue_field: (digits > 1).then(|| Gf::build(p, 1, modulus.clone(), generator_name)),
            modulus,
            generator_name: generator_name.to_string(),
            tower: None,
            tables: Tables::default(),
            counter: None,
            frobenius: OnceLock::new(),
            embeddings: Mutex::default(),
        }))
    }

    /// The Galois ring with the same residue field, to this many p-adic digits. The characteristic must be odd.
    pub fn with_digits(&self, digits: u32) -> Gf {
        match digits {
            1 => self.residue_field().clone(),
            _ => {
                let mut ring = Gf::build(self.characteristic(), digits, self.0.modulus.clone(), self.generator_name());
                Arc::get_mut(&mut ring.0).expect("it is new").residue_field = Some(self.residue_field().clone());
                ring
            }
        }
    }

    /// The same field, whose elements are written in a tower.
    pub(super) fn presented(&self, name: &str, tower: Tower) -> Gf {
        let mut field = Gf::build(self.characteristic(), 1, self.0.modulus.clone(), name);
        Arc::get_mut(&mut field.0).expect("it is new").tower = Some(tower);
        field
    }

    pub(super) fn tower(&self) -> Option<&Tower> {
        self.0.tower.as_ref()
    }

    /// The characteristic of the residue field.
    pub fn characteristic(&self) -> &BigUint {
        &self.0.characteristic
    }

    pub fn digits(&self) -> u32 {
        self.0.digits
    }

    /// The degree over the prime field.
    #[inline]
    pub fn degree(&self) -> usize {
        self.0.modulus.len() - 1
    }

    /// The number of elements of the residue field.
    pub fn order(&self) -> BigUint {
        self.characteristic().pow(self.degree() as u32)
    }

    pub fn modulus(&self) -> &[BigUint] {
        &self.0.modulus
    }

    pub fn generator_name(&self) -> &str {
        &self.0.generator_name
    }

    /// The prime field, or Z/pᵏ.
    pub fn scalars(&self) -> &Gf {
        self.0.scalars.as_ref().unwrap_or(self)
    }

    pub fn residue_field(&self) -> &Gf {
        self.0.residue_field.as_ref().unwrap_or(self)
    }

    pub(in crate::algebra) fn residues(&self) -> &Residues {
        &self.0.residues
    }

    pub(in crate::algebra) fn fixed(&self) -> Option<&Fixed> {
        self.0.fixed.as_ref()
    }

    /// The same ring with the loops of run-time width, which any processor and any width can use.
    #[cfg(test)]
    pub fn portable(&self) -> Gf {
        let mut ring = Gf::build(self.characteristic(), self.digits(), self.modulus().to_vec(), self.generator_name());
        let inner = Arc::get_mut(&mut ring.0).expect("it is new");
        (inner.fixed, inner.residues.fixed) = (None, None);
        inner.tables = Tables::portable();
        inner.scalars = inner.scalars.as_ref().map(Gf::portable);
        ring
    }

    pub(super) fn tables(&self) -> &Tables {
        &self.0.tables
    }

    /// A copy of a prime field that counts its multiplications. An inversion counts as 100, and a product by
    /// transforms as its multiplications modulo their primes.
    pub fn counting(&self) -> Gf {
        let mut field = Gf::of_prime(self.characteristic());
        let inner = Arc::get_mut(&mut field.0).expect("it is new");
        (inner.counter, inner.fixed) = (Some(AtomicU64::new(0)), None);
        field
    }

    pub fn is_counting(&self) -> bool {
        self.0.counter.is_some()
    }

    pub fn multiplications(&self) -> u64 {
        self.0.counter.as_ref().map_or(0, |counter| counter.load(Ordering::Relaxed))
    }

    #[inline]
    fn count(&self, multiplications: usize) {
        if let Some(counter) = &self.0.counter {
            counter.fetch_add(multiplications as u64, Ordering::Relaxed);
        }
    }

    pub(super) fn embeddings(&self) -> &Mutex<Vec<(Gf, Arc<Embedding>)>> {
        &self.0.embeddings
    }

    /// Machine words in an element.
    pub fn words(&self) -> usize {
        self.0.zero.len()
    }

    pub fn generator(&self) -> Fe {
        match self.degree() {
            1 => self.neg(&self.element(&self.modulus()[..1])),
            _ => self.element(&[BigUint::zero(), BigUint::one()]),
        }
    }

    /// The element with these coefficients, of which there are at most [`Self::degree`].
    #[inline(never)]
    pub fn element(&self, coefficients: &[BigUint]) -> Fe {
        let mut element = self.zero();
        for (slot, coefficient) in element.0.chunks_exact_mut(self.residues().width()).zip(coefficients) {
            self.residues().store(coefficient, slot);
        }
        element
    }

    pub fn big_integer(&self, n: &BigInt) -> Fe {
        let size = self.element(std::slice::from_ref(n.magnitude()));
        if n.sign() == Sign::Minus { self.neg(&size) } else { size }
    }

    pub fn coefficients(&self, a: &Fe) -> Vec<BigUint> {
        a.0.chunks_exact(self.residues().width()).map(|entry| self.residues().load(entry)).collect()
    }

    /// The coefficients as elements of [`Self::scalars`].
    pub fn coordinates(&self, a: &Fe) -> Vec<Fe> {
        a.0.chunks_exact(self.residues().width()).map(Fe::of_words).collect()
    }

    pub fn with_coordinates(&self, coordinates: &[Fe]) -> Fe {
        let mut element = self.zero();
        let slots = element.0.chunks_exact_mut(self.residues().width());
        slots.zip(coordinates).for_each(|(slot, coordinate)| slot.copy_from_slice(&coordinate.0));
        element
    }

    /// The order in which results are listed: by coefficients, the highest first.
    pub fn sort_key(&self, a: &Fe) -> Vec<BigUint> {
        self.coefficients(a).into_iter().rev().collect()
    }

    /// Lifts or reduces an element of a ring that differs from this one only in its digits.
    pub fn change_digits(&self, from: &Gf, a: &Fe) -> Fe {
        if from.digits() == self.digits() { a.clone() } else { self.element(&from.coefficients(a)) }
    }

    pub fn change_poly_digits(&self, from: &Gf, f: &Poly<Fe>) -> Poly<Fe> {
        PolyRing(self).map(f, |c| self.change_digits(from, c))
    }

    /// 1/n, for a constant of a formula that the characteristic is known not to divide.
    pub fn reciprocal(&self, n: i64) -> Fe {
        let size = self.divide_exactly(&self.0.one, n.unsigned_abs()).expect("the characteristic does not divide it");
        if n < 0 { self.neg(&size) } else { size }
    }

    /// A quotient a/n, if there is one. Where pᵛ divides n, its top v digits are arbitrary.
    pub fn divide_exactly(&self, a: &Fe, n: u64) -> Option<Fe> {
        let Some(p) = u64::try_from(self.characteristic()).ok().filter(|&p| n.is_multiple_of(p)) else {
            self.count(100);
            let mut inverse = self.zero();
            self.residues().inverse_of_word(n, &mut inverse.0[..self.residues().width()])?;
            return Some(if self.is_one(a) { inverse } else { self.mul(a, &inverse) });
        };
        let coefficients = self.coefficients(a);
        if self.digits() == 1 || coefficients.iter().any(|c| !(c % p).is_zero()) {
            return None;
        }
        self.divide_exactly(&self.element(&coefficients.iter().map(|c| c / p).collect::<Vec<_>>()), n / p)
    }

    /// The modulus as a polynomial over `ring`, which has the same characteristic.
    pub fn modulus_over(&self, ring: &Gf) -> Poly<Fe> {
        PolyRing(ring).poly(self.modulus().iter().map(|c| ring.element(std::slice::from_ref(c))).collect())
    }

    /// The automorphism that is the p-th power on the residue field.
    pub fn frobenius(&self, a: &Fe) -> Fe {
        match self.modulus() {
            [_, _] => return a.clone(),
            _ if !self.characteristic().bit(0) => return self.square(a),
            // The other root is the opposite.
            [_, m1, _] if m1.is_zero() => {
                let (constant, rest) = a.0.split_at(self.residues().width());
                return self.written(|image| {
                    image[..constant.len()].copy_from_slice(constant);
                    self.residues().sub(&mut image[constant.len()..], rest);
                });
            }
            _ => {}
        }
        let matrix = self.0.frobenius.get_or_init(|| {
            let image = match self.modulus() {
                // The other root.
                [_, m1, _] => calc!(self; -self.generator() - self.element(std::slice::from_ref(m1))),
                _ => self.lift_root(&self.modulus_over(self), self.pow_big(&self.generator(), self.characteristic())),
            };
            self.matrix_of_powers(&image, self.degree())
        });
        self.apply(matrix, a)
    }

    /// Frobenius, `count` times.
    pub fn frobenius_power(&self, a: &Fe, count: usize) -> Fe {
        (0..count % self.degree()).fold(a.clone(), |a, _| self.frobenius(&a))
    }

    /// Hensel's lemma: the root of f above a simple root modulo p.
    pub fn lift_root(&self, f: &Poly<Fe>, mut root: Fe) -> Fe {
        let polys = PolyRing(self);
        for _ in 0..self.digits().next_power_of_two().ilog2() {
            let step = self.div(&polys.evaluate(f, &root), &polys.evaluate(&polys.derivative(f), &root));
            root = self.sub(&root, &step.expect("the root is simple"));
        }
        root
    }

    /// The matrix whose columns are 1, a, …, a^(count − 1).
    pub(super) fn matrix_of_powers(&self, a: &Fe, count: usize) -> Vec<u64> {
        self.residues().matrix(self.powers(a, count).iter().map(|power| &power.0[..]))
    }

    pub fn powers(&self, a: &Fe, count: usize) -> Vec<Fe> {
        std::iter::successors(Some(self.one()), |power| Some(self.mul(power, a))).take(count).collect()
    }

    /// The element whose coefficients are a matrix times those of `a`.
    pub(super) fn apply(&self, matrix: &[u64], a: &Fe) -> Fe {
        self.written(|image| self.residues().apply(matrix, &a.0, image))
    }

    /// For each of the `rows`, the combination of the elements by its coefficients, which are as many.
    pub(in crate::algebra) fn combinations(&self, elements: &[Fe], rows: &[Fe]) -> Vec<Fe> {
        let matrix = self.residues().matrix(elements.iter().map(|element| &element.0[..]));
        rows.iter().map(|row| self.apply(&matrix, row)).collect()
    }

    /// The element whose words `write` fills in.
    #[inline(always)]
    pub(super) fn written(&self, mut write: impl FnMut(&mut [u64])) -> Fe {
        let (length, mut words) = (self.words(), [0; INLINE]);
        if length > INLINE {
            return self.written_on_heap(&mut { write });
        }
        write(&mut words[..length]);
        Fe(SmallVec::from_buf_and_len(words, length))
    }

    #[inline(never)]
    fn written_on_heap(&self, write: &mut dyn FnMut(&mut [u64])) -> Fe {
        // A copy is cheaper than memory that is asked to be zero.
        let mut words = self.0.zero.clone();
        write(&mut words);
        Fe(SmallVec::from_vec(words))
    }

    #[inline(never)]
    fn entrywise(&self, a: &Fe, b: &Fe, update: impl Fn(&Residues, &mut [u64], &[u64])) -> Fe {
        let mut result = a.clone();
        update(self.residues(), &mut result.0, &b.0);
        result
    }
}

struct Power<'a>(&'a Fe, &'a BigUint);

impl Job for Power<'_> {
    type Output = Option<Fe>;

    fn run<R: Representation>(self, r: &R) -> Option<Fe> {
        windows::power(&r.import(self.0), self.1, &|x| r.square(x), &|x, y| r.mul(x, y)).map(|power| r.export(&power))
    }
}

impl Ring for Gf {
    type Elem = Fe;

    fn zero(&self) -> Fe {
        self.written(|_| {})
    }

    #[inline]
    fn one(&self) -> Fe {
        self.0.one.clone()
    }

    #[inline(never)]
    fn integer(&self, n: i64) -> Fe {
        let mut size = self.zero();
        self.residues().store_word(n.unsigned_abs(), &mut size.0[..self.residues().width()]);
        if n < 0 { self.neg(&size) } else { size }
    }

    #[inline]
    fn is_zero(&self, a: &Fe) -> bool {
        a.0.iter().all(|&limb| limb == 0)
    }

    #[inline]
    fn is_one(&self, a: &Fe) -> bool {
        a.0[0] == self.0.one.0[0] && *a == self.0.one
    }

    #[inline(never)]
    fn add(&self, a: &Fe, b: &Fe) -> Fe {
        match (self.residues().word(), &a.0[..], self.fixed()) {
            (Some(word), [x], _) => Fe::of_word(word.sub(*x, word.n - b.0[0])),
            (_, a, Some(fixed)) => self.written(move |sum| fixed.add(a, &b.0, sum)),
            _ => self.entrywise(a, b, Residues::add),
        }
    }

    #[inline(never)]
    fn sub(&self, a: &Fe, b: &Fe) -> Fe {
        match (self.residues().word(), &a.0[..], self.fixed()) {
            (Some(word), [x], _) => Fe::of_word(word.sub(*x, b.0[0])),
            (_, a, Some(fixed)) => self.written(move |difference| fixed.sub(a, &b.0, difference)),
            _ => self.entrywise(a, b, Residues::sub),
        }
    }

    #[inline(never)]
    fn mul(&self, a: &Fe, b: &Fe) -> Fe {
        self.count(1);
        match (self.residues().word(), &a.0[..], self.fixed()) {
            (Some(word), [x], _) => Fe::of_word(word.reduce_double(u128::from(*x) * u128::from(b.0[0]))),
            (_, a, Some(fixed)) => self.written(move |product| fixed.mul(a, &b.0, product)),
            _ if self.degree() > 1 => self.dot_extension(&[(&a.0, &b.0)]),
            _ => self.written(|product| self.residues().dot(&a.0, &b.0, product)),
        }
    }

    #[inline(never)]
    fn square(&self, a: &Fe) -> Fe {
        self.fixed().map_or_else(|| self.mul(a, a), |fixed| self.written(move |square| fixed.square(&a.0, square)))
    }

    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Fe, &'a Fe)>) -> Fe {
        let pairs = pairs.map(|(a, b)| (&a.0[..], &b.0[..]));
        if self.degree() > 1 {
            let mut all = Pairs::new();
            pairs.for_each(|pair| all.push(pair));
            return self.dot_extension(&all);
        }
        let mut length = 0;
        let pairs = pairs.inspect(|_| length += 1);
        // A word that is written in place stalls the copy that returns it.
        let mut word = [0];
        let sum = if self.words() == 1 {
            self.residues().sum_of_products(pairs, &mut word);
            Fe::of_word(word[0])
        } else {
            let mut sum = self.zero();
            self.residues().sum_of_products(pairs, &mut sum.0);
            sum
        };
        self.count(length);
        sum
    }

    #[inline(never)]
    fn neg(&self, a: &Fe) -> Fe {
        match self.fixed() {
            Some(fixed) => self.written(|opposite| fixed.sub(&self.0.zero, &a.0, opposite)),
            None => self.sub(&self.zero(), a),
        }
    }

    fn pow_big(&self, a: &Fe, exponent: &BigUint) -> Fe {
        if let Ok(small) = u8::try_from(exponent) {
            return self.pow(a, small.into());
        }
        let power = match self.packing() {
            Packing::Binary(ring) => {
                let power = windows::power(&binary::pack(&a.0), exponent, &|x| ring.mul(x, x), &|x, y| ring.mul(x, y));
                power.map(|bits| self.written(|out| binary::unpack(&bits, out)))
            }
            _ => specialise(self, Power(a, exponent)),
        };
        power.unwrap_or_else(|| self.one())
    }

    fn word_view(&self) -> Option<WordView<'_, Fe>> {
        self.view_as_words()
    }

    fn has_transforms(&self) -> bool {
        true
    }

    /// Kronecker's substitution: each coefficient takes 2d − 1 places in one long polynomial over the scalars.
    fn convolve(&self, a: &[Fe], b: &[Fe]) -> Option<Vec<Fe>> {
        let is_vectorised = self.fixed().is_some() || matches!(self.packing(), Packing::Vectors(_));
        let least = if is_vectorised { FIXED_TRANSFORM_LENGTH } else { 12 };
        if a.len().min(b.len()) * self.degree() < TRANSFORM_LENGTH || a.len().min(b.len()) < least {
            return None;
        }
        let places = 2 * self.degree() - 1;
        // Karatsuba's method halves a product that is too long for one transform.
        if !Residues::can_convolve(a.len() * places, b.len() * places) {
            return None;
        }
        let stride = places * self.residues().width();
        let flatten = |f: &[Fe]| {
            if stride == 1 {
                return f.iter().map(|c| c.0[0]).collect();
            }
            let mut limbs = vec![0; (f.len() - 1) * stride + self.words()];
            limbs.chunks_mut(stride).zip(f).for_each(|(place, c)| place[..self.words()].copy_from_slice(&c.0));
            limbs
        };
        let first = flatten(a);
        let second = (!std::ptr::eq(a, b)).then(|| flatten(b));
        let product = self.residues().convolve(&first, second.as_ref().unwrap_or(&first));
        self.count(self.residues().cost_of_product(a.len(), b.len()));
        Some(if stride == 1 {
            product.into_iter().map(Fe::of_word).collect()
        } else {
            product.chunks_exact(stride).map(|entry| self.reduce_product(entry)).collect()
        })
    }

    fn inverse(&self, a: &Fe) -> Option<Fe> {
        if self.is_one(a) {
            return Some(a.clone());
        }
        if self.degree() > 1 {
            return self.inverse_extension(a);
        }
        self.count(100);
        let mut inverse = self.zero();
        self.residues().inverse(&a.0, &mut inverse.0)?;
        Some(inverse)
    }
}

impl PartialEq for Gf {
    #[inline(never)]
    fn eq(&self, other: &Gf) -> bool {
        let (a, b) = (&self.0, &other.0);
        Arc::ptr_eq(a, b)
            || (a.characteristic == b.characteristic
                && a.digits == b.digits
                && a.modulus == b.modulus
                && a.generator_name == b.generator_name
                && a.tower == b.tower
                && a.residue_field == b.residue_field)
    }
}
