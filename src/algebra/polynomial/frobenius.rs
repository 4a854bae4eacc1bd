//! The p-th and q-th power maps on K[x]/(f). After one exponentiation, each is a modular composition.

use std::cell::OnceCell;

use super::splitting::Finite;
use crate::algebra::{Modular, Poly, Ring};
use crate::runtime::interrupt;

/// A character sorts roots into at most 2 to this power classes.
const CHARACTER_BITS: u64 = 4;

/// The map g ↦ g(h), by the baby steps and giant steps of Brent and Kung.
pub struct Composition<E> {
    /// Row k holds the coefficients of xᵏ in the first m powers of h.
    rows: Vec<Vec<E>>,
    /// hᵐ, unless m is the degree of the modulus.
    giant: Option<Poly<E>>,
}

impl<E: Clone + PartialEq + std::fmt::Debug + Send + Sync> Composition<E> {
    /// The more often it is to be used, the more powers are worth keeping.
    pub fn new<R: Ring<Elem = E>>(ring: &Modular<R>, h: &Poly<E>, uses: usize) -> Self {
        let degree = ring.modulus.degree();
        let count = if degree <= 16 { degree } else { (degree * uses.max(1)).isqrt().min(degree).min(512) };
        let mut powers = vec![ring.one()];
        while powers.len() < count + usize::from(count < degree) {
            interrupt::poll();
            powers.push(ring.mul(&powers[powers.len() - 1], h));
        }
        let row = |k: usize| powers[..count].iter().map(|power| ring.polys.coefficient(power, k)).collect();
        Composition { rows: (0..degree).map(row).collect(), giant: powers.get(count).cloned() }
    }

    pub fn apply<R: Ring<Elem = E>>(&self, ring: &Modular<R>, g: &Poly<E>) -> Poly<E> {
        let polys = ring.polys;
        let part = |block: &[E]| {
            interrupt::poll();
            polys.poly(self.rows.iter().map(|row| polys.0.scalar_product(row, block)).collect())
        };
        let parts = g.coefficients().chunks(self.rows[0].len()).rev().map(part);
        let horner = |sum: Poly<E>, part: Poly<E>| calc!(ring; sum * self.giant.as_ref().expect("there are several blocks") + part);
        parts.reduce(horner).unwrap_or_else(|| ring.zero())
    }
}

pub struct Frobenius<'r, F: Finite> {
    pub ring: Modular<'r, F>,
    /// x^p, unless p is so small that powering is cheaper.
    image: Option<Poly<F::Elem>>,
    /// Some s for which 2ˢ divides q − 1, and x^⌊p/2ˢ⌋, if a character is worth making from that.
    early: Option<(u64, Poly<F::Elem>)>,
    composition: OnceCell<Composition<F::Elem>>,
    /// About how often the q-th power will be taken.
    uses: usize,
}

impl<'r, F: Finite> Frobenius<'r, F> {
    pub fn new(field: &'r F, f: &'r Poly<F::Elem>, uses: usize) -> Self {
        let ring = Modular::new(field, f);
        let p = field.field().characteristic();
        let twos = (field.field().order() - 1u32).trailing_zeros().unwrap_or(0).min(CHARACTER_BITS);
        let is_worthwhile = twos > 0 && p.bits() > 16 * field.field().degree() as u64;
        let (mut power, mut early) = (ring.one(), None);
        for bit in (0..p.bits()).rev().filter(|_| p.bits() > 2) {
            interrupt::poll();
            power = ring.shifted_square(&power, p.bit(bit).into());
            if bit == twos && is_worthwhile {
                early = Some((twos, power.clone()));
            }
        }
        Frobenius { ring, image: (p.bits() > 2).then_some(power), early, composition: OnceCell::new(), uses }
    }

    /// The same modulo a factor of f, with no new exponentiation.
    pub fn modulo<'s>(&self, factor: &'s Poly<F::Elem>, uses: usize) -> Frobenius<'s, F>
    where
        'r: 's,
    {
        let ring = Modular::new(self.ring.polys.0, factor);
        Frobenius {
            image: self.image.as_ref().map(|image| ring.reduce(image)),
            early: self.early.as_ref().map(|(twos, power)| (*twos, ring.reduce(power))),
            ring,
            composition: OnceCell::new(),
            uses,
        }
    }

    /// The p-th power, which conjugates the coefficients too.
    pub fn apply(&self, a: &Poly<F::Elem>) -> Poly<F::Elem> {
        interrupt::poll();
        let (ring, polys) = (&self.ring, self.ring.polys);
        let field = polys.0.field();
        let Some(image) = &self.image else { return ring.pow_big(a, field.characteristic()) };
        if *a == polys.x() {
            return image.clone();
        }
        let composition = self.composition.get_or_init(|| Composition::new(ring, image, self.uses * field.degree()));
        composition.apply(ring, &polys.map(a, |c| polys.0.conjugate(c)))
    }

    /// x^((q − 1)/2ˢ) and s, for a few more products. At a root in the field, it is a root of unity or zero.
    pub fn character(&self) -> Option<(Poly<F::Elem>, u64)> {
        let (ring, field, (twos, early)) = (&self.ring, self.ring.polys.0.field(), self.early.as_ref()?);
        let low = field.characteristic().iter_u64_digits().next()? % (1 << twos);
        // The digits of the exponent in base p are the ⌊p·rest/2ˢ⌋ of a long division.
        let (mut power, mut rest) = (ring.one(), 1);
        for _ in 0..field.degree() {
            let digit = ring.mul(&ring.pow(early, rest), &ring.pow(&ring.polys.x(), (low * rest) >> twos));
            power = if ring.is_one(&power) { digit } else { ring.mul(&self.apply(&power), &digit) };
            rest = low * rest % (1 << twos);
        }
        Some((power, *twos))
    }

    /// The q-th power.
    pub fn over_field(&self, a: &Poly<F::Elem>) -> Poly<F::Elem> {
        (0..self.ring.polys.0.field().degree()).fold(a.clone(), |a, _| self.apply(&a))
    }
}
