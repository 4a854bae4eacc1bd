//! The smooth model of a plane curve, in any characteristic: the integral closures of K[x] and K[1/x] in its function
//! field, by the round two algorithm of Pohst and Zassenhaus. As in Hess's method (section 2.3), one basis serves both.

use num_bigint::BigUint;

use super::order::{Element, Order};
use crate::algebra::{Fe, Fraction, Fractions, Gf, Matrix, Modular, Poly, PolyRing, Ring};
use crate::curve::CurveFunction;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

#[derive(Clone)]
pub struct Normalisation {
    /// The functions with no pole where x is finite, with basis wᵢ.
    pub finite: Order,
    /// Those with no pole where x is not zero, with basis wᵢ/x^dᵢ.
    pub infinite: Order,
    /// The dᵢ.
    pub degrees: Vec<usize>,
    /// Row i is wᵢ on the powers of y.
    pub basis: Matrix<Fraction<Poly<Fe>>>,
    pub ordinate: CurveFunction,
}

/// Elements in echelon form, each with the position of its last coefficient, which is 1 and is zero in the others.
type Echelon = Vec<(usize, Element)>;

/// From (j, i, c), the coefficient of the old wᵢ in the new wⱼ, where c is that of the vector at position j.
type Weight<'w> = &'w dyn Fn(usize, usize, &Poly<Fe>) -> Fraction<Poly<Fe>>;

fn echelon(vectors: Vec<Element>) -> Echelon {
    vectors.into_iter().map(|v| (v.iter().rposition(|c| !c.is_zero()).expect("a basis has no zero"), v)).gather()
}

impl Order {
    fn modulo(&self, a: &Element, u: &Poly<Fe>) -> Element {
        a.iter().map(|c| self.polys().reduce(c, u)).gather()
    }

    /// The nilpotent elements modulo the prime u: the kernel of a power of Frobenius, which is linear.
    fn radical(&self, u: &Poly<Fe>) -> Echelon {
        let size = self.field.order().pow(u.degree() as u32);
        let mut exponent = size.clone();
        while exponent < BigUint::from(self.rank()) {
            exponent *= &size;
        }
        let reduced = Order::from_fn(&self.field, self.rank(), |i, j| self.modulo(&self.table[i][j], u));
        let power = |w: Element| {
            (0..exponent.bits()).rev().fold(self.one(), |power, bit| {
                let square = self.modulo(&reduced.square(&power), u);
                if exponent.bit(bit) { self.modulo(&reduced.mul(&square, &w), u) } else { square }
            })
        };
        let images = Matrix::from_rows((0..self.rank()).map(|i| power(self.basis(i))).gather());
        echelon(images.transpose().null_space(&Modular::new(&self.field, u)))
    }

    /// `a` less the multiples of the vectors that clear its coefficients at their positions.
    fn remainder(&self, a: &Element, vectors: &Echelon) -> Element {
        vectors.iter().fold(a.clone(), |rest, (position, v)| self.sub(&rest, &self.scale(v, &a[*position])))
    }

    /// The a modulo u for which a/u multiplies the radical of u into itself. There are none if the order is maximal at u.
    fn multipliers(&self, u: &Poly<Fe>) -> Echelon {
        let polys = self.polys();
        let radical = self.radical(u);
        let vector_at = |j: usize| radical.iter().find(|(position, _)| *position == j).map(|(_, v)| v.clone());
        let ideal: Vec<Element> =
            (0..self.rank()).map(|j| vector_at(j).unwrap_or_else(|| self.scale(&self.basis(j), u))).gather();
        let coordinates = |a: Element| {
            let rest = self.remainder(&a, &radical);
            let on_ideal = |j: usize| if vector_at(j).is_some() { a[j].clone() } else { polys.quotient(&rest[j], u) };
            self.modulo(&(0..self.rank()).map(on_ideal).gather(), u)
        };
        let action = |i: usize| ideal.iter().flat_map(|g| coordinates(self.mul(&self.basis(i), g))).gather();
        echelon(
            Matrix::from_rows((0..self.rank()).map(action).gather())
                .transpose()
                .null_space(&Modular::new(&self.field, u)),
        )
    }

    /// The order in which each vector over u takes the place of the basis element at its position.
    fn enlarged(&self, vectors: &Echelon, u: &Poly<Fe>) -> Order {
        let polys = self.polys();
        let square = self.polys().square(u);
        let vector_at = |j: usize| vectors.iter().find(|(position, _)| *position == j).map(|(_, v)| v.clone());
        let times_u: Vec<Element> =
            (0..self.rank()).map(|j| vector_at(j).unwrap_or_else(|| self.scale(&self.basis(j), u))).gather();
        Order::from_fn(&self.field, self.rank(), |i, j| {
            let product = self.mul(&times_u[i], &times_u[j]);
            let rest = self.remainder(&product, vectors);
            let coefficient = |k: usize| {
                if vector_at(k).is_some() { polys.quotient(&product[k], u) } else { polys.quotient(&rest[k], &square) }
            };
            (0..self.rank()).map(coefficient).gather()
        })
    }
}

