//! Isomorphisms between genus 2 curves: the Möbius maps that match their branch points and respect the twist.

use num_integer::Integer;

use super::{Curve, Substitution};
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::error::Result;

/// The monic irreducible factors of the curve's binary sextic; `None` is the factor at infinity.
fn branch_places(curve: &Curve) -> Vec<Option<Poly<Fe>>> {
    let f = &curve.model().f;
    let infinite = (f.degree() == 5).then_some(None);
    infinite.into_iter().chain(curve.polys().factor(f).into_iter().map(|(factor, _)| Some(factor))).collect()
}

/// The six branch points (x : z) in a field that holds them.
fn branch_points(base: &Gf, places: &[Option<Poly<Fe>>], field: &Gf) -> Vec<[Fe; 2]> {
    let mut points = Vec::new();
    for place in places {
        let Some(factor) = place else {
            points.push([field.one(), field.zero()]);
            continue;
        };
        let root = PolyRing(field).one_root(&field.embed_poly(base, factor));
        points.extend((0..factor.degree()).map(|i| [field.frobenius_power(&root, i * base.degree()), field.one()]));
    }
    points
}

/// The Möbius map that sends three points to 0, ∞ and 1.
fn frame(k: &Gf, [[x0, z0], [x1, z1], [x2, z2]]: [&[Fe; 2]; 3]) -> Substitution {
    let (top, bottom) = (calc!(k; x2 * z1 - x1 * z2), calc!(k; x2 * z0 - x0 * z2));
    let matrix = [calc!(k; top * z0), calc!(k; -top * x0), calc!(k; bottom * z1), calc!(k; -bottom * x1)];
    Substitution { ring: k.clone(), matrix, e: k.one() }
}

/// An isomorphism over the base field between two genus 2 curves over the same field, if there is one.
pub fn isomorphism(source: &Curve, target: &Curve) -> Result<Option<Substitution>> {
    let (base, polys) = (source.field(), source.polys());
    if source.model().f == target.model().f {
        return Ok(Some(Substitution::identity(base)));
    }
    let places = [source, target].map(branch_places);
    let [degrees, other] =
        places.each_ref().map(|all| all.iter().map(|p| p.as_ref().map_or(1, Poly::degree)).collect::<Vec<_>>());
    if degrees != other {
        return Ok(None);
    }
    let field = base.extension(degrees.iter().fold(1, |lcm, degree| degree.lcm(&lcm)))?;
    let [from, to] = places.map(|places| branch_points(base, &places, &field));
    let start = frame(&field, [&from[0], &from[1], &from[2]]);
    let triples = (0..216).map(|n| [n / 36, n / 6 % 6, n % 6]).filter(|[i, j, k]| i != j && j != k && i != k);
    Ok(triples.into_iter().find_map(|triple| {
        let [a, b, c, d] = start.then(&frame(&field, triple.map(|i| &to[i])).inverse()).matrix;
        let scale = field.inverse(&a).or_else(|| field.inverse(&b))?;
        let [a, b, c, d] = [a, b, c, d].map(|entry| field.restrict(base, &field.mul(&entry, &scale)));
        let candidate = Substitution { ring: base.clone(), matrix: [a?, b?, c?, d?], e: base.one() };
        let (image, wanted) = (candidate.curve(&source.model().f), &target.model().f);
        let ratio = base
            .div(&polys.leading(wanted), &polys.leading(&image))
            .filter(|ratio| polys.scale(&image, ratio) == *wanted)?;
        Some(Substitution { e: base.sqrt(&ratio)?, ..candidate })
    }))
}
