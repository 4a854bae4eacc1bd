//! The sum of two triples of points on y² = f of degree 7: Cantor's algorithm written out for its usual case.

use crate::algebra::{Fe, Gf, Ring, cross};
use crate::curve::{Model, Mumford};

impl Model<Gf> {
    /// The reduced sum, unless something is special. The two u must be coprime. It takes two inversions and about 75M.
    pub(super) fn add_triples(&self, a: &Mumford<Fe>, b: &Mumford<Fe>) -> Option<Mumford<Fe>> {
        let (k, polys) = (&self.ring, self.polys());
        let ([a0, a1, a2, _], [b0, b1, b2, _]) = (a.u.coefficients(), b.u.coefficients()) else { return None };
        let ([c0, c1, c2], [v0, v1, v2]) = (a.v.coefficients(), b.v.coefficients()) else { return None };
        let [_, _, _, _, f4, f5, f6, f7] = self.f.coefficients() else { return None };

        // The quintic through the six points is b.v + s·b.u, where s·z = w modulo a.u. Cramer's rule gives s.
        let times_x = |[r0, r1, r2]: &[Fe; 3]| [calc!(k; -r2 * a0), calc!(k; r0 - r2 * a1), calc!(k; r1 - r2 * a2)];
        let (z, w) = ([k.sub(b0, a0), k.sub(b1, a1), k.sub(b2, a2)], [k.sub(c0, v0), k.sub(c1, v1), k.sub(c2, v2)]);
        let xz = times_x(&z);
        let xxz = times_x(&xz);
        let adjugate = [cross(k, &xz, &xxz), cross(k, &xxz, &z), cross(k, &z, &xz)];
        let resultant = k.scalar_product(&adjugate[0], &z);
        let [t0, t1, t2] = adjugate.each_ref().map(|row| k.scalar_product(row, &w));
        // s = s₂·(x² + m₁x + m₀).
        let inverse = k.inverse(&k.mul(&resultant, &t2))?;
        let over_t2 = k.mul(&inverse, &resultant);
        let (s2, over_s2) = (calc!(k; t2 * t2 * inverse), k.mul(&resultant, &over_t2));
        let (m1, m0) = (k.mul(&t1, &over_t2), k.mul(&t0, &over_t2));
        // The quintic over s₂ is x⁵ + g₄x⁴ + … + g₀, and p is its part that b.u divides.
        let (p4, p3, p2) = (k.add(b2, &m1), calc!(k; b1 + m1 * b2 + m0), calc!(k; b0 + m1 * b1 + m0 * b2));
        let (p1, p0) = (calc!(k; m1 * b0 + m0 * b1), k.mul(&m0, b0));
        let [e0, e1, e2] = [v0, v1, v2].map(|v| k.mul(v, &over_s2));
        let (g2, g1, g0) = (k.add(&p2, &e2), k.add(&p1, &e1), k.add(&p0, &e0));

        // Its other four points have the monic polynomial (g² − f/s₂²)/(a.u·b.u) = n/a.u, of which n has degree 7.
        let (scale, q2, q1) = (k.square(&over_s2), k.add(&g2, &e2), k.add(&g1, &e1));
        let (n6, n5) = (k.add(&p4, &m1), calc!(k; p3 + m1 * p4 + m0));
        let n4 = calc!(k; q2 + m1 * p3 + m0 * p4 - f7 * scale);
        let n3 = calc!(k; q1 + m1 * q2 + m0 * p3 - (f6 - f7 * b2) * scale);
        let u3 = k.sub(&n6, a2);
        let u2 = calc!(k; n5 - a1 - a2 * u3);
        let u1 = calc!(k; n4 - a0 - a1 * u3 - a2 * u2);
        let u0 = calc!(k; n3 - a0 * u3 - a1 * u2 - a2 * u1);
        // The cubic r through those is the quintic modulo that polynomial.
        let q = k.sub(&p4, &u3);
        let r3 = calc!(k; (p3 - u2 - q * u3) * s2);
        let r2 = calc!(k; (g2 - u1 - q * u2) * s2);
        let r1 = calc!(k; (g1 - u0 - q * u1) * s2);
        let r0 = calc!(k; (g0 - q * u0) * s2);

        // The sum is the rest of its intersection with the curve.
        let over_leading = k.inverse(f7)?;
        let d2 = calc!(k; (f6 - r3 * r3) * over_leading - u3);
        let d1 = calc!(k; (f5 - 2 * r3 * r2) * over_leading - u2 - d2 * u3);
        let d0 = calc!(k; (f4 - 2 * r3 * r1 - r2 * r2) * over_leading - u1 - d2 * u2 - d1 * u3);
        let v = polys.poly(vec![calc!(k; r0 - r3 * d0), calc!(k; r1 - r3 * d1), calc!(k; r2 - r3 * d2)]);
        Some(Mumford { u: polys.poly(vec![d0, d1, d2, k.one()]), v, tilt: 0 })
    }
}

#[cfg(test)]
mod tests {
    use crate::curve::Jacobian;
    use crate::runtime::draws::private_random;
    use crate::testing::{field, random_curve};

    #[test]
    fn the_formulas_are_those_of_cantors_algorithm() {
        let (random, mut usual) = (&mut private_random(), 0);
        for q in [3, 5, 7, 9, 101, 10_007].into_iter().flat_map(|q| [q; 20]) {
            let jacobian = Jacobian::new(&random_curve(&field(q), 7, random));
            let [a, b] = [(); 2].map(|()| jacobian.random(random));
            if let Some(sum) = jacobian.model().add_triples(a.pair(), b.pair()) {
                assert_eq!(Some(sum), jacobian.model().add(a.pair(), b.pair()));
                usual += 1;
            }
        }
        assert!(usual > 40);
    }
}
