//! The image of a class, from the rational maps.

use super::deferred::Deferred;
use super::fractions::residues;
use crate::algebra::{Fe, Modular, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian, Mumford};
use crate::isogeny::RationalMaps;
use crate::runtime::draws::{OrMiss, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// A factor of the codomain, with the map P ↦ f(P − O) into its Jacobian for a Weierstrass point O.
///
/// Images and pull-backs of classes also work if the map is off by a point of order 2.
#[derive(Clone)]
pub struct Component {
    pub curve: Curve,
    pub maps: Deferred,
}

impl Component {
    pub fn new(curve: Curve, maps: RationalMaps) -> Component {
        Component { curve, maps: Deferred::Known(maps) }
    }

    pub fn image(&self, class: &Class) -> Result<Class> {
        if class.jacobian().genus() == 1 {
            return self.image_of_point(class);
        }
        let top = class.field().compositum(&self.maps.get()?.field)?;
        let image =
            match sum_over_pair(&self.maps.get()?.lift(&top), class.jacobian().base_change(&top)?.lift(class).pair()) {
                Some(long) => Jacobian::new(&self.curve.base_change(&top)?).class(long),
                None => self.image_by_random_points(class)?,
            };
        let home = class.field().compositum(self.curve.field())?;
        Jacobian::new(&self.curve.base_change(&home)?).restrict(&image).or_fault("the image of a class")
    }

    /// Writes the class as Q₁ + Q₂ − P₁ − P₂ for random points that are not poles, so no class is special. The image is
    /// over the field of those points.
    fn image_by_random_points(&self, class: &Class) -> Result<Class> {
        let poles: usize = self.maps.get()?.fractions.iter().map(|fraction| fraction.denominator.degree()).sum();
        let roomy = class.field().compositum(&self.maps.get()?.field)?.at_least(8.0 * poles as f64 + 100.0)?;
        let source = class.jacobian().base_change(&roomy)?;
        let target = Jacobian::new(&self.curve.base_change(&roomy)?);
        let maps = self.maps.get()?.lift(&roomy);
        let sum_of_images = |points: &[[Fe; 2]; 2]| {
            let [first, second] = points.each_ref().map(|point| maps.evaluate(point).map(|pair| target.class(pair)));
            Some(first?.add(&second?))
        };

        let lifted = source.lift(class);
        let random = &mut private_random();
        retry("evaluate the isogeny", || {
            let (subtracted, offset) = source.model().random_pair(random).or_special()?;
            let added = rational_points(&lifted.add(&source.class(offset))).or_special()?;
            Ok(sum_of_images(&added).or_special()?.sub(&sum_of_images(&subtracted).or_special()?))
        })
    }

    /// On an elliptic curve a class is one point, and the poles of the maps are the kernel.
    fn image_of_point(&self, class: &Class) -> Result<Class> {
        let (k, Mumford { u, v, .. }) = (class.field(), class.pair());
        let polys = PolyRing(k);
        let target = Jacobian::new(&self.curve.base_change(k)?);
        let point = [k.neg(&polys.coefficient(u, 0)), polys.coefficient(v, 0)];
        let image = if class.is_zero() { None } else { self.maps.get()?.lift(k).evaluate(&point) };
        Ok(image.map_or_else(|| target.zero(), |pair| target.class(pair)))
    }
}

/// F(P₁) + F(P₂) for the two points of a pair, as one divisor, unless they are special.
///
/// It takes no root. In K[x]/(u), the symbol x stands for both points at once, and a + bx for a value at each.
fn sum_over_pair(maps: &RationalMaps, Mumford { u, v, .. }: &Mumford<Fe>) -> Option<Mumford<Fe>> {
    let (k, polys) = (&maps.field, PolyRing(&maps.field));
    let [u0, u1, _] = u.coefficients() else { return None };
    let ring = Modular::new(k, u);
    let values = residues(&ring, &maps.fractions)?;
    let [s, p, r, t] = match <[Poly<Fe>; 4]>::try_from(values) {
        Ok(all) => all,
        Err(coordinates) => {
            // On an elliptic curve: the norm of the abscissa, and the line through the two points.
            let [[x0, x1], [y0, y1]] = [&coordinates[0], &ring.mul(v, &coordinates[1])].map(|f| polys.padded(f));
            let slope = k.div(&y1, &x1)?;
            let other = calc!(k; x0 - x1 * u1);
            let norm = vec![calc!(k; x0 * other + x1 * x1 * u0), calc!(k; -x0 - other), k.one()];
            return Some(Mumford {
                u: polys.poly(norm),
                v: polys.poly(vec![calc!(k; y0 - slope * x0), slope]),
                tilt: 0,
            });
        }
    };

    // The abscissae are the roots of X² − SX + P and of its conjugate, in which x is −u₁ − x.
    let [s_bar, p_bar] = [&s, &p].map(|value| {
        let [a, b] = polys.padded(value);
        polys.poly(vec![calc!(k; a - b * u1), k.neg(&b)])
    });
    let quartic = [
        ring.mul(&p, &p_bar),
        calc!(ring; -s * p_bar - s_bar * p),
        calc!(ring; s * s_bar + p + p_bar),
        calc!(ring; -s - s_bar),
        ring.one(),
    ];

    // A cubic c₀ + c₁X + c₂X² + c₃X³ is v·(RX + T) at them if c₁ + c₂S + c₃(S² − P) = vR and c₀ − c₂P − c₃SP = vT. The
    // coefficients of x in these two equations give c₂ and c₃, and then the constant terms give c₁ and c₀.
    let [[s0, s1], [m0, m1], [r0, r1]] = [&s, &calc!(ring; s * s - p), &ring.mul(v, &r)].map(|f| polys.padded(f));
    let [[p0, p1], [n0, n1], [t0, t1]] = [&p, &ring.mul(&s, &p), &ring.mul(v, &t)].map(|f| polys.padded(f));
    let scale = k.inverse(&calc!(k; m1 * p1 - s1 * n1))?;
    let c2 = calc!(k; -(r1 * n1 + m1 * t1) * scale);
    let c3 = calc!(k; (s1 * t1 + p1 * r1) * scale);
    let cubic = vec![calc!(k; t0 + c2 * p0 + c3 * n0), calc!(k; r0 - c2 * s0 - c3 * m0), c2, c3];
    Some(Mumford {
        u: polys.poly(quartic.iter().map(|c| polys.coefficient(c, 0)).gather()),
        v: polys.poly(cubic),
        tilt: 0,
    })
}

/// The two points of a class, if they are affine and rational, and have different abscissae.
fn rational_points(class: &Class) -> Option<[[Fe; 2]; 2]> {
    let polys = PolyRing(class.field());
    let Mumford { u, v, .. } = class.pair();
    let abscissae: [Fe; 2] = polys.roots(u).try_into().ok()?;
    Some(abscissae.map(|x| [x.clone(), polys.evaluate(v, &x)]))
}
