use num_bigint::BigUint;

use crate::algebra::*;
use crate::runtime::draws::private_random;
use crate::testing::{field, poly, prime_below};

#[test]
fn primality_agrees_with_trial_division() {
    for n in (0..3000).chain(1_018_000..1_040_000usize) {
        assert_eq!(primes::is_prime(&n.into()), n > 1 && (2..=n.isqrt()).all(|d| n % d != 0), "{n}");
    }
}

#[test]
fn strong_pseudoprimes_are_composite() {
    for n in ["1194649", "3825123056546413051", "318665857834031151167461", "3317044064679887385961981"] {
        assert!(!primes::is_prime(&n.parse().unwrap()), "{n}");
    }
    assert!(primes::is_prime(&((BigUint::from(1u32) << 521) - 1u32)));
}

#[test]
fn standard_moduli_stay_as_released() {
    let shown = [4, 9, 25, 27, 49, 256, 1009 * 1009].map(|order| field(order).to_string());
    let expected = [
        "GF(2, a^2 + a + 1)",
        "GF(3, a^2 + 1)",
        "GF(5, a^2 + a + 1)",
        "GF(3, a^3 + 2*a + 1)",
        "GF(7, a^2 + 1)",
        "GF(2, a^8 + a^4 + a^3 + a + 1)",
        "GF(1009, a^2 + a + 3)",
    ];
    assert_eq!(shown, expected);
}

#[test]
fn square_roots_agree_with_brute_force() {
    for k in [2, 3, 8, 9, 17, 81, 125, 257].map(field) {
        for a in k.elements() {
            assert_eq!(k.sqrt(&a), k.elements().find(|root| k.square(root) == a));
        }
    }
}

#[test]
fn square_roots_in_large_fields() {
    let mut random = private_random();
    for k in [field(0xffff_ffff_0000_0001), Gf::of_prime(&prime_below(200)).standard(2).unwrap()] {
        let a = k.random(&mut random);
        assert!([k.neg(&a), a.clone()].contains(&k.sqrt(&k.square(&a)).unwrap()));
    }
}

#[test]
fn embeddings_are_homomorphisms_and_commute() {
    let mut random = private_random();
    for p in [2, 3, 101] {
        let prime = field(p);
        let mut tower = |degree| {
            let mut candidates = std::iter::repeat_with(|| PolyRing(&prime).random_monic(degree, &mut random));
            candidates.find_map(|modulus| prime.extend_by(&modulus, "b").ok()).unwrap()
        };
        let fields = [1, 2, 2, 3, 4, 6, 8, 12].map(&mut tower);
        for (k, l) in fields.iter().flat_map(|k| fields.iter().filter(|l| l.contains(k)).map(move |l| (k, l))) {
            let (a, b) = (k.random(&mut random), k.random(&mut random));
            assert_eq!(l.embed(k, &calc!(k; a * b + a)), calc!(l; l.embed(k, &a) * l.embed(k, &b) + l.embed(k, &a)));
            assert_eq!(l.restrict(k, &l.embed(k, &a)), Some(a.clone()));
            assert_eq!(l.restrict(k, &l.generator()).is_some(), k.degree() == l.degree());
            for m in fields.iter().filter(|m| m.contains(l)) {
                assert_eq!(m.embed(l, &l.embed(k, &a)), m.embed(k, &a));
            }
        }
    }
}

#[test]
fn frobenius_of_a_galois_ring_fixes_its_subring() {
    let (small, large, mut random) = (field(9).with_digits(4), field(729).with_digits(4), private_random());
    let (a, b) = (large.embed(&small, &small.random(&mut random)), large.random(&mut random));
    assert_eq!(large.frobenius_power(&a, 2), a);
    assert_eq!(large.frobenius(&large.mul(&a, &b)), large.mul(&large.frobenius(&a), &large.frobenius(&b)));
}

#[test]
fn bad_fields_are_refused() {
    assert!(Gf::of_order(&1001u32.into()).err().unwrap().message().contains("composite"));
    let k = field(5);
    assert!(k.extend_by(&poly(&k, &[1, 0, 1]), "a").err().unwrap().message().contains("factor a + 2"));
}
