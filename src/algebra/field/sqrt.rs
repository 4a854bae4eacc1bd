//! Square roots in finite fields, by the algorithm of Tonelli and Shanks.

use num_bigint::BigUint;

use crate::algebra::{Fe, Gf, Modular, Poly, PolyRing, Ring, primes};
use crate::runtime::draws::{Random, private_random};
use crate::runtime::interrupt;

/// A square root of `a` in a field with `order` elements, of which `draw` gives uniform ones.
fn square_root<R: Ring>(
    field: &R,
    order: &BigUint,
    a: &R::Elem,
    draw: impl Fn(&mut Random) -> R::Elem,
) -> Option<R::Elem> {
    if field.is_zero(a) || !order.bit(0) {
        return Some(field.pow_big(a, &(order >> 1u32)));
    }
    let (odd, mut twos) = primes::odd_part(&(order - 1u32));
    // log₂ of the order of an element of the 2-Sylow subgroup.
    let depth = |x: &R::Elem| {
        interrupt::poll();
        std::iter::successors(Some(x.clone()), |x| Some(field.square(x))).take_while(|x| !field.is_one(x)).count()
            as u64
    };
    let half = field.pow_big(a, &(&odd >> 1u32));
    let mut root = field.mul(a, &half);
    let mut error = field.mul(&root, &half);
    match depth(&error) {
        0 => return Some(root),
        full if full == twos => return None,
        _ => {}
    }
    let mut random = private_random();
    let mut generator = std::iter::repeat_with(|| field.pow_big(&draw(&mut random), &odd))
        .take(1000)
        .find(|z| !field.is_zero(z) && depth(z) == twos)
        .expect("half of the units are not squares");
    while !field.is_one(&error) {
        let level = depth(&error);
        let correction = (level + 1..twos).fold(generator, |z, _| field.square(&z));
        (generator, twos) = (field.square(&correction), level);
        root = field.mul(&root, &correction);
        error = field.mul(&error, &generator);
    }
    Some(root)
}

impl Gf {
    /// The square root that comes first in the order of [`Gf::sort_key`]. In a Galois ring, for units only.
    pub fn sqrt(&self, a: &Fe) -> Option<Fe> {
        let field = self.residue_field();
        let root = square_root(field, &field.order(), &field.change_digits(self, a), |random| field.random(random))?;
        let root = std::cmp::min_by_key(field.neg(&root), root, |root| field.sort_key(root));
        if self.digits() == 1 {
            return Some(root);
        }
        let equation = PolyRing(self).poly(vec![self.neg(a), self.zero(), self.one()]);
        (!field.is_zero(&root)).then(|| self.lift_root(&equation, self.change_digits(field, &root)))
    }
}

impl Modular<'_, Gf> {
    /// A square root modulo an irreducible polynomial.
    pub fn sqrt(&self, a: &Poly<Fe>) -> Option<Poly<Fe>> {
        let polys = self.polys;
        let degree = self.modulus.degree();
        let a = self.reduce(a);
        if degree == 1 {
            return Some(polys.constant(polys.0.sqrt(&polys.leading(&a))?));
        }
        square_root(self, &polys.0.order().pow(degree as u32), &a, |random| polys.random(degree, random))
    }
}
