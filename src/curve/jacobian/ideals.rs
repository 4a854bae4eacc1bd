//! The Jacobian of any curve with a rational point O, as the ideal class group of the ring R of functions whose only
//! pole is O.
//!
//! Let z ∈ R have the least pole order m > 0, and bᵢ the least order ≡ i mod m. The monomials zʲbᵢ are a basis of R
//! with distinct orders, so an element is stored as its coefficients by pole order, and multiplying by z is a shift.
//! A class is E − deg(E)·O for one effective E of least degree, and is stored as the ideal of E.

use crate::algebra::{Fe, Gf, Laurent, Laurents, Matrix, Poly, PolyRing, Ring};
use crate::curve::equation::order::Element;
use crate::curve::{Chart, Curve, CurveFunction, Divisor, Frame, Place, Point};
use crate::runtime::error::{Error, Result};
use crate::runtime::sorting::Arrange;

type Dense = Poly<Fe>;

/// For each i, the monic element of least order ≡ i mod m, reduced by the others.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ideal(Vec<Dense>);

#[derive(Clone)]
pub struct Ideals {
    curve: Curve,
    /// The orders of the bᵢ.
    weights: Vec<usize>,
    z: CurveFunction,
    basis: Vec<CurveFunction>,
    /// The products bᵢbⱼ.
    table: Vec<Vec<Dense>>,
}

impl Ideal {
    pub fn generators(&self) -> &[Dense] {
        &self.0
    }

    pub fn map(&self, image: impl Fn(&Dense) -> Option<Dense>) -> Option<Ideal> {
        self.0.iter().map(image).collect::<Option<_>>().map(Ideal)
    }

    /// The generators by increasing order.
    fn sorted(&self) -> Vec<&Dense> {
        let mut generators: Vec<_> = self.0.iter().collect();
        generators.arrange_by(|g| g.degree());
        generators
    }
}

impl Ideals {
    pub fn new(curve: &Curve, origin: &Place) -> Result<Ideals> {
        let k = curve.field();
        let functions = curve.functions();
        let point = curve.point_of(origin)?;
        let top = 3 * curve.genus() + 1;
        let space = curve.riemann_roch(&Divisor::from(origin.clone()).times(top as i64))?;
        // The reduced echelon form of the polar parts, which is the same over every extension.
        let polar = |f: &CurveFunction| {
            let (valuation, terms) = curve.expand(f, &point, top + 1);
            (0..=top)
                .map(|order| usize::try_from(-valuation - order as i64).map_or_else(|_| k.zero(), |i| terms[i].clone()))
                .rev()
                .collect()
        };
        let parts = Matrix::from_rows(space.iter().map(polar).collect());
        let pivots = parts.independent_columns(k);
        let change = Matrix::from_fn(space.len(), space.len(), |i, j| parts[i][pivots[j]].clone())
            .inverse(k)
            .expect("these are pivots");
        let of_order = |order: usize| {
            let row = pivots.iter().position(|pivot| top - pivot == order)?;
            Some(
                change[row]
                    .iter()
                    .zip(&space)
                    .fold(functions.zero(), |sum, (c, f)| calc!(functions; sum + functions.constant(c) * f)),
            )
        };
        let is_order = |order: &usize| pivots.contains(&(top - order));
        let m = (1..=top).find(is_order).expect("there are only g gaps");
        let weights: Vec<usize> = (0..m).filter_map(|i| (i..=top).step_by(m).find(is_order)).collect();
        let z = of_order(m).expect("m is no gap");
        let basis = weights.iter().filter_map(|&order| of_order(order)).collect();
        let mut ideals = Ideals { curve: curve.clone(), weights, z, basis, table: Vec::new() };

        let ring = Laurents { field: k, precision: 2 * top + 1 };
        let frame = ideals.frame(&point, ring.precision);
        let product = |i: usize, j: usize| {
            let mut rest = ring.mul(&frame.basis[i], &frame.basis[j]);
            let mut coefficients = vec![k.zero(); ideals.weights[i] + ideals.weights[j] + 1];
            for (order, slot) in coefficients.iter_mut().enumerate().rev() {
                let Some((power, index)) = ideals.monomial(order) else { continue };
                *slot = rest.coefficient(k, -(order as i64)).expect("the precision reaches the constant term");
                rest = calc!(ring; rest - ring.constant(slot.clone()) * ring.pow(&frame.z, power as u64) * frame.basis[index]);
            }
            curve.polys().poly(coefficients)
        };
        ideals.table = Matrix::from_fn(m, m, product).rows().to_vec();
        Ok(ideals)
    }

