//! A quotient that is a product. Then θ_A is a product too, and the second derivatives that mix two factors are constant.

use super::jets::Jet;
use super::model::SECOND_DERIVATIVES;
use crate::algebra::cross;
use crate::algebra::{Fe, Gf, Matrix, PolyRing, Ring};
use crate::curve::Curve;
use crate::isogeny::steps::fast::baker::Baker;
use crate::isogeny::steps::fast::jet;
use crate::runtime::draws::{Attempt, OrMiss};
use crate::runtime::items::Gather;

const STAGE: &str = "the factors of the quotient";

/// The matrix of the second derivatives at one class, less that at another.
fn hessian(k: &Gf, jet: &Jet, other: &Jet) -> Matrix<Fe> {
    let axes = Matrix::identity(k, 3);
    Matrix::from_fn(3, 3, |i, j| k.sub(&jet.along(k, &[&axes[i], &axes[j]]), &other.along(k, &[&axes[i], &axes[j]])))
}

fn normalised(k: &Gf, vector: &[Fe]) -> Option<Vec<Fe>> {
    let scale = vector.iter().find_map(|entry| k.inverse(entry))?;
    Some(vector.iter().map(|entry| k.mul(entry, &scale)).gather())
}

/// Along its own direction, an elliptic factor has ℘′² = 4℘³ + …, where ℘ is −∂²L up to a constant. The curve lies over
/// the field of that direction.
fn elliptic(k: &Gf, base: &Gf, jets: &[Jet], direction: &[Fe]) -> Attempt<Curve> {
    let polys = PolyRing(k);
    let e = &normalised(k, direction).or_special()?[..];
    let points: Vec<[Fe; 2]> =
        jets.iter().map(|jet| [k.neg(&jet.along(k, &[e, e])), jet.along(k, &[e, e, e])]).gather();
    let powers = Matrix::from_rows(points.iter().map(|[x, _]| k.powers(x, 3)).gather());
    let rest: Vec<Fe> = points.iter().map(|[x, y]| calc!(k; y * y * k.reciprocal(4) - x * x * x)).gather();
    let lower = powers.solve(k, &rest).filter(|_| powers.rank(k) == 3).or_special()?;
    let cubic = polys.translate(&polys.poly([&lower[..], &[k.one()]].concat()), &k.mul(&lower[2], &k.reciprocal(-3)));
    let field =
        base.extension(e.iter().map(|entry| k.conjugates_over(base, entry).count()).fold(1, num_integer::lcm))?;
    Ok(Curve::plain(&field, k.restrict_poly(&field, &cubic).or_fault(STAGE)?)?)
}

/// An elliptic curve times a Jacobian of genus 2. If e is the direction of the first, the constant derivatives are the
/// ∂ₑ∂ₜ for t in the tangent plane of the second. Along that plane the jets satisfy Baker's equations.
fn with_surface(
    k: &Gf,
    base: &Gf,
    jets: &[Jet],
    differences: &[Matrix<Fe>],
    constant: &[Vec<Fe>],
) -> Attempt<Vec<Curve>> {
    // As symmetric matrices, both constant derivatives have e in their image.
    let kernels = constant.iter().map(|operator| {
        let [zz, xz, xx, yz, xy, yy] = [0, 1, 2, 3, 4, 5].map(|n| operator[n].clone());
        let twice = |entry: Fe| k.times(2, &entry);
        let rows =
            vec![vec![twice(xx), xy.clone(), xz.clone()], vec![xy, twice(yy), yz.clone()], vec![xz, yz, twice(zz)]];
        Matrix::from_rows(rows).null_space(k).pop()
    });
    let kernels: Vec<_> = kernels.gather::<Option<_>>().or_special()?;
    let e = cross(k, &kernels[0], &kernels[1]);
    // A difference of Hessians has no mixed part, so it takes e to the equation of the plane.
    let plane = Matrix::from_rows(vec![normalised(k, &differences[0].apply(k, &e)).or_special()?]).null_space(k);
    let restricted = |jet: &Jet| {
        jet::Jet::from_fn(|order, n| {
            k.neg(&jet.along(k, &[vec![&plane[0][..]; n], vec![&plane[1][..]; order - n]].concat()))
        })
    };
    let first = elliptic(k, base, jets, &e)?;
    let sextic = Baker::solve(k, &jets[..4].iter().map(restricted).gather::<Vec<_>>())?.h;
    Ok(vec![first, Curve::plain(base, k.restrict_poly(base, &sextic).or_fault(STAGE)?)?])
}

/// The three directions make every difference of Hessians diagonal, so they are eigenvectors of the ratio of two.
fn three_elliptic(k: &Gf, base: &Gf, jets: &[Jet], differences: &[Matrix<Fe>]) -> Attempt<Vec<Curve>> {
    let ratio = differences[0].inverse(k).or_special()?.mul(k, &differences[1]);
    let characteristic = PolyRing(k).poly(ratio.characteristic_polynomial(k).into_iter().rev().gather());
    let field = &k.extension(PolyRing(k).splitting_degree(&characteristic))?;
    let roots = PolyRing(field).roots(&field.embed_poly(k, &characteristic));
    (roots.len() == 3).or_special()?;
    let jets: Vec<Jet> = jets.iter().map(|jet| jet.lift(k, field)).gather();
    let factor = |root: &Fe| {
        let shifted = Matrix::from_fn(
            3,
            3,
            |i, j| calc!(field; field.embed(k, &ratio[i][j]) - root * field.integer((i == j).into())),
        );
        elliptic(field, base, &jets, &shifted.null_space(field).pop().or_fault(STAGE)?)
    };
    roots.iter().map(factor).gather()
}

/// The curves of the factors, if the jets over k are those of a product: one of genus 1 and one of genus 2, or three of
/// genus 1, which may be conjugate over an extension of the base.
pub fn factors(k: &Gf, base: &Gf, jets: &[Jet]) -> Attempt<Option<Vec<Curve>>> {
    let change = |n: usize, i: usize| k.sub(&jets[n + 1].of_order(2)[i], &jets[0].of_order(2)[i]);
    let seconds = Matrix::from_fn(jets.len() - 1, SECOND_DERIVATIVES, change);
    let differences = [1, 2].map(|n| hessian(k, &jets[n], &jets[0]));
    // The combinations of second derivatives that are the same at every class.
    match &seconds.null_space(k)[..] {
        [] => Ok(None),
        constant @ [_, _] => with_surface(k, base, jets, &differences, constant).map(Some),
        [_, _, _] => three_elliptic(k, base, jets, &differences).map(Some),
        _ => None.or_special(),
    }
}
