use crate::algebra::{Fe, Gf, PolyRing, Ring, Symbol};
use crate::curve::*;
use crate::runtime::draws::{Random, private_random};
use crate::testing::{curve, field, random_curve};

fn random_substitution(k: &Gf, random: &mut Random) -> Substitution {
    let draws = std::iter::repeat_with(|| [(); 5].map(|_| k.random(random)));
    let [a, b, c, d, e] = draws.into_iter().find(|[a, b, c, d, e]| !k.is_zero(&calc!(k; e * (a * d - b * c)))).unwrap();
    Substitution::new(k, [a, b, c, d], e)
}

fn image(source: &Curve, substitution: &Substitution) -> Curve {
    Curve::new(source.field(), substitution.curve(&source.model().f), source.polys().zero(), Symbol::x()).unwrap()
}

/// Igusa's definition of I₂, I₄, I₆ and I₁₀ by sums over the roots of a monic sextic, in integers.
fn invariants_from_roots(roots: [i128; 6]) -> [i128; 4] {
    let mut sums = [0; 3];
    let orders = (0..6usize.pow(6)).map(|n| [0, 1, 2, 3, 4, 5].map(|i| n / 6usize.pow(i) % 6));
    for order in orders.filter(|order| (0..6).all(|i| order.contains(&i))) {
        let d = |i: usize, j: usize| (roots[order[i]] - roots[order[j]]).pow(2);
        let triangles = d(0, 1) * d(1, 2) * d(2, 0) * d(3, 4) * d(4, 5) * d(5, 3);
        sums[0] += d(0, 1) * d(2, 3) * d(4, 5);
        sums[1] += triangles;
        sums[2] += triangles * d(0, 3) * d(1, 4) * d(2, 5);
    }
    let discriminant = (0..6).flat_map(|i| (0..i).map(move |j| (roots[i] - roots[j]).pow(2))).product();
    [sums[0] / 48, sums[1] / 72, sums[2] / 12, discriminant]
}

#[test]
fn igusa_invariants_agree_with_their_definition_by_roots() {
    let (roots, k) = ([0, 1, 2, 4, 7, -3], field(1_000_003));
    let polys = crate::algebra::PolyRing(&k);
    let sextic = roots.iter().fold(polys.one(), |f, &root| polys.mul(&f, &polys.linear(&k.integer(root as i64))));
    let quarter = polys.scale(&sextic, &k.inverse(&k.integer(4)).unwrap());
    let [j2, j4, j6, j8, j10] = igusa_invariants(&Curve::new(&k, quarter, polys.zero(), Symbol::x()).unwrap());
    let expected = invariants_from_roots(roots).map(|n| k.big_integer(&n.into()));
    let found = [
        calc!(k; 8 * j2),
        calc!(k; 4 * j2 * j2 - 96 * j4),
        calc!(k; 8 * j2 * j2 * j2 - 160 * j2 * j4 - 576 * j6),
        calc!(k; 4096 * j10),
    ];
    assert_eq!(found, expected);
    assert_eq!(calc!(k; 4 * j8), calc!(k; j2 * j6 - j4 * j4));
}

#[test]
fn igusa_invariants_in_small_characteristic_reduce_the_integral_ones() {
    let f = [1, 2, 0, -1, 1, 1, 1];
    let large = field((1 << 61) - 1);
    let integral = igusa_invariants(&curve(&large, &f, &[])).map(|j| {
        let j = i64::try_from(&large.coefficients(&j)[0]).unwrap();
        if j > 1 << 60 { j - ((1 << 61) - 1) } else { j }
    });
    for k in [3, 5, 7, 9, 11].map(field) {
        assert_eq!(igusa_invariants(&curve(&k, &f, &[])), integral.map(|j| k.integer(j)));
    }
}

#[test]
fn substitutions_are_found_again_and_respect_the_group_law() {
    let mut random = private_random();
    for (q, degree) in [3, 5, 7, 9, 25, 1009].into_iter().flat_map(|q| [(q, 5), (q, 6), (q, 5), (q, 6), (q, 6)]) {
        let source = random_curve(&field(q), degree, &mut random);
        let target = image(&source, &random_substitution(source.field(), &mut random));
        let found = substitution_between(&source, &target).unwrap().unwrap();
        assert!(image(&source, &found) == target);
        let (from, to) = (Jacobian::new(&source), Jacobian::new(&target));
        for _ in 0..10 {
            let (a, b) = (from.random(&mut random), from.random(&mut random));
            assert_eq!(found.class(&a.add(&b), &to), found.class(&a, &to).add(&found.class(&b, &to)));
            assert_eq!(found.inverse().class(&found.class(&a, &to), &from), a);
        }
    }
}

#[test]
fn isomorphism_agrees_with_a_search_of_all_substitutions() {
    let (k, mut random) = (field(3), private_random());
    let entries = |n: i64| [1, 3, 9, 27].map(|place| k.integer(n / place % 3));
    let invertible = |[a, b, c, d]: &[Fe; 4]| !k.is_zero(&calc!(k; a * d - b * c));
    let all: Vec<_> =
        (0..81).map(entries).filter(invertible).map(|matrix| Substitution::new(&k, matrix, k.one())).collect();
    let curves: Vec<Curve> = (0..40).map(|i| random_curve(&k, 5 + i % 2, &mut random)).collect();
    for source in &curves {
        let images: Vec<_> = all.iter().map(|substitution| substitution.curve(&source.model().f)).collect();
        for target in &curves {
            assert_eq!(substitution_between(source, target).unwrap().is_some(), images.contains(&target.model().f));
        }
    }
}

#[test]
fn elliptic_curves_are_isomorphic_just_if_a_substitution_is_found() {
    let mut random = private_random();
    for k in [3, 5, 7, 9, 13].map(field) {
        let (polys, mut found) = (PolyRing(&k), 0);
        let curves: Vec<Curve> = (0..24).map(|_| random_curve(&k, 3, &mut random)).collect();
        let units: Vec<_> = k.elements().skip(1).collect();
        for source in &curves {
            let moved = |(a, b)| {
                polys.evaluate_in(&source.model().f, &polys, |c| polys.constant(c.clone()), &polys.poly(vec![b, a]))
            };
            let cubics = units.iter().flat_map(|a| k.elements().map(|b| (a.clone(), b))).map(moved);
            let models: Vec<_> =
                cubics.flat_map(|f| units.iter().map(|e| polys.scale(&f, &k.square(e))).collect::<Vec<_>>()).collect();
            for target in &curves {
                let map = substitution_between(source, target).unwrap();
                assert_eq!(map.is_some(), models.contains(&target.model().f));
                if let Some(map) = map {
                    assert!(image(source, &map) == *target);
                    let alike = cubic_substitutions(source, target, &map.tangent()[0][0]);
                    assert!(alike.iter().any(|other| (&other.matrix, &other.e) == (&map.matrix, &map.e)));
                    assert!(alike.iter().all(|other| image(source, other) == *target));
                }
                found += usize::from(models.contains(&target.model().f));
            }
        }
        assert!(found > curves.len());
    }
}
