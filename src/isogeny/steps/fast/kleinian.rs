//! The Jacobian of y² = g, for a monic quintic g, away from its Theta divisor: its Kleinian ℘ functions, and translation.
//!
//! z₁ and z₂ are dual to Σ dx/2y and Σ x dx/2y. The formulas for ℘ are Baker's, in Mumford coordinates.

use super::jet::Jet;
use super::recurrence::Weight;
use crate::algebra::{Fe, Representation, Ring};
use crate::runtime::items::Gather;

/// The class (x² − s·x + p, v₁x + v₀), with ℘₂₂ = s, ℘₁₂ = −p and ℘₁₁ = c.
#[derive(Clone)]
pub struct Point<E> {
    pub s: E,
    pub p: E,
    pub v1: E,
    pub v0: E,
    c: E,
}

pub struct Kleinian<'r, R: Ring> {
    pub ring: &'r R,
    /// The coefficients of g, without the leading 1.
    g: [R::Elem; 5],
    /// The constant terms of ℘₁₁₁₂ and ℘₁₁₁₁.
    constants: [R::Elem; 2],
}

/// The part of an addition that needs no inversion: (v_X − v_W)/u_W modulo u_X is (s₁x + s₀)/resultant.
struct Chord<E> {
    s1: E,
    s0: E,
    resultant: E,
}

impl<E: Clone> Point<E> {
    pub fn opposite<R: Ring<Elem = E>>(&self, r: &R) -> Self {
        Point { v1: r.neg(&self.v1), v0: r.neg(&self.v0), ..self.clone() }
    }
}

impl Point<Fe> {
    pub fn import<R: Representation>(&self, r: &R) -> Point<R::Elem> {
        Point {
            s: r.import(&self.s),
            p: r.import(&self.p),
            v1: r.import(&self.v1),
            v0: r.import(&self.v0),
            c: r.import(&self.c),
        }
    }
}

impl<'r, R: Ring> Kleinian<'r, R> {
    pub fn new(r: &'r R, g: [R::Elem; 5]) -> Self {
        Kleinian { ring: r, constants: [calc!(r; -4 * g[0]), calc!(r; 2 * g[1] * g[3] - 8 * g[0] * g[4])], g }
    }

    /// 3M.
    #[inline]
    pub fn point(&self, [s, p, v1, v0]: [R::Elem; 4]) -> Point<R::Elem> {
        let r = self.ring;
        let g = &self.g;
        Point { c: calc!(r; v1 * v1 - g[2] - s * (g[3] + s * (g[4] + s) - p)), s, p, v1, v0 }
    }

    /// The derivatives of −log θ. 17M.
    #[inline]
    pub fn jet(&self, Point { s, p, v1, v0, c }: &Point<R::Elem>) -> Jet<R::Elem> {
        let r = self.ring;
        let [g0, g1, g2, g3, g4] = &self.g;
        let m = calc!(r; v1 * p + v0 * s);
        let (low, high) = (calc!(r; 3 * s + 2 * g4), calc!(r; 3 * c + 2 * g2));
        let third = [
            calc!(r; 2 * v1),
            calc!(r; 2 * v0),
            calc!(r; -2 * m),
            calc!(r; 2 * (v0 * (p - g3) - v1 * c - 2 * m * (s + g4))),
        ];
        let fourth = [
            calc!(r; 2 * (s * low + g3 - 2 * p)),
            calc!(r; -2 * (p * low + c)),
            calc!(r; 2 * (s * c + p * (2 * p - g3))),
            calc!(r; self.constants[0] - 2 * (p * high + g1 * s)),
            calc!(r; self.constants[1] + 2 * (c * high - 6 * g0 * s - 2 * g1 * p)),
        ];
        Jet { second: [s.clone(), r.neg(p), c.clone()], third, fourth }
    }

    /// The derivatives of order 5, by differentiating the formulas for order 4. 13M.
    #[inline]
    pub fn fifth(&self, Point { s, p, c, .. }: &Point<R::Elem>, Jet { third: t, .. }: &Jet<R::Elem>) -> [R::Elem; 6] {
        let r = self.ring;
        let [g0, g1, g2, _, g4] = &self.g;
        let low = calc!(r; 3 * s + g4);
        let high = calc!(r; 3 * c + g2);
        let triple = r.times(3, p);
        let g0 = r.times(3, g0);
        [
            calc!(r; 4 * (low * t[0] + t[1])),
            calc!(r; 4 * (low * t[1] + t[2])),
            calc!(r; 2 * ((low + g4) * t[2] - triple * t[1] - t[3])),
            calc!(r; 2 * ((high + g2) * t[1] - triple * t[2] - g1 * t[0])),
            calc!(r; 4 * (high * t[2] - g0 * t[0] + g1 * t[1])),
            calc!(r; 4 * (high * t[3] - g0 * t[1] + g1 * t[2])),
        ]
    }

