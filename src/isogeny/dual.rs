//! The dual isogeny, as the transpose of the correspondence that the rational maps define.
//!
//! A point Q of the codomain goes to the divisor of the points P for which F(P) contains Q. That needs neither the
//! rest of the l-torsion nor the order of the group.

use super::{Component, Elementary};
use crate::algebra::{Fe, Gf, Modular, Poly, PolyRing, Ring};
use crate::context::{private_random, retry};
use crate::curve::{Class, Jacobian, Mumford};
use crate::error::{Error, Result};

use super::fractions::{RationalFunction, RationalMaps, over_common_denominator};

impl Elementary {
    /// The image under the dual of one class on each component.
    pub fn pull_back(&self, classes: &[Class]) -> Result<Class> {
        let home = classes.iter().try_fold(self.field().clone(), |field, class| field.compositum(class.field()))?;
        let field = home.compositum(&self.components[0].maps.field)?.at_least(64.0 * self.kernel.l() as f64 + 200.0)?;
        let source = self.domain().base_change(&field)?;
        let mut sum = source.zero();
        for (component, class) in self.components.iter().zip(classes) {
            Jacobian::new(&component.curve).join(class.jacobian())?;
            sum = sum.add(&component.pull_back(&source, class)?);
        }
        self.domain().base_change(&home)?.restrict(&sum).ok_or_else(|| Error::unlucky("evaluate the dual"))
    }
}

impl Component {
    /// Writes the class as a difference of two that are not special.
    fn pull_back(&self, source: &Jacobian, class: &Class) -> Result<Class> {
        let (target, maps) = (Jacobian::new(&self.curve.base_change(source.field())?), self.maps.lift(source.field()));
        let (class, random) = (target.lift(class), &mut private_random());
        let image = retry(|| {
            let offset = target.generic(random);
            let [plus, minus] = [&class.add(&offset), &offset].map(|z| fibre(&maps, z.pair()));
            let (plus, minus) = (plus?, source.model().opposite(&minus?));
            match target.genus() {
                2 => Some(reduce(source, plus)?.add(&reduce(source, minus)?)),
                // Each fibre has odd degree. Their difference may be special, so a random class is added first.
                _ => {
                    let (model, spare) = (source.model(), source.model().random_pair(random)?.1);
                    let long = model.compose(&model.compose(&plus, &minus, &mut |_| {})?, &spare, &mut |_| {})?;
                    Some(reduce(source, long)?.sub(&source.class(spare)))
                }
            }
        });
        image.ok_or_else(|| Error::unlucky("evaluate the dual"))
    }
}

fn residue(ring: &Modular<Gf>, f: &RationalFunction) -> Option<Poly<Fe>> {
    ring.div(&ring.reduce(&f.numerator), &ring.reduce(&f.denominator))
}

/// The affine divisor of the points whose image shares a point with z, unless z is special.
fn fibre(maps: &RationalMaps, z: &Mumford<Fe>) -> Option<Mumford<Fe>> {
    let polys = PolyRing(&maps.field);
    let constant = |f: &Poly<Fe>, n: usize| polys.constant(polys.coefficient(f, n));
    let ([u0, u1], [v0, v1]) = ([0, 1].map(|n| constant(&z.u, n)), [0, 1].map(|n| constant(&z.v, n)));
    match (&maps.fractions[..], z.u.degree()) {
        ([x, y], 1) => {
            let u = polys
                .monic(&calc!(polys; x.numerator + u0 * x.denominator))
                .filter(|u| u.degree() == x.numerator.degree().max(x.denominator.degree()))?;
            let ring = Modular::new(&maps.field, &u);
            Some(Mumford { v: ring.div(&v0, &residue(&ring, y)?)?, u: u.clone(), tilt: 0 })
        }
        ([s, p, r, t], 2) => {
            // The common root of x² − Sx + P and of z's own polynomial is a/b.
            let (s, p, d) = over_common_denominator(polys, s, p);
            let (a, b, degree) =
                (calc!(polys; p - u0 * d), calc!(polys; s + u1 * d), s.degree().max(p.degree()).max(d.degree()));
            let u = polys.monic(&calc!(polys; a * (a + u1 * b) + u0 * b * b)).filter(|u| u.degree() == 2 * degree)?;
            let ring = Modular::new(&maps.field, &u);
            let v =
                ring.div(&calc!(ring; v1 * a + v0 * b), &calc!(ring; residue(&ring, r)? * a + residue(&ring, t)? * b))?;
            Some(Mumford { v, u: u.clone(), tilt: 0 })
        }
        _ => None,
    }
}

/// The class of a long divisor of even degree 2m, by one function a − b·y with poles of order m + 1.
fn reduce(jacobian: &Jacobian, long: Mumford<Fe>) -> Option<Class> {
    let (polys, f, half) = (jacobian.curve().polys(), &jacobian.model().f, long.u.degree() / 2);
    if long.u.degree() % 2 == 1 || !polys.reduce(&calc!(polys; long.v * long.v - f), &long.u).is_zero() {
        return None;
    }
    if half <= 4 {
        return Some(jacobian.class(long));
    }
    let (a, b) = polys.reconstruct(&long.v, &long.u, half + 1)?;
    let u = polys.monic(&polys.quotient(&calc!(polys; a * a - b * b * f), &long.u)).filter(|u| u.degree() == 2)?;
    let ring = Modular::new(jacobian.field(), &u);
    Some(jacobian.class(Mumford {
        v: ring.div(&ring.reduce(&polys.neg(&a)), &ring.reduce(&b))?,
        u: u.clone(),
        tilt: 0,
    }))
}
