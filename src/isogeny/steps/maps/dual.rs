//! The dual isogeny, as the transpose of the correspondence that the rational maps define.
//!
//! A point Q of the codomain goes to the divisor of the points P for which F(P) contains Q. That needs neither the
//! rest of the l-torsion nor the order of the group.

use super::fractions::{over_common_denominator, residues};
use super::image::Component;
use crate::algebra::{Fe, Modular, Poly, PolyRing, Ring};
use crate::curve::{Class, Jacobian, Mumford};
use crate::isogeny::RationalMaps;
use crate::runtime::draws::{Attempt, OrMiss, private_random, retry, unless_special};
use crate::runtime::error::Result;

const STAGE: &str = "the transpose of the correspondence";

impl Component {
    /// The pull-back of a class to the source, whose field must be large. A special one is written as a difference of
    /// two that are not.
    pub fn pull_back(&self, source: &Jacobian, class: &Class) -> Result<Class> {
        let target = Jacobian::new(&self.curve.base_change(source.field())?);
        let maps = self.maps.get()?.lift(source.field());
        let class = target.lift(class);
        if class.is_zero() {
            return Ok(source.zero());
        }
        if let Some(points) = fibre(&maps, class.pair()).and_then(|points| less_the_poles(source, &maps, points))
            && let Some(image) = unless_special(reduce(source, points))?
        {
            return Ok(image);
        }
        let model = source.model();
        let random = &mut private_random();
        retry("evaluate the dual", || {
            let offset = target.generic(random);
            let plus = fibre(&maps, class.add(&offset).pair()).or_special()?;
            let minus = model.opposite(&fibre(&maps, offset.pair()).or_special()?);
            if target.genus() == source.genus() {
                return Ok(reduce(source, plus)?.add(&reduce(source, minus)?));
            }
            // Each fibre may have odd degree. Their difference may be special, so a random class is added first.
            let (_, spare) = model.random_pair(random).or_special()?;
            let difference = model.compose(&plus, &minus, &mut |_| {}).or_fault(STAGE)?;
            let moved = model.compose(&difference, &spare, &mut |_| {}).or_fault(STAGE)?;
            Ok(reduce(source, moved)?.sub(&source.class(spare)))
        })
    }
}

/// The fibre of a class less that of its poles, up to fibres of x.
///
/// In genus 2 the poles are a canonical divisor, which pulls back to such fibres. The fibre of the origin of an elliptic
/// curve is its own opposite, so only its Weierstrass points count, each of which has an odd multiplicity.
fn less_the_poles(source: &Jacobian, maps: &RationalMaps, points: Mumford<Fe>) -> Option<Mumford<Fe>> {
    let [abscissa, _] = &maps.fractions[..] else { return Some(points) };
    let (model, polys) = (source.model(), source.curve().polys());
    let branch = Mumford { u: polys.gcd(&model.f, &abscissa.denominator), v: polys.zero(), tilt: 0 };
    model.compose(&points, &branch, &mut |_| {})
}

/// The affine divisor of the points whose image shares a point with z, unless z is special.
fn fibre(maps: &RationalMaps, z: &Mumford<Fe>) -> Option<Mumford<Fe>> {
    let polys = PolyRing(&maps.field);
    let [u0, u1] = polys.padded(&z.u).map(|c| polys.constant(c));
    let [v0, v1] = polys.padded(&z.v).map(|c| polys.constant(c));
    // A lower degree means that the fibre has a point at infinity.
    let affine = |u: Poly<Fe>, degree: usize| polys.monic(&u).filter(|u| u.degree() == degree);
    match (&maps.fractions[..], z.u.degree()) {
        ([x, _], 1) => {
            // Where X = −u₀, and v·Y = v₀.
            let degree = x.numerator.degree().max(x.denominator.degree());
            let u = affine(calc!(polys; x.numerator + u0 * x.denominator), degree)?;
            let ring = Modular::new(&maps.field, &u);
            let v = ring.div(&v0, &residues(&ring, &maps.fractions[1..])?[0])?;
            Some(Mumford { u, v, tilt: 0 })
        }
        ([s, p, r, t], 2) => {
            // A common root of x² − Sx + P and of z's own polynomial is a root of their difference, so it is a/b.
            let (s, p, d) = over_common_denominator(polys, s, p);
            let a = calc!(polys; p - u0 * d);
            let b = calc!(polys; s + u1 * d);
            let degree = s.degree().max(p.degree()).max(d.degree());
            let half = polys.scale(&u1, &maps.field.reciprocal(2));
            let (square, rest) = (polys.square(&calc!(polys; a + half * b)), calc!(polys; u0 - half * half));
            let u = affine(calc!(polys; square + rest * polys.square(&b)), 2 * degree)?;
            // The ordinates agree there too: v·(Rx + T) = v₁x + v₀.
            let ring = Modular::new(&maps.field, &u);
            let (r, t, e) = over_common_denominator(polys, r, t);
            let v = ring.div(&calc!(ring; (v1 * a + v0 * b) * e), &ring.reduce(&calc!(polys; r * a + t * b)))?;
            Some(Mumford { u, v, tilt: 0 })
        }
        _ => None,
    }
}

/// The class of a long divisor, whose degree is even on a sextic, by one function a − b·y with g more zeros. Those are
/// the opposite of the class.
fn reduce(jacobian: &Jacobian, long: Mumford<Fe>) -> Attempt<Class> {
    let polys = jacobian.curve().polys();
    let f = &jacobian.model().f;
    let is_on_curve = |pair: &Mumford<Fe>| polys.reduce(&calc!(polys; pair.v * pair.v - f), &pair.u).is_zero();
    let checked = |pair: Mumford<Fe>| Ok(is_on_curve(&pair).then(|| jacobian.class(pair)).or_fault(STAGE)?);
    let genus = jacobian.genus();
    (f.degree() % 2 == 1 || long.u.degree().is_multiple_of(2)).or_fault(STAGE)?;
    if long.u.degree() <= 8 {
        return checked(long);
    }
    let (a, b) = polys.reconstruct(&long.v, &long.u, (long.u.degree() + genus) / 2).or_fault(STAGE)?;
    // The quotient (a² − b²f)/u is short, so the lowest terms do not reach it.
    let degree = long.u.degree();
    let unused =
        degree.saturating_sub(a.degree().max(b.degree() + f.degree())).min((degree - genus) / 2).saturating_sub(1);
    let [a_top, b_top] = [&a, &b].map(|f| polys.square(&polys.lower(f, unused)));
    let other_zeros = polys.quotient(&calc!(polys; a_top - b_top * f), &polys.lower(&long.u, 2 * unused));
    let u = polys.monic(&other_zeros).filter(|u| u.degree() == genus).or_special()?;
    let ring = Modular::new(jacobian.field(), &u);
    let v = ring.div(&ring.reduce(&polys.neg(&a)), &ring.reduce(&b)).or_special()?;
    checked(Mumford { u, v, tilt: 0 })
}
