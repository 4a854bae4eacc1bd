//! The refusal to count, with the call that does it in gp where that has a method.

use crate::algebra::{Fe, Poly, PolyRing, Ring};
use crate::curve::Curve;
use crate::curve::moduli::normal::Normal;
use crate::runtime::error::Error;
use crate::runtime::items::Gather;

/// Above genus 1, gp takes a time about linear in p, and serves up to this many bits of it.
const KEDLAYA_BITS: u64 = 20;

pub(super) fn out_of_reach(curve: &Curve) -> Error {
    let give = "give it: jacobian(C, frobenius = polynomial) or jacobian(C, order = N)";
    error!("counting the points of this curve of genus {} over {} is beyond the limit", curve.genus(), curve.field())
        .help(match call_in_gp(curve) {
            Some(call) => format!("if you know the polynomial or the order, {give}; in gp, {call}"),
            None => format!("if you know the polynomial or the order, {give}"),
        })
}

fn call_in_gp(curve: &Curve) -> Option<String> {
    let (k, polys) = (curve.field(), curve.polys());
    let (p, prime) = (k.characteristic(), PolyRing(k.scalars()));
    let element = |c: &Fe| prime.show(&prime.poly(k.coordinates(c)), "a");
    let list = |all: &[Fe]| all.iter().map(element).gather::<Vec<_>>().join(", ");
    let (preamble, domain, one) = match k.degree() {
        1 => (String::new(), p.to_string(), format!("Mod(1, {p})")),
        _ => {
            let modulus: Poly<Fe> = k.modulus_over(k.scalars());
            (format!("a = ffgen(Mod(1, {p})*({})); ", prime.show(&modulus, "'a")), "a".to_string(), "a^0".to_string())
        }
    };
    if curve.genus() > 1 {
        let f = (curve.is_hyperelliptic() && p.bits() <= KEDLAYA_BITS).then(|| list(curve.model().f.coefficients()))?;
        return Some(format!("the polynomial is `{preamble}hyperellcharpoly({one}*Polrev([{f}]))`"));
    }
    let equation = Normal::new(curve).ok()?.equation;
    // Multiplying x and y by the leading coefficient makes the cubic monic.
    let ([f0, f1, f2, c], [h0, h1]) = (polys.padded(&equation.f), polys.padded(&equation.h));
    let invariants = list(&[h1, f2, k.mul(&h0, &c), k.mul(&f1, &c), calc!(k; f0 * c * c)]);
    Some(format!("N is `{preamble}ellcard(ellinit([{invariants}], {domain}))`"))
}
