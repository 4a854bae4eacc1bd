//! Jets of the theta function of (E₁ × E₂)/V, for odd l and a kernel that matches the l-torsion of the two curves.
//!
//! Here θ = σ(z₁)σ(z₂), where dzᵢ = dx/2y on Eᵢ. So each term of Φ_V is a function of z₁ times a function of z₂, and
//! the recurrence along lines runs on each curve alone, on series in t. It divides by 2, 3 and 4.

use super::jet::{Jet, negative_logarithm};
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, SeriesRing};
use crate::curve::Class;
use crate::isogeny::SurfacePoint;
use crate::runtime::interrupt;

/// The terms of each series, for derivatives up to order 4.
const TERMS: usize = 5;

/// A point whose coordinates are series.
type Moving = [Poly<Fe>; 2];

/// One of the two curves, y² = f.
struct Factor<'a> {
    ring: SeriesRing<'a, Gf>,
    f: &'a Poly<Fe>,
    l: u64,
}

fn coordinates(class: &Class) -> Option<[Fe; 2]> {
    let (k, pair) = (class.field(), class.pair());
    (!class.is_zero()).then(|| [k.neg(&pair.u.coefficients()[0]), PolyRing(k).coefficient(&pair.v, 0)])
}

impl Factor<'_> {
    /// The point at z + t, from x′ = 2y and y′ = f′(x).
    fn drift(&self, [x0, y0]: [Fe; 2]) -> Moving {
        let (ring, polys) = (&self.ring, self.ring.polys);
        let k = polys.0;
        let [_, f1, f2, f3] = polys.padded(self.f).map(|c| polys.constant(c));
        let [mut x, mut y] = [x0, y0].map(|c| polys.constant(c));
        for n in 1..TERMS {
            let next =
                |slope: Poly<Fe>| polys.monomial(k.mul(&polys.coefficient(&slope, n - 1), &k.reciprocal(n as _)), n);
            let (dx, dy) = (next(calc!(ring; 2 * y)), next(calc!(ring; (3 * f3 * x + 2 * f2) * x + f1)));
            (x, y) = (polys.add(&x, &dx), polys.add(&y, &dy));
        }
        [x, y]
    }

    /// The sum of a moving point and a fixed one, unless they share their abscissa.
    fn add(&self, [x, y]: &Moving, [xw, yw]: &Moving) -> Option<Moving> {
        let (ring, polys) = (&self.ring, self.ring.polys);
        let [_, _, f2, f3] = polys.padded(self.f).map(|c| polys.constant(c));
        let slope = ring.div(&ring.sub(y, yw), &ring.sub(x, xw))?;
        let third = calc!(ring; ring.div(&calc!(ring; slope * slope - f2), &f3)? - x - xw);
        let ordinate = calc!(ring; slope * (xw - third) - yw);
        Some([third, ordinate])
    }

    /// The points X + iw, each with its Theta value at X.
    ///
    /// With Bᵢ = x(X + iw) − x(w), the ratio of two neighbouring values is multiplied by Bᵢˡ/∏B at each step. The first
    /// ratio is B₀^((l − 1)/2)·∏Bᵢ^(i − (l + 1)/2), by the two rules that make Theta functions canonical.
    fn line(&self, start: &Moving, w: &Moving) -> Option<Vec<(Moving, Poly<Fe>)>> {
        interrupt::poll();
        let (ring, l) = (&self.ring, self.l);
        let mut points = vec![start.clone()];
        while points.len() < l as usize {
            points.push(self.add(points.last()?, w)?);
        }
        let b: Vec<Poly<Fe>> = points.iter().map(|[x, _]| ring.sub(x, &w[0])).collect();
        // ∏Bᵢ over i ≥ 1, and ∏Bᵢⁱ as the product of those tails.
        let (mut tail, mut weighted) = (ring.one(), ring.one());
        for value in b[1..].iter().rev() {
            tail = ring.mul(&tail, value);
            weighted = ring.mul(&weighted, &tail);
        }
        let over_all = ring.inverse(&ring.mul(&tail, &b[0]))?;
        let mut ratio = ring.div(&ring.mul(&ring.pow(&b[0], l / 2), &weighted), &ring.pow(&tail, l.div_ceil(2)))?;
        let mut values = vec![ring.one()];
        for own in &b[1..] {
            values.push(ring.mul(values.last()?, &ratio));
            ratio = calc!(ring; ratio * ring.pow(own, l) * over_all);
        }
        Some(points.into_iter().zip(values).collect())
    }
}

