//! The subgroups of prime order of an elliptic curve over Q, as kernel polynomials.
//!
//! On y² = g, with g monic over Z, l times a kernel polynomial has integer coefficients. If the roots of g are at most R, those
//! of the polynomial are at most 256·l²·R, by Koebe's theorems for the elliptic logarithm in the parameter 1/√x.

use super::{at_some_prime, checked_height, torsion};
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::{Jacobian, Model};
use crate::quotient::{self, Lagrangian};
use crate::rational::forms::{of_integers, rational_roots, reduced, substituted};
use crate::rational::frobenius::{Frobenius, Shape};
use crate::rational::integers::{SPARE_BITS, common_denominator, prime_field, residue_ring, small_integers, whole};
use crate::rational::{Curve, Kernel, Polynomial, QX};
use crate::runtime::draws::{Attempt, OrMiss, private_random};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::progress::Task;

/// The prime degrees of isogenies over Q, by Mazur's theorem.
pub const MAZUR: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 37, 43, 67, 163];

/// The kernel polynomial over Z/pᵏ.
fn lifted_polynomial(kernel: &Lagrangian, base: &Gf, cubic: &Polynomial) -> Attempt<Poly<Fe>> {
    let ring = kernel.field_of_points().with_digits(base.digits());
    let model = Model::odd(ring.clone(), reduced(&ring, cubic).expect("it is integral"));
    let generator = torsion::lift(&model, kernel.l(), &kernel.generators()[0], &mut private_random())?;
    let (mut multiple, mut product) = (generator.clone(), generator.u.clone());
    for _ in 1..kernel.l() / 2 {
        multiple = model.add(&multiple, &generator).or_special()?;
        product = PolyRing(&ring).mul(&product, &multiple.u);
    }
    Ok(ring.restrict_poly(base, &product).or_fault("the lift of a kernel polynomial")?)
}

pub fn kernels(curve: &Curve, frobenius: &mut Frobenius, l: u64) -> Result<Vec<Kernel>> {
    // A twist has the same kernel polynomials, and this one has its abscissae scaled.
    let monic = QX.normalise(&curve.completed());
    let scale = QX.constant(whole(&common_denominator(monic.coefficients())));
    let twist = Curve::plain(substituted(&monic, 3, &QX.x(), &scale));
    checked_height(&twist.f)?;
    if l == 2 {
        return Ok(rational_roots(&monic)
            .iter()
            .filter_map(|root| Kernel::of_polynomial(curve, QX.linear(root)))
            .gather());
    }
    let root_bits = (0..3).map(|n| QX.coefficient(&twist.f, n).bits().div_ceil(3 - n as u64)).max().unwrap_or(0) + 1;
    let level_bits = u64::from(l.ilog2()) + 1;
    let bits = level_bits + (l / 2) * (root_bits + 2 * level_bits + 9);

    let search = |p: u64, _| {
        let ring = &residue_ring(p, bits + SPARE_BITS);
        let candidates = quotient::kernels(&Jacobian::new(&twist.base_change(&prime_field(p))?), l)?;
        let (task, mut found) = (Task::new("lifting kernels", candidates.len() as u64), Vec::new());
        for candidate in &candidates {
            let residues = PolyRing(ring).times(l as u32, &lifted_polynomial(candidate, ring, &twist.f)?);
            if let Some(integers) = small_integers(ring, residues.coefficients(), bits) {
                let polynomial =
                    substituted(&of_integers(&integers), l as usize / 2, &QX.mul(&QX.x(), &scale), &QX.one());
                found.extend(Kernel::of_polynomial(curve, QX.normalise(&polynomial)));
            }
            task.advance(1);
        }
        Ok(found)
    };
    let unit = l as f64 * (bits as f64 / 500.0).powi(2);
    at_some_prime(frobenius, &Frobenius::new(&twist).working_primes(&twist, l, Shape::OneStep, unit)?, &search)
}
