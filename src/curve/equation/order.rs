//! Rings of functions that are free over K[x], given by the multiplication table of a basis 1 = w₀, w₁, ….

use crate::algebra::{Fe, Fraction, Fractions, Gf, Matrix, Poly, PolyRing, Ring};
use crate::runtime::items::Gather;

/// The coefficients on the basis.
pub type Element = Vec<Poly<Fe>>;

#[derive(Clone)]
pub struct Order {
    pub field: Gf,
    /// The products wᵢwⱼ.
    pub table: Vec<Vec<Element>>,
}

impl Order {
    pub fn from_fn(field: &Gf, rank: usize, product: impl Fn(usize, usize) -> Element) -> Order {
        Order { field: field.clone(), table: Matrix::from_fn(rank, rank, product).rows().to_vec() }
    }

    pub fn polys(&self) -> PolyRing<'_, Gf> {
        PolyRing(&self.field)
    }

    pub fn rank(&self) -> usize {
        self.table.len()
    }

    pub fn basis(&self, index: usize) -> Element {
        self.table[0][index].clone()
    }

    pub fn scale(&self, a: &Element, c: &Poly<Fe>) -> Element {
        a.iter().map(|f| self.polys().mul(f, c)).gather()
    }

    pub fn map(&self, field: &Gf, image: &dyn Fn(&Poly<Fe>) -> Poly<Fe>) -> Order {
        Order::from_fn(field, self.rank(), |i, j| self.table[i][j].iter().map(image).gather())
    }

    /// The table of the wᵢ/x^dᵢ over K[1/x]. It must have one.
    pub fn flipped(&self, degrees: &[usize]) -> Order {
        let flip = |c: &Poly<Fe>, top: Option<usize>| top.map_or_else(|| c.clone(), |top| self.polys().reverse(c, top));
        Order::from_fn(&self.field, self.rank(), |i, j| {
            self.table[i][j]
                .iter()
                .zip(degrees)
                .map(|(c, d)| flip(c, (degrees[i] + degrees[j]).checked_sub(*d)))
                .gather()
        })
    }

    /// Column j is a·wⱼ, over K(x).
    pub fn multiplication(&self, a: &Element) -> Matrix<Fraction<Poly<Fe>>> {
        let columns = Matrix::from_rows((0..self.rank()).map(|j| self.mul(a, &self.basis(j))).gather());
        columns.transpose().map(|c| Fractions(self.polys()).whole(c.clone()))
    }

    pub fn norm(&self, a: &Element) -> Poly<Fe> {
        self.multiplication(a).determinant(&Fractions(self.polys())).numerator
    }

    /// The determinant of the trace form.
    pub fn discriminant(&self) -> Poly<Fe> {
        let polys = self.polys();
        let rank = self.rank();
        let traces: Element =
            (0..rank).map(|i| (0..rank).fold(polys.zero(), |sum, k| polys.add(&sum, &self.table[i][k][k]))).gather();
        let form =
            Matrix::from_fn(rank, rank, |i, j| Fractions(polys).whole(polys.dot(self.table[i][j].iter().zip(&traces))));
        form.determinant(&Fractions(polys)).numerator
    }
}

impl Ring for Order {
    type Elem = Element;

    fn zero(&self) -> Element {
        vec![self.polys().zero(); self.rank()]
    }

    fn integer(&self, n: i64) -> Element {
        self.scale(&self.basis(0), &self.polys().integer(n))
    }

    fn add(&self, a: &Element, b: &Element) -> Element {
        a.iter().zip(b).map(|(f, g)| self.polys().add(f, g)).gather()
    }

    fn sub(&self, a: &Element, b: &Element) -> Element {
        a.iter().zip(b).map(|(f, g)| self.polys().sub(f, g)).gather()
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        let mut product = self.zero();
        for (f, row) in a.iter().zip(&self.table).filter(|(f, _)| !f.is_zero()) {
            for (g, entry) in b.iter().zip(row).filter(|(g, _)| !g.is_zero()) {
                product = self.add(&product, &self.scale(entry, &self.polys().mul(f, g)));
            }
        }
        product
    }

    fn inverse(&self, a: &Element) -> Option<Element> {
        let inverse = self.polys().inverse(&a[0]).filter(|_| a[1..].iter().all(Poly::is_zero))?;
        Some(self.scale(&self.basis(0), &inverse))
    }
}