impl Normalisation {
    /// For (y + shift)² = f, which is smooth.
    pub fn of_double_cover(field: &Gf, f: &Poly<Fe>, shift: &Poly<Fe>) -> Normalisation {
        let polys = PolyRing(field);
        let products = [[polys.one(), polys.zero()], [polys.zero(), polys.one()], [f.clone(), polys.zero()]];
        let basis = Matrix::from_rows(vec![vec![polys.one(), polys.zero()], vec![shift.clone(), polys.one()]]);
        let finite = Order::from_fn(field, 2, |i, j| products[i + j].to_vec());
        let degrees = vec![0, f.degree().div_ceil(2)];
        let ordinate = CurveFunction { numerator: vec![polys.neg(shift), polys.one()], denominator: polys.one() };
        Normalisation {
            infinite: finite.flipped(&degrees),
            finite,
            degrees,
            basis: basis.map(|c| Fractions(polys).whole(c.clone())),
            ordinate,
        }
    }

    /// For Σ equation[j]·yʲ = 0, of positive degree in y. `None` if it has a repeated root as a polynomial in y.
    pub fn of_equation(field: &Gf, equation: &[Poly<Fe>]) -> Option<Normalisation> {
        let polys = PolyRing(field);
        let rank = equation.len() - 1;
        let fractions = Fractions(polys);
        let leading = |n: usize| polys.pow(&equation[rank], n as u64);
        // y times the leading coefficient is integral.
        let bivariate = PolyRing(&polys);
        let monic = bivariate
            .poly((0..rank).map(|j| polys.mul(&equation[j], &leading(rank - 1 - j))).chain([polys.one()]).gather());
        let powers: Vec<_> =
            (0..2 * rank).map(|n| bivariate.reduce(&bivariate.monomial(polys.one(), n), &monic)).gather();
        let mut order =
            Order::from_fn(field, rank, |i, j| (0..rank).map(|k| bivariate.coefficient(&powers[i + j], k)).gather());
        let mut basis =
            Matrix::from_fn(rank, rank, |i, j| fractions.whole(if i == j { leading(i) } else { polys.zero() }));
        let replace = |basis: &mut Matrix<_>, vectors: &Echelon, weight: Weight| {
            let mut rows = Matrix::identity(&fractions, rank).rows().to_vec();
            vectors.iter().for_each(|(j, v)| rows[*j] = v.iter().enumerate().map(|(i, c)| weight(*j, i, c)).gather());
            *basis = Matrix::from_rows(rows).mul(&fractions, basis);
        };

        let discriminant = Some(order.discriminant()).filter(|d| !d.is_zero())?;
        let repeated = polys.gcd(&discriminant, &polys.derivative(&discriminant));
        for (u, _) in polys.factor(&repeated) {
            while let Some(vectors) = Some(order.multipliers(&u)).filter(|vectors| !vectors.is_empty()) {
                replace(&mut basis, &vectors, &|_, _, c| fractions.fraction(c.clone(), u.clone()));
                order = order.enlarged(&vectors, &u);
            }
        }

        // At infinity each enlargement lowers some dᵢ, and leaves the finite order as it is.
        let top = order.table.iter().flatten().flatten().map(Poly::degree).max().unwrap_or(0);
        let mut degrees: Vec<usize> = (0..rank).map(|i| if i == 0 { 0 } else { top }).gather();
        let mut infinite = order.flipped(&degrees);
        while let Some(vectors) = Some(infinite.multipliers(&polys.x())).filter(|vectors| !vectors.is_empty()) {
            replace(&mut basis, &vectors, &|j, i, c| {
                fractions.whole(polys.shift(c, degrees[j].saturating_sub(degrees[i])))
            });
            vectors.iter().for_each(|(j, _)| degrees[*j] -= 1);
            let larger = infinite.enlarged(&vectors, &polys.x());
            let mut sorted = (0..rank).gather::<Vec<_>>();
            sorted.arrange_by(|&i| degrees[i]);
            infinite = Order::from_fn(field, rank, |i, j| {
                sorted.iter().map(|&k| larger.table[sorted[i]][sorted[j]][k].clone()).gather()
            });
            basis = Matrix::from_rows(sorted.iter().map(|&i| basis[i].to_vec()).gather());
            degrees.arrange_with(Ord::cmp);
        }

        let y = (0..rank).map(|k| fractions.fraction(bivariate.coefficient(&powers[1], k), equation[rank].clone()));
        let y: Vec<_> = y.enumerate().map(|(k, c)| fractions.mul(&c, &fractions.whole(leading(k)))).gather();
        let ordinate = CurveFunction::from_fractions(polys, &basis.transpose().solve(&fractions, &y)?);
        Some(Normalisation { finite: infinite.flipped(&degrees), infinite, degrees, basis, ordinate })
    }

    /// The dimension of the space of constants: the number of components over the algebraic closure.
    pub fn components(&self) -> usize {
        self.degrees.iter().filter(|&&degree| degree == 0).count()
    }

    pub fn genus(&self) -> usize {
        self.degrees.iter().map(|degree| degree.saturating_sub(1)).sum()
    }

    pub fn chart(&self, infinite: bool) -> &Order {
        if infinite { &self.infinite } else { &self.finite }
    }

    pub fn map(&self, field: &Gf, image: &dyn Fn(&Poly<Fe>) -> Poly<Fe>) -> Normalisation {
        let [finite, infinite] = [&self.finite, &self.infinite].map(|order| order.map(field, image));
        let basis = self.basis.map(|c| c.map(image));
        let ordinate = self.ordinate.map(image);
        Normalisation { finite, infinite, degrees: self.degrees.clone(), basis, ordinate }
    }
}
