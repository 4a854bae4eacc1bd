//! A quotient of a product, for odd l, that is a product again although the kernel matches the l-torsion of the curves.
//!
//! By Kani's lemma it is a matrix of isogenies, whose degrees in each row add up to l. As from a Jacobian, the jets give
//! the two factors and the images of points, and the differential system in genus 1 gives each entry.

use super::jet::Jet;
use super::product::{Frame, factor};
use super::product_jets::ProductSampler;
use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Curve, Mumford};
use crate::isogeny::Variety;
use crate::isogeny::steps::maps::block::Block;
use crate::isogeny::steps::maps::image::Component;
use crate::isogeny::steps::system::differential::starts_needed;
use crate::isogeny::steps::system::elliptic::{EllipticSystem, elliptic_terms_needed};
use crate::runtime::draws::{Attempt, OrMiss, Random};
use crate::runtime::items::Gather;

const STAGE: &str = "the factors of a quotient of a product";

/// The matrix of isogenies, from jets at some points of the product. The first of those points is `start`.
pub fn block(
    product: &Variety,
    l: u64,
    sampler: &ProductSampler,
    start: &[Mumford<Fe>; 2],
    jets: &[Jet<Fe>],
    random: &mut Random,
) -> Attempt<Block> {
    let sampling: &Gf = &sampler.models[0].ring;
    let Frame { field, derivations } = Frame::of_jets(sampling, product.field(), jets)?;
    let tangent = derivations.inverse(&field).or_fault(STAGE)?;

    // Add `count` points of each curve to the start in turn. For points[n], the jet gives images[known + n] below.
    let count = starts_needed(sampling, elliptic_terms_needed(l));
    let mut jets = jets.to_vec();
    let known = jets.len() - 1;
    let mut points = Vec::new();
    for i in (0..2).flat_map(|curve| std::iter::repeat_n(curve, count)) {
        let model = &sampler.models[i];
        let [x, y] = model.random_point(random).or_special()?;
        let mut moved = start.clone();
        moved[i] = model.add(&start[i], &model.point(&x, &y)).or_special()?;
        jets.push(sampler.jet(&moved)?);
        points.push([x, y]);
    }

    let k = &sampling.compositum(&field)?;
    let derivations = derivations.map(|entry| k.embed(&field, entry));
    let jets: Vec<_> = jets.iter().map(|jet| jet.map(|d| k.embed(sampling, d)).pull_back(k, &derivations)).gather();
    // Row j maps into factor j of the quotient, and its entry i comes from curve i of the product.
    let mut row = |j: usize| -> Attempt<[Component; 2]> {
        let (cubic, images) = factor(k, &jets, j)?;
        let curve = Curve::plain(&field, k.restrict_poly(&field, &cubic.f).or_fault(STAGE)?).ok().or_fault(STAGE)?;
        let mut entry = |i: usize| -> Attempt<Component> {
            let start = |n: usize| (points[n].each_ref().map(|c| k.embed(sampling, c)), images[known + n].clone());
            let system = EllipticSystem {
                f: k.embed_poly(product.field(), &product.curve(i).model().f),
                cubic: cubic.clone(),
                lambda: [k.embed(&field, &tangent[i][j]), k.zero()],
                starts: (i * count..(i + 1) * count).map(start).gather(),
            };
            Ok(Component::new(curve.clone(), system.rational_maps(&field, l, random)?))
        };
        Ok([entry(0)?, entry(1)?])
    };
    let entries = [row(0)?, row(1)?];
    let quotient = Variety::of_curves(entries.iter().map(|[entry, _]| &entry.curve));
    Ok(Block { l, ends: [product.clone(), quotient], entries, tangent })
}
