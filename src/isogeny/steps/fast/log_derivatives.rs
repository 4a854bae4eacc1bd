//! The jets of the fast route at classes that the user chooses.

use super::jet::Jet;
use super::kleinian::Kleinian;
use super::sampler::Sampler;
use super::term::coordinates;
use crate::algebra::{Fe, Matrix, Ring};
use crate::curve::{Class, Jacobian};
use crate::isogeny::steps::log_derivatives::{Partials, all_partials};
use crate::isogeny::steps::setting::Setting;
use crate::quotient::Lagrangian;
use crate::runtime::draws::{first_of, private_random, unless_special};
use crate::runtime::error::Result;

/// If θ_A is zero for one τ, the sampler changes τ at every second attempt.
const ATTEMPTS: usize = 12;

fn partials(jet: &Jet<Fe>) -> Partials {
    // An entry's position is the number of its derivatives along the first direction.
    all_partials(2, &|indices| jet.of_order(indices.len())[indices.iter().filter(|&&index| index == 0).count()].clone())
}

/// Those of −log θ, or with a kernel of −log θ_A. They are `None` at a class where the formulas are undefined.
pub fn log_derivatives(
    jacobian: &Jacobian,
    kernel: Option<&Lagrangian>,
    classes: &[Class],
) -> Result<Vec<Option<Partials>>> {
    let (k, curve) = (jacobian.field(), jacobian.curve());
    let is_ready = curve.is_hyperelliptic() && {
        let model = curve.model();
        model.f.degree() == 5 && curve.polys().leading(&model.f) == k.one()
    };
    if !is_ready {
        bail!("in genus 2 this needs a curve y^2 = monic quintic"; "working_kernel(V) moves a kernel to one");
    }
    let mut found = Vec::new();
    let Some(kernel) = kernel else {
        let kleinian = Kleinian::new(k, curve.polys().padded(&curve.model().f));
        // From the differentials over 2y to those over y.
        let half = Matrix::identity(k, 2).map(|entry| k.mul(entry, &k.reciprocal(2)));
        for class in classes {
            let point = coordinates(k, class.pair()).map(|own| kleinian.point(own));
            found.push(point.map(|point| partials(&kleinian.jet(&point).pull_back(k, &half))));
        }
        return Ok(found);
    };
    let random = &mut private_random();
    let mut sampler = Sampler::new(&Setting::new(kernel, 1.0)?, 1, random)?;
    for class in classes {
        found.push(unless_special(first_of(ATTEMPTS, |_| sampler.jet(class.pair(), random)))?.as_ref().map(partials));
    }
    Ok(found)
}
