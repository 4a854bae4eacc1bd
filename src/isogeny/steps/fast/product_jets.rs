//! Jets of the theta function of (E₁ × E₂)/V, for odd l and a kernel that matches the l-torsion of the two curves.
//!
//! Here θ = σ(z₁)σ(z₂), where dzᵢ = dx/2y on Eᵢ. So each term of Φ_V is a function of z₁ times a function of z₂, and the
//! recurrence along lines, or the ladder of an orbit, runs on each curve alone. It runs on series in x − x₀, which become
//! derivatives along z only at the end, so that nothing is divided by 3.

use super::jet::{Derivatives, Jet, negative_logarithm};
use super::orbits::{Ladder, are_orbits_long, ladders, sum_of_traces};
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring, SeriesRing};
use crate::curve::{Class, Curve, Jacobian, Model, Mumford, Span, Subgroup};
use crate::isogeny::steps::system::lifting::lift_torsion;
use crate::isogeny::{Variety, VarietyPoint};
use crate::runtime::draws::{Attempt, OrMiss, Random};
use crate::runtime::items::Gather;
use crate::runtime::{interrupt, parallel};

const STAGE: &str = "the sum over the kernel";

/// The terms of each series, for derivatives up to order 4.
const TERMS: usize = 5;

/// A point whose coordinates are series in t.
type FormalPoint = [Poly<Fe>; 2];

/// One of the two curves, y² = f.
struct Factor<'a> {
    ring: SeriesRing<'a, Gf>,
    f: &'a Poly<Fe>,
    l: u64,
    /// The section that is summed is (x − root)^((l − 1)/2). For the section 1, the sum can be 0.
    root: Poly<Fe>,
}

/// A point that does not depend on t, unless it is 0.
fn constant_point(r: &Gf, pair: &Mumford<Fe>) -> Option<FormalPoint> {
    let [minus_x, _] = pair.u.coefficients() else { return None };
    Some([PolyRing(r).constant(r.neg(minus_x)), pair.v.clone()])
}

/// The point whose abscissa is that of this one plus t, unless it has order 2.
fn formal_point(model: &Model<Gf>, pair: &Mumford<Fe>) -> Option<FormalPoint> {
    let ring = SeriesRing::new(&model.ring, TERMS);
    let [x, y] = constant_point(&model.ring, pair)?;
    let x = ring.add(&x, &ring.polys.x());
    let y = ring.sqrt(&ring.compose(&model.f, &x), &ring.polys.leading(&y))?;
    Some([x, y])
}

/// Entry [n][a] is the n-th derivative of tᵃ along z, which is 2y·d/dt, at t = 0.
fn chain_rule(r: &Gf, [_, y]: &FormalPoint) -> Matrix<Fe> {
    let (ring, polys) = (SeriesRing::new(r, TERMS), PolyRing(r));
    let column = |a: usize| {
        let derivatives =
            std::iter::successors(Some(polys.monomial(r.one(), a)), |f| Some(calc!(ring; 2 * y * polys.derivative(f))));
        derivatives.take(TERMS).map(|f| polys.coefficient(&f, 0)).gather()
    };
    Matrix::from_rows((0..TERMS).map(column).gather()).transpose()
}

/// The pairs (a, b) of orders along the two curves, in the order of [`Derivatives`].
fn orders() -> [(usize, usize); 15] {
    let mut all = (0..TERMS).flat_map(|order| (0..=order).map(move |a| (a, order - a)));
    std::array::from_fn(|_| all.next().unwrap_or_default())
}

