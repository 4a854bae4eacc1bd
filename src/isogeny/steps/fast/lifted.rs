//! The quotient of a given p-adic lift, to its full precision. Curves over Q are divided in this way.
//!
//! The curve is a monic quintic over a Galois ring with p > 5, which holds a basis of the kernel off the Theta divisor.
//! Each result comes with its tangent matrix.

use super::baker::{Baker, mixed_derivatives};
use super::jet::Jet;
use super::sampler::Sampler;
use super::samples::Samples;
use super::term::coordinates;
use super::{origin, product};
use crate::algebra::{Fe, Gf, Matrix, Poly, Ring};
use crate::curve::{Model, Mumford};
use crate::runtime::draws::{Attempt, OrMiss, first_of, private_random, unless_special};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// How often four jets are drawn.
const ATTEMPTS: usize = 4;

fn sampler(model: &Model<Gf>, l: u64, basis: &[Mumford<Fe>; 2]) -> Result<Sampler> {
    let [first, second] = basis.each_ref().map(|w| coordinates(&model.ring, w).or_fault("the lift of a kernel"));
    Ok(Sampler::of_lift(model, l, [first?, second?]))
}

/// The right side of y² = h, for a quotient that is a Jacobian modulo p.
pub fn onto_jacobian(model: &Model<Gf>, l: u64, basis: &[Mumford<Fe>; 2]) -> Attempt<(Poly<Fe>, Matrix<Fe>)> {
    let (r, mut sampler, random) = (&model.ring, sampler(model, l, basis)?, &mut private_random());
    let at_origin = sampler.sum_at_origin().and_then(|sum| origin::system(r, l, &model.f, &sum));
    if let Some(system) = unless_special(at_origin)? {
        return Ok((system.h, system.tangent));
    }
    let baker = first_of(ATTEMPTS, |_| Baker::solve(r, &Samples::draw(&mut sampler, random)?.jets))?;
    Ok((baker.h, Matrix::identity(r, 2)))
}

/// Two monic cubics, for a quotient that is a product modulo p, with both factors over the residue field. It is special if
/// the lift is no product.
pub fn onto_product(model: &Model<Gf>, l: u64, basis: &[Mumford<Fe>; 2]) -> Attempt<([Poly<Fe>; 2], Matrix<Fe>)> {
    let (r, mut sampler, random) = (&model.ring, sampler(model, l, basis)?, &mut private_random());
    first_of(ATTEMPTS, |_| {
        let jets = Samples::draw(&mut sampler, random)?.jets;
        let [operator] = &mixed_derivatives(r, &jets)[..] else { return None.or_special() };
        let is_constant = |jet: &Jet<Fe>| r.is_zero(&r.add(&r.scalar_product(&jet.second, operator), &operator[3]));
        jets.iter().all(is_constant).or_special()?;

        let factors = linear_factors(r, [&operator[2], &operator[1], &operator[0]]).or_special()?;
        let derivations = Matrix::from_rows(factors.map(Vec::from).into());
        let along: Vec<Jet<Fe>> = jets.iter().map(|jet| jet.pull_back(r, &derivations)).gather();
        // Over a ring, two images that agree modulo p have no difference, so a failure may be the fault of the draw.
        let cubic = |index: usize| product::factor(r, &along, index).ok().map(|(cubic, _)| cubic.f).or_special();
        let tangent = derivations.inverse(r).or_special()?.map(|entry| r.times(2, entry));
        Ok(([cubic(0)?, cubic(1)?], tangent))
    })
}

/// Up to a unit, the factors αs + βt of as² + bst + ct² as [α, β], if its discriminant is the square of a unit.
pub fn linear_factors(r: &Gf, [a, b, c]: [&Fe; 3]) -> Option<[[Fe; 2]; 2]> {
    let root = r.sqrt(&calc!(r; b * b - 4 * a * c)).filter(|root| r.inverse(root).is_some())?;
    // These two differ by a unit, so one of them is a unit.
    let middle = [r.add(b, &root), r.sub(b, &root)].into_iter().find(|sum| r.inverse(sum).is_some())?;
    Some([[r.times(2, a), middle.clone()], [middle, r.times(2, c)]])
}
