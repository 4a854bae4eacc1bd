//! The group law on the Jacobian of y² = f, for any degree and over any ring: Cantor's algorithm, with the
//! balanced divisors of Galbraith, Harrison and Mireles Morales for even degree.
//!
//! Over a field every operation succeeds. Over a local ring `None` means that the reduction met a special case.

use crate::algebra::{Poly, PolyRing, Ring};

/// How the line x = ∞ meets the curve.
#[derive(Clone)]
pub enum Infinity<E> {
    /// Odd degree: one rational point.
    Ramified,
    /// Two rational points. At ∞₊, y is this polynomial plus a function that vanishes there.
    Split(Poly<E>),
    /// Two conjugate points.
    Inert,
}

/// The divisor (u = 0, y = v) + a·∞₊ + b·∞₋ of degree zero, where a − b is the tilt.
///
/// u is monic, deg v < deg u and u divides f − v². The tilt is 0 unless infinity is split.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Mumford<E> {
    pub u: Poly<E>,
    pub v: Poly<E>,
    pub tilt: i64,
}

impl<E> Mumford<E> {
    pub fn map<F>(&self, image: impl Fn(&Poly<E>) -> Poly<F>) -> Mumford<F> {
        Mumford { u: image(&self.u), v: image(&self.v), tilt: self.tilt }
    }

    pub fn is_zero(&self) -> bool {
        self.u.degree() == 0 && self.tilt == 0
    }
}

/// A factor of the function whose divisor is A + B − (A + B reduced).
pub enum Factor<'a, E> {
    /// A polynomial in x.
    Vertical(&'a Poly<E>),
    /// (y − v)/u.
    Chord { v: &'a Poly<E>, u: &'a Poly<E> },
}

#[derive(Clone)]
pub struct Model<R: Ring> {
    pub ring: R,
    pub f: Poly<R::Elem>,
    pub infinity: Infinity<R::Elem>,
}

type Pair<R> = Mumford<<R as Ring>::Elem>;

impl<R: Ring> Model<R> {
    /// For f of odd degree.
    pub fn odd(ring: R, f: Poly<R::Elem>) -> Self {
        Model { ring, f, infinity: Infinity::Ramified }
    }

