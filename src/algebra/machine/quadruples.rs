//! Running a hot loop whose every operation is on four elements at once, as those on theta coordinates are.

use num_bigint::BigUint;

use super::gaussian::{self, Elements, Gaussian};
use super::lanes::Lanes;
use super::limbs;
use crate::algebra::{Fe, Gf, Job, Representation, Ring, specialise};

/// A representation of four elements of a field.
pub trait Quadruples {
    type Four: Clone;

    fn load(&self, a: &[Fe; 4]) -> Self::Four;
    fn store(&self, a: &Self::Four) -> [Fe; 4];
    /// These two are entry by entry.
    fn multiply_by(&self, a: &mut Self::Four, b: &Self::Four);
    fn square_each(&self, a: &mut Self::Four);
    /// Hadamard's x ± y ± z ± t, where the sign of t is the product of the other two. The result must be multiplied before it is
    /// transformed again.
    fn transform(&self, a: &mut Self::Four);
    /// The entries with these indices.
    fn picked(&self, a: &Self::Four, indices: [usize; 4]) -> Self::Four;

    fn product(&self, a: &Self::Four, b: &Self::Four) -> Self::Four {
        let mut product = a.clone();
        self.multiply_by(&mut product, b);
        product
    }

    fn squares(&self, a: &Self::Four) -> Self::Four {
        let mut squares = a.clone();
        self.square_each(&mut squares);
        squares
    }

    fn hadamard(&self, a: &Self::Four) -> Self::Four {
        let mut image = a.clone();
        self.transform(&mut image);
        image
    }
}

pub trait QuadrupleJob {
    type Output;
    fn run<Q: Quadruples>(self, quadruples: &Q) -> Self::Output;
}

/// Runs the job in the lanes of vectors if the field allows that, and otherwise entry by entry.
pub fn on_quadruples<J: QuadrupleJob>(field: &Gf, job: J) -> J::Output {
    if let Some(vectors) = InLanes::<12, 12, 1>::new(field) {
        job.run(&vectors)
    } else if let Some(vectors) = InLanes::<18, 9, 2>::new(field) {
        job.run(&vectors)
    } else {
        specialise(field, ByEntries(job))
    }
}

struct ByEntries<J>(J);

impl<J: QuadrupleJob> Job for ByEntries<J> {
    type Output = J::Output;

    fn run<R: Representation>(self, ring: &R) -> J::Output {
        self.0.run(ring)
    }
}

impl<R: Representation> Quadruples for R {
    type Four = [R::Elem; 4];

    #[inline(never)]
    fn load(&self, [x, y, z, t]: &[Fe; 4]) -> Self::Four {
        [self.import(x), self.import(y), self.import(z), self.import(t)]
    }

    #[inline(never)]
    fn store(&self, [x, y, z, t]: &Self::Four) -> [Fe; 4] {
        [self.export(x), self.export(y), self.export(z), self.export(t)]
    }

    #[inline(never)]
    fn multiply_by(&self, a: &mut Self::Four, b: &Self::Four) {
        a.iter_mut().zip(b).for_each(|(a, b)| *a = self.mul(a, b));
    }

    #[inline(never)]
    fn square_each(&self, a: &mut Self::Four) {
        a.iter_mut().for_each(|a| *a = self.square(a));
    }

    #[inline(never)]
    fn transform(&self, a: &mut Self::Four) {
        for (i, j) in [(0, 2), (1, 3), (0, 1), (2, 3)] {
            (a[i], a[j]) = (self.add(&a[i], &a[j]), self.sub(&a[i], &a[j]));
        }
    }

    #[inline(never)]
    fn picked(&self, a: &Self::Four, [i, j, k, l]: [usize; 4]) -> Self::Four {
        [a[i].clone(), a[j].clone(), a[k].clone(), a[l].clone()]
    }
}

/// A field with its [`Gaussian`] arithmetic.
struct InLanes<'k, const N: usize, const S: usize, const STRIPS: usize> {
    field: &'k Gf,
    ring: Gaussian<N, S, STRIPS>,
    modulus: Vec<u64>,
    /// The factors that change Montgomery's form of the field to that of the lanes, and back.
    changes: [[Lanes; N]; 2],
}

