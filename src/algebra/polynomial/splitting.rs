//! Splitting polynomials over finite fields: by multiplicity, then by degree with Shoup's baby steps and giant steps, and
//! then by the trace map of von zur Gathen and Shoup.

use std::cell::LazyCell;

use super::frobenius::{Composition, Frobenius};
use crate::algebra::{Fe, Gf, Modular, Poly, PolyRing, Ring, Words, primes};
use crate::runtime::draws::{Random, private_random};

type P<F> = Poly<<F as Ring>::Elem>;

/// A finite field in either of its representations.
pub trait Finite: Ring {
    fn field(&self) -> &Gf;
    fn own(&self, a: Fe) -> Self::Elem;
    /// The p-th power.
    fn conjugate(&self, a: &Self::Elem) -> Self::Elem;
    fn radical(&self, a: &Self::Elem) -> Option<Self::Elem>;
}

impl Finite for Gf {
    fn field(&self) -> &Gf {
        self
    }

    fn own(&self, a: Fe) -> Fe {
        a
    }

    fn conjugate(&self, a: &Fe) -> Fe {
        self.frobenius(a)
    }

    fn radical(&self, a: &Fe) -> Option<Fe> {
        self.sqrt(a)
    }
}

impl Finite for Words<'_> {
    fn field(&self) -> &Gf {
        self.field
    }

    fn own(&self, a: Fe) -> u64 {
        a.word()
    }

    fn conjugate(&self, a: &u64) -> u64 {
        *a
    }

    fn radical(&self, a: &u64) -> Option<u64> {
        self.field.sqrt(&Fe::of_word(*a)).map(|root| root.word())
    }
}