    pub fn polys(&self) -> PolyRing<'_, R> {
        PolyRing(&self.ring)
    }

    pub fn genus(&self) -> usize {
        (self.f.degree() - 1) / 2
    }

    pub fn is_split(&self) -> bool {
        matches!(self.infinity, Infinity::Split(_))
    }

    pub fn zero(&self) -> Pair<R> {
        Mumford { u: self.polys().one(), v: self.polys().zero(), tilt: 0 }
    }

    /// The point (x, y) less half of the divisor at infinity. For odd degree that is the class P − ∞.
    pub fn point(&self, x: &R::Elem, y: &R::Elem) -> Pair<R> {
        Mumford { u: self.polys().linear(x), v: self.polys().constant(y.clone()), tilt: 0 }
    }

    /// The opposite divisor. In even degree and odd genus it still has to be reduced.
    pub fn opposite(&self, a: &Pair<R>) -> Pair<R> {
        Mumford { u: a.u.clone(), v: self.polys().neg(&a.v), tilt: -a.tilt }
    }

    pub fn add(&self, a: &Pair<R>, b: &Pair<R>) -> Option<Pair<R>> {
        self.add_with(a, b, &mut |_| {})
    }

    pub fn sub(&self, a: &Pair<R>, b: &Pair<R>) -> Option<Pair<R>> {
        self.add(a, &self.opposite(b))
    }

    /// The reduced sum; `observe` sees the factors of the function that the reduction used.
    pub fn add_with(&self, a: &Pair<R>, b: &Pair<R>, observe: &mut dyn FnMut(Factor<R::Elem>)) -> Option<Pair<R>> {
        if let Some((sum, chord)) = self.add_pairs(a, b).or_else(|| self.add_points(a, b)) {
            observe(Factor::Chord { v: &chord, u: &sum.u });
            return Some(sum);
        }
        let sum = self.compose(a, b, observe)?;
        self.reduce(sum, observe)
    }

    /// In genus 2, the sum of two pairs of points with the cubic through them, unless something is special. It takes
    /// one inversion, and about 35M.
    fn add_pairs(&self, a: &Pair<R>, b: &Pair<R>) -> Option<(Pair<R>, Poly<R::Elem>)> {
        let r = &self.ring;
        let polys = self.polys();
        let ([a0, a1, _], [b0, b1, _], 2) = (a.u.coefficients(), b.u.coefficients(), self.genus()) else { return None };
        if a.tilt != 0 || b.tilt != 0 {
            return None;
        }
        let ([_, _, f2, f3, f4, f5, f6], [v0, v1]) = (polys.padded(&self.f), polys.padded(&b.v));
        // The cubic is b.v + (w/z modulo a.u)·b.u.
        let ([w0, w1], [z0, z1]) = if a == b {
            let k3 = calc!(r; f5 - b1 * f6);
            let k2 = calc!(r; f4 - b1 * k3 - b0 * f6);
            let k1 = calc!(r; f3 - b1 * k2 - b0 * k3);
            let k0 = calc!(r; f2 - v1 * v1 - b1 * k1 - b0 * k2);
            let q1 = calc!(r; k3 - b1 * f6);
            let q0 = calc!(r; k2 - b1 * q1 - b0 * f6);
            ([calc!(r; k0 - b0 * q0), calc!(r; k1 - b1 * q0 - b0 * q1)], [r.times(2, &v0), r.times(2, &v1)])
        } else {
            let [c0, c1] = polys.padded(&a.v);
            ([r.sub(&c0, &v0), r.sub(&c1, &v1)], [r.sub(b0, a0), r.sub(b1, a1)])
        };
        let z2 = calc!(r; z0 - a1 * z1);
        let z3 = r.mul(a0, &z1);
        let resultant = calc!(r; z2 * z0 + z3 * z1);
        let s1 = calc!(r; w1 * z0 - w0 * z1);
        let s0 = calc!(r; z2 * w0 + z3 * w1);
        let square = r.square(&resultant);
        let leading = calc!(r; f6 * square - s1 * s1);
        let inverse = r.inverse(&r.mul(&resultant, &leading))?;
        let over_resultant = r.mul(&inverse, &leading);
        let scale = calc!(r; inverse * resultant * square);
        let (c3, s0) = (r.mul(&s1, &over_resultant), r.mul(&s0, &over_resultant));
        let c2 = calc!(r; s0 + c3 * b1);
        let c1 = calc!(r; v1 + s0 * b1 + c3 * b0);
        let c0 = calc!(r; v0 + s0 * b0);
        let u1 = calc!(r; (f5 - 2 * c3 * c2) * scale - a1 - b1);
        let u0 = calc!(r; (f4 - c2 * c2 - 2 * c3 * c1) * scale - u1 * (a1 + b1) - a1 * b1 - a0 - b0);
        let q0 = calc!(r; c2 - c3 * u1);
        let v = polys.poly(vec![calc!(r; q0 * u0 - c0), calc!(r; q0 * u1 + c3 * u0 - c1)]);
        Some((Mumford { u: polys.poly(vec![u0, u1, r.one()]), v, tilt: 0 }, polys.poly(vec![c0, c1, c2, c3])))
    }

    /// On a cubic, the sum of two points with the line through them, unless that is vertical.
    fn add_points(&self, a: &Pair<R>, b: &Pair<R>) -> Option<(Pair<R>, Poly<R::Elem>)> {
        let r = &self.ring;
        let ([a0, _], [b0, _], [_, f1, f2, f3]) = (a.u.coefficients(), b.u.coefficients(), self.f.coefficients())
        else {
            return None;
        };
        let [ya, yb] = [a, b].map(|point| self.polys().leading(&point.v));
        let slope = if a == b {
            r.div(&calc!(r; (3 * f3 * a0 - 2 * f2) * a0 + f1), &r.times(2, &ya))?
        } else {
            r.div(&r.sub(&ya, &yb), &r.sub(b0, a0))?
        };
        let (sum, intercept) = self.third_point([a0, b0], &ya, &slope, &r.inverse(f3)?);
        Some((sum, self.polys().poly(vec![intercept, slope])))
    }

    /// On a cubic: the sum of two points with these opposites of their abscissae, and the intercept of their line.
    fn third_point(
        &self,
        [a0, b0]: [&R::Elem; 2],
        ya: &R::Elem,
        slope: &R::Elem,
        over_leading: &R::Elem,
    ) -> (Pair<R>, R::Elem) {
        let (r, polys) = (&self.ring, self.polys());
        let excess = r.sub(&self.f.coefficients()[2], &r.square(slope));
        let u0 = calc!(r; (if r.is_one(over_leading) { excess } else { r.mul(&excess, over_leading) }) - a0 - b0);
        let intercept = calc!(r; ya + slope * a0);
        let v = polys.constant(calc!(r; slope * u0 - intercept));
        (Mumford { u: polys.poly(vec![u0, r.one()]), v, tilt: 0 }, intercept)
    }

    /// On a cubic: b plus each of the points, with one inversion for all, unless some line is vertical or a tangent.
    pub fn add_to_all(&self, points: &[&Pair<R>], b: &Pair<R>) -> Option<Vec<Pair<R>>> {
        let (r, polys) = (&self.ring, self.polys());
        let ([b0, _], [_, _, _, f3]) = (b.u.coefficients(), self.f.coefficients()) else { return None };
        let run = |a: &&Pair<R>| (a.u.degree() == 1).then(|| r.sub(b0, &a.u.coefficients()[0]));
        let mut inverses = points.iter().map(run).collect::<Option<Vec<_>>>()?;
        r.invert_all(&mut inverses)?;
        let (yb, over_leading) = (polys.leading(&b.v), r.inverse(f3)?);
        let sum = |(a, inverse): (&&Pair<R>, &R::Elem)| {
            let ya = polys.leading(&a.v);
            self.third_point([&a.u.coefficients()[0], b0], &ya, &calc!(r; (ya - yb) * inverse), &over_leading).0
        };
        Some(points.iter().zip(&inverses).map(sum).collect())
    }

    /// The sum as a divisor, less its pairs of opposite points.
    pub fn compose(&self, a: &Pair<R>, b: &Pair<R>, observe: &mut dyn FnMut(Factor<R::Elem>)) -> Option<Pair<R>> {
        let p = self.polys();
        let tilt = a.tilt + b.tilt;
        if a.u.degree() == 0 || b.u.degree() == 0 {
            return Some(Mumford { tilt, ..if a.u.degree() == 0 { b.clone() } else { a.clone() } });
        }
        let (common, cofactor) = p.gcd_with_cofactor(&b.u, &a.u)?;
        if common.degree() == 0 {
            let slope = p.reduce(&calc!(p; (a.v - b.v) * cofactor), &a.u);
            return Some(Mumford { u: p.mul(&a.u, &b.u), v: calc!(p; b.v + slope * b.u), tilt });
        }
        let [d, c1, c2] = p.bezout(&common, &p.add(&a.v, &b.v))?;
        let slope = calc!(p; c1 * cofactor * (a.v - b.v) + c2 * p.quotient(&calc!(p; self.f - b.v * b.v), &b.u));
        if d.degree() > 0 {
            observe(Factor::Vertical(&d));
        }
        let (first, second) = (p.quotient(&a.u, &d), p.quotient(&b.u, &d));
        let u = p.mul(&first, &second);
        Some(Mumford { v: p.reduce(&calc!(p; b.v + slope * second), &u), u, tilt })
    }

    /// The tilts of reduced divisors whose u has the given degree, when infinity is split. They make the divisor
    /// plus ⌈g/2⌉∞₊ + ⌊g/2⌋∞₋ effective.
    pub fn tilts(&self, degree: usize) -> std::ops::RangeInclusive<i64> {
        let genus = self.genus() as i64;
        let degree = degree as i64;
        degree - (genus + genus % 2)..=(genus - genus % 2) - degree
    }

    /// The largest degree of u in a reduced divisor.
    pub fn top_degree(&self) -> usize {
        self.genus() + if matches!(self.infinity, Infinity::Inert) { self.genus() % 2 } else { 0 }
    }

    pub fn reduce(&self, mut a: Pair<R>, observe: &mut dyn FnMut(Factor<R::Elem>)) -> Option<Pair<R>> {
        let p = self.polys();
        loop {
            let degree = a.u.degree();
            let tilts = self.tilts(a.u.degree());
            let v = match &self.infinity {
                Infinity::Split(_) if tilts.contains(&a.tilt) => return Some(a),
                Infinity::Split(branch) if degree <= self.genus() + 1 => {
                    // A chord that follows one branch at infinity shifts the weight to the other.
                    let branch = if a.tilt > *tilts.end() { branch.clone() } else { p.neg(branch) };
                    p.sub(&branch, &p.reduce(&p.sub(&branch, &a.v), &a.u))
                }
                _ if degree <= self.top_degree() => return Some(a),
                _ => a.v.clone(),
            };
            a = self.across_chord(&a, &v, observe)?;
        }
    }

    /// Whether the poles of y − v keep their orders in the residue field, as they always do over a field.
    ///
    /// Otherwise the chord has zeros infinitely near to infinity, which no Mumford pair holds. Its norm does not
    /// show them when a leading coefficient squares to 0.
    fn has_steady_poles(&self, v: &Poly<R::Elem>, norm: &Poly<R::Elem>) -> bool {
        let p = self.polys();
        // The orders must add up to the degree of the norm, whose leading coefficient is checked as it is made monic.
        match &self.infinity {
            Infinity::Split(branch) => {
                let [plus, minus] = [p.sub(branch, v), p.add(branch, v)];
                plus.is_zero() || minus.is_zero() || norm.degree() == plus.degree() + minus.degree()
            }
            _ => norm.degree() == self.f.degree().max(2 * v.degree()),
        }
    }

    /// The equivalent divisor opposite to the rest of the intersection with y = v, a curve through `a`.
    pub fn across_chord(
        &self,
        a: &Pair<R>,
        v: &Poly<R::Elem>,
        observe: &mut dyn FnMut(Factor<R::Elem>),
    ) -> Option<Pair<R>> {
        let p = self.polys();
        let norm = calc!(p; self.f - v * v);
        self.has_steady_poles(v, &norm).then_some(())?;
        let u = p.monic(&p.quotient(&norm, &a.u))?;
        observe(Factor::Chord { v, u: &u });
        let mut tilt = a.tilt;
        if let Infinity::Split(branch) = &self.infinity {
            // The orders of the poles of y − v at ∞₊ and ∞₋ add up to the degree of its norm.
            let plus = p.sub(branch, v);
            let minus = p.add(branch, v);
            let total = norm.degree() as i64;
            tilt += if plus.is_zero() { total - 2 * minus.degree() as i64 } else { 2 * plus.degree() as i64 - total };
        }
        Some(Mumford { v: p.neg(&p.reduce(v, &u)), u, tilt })
    }
}
