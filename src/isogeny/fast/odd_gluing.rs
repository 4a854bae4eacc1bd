//! Gluing two elliptic curves along their l-torsion, for odd l.
//!
//! Baker's equations read the curve off four jets, and each jet is also the image of its point, up to one translation.
//! That gives the image of E₁[l], which is the kernel of the dual. The dual is a split isogeny from a Jacobian, so the
//! fast route finds its two covers, and the gluing is their transpose.

use super::baker::{Baker, mixed_derivatives};
use super::jet::Jet;
use super::{LEAST_FIELD, ROOM, diamond, product_jets};
use crate::algebra::{Fe, Fractions, Gf, Matrix, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian};
use crate::isogeny::maps::image::Component;
use crate::isogeny::setting::quintic_model;
use crate::isogeny::step::{QuotientMap, Step, Target};
use crate::isogeny::{RationalMaps, Surface, SurfacePoint};
use crate::quotient::Kernel;
use crate::runtime::draws::{Attempt, Meaning, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::progress::Task;

const STAGE: &str = "the gluing";

/// The quotient of a product, for a basis of the kernel whose classes on each factor are independent.
pub fn step(product: &Surface, l: u64, basis: &[SurfacePoint]) -> Result<Step> {
    if *product.field().characteristic() == 3u32.into() {
        bail!("two elliptic curves are glued along their {l}-torsion only in characteristic above 3");
    }
    let k = &basis[0].classes()[0].field().at_least((ROOM * (l as f64).powi(2)).max(LEAST_FIELD))?;
    let basis = &basis.iter().map(|point| product.adopt(point, k)).collect::<Result<Vec<_>>>()?;
    let random = &mut private_random();
    retry("glue the two curves", || {
        let task = Task::new("six sums over the kernel", 6);
        let roots = [k.random(random), k.random(random)];
        let jet = |point: &SurfacePoint| {
            task.advance(1);
            product_jets::jet(l, basis, &roots, point).or_special()
        };
        let points = (0..4).map(|_| product.random(k, random)).collect::<Result<Vec<_>>>()?;
        let jets = points.iter().map(jet).collect::<Attempt<Vec<_>>>()?;
        if !mixed_derivatives(k, &jets).is_empty() {
            return Ok(Step::Block(diamond::block(product, l, &points[0], &jets, &jet, random)?.into(), false));
        }
        let along_first = |w: &SurfacePoint| {
            jet(&points[0].map(&|index, class| if index == 0 { class.add(&w.classes()[0]) } else { class.clone() }))
        };
        let kernel = dual_kernel(product.field(), k, l, &jets, &[along_first(&basis[0])?, along_first(&basis[1])?])?;
        Ok(Step::Dual(covers(product, kernel)?.into()))
    })
}

/// The dual of the gluing, onto the given models.
fn covers(product: &Surface, kernel: Kernel) -> Result<QuotientMap> {
    let l = kernel.l();
    let split = super::quotient_map(&kernel, None)?;

    // The gluing pulls the differentials dx/y and x dx/y back to half of dx/y on each curve. So its dual pulls those
    // back to 2l times the same, which tells the covers apart and fixes their scale.
    let base = product.field();
    let twice_l = base.integer(2 * l as i64);
    let cover = |index: usize| -> Result<Component> {
        let own = (0..2).find(|&column| base.is_zero(&split.tangent[1 - index][column])).or_fault(STAGE)?;
        let scale = base.div(&twice_l, &split.tangent[index][own]).or_fault(STAGE)?;
        onto_model(&split.target.components()[own], &product.curves()[index], &scale)
    };
    (split.target.components().iter().all(|factor| factor.curve.field() == base)).or_fault(STAGE)?;
    let target = Target::Product(Box::new([cover(0)?, cover(1)?]));
    let tangent = Matrix::identity(base, 2).map(|entry| base.mul(entry, &twice_l));
    Ok(QuotientMap { kernel, target, tangent, is_centred: true })
}

/// The image of E₁[l] × 0 on the Jacobian of the glued curve, from four jets over k, and two more at the point of the
/// first moved by a basis of that group.
fn dual_kernel(base: &Gf, k: &Gf, l: u64, jets: &[Jet<Fe>], moved: &[Jet<Fe>; 2]) -> Attempt<Kernel> {
    let sextic = k.restrict_poly(base, &Baker::solve(k, jets)?.h).or_fault(STAGE)?;
    let curve = Curve::plain(base, sextic).ok().filter(|curve| curve.genus() == 2).or_fault(STAGE)?;

    // A jet is a Mumford pair on a quintic model.
    let to_quintic = quintic_model(&curve)?;
    let top = &k.compositum(&to_quintic.ring)?;
    let from_quintic = to_quintic.lift(top).inverse();
    let on_quintic = |jet: &Jet<Fe>| jet.map(|d| top.embed(k, d)).pull_back(top, &from_quintic.tangent());
    let quintic = Baker::solve(top, &jets.iter().map(on_quintic).collect::<Vec<_>>())?;
    let model = Jacobian::new(&Curve::plain(top, quintic.h.clone())?);
    let image = |jet: &Jet<Fe>| quintic.class(top, &on_quintic(jet)).map(|pair| model.class(pair));
    let jacobian = Jacobian::new(&curve);
    let above = jacobian.base_change(top)?;
    let generator =
        |jet: &Jet<Fe>| -> Result<Class> { Ok(from_quintic.class(&image(jet)?.sub(&image(&jets[0])?), &above)) };
    Ok(Kernel::new(&jacobian, l, &[generator(&moved[0])?, generator(&moved[1])?]).ok().or_fault(STAGE)?)
}

/// A cover of a monic cubic, followed by the isomorphism (aX + b, eY) onto `wanted` that multiplies dx/y by `scale`.
fn onto_model(cover: &Component, wanted: &Curve, scale: &Fe) -> Result<Component> {
    let (k, polys): (&Gf, _) = (wanted.field(), wanted.polys());
    let (from, to) = (&cover.curve.model().f, &wanted.model().f);
    let [_, _, c2, c3] = polys.padded(to);
    let over = |above: Fe, below: Fe| k.div(&above, &below).or_fault(STAGE);
    // a/e is the scale, and the terms in X³ and X² agree.
    let a = over(k.one(), calc!(k; c3 * scale * scale))?;
    let e = over(a.clone(), scale.clone())?;
    let b = over(calc!(k; c3 * a * polys.coefficient(from, 2) - c2), k.times(3, &c3))?;
    let shifted = polys.translate(to, &b);
    let agrees = |(n, power): (usize, &Fe)| {
        k.mul(&polys.coefficient(&shifted, n), power) == calc!(k; e * e * polys.coefficient(from, n))
    };
    k.powers(&a, 4).iter().enumerate().all(agrees).or_fault(STAGE)?;

    let field = &cover.maps.field;
    let fractions = Fractions(PolyRing(field));
    let [a, b, e] = [a, b, e].map(|c| fractions.whole(PolyRing(field).constant(field.embed(k, &c))));
    let (x, y) = (&cover.maps.fractions[0], &cover.maps.fractions[1]);
    let maps = RationalMaps::new(field, vec![calc!(fractions; a * x + b), fractions.mul(&e, y)]);
    Ok(Component { curve: wanted.clone(), maps })
}