    pub fn base_change(&self, curve: &Curve) -> Ideals {
        let image = |f: &Dense| curve.field().embed_poly(self.curve.field(), f);
        let basis = self.basis.iter().map(|b| b.map(&image)).collect();
        let table = self.table.iter().map(|row| row.iter().map(image).collect()).collect();
        Ideals { curve: curve.clone(), weights: self.weights.clone(), z: self.z.map(&image), basis, table }
    }

    fn field(&self) -> &Gf {
        self.curve.field()
    }

    /// The expansions of z and the bᵢ at a point, each to this many terms.
    pub fn frame(&self, point: &Point, length: usize) -> Frame {
        let expand = |f: &CurveFunction| {
            let (valuation, terms) = self.curve.expand(f, point, length);
            Laurent::Known { valuation: valuation.into(), terms }
        };
        Frame { z: expand(&self.z), basis: self.basis.iter().map(expand).collect() }
    }

    /// The (j, i) of the monomial zʲbᵢ of this order, unless it is a gap.
    pub(super) fn monomial(&self, order: usize) -> Option<(usize, usize)> {
        let m = self.weights.len();
        Some((order.checked_sub(self.weights[order % m])? / m, order % m))
    }

    /// The coefficients over K[z].
    fn element(&self, a: &Dense) -> Element {
        let part =
            |&weight: &usize| a.coefficients().iter().skip(weight).step_by(self.weights.len()).cloned().collect();
        self.weights.iter().map(|weight| self.curve.polys().poly(part(weight))).collect()
    }

