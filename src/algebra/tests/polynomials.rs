use rand::RngExt;

use crate::algebra::*;
use crate::runtime::draws::private_random;
use crate::testing::{field, poly};

#[test]
fn irreducible_polynomials_are_counted_by_the_necklace_formula() {
    for (order, degree, expected) in [(2, 8, 30), (3, 6, 116), (4, 4, 60), (5, 4, 150), (9, 3, 240)] {
        let k = field(order);
        let elements: Vec<Fe> = k.elements().collect();
        let monic = |index: u64| {
            let digits = (0..degree).map(|i| elements[(index / order.pow(i) % order) as usize].clone());
            PolyRing(&k).poly(digits.chain([k.one()]).collect())
        };
        assert_eq!(
            (0..order.pow(degree)).filter(|&index| PolyRing(&k).is_irreducible(&monic(index))).count(),
            expected
        );
    }
}

#[test]
fn factors_are_irreducible_and_multiply_back() {
    let mut random = private_random();
    for k in [2, 3, 4, 9, 125, 1009].map(field) {
        let polys = PolyRing(&k);
        for _ in 0..25 {
            let mut piece =
                || polys.pow(&polys.random_monic(random.random_range(0..6), &mut random), random.random_range(1..7));
            let f = calc!(polys; piece() * piece() * piece());
            let factors = polys.factor(&f);
            assert!(factors.iter().all(|(g, _)| polys.is_irreducible(g)));
            assert!(factors.windows(2).all(|pair| pair[0].0 != pair[1].0));
            assert_eq!(
                factors.iter().fold(polys.one(), |product, (g, e)| polys.mul(&product, &polys.pow(g, *e as u64))),
                f
            );
            assert_eq!(polys.roots(&f), k.elements().filter(|x| k.is_zero(&polys.evaluate(&f, x))).collect::<Vec<_>>());
        }
    }
}

#[test]
fn division_bezout_and_resultant() {
    let (k, mut random) = (field(7), private_random());
    let polys = PolyRing(&k);
    for _ in 0..200 {
        let roots: Vec<Fe> = (0..random.random_range(0..6)).map(|_| k.random(&mut random)).collect();
        let a = roots.iter().fold(polys.one(), |a, root| polys.mul(&a, &polys.linear(root)));
        let b = polys.random(random.random_range(0..9), &mut random);
        let (quotient, remainder) = polys.div_rem(&b, &a).unwrap();
        assert_eq!(calc!(polys; quotient * a + remainder), b);
        let [gcd, s, t] = polys.bezout(&a, &b).unwrap();
        assert_eq!(calc!(polys; s * a + t * b), gcd);
        assert!(polys.reduce(&a, &gcd).is_zero() && polys.reduce(&b, &gcd).is_zero());
        let product = roots.iter().fold(k.one(), |product, root| k.mul(&product, &polys.evaluate(&b, root)));
        assert_eq!(polys.resultant(&a, &b), Some(product));
    }
}

#[test]
fn series_roots_and_rational_reconstruction() {
    let k = field(1009);
    let (polys, series) = (PolyRing(&k), SeriesRing::new(&k, 6));
    // The Catalan numbers: (1 − √(1 − 4t))/2.
    let root = series.sqrt(&poly(&k, &[-4, 1]), &k.one()).unwrap();
    assert_eq!(root, poly(&k, &[-28, -10, -4, -2, -2, 1]));
    let fibonacci = poly(&k, &[5, 3, 2, 1, 1, 0]);
    let fraction = polys.reconstruct(&fibonacci, &polys.monomial(k.one(), 6), 2);
    assert_eq!(fraction, Some((poly(&k, &[-1, 0]), poly(&k, &[1, 1, -1]))));
}

#[test]
fn a_product_that_is_too_long_for_one_transform_is_left_to_karatsuba() {
    let k = field(2).standard(16).unwrap();
    let long = vec![k.one(); 550_000];
    assert!(k.convolve(&long, &long).is_none() && k.convolve(&long[..12], &long[..12]).is_some());
}

/// Primes with 2 to the powers 1, 2, 3 and 32 in p − 1, which the character that sorts roots depends on.
#[test]
fn planted_roots_are_found_in_large_fields() {
    let random = &mut private_random();
    for p in [(1 << 61) - 1, 18_446_744_073_709_551_557, 1_000_000_000_000_000_009, 18_446_744_069_414_584_321u64] {
        for k in [1, 2, 3].map(|degree| Gf::of_prime(&p.into()).standard(degree).unwrap()) {
            let polys = PolyRing(&k);
            for count in [3, 5, 6, 14] {
                // Zero, and powers that no character of small order tells apart.
                let special = [k.zero(), k.one(), k.pow(&k.integer(2), 64), k.pow(&k.integer(3), 64)];
                let mut roots: Vec<Fe> = special.into_iter().take(count % 5).collect();
                roots.resize_with(count, || k.random(random));
                roots.sort_by_key(|root| k.sort_key(root));
                let rest = std::iter::repeat_with(|| polys.random_monic(2, random)).find(|f| polys.is_irreducible(f));
                assert_eq!(polys.roots(&polys.with_roots(&roots)), roots);
                assert_eq!(polys.roots(&polys.mul(&polys.with_roots(&roots), &rest.unwrap())), roots);
            }
        }
    }
}
