//! The jets of a threefold at classes that the user chooses.

use super::differentials::tangent_vectors;
use super::jets::{self, Directions, Jet};
use super::sum::Sampler;
use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Class, Jacobian};
use crate::functions::szego::Szego;
use crate::isogeny::steps::log_derivatives::{Partials, all_partials};
use crate::quotient::Lagrangian;
use crate::runtime::draws::{Attempt, DRAWS, OrMiss, Random, private_random, unless_special};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::{Gather, gathered};

/// Those of −L, from a jet of L.
fn partials(k: &Gf, jet: &Jet) -> Partials {
    let axes: [[Fe; 3]; 3] = [0, 1, 2].map(|i| [0, 1, 2].map(|j| k.integer((i == j).into())));
    all_partials(3, &|indices| k.neg(&jet.along(k, &gathered(indices.iter().map(|&index| &axes[index][..])))))
}

fn own_jets(jacobian: &Jacobian, classes: &[Class], random: &mut Random) -> Attempt<Vec<Option<Jet>>> {
    let (k, szego) = (jacobian.field(), Szego::draw(jacobian, random)?);
    let directions = Directions::new(k, &tangent_vectors(jacobian.curve(), &szego.places)?.1).or_special()?;
    let jet = |class: &Class| Some(directions.jet(k, &jets::cycles(k, &szego.kernel(k, &szego.site(k, class)?)?)));
    Ok(classes.iter().map(jet).gather())
}

fn quotient_jets(
    kernel: &Lagrangian,
    translates: u64,
    classes: &[Class],
    random: &mut Random,
) -> Attempt<Vec<Option<Jet>>> {
    let sampler = Sampler::draw(kernel, kernel.jacobian().field(), translates, random)?;
    let mut jets = Vec::new();
    for sum in sampler.derivatives(classes)? {
        jets.push(unless_special(sum.or_special().and_then(|sum| sampler.jet(&sum)))?);
    }
    Ok(jets)
}

/// Those of −log θ, or with a kernel of −log θ_A. One draw must serve every class, as it fixes the constants in order 2.
/// If none does, the best is given, with `None` at the classes where its formulas are undefined.
pub fn log_derivatives(
    jacobian: &Jacobian,
    kernel: Option<&Lagrangian>,
    classes: &[Class],
) -> Result<Vec<Option<Partials>>> {
    let (k, random) = (jacobian.field(), &mut private_random());
    super::check_curve(jacobian.curve())?;
    if k.degree_to_reach(1_000.0) > 1 || jacobian.with_base_points()?.field() != k {
        bail!("in genus 3 this needs a field of 1000 elements or more, over which the points at infinity are rational"; "use base_change first");
    }
    let missing = |jets: &[Option<Jet>]| jets.iter().filter(|jet| jet.is_none()).count();
    let mut best: Option<Vec<Option<Jet>>> = None;
    for _ in 0..DRAWS {
        let attempt = match kernel {
            None => own_jets(jacobian, classes, random),
            // Φ_V may be zero for τ = 1, and the products of l translates of θ span all the sections.
            Some(kernel) if best.as_ref().is_some_and(|jets| missing(jets) == jets.len()) => {
                quotient_jets(kernel, kernel.l(), classes, random)
            }
            Some(kernel) => quotient_jets(kernel, 0, classes, random),
        };
        if let Some(jets) =
            unless_special(attempt)?.filter(|jets| best.as_ref().is_none_or(|best| missing(jets) < missing(best)))
        {
            best = Some(jets);
        }
        if best.as_ref().is_some_and(|jets| missing(jets) == 0) {
            break;
        }
    }
    let jets = best.ok_or_else(|| Error::unlucky("find the derivatives"))?;
    Ok(jets.iter().map(|jet| jet.as_ref().map(|jet| partials(k, jet))).gather())
}
