//! Riemann–Roch spaces and the canonical divisor (section 2.3).
//!
//! With H the divisor of poles of x, the xʲwᵢ for j + dᵢ ≤ k are a basis of L(kH). For a suitable polynomial c(x),
//! c·L(D) is the subspace of such a space that vanishes to given orders at given places.

use std::collections::BTreeMap;

use num_integer::Integer;

use crate::algebra::{Fe, Matrix, Poly, PolyRing, Ring, SeriesRing};
use crate::curve::{Curve, CurveFunction, Divisor, Place, Point};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;
use crate::runtime::sorting::Arrange;

/// A place with a point of it, and its ramification index over the line.
struct Ramified(Place, Point, i64);

impl Curve {
    fn ramified_over(&self, u: Option<&Poly<Fe>>) -> Result<Vec<Ramified>> {
        let with_index = |place: Place| {
            self.point_of(&place).map(|point| Ramified(place, point.clone(), self.ramification(&point) as i64))
        };
        self.places_over(u)?.into_iter().map(with_index).gather()
    }

    /// The divisor H of the poles of x.
    pub fn poles_of_x(&self) -> Result<Divisor> {
        Ok(self.ramified_over(None)?.into_iter().map(|Ramified(place, _, index)| (place, index)).gather())
    }

    /// A basis of L(D), in order of growth at infinity.
    pub fn riemann_roch(&self, divisor: &Divisor) -> Result<Vec<CurveFunction>> {
        if self.degree_of(divisor) < 0 {
            return Ok(Vec::new());
        }
        let k = self.field();
        let polys = self.polys();
        let degrees = &self.normalisation().degrees;
        // For each point of the line that matters: the places above it, and the power of it that covers D.
        let mut fibres = BTreeMap::new();
        for u in divisor.terms().map(|(place, _)| self.below(place)).chain([Ok(None)]) {
            let u = u?;
            let above = self.ramified_over(u.as_ref())?;
            let needed = above
                .iter()
                .map(|Ramified(place, _, index)| Integer::div_ceil(&divisor.multiplicity(place), index))
                .max();
            fibres.insert(u, (above, needed.unwrap_or(0)));
        }
        let width = |u: &Option<Poly<Fe>>| u.as_ref().map_or(1, Poly::degree) as f64;
        let size: f64 = fibres.iter().map(|(u, (_, power))| width(u) * power.unsigned_abs() as f64).sum::<f64>()
            * degrees.len() as f64;
        if size > limits::RIEMANN_ROCH as f64 {
            bail!(
                "this Riemann-Roch space lies in one of dimension about {size}, and the limit is {}",
                limits::RIEMANN_ROCH
            );
        }
        let top = fibres.iter().map(|(u, (_, power))| width(u) as i64 * power).sum::<i64>();
        let mut monomials: Vec<(usize, usize)> = Vec::new();
        (0..degrees.len()).for_each(|i| monomials.extend((0..=top - degrees[i] as i64).map(|j| (j as usize, i))));
        monomials.arrange_by(|&(j, i)| (j + degrees[i], std::cmp::Reverse(i)));

        let mut conditions = vec![vec![k.zero(); monomials.len()]];
        let [mut multiplier, mut denominator] = [polys.one(), polys.one()];
        for (u, (above, power)) in &fibres {
            for Ramified(place, point, index) in above {
                let order = (power * index - divisor.multiplicity(place)) as usize;
                conditions.extend(self.vanishing(point, order, &monomials, top.max(0) as usize));
            }
            let side = if *power < 0 { &mut multiplier } else { &mut denominator };
            u.iter().for_each(|u| *side = polys.mul(side, &polys.pow(u, power.unsigned_abs())));
        }
        let function = |solution: Vec<Fe>| {
            let mut parts = vec![Vec::new(); degrees.len()];
            monomials.iter().zip(solution).for_each(|((_, i), c)| parts[*i].push(c));
            self.functions().fraction(
                parts.into_iter().map(|part| polys.mul(&polys.poly(part), &multiplier)).gather(),
                &denominator,
            )
        };
        Ok(Matrix::from_rows(conditions).null_space(k).into_iter().map(function).gather())
    }

    /// The linear conditions over the base field for a combination of the xʲwᵢ to vanish to some order, as a section
    /// of top·H.
    fn vanishing(&self, point: &Point, order: usize, monomials: &[(usize, usize)], top: usize) -> Vec<Vec<Fe>> {
        if order == 0 {
            return Vec::new();
        }
        let ring = SeriesRing::new(&point.field, order);
        let degrees = &self.normalisation().degrees;
        let mut basis = self.branch(point, order);
        let x = std::mem::replace(&mut basis[0], ring.one());
        let multiples =
            |w: &Poly<Fe>| std::iter::successors(Some(w.clone()), |w| Some(ring.mul(w, &x))).take(top + 1).gather();
        let (series, split): (Vec<Vec<_>>, _) =
            (basis.iter().map(multiples).gather(), point.field.coordinates_over(self.field()));
        let column = |&(j, i): &(usize, usize)| {
            let series = &series[i][if point.infinite { top - j - degrees[i] } else { j }];
            (0..order).flat_map(|n| split(&ring.polys.coefficient(series, n))).gather()
        };
        Matrix::from_rows(monomials.iter().map(column).gather()).transpose().rows().to_vec()
    }

    /// The divisor of dx/(2y + h) on a hyperelliptic curve, and otherwise that of dx.
    pub fn canonical_divisor(&self) -> Result<Divisor> {
        let poles = self.poles_of_x()?;
        if self.is_hyperelliptic() {
            return Ok(poles.times(self.genus() as i64 - 1));
        }
        let mut places = self.places_over(None)?;
        for (u, _) in self.polys().factor(&self.normalisation().finite.discriminant()) {
            places.extend(self.places_over(Some(&u))?);
        }
        let different = |place: Place| {
            let point = self.point_of(&place)?;
            let slope = |doubling: u32| PolyRing(&point.field).derivative(&self.branch(&point, 2 << doubling)[0]);
            let order = (0..24)
                .find_map(|doubling| slope(doubling).coefficients().iter().position(|c| !point.field.is_zero(c)));
            Ok((place, order.expect("x is separating") as i64))
        };
        Ok(places.into_iter().map(different).gather::<Result<Divisor>>()?.plus(-2, &poles))
    }
}
