//! Jets: the partial derivatives of a function of (z₁, z₂) up to order 4.
//!
//! Plain derivatives are used, not Taylor coefficients, so that nothing is divided by 3.

use crate::algebra::{Matrix, PolyRing, Ring};

/// The derivatives of order 2, 3 and 4. In each array, entry k is differentiated k times along z₁ and the other
/// times along z₂. For −log θ they are ℘₂₂, ℘₁₂, ℘₁₁; ℘₂₂₂, …, ℘₁₁₁; ℘₂₂₂₂, …, ℘₁₁₁₁.
#[derive(Clone)]
pub struct Jet<E> {
    pub second: [E; 3],
    pub third: [E; 4],
    pub fourth: [E; 5],
}

/// A value followed by its derivatives of order 1 to 4, at their [`position`]. A sum at the origin holds instead those of
/// order 1, 3 and 5, at their [`odd_position`], and then zeros.
pub type Derivatives<E> = [E; 15];

/// Of the derivative of this order that is taken k times along z₁.
pub const fn position(order: usize, k: usize) -> usize {
    order * (order + 1) / 2 + k
}

/// The same among the derivatives of odd order alone.
pub const fn odd_position(order: usize, k: usize) -> usize {
    (order * order - 1) / 4 + k
}

impl<E: Clone + PartialEq> Jet<E> {
    /// From the entry of each order and position.
    #[inline]
    pub fn from_fn(entry: impl Fn(usize, usize) -> E) -> Self {
        Jet {
            second: [entry(2, 0), entry(2, 1), entry(2, 2)],
            third: [entry(3, 0), entry(3, 1), entry(3, 2), entry(3, 3)],
            fourth: [entry(4, 0), entry(4, 1), entry(4, 2), entry(4, 3), entry(4, 4)],
        }
    }

    #[inline]
    pub fn of_order(&self, order: usize) -> &[E] {
        match order {
            2 => &self.second,
            3 => &self.third,
            _ => &self.fourth,
        }
    }

    #[inline]
    pub fn map<F: Clone + PartialEq>(&self, image: impl Fn(&E) -> F) -> Jet<F> {
        Jet::from_fn(|order, k| image(&self.of_order(order)[k]))
    }

    pub fn add<R: Ring<Elem = E>>(&self, r: &R, other: &Self) -> Self {
        Jet::from_fn(|order, k| r.add(&self.of_order(order)[k], &other.of_order(order)[k]))
    }

    pub fn sub<R: Ring<Elem = E>>(&self, r: &R, other: &Self) -> Self {
        Jet::from_fn(|order, k| r.sub(&self.of_order(order)[k], &other.of_order(order)[k]))
    }

    /// The jet on an isomorphic model, given the tangent matrix of the isomorphism from that model to this one.
    pub fn pull_back<R: Ring<Elem = E>>(&self, r: &R, tangent: &Matrix<E>) -> Self {
        let polys = PolyRing(r);
        let [along_first, along_second] =
            [0, 1].map(|i| polys.poly(vec![tangent[i][1].clone(), tangent[i][0].clone()]));
        Jet::from_fn(|order, k| {
            let operator = polys.mul(&polys.pow(&along_first, k as u64), &polys.pow(&along_second, (order - k) as u64));
            r.dot(operator.coefficients().iter().zip(self.of_order(order)))
        })
    }
}

/// The derivatives of F, over F, from the gradient and the higher derivatives of log F, by Leibniz's rule. 26M.
#[inline]
pub fn exponential<R: Ring>(r: &R, [g2, g1]: &[R::Elem; 2], log: &Jet<R::Elem>) -> Jet<R::Elem> {
    let ([h22, h12, h11], [k222, k122, k112, k111], q) = (&log.second, &log.third, &log.fourth);
    let [e22, e12, e11] = [calc!(r; g2 * g2 + h22), calc!(r; g1 * g2 + h12), calc!(r; g1 * g1 + h11)];
    let e222 = calc!(r; g2 * (e22 + 2 * h22) + k222);
    let e122 = calc!(r; g1 * e22 + 2 * h12 * g2 + k122);
    let e112 = calc!(r; g2 * e11 + 2 * h12 * g1 + k112);
    let e111 = calc!(r; g1 * (e11 + 2 * h11) + k111);
    let fourth = [
        calc!(r; g2 * (e222 + 3 * k222) + 3 * h22 * e22 + q[0]),
        calc!(r; g1 * e222 + 3 * (h12 * e22 + k122 * g2) + q[1]),
        calc!(r; g1 * (e122 + k122) + h11 * e22 + 2 * (h12 * e12 + k112 * g2) + q[2]),
        calc!(r; g2 * e111 + 3 * (h12 * e11 + k112 * g1) + q[3]),
        calc!(r; g1 * (e111 + 3 * k111) + 3 * h11 * e11 + q[4]),
    ];
    Jet { second: [e22, e12, e11], third: [e222, e122, e112, e111], fourth }
}

/// The derivatives of order 5 of F, over F, from those of log F and the lower ones of F. 26M.
#[inline]
pub fn exponential_fifth<R: Ring>(
    r: &R,
    [g2, g1]: &[R::Elem; 2],
    log: &Jet<R::Elem>,
    fifth: &[R::Elem; 6],
    lower: &Jet<R::Elem>,
) -> [R::Elem; 6] {
    let [h, k, q] = [&log.second[..], &log.third, &log.fourth];
    let [e2, e3, e4] = [&lower.second[..], &lower.third, &lower.fourth];
    [
        calc!(r; g2 * (e4[0] + 4 * q[0]) + 2 * (2 * h[0] * e3[0] + 3 * k[0] * e2[0]) + fifth[0]),
        calc!(r; g1 * e4[0] + 2 * (2 * (h[1] * e3[0] + q[1] * g2) + 3 * k[1] * e2[0]) + fifth[1]),
        calc!(r; g1 * (e4[1] + q[1]) + h[2] * e3[0] + 3 * (h[1] * e3[1] + k[2] * e2[0] + k[1] * e2[1] + q[2] * g2) + fifth[2]),
        calc!(r; g2 * (e4[3] + q[3]) + h[0] * e3[3] + 3 * (h[1] * e3[2] + k[1] * e2[2] + k[2] * e2[1] + q[2] * g1) + fifth[3]),
        calc!(r; g2 * e4[4] + 2 * (2 * (h[1] * e3[3] + q[3] * g1) + 3 * k[2] * e2[2]) + fifth[4]),
        calc!(r; g1 * (e4[4] + 4 * q[4]) + 2 * (2 * h[2] * e3[3] + 3 * k[3] * e2[2]) + fifth[5]),
    ]
}

/// The jet of −log F, unless F is not a unit.
pub fn negative_logarithm<R: Ring>(r: &R, derivatives: &Derivatives<R::Elem>) -> Option<Jet<R::Elem>> {
    let scale = r.inverse(&derivatives[0])?;
    let relative = derivatives.each_ref().map(|d| r.mul(d, &scale));
    let target = Jet::from_fn(|order, k| relative[position(order, k)].clone());
    // The exponential is the identity plus terms of lower order, so each pass mends one more order.
    let mut log = target.map(|_| r.zero());
    for _ in 2..=4 {
        let error = target.sub(r, &exponential(r, &[relative[1].clone(), relative[2].clone()], &log));
        log = log.add(r, &error);
    }
    Some(log.map(|d| r.neg(d)))
}