impl<F: Finite> PolyRing<'_, F> {
    /// For a monic f.
    pub(super) fn unsorted_factors(&self, f: &P<F>) -> Vec<(P<F>, usize)> {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.squarefree_parts(f) {
            factors.extend(self.split_squarefree(&part).into_iter().map(|g| (g, multiplicity)));
        }
        factors
    }

    /// For a monic f.
    pub(super) fn unsorted_roots(&self, f: &P<F>) -> Vec<F::Elem> {
        let factors = self.short_linear_factors(f).unwrap_or_else(|| {
            let frobenius = Frobenius::new(self.0, f, 1);
            self.split_equal_degree(&frobenius, self.gcd(&self.sub(&frobenius.over_field(&self.x()), &self.x()), f), 1)
        });
        factors.iter().map(|g| self.0.neg(&g.coefficients()[0])).collect()
    }

    /// Rabin's test for a monic polynomial, after a search for the small factors that most polynomials have.
    pub(super) fn has_no_factor(&self, f: &P<F>) -> bool {
        let degree = f.degree();
        if let Some(factors) = self.short_linear_factors(f) {
            return degree == 1 || (degree == 2 && factors.is_empty());
        }
        let frobenius = Frobenius::new(self.0, f, degree.isqrt());
        let (ring, x) = (&frobenius.ring, self.x());
        let is_coprime = |power: &P<F>| self.gcd(&self.sub(power, &x), f).degree() == 0;
        // Entry n is x to the power qⁿ. A few powers cost less than the table of a composition.
        let mut powers = vec![x.clone(), frobenius.over_field(&x)];
        let (order, searched) = (self.0.field().order(), (degree / 2).min(2 * degree.isqrt()));
        let is_small = |step: usize| degree > 16 && step * (order.bits() as usize) < 2 * degree.isqrt();
        while is_coprime(&powers[powers.len() - 1]) {
            if powers.len() > searched {
                let maximal = primes::factor_small(degree).into_iter().map(|(prime, _)| degree / prime);
                return searched == degree / 2
                    || (self.iterated(ring, &powers, degree) == x
                        && maximal.into_iter().all(|n| is_coprime(&self.iterated(ring, &powers, n))));
            }
            let last = &powers[powers.len() - 1];
            powers.push(if is_small(powers.len()) { ring.pow_big(last, &order) } else { frobenius.over_field(last) });
        }
        false
    }

    /// x to the power qⁿ, by composing those that are known.
    fn iterated(&self, ring: &Modular<F>, known: &[P<F>], n: usize) -> P<F> {
        if let Some(power) = known.get(n) {
            return power.clone();
        }
        let after = |first: &P<F>, second: &P<F>| Composition::new(ring, second, 1).apply(ring, first);
        let half = self.iterated(ring, known, n / 2);
        let double = after(&half, &half);
        if n % 2 == 1 { after(&double, &known[1]) } else { double }
    }

    /// Coprime squarefree polynomials with multiplicities, whose product is the monic f.
    pub fn squarefree_parts(&self, f: &P<F>) -> Vec<(P<F>, usize)> {
        let mut parts = Vec::new();
        let mut rest = self.gcd(f, &self.derivative(f));
        let mut radical = self.quotient(f, &rest);
        for multiplicity in 1.. {
            if radical.degree() == 0 {
                break;
            }
            let higher = self.gcd(&radical, &rest);
            if higher.degree() < radical.degree() {
                parts.push((self.quotient(&radical, &higher), multiplicity));
            }
            (rest, radical) = (self.quotient(&rest, &higher), higher);
        }
        if rest.degree() > 0 {
            // What is left is a p-th power.
            let field = self.0.field();
            let p = usize::try_from(field.characteristic()).expect("p divides the degree");
            let root = rest
                .coefficients()
                .iter()
                .step_by(p)
                .map(|c| (1..field.degree()).fold(c.clone(), |c, _| self.0.conjugate(&c)));
            parts.extend(self.squarefree_parts(&self.poly(root.collect())).into_iter().map(|(g, e)| (g, e * p)));
        }
        parts
    }

    /// The distinct linear factors of a monic polynomial, if it is so short that a square root gives them.
    fn short_linear_factors(&self, f: &P<F>) -> Option<Vec<P<F>>> {
        let k = self.0;
        match f.coefficients() {
            [] | [_] => Some(Vec::new()),
            [_, _] => Some(vec![f.clone()]),
            [c, b, _] if k.field().characteristic().bit(0) => {
                let half = k.mul(b, &k.own(k.field().reciprocal(-2)));
                let radicals = k.radical(&calc!(k; half * half - c)).into_iter().flat_map(|root| [k.neg(&root), root]);
                let mut factors: Vec<_> = radicals.map(|radical| self.linear(&k.add(&half, &radical))).collect();
                factors.dedup();
                Some(factors)
            }
            _ => None,
        }
    }

    /// The irreducible factors of a monic squarefree f, first apart by degree.
    fn split_squarefree(&self, f: &P<F>) -> Vec<P<F>> {
        if let Some(factors) = self.short_linear_factors(f) {
            return if factors.is_empty() { vec![f.clone()] } else { factors };
        }
        // A factor of degree d divides the difference of x to the powers qⁱ and qʲ just if d divides j − i.
        let stride = if f.degree() <= 16 { 1 } else { (f.degree() / 2).isqrt() };
        let frobenius = Frobenius::new(self.0, f, stride);
        let ring = &frobenius.ring;
        let mut babies = vec![self.x()];
        while babies.len() <= stride {
            babies.push(frobenius.over_field(&babies[babies.len() - 1]));
        }
        let mut giant = babies.remove(stride);
        let first_giant = giant.clone();
        let step = LazyCell::new(|| Composition::new(ring, &first_giant, stride));
        let mut factors = Vec::new();
        let mut rest = f.clone();
        let mut done = 0;
        while 2 * (done + 1) <= rest.degree() {
            if done > 0 {
                giant = step.apply(ring, &giant);
            }
            let differences: Vec<P<F>> = babies.iter().rev().map(|baby| self.sub(&giant, baby)).collect();
            let product =
                differences[1..].iter().fold(differences[0].clone(), |product, other| ring.mul(&product, other));
            let mut found = self.gcd(&rest, &product);
            rest = self.quotient(&rest, &found);
            for (degree, difference) in (done + 1..).zip(&differences) {
                if found.degree() < 2 * degree {
                    factors.extend((found.degree() > 0).then_some(found));
                    break;
                }
                let own = if stride == 1 { found.clone() } else { self.gcd(&found, difference) };
                found = self.quotient(&found, &own);
                factors.extend(self.split_equal_degree(&frobenius, own, degree));
            }
            done += stride;
        }
        factors.extend((rest.degree() > 0).then_some(rest));
        factors
    }

    /// For a divisor f of the modulus of `frobenius`.
    fn split_equal_degree(&self, frobenius: &Frobenius<F>, f: P<F>, degree: usize) -> Vec<P<F>> {
        let mut pending = if degree == 1 && f.degree() > 2 { self.split_by_character(frobenius, &f) } else { vec![f] };
        let mut factors = Vec::new();
        let mut random = private_random();
        while let Some(f) = pending.pop() {
            if f.degree() == degree {
                factors.push(f);
            } else if let Some(linear) = self.short_linear_factors(&f) {
                factors.extend(linear);
            } else {
                pending.extend(self.split_once(&frobenius.modulo(&f, degree), degree, &mut random));
            }
        }
        factors
    }

    /// Factors of a product of linear ones, with no new exponentiation. A character of order 2ˢ sorts the roots: where one
    /// of its powers is c, the power before is a square root of c.
    fn split_by_character(&self, frobenius: &Frobenius<F>, f: &P<F>) -> Vec<P<F>> {
        let frobenius = frobenius.modulo(f, 1);
        let Some((character, twos)) = frobenius.character() else { return vec![f.clone()] };
        let mut powers = vec![character];
        (1..twos).for_each(|_| powers.push(frobenius.ring.square(&powers[powers.len() - 1])));
        let (mut factors, mut pending) = (Vec::new(), vec![(f.clone(), powers.len(), self.0.one())]);
        while let Some((f, level, value)) = pending.pop() {
            let is_open = f.degree() > 2 && level > 0;
            let root = is_open.then(|| if self.0.is_one(&value) { Some(value) } else { self.0.radical(&value) });
            let Some(root) = root.flatten() else {
                factors.extend((f.degree() > 0).then_some(f));
                continue;
            };
            let own = self.gcd(&f, &self.sub(&powers[level - 1], &self.constant(root.clone())));
            pending.extend([(self.quotient(&f, &own), level - 1, self.0.neg(&root)), (own, level - 1, root)]);
        }
        factors
    }

    /// Two proper factors of the modulus, which is a product of several distinct irreducible polynomials of this degree.
    pub(super) fn split_once(&self, frobenius: &Frobenius<F>, degree: usize, random: &mut Random) -> [P<F>; 2] {
        let (ring, field) = (&frobenius.ring, self.0.field());
        self.split_by_traces(ring, &mut || {
            let start = self.poly((0..ring.modulus.degree()).map(|_| self.0.own(field.random(random))).collect());
            (1..field.degree() * degree).fold(start.clone(), |sum, _| self.add(&frobenius.apply(&sum), &start))
        })
    }

    /// The same from the traces of random elements, which take independent values of F_p modulo any two factors.
    pub(super) fn split_by_traces(&self, ring: &Modular<F>, trace: &mut dyn FnMut() -> P<F>) -> [P<F>; 2] {
        let (f, half) = (ring.modulus, self.0.field().characteristic() >> 1u32);
        let attempt = |_| {
            let factor = self.gcd(&self.sub(&ring.pow_big(&trace(), &half), &self.one()), f);
            (0 < factor.degree() && factor.degree() < f.degree()).then(|| [self.quotient(f, &factor), factor])
        };
        (0..1000).find_map(attempt).expect("each draw splits with probability at least 4/9")
    }
}
