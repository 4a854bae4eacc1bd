//! One set of axioms, run on every ring.

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use rand::RngExt;

use crate::algebra::*;
use crate::runtime::draws::{Random, private_random};
use crate::testing::{field, poly, prime_below, say_untested};

fn check<R: Ring>(r: &R, is_field: bool, draw: impl Fn(&mut Random) -> R::Elem) {
    let mut random = private_random();
    assert_ne!(r.zero(), r.one());
    assert_eq!(r.inverse(&r.zero()), None);
    assert_eq!(r.inverse(&r.integer(-1)), Some(r.integer(-1)));
    assert_eq!(r.add(&r.integer(-7), &r.integer(12)), r.times(5, &r.one()));
    for round in 0..24 {
        let [mut a, mut b, c] = [(); 3].map(|_| draw(&mut random));
        // The extreme residues exercise every carry.
        match round {
            0 => a = r.zero(),
            1 => (a, b) = (r.integer(-1), r.integer(-1)),
            _ => {}
        }
        assert_eq!(calc!(r; a + b), calc!(r; b + a));
        assert_eq!(calc!(r; a * b), calc!(r; b * a));
        assert_eq!(calc!(r; (a + b) + c), calc!(r; a + (b + c)));
        assert_eq!(calc!(r; (a * b) * c), calc!(r; a * (b * c)));
        assert_eq!(calc!(r; a * (b + c)), calc!(r; a * b + a * c));
        assert_eq!(calc!(r; a - b + b), a);
        assert_eq!(calc!(r; a * r.one() + r.zero()), a);
        assert!(r.is_zero(&calc!(r; -a + a)));
        assert_eq!(r.pow(&a, 3), calc!(r; a * a * a));
        assert_eq!(r.dot([(&a, &b), (&b, &c), (&a, &a)].into_iter()), calc!(r; a * b + b * c + a * a));
        match r.inverse(&a) {
            Some(inverse) => assert!(r.is_one(&r.mul(&a, &inverse))),
            None => assert!(!is_field || r.is_zero(&a)),
        }
    }
}

fn primes() -> Vec<BigUint> {
    [2, 10, 24, 25, 32, 61, 64, 65, 128, 190, 256, 384, 521, 576, 640].map(prime_below).into()
}

#[test]
fn finite_fields() {
    for p in primes().into_iter().chain([2u32.into()]) {
        for degree in if p.bits() < 200 { 1..=5 } else { 1..=2 } {
            let k = Gf::of_prime(&p).standard(degree).unwrap();
            check(&k, true, |random| k.random(random));
        }
    }
}

#[test]
fn prime_fields_agree_with_big_integers() {
    let mut random = private_random();
    for p in primes() {
        let k = Gf::of_prime(&p);
        let plain: Vec<BigUint> = (0..40).map(|_| random_below(&p, &mut random)).collect();
        let elements: Vec<Fe> = plain.iter().map(|n| k.element(std::slice::from_ref(n))).collect();
        let expected = plain.iter().zip(plain.iter().rev()).map(|(a, b)| a * b).sum::<BigUint>() % &p;
        assert_eq!(k.coefficients(&k.dot(elements.iter().zip(elements.iter().rev()))), [expected]);
    }
}

#[test]
fn galois_rings() {
    for (order, digits) in [(3, 4), (27, 5), (49, 2), (125, 60)] {
        let ring = field(order).with_digits(digits);
        check(&ring, false, |random| ring.random(random));
    }
}

#[test]
fn fixed_width_rings() {
    struct Check<'f>(&'f Gf);
    impl Job for Check<'_> {
        type Output = ();
        fn run<R: Representation>(self, r: &R) {
            let (k, mut random) = (self.0, private_random());
            check(r, k.digits() == 1, |random| r.import(&k.random(random)));
            for _ in 0..20 {
                let (a, b) = (k.random(&mut random), k.random(&mut random));
                assert_eq!(r.export(&calc!(r; r.import(&a) * r.import(&b) - r.import(&a))), calc!(k; a * b - a));
            }
        }
    }
    let fields = primes().into_iter().flat_map(|p| [1, 2].map(|degree| Gf::of_prime(&p).standard(degree).unwrap()));
    for k in fields.chain([field(25).with_digits(3), field(7).with_digits(40)]) {
        specialise(&k, Check(&k));
    }
}

