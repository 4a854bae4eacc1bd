//! Isomorphisms between curves of genus 1 or 2: the Möbius maps that match their branch points and respect the twist.

use num_integer::Integer;

use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::{Curve, Substitution};
use crate::runtime::error::Result;

/// The monic irreducible factors of the curve's binary form; `None` is the factor at infinity.
fn branch_places(curve: &Curve) -> Vec<Option<Poly<Fe>>> {
    let f = &curve.model().f;
    let infinite = (f.degree() % 2 == 1).then_some(None);
    infinite.into_iter().chain(curve.polys().factor(f).into_iter().map(|(factor, _)| Some(factor))).collect()
}

/// The branch points (x : z) in a field that holds them.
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

/// Those of two curves, infinity first.
type BranchPoints = [Vec<[Fe; 2]>; 2];

/// The branch points of both curves with their field, unless Frobenius permutes them in different ways.
fn matched_branch_points(source: &Curve, target: &Curve) -> Result<Option<(Gf, BranchPoints)>> {
    let places = [source, target].map(branch_places);
    let [degrees, other] =
        places.each_ref().map(|all| all.iter().map(|p| p.as_ref().map_or(1, Poly::degree)).collect::<Vec<_>>());
    if degrees != other {
        return Ok(None);
    }
    let field = source.field().extension(degrees.iter().fold(1, |lcm, degree| degree.lcm(&lcm)))?;
    let points = places.map(|places| branch_points(source.field(), &places, &field));
    Ok(Some((field, points)))
}

/// The Möbius map that sends three points to 0, ∞ and 1.
fn frame(k: &Gf, [[x0, z0], [x1, z1], [x2, z2]]: [&[Fe; 2]; 3]) -> Substitution {
    let (top, bottom) = (calc!(k; x2 * z1 - x1 * z2), calc!(k; x2 * z0 - x0 * z2));
    let matrix = [calc!(k; top * z0), calc!(k; -top * x0), calc!(k; bottom * z1), calc!(k; -bottom * x1)];
    Substitution { ring: k.clone(), matrix, e: k.one() }
}

/// An isomorphism over the base field between two genus 2 curves over the same field, if there is one.
pub fn isomorphism(source: &Curve, target: &Curve) -> Result<Option<Substitution>> {
    let base = source.field();
    let polys = source.polys();
    if source.model().f == target.model().f {
        return Ok(Some(Substitution::identity(base)));
    }
    let Some((field, [from, to])) = matched_branch_points(source, target)? else { return Ok(None) };
    let start = frame(&field, [&from[0], &from[1], &from[2]]);
    let triples = (0..216).map(|n| [n / 36, n / 6 % 6, n % 6]).filter(|[i, j, k]| i != j && j != k && i != k);
    Ok(triples.into_iter().find_map(|triple| {
        let [a, b, c, d] = start.then(&frame(&field, triple.map(|i| &to[i])).inverse()).matrix;
        let scale = field.inverse(&a).or_else(|| field.inverse(&b))?;
        let [a, b, c, d] = [a, b, c, d].map(|entry| field.restrict(base, &field.mul(&entry, &scale)));
        let candidate = Substitution { ring: base.clone(), matrix: [a?, b?, c?, d?], e: base.one() };
        let image = candidate.curve(&source.model().f);
        let wanted = &target.model().f;
        let ratio = base
            .div(&polys.leading(wanted), &polys.leading(&image))
            .filter(|ratio| polys.scale(&image, ratio) == *wanted)?;
        Some(Substitution { e: base.sqrt(&ratio)?, ..candidate })
    }))
}

/// Whether two elliptic curves y² = cubic over the same field are isomorphic over it: whether some x ↦ ax + b takes
/// the roots of one cubic to those of the other, with the right twist. This holds in characteristic 3 too.
pub fn are_isomorphic_cubics(source: &Curve, target: &Curve) -> Result<bool> {
    let base = source.field();
    let polys = source.polys();
    let Some((field, [from, to])) = matched_branch_points(source, target)? else { return Ok(false) };
    let twist = base.mul(&polys.leading(&source.model().f), &polys.leading(&target.model().f));
    let is_isomorphism = |order: [usize; 3]| {
        let [x0, x1, x2] = [1, 2, 3].map(|i| &from[i][0]);
        let [y0, y1, y2] = order.map(|i| &to[i][0]);
        let slope = field.div(&field.sub(y1, y0), &field.sub(x1, x0))?;
        let offset = calc!(field; y0 - slope * x0);
        let is_rational_match = calc!(field; slope * x2 + offset) == *y2 && field.restrict(base, &offset).is_some();
        // The cubic is multiplied by a³ and the ratio of the leading coefficients, which must make a square.
        base.sqrt(&base.mul(&field.restrict(base, &slope)?, &twist)).filter(|_| is_rational_match)
    };
    Ok([[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]]
        .into_iter()
        .find_map(is_isomorphism)
        .is_some())
}
