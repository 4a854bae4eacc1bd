//! Small constructors shared by the unit tests.

use num_bigint::BigUint;

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, Symbol};
use crate::curve::Curve;
use crate::runtime::draws::Random;

pub fn field(order: u64) -> Gf {
    Gf::of_order(&order.into()).unwrap()
}

/// The largest prime below 2^bits.
pub fn prime_below(bits: u32) -> BigUint {
    let top = BigUint::from(1u32) << bits;
    (1u32..).map(|gap| &top - gap).find(crate::algebra::primes::is_prime).unwrap()
}

/// From coefficients, the leading one first.
pub fn poly(field: &Gf, coefficients: &[i64]) -> Poly<Fe> {
    PolyRing(field).poly(coefficients.iter().rev().map(|&c| field.integer(c)).collect())
}

pub fn curve(field: &Gf, f: &[i64], h: &[i64]) -> Curve {
    Curve::new(field, poly(field, f), poly(field, h), Symbol::x()).unwrap()
}

/// A random smooth curve y² = f of the given degree.
pub fn random_curve(field: &Gf, degree: usize, random: &mut Random) -> Curve {
    let polys = PolyRing(field);
    let equations = std::iter::repeat_with(|| polys.random(degree + 1, random)).filter(|f| f.degree() == degree);
    equations.into_iter().find_map(|f| Curve::new(field, f, polys.zero(), Symbol::x()).ok()).unwrap()
}

/// Tells whoever runs the tests what this processor cannot check. `eprintln!` would be hidden, as the test passes.
pub fn say_untested(code: &str) {
    let note = format!("note: not tested, as this processor does not run them: {code}\n");
    std::io::Write::write_all(&mut std::io::stderr(), note.as_bytes()).unwrap();
}
