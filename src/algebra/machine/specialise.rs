//! Running a hot loop on the fastest representation of its ring.
//!
//! A [`Job`] is compiled once for each fixed width, so jobs are few and hold only the loop itself.

use num_bigint::BigUint;

use super::montgomery::{Montgomery, Quadratic};
use crate::algebra::{Fe, Gf, Ring};

/// Another representation of a [`Gf`].
pub trait Representation: Ring {
    fn import(&self, a: &Fe) -> Self::Elem;
    fn export(&self, a: &Self::Elem) -> Fe;
}

pub trait Job {
    type Output;
    fn run<R: Representation>(self, ring: &R) -> Self::Output;
}

/// Runs the job on fixed-width Montgomery arithmetic where the ring has degree 1 or 2 and a modulus of at most
/// 576 bits, and otherwise on the ring itself, whose Montgomery arithmetic has a run-time width.
pub fn specialise<J: Job>(ring: &Gf, job: J) -> J::Output {
    if ring.degree() > 2 || ring.is_counting() || !ring.characteristic().bit(0) {
        return job.run(ring);
    }
    match ring.residues().width() {
        1 => run_fixed::<1, J>(ring, job),
        2 => run_fixed::<2, J>(ring, job),
        3 | 4 => run_fixed::<4, J>(ring, job),
        5 | 6 => run_fixed::<6, J>(ring, job),
        7..=9 => run_fixed::<9, J>(ring, job),
        _ => job.run(ring),
    }
}

fn run_fixed<const N: usize, J: Job>(field: &Gf, job: J) -> J::Output {
    let base = Montgomery::<N>::new(field.residues().modulus());
    let [m0, m1, _] = field.modulus() else { return job.run(&Fixed { field, ring: base, shift: [0; N] }) };
    // Completing the square: i = a + m₁/2.
    let shift = base.div(&base.element(m1), &base.integer(2)).expect("the characteristic is odd");
    let discriminant = calc!(base; shift * shift - base.element(m0));
    job.run(&Fixed { field, ring: Quadratic::new(base, discriminant), shift })
}

struct Fixed<'f, R, const N: usize> {
    field: &'f Gf,
    ring: R,
    shift: [u64; N],
}

impl<const N: usize> Representation for Fixed<'_, Montgomery<N>, N> {
    #[inline(never)]
    fn import(&self, a: &Fe) -> Self::Elem {
        self.ring.element(&self.field.coefficients(a)[0])
    }

    #[inline(never)]
    fn export(&self, a: &Self::Elem) -> Fe {
        self.field.element(&[self.ring.residue(a)])
    }
}

impl<const N: usize> Representation for Fixed<'_, Quadratic<Montgomery<N>>, N> {
    #[inline(never)]
    fn import(&self, a: &Fe) -> Self::Elem {
        let base = &self.ring.base;
        let coefficients = self.field.coefficients(a);
        let [c0, c1] = [0, 1].map(|i| base.element(&coefficients[i]));
        [calc!(base; c0 - c1 * self.shift), c1]
    }

    #[inline(never)]
    fn export(&self, [c0, c1]: &Self::Elem) -> Fe {
        let base = &self.ring.base;
        let coefficients: [BigUint; 2] = [&calc!(base; c0 + c1 * self.shift), c1].map(|c| base.residue(c));
        self.field.element(&coefficients)
    }
}

impl Representation for Gf {
    fn import(&self, a: &Fe) -> Fe {
        a.clone()
    }

    fn export(&self, a: &Fe) -> Fe {
        a.clone()
    }
}

impl<R: Ring, const N: usize> Ring for Fixed<'_, R, N> {
    type Elem = R::Elem;

    #[inline]
    fn zero(&self) -> R::Elem {
        self.ring.zero()
    }

    #[inline]
    fn one(&self) -> R::Elem {
        self.ring.one()
    }

    #[inline(never)]
    fn integer(&self, n: i64) -> R::Elem {
        self.ring.integer(n)
    }

    #[inline]
    fn add(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.ring.add(a, b)
    }

    #[inline]
    fn sub(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.ring.sub(a, b)
    }

    #[inline]
    fn mul(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.ring.mul(a, b)
    }

    #[inline]
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a R::Elem, &'a R::Elem)>) -> R::Elem
    where
        R::Elem: 'a,
    {
        self.ring.dot(pairs)
    }

    fn inverse(&self, a: &R::Elem) -> Option<R::Elem> {
        self.ring.inverse(a)
    }
}
