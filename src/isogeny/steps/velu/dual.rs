//! The dual of an isogeny of elliptic curves.
//!
//! For an odd degree n below the characteristic, it is again given by Vélu's formulas, and Elkies's recurrence finds its
//! kernel from the two curves: see Bostan, Morain, Salvy and Schost, *Fast algorithms for computing isogenies between
//! elliptic curves*. Otherwise each image is the sum of a fibre.

use super::Velu;
use crate::algebra::{Fe, Gf, Modular, PolyRing, Ring, SeriesRing};
use crate::curve::{Class, Curve, Jacobian};
use crate::isogeny::steps::maps::fractions::residues;
use crate::isogeny::steps::maps::image::Component;
use crate::runtime::draws::{OrMiss, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::interrupt;
use crate::runtime::items::gathered;

/// The first `count` coefficients, and at least two, of X = x + h₀/x + h₁/x² + …. That is the abscissa of the isogeny
/// that keeps dx/y, from y² = x³ + ax + b onto another such curve.
fn expansion(k: &Gf, [a, b]: &[Fe; 2], target: &[Fe; 2], count: usize) -> Option<Vec<Fe>> {
    let polys = PolyRing(k);
    let mut h = vec![k.div(&k.sub(a, &target[0]), &k.integer(5))?, k.div(&k.sub(b, &target[1]), &k.integer(7))?];
    let mut inverses = gathered((2..count as i64).map(|i| k.integer((i - 1) * (2 * i + 5))));
    k.invert_all(&mut inverses)?;
    // The square of the first `squared` terms is taken at once, and the later terms are added to it one by one.
    let (mut square, mut squared) = (polys.zero(), 0);
    for (i, inverse) in (2..count).zip(&inverses) {
        interrupt::poll();
        if i - 2 >= squared + squared.min(8 * count.isqrt()) {
            (square, squared) = (polys.square(&polys.poly(h.clone())), i);
        }
        let later = k.dot(h[squared.min(i - 1)..i - 1].iter().zip(h[..(i - 1).saturating_sub(squared)].iter().rev()));
        let [m, n, spare] = [2 * i - 1, 2 * i - 4, i - 1].map(|n| k.integer(n as i64));
        let linear = calc!(k; m * a * h[i - 2] + n * b * h[i.saturating_sub(3)]);
        h.push(calc!(k; (3 * (polys.coefficient(&square, i - 2) + 2 * later) - spare * linear) * inverse));
    }
    Some(h)
}

impl Velu {
    /// a₂/3. Adding it to x makes both equations short.
    fn shift(&self) -> Fe {
        let k = &self.equation.field;
        k.mul(&self.equation.g.coefficients()[2], &k.reciprocal(3))
    }

    /// The isogeny that keeps dx/y and has the kernel of the dual, on the short equation of the codomain. It ends on that of
    /// the domain, with x and y multiplied by n² and n³.
    fn short_dual(&self) -> Option<Box<Velu>> {
        let (k, polys, shift) = (&self.equation.field, PolyRing(&self.equation.field), self.shift());
        let [own, other] =
            [&self.equation.g, &self.ends[1].curve().weierstrass().ok()?.g].map(|g| polys.translate(g, &k.neg(&shift)));
        let (n, half, [b, a]) = (k.integer(self.degree as i64), self.degree as usize / 2, polys.padded(&other));
        let target = [(1, 4), (0, 6)].map(|(i, weight)| k.mul(&polys.coefficient(&own, i), &k.pow(&n, weight)));
        let h = expansion(k, &[a.clone(), b.clone()], &target, half - 1)?;

        // The power sums of the abscissae of half of its kernel. The first is −n times that of this kernel.
        let total = calc!(k; k.integer(half as i64) * shift - polys.coefficient(self.polynomial(), half - 1));
        let mut sums = vec![k.integer(half as i64), calc!(k; -n * total)];
        let mut inverses = gathered((1..half as i64).map(|i| k.integer(4 * i + 2)));
        k.invert_all(&mut inverses)?;
        for (i, inverse) in (1..half).zip(&inverses) {
            let [m, n] = [4 * i - 2, 4 * i - 4].map(|n| k.integer(n as i64));
            sums.push(calc!(k; (h[i - 1] - m * a * sums[i - 1] - n * b * sums[i.saturating_sub(2)]) * inverse));
        }
        let reversed =
            SeriesRing::new(k, half + 1).exponential_of_integral(&polys.neg(&polys.poly(sums.split_off(1))))?;
        let short = Curve::plain(k, polys.scale(&other, &self.equation.c)).ok()?;
        Velu::new(&short, polys.reverse(&reversed, half)).ok().map(Box::new)
    }

    /// The image under the dual.
    pub fn pull_back(&self, class: &Class) -> Result<Class> {
        let (base, k) = (&self.equation.field, class.field());
        if self.degree < 3 || self.degree.is_multiple_of(2) || *base.characteristic() <= self.degree.max(7).into() {
            return self.by_fibre(class);
        }
        let dual = self.dual.get_or_init(|| self.short_dual()).as_ref().or_fault("the kernel of the dual")?;
        let (source, shift) = (self.ends[0].base_change(k)?, k.embed(base, &self.shift()));
        let image = class.affine().and_then(|[x, y]| dual.kohel().image(&dual.equation, k, [k.add(&x, &shift), y]));
        let Some([x, y]) = image else { return Ok(source.zero()) };
        let scale = k.reciprocal(self.degree as i64);
        Ok(source.of_affine(&[calc!(k; x * scale * scale - shift), k.mul(&y, &k.pow(&scale, 3))]))
    }

    /// The sum of the fibre, less that of the kernel.
    fn by_fibre(&self, class: &Class) -> Result<Class> {
        let (source, home) = (&self.ends[0], class.field());
        let above = source.base_change(&home.at_least(64.0 * self.degree as f64 + 200.0)?)?;
        let image = match above.curve().is_hyperelliptic() {
            true => {
                Component::new(self.ends[1].curve().clone(), self.rational_maps().clone()).pull_back(&above, class)?
            }
            false => self.pull_back_in_characteristic_two(&above, class)?,
        };
        source.base_change(home)?.restrict(&image).or_fault("the image under the dual")
    }

    fn pull_back_in_characteristic_two(&self, source: &Jacobian, class: &Class) -> Result<Class> {
        let (k, polys) = (source.field(), PolyRing(source.field()));
        let (maps, target) = (self.rational_maps().lift(k), self.ends[1].base_change(k)?);
        let [g, h] = [&self.equation.g, &self.equation.h].map(|f| k.embed_poly(&self.equation.field, f));
        let fibre = |point: &Class| {
            let ([x, y], abscissa) = (point.affine()?, &maps.fractions[0]);
            let u = polys.sub(&abscissa.numerator, &polys.scale(&abscissa.denominator, &x));
            let ring = Modular::new(k, &u);
            let values = residues(&ring, &maps.fractions[1..])?;
            let v = ring.div(&ring.sub(&polys.constant(y), &values[1]), &values[0])?;
            // The function a − by vanishes on the fibre, and at the opposite of its sum unless that is zero.
            let (a, b) = polys.reconstruct(&v, &u, u.degree().div_ceil(2))?;
            let rest = polys.normalise(&polys.quotient(&calc!(polys; a * (a + h * b) - b * b * g), &u));
            let [minus_x, _] = rest.coefficients() else { return Some(source.zero()) };
            let [a, b] = [a, b].map(|f| polys.evaluate(&f, &k.neg(minus_x)));
            Some(source.of_affine(&[k.neg(minus_x), k.div(&a, &b)?]).neg())
        };
        let class = target.lift(class);
        if class.is_zero() {
            return Ok(source.zero());
        }
        if let (Some(sum), 0) = (fibre(&class), self.kohel().even) {
            return Ok(sum);
        }
        // In a difference of two fibres, the sum of the kernel cancels.
        let random = &mut private_random();
        retry("evaluate the dual", || {
            let offset = target.above(&k.random(random)).or_special()?;
            Ok(fibre(&class.add(&offset)).or_special()?.sub(&fibre(&offset).or_special()?))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quotient::{Lagrangian, kernels};
    use crate::testing::{curve, field, random_curve};

    #[test]
    fn points_and_polynomials_give_one_map_and_both_duals_agree() {
        let (random, mut count) = (&mut private_random(), 0);
        for (q, l) in
            [11, 13, 27, 49, 101].into_iter().flat_map(|q| [3, 5, 7].map(|l| (q, l))).filter(|(q, l)| q % l != 0)
        {
            for _ in 0..4 {
                let jacobian = Jacobian::new(&random_curve(&field(q), 3, random));
                for kernel in kernels(&jacobian, l).unwrap() {
                    let own = Velu::of_points(&kernel).unwrap();
                    let other = Velu::new(jacobian.curve(), own.polynomial().clone()).unwrap();
                    assert!(own.ends == other.ends && own.image(&kernel.generators()[0]).unwrap().is_zero());
                    let (point, target) = (jacobian.random(random), own.ends[1].random(random));
                    assert_eq!(own.image(&point).unwrap(), other.image(&point).unwrap());
                    assert_eq!(own.pull_back(&target).unwrap(), own.by_fibre(&target).unwrap());
                    count += 1;
                }
            }
        }
        assert!(count > 30);
    }

    #[test]
    fn the_dual_of_a_large_degree_multiplies_by_it() {
        // The curve has p + 1 points, and a₂ ≠ 0.
        let (l, cofactor, random) = (1009, 20, &mut private_random());
        let p =
            (1..).map(|n| n * cofactor * l - 1).find(|&p: &u64| crate::algebra::primes::is_prime(&p.into())).unwrap();
        let jacobian = Jacobian::new(&curve(&field(p), &[1, 6, 1, 0], &[]));
        let generator = jacobian.random(random).times(&((p + 1) / l).into());
        let velu = Velu::of_points(&Lagrangian::new(&jacobian, l, &[generator]).unwrap()).unwrap();
        let point = jacobian.base_change(&field(p * p)).unwrap().random(random);
        assert_eq!(velu.pull_back(&velu.image(&point).unwrap()).unwrap(), point.times(&l.into()));
    }
}