    /// Σ c·zʲ·images[i] over the terms c·zʲbᵢ of `a`.
    fn combine<'a>(&self, a: &'a Dense, images: &'a [Dense]) -> Dense {
        let k = self.field();
        let m = self.weights.len();
        let terms = a.coefficients().iter().enumerate().filter(|(_, c)| !k.is_zero(c));
        let terms: Vec<_> =
            terms.map(|(order, c)| (c, order - self.weights[order % m], images[order % m].coefficients())).collect();
        let length = terms.iter().map(|(_, shift, image)| shift + image.len()).max().unwrap_or(0);
        let coefficient = |n: usize| {
            k.dot(terms.iter().filter_map(|(c, shift, image)| Some((*c, image.get(n.checked_sub(*shift)?)?))))
        };
        PolyRing(k).poly((0..length).map(coefficient).collect())
    }

    /// The a·bᵢ.
    fn multiples(&self, a: &Dense) -> Vec<Dense> {
        self.table.iter().map(|row| self.combine(a, row)).collect()
    }

    /// The normal form modulo a module with one monic generator in each class of orders, indexed by that class.
    fn reduce(&self, a: &Dense, generators: &[Dense]) -> Dense {
        let k = self.field();
        let mut rest = a.coefficients().to_vec();
        for order in (0..rest.len()).rev() {
            let g = &generators[order % generators.len()];
            if let Some(shift) = order.checked_sub(g.degree()).filter(|_| !k.is_zero(&rest[order])) {
                let c = rest[order].clone();
                rest[shift..]
                    .iter_mut()
                    .zip(g.coefficients())
                    .filter(|(_, b)| !k.is_zero(b))
                    .for_each(|(a, b)| *a = calc!(k; a - c * b));
            }
        }
        PolyRing(k).poly(rest)
    }

    /// Generators of a module, by the class of their order.
    fn arranged(&self, mut generators: Vec<Dense>) -> Vec<Dense> {
        generators.arrange_by(|g| g.degree() % self.weights.len());
        generators
    }

    fn codimension(&self, generators: &[Dense]) -> usize {
        (generators.iter().map(Poly::degree).sum::<usize>() - self.weights.iter().sum::<usize>()) / self.weights.len()
    }

    pub fn degree(&self, a: &Ideal) -> usize {
        self.codimension(&a.0)
    }

    pub fn unit(&self) -> Ideal {
        Ideal(self.table[0].clone())
    }

    /// Generators of the product, not reduced by one another. Its degree is known, so few products are needed.
    fn product(&self, a: &Ideal, b: &Ideal) -> Ideal {
        let polys = self.curve.polys();
        let degree = self.degree(a) + self.degree(b);
        let mut products = a.sorted().into_iter().flat_map(|f| {
            let multiples = self.multiples(f);
            b.sorted().into_iter().map(move |g| self.combine(g, &multiples))
        });
        let mut generators = self.arranged(products.by_ref().take(self.weights.len()).collect());
        while self.codimension(&generators) > degree {
            let mut rest = self.reduce(&products.next().expect("the products generate the ideal"), &generators);
            while !rest.is_zero() {
                let displaced =
                    std::mem::replace(&mut generators[rest.degree() % self.weights.len()], polys.normalise(&rest));
                rest = self.reduce(&displaced, &generators);
            }
        }
        Ideal(generators)
    }

    /// The monomials up to the order that the generators of an ideal of this degree can have.
    fn orders(&self, degree: usize) -> Vec<usize> {
        (0..degree + 2 * self.curve.genus() + self.weights.len())
            .filter(|&order| self.monomial(order).is_some())
            .collect()
    }

    /// The ideal with this basis of combinations of [`Self::orders`], as [`Matrix::null_space`] gives it.
    fn spanned(&self, orders: &[usize], solutions: Vec<Vec<Fe>>) -> Ideal {
        let mut generators = vec![self.curve.polys().zero(); self.weights.len()];
        for solution in solutions.into_iter().rev() {
            let mut dense = vec![self.field().zero(); orders[orders.len() - 1] + 1];
            orders.iter().zip(solution).for_each(|(&order, c)| dense[order] = c);
            let element = self.curve.polys().poly(dense);
            let class = element.degree() % self.weights.len();
            generators[class] = element;
        }
        Ideal(generators)
    }

    /// The reduced ideal (f) : a of the opposite class, where f is the least element of `a`.
    pub fn opposite(&self, a: &Ideal) -> Ideal {
        let k = self.field();
        let polys = self.curve.polys();
        let generators = a.sorted();
        let principal = self.arranged(self.multiples(generators[0]));
        let degree = generators[0].degree() - self.degree(a);
        let orders = self.orders(degree);
        let mut conditions = Vec::new();
        if degree == 0 {
            return self.unit();
        }
        for g in &generators[1..] {
            let mut latest = self.multiples(g);
            let image = |&order: &usize| {
                let (power, index) = self.monomial(order).expect("it is no gap");
                latest[index] =
                    self.reduce(&polys.shift(&latest[index], power.min(1) * self.weights.len()), &principal);
                latest[index].clone()
            };
            let images: Vec<Dense> = orders.iter().map(image).collect();
            let rows = (0..=images.iter().map(Poly::degree).max().unwrap_or(0))
                .map(|n| images.iter().map(|image| polys.coefficient(image, n)).collect());
            conditions.extend(rows.filter(|row: &Vec<Fe>| row.iter().any(|c| !k.is_zero(c))));
            let solutions = Matrix::from_rows(conditions.clone()).null_space(k);
            if !conditions.is_empty() && orders.len() - solutions.len() == degree {
                return self.spanned(&orders, solutions);
            }
        }
        unreachable!("the generators determine the quotient")
    }

    /// The reduced sum C of the divisors A and B, and functions [f, g] with (f/g) = A + B − C away from O.
    pub fn add(&self, a: &Ideal, b: &Ideal) -> (Ideal, [Element; 2]) {
        let product = self.product(a, b);
        let opposite = self.opposite(&product);
        (self.opposite(&opposite), [&product, &opposite].map(|ideal| self.element(ideal.sorted()[0])))
    }

    /// The ideal of the place of a point other than O. It is not reduced.
    pub fn of_point(&self, point: &Point) -> Ideal {
        let k = &point.field;
        let split = point.field.coordinates_over(self.field());
        let value = |f: &CurveFunction| self.curve.value(f, point).expect("the only pole is O");
        let (z, basis): (_, Vec<Fe>) = (value(&self.z), self.basis.iter().map(value).collect());
        let orders = self.orders(k.degree() / self.field().degree());
        let columns = orders
            .iter()
            .filter_map(|&order| self.monomial(order))
            .map(|(j, i)| split(&calc!(k; k.pow(&z, j as u64) * basis[i])));
        self.spanned(&orders, Matrix::from_rows(columns.collect()).transpose().null_space(self.field()))
    }

    /// On a Weierstrass equation with O at infinity: the coefficients of 1, x and y in z and in b₁.
    fn affine_forms(&self) -> [[Fe; 3]; 2] {
        let polys = self.curve.polys();
        [&self.z, &self.basis[1]].map(|f| {
            let parts = self.curve.in_coordinates(f).numerator;
            let [constant, linear] = polys.padded(&parts[0]);
            [constant, linear, parts.get(1).map_or_else(|| self.field().zero(), |part| polys.leading(part))]
        })
    }

    /// There, the ideal of a point is (z − z(P), b₁ − b₁(P)).
    pub fn of_affine(&self, [x, y]: &[Fe; 2]) -> Ideal {
        let (k, polys) = (self.field(), self.curve.polys());
        let generator = |([c, cx, cy], order): (&[Fe; 3], usize)| {
            polys.sub(&polys.monomial(k.one(), order), &polys.constant(calc!(k; c + cx * x + cy * y)))
        };
        Ideal(self.affine_forms().iter().zip([2, 3]).map(generator).collect())
    }

    /// The inverse of [`Self::of_affine`].
    pub fn affine(&self, a: &Ideal) -> Option<[Fe; 2]> {
        (self.degree(a) == 1).then_some(())?;
        let (k, [[z0, zx, _], [b0, bx, by]]) = (self.field(), self.affine_forms());
        let [minus_z, minus_b] = [0, 1].map(|i| &a.0[i].coefficients()[0]);
        let x = k.div(&calc!(k; -minus_z - z0), &zx)?;
        Some([x.clone(), k.div(&calc!(k; -minus_b - b0 - bx * x), &by)?])
    }

    /// The effective divisor of an ideal.
    pub fn divisor(&self, a: &Ideal) -> Result<Divisor> {
        let functions = self.curve.functions();
        let function = |g: &Dense| {
            let value = |c: &Dense| self.curve.polys().evaluate_in(c, &functions, |c| functions.constant(c), &self.z);
            self.element(g)
                .iter()
                .zip(&self.basis)
                .fold(functions.zero(), |sum, (c, b)| calc!(functions; sum + value(c) * b))
        };
        let generators: Vec<CurveFunction> = a.sorted().into_iter().map(function).collect();
        let least = |place: &Place| {
            generators.iter().try_fold(i64::MAX, |least, g| Ok(least.min(self.curve.valuation(g, place)?)))
        };
        let zeros = self.curve.divisor_of(&generators[0])?;
        zeros
            .terms()
            .filter(|(_, n)| *n > 0)
            .map(|(place, _)| Ok((place.clone(), least(place).map_err(|e: Error| e)?)))
            .collect()
    }

    /// A basis of L((2g − 1 + deg E)·O − E).
    pub fn sections(&self, a: &Ideal) -> Vec<Element> {
        let polys = self.curve.polys();
        let end = 2 * self.curve.genus() + self.degree(a);
        let shifts = |g: &Dense| {
            (0..end.saturating_sub(g.degree()))
                .step_by(self.weights.len())
                .map(|n| self.element(&polys.shift(g, n)))
                .collect::<Vec<_>>()
        };
        a.0.iter().flat_map(shifts).collect()
    }

    /// R/a as K[z]/(u), if it has dimension g and z generates it.
    pub fn chart(&self, a: &Ideal) -> Option<Chart<Fe>> {
        let k = self.field();
        let polys = self.curve.polys();
        let genus = self.curve.genus();
        let kept: Vec<usize> =
            self.orders(genus).into_iter().filter(|order| *order < a.0[order % a.0.len()].degree()).collect();
        let column = |order: usize| {
            let rest = self.reduce(&polys.monomial(k.one(), order), &a.0);
            kept.iter().map(|&n| polys.coefficient(&rest, n)).collect::<Vec<_>>()
        };
        let powers = Matrix::from_rows((0..genus).map(|j| column(j * a.0.len())).collect());
        let inverse = Some(powers).filter(|_| kept.len() == genus)?.transpose().inverse(k)?;
        let in_z = |order: usize| polys.poly(inverse.apply(k, &column(order)));
        let u = polys.sub(&polys.monomial(k.one(), genus), &in_z(genus * a.0.len()));
        Some(Chart { u, basis: self.weights.iter().map(|&order| in_z(order)).collect() })
    }
}
