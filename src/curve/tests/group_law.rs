//! The group law against brute force: point counts, and the divisors of explicit functions.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::*;
use crate::runtime::draws::private_random;
use crate::testing::{curve, field, random_curve};

/// #J from the numbers of points over the first g extensions, counted one x at a time.
fn order_by_counting(curve: &Curve) -> i64 {
    let (q, genus) = (i64::try_from(curve.field().order()).unwrap(), curve.genus());
    let mut coefficients = vec![1i64];
    let mut sums = Vec::new();
    for n in 1..=genus {
        let k = curve.field().extension(n).unwrap();
        let f = k.embed_poly(curve.field(), &curve.model().f);
        let squares: Vec<Fe> = k.elements().map(|y| k.square(&y)).collect();
        let roots = |value: Fe| squares.iter().filter(|square| **square == value).count() as i64;
        let infinite = roots(PolyRing(&k).coefficient(&f, 2 * genus + 2));
        sums.push(
            infinite + k.elements().map(|x| roots(PolyRing(&k).evaluate(&f, &x))).sum::<i64>() - q.pow(n as u32) - 1,
        );
        coefficients.push((1..=n).map(|i| sums[i - 1] * coefficients[n - i]).sum::<i64>() / n as i64);
    }
    (0..genus).map(|i| coefficients[i] * (1 + q.pow((genus - i) as u32))).sum::<i64>() + coefficients[genus]
}

fn all_polys(k: &Gf, length: usize) -> Vec<Poly<Fe>> {
    let polys = PolyRing(k);
    (0..length).fold(vec![polys.zero()], |shorter, _| {
        shorter.iter().flat_map(|f| k.elements().map(|c| polys.add(&polys.shift(f, 1), &polys.constant(c)))).collect()
    })
}

/// The classes of all pairs (u, v) up to the reduced degree, with every small weight at infinity.
fn all_classes(jacobian: &Jacobian) -> Vec<Class> {
    let (k, polys) = (jacobian.field(), jacobian.curve().polys());
    let reach = if jacobian.model().is_split() { jacobian.genus() as i64 } else { 0 };
    let mut classes = BTreeMap::new();
    for degree in 0..=jacobian.model().top_degree() {
        let lower = all_polys(k, degree);
        for u in lower.iter().map(|tail| polys.add(tail, &polys.monomial(k.one(), degree))) {
            let found =
                lower.iter().flat_map(|v| (-reach..=reach).map_while(|n| jacobian.mumford(&u, v, &n.into()).ok()));
            classes.extend(found.map(|class| (class.pair().clone(), class)));
        }
    }
    classes.into_values().collect()
}

fn small_curves() -> Vec<Curve> {
    let mut random = private_random();
    let shapes = [(3, 3), (5, 4), (3, 5), (5, 5), (7, 5), (9, 5), (3, 6), (5, 6), (3, 7), (3, 8), (3, 9), (3, 10)];
    let mut curves: Vec<Curve> = shapes
        .iter()
        .flat_map(|shape| [shape; 3])
        .map(|&(q, degree)| random_curve(&field(q), degree, &mut random))
        .collect();
    curves.extend([
        curve(&field(5), &[1, 0, 0, 0, -1, 0], &[]),
        curve(&field(7), &[1, 0, 0, 0, -1, 1], &[1, 0]),
        curve(&field(5), &[1, 2, 0, 1], &[1, 0, 1, 1]),
        curve(&field(3), &[2, 0, 0, 0, 0, 0, 1, 0, 2], &[]),
        curve(&field(3), &[2, 0, 0, 0, 1, 0, 0, 1, 1], &[]),
    ]);
    curves
}

#[test]
fn reduced_classes_form_a_group_of_the_counted_order() {
    for curve in small_curves() {
        let jacobian = Jacobian::new(&curve);
        let classes = all_classes(&jacobian);
        assert_eq!(classes.len() as i64, order_by_counting(&curve), "{curve}");
        let pairs: BTreeSet<_> = classes.iter().map(|class| class.pair().clone()).collect();
        for (i, a) in classes.iter().enumerate().step_by(1 + classes.len() / 60) {
            let (u, v, weight) = a.user_pair();
            assert_eq!(jacobian.mumford(&u, &v, &weight.into()).unwrap(), *a);
            assert!(a.add(&a.neg()).is_zero() && a.sub(a).is_zero() && a.times(&classes.len().into()).is_zero());
            let row: Vec<Class> = classes.iter().map(|b| a.add(b)).collect();
            assert_eq!(row.iter().map(|sum| sum.pair().clone()).collect::<BTreeSet<_>>(), pairs, "{curve}");
            for (j, (b, sum)) in classes.iter().zip(&row).enumerate() {
                let c = &classes[(i * 7 + j * 3) % classes.len()];
                assert_eq!(sum.add(c), c.add(b).add(a), "{curve}");
            }
        }
    }
}

#[test]
fn the_zeros_of_a_function_add_up_to_nothing() {
    for curve in small_curves().iter().filter(|curve| curve.model().f.degree() % 2 == 1) {
        let (jacobian, polys) = (Jacobian::new(curve), curve.polys());
        for v in all_polys(curve.field(), curve.genus() + 2).iter().step_by(11) {
            let zeros =
                polys.factor(&calc!(polys; v * v + v * &curve.sides().unwrap()[1] - &curve.sides().unwrap()[0]));
            let classes = zeros.iter().map(|(u, n)| jacobian.mumford(u, v, &0.into()).unwrap().times(&(*n).into()));
            assert!(classes.fold(jacobian.zero(), |sum, class| sum.add(&class)).is_zero());
        }
    }
}

#[test]
fn base_change_is_a_homomorphism_that_frobenius_fixes() {
    let mut random = private_random();
    for curve in small_curves() {
        let jacobian = Jacobian::new(&curve);
        let above = jacobian.base_change(&curve.field().extension(2).unwrap()).unwrap();
        for _ in 0..6 {
            let (a, b) = (jacobian.random(&mut random), jacobian.random(&mut random));
            assert_eq!(above.lift(&a.add(&b)), above.lift(&a).add(&above.lift(&b)), "{curve}");
            assert_eq!(above.lift(&a).frobenius(curve.field()), above.lift(&a), "{curve}");
        }
    }
}

#[test]
fn random_classes_are_uniform() {
    let mut random = private_random();
    for (index, curve) in small_curves().iter().enumerate().filter(|(_, curve)| order_by_counting(curve) < 60) {
        let (jacobian, order) = (Jacobian::new(curve), order_by_counting(curve) as usize);
        let mut counts = BTreeMap::new();
        for _ in 0..25 * order {
            let class = if index == 6 { jacobian.random_walk(&mut random) } else { jacobian.random(&mut random) };
            *counts.entry(class.pair().clone()).or_insert(0.0) += 1.0;
        }
        assert_eq!(counts.len(), order, "{curve}");
        let chi_squared: f64 = counts.values().map(|count: &f64| (count - 25.0).powi(2) / 25.0).sum();
        assert!(chi_squared < order as f64 + 6.0 * (2.0 * order as f64).sqrt(), "{curve}: {chi_squared}");
    }
}
