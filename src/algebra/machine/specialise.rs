//! Running a hot loop on the fastest representation of its ring.
//!
//! A [`Job`] is compiled once for each size of element, so jobs are few and hold only the loop itself. Only one-word
//! arithmetic is inlined into it. Wider arithmetic is reached through a pointer, which costs little beside the work,
//! and lets rings of different widths share one copy of the job.

use num_bigint::BigUint;

use super::montgomery::{Montgomery, Quadratic};
use super::wide::Wide;
use crate::algebra::ring::by_additions;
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
    if ring.is_counting() || !ring.characteristic().bit(0) {
        return job.run(ring);
    }
    match (ring.degree(), ring.residues().width()) {
        (1, 1) => job.run(&Prime::<1>::new(ring)),
        (1, 2) => job.run(&Wide::<2>::new(Prime::<2>::new(ring))),
        (1, 3 | 4) => job.run(&Wide::<4>::new(Prime::<4>::new(ring))),
        (1, 5 | 6) => job.run(&Wide::<9>::new(Prime::<6>::new(ring))),
        (1, 7..=9) => job.run(&Wide::<9>::new(Prime::<9>::new(ring))),
        (2, 1) => job.run(&Wide::<2>::new(Square::<1>::new(ring))),
        (2, 2) => job.run(&Wide::<4>::new(Square::<2>::new(ring))),
        (2, 3 | 4) => job.run(&Wide::<9>::new(Square::<4>::new(ring))),
        (2, 5 | 6) => job.run(&Wide::<18>::new(Square::<6>::new(ring))),
        (2, 7..=9) => job.run(&Wide::<18>::new(Square::<9>::new(ring))),
        _ => job.run(ring),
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

/// A ring of degree 1, on N limbs.
struct Prime<const N: usize> {
    field: Gf,
    ring: Montgomery<N>,
}

/// A ring of degree 2, on the basis 1 and i = a + m₁/2, where a² + m₁a + m₀ = 0. Then i² is in the base.
struct Square<const N: usize> {
    field: Gf,
    ring: Quadratic<Montgomery<N>>,
    /// m₁/2.
    shift: [u64; N],
}

impl<const N: usize> Prime<N> {
    fn new(field: &Gf) -> Self {
        Prime { field: field.clone(), ring: Montgomery::new(field.residues().modulus()) }
    }
}

impl<const N: usize> Square<N> {
    fn new(field: &Gf) -> Self {
        let base = Montgomery::<N>::new(field.residues().modulus());
        let [m0, m1] = [0, 1].map(|n| base.element(&field.modulus()[n]));
        let shift = base.div(&m1, &base.integer(2)).expect("the characteristic is odd");
        let discriminant = calc!(base; shift * shift - m0);
        Square { field: field.clone(), ring: Quadratic::new(base, discriminant), shift }
    }
}

impl<const N: usize> Representation for Prime<N> {
    #[inline(never)]
    fn import(&self, a: &Fe) -> Self::Elem {
        self.ring.element(&self.field.coefficients(a)[0])
    }

    #[inline(never)]
    fn export(&self, a: &Self::Elem) -> Fe {
        self.field.element(&[self.ring.residue(a)])
    }
}

impl<const N: usize> Representation for Square<N> {
    fn import(&self, a: &Fe) -> Self::Elem {
        let base = &self.ring.base;
        let coefficients = self.field.coefficients(a);
        let [c0, c1] = [0, 1].map(|n| base.element(&coefficients[n]));
        [calc!(base; c0 - c1 * self.shift), c1]
    }

    fn export(&self, [c0, c1]: &Self::Elem) -> Fe {
        let base = &self.ring.base;
        let coefficients: [BigUint; 2] = [&calc!(base; c0 + c1 * self.shift), c1].map(|c| base.residue(c));
        self.field.element(&coefficients)
    }
}

/// Makes a type a ring by the ring in its field of that name.
macro_rules! ring_by_field {
    ($type:ident, $element:ty) => {
        impl<const N: usize> Ring for $type<N> {
            type Elem = $element;

            #[inline]
            fn zero(&self) -> $element {
                self.ring.zero()
            }

            #[inline]
            fn one(&self) -> $element {
                self.ring.one()
            }

            fn integer(&self, n: i64) -> $element {
                self.ring.integer(n)
            }

            #[inline]
            fn add(&self, a: &$element, b: &$element) -> $element {
                self.ring.add(a, b)
            }

            #[inline]
            fn sub(&self, a: &$element, b: &$element) -> $element {
                self.ring.sub(a, b)
            }

            #[inline]
            fn mul(&self, a: &$element, b: &$element) -> $element {
                self.ring.mul(a, b)
            }

            #[inline(always)]
            fn times(&self, n: u32, a: &$element) -> $element {
                by_additions(self, n, a)
            }

            fn inverse(&self, a: &$element) -> Option<$element> {
                self.ring.inverse(a)
            }
        }
    };
}

ring_by_field!(Prime, [u64; N]);
ring_by_field!(Square, [[u64; N]; 2]);