/// The largest prime below 2^bits that is −1 modulo 2^zeros.
fn prime_before_multiple(bits: u32, zeros: u32) -> BigUint {
    let top = BigUint::from(1u32) << (bits - zeros);
    (0u32..).map(|gap| ((&top - gap) << zeros) - 1u32).find(primes::is_prime).unwrap()
}

fn compare_with_portable(k: &Gf, random: &mut Random) {
    let portable = &k.portable();
    // Whatever value it stands for, the residue p − 1 in every coefficient has the most carries.
    let largest = Fe::of_words(&(k.characteristic() - 1u32).to_u64_digits().repeat(k.degree()));
    let edges = [k.zero(), k.one(), k.integer(-1), calc!(k; -k.generator() - k.one()), largest];
    let all: Vec<Fe> = edges.into_iter().chain((0..3).map(|_| k.random(random))).collect();
    let results = |r: &Gf, a: &Fe, b: &Fe| {
        [r.add(a, b), r.sub(a, b), r.mul(a, b), r.square(a), r.neg(a), r.dot(all.iter().map(|c| (c, b)))]
    };
    for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        assert_eq!(results(k, a, b), results(portable, a, b), "{k}");
    }
}

/// Each width with primes that barely reach its top limb, that leave one bit of it, and that fill it. Each of those has
/// the lower half of p + 1 zero or not, and every kind of quadratic modulus. As p = 3 modulo 4, one is a² + 1.
#[test]
fn fixed_widths_agree_with_the_portable_loops() {
    let mut random = private_random();
    for width in (1..=11).chain([15]) {
        let mut branches = BTreeSet::new();
        for spare_bits in [62, 1, 0] {
            for zeros in [2, 64 * (width / 2)].into_iter().filter(|&zeros| zeros > 0) {
                let prime = Gf::of_prime(&prime_before_multiple(64 * width - spare_bits, zeros));
                let tiny = [[1, 0, 1], [1, 0, 2], [1, 1, 1], [1, 2, 3], [1, 3, 2]].map(|m| poly(&prime, &m));
                let dense = [2, 2, 2, 3, 3, 3].map(|degree| PolyRing(&prime).random_monic(degree, &mut random));
                let extensions = tiny.iter().chain(&dense).filter_map(|modulus| prime.extend_by(modulus, "b").ok());
                for k in extensions.chain([prime.clone()]) {
                    compare_with_portable(&k, &mut random);
                    branches.extend(k.fixed().map(|fixed| fixed.branches()));
                }
            }
        }
        match (width, branches.len()) {
            (1, count) => assert!(count > 0),
            (11.., 1..) => {}
            (_, 0) => say_untested(&format!("the products of {width} limbs")),
            (_, count) => assert_eq!(count, 8, "width {width} reaches only {branches:?}"),
        }
    }
}

/// Bits, short vectors, and each precision with and without several runs, for sparse and dense moduli around the lengths of their blocks.
#[test]
fn packed_extensions_agree_with_vectors_of_residues() {
    let mut random = private_random();
    for p in [2, 3, 61, 101, 1009, 1907, 1949, 524_287, 16_777_213] {
        let prime = field(p);
        let polys = PolyRing(&prime);
        for degree in [3, 4, 5, 6, 7, 8, 9, 16, 17, 32, 33, 64, 65] {
            let dense = std::iter::repeat_with(|| polys.random_monic(degree, &mut random))
                .find_map(|m| prime.extend_by(&m, "b").ok());
            let standard = prime.standard(degree).unwrap();
            let lifted = (p == 3).then(|| standard.with_digits(5));
            for k in [dense.unwrap(), standard].iter().chain(&lifted) {
                let portable = &k.portable();
                let extreme = k.element(&vec![(p / 2).into(); degree]);
                let all = [k.zero(), k.one(), extreme, k.random(&mut random), k.random(&mut random)];
                let results = |r: &Gf, a: &Fe, b: &Fe| {
                    (r.mul(a, b), r.dot(all.iter().map(|c| (c, b))), r.inverse(a), r.pow_big(a, &999u32.into()))
                };
                for (a, b) in all.iter().zip(all.iter().rev()) {
                    assert_eq!(results(k, a, b), results(portable, a, b), "{k}");
                }
            }
        }
    }
}

