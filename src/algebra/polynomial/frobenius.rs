//! The p-th power map on K[x]/(f). It is semilinear, so after one exponentiation it costs a matrix product.

use std::cell::OnceCell;

use crate::algebra::{Fe, Gf, Modular, Poly, Ring};
use crate::runtime::interrupt;

pub struct Frobenius<'r> {
    pub ring: Modular<'r, Gf>,
    /// x^p, unless p is so small that powering is cheaper.
    image: Option<Poly<Fe>>,
    /// Row k holds the coefficients of xᵏ in 1, x^p, x^2p, ….
    rows: OnceCell<Vec<Vec<Fe>>>,
}

impl<'r> Frobenius<'r> {
    pub fn new(field: &'r Gf, f: &'r Poly<Fe>) -> Self {
        let ring = Modular::new(field, f);
        let p = field.characteristic();
        let step = |power: Poly<Fe>, bit: u64| {
            interrupt::poll();
            let square = ring.polys.square(&power);
            ring.reduce(&if p.bit(bit) { ring.polys.shift(&square, 1) } else { square })
        };
        let image = (p.bits() > 2).then(|| (0..p.bits()).rev().fold(ring.one(), step));
        Frobenius { ring, image, rows: OnceCell::new() }
    }

    /// The same modulo a factor of f, with no new exponentiation.
    pub fn modulo<'s>(&self, factor: &'s Poly<Fe>) -> Frobenius<'s>
    where
        'r: 's,
    {
        let ring = Modular::new(self.ring.polys.0, factor);
        Frobenius { image: self.image.as_ref().map(|image| ring.reduce(image)), ring, rows: OnceCell::new() }
    }

    pub fn apply(&self, a: &Poly<Fe>) -> Poly<Fe> {
        interrupt::poll();
        let (ring, polys) = (&self.ring, self.ring.polys);
        let field = polys.0;
        let Some(image) = &self.image else { return ring.pow_big(a, field.characteristic()) };
        if *a == polys.x() {
            return image.clone();
        }
        let rows = self.rows.get_or_init(|| {
            let degree = ring.modulus.degree();
            let powers = std::iter::successors(Some(ring.one()), |power| Some(ring.mul(power, image)));
            let powers: Vec<_> = powers.take(degree).collect();
            (0..degree).map(|k| powers.iter().map(|power| polys.coefficient(power, k)).collect()).collect()
        });
        let conjugate = polys.map(a, |c| field.frobenius(c));
        polys.poly(rows.iter().map(|row| field.dot(row.iter().zip(conjugate.coefficients()))).collect())
    }

    /// The q-th power.
    pub fn over_field(&self, a: &Poly<Fe>) -> Poly<Fe> {
        (0..self.ring.polys.0.degree()).fold(a.clone(), |a, _| self.apply(&a))
    }
}
