//! The Weierstrass points of a model F = 0: the branch points of y² + hy = f, or the flexes of a quartic.
//!
//! On the Fermat quartic in characteristic 3 every point is a flex, and they are the points where the tangent has contact 4.

use super::STAGE;
use super::model::{Model, coordinates};
use super::pointed::Pointed;
use super::system::{dense, substitute};
use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Matrix, Poly, PolyRing, Ring, Scalar, Symbol};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

/// The coefficients of the powers of y.
type Affine = Vec<Poly<Fe>>;

pub struct WeierstrassPoints<'m> {
    model: &'m Model,
    /// F, and a second equation that these points satisfy, where z = 1.
    equations: [Affine; 2],
    /// Irreducible polynomials, among whose roots are their abscissae.
    abscissae: Vec<Poly<Fe>>,
    /// On a quartic, whether only those with contact 4 count.
    are_hyperflexes: bool,
}

fn affine(model: &Model, f: &MPoly) -> Affine {
    MPolyRing(&model.scalars())
        .in_symbol(f, &Symbol::y())
        .coefficients()
        .iter()
        .map(|c| dense(&model.field, c))
        .gather()
}

/// Up to sign, the determinant of Sylvester's matrix.
fn resultant(polys: PolyRing<Gf>, [f, g]: &[Affine; 2]) -> Poly<Fe> {
    if g.is_empty() {
        return polys.zero();
    }
    let (of_f, of_g) = (g.len() - 1, f.len() - 1);
    let entry = |row: usize, column: usize| {
        let (own, shift) = if row < of_f { (f, row) } else { (g, row - of_f) };
        column.checked_sub(shift).and_then(|n| own.get(n)).map_or_else(|| polys.zero(), Poly::clone)
    };
    let sylvester = Matrix::from_fn(of_f + of_g, of_f + of_g, entry);
    sylvester.berkowitz(&polys)
}

impl<'m> WeierstrassPoints<'m> {
    pub fn new(model: &'m Model) -> Result<Self> {
        let (scalars, polys, [x, y, z]) = (model.scalars(), PolyRing(&model.field), coordinates());
        let ring = MPolyRing(&scalars);
        let f = substitute(ring, &model.form, &[z], &[ring.one()]);
        let (along_x, along_y) = (ring.derivative(&f, &x), ring.derivative(&f, &y));
        let conditions = if model.is_hyperelliptic {
            vec![along_y]
        } else {
            // F along the tangent is c₂t² + c₃t³ + c₄t⁴. No derivative of order 2 is taken, which suits every characteristic.
            let t = Symbol::new(3, "t");
            let step = ring.symbol(&t);
            let tangent =
                [calc!(ring; ring.symbol(&x) + along_y * step), calc!(ring; ring.symbol(&y) - along_x * step)];
            ring.in_symbol(&substitute(ring, &f, &[x, y], &tangent), &t).coefficients().iter().skip(2).cloned().gather()
        };
        let found = conditions.iter().enumerate().find_map(|(index, condition)| {
            let equations = [&f, condition].map(|equation| affine(model, equation));
            let eliminant = Some(resultant(polys, &equations)).filter(|eliminant| !eliminant.is_zero())?;
            let abscissae = polys.factor(&eliminant).into_iter().map(|(factor, _)| factor).gather();
            Some(WeierstrassPoints { model, equations, abscissae, are_hyperflexes: index > 0 })
        });
        found.or_fault(STAGE)
    }

    /// In order, numbers among which is the degree of each point. At most four points share an abscissa, or lie at infinity.
    pub fn possible_degrees(&self) -> Vec<usize> {
        let below = self.abscissae.iter().map(Poly::degree);
        let mut degrees: Vec<usize> = below.flat_map(|degree| (1..=4).map(move |n| n * degree)).chain(1..=4).gather();
        degrees.arrange_with(Ord::cmp);
        degrees.dedup();
        degrees
    }

    /// The curve with each of those that lie over an extension.
    pub fn over<'s>(&'s self, k: &'s Gf) -> impl Iterator<Item = Pointed> + 's {
        let (base, polys, model) = (&self.model.field, PolyRing(k), self.model.base_change(k));
        let above = move |x: Fe| {
            let at_x = |f: &Affine| polys.poly(f.iter().map(|c| polys.evaluate(&k.embed_poly(base, c), &x)).gather());
            let ordinates = polys.roots(&polys.gcd(&at_x(&self.equations[0]), &at_x(&self.equations[1])));
            ordinates.into_iter().map(move |y| [x.clone(), y, k.one()])
        };
        let splitting = self.abscissae.iter().filter(move |u| k.degree().is_multiple_of(u.degree() * base.degree()));
        let roots = splitting
            .flat_map(move |u| k.conjugates_over(base, &polys.one_root(&k.embed_poly(base, u))).gather::<Vec<_>>());
        let candidates = at_infinity(&model).into_iter().chain(roots.flat_map(above));
        let pointed = candidates.filter_map(move |point| Pointed::new(&model, point));
        pointed.filter(|pointed| !self.are_hyperflexes || pointed.is_hyperflex())
    }
}

/// Every rational point with z = 0.
fn at_infinity(model: &Model) -> Vec<[Fe; 3]> {
    let (k, scalars, [x, _, z]) = (&model.field, model.scalars(), coordinates());
    let ring = MPolyRing(&scalars);
    let in_y =
        dense(k, &substitute(ring, &model.form, &[x, z], &[ring.constant(Scalar::Finite(k.one())), ring.zero()]));
    let vertical = (!model.is_hyperelliptic && in_y.degree() < 4).then(|| [k.zero(), k.one(), k.zero()]);
    PolyRing(k).roots(&in_y).into_iter().map(|y| [k.one(), y, k.zero()]).chain(vertical).gather()
}
