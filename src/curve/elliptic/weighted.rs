//! Long runs of the group law on y² = f for a cubic f, in weighted coordinates that put off the inversions.

use num_bigint::BigUint;

use crate::algebra::{Fe, Gf, Ring, windows};
use crate::curve::Class;
use crate::runtime::interrupt;

/// The monic model y² = x³ + a₂x² + a₄x + a₆, whose coordinates are those on y² = f times its leading coefficient.
pub struct Cubic<'k> {
    k: &'k Gf,
    leading: &'k Fe,
    a2: &'k Fe,
    a4: Fe,
}

/// The point (x/z², y/2z³), which is the origin if z = 0. It keeps a₂z² and a₄z⁴, as a doubling needs them.
#[derive(Clone)]
struct Weighted {
    x: Fe,
    y: Fe,
    z: Fe,
    a2: Fe,
    a4: Fe,
}

/// A sum, and the slope of its chord or tangent times its z.
type Sum = (Weighted, Fe);

impl<'k> Cubic<'k> {
    /// That of a class, if it lies on such a curve.
    pub fn of(class: &'k Class) -> Option<Cubic<'k>> {
        let (k, curve) = (class.field(), class.jacobian().curve());
        let [_, f1, a2, leading] = curve.is_hyperelliptic().then(|| curve.model().f.coefficients())? else {
            return None;
        };
        Some(Cubic { k, leading, a2, a4: k.mul(f1, leading) })
    }

    /// Unless it is zero.
    fn weighted(&self, class: &Class) -> Option<Weighted> {
        let [x, y] = class.affine()?.map(|c| self.k.mul(&c, self.leading));
        Some(Weighted { x, y: self.k.add(&y, &y), z: self.k.one(), a2: self.a2.clone(), a4: self.a4.clone() })
    }

    /// 6M + 3S.
    fn double(&self, p: &Weighted) -> Sum {
        let k = self.k;
        let twice = |a: &Fe| k.add(a, a);
        let yy = k.square(&p.y);
        let (old_x, a2, yyyy) = (k.mul(&p.x, &yy), k.mul(&p.a2, &yy), k.square(&yy));
        let slope = calc!(k; p.x * (twice(&k.add(&p.x, &p.a2)) + p.x) + p.a4);
        let x = calc!(k; k.square(&slope) - twice(&old_x) - a2);
        let y = k.sub(&twice(&calc!(k; slope * (old_x - x))), &yyyy);
        (Weighted { x, y, z: k.mul(&p.y, &p.z), a2, a4: k.mul(&p.a4, &yyyy) }, slope)
    }

    /// For two points that are not the origin.
    fn add(&self, p: &Weighted, q: &Weighted) -> Sum {
        let k = self.k;
        // Both points on the product of the two z.
        let [[x1, y1], [x2, y2]] = [(p, &q.z), (q, &p.z)].map(|(own, z)| {
            let square = k.square(z);
            [k.mul(&own.x, &square), calc!(k; own.y * square * z)]
        });
        let (run, rise) = (k.sub(&x2, &x1), k.sub(&y2, &y1));
        if k.is_zero(&run) && k.is_zero(&rise) {
            return self.double(p);
        }
        let run = k.add(&run, &run);
        let (z, square) = (calc!(k; p.z * q.z * run), k.square(&run));
        let (zz, old_x) = (k.square(&z), k.mul(&x1, &square));
        let a2 = k.mul(self.a2, &zz);
        let x = calc!(k; k.square(&rise) - x2 * square - old_x - a2);
        let y = calc!(k; 2 * rise * (old_x - x) - y1 * square * run);
        (Weighted { x, y, z, a2, a4: k.mul(&self.a4, &k.square(&zz)) }, rise)
    }

    /// n times a class of this curve, with one inversion.
    pub fn multiple(&self, class: &Class, n: &BigUint) -> Class {
        let k = self.k;
        let add = |p: &Weighted, q: &Weighted| match [p, q].map(|own| k.is_zero(&own.z)) {
            [true, _] => q.clone(),
            [_, true] => p.clone(),
            _ => self.add(p, q).0,
        };
        let affine = || {
            let Weighted { x, y, z, .. } = windows::power(&self.weighted(class)?, n, &|p| self.double(p).0, &add)?;
            let half_over_z = k.inverse(&k.add(&z, &z))?;
            let scale = k.div(&k.square(&k.add(&half_over_z, &half_over_z)), self.leading)?;
            Some([k.mul(&x, &scale), calc!(k; y * scale * half_over_z)])
        };
        affine().map_or_else(|| class.jacobian().zero(), |point| class.jacobian().of_affine(&point))
    }

    /// The numerator and the denominator at b of Miller's function, whose divisor is n(a) − n(O) and whose leading term at
    /// O is 1. Neither class is zero, and n kills a.
    pub fn miller(&self, n: &BigUint, a: &Class, b: &Class) -> [Fe; 2] {
        let k = self.k;
        let [a, b] = [a, b].map(|class| self.weighted(class).expect("the class is not zero"));
        // The chord through the opposite of the sum over the vertical there, or else the vertical through `before`.
        let take = |[above, below]: [Fe; 2], before: &Weighted, (sum, slope): Sum| {
            let is_vertical = k.is_zero(&sum.z);
            let Weighted { x, y, z, .. } = if is_vertical { before } else { &sum };
            let zz = k.square(z);
            let run = calc!(k; b.x * zz - x);
            let [top, bottom] = match is_vertical {
                true => [run, zz],
                false => {
                    let twice = k.add(&run, &run);
                    [calc!(k; b.y * zz * z + y - slope * twice), k.mul(z, &twice)]
                }
            };
            ([k.mul(&above, &top), k.mul(&below, &bottom)], sum)
        };
        let (mut fraction, mut sum) = ([k.one(), k.one()], a.clone());
        for bit in (0..n.bits().saturating_sub(1)).rev() {
            interrupt::poll();
            fraction = [k.square(&fraction[0]), k.square(&fraction[1])];
            if !k.is_zero(&sum.z) {
                (fraction, sum) = take(fraction, &sum, self.double(&sum));
            }
            if n.bit(bit) {
                (fraction, sum) =
                    if k.is_zero(&sum.z) { (fraction, a.clone()) } else { take(fraction, &sum, self.add(&sum, &a)) };
            }
        }
        fraction
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Jacobian;
    use crate::runtime::draws::private_random;
    use crate::testing::{field, random_curve};

    #[test]
    fn multiples_are_repeated_sums() {
        let random = &mut private_random();
        for q in [3, 5, 7, 9, 11, 27, 101] {
            for _ in 0..10 {
                let class = Jacobian::new(&random_curve(&field(q), 3, random)).random(random);
                let (cubic, mut sum) = (Cubic::of(&class).unwrap(), class.jacobian().zero());
                for n in 0..150u32 {
                    assert_eq!(cubic.multiple(&class, &n.into()), sum);
                    sum = sum.add(&class);
                }
            }
        }
    }
}
