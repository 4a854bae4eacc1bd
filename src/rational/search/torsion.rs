//! Lifting a class of order l to a Galois ring by Newton's method, for an odd l.
//!
//! If w has order l modulo pᵏ, then ε = l·w vanishes modulo pᵏ. Modulo p²ᵏ, the coordinates of Z + ε are linear in ε for any
//! ordinary class Z. So dividing their change by l gives Z + ε/l, and w − ε/l has order l modulo p²ᵏ.

use crate::algebra::{Fe, Gf, Modular, Poly, PolyRing, Ring};
use crate::curve::{Class, Model, Mumford};
use crate::isogeny::offset_multiple;
use crate::runtime::draws::{Attempt, DRAWS, OrMiss, Random, first_of};
use crate::runtime::interrupt;

/// A divisor with twice the precision, whose v takes one step of Newton's method.
fn onto_curve(model: &Model<Gf>, below: &Gf, pair: &Mumford<Fe>) -> Option<Mumford<Fe>> {
    let Mumford { u, v, .. } = pair.map(|f| model.ring.change_poly_digits(below, f));
    let ring = Modular::new(&model.ring, &u);
    let v = ring.div(&calc!(ring; v * v + ring.reduce(&model.f)), &ring.times(2, &v))?;
    Some(Mumford { u, v, tilt: 0 })
}

/// From Z and Z + w modulo p. It is `None` if some sum is special.
fn from_offset(model: &Model<Gf>, l: u64, mut offset: Mumford<Fe>, mut moved: Mumford<Fe>) -> Option<Mumford<Fe>> {
    let (top, mut below) = (&model.ring, model.ring.residue_field().clone());
    for halvings in (0..top.digits().next_power_of_two().ilog2()).rev() {
        interrupt::poll();
        let ring = top.with_digits(top.digits().div_ceil(1 << halvings));
        let (polys, own) = (PolyRing(&ring), Model::odd(ring.clone(), ring.change_poly_digits(top, &model.f)));
        (offset, moved) = (onto_curve(&own, &below, &offset)?, onto_curve(&own, &below, &moved)?);
        let missed = offset_multiple(&own, &l.into(), &own.sub(&moved, &offset)?, &offset)?;
        let part = |from: &Poly<Fe>, to: &Poly<Fe>| {
            polys.add(from, &polys.scale(&polys.sub(to, from), &ring.reciprocal(l as i64)))
        };
        let corrected = Mumford { u: part(&offset.u, &missed.u), v: part(&offset.v, &missed.v), tilt: 0 };
        moved = own.add(&own.sub(&moved, &corrected)?, &offset)?;
        below = ring;
    }
    let torsion = model.sub(&moved, &offset)?;
    (offset_multiple(model, &l.into(), &torsion, &offset)? == offset).then_some(torsion)
}

/// The lift of a multiple of w that is off the Theta divisor, on a curve of odd degree that reduces to that of w.
pub fn lift(model: &Model<Gf>, l: u64, w: &Class, random: &mut Random) -> Attempt<Mumford<Fe>> {
    let (jacobian, is_ordinary) = (w.jacobian(), |class: &Class| class.pair().u.degree() == model.genus());
    let w = (1..l).map(|n| w.times(&n.into())).find(is_ordinary).or_special()?;
    first_of(DRAWS, |_| {
        let offset = jacobian.class(jacobian.model().random_pair(random).or_special()?.1);
        let moved = offset.add(&w);
        (is_ordinary(&offset) && is_ordinary(&moved)).or_special()?;
        from_offset(model, l, offset.pair().clone(), moved.pair().clone()).or_special()
    })
}
