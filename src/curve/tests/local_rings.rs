//! The group law over Galois rings and truncated series. It may give `None`, and must never give a wrong class.

use std::collections::BTreeMap;

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, SeriesRing};
use crate::curve::{Infinity, Model, Mumford};
use crate::runtime::draws::{Random, private_random};
use crate::testing::{field, random_curve};

/// A local ring, with the maps that tie it to its residue field.
struct Local<'a, R: Ring> {
    ring: &'a R,
    constant: &'a dyn Fn(&Fe) -> R::Elem,
    residue: &'a dyn Fn(&R::Elem) -> Fe,
    /// Generates the maximal ideal.
    uniformiser: R::Elem,
}

impl<R: Ring + Clone> Local<'_, R> {
    fn lift(&self, k: &Gf, a: &Fe, random: &mut Random) -> R::Elem {
        let r = self.ring;
        let tail =
            (0..3).fold(r.zero(), |tail, _| calc!(r; (tail + (self.constant)(&k.random(random))) * self.uniformiser));
        r.add(&(self.constant)(a), &tail)
    }

    /// The square root of `square` above a non-zero root in the residue field.
    fn root(&self, square: &R::Elem, start: &Fe) -> R::Elem {
        let r = self.ring;
        (0..3).fold((self.constant)(start), |y, _| r.div(&calc!(r; y * y + square), &r.times(2, &y)).unwrap())
    }

    fn model(&self, below: &Model<Gf>, random: &mut Random) -> Model<R> {
        let (ring, polys) = (self.ring, PolyRing(self.ring));
        let f = polys.map(&below.f, |c| self.lift(&below.ring, c, random));
        let infinity = match &below.infinity {
            Infinity::Ramified => Infinity::Ramified,
            Infinity::Inert => Infinity::Inert,
            Infinity::Split(branch) => {
                let leading = self.root(&polys.leading(&f), &below.polys().leading(branch));
                let series = SeriesRing::new(ring, branch.degree() + 1).sqrt(&polys.reverse(&f, f.degree()), &leading);
                Infinity::Split(polys.reverse(&series.unwrap(), branch.degree()))
            }
        };
        Model { ring: ring.clone(), f, infinity }
    }

    /// Lifts of classes, many of which agree or are opposite in the residue field.
    fn classes(&self, below: &Model<Gf>, model: &Model<R>, random: &mut Random) -> Vec<Mumford<R::Elem>> {
        let mut point = || {
            let [x, y] = below.random_point(random)?;
            let x = self.lift(&below.ring, &x, random);
            Some(model.point(&x, &self.root(&model.polys().evaluate(&model.f, &x), &y)))
        };
        let start = Mumford { tilt: -i64::from(model.is_split() && model.genus() % 2 == 1), ..model.zero() };
        let mut class =
            || (0..model.top_degree()).try_fold(start.clone(), |sum, _| model.compose(&sum, &point()?, &mut |_| {}));
        (0..40).filter_map(|_| class()).take(14).collect()
    }

    /// Sums reduce to sums, and are associative. Gives the number of sums that were found.
    fn check(&self, below: &Model<Gf>, random: &mut Random) -> usize {
        let model = self.model(below, random);
        let classes = self.classes(below, &model, random);
        let residue = |a: &Mumford<R::Elem>| a.map(|f| below.polys().map(f, self.residue));
        let mut sums = BTreeMap::new();
        for (i, a) in classes.iter().enumerate() {
            for (j, b) in classes.iter().enumerate() {
                let Some(sum) = model.add(a, b) else { continue };
                assert_eq!(Some(residue(&sum)), below.add(&residue(a), &residue(b)));
                assert!(
                    model.polys().reduce(&model.polys().sub(&model.polys().square(&sum.v), &model.f), &sum.u).is_zero()
                );
                assert!(model.sub(&sum, b).is_none_or(|back| back == *a), "{a:?} + {b:?}");
                sums.insert((i, j), sum);
            }
        }
        for (&(i, j), sum) in &sums {
            let k = (i + 2 * j) % classes.len();
            let other = sums.get(&(j, k)).and_then(|last| model.add(&classes[i], last));
            if let Some((left, right)) = model.add(sum, &classes[k]).zip(other) {
                assert_eq!(left, right);
            }
        }
        sums.len()
    }

    fn check_curves(&self, k: &Gf) {
        let (random, mut found) = (&mut private_random(), 0);
        for degree in [3, 4, 5, 5, 5, 6, 6, 6, 6, 7, 10] {
            let curve = random_curve(k, degree, random);
            // With inert infinity and odd genus a class has many reduced divisors.
            if curve.model().top_degree() == curve.genus() {
                found += self.check(curve.model(), random);
            }
        }
        assert!(found > 100, "{found}");
    }
}

#[test]
fn sums_over_galois_rings_are_right_or_refused() {
    for (order, digits) in [(5, 2), (5, 3), (7, 2), (9, 2), (9, 4), (11, 2)] {
        let k = &field(order);
        let ring = &k.with_digits(digits);
        let uniformiser = ring.big_integer(&k.characteristic().clone().into());
        Local { ring, constant: &|a| ring.change_digits(k, a), residue: &|a| k.change_digits(ring, a), uniformiser }
            .check_curves(k);
    }
}

#[test]
fn sums_over_truncated_series_are_right_or_refused() {
    for (order, precision) in [(5, 2), (7, 3), (9, 2), (11, 4)] {
        let k = &field(order);
        let (ring, polys) = (&SeriesRing::new(k, precision), PolyRing(k));
        let residue = &|a: &Poly<Fe>| polys.coefficient(a, 0);
        Local { ring, constant: &|a| polys.constant(a.clone()), residue, uniformiser: polys.x() }.check_curves(k);
    }
}
