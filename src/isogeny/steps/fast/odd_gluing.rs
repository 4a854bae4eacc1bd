//! Gluing two elliptic curves along their l-torsion, for odd l.
//!
//! Baker's equations read the curve off four jets, and each jet is also the image of its point, up to one translation.
//! The differential system then gives the map on E₁, and so the image of E₁[l], which is the kernel of the dual. The dual
//! is a split isogeny from a Jacobian, so the fast route finds its two covers, and the gluing is their transpose.

use super::baker::Baker;
use super::jet::Jet;
use super::product_jets::ProductSampler;
use super::samples::Codomain;
use super::{diamond, digits, sampling_size};
use crate::algebra::{Fe, Fractions, Gf, Matrix, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian, Mumford, Substitution, cubic_substitutions};
use crate::isogeny::steps::assemble;
use crate::isogeny::steps::maps::image::Component;
use crate::isogeny::steps::setting::sampling_field;
use crate::isogeny::steps::{Map, QuotientMap, Step};
use crate::isogeny::{Onto, RationalMaps, Variety, VarietyPoint};
use crate::quotient::Lagrangian;
use crate::runtime::draws::{Attempt, OrMiss, Random, private_random, retry};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;
use crate::runtime::progress::Task;

const STAGE: &str = "the gluing";

/// The quotient of a product, for a basis of the kernel whose classes on each factor are independent.
pub fn step(product: &Variety, l: u64, basis: &[VarietyPoint]) -> Result<Step> {
    let base = product.field();
    // The glued curve has a Weierstrass point wherever either curve has a point of order 2.
    let has_root = product.curves().any(|curve| !curve.polys().roots(&curve.model().f).is_empty());
    let points = basis[0].classes()[0].field();
    let k = &sampling_field(&base.extension(if has_root { 1 } else { 3 })?, points, sampling_size(l))?;
    let basis = &basis.iter().map(|point| product.adopt(point)?.over(k)).gather::<Result<Vec<_>>>()?;
    let random = &mut private_random();
    retry("glue the two curves", || {
        let sampler = ProductSampler::new(product, l, basis, k, random)?;
        let samples = FourJets::draw(&sampler, random)?;
        if super::is_product(k, &samples.jets) {
            let block = diamond::block(product, l, &sampler, &samples.start, &samples.jets, random)?;
            return Ok(Map::Block(Box::new(block)).into());
        }
        let (kernel, differentials) = match digits(k, l) {
            1 => dual_kernel(base, l, basis, &sampler, &samples, random)?,
            digits => {
                let lifted = ProductSampler::new(product, l, basis, &k.with_digits(digits), random)?;
                dual_kernel(base, l, basis, &lifted, &FourJets::draw(&lifted, random)?, random)?
            }
        };
        Ok(from_covers(product, basis, kernel, &differentials)?)
    })
}

/// Jets at a point X, at X + (P, 0), and at two more.
struct FourJets {
    start: [Mumford<Fe>; 2],
    /// The point P.
    moved_by: [Fe; 2],
    jets: Vec<Jet<Fe>>,
}

impl FourJets {
    fn draw(sampler: &ProductSampler, random: &mut Random) -> Attempt<FourJets> {
        let first = &sampler.models[0];
        let [x, y] = first.random_point(random).or_special()?;
        let mut draw = || sampler.random_point(random).or_special();
        let start = draw()?;
        let moved = [first.add(&start[0], &first.point(&x, &y)).or_special()?, start[1].clone()];
        let task = Task::new("four sums over the kernel", 4);
        let points = [start.clone(), moved, draw()?, draw()?];
        let jets = points.iter().map(|point| sampler.jet(point).inspect(|_| task.advance(1))).gather::<Attempt<_>>()?;
        Ok(FourJets { start, moved_by: [x, y], jets })
    }
}