impl Factor<'_> {
    /// The sum of a formal point and a constant one, unless they share their abscissa.
    fn add(&self, [x, y]: &FormalPoint, [xw, yw]: &FormalPoint) -> Option<FormalPoint> {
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
    fn line(&self, start: &FormalPoint, w: &FormalPoint) -> Option<Vec<(FormalPoint, Poly<Fe>)>> {
        interrupt::poll();
        let (ring, l) = (&self.ring, self.l);
        let mut points = vec![start.clone()];
        while points.len() < l as usize {
            points.push(self.add(points.last()?, w)?);
        }
        let b: Vec<Poly<Fe>> = points.iter().map(|[x, _]| ring.sub(x, &w[0])).gather();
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
        Some(points.into_iter().zip(values).gather())
    }

    /// The point X + W with its Theta value at X, by the ladder that `orbits` describes.
    fn theta_by_ladder(&self, start: &FormalPoint, ladder: &Ladder<FormalPoint>) -> Option<(FormalPoint, Poly<Fe>)> {
        interrupt::poll();
        let ring = &self.ring;
        let next = self.add(start, &ladder.point)?;
        let mut ends = [(next.clone(), ring.one()), (start.clone(), ring.one())];
        for [x, y] in &ladder.addends {
            for ((point, weight), y) in ends.iter_mut().zip([y.clone(), ring.neg(y)]) {
                *weight = calc!(ring; weight * weight * (point[0] - x));
                *point = self.add(point, &[x.clone(), y])?;
            }
        }
        Some((next, ring.div(&ends[1].1, &ends[0].1)?))
    }

    /// This curve's part of the term of a point, from its Theta value.
    fn term(&self, [x, _]: &FormalPoint, value: &Poly<Fe>) -> [Fe; TERMS] {
        let ring = &self.ring;
        ring.polys.padded(&ring.mul(&ring.pow(&ring.sub(x, &self.root), self.l / 2), value))
    }
}

/// For each curve, the components of the two generators of V, or the ladders of its orbits.
enum Method {
    Lines([[FormalPoint; 2]; 2]),
    Ladders([Vec<Ladder<FormalPoint>>; 2]),
}

pub struct ProductSampler {
    /// The two curves over the sampling ring: the sampling field, or its p-adic lift.
    pub models: [Model<Gf>; 2],
    /// The same over the ring of the kernel's points.
    above: [Model<Gf>; 2],
    l: u64,
    method: Method,
    roots: [Fe; 2],
}

impl ProductSampler {
    /// For a basis of V over an extension of the sampling field.
    pub fn new(
        product: &Variety,
        l: u64,
        basis: &[VarietyPoint],
        ring: &Gf,
        random: &mut Random,
    ) -> Attempt<ProductSampler> {
        let field = ring.residue_field();
        let top = basis[0].classes()[0].field().with_digits(ring.digits());
        let lifted = |curve: &Curve| PolyRing(ring).map(&curve.model().f, |c| ring.lift(curve.field(), c));
        let models = [0, 1].map(|i| Model::odd(ring.clone(), lifted(product.curve(i))));
        let above = models.each_ref().map(|model| Model::odd(top.clone(), top.embed_poly(ring, &model.f)));
        let on = |i: usize| -> Vec<Class> { basis.iter().map(|point| point.classes()[i].clone()).gather() };
        let mut lift = |i: usize, j: usize| lift_torsion(&models[i], &above[i], l, &on(i)[j], random);
        let generators = [[lift(0, 0)?, lift(0, 1)?], [lift(1, 0)?, lift(1, 1)?]];

        let method = if are_orbits_long(top.degree() / ring.degree(), l) {
            // Frobenius acts on V as it does on the torsion of either curve.
            let torsion = Subgroup::of_span(&Jacobian::new(product.curve(0)), l, &Span::of_basis(l, &on(0)))?;
            let orbits = torsion.ok().or_fault(STAGE)?.orbits(field);
            let of = |i: usize| {
                ladders(&above[i], l, &generators[i], &orbits, &|pair| constant_point(&top, pair)).or_fault(STAGE)
            };
            Method::Ladders([of(0)?, of(1)?])
        } else {
            let of = |i: usize, j: usize| constant_point(&top, &generators[i][j]).or_fault(STAGE);
            Method::Lines([[of(0, 0)?, of(0, 1)?], [of(1, 0)?, of(1, 1)?]])
        };
        let roots = [(); 2].map(|()| top.embed(ring, &ring.random(random)));
        Ok(ProductSampler { models, above, l, method, roots })
    }

    pub fn random_point(&self, random: &mut Random) -> Option<[Mumford<Fe>; 2]> {
        let [first, second] =
            self.models.each_ref().map(|model| model.random_point(random).map(|[x, y]| model.point(&x, &y)));
        Some([first?, second?])
    }

