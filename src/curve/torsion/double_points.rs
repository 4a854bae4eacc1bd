//! The l-torsion of y² = f of degree 6, as the double points of a rational curve in P³.
//!
//! For odd l and a point P, the class of l·P less a multiple of the canonical class K has degree 3, and holds a pencil of
//! effective divisors. Their abscissae are the roots of cubics A + 2Bt + Ct². Read the cubics as linear forms on
//! (1, x, x², x³): then η = B² − AC is a quadric that cuts out f, and such quadrics form a P³. This is the point of the class
//! on the dual Kummer surface , which tells classes apart up to the involution. So η
//! depends only on x(P), by polynomials of degree 2l², and l kills one of P₁ ± P₂ − K just if η(x₁) = η(x₂). No Weierstrass
//! point is needed.
//!
//! Write x₁ and x₂ as s ± √w. Eliminating w, after Gaudry and Schost, leaves a polynomial in s. Its degree is (l⁴ − 1)/2,
//! unless some pair serves for both signs.

use crate::algebra::{Fe, Gf, Interpolation, Matrix, Poly, PolyRing, Ring, SeriesRing};
use crate::runtime::draws::{Attempt, OrMiss, Random};
use crate::runtime::items::{Gather, gathered};
use crate::runtime::parallel;
use crate::runtime::progress::Task;

const STAGE: &str = "the division polynomial";

/// Four general coordinates of η.
pub struct SpaceCurve {
    field: Gf,
    coordinates: [Poly<Fe>; 4],
}

/// Values at this many different random elements. A few of those may be special.
fn sample<T: Send>(
    k: &Gf,
    count: usize,
    random: &mut Random,
    value: &(dyn Fn(&Fe) -> Option<T> + Sync),
) -> Attempt<(Vec<Fe>, Vec<T>)> {
    let mut seen = std::collections::HashSet::new();
    let wanted = count + count / 64 + 8;
    let nodes: Vec<Fe> =
        (0..2 * wanted).map(|_| k.random(random)).filter(|x| seen.insert(x.clone())).take(wanted).gather();
    let task = Task::new("computing the division polynomial", nodes.len() as u64);
    let values = parallel::map(&nodes, |x| value(x).inspect(|_| task.advance(1)));
    let (nodes, values): (Vec<Fe>, Vec<T>) =
        nodes.into_iter().zip(values).filter_map(|(x, own)| Some((x, own?))).take(count).unzip();
    (nodes.len() == count).or_special().map(|()| (nodes, values))
}

/// η(x₀), by four of its coefficients. With f of degree 6, they determine the others.
fn quadric(k: &Gf, f: &Poly<Fe>, l: usize, x0: &Fe) -> Option<Vec<Fe>> {
    // In t = x − x₀, on the twist where P = (0, 1).
    let polys = PolyRing(k);
    let f = polys.scale(&polys.translate(f, x0), &k.inverse(&polys.evaluate(f, x0))?);
    let y = SeriesRing::new(k, l).sqrt(&polys.truncate(&f, l), &k.one())?;
    // The functions a − by with deg a ≤ (l + 3)/2 and deg b ≤ (l − 3)/2 that vanish to order l at P have three more zeros.
    let (in_a, in_b) = ((l + 5) / 2, (l - 1) / 2);
    let entry = |n: usize, column: usize| match column.checked_sub(in_a) {
        None => k.integer((n == column).into()),
        Some(shift) => n.checked_sub(shift).map_or_else(|| k.zero(), |n| k.neg(&polys.coefficient(&y, n))),
    };
    let pencil: [Vec<Fe>; 2] = Matrix::from_fn(l, in_a + in_b, entry).null_space(k).try_into().ok()?;
    let pencil = pencil.map(|own| [&own[..in_a], &own[in_a..]].map(|part| polys.poly(part.to_vec())));
    // Their norms are a quadratic form on the pencil.
    let [a, b, c] = [(0, 0), (0, 1), (1, 1)].map(|(i, j)| {
        let ([a, b], [c, d]) = (&pencil[i], &pencil[j]);
        polys.padded::<4>(&polys.translate(&polys.lower(&calc!(polys; a * c - b * d * f), l), &k.neg(x0)))
    });
    Some([(3, 3), (1, 1), (1, 2), (2, 2)].map(|(i, j)| calc!(k; 2 * b[i] * b[j] - a[i] * c[j] - a[j] * c[i])).into())
}

