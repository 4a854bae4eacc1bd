//! Jets in three variables, from derivatives along six tangent vectors Uₐ that take each vector at most once.
//!
//! The products of n of n + 2 general linear forms span the forms of degree n. So these derivatives give all others, and
//! nothing is divided by a factorial.

use std::sync::LazyLock;

use super::forms::{self, Form};
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::functions::szego::{Kernel, POINTS};
use crate::runtime::items::Gather;

/// Entry I is the derivative along the Uₐ for the bits a of I. Those of order above 4 are left zero.
pub type Mixed<E = Fe> = Vec<E>;

/// The subsets of the first `points` indices that have these sizes, as bit masks. They increase, so a set comes after its
/// subsets, which the recurrences below rely on.
fn sets(points: usize, orders: std::ops::RangeInclusive<u32>) -> impl Iterator<Item = usize> {
    (0..1usize << points).filter(move |set| orders.contains(&set.count_ones()))
}

fn members(set: usize) -> impl Iterator<Item = usize> {
    (0..POINTS).filter(move |a| set >> a & 1 == 1)
}

/// The subsets of a set that contain its least member, starting with the set itself.
fn parts(set: usize) -> impl Iterator<Item = usize> {
    let (least, rest) = (set & set.wrapping_neg(), set & (set - 1));
    std::iter::successors(Some(rest), move |&part| (part > 0).then(|| (part - 1) & rest)).map(move |part| part | least)
}

/// The sets of order 1 to 4, with their parts.
static LEIBNIZ: LazyLock<Vec<(usize, Vec<usize>)>> =
    LazyLock::new(|| sets(POINTS, 1..=4).map(|set| (set, parts(set).gather())).gather());

fn zero<R: Ring>(k: &R) -> Mixed<R::Elem> {
    vec![k.zero(); 1 << POINTS]
}

/// The derivatives of order 2 to 4 of log det(1 + εS): sums over the cycles through each set, with alternating signs.
pub fn cycles<R: Ring>(k: &R, s: &Kernel<R::Elem>) -> Mixed<R::Elem> {
    let mut log = zero(k);
    // The paths of two steps from the least point a of a cycle to another, and back, by that one and the one between.
    let mut paths = vec![[k.zero(), k.zero()]; POINTS * POINTS];
    for a in 0..POINTS {
        for far in a + 1..POINTS {
            for via in (a + 1..POINTS).filter(|&via| via != far) {
                paths[far * POINTS + via] = [k.mul(&s[a][via], &s[via][far]), k.mul(&s[far][via], &s[via][a])];
            }
        }
        let path = |far: usize, via: usize| &paths[far * POINTS + via];
        for b in a + 1..POINTS {
            log[1 << a | 1 << b] = k.neg(&k.mul(&s[a][b], &s[b][a]));
            for (c, from_c) in s.iter().enumerate().take(POINTS).skip(b + 1) {
                let (set, [out, back]) = (1 << a | 1 << b | 1 << c, path(c, b));
                log[set] = k.dot([(out, &from_c[a]), (back, &s[a][c])].iter().copied());
                for d in c + 1..POINTS {
                    // By the point opposite to a, and then the two ways round.
                    let ways = [[c, b, d], [c, d, b], [d, c, b], [d, b, c], [b, d, c], [b, c, d]];
                    let halves = ways.iter().map(|&[far, out, back]| (&path(far, out)[0], &path(far, back)[1]));
                    log[set | 1 << d] = k.neg(&k.dot(halves));
                }
            }
        }
    }
    log
}

/// The derivatives of F from its value and those of log F, by Leibniz's rule.
pub fn exponential<R: Ring>(k: &R, value: R::Elem, log: &Mixed<R::Elem>) -> Mixed<R::Elem> {
    let mut derivatives = zero(k);
    derivatives[0] = value;
    for &(set, ref parts) in LEIBNIZ.iter() {
        derivatives[set] = k.dot(parts.iter().map(|&part| (&log[part], &derivatives[set ^ part])));
    }
    derivatives
}

/// Its inverse, unless F is zero.
pub fn logarithm(k: &Gf, derivatives: &Mixed) -> Option<Mixed> {
    let (scale, mut log) = (k.inverse(&derivatives[0])?, zero(k));
    for &(set, ref parts) in LEIBNIZ.iter() {
        let known = k.dot(parts[1..].iter().map(|&part| (&log[part], &derivatives[set ^ part])));
        log[set] = calc!(k; (derivatives[set] - known) * scale);
    }
    Some(log)
}

/// The partial derivatives of order 2, 3 and 4 of some L, each in the order of [`forms::monomials`].
#[derive(Clone, PartialEq)]
pub struct Jet(pub [Vec<Fe>; 3]);

/// The changes of basis between derivatives along the Uₐ and partial derivatives.
pub struct Directions {
    /// Row a gives Uₐ on U₀, U₁ and U₂.
    pub on_first: Matrix<Fe>,
    /// For n = 2, 3 and 4: the partial derivatives of order n, from those along n of the first n + 2 vectors.
    to_partials: [Matrix<Fe>; 3],
}

impl Directions {
    /// From the Uₐ as rows, if no three are dependent.
    pub fn new(k: &Gf, vectors: &Matrix<Fe>) -> Option<Directions> {
        let [second, third, fourth] = [2, 3, 4].map(|order| {
            let row = |set| forms::product(k, &members(set).map(|a| &vectors[a][..]).gather::<Vec<_>>());
            Matrix::from_rows(sets(order as usize + 2, order..=order).map(row).gather()).inverse(k)
        });
        let on_first = vectors.mul(k, &Matrix::from_rows(vectors.rows()[..3].to_vec()).inverse(k)?);
        Some(Directions { on_first, to_partials: [second?, third?, fourth?] })
    }

    pub fn lift(&self, k: &Gf, field: &Gf) -> Directions {
        let lift = |m: &Matrix<Fe>| m.map(|entry| field.embed(k, entry));
        Directions { on_first: lift(&self.on_first), to_partials: self.to_partials.each_ref().map(lift) }
    }

    pub fn jet(&self, k: &Gf, log: &Mixed) -> Jet {
        Jet([2, 3, 4].map(|order: u32| {
            let mixed: Vec<Fe> = sets(order as usize + 2, order..=order).map(|set| log[set].clone()).gather();
            self.to_partials[order as usize - 2].apply(k, &mixed)
        }))
    }
}

impl Jet {
    pub fn of_order(&self, order: usize) -> &[Fe] {
        &self.0[order - 2]
    }

    pub fn lift(&self, k: &Gf, field: &Gf) -> Jet {
        Jet(self.0.each_ref().map(|partials| partials.iter().map(|d| field.embed(k, d)).gather()))
    }

    /// The derivative along two, three or four vectors.
    pub fn along(&self, k: &Gf, vectors: &[&[Fe]]) -> Fe {
        k.scalar_product(&forms::product(k, vectors), self.of_order(vectors.len()))
    }

    /// ∂ᵤⁿL, as a form in U.
    pub fn form(&self, k: &Gf, order: usize) -> Form {
        let ones = [k.one(), k.one(), k.one()];
        let multinomials = forms::product(k, &vec![&ones[..]; order]);
        forms::form(k, order, multinomials.iter().zip(self.of_order(order)).map(|(n, d)| k.mul(n, d)))
    }
}