fn small_rational(random: &mut Random) -> Rational {
    let [a, b] = [random.random_range(-9..10), random.random_range(1..5)].map(|n| Rational::from(BigInt::from(n)));
    Rationals.div(&a, &b).unwrap()
}

#[test]
fn rationals() {
    check(&Rationals, true, small_rational);
}

#[test]
fn polynomials_series_and_quotients() {
    let k = field(49);
    let polys = PolyRing(&k);
    check(&polys, false, |random| polys.random(random.random_range(0..130), random));
    check(&SeriesRing::new(&k, 7), false, |random| polys.random(7, random));
    check(&Modular::new(&k, &poly(&k, &[1, 0, 0, 2])), true, |random| polys.random(3, random));
    let fractions = Fractions(polys);
    check(&fractions, true, |random| fractions.fraction(polys.random(4, random), polys.random_monic(2, random)));
}

#[test]
fn several_symbols() {
    for scalars in [Scalars::Rationals, Scalars::Finite(field(3))] {
        let scalar = |random: &mut Random| match scalars.field() {
            Some(k) => Scalar::Finite(k.random(random)),
            None => Scalar::Rational(small_rational(random)),
        };
        let polys = MPolyRing(&scalars);
        let draw = |random: &mut Random| {
            let symbols = [Symbol::x(), Symbol::y(), Symbol::new(2, "z")];
            let monomial =
                |random: &mut Random| Monomial::power(&symbols[random.random_range(0..3)], random.random_range(0..3));
            polys.collect([(); 3].map(|_| (monomial(random), scalar(random))))
        };
        check(&scalars, true, scalar);
        check(&polys, false, draw);
        let fractions = Fractions(polys);
        let denominator = |random: &mut Random| std::iter::repeat_with(|| draw(random)).find(|f| !f.is_zero()).unwrap();
        check(&fractions, true, |random| fractions.fraction(draw(random), denominator(random)));
    }
}

#[test]
fn matrices() {
    let (k, mut random) = (field(5), private_random());
    for _ in 0..100 {
        let [a, b, c] = [(); 3].map(|_| Matrix::from_fn(4, 4, |_, _| k.random(&mut random)));
        let sum = |a: &Matrix<Fe>, b: &Matrix<Fe>| Matrix::from_fn(4, 4, |i, j| k.add(&a[i][j], &b[i][j]));
        assert_eq!(a.mul(&k, &b).mul(&k, &c), a.mul(&k, &b.mul(&k, &c)));
        assert_eq!(a.mul(&k, &sum(&b, &c)), sum(&a.mul(&k, &b), &a.mul(&k, &c)));
        assert_eq!(a.mul(&k, &b).determinant(&k), k.mul(&a.determinant(&k), &b.determinant(&k)));
        let null_space = a.null_space(&k);
        assert_eq!(a.rank(&k) + null_space.len(), 4);
        assert!(null_space.iter().all(|v| a.apply(&k, v).iter().all(|entry| k.is_zero(entry))));
        match a.inverse(&k) {
            Some(inverse) => assert_eq!(a.mul(&k, &inverse), Matrix::identity(&k, 4)),
            None => assert!(k.is_zero(&a.determinant(&k))),
        }
    }
}