    /// The coefficients of t₁ᵃ·t₂ᵇ in Φ_V, over the ring of the kernel's points.
    fn sum(&self, starts: &[FormalPoint; 2]) -> Option<Derivatives<Fe>> {
        let top = &self.above[0].ring;
        let factors = [0, 1].map(|i| Factor {
            ring: SeriesRing::new(top, TERMS),
            f: &self.above[i].f,
            l: self.l,
            root: PolyRing(top).constant(self.roots[i].clone()),
        });
        let joined = |first: &[[Fe; TERMS]], second: &[[Fe; TERMS]]| {
            orders().map(|(a, b)| top.dot(first.iter().zip(second).map(|(left, right)| (&left[a], &right[b]))))
        };
        let terms = match &self.method {
            Method::Lines(basis) => {
                // On curve i, `outer` is the line along the first generator, and line n starts from its n-th point.
                let outer = [factors[0].line(&starts[0], &basis[0][0])?, factors[1].line(&starts[1], &basis[1][0])?];
                let line = |i: usize, n: usize| -> Option<Vec<[Fe; TERMS]>> {
                    let (factor, (point, value)) = (&factors[i], &outer[i][n]);
                    Some(
                        factor
                            .line(point, &basis[i][1])?
                            .iter()
                            .map(|(end, own)| factor.term(end, &factor.ring.mul(own, value)))
                            .gather(),
                    )
                };
                (0..self.l as usize).map(|n| Some((1, joined(&line(0, n)?, &line(1, n)?)))).gather::<Option<_>>()?
            }
            Method::Ladders([first, second]) => {
                let term = |i: usize, ladder| {
                    factors[i]
                        .theta_by_ladder(&starts[i], ladder)
                        .map(|(point, value)| [factors[i].term(&point, &value)])
                };
                let pairs: Vec<_> = first.iter().zip(second).gather();
                let mut terms = parallel::try_map(&pairs, |&(left, right)| {
                    Some((left.size, joined(&term(0, left)?, &term(1, right)?)))
                })?;
                let [left, right] = [0, 1].map(|i| [factors[i].term(&starts[i], &factors[i].ring.one())]);
                terms.push((1, joined(&left, &right)));
                terms
            }
        };
        Some(sum_of_traces(top, &self.models[0].ring, terms))
    }

    /// The jet of −log(θˡ·Φ_V) at a point over the sampling ring, up to constants in its second derivatives.
    pub fn jet(&self, at: &[Mumford<Fe>; 2]) -> Attempt<Jet<Fe>> {
        let (r, top) = (&self.models[0].ring, &self.above[0].ring);
        let starts =
            [formal_point(&self.models[0], &at[0]).or_special()?, formal_point(&self.models[1], &at[1]).or_special()?];
        let raised = starts.each_ref().map(|point| point.each_ref().map(|series| top.embed_poly(r, series)));
        let mut taylor = vec![vec![r.zero(); TERMS]; TERMS];
        for ((a, b), coefficient) in orders().into_iter().zip(self.sum(&raised).or_special()?) {
            taylor[a][b] = top.restrict(r, &coefficient).or_fault(STAGE)?;
        }
        let rules = starts.each_ref().map(|start| chain_rule(r, start));
        let derivatives = rules[0].mul(r, &Matrix::from_rows(taylor)).mul(r, &rules[1].transpose());

        // −log σˡ has the second derivative l·℘, and ℘ is x times the leading coefficient of f, plus a constant.
        let pure = |i: usize, order: usize| {
            let derivative = r.dot(rules[i][order - 2].iter().zip(starts[i][0].coefficients()));
            calc!(r; r.integer(self.l as i64) * PolyRing(r).leading(&self.models[i].f) * derivative)
        };
        let own = Jet::from_fn(|order, along_first| match along_first {
            0 => pure(1, order),
            _ if along_first == order => pure(0, order),
            _ => r.zero(),
        });
        Ok(negative_logarithm(r, &orders().map(|(a, b)| derivatives[a][b].clone())).or_special()?.add(r, &own))
    }
}