impl<'k, const N: usize, const S: usize, const STRIPS: usize> InLanes<'k, N, S, STRIPS> {
    /// For two words or fewer, the arithmetic of the field is as fast.
    fn new(field: &'k Gf) -> Option<Self> {
        let (p, width) = (field.characteristic(), field.residues().width());
        (width > 2 && field.digits() == 1 && field.modulus() == [1u32, 0, 1].map(BigUint::from)).then_some(())?;
        let ring = Gaussian::new(&(p + 1u32).to_u64_digits(), p.bits() as usize)?;
        let (own, other) = (64 * (width + 1), Gaussian::<N, S, STRIPS>::R_BITS);
        let changes = [2 * other - own, own].map(|bits| {
            let (words, mut residue) = (((BigUint::from(1u32) << bits) % p).to_u64_digits(), [[0.0; 4]; N]);
            (0..4).for_each(|lane| gaussian::load(&words, lane, &mut residue));
            residue
        });
        Some(InLanes { field, ring, modulus: p.to_u64_digits(), changes })
    }
}

impl<const N: usize, const S: usize, const STRIPS: usize> Quadruples for InLanes<'_, N, S, STRIPS> {
    type Four = Elements<N>;

    #[inline(never)]
    fn load(&self, a: &[Fe; 4]) -> Elements<N> {
        let mut plain = [[[0.0; 4]; N]; 2];
        for (lane, entry) in a.iter().enumerate() {
            for (words, part) in entry.0.chunks(self.modulus.len()).zip(&mut plain) {
                gaussian::load(words, lane, part);
            }
        }
        self.ring.scale(&mut plain, &self.changes[0]);
        plain
    }

    #[inline(never)]
    fn store(&self, a: &Elements<N>) -> [Fe; 4] {
        let mut plain = *a;
        self.ring.scale(&mut plain, &self.changes[1]);
        std::array::from_fn(|lane| {
            let mut entry = self.field.zero();
            for (words, part) in entry.0.chunks_mut(self.modulus.len()).zip(&plain) {
                if gaussian::store(part, lane, words) {
                    limbs::add(words, &self.modulus);
                }
            }
            entry
        })
    }

    fn multiply_by(&self, a: &mut Elements<N>, b: &Elements<N>) {
        self.ring.multiply(a, b);
    }

    fn square_each(&self, a: &mut Elements<N>) {
        self.ring.square(a);
    }

    fn transform(&self, a: &mut Elements<N>) {
        self.ring.hadamard(a);
    }

    #[inline(never)]
    fn picked(&self, a: &Elements<N>, [i, j, k, l]: [usize; 4]) -> Elements<N> {
        let mut picked = *a;
        picked.as_flattened_mut().iter_mut().for_each(|limb| *limb = [limb[i], limb[j], limb[k], limb[l]]);
        picked
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::primes;
    use crate::runtime::draws::private_random;
    use crate::testing::{poly, say_untested};

    /// Every operation, on the largest operands that it allows.
    fn results<Q: Quadruples>(q: &Q, points: &[[Fe; 4]; 2]) -> Vec<[Fe; 4]> {
        let ([mut a, mut b], mut all) = (points.each_ref().map(|point| q.load(point)), Vec::new());
        for _ in 0..6 {
            let [c, d] = [&a, &b].map(|own| q.hadamard(own));
            all.extend([&a, &b, &c].map(|own| q.store(own)));
            (a, b) = (q.product(&c, &q.picked(&d, [2, 0, 0, 3])), q.squares(&d));
        }
        all
    }

    fn compare<const N: usize, const S: usize, const STRIPS: usize>(bits: u32, zeros: u32) {
        let top = BigUint::from(1u32) << (bits - zeros);
        let prime = Gf::of_prime(&(0u32..).map(|gap| ((&top - gap) << zeros) - 1u32).find(primes::is_prime).unwrap());
        let (k, random) = (&prime.extend_by(&poly(&prime, &[1, 0, 1]), "i").unwrap(), &mut private_random());
        let Some(vectors) = InLanes::<N, S, STRIPS>::new(k) else {
            return say_untested("products in the lanes of vectors");
        };
        let edges = [k.zero(), k.one(), k.integer(-1), calc!(k; -k.generator() - k.one())];
        for round in 0..100 {
            let repeated = k.random(random);
            let points = [(); 2].map(|()| match round % 3 {
                0 => [(); 4].map(|()| k.random(random)),
                1 => [(); 4].map(|()| repeated.clone()),
                _ => [0, 1, 2, 3].map(|lane| edges[(lane * round / 7) % 4].clone()),
            });
            assert_eq!(results(&vectors, &points), results(k, &points), "{k}");
        }
    }

    #[test]
    fn lanes_agree_with_the_field() {
        [(130, 88), (192, 90), (256, 200), (258, 88)]
            .into_iter()
            .for_each(|(bits, zeros)| compare::<12, 12, 1>(bits, zeros));
        [(259, 132), (384, 300), (390, 132)].into_iter().for_each(|(bits, zeros)| compare::<18, 9, 2>(bits, zeros));
    }
}