    /// Baker's form B(X, W) = θ(X + W)θ(X − W)/(θ(X)θ(W))². 2M.
    #[inline]
    fn form(&self, x: &Point<R::Elem>, w: &Point<R::Elem>) -> R::Elem {
        let r = self.ring;
        calc!(r; w.c - x.c + w.s * x.p - w.p * x.s)
    }

    /// 8M.
    #[inline]
    fn chord(&self, x: &Point<R::Elem>, w: &Point<R::Elem>) -> Chord<R::Elem> {
        let r = self.ring;
        let z1 = r.sub(&x.s, &w.s);
        let z0 = r.sub(&w.p, &x.p);
        let w1 = r.sub(&x.v1, &w.v1);
        let w0 = r.sub(&x.v0, &w.v0);
        let z3 = calc!(r; z0 + x.s * z1);
        let z4 = r.mul(&x.p, &z1);
        Chord {
            s1: calc!(r; w1 * z0 - w0 * z1),
            s0: calc!(r; z3 * w0 + z4 * w1),
            resultant: calc!(r; z3 * z0 + z4 * z1),
        }
    }

    /// X + W, from the inverse of resultant·s₁. The cubic through both is y = v_W + k·(x + t)·u_W. 18M.
    #[inline]
    fn sum(&self, x: &Point<R::Elem>, w: &Point<R::Elem>, chord: &Chord<R::Elem>, inverse: &R::Elem) -> Point<R::Elem> {
        let r = self.ring;
        let over_s1 = r.mul(inverse, &chord.resultant);
        let (t, over_k) = (r.mul(&chord.s0, &over_s1), r.mul(&chord.resultant, &over_s1));
        let k = calc!(r; chord.s1 * chord.s1 * inverse);
        let s = calc!(r; w.s - x.s - 2 * t + over_k * over_k);
        let p = calc!(r; w.p - x.p + t * (t - 2 * w.s) + over_k * (2 * w.v1 - over_k * (self.g[4] + w.s)) - x.s * s);
        let d1 = r.sub(&s, &w.s);
        let d0 = r.sub(&w.p, &p);
        let v1 = calc!(r; -w.v1 - k * (d1 * (s + t) + d0));
        let v0 = calc!(r; k * (d1 * p - t * d0) - w.v0);
        self.point([s, p, v1, v0])
    }

    /// Moves each point X to X + W along its own W, with one inversion for all. Just before that, `visit` sees its
    /// index, X, its jet and B(X, W). `None` if some X ± W is on the Theta divisor or shares an abscissa with W.
    #[inline]
    pub fn advance<'w>(
        &self,
        points: &mut [Point<R::Elem>],
        direction: impl Fn(usize) -> &'w Point<R::Elem>,
        mut visit: impl FnMut(usize, &Point<R::Elem>, Jet<R::Elem>, Weight<R::Elem>),
    ) -> Option<()>
    where
        R::Elem: 'w,
    {
        crate::runtime::interrupt::poll();
        let r = self.ring;
        let mut prepared = Vec::with_capacity(points.len());
        // For each point, what its chord divides by, and its form.
        let mut inverses = Vec::with_capacity(2 * points.len());
        for (i, x) in points.iter().enumerate() {
            let chord = self.chord(x, direction(i));
            let form = self.form(x, direction(i));
            inverses.push(r.mul(&chord.resultant, &chord.s1));
            inverses.push(form.clone());
            prepared.push((chord, form));
        }
        r.invert_all(&mut inverses)?;
        for (i, (x, (chord, value))) in points.iter_mut().zip(prepared).enumerate() {
            let w = direction(i);
            let (over_chord, over_form) = (&inverses[2 * i], &inverses[2 * i + 1]);
            let jet = self.jet(x);
            // B is linear in the ℘ᵢⱼ of X, so its derivatives are linear in the ℘ᵢⱼₖ.
            let slope = |d: &[R::Elem]| calc!(r; -(w.p * d[0] + w.s * d[1] + d[2]) * over_form);
            let gradient = [slope(&jet.third), slope(&jet.third[1..])];
            visit(i, x, jet, Weight { value, gradient });
            *x = self.sum(x, w, &chord, over_chord);
        }
        Some(())
    }

    /// [`Self::advance`] for a few points, outside the hot loop: each X + W with B(X, W).
    #[inline(never)]
    #[allow(clippy::type_complexity)]
    pub fn step(&self, moves: &[[&Point<R::Elem>; 2]]) -> Option<Vec<(Point<R::Elem>, Weight<R::Elem>)>> {
        let (mut points, mut forms): (Vec<_>, _) = (moves.iter().map(|[x, _]| (*x).clone()).gather(), Vec::new());
        self.advance(&mut points, |i| moves[i][1], |_, _, _, form| forms.push(form))?;
        Some(points.into_iter().zip(forms).gather())
    }
}