/// The gluing, as the dual of two covers of the given models. `differentials` is the tangent matrix from the sextic of the jets to the
/// curve of the kernel.
fn from_covers(
    product: &Variety,
    basis: &[VarietyPoint],
    kernel: Lagrangian,
    differentials: &Matrix<Fe>,
) -> Result<Step> {
    let base = product.field();
    let split = super::quotient_map(&kernel, Onto::Default)?;
    let found = &split.components;
    (found.len() == 2 && found[0].curve.field() == base).or_fault(STAGE)?;

    // The gluing pulls the differentials dx/y and x dx/y of the sextic back to half of dx/y on each curve. So its dual pulls those
    // back to 2l times the same, which tells the covers apart and fixes their scale.
    let twice_l = base.integer(2 * kernel.l() as i64);
    let on_sextic = differentials.mul(base, &split.tangent);
    let tangent = differentials.inverse(base).or_fault(STAGE)?.map(|entry| base.mul(entry, &twice_l));
    let candidates = |index: usize| -> Result<Vec<Component>> {
        let own = (0..2).find(|&column| base.is_zero(&on_sextic[1 - index][column])).or_fault(STAGE)?;
        let scale = base.div(&twice_l, &on_sextic[index][own]).or_fault(STAGE)?;
        let wanted = product.curve(index);
        cubic_substitutions(&found[own].curve, wanted, &scale)
            .iter()
            .map(|map| followed_by(&found[own], map, wanted))
            .gather()
    };
    // In characteristic 3 there may be several, and the kernel decides.
    let (firsts, seconds) = (candidates(0)?, candidates(1)?);
    for pair in firsts.iter().flat_map(|first| seconds.iter().map(move |second| [first.clone(), second.clone()])) {
        let (kernel, tangent) = (kernel.clone(), tangent.clone());
        let gluing = Step::from(QuotientMap { kernel, components: pair.into(), tangent, is_centred: true }).dual();
        let images = basis.iter().map(|point| gluing.apply(point)).gather::<Result<Vec<_>>>()?;
        if images.iter().all(VarietyPoint::is_zero) {
            return Ok(gluing);
        }
    }
    Err(Error::failed_check(STAGE))
}

/// The image of E₁[l] × 0 on the Jacobian of the glued curve, with the tangent matrix from the sextic to that curve.
fn dual_kernel(
    base: &Gf,
    l: u64,
    basis: &[VarietyPoint],
    sampler: &ProductSampler,
    samples: &FourJets,
    random: &mut Random,
) -> Attempt<(Lagrangian, Matrix<Fe>)> {
    let first = &sampler.models[0];
    let (r, k) = (&first.ring, first.ring.residue_field());
    let glued = Codomain::of_jets(r, &samples.jets)?;
    let residue = |baker: &Baker| k.change_poly_digits(&baker.ring, &baker.h);
    let sextic = k.restrict_poly(base, &residue(&glued.sextic)).or_fault(STAGE)?;
    let to_quintic = glued.to_quintic.reduced();
    let (curve, to_curve) = match k == base {
        true => (Curve::plain(base, residue(&glued.quintic))?, to_quintic.clone()),
        false => assemble::choose_model(base, &sextic, &[], Onto::Default)?,
    };
    let jacobian = Jacobian::new(&curve);

    // The jets are along dx/2y on each curve. So on E₁ × 0 the first differential pulls back to dx/2y, and the second to 0.
    let tangent = Matrix::from_fn(2, 2, |i, j| if i + j == 0 { r.reciprocal(2) } else { r.zero() });
    let system = glued.system(first, &tangent, &samples.moved_by, glued.images[0].as_ref().or_special()?);
    let maps = system.rational_maps(k, l, random)?;

    // A kernel point may be a pole of the maps, so it is moved by P.
    let source = basis[0].classes()[0].jacobian();
    let top = source.field();
    let (maps, quintic) = (maps.lift(top), Jacobian::new(&Curve::plain(k, residue(&glued.quintic))?).base_change(top)?);
    let image = |class: &Class| {
        let [minus_x, _] = class.pair().u.coefficients() else { return None };
        maps.evaluate(&[top.neg(minus_x), PolyRing(top).leading(&class.pair().v)]).map(|pair| quintic.class(pair))
    };
    let [x, y] = samples.moved_by.each_ref().map(|c| top.embed(k, &k.change_digits(r, c)));
    let offset = source.class(source.model().point(&x, &y));
    let from_quintic = to_quintic.lift(top).inverse().then(&to_curve.lift(top));
    let above = jacobian.base_change(top)?;
    let generator = |w: &VarietyPoint| {
        Some(from_quintic.class(&image(&w.classes()[0].add(&offset))?.sub(&image(&offset)?), &above))
    };
    let generators = [generator(&basis[0]).or_special()?, generator(&basis[1]).or_special()?];
    Ok((Lagrangian::of_known_basis(&jacobian, l, &generators).ok().or_fault(STAGE)?, to_curve.tangent()))
}

/// A cover of a cubic, followed by an isomorphism onto `wanted`.
fn followed_by(cover: &Component, isomorphism: &Substitution, wanted: &Curve) -> Result<Component> {
    let RationalMaps { field, fractions: cover, .. } = cover.maps.get()?;
    let fractions = Fractions(PolyRing(field));
    let Substitution { matrix: [a, b, ..], e, .. } = isomorphism.lift(field);
    let [a, b, e] = [a, b, e].map(|c| fractions.whole(PolyRing(field).constant(c)));
    let (x, y) = (&cover[0], &cover[1]);
    let maps = RationalMaps::new(field, vec![calc!(fractions; a * x + b), fractions.mul(&e, y)]);
    Ok(Component::new(wanted.clone(), maps))
}