/// The jet of −log(θˡ·Φ_V) at a point, up to constants in its second derivatives, unless the point is special. It and
/// the basis of V lie over one field.
///
/// The section that is summed is (x − root)^((l − 1)/2) on each curve. For the section 1, the sum can be 0.
pub fn jet(l: u64, basis: &[SurfacePoint], roots: &[Fe; 2], at: &SurfacePoint) -> Option<Jet<Fe>> {
    let k = at.classes()[0].field();
    let polys = PolyRing(k);
    let factors =
        [0, 1].map(|i| Factor { ring: SeriesRing::new(k, TERMS), f: &at.classes()[i].jacobian().model().f, l });
    let fixed =
        |generator: usize, i: usize| Some(coordinates(&basis[generator].classes()[i])?.map(|c| polys.constant(c)));
    let moving = |i: usize| Some(factors[i].drift(coordinates(&at.classes()[i])?));
    let starts = [moving(0)?, moving(1)?];

    // Entry [a][b] is the coefficient of t₁ᵃ·t₂ᵇ in Φ_V.
    let mut sum = vec![vec![k.zero(); TERMS]; TERMS];
    let outer = [factors[0].line(&starts[0], &fixed(0, 0)?)?, factors[1].line(&starts[1], &fixed(0, 1)?)?];
    for (left, right) in outer[0].iter().zip(&outer[1]) {
        let terms = |i: usize| -> Option<Vec<[Fe; TERMS]>> {
            let ((point, value), ring) = ([left, right][i], &factors[i].ring);
            let section = |[x, _]: &Moving| ring.pow(&ring.sub(x, &polys.constant(roots[i].clone())), l / 2);
            let inner = factors[i].line(point, &fixed(1, i)?)?;
            Some(inner.iter().map(|(end, own)| polys.padded(&calc!(ring; section(end) * own * value))).collect())
        };
        let (first, second) = (terms(0)?, terms(1)?);
        for (a, b) in (0..TERMS).flat_map(|a| (0..TERMS - a).map(move |b| (a, b))) {
            let part = k.dot(first.iter().zip(&second).map(|(left, right)| (&left[a], &right[b])));
            sum[a][b] = k.add(&sum[a][b], &part);
        }
    }

    const FACTORIAL: [u32; TERMS] = [1, 1, 2, 6, 24];
    let derivative = |(a, b): (usize, usize)| k.times(FACTORIAL[a] * FACTORIAL[b], &sum[a][b]);
    let derivatives: Vec<Fe> =
        (0..TERMS).flat_map(|order| (0..=order).map(move |a| (a, order - a))).map(derivative).collect();
    // −log σˡ has the second derivative l·℘, and ℘ is x times the leading coefficient of f, plus a constant.
    let pure = |i: usize, order: usize| {
        let term = k.times(FACTORIAL[order - 2], &polys.coefficient(&starts[i][0], order - 2));
        calc!(k; k.integer(l as i64) * polys.leading(factors[i].f) * term)
    };
    let own = Jet::from_fn(|order, along_first| match along_first {
        0 => pure(1, order),
        _ if along_first == order => pure(0, order),
        _ => k.zero(),
    });
    Some(negative_logarithm(k, &derivatives.try_into().ok()?)?.add(k, &own))
}