impl SpaceCurve {
    pub fn new(k: &Gf, f: &Poly<Fe>, l: usize, random: &mut Random) -> Attempt<SpaceCurve> {
        let (polys, degree) = (PolyRing(k), 2 * l * l);
        let projection = Matrix::from_fn(4, 4, |_, _| k.random(random));
        let ratios = |x: &Fe| {
            let point = projection.apply(k, &quadric(k, f, l, x)?);
            let scale = k.inverse(&point[0])?;
            Some([1, 2, 3].map(|i| k.mul(&point[i], &scale)))
        };
        let (nodes, values) = sample(k, 2 * degree + 3, random, &ratios)?;
        let interpolation = Interpolation::new(k, &nodes).or_fault(STAGE)?;
        let fraction =
            |i: usize| interpolation.fraction(&gathered(values.iter().map(|own| own[i].clone()))).or_special();
        let [(first, below), (second, same), (third, again)] = [fraction(0)?, fraction(1)?, fraction(2)?];
        (below.degree() == degree && below == same && below == again).or_special()?;
        Ok(SpaceCurve { field: k.clone(), coordinates: [below, first, second, third].map(|own| polys.normalise(&own)) })
    }

    /// The polynomials A and B with ηᵢ(s ± √w) = A(w) ± √w·B(w), for s in any extension.
    fn halves(&self, k: &Gf, s: &Fe) -> [[Poly<Fe>; 2]; 4] {
        let polys = PolyRing(k);
        self.coordinates.each_ref().map(|own| {
            let moved = polys.translate(&k.embed_poly(&self.field, own), s);
            [0, 1].map(|parity| polys.poly(moved.coefficients().iter().skip(parity).step_by(2).cloned().gather()))
        })
    }

    /// Three polynomials in w. Number i vanishes where ηᵢ₊₁/η₀ has the same value at s + √w and s − √w.
    fn minors(k: &Gf, [[a, b], others @ ..]: &[[Poly<Fe>; 2]; 4]) -> [Poly<Fe>; 3] {
        let polys = PolyRing(k);
        others.each_ref().map(|[c, d]| calc!(polys; a * d - b * c))
    }

    /// The monic polynomial whose roots are the s of the double points, each once. By chance it may have another root.
    pub fn eliminant(&self, random: &mut Random) -> Attempt<Poly<Fe>> {
        let (k, polys, degree) = (&self.field, PolyRing(&self.field), self.coordinates[0].degree());
        // The double points of two projections to a plane. All the minors also vanish at two roots of η₀, which are divided out.
        let resultants = |s: &Fe| {
            let halves = self.halves(k, s);
            let ([a, b], minors) = (&halves[0], SpaceCurve::minors(k, &halves));
            (2 * (b.degree() + 1) == degree && minors.iter().all(|minor| minor.degree() + 1 == degree)).then_some(())?;
            let scale = k.inverse(&polys.resultant(a, b)?)?;
            let [first, second] =
                [1, 2].map(|i| polys.resultant(&minors[0], &minors[i]).map(|own| k.mul(&own, &scale)));
            Some([first?, second?])
        };
        // A rational plane curve of degree n has (n − 1)(n − 2)/2 double points.
        let (nodes, values) = sample(k, (degree - 1) * (degree - 2) / 2 + 1, random, &resultants)?;
        let interpolation = Interpolation::new(k, &nodes).or_fault(STAGE)?;
        let [first, second] = parallel::each(nodes.len(), |i| {
            interpolation.polynomial(&gathered(values.iter().map(|own| own[i].clone())))
        });
        // With a lower degree, a double point has an infinite abscissa.
        (first.degree() + 1 == nodes.len()).or_special()?;
        Ok(polys.radical(&polys.gcd(&first, &second)))
    }

    /// The w of the double point with this s, in an extension that holds s. It is special if there is none, or several.
    pub fn partner(&self, k: &Gf, s: &Fe) -> Attempt<Fe> {
        let polys = PolyRing(k);
        let [first, second, third] = SpaceCurve::minors(k, &self.halves(k, s));
        let parts = polys.squarefree_parts(&polys.gcd(&polys.gcd(&first, &second), &third));
        let [(linear, _)] = &parts[..] else { return None.or_special() };
        (linear.degree() == 1).then(|| k.neg(&polys.coefficient(linear, 0))).or_special()
    }
}
