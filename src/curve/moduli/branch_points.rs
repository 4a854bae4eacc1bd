//! Substitutions between curves y² = f of genus 1 or 2: the Möbius maps that match their branch points and respect the twist.

use num_integer::Integer;

use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Curve, Substitution};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

/// The monic irreducible factors of a binary form of this degree; `None` is the factor at infinity.
pub(super) fn branch_places(k: &Gf, f: &Poly<Fe>, degree: usize) -> Vec<Option<Poly<Fe>>> {
    let infinite = (f.degree() < degree).then_some(None);
    infinite.into_iter().chain(PolyRing(k).factor(f).into_iter().map(|(factor, _)| Some(factor))).gather()
}

/// The branch points (x : z) in a field that holds them.
pub(super) fn branch_points(base: &Gf, places: &[Option<Poly<Fe>>], field: &Gf) -> Vec<[Fe; 2]> {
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
    let places = [source, target].map(|curve| {
        let infinite = (curve.model().f.degree() % 2 == 1).then_some(None);
        gathered(infinite.into_iter().chain(curve.branch_factors().iter().cloned().map(Some)))
    });
    let [degrees, other] =
        places.each_ref().map(|all| all.iter().map(|p| p.as_ref().map_or(1, Poly::degree)).gather::<Vec<_>>());
    if degrees != other {
        return Ok(None);
    }
    let field = source.field().extension(degrees.iter().fold(1, |lcm, degree| degree.lcm(&lcm)))?;
    let points = places.map(|places| branch_points(source.field(), &places, &field));
    Ok(Some((field, points)))
}

/// The Möbius map that sends three points to 0, ∞ and 1.
pub(super) fn frame(k: &Gf, [[x0, z0], [x1, z1], [x2, z2]]: [&[Fe; 2]; 3]) -> Substitution {
    let (top, bottom) = (calc!(k; x2 * z1 - x1 * z2), calc!(k; x2 * z0 - x0 * z2));
    let matrix = [calc!(k; top * z0), calc!(k; -top * x0), calc!(k; bottom * z1), calc!(k; -bottom * x1)];
    Substitution::new(k, matrix, k.one())
}

/// A substitution over their field between two curves of genus 2, or two cubics with their origins, if there is one.
pub fn substitution_between(source: &Curve, target: &Curve) -> Result<Option<Substitution>> {
    let base = source.field();
    if source.model().f == target.model().f {
        return Ok(Some(Substitution::identity(base)));
    }
    find_substitution(source, target, &mut |map, square| Some(Substitution { e: base.sqrt(&square)?, ..map }))
}

/// Is shown a Möbius map with e = 1, and the e² that would make it an isomorphism.
type Accept<'a> = &'a mut dyn FnMut(Substitution, Fe) -> Option<Substitution>;

/// Goes through the rational maps that take one curve's branch points to the other's, until one is accepted.
pub(super) fn find_substitution(source: &Curve, target: &Curve, accept: Accept) -> Result<Option<Substitution>> {
    let base = source.field();
    let polys = source.polys();
    if source.genus() == 1 {
        return between_cubics(source, target, accept);
    }
    let Some((field, [from, to])) = matched_branch_points(source, target)? else { return Ok(None) };
    let start = frame(&field, [&from[0], &from[1], &from[2]]);
    let fourth = [0, 2].map(|row| field.scalar_product(&start.matrix[row..], &from[3]));
    let products = Matrix::from_fn(6, 6, |i, j| field.mul(&to[i][0], &to[j][1]));
    let gaps = Matrix::from_fn(6, 6, |i, j| field.sub(&products[i][j], &products[j][i]));
    let triples = (0..216).map(|n| [n / 36, n / 6 % 6, n % 6]).filter(|[i, j, k]| i != j && j != k && i != k);
    Ok(triples.into_iter().find_map(|triple| {
        // The cross-ratio with a fourth point shows at little cost that most triples do not serve.
        let [i, j, k] = triple;
        let (left, right) = (field.mul(&gaps[k][j], &fourth[1]), field.mul(&gaps[k][i], &fourth[0]));
        let meets = |n: usize| field.mul(&left, &gaps[n][i]) == field.mul(&right, &gaps[n][j]);
        (0..6).any(|n| !triple.contains(&n) && meets(n)).then_some(())?;
        let end = frame(&field, triple.map(|i| &to[i]));
        let [a, b, c, d] = start.then(&end.inverse()).matrix;
        let scale = field.inverse(&a).or_else(|| field.inverse(&b))?;
        let [a, b, c, d] = [a, b, c, d].map(|entry| field.restrict(base, &field.mul(&entry, &scale)));
        let candidate = Substitution::new(base, [a?, b?, c?, d?], base.one());
        let image = candidate.curve(&source.model().f);
        let wanted = &target.model().f;
        let ratio = base
            .div(&polys.leading(wanted), &polys.leading(&image))
            .filter(|ratio| polys.scale(&image, ratio) == *wanted)?;
        accept(candidate, ratio)
    }))
}

/// The same for the x ↦ ax + b that take the roots of one cubic to those of the other. This holds in characteristic 3 too.
fn between_cubics(source: &Curve, target: &Curve, accept: Accept) -> Result<Option<Substitution>> {
    let base = source.field();
    let polys = source.polys();
    let Some((field, [from, to])) = matched_branch_points(source, target)? else { return Ok(None) };
    let twist = calc!(base; polys.leading(&target.model().f) * base.inverse(&polys.leading(&source.model().f)).or_fault("the isomorphism")?);
    let is_isomorphism = |order: [usize; 3]| {
        let [x0, x1, x2] = [1, 2, 3].map(|i| &from[i][0]);
        let [y0, y1, y2] = order.map(|i| &to[i][0]);
        let slope = field.div(&field.sub(y1, y0), &field.sub(x1, x0))?;
        let offset = calc!(field; y0 - slope * x0);
        (calc!(field; slope * x2 + offset) == *y2).then_some(())?;
        let (a, b) = (field.restrict(base, &slope)?, field.restrict(base, &offset)?);
        // The cubic is multiplied by a³ and the ratio of the leading coefficients, which must make a square.
        let square = base.mul(&base.pow(&a, 3), &twist);
        accept(Substitution::affine(base, a, b, base.one()), square)
    };
    Ok([[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]].into_iter().find_map(is_isomorphism))
}

/// The isomorphisms between two cubics that pull dx/y back to `scale` times dx/y. There is at most one, except in
/// characteristic 3.
pub fn cubic_substitutions(source: &Curve, target: &Curve, scale: &Fe) -> Vec<Substitution> {
    let (k, polys) = (source.field(), source.polys());
    let (from, to) = (&source.model().f, &target.model().f);
    let [_, _, c2, c3] = polys.padded(to);
    // a/e is the scale, and to(ax + b) = e²·from(x). The terms in x³ give a, and the others are equations for b.
    let Some(e) = k.div(&polys.leading(from), &k.mul(&c3, &k.pow(scale, 3))) else { return Vec::new() };
    let a = k.mul(&e, scale);
    let taylor = [to.clone(), polys.derivative(to), polys.poly(vec![c2, k.times(3, &c3)])];
    let equation = |n: usize| {
        polys.sub(
            &polys.scale(&taylor[n], &k.pow(&a, n as u64)),
            &polys.constant(calc!(k; e * e * polys.coefficient(from, n))),
        )
    };
    let common = polys.gcd(&equation(0), &polys.gcd(&equation(1), &equation(2)));
    polys.roots(&common).into_iter().map(|b| Substitution::affine(k, a.clone(), b, e.clone())).gather()
}
