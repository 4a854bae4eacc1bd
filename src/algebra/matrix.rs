//! Matrices and Gaussian elimination, over a field or a local ring.
//!
//! Only units are taken as pivots. Over a local ring the rank is therefore that of the residue matrix.

use super::Ring;
use crate::runtime::interrupt;

#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<E> {
    rows: Vec<Vec<E>>,
    width: usize,
}

/// A row echelon form.
struct Echelon<E> {
    /// These are of use only if it is reduced.
    rows: Vec<Vec<E>>,
    /// The column of each pivot.
    pivots: Vec<usize>,
    /// The product of the pivots, with the sign of the row exchanges.
    scale: E,
}

/// The columns of the pivots, and the rows of the reduced echelon form.
pub type Reduction<E> = (Vec<usize>, Vec<Vec<E>>);

impl<E: Clone + PartialEq> Matrix<E> {
    /// The rows have equal length.
    pub fn from_rows(rows: Vec<Vec<E>>) -> Self {
        Matrix { width: rows.first().map_or(0, Vec::len), rows }
    }

    pub fn from_fn(height: usize, width: usize, mut entry: impl FnMut(usize, usize) -> E) -> Self {
        Matrix::fill(height, width, &mut entry)
    }

    /// Not generic in the closure, so that it is not compiled again for each.
    fn fill(height: usize, width: usize, entry: &mut dyn FnMut(usize, usize) -> E) -> Self {
        let row = |i: usize| {
            interrupt::poll();
            (0..width).map(|j| entry(i, j)).collect()
        };
        Matrix { rows: (0..height).map(row).collect(), width }
    }

    pub fn identity<R: Ring<Elem = E>>(ring: &R, size: usize) -> Self {
        Matrix::from_fn(size, size, |i, j| if i == j { ring.one() } else { ring.zero() })
    }

    pub fn rows(&self) -> &[Vec<E>] {
        &self.rows
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn map<F: Clone + PartialEq>(&self, mut image: impl FnMut(&E) -> F) -> Matrix<F> {
        Matrix::from_fn(self.height(), self.width, |i, j| image(&self.rows[i][j]))
    }

    pub fn transpose(&self) -> Self {
        Matrix::from_fn(self.width, self.height(), |i, j| self.rows[j][i].clone())
    }

    pub fn mul<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Self {
        if let Some(view) = ring.word_view().filter(|_| self.width > 8) {
            return self.map(view.pack).mul(&view.ring, &other.map(view.pack)).map(view.unpack);
        }
        let columns = other.transpose().rows;
        Matrix::from_fn(self.height(), other.width, |i, j| ring.scalar_product(&self.rows[i], &columns[j]))
    }

    /// The product with a column vector.
    pub fn apply<R: Ring<Elem = E>>(&self, ring: &R, vector: &[E]) -> Vec<E> {
        self.rows.iter().map(|row| ring.dot(row.iter().zip(vector))).collect()
    }

    /// Eliminates in the first `columns` columns. Above the pivots it does so only if the form is to be reduced.
    fn echelon<R: Ring<Elem = E>>(ring: &R, mut rows: Vec<Vec<E>>, columns: usize, is_reduced: bool) -> Echelon<E> {
        if let Some(view) = ring.word_view().filter(|_| rows.len() > 4) {
            let packed = rows.iter().map(|row| row.iter().map(view.pack).collect()).collect();
            let Echelon { rows, pivots, scale } = Matrix::echelon(&view.ring, packed, columns, is_reduced);
            let wanted = rows.iter().filter(|_| is_reduced);
            return Echelon {
                rows: wanted.map(|row| row.iter().map(view.unpack).collect()).collect(),
                pivots,
                scale: (view.unpack)(&scale),
            };
        }
        let mut pivots = Vec::new();
        let mut scale = ring.one();
        for column in 0..columns {
            let rank = pivots.len();
            let unit = |i: usize| Some(&rows[i][column]).filter(|e| !ring.is_zero(e)).and_then(|e| ring.inverse(e));
            let Some((found, inverse)) = (rank..rows.len()).find_map(|i| Some((i, unit(i)?))) else { continue };
            if found != rank {
                rows.swap(found, rank);
                scale = ring.neg(&scale);
            }
            scale = ring.mul(&scale, &rows[rank][column]);
            let pivot_row: Vec<E> = rows[rank].iter().map(|entry| ring.mul(entry, &inverse)).collect();
            // In a local ring, the row may have entries before its pivot.
            let start = pivot_row.iter().position(|entry| !ring.is_zero(entry)).unwrap_or(column);
            for row in rows[if is_reduced { 0 } else { rank }..].iter_mut().filter(|row| !ring.is_zero(&row[column])) {
                interrupt::poll();
                let factor = row[column].clone();
                ring.sub_multiple(&mut row[start..], &factor, &pivot_row[start..]);
            }
            rows[rank] = pivot_row;
            pivots.push(column);
        }
        Echelon { rows, pivots, scale }
    }

    /// The reduced form. If it has pivots beyond the first `columns`, their rows come last and they are not listed.
    fn reduced<R: Ring<Elem = E>>(ring: &R, rows: Vec<Vec<E>>, columns: usize) -> Reduction<E> {
        if let Some((mut pivots, rows)) = ring.own_echelon(&rows, true) {
            pivots.retain(|&pivot| pivot < columns);
            return (pivots, rows);
        }
        let Echelon { rows, pivots, .. } = Self::echelon(ring, rows, columns, true);
        (pivots, rows)
    }

    /// For rows whose first square block is invertible: its determinant, and the rest of the reduced form times that.
    pub(super) fn cramer<R: Ring<Elem = E>>(self, ring: &R) -> Option<Vec<E>> {
        let size = self.height();
        let Echelon { rows, pivots, scale } = Self::echelon(ring, self.rows, size, true);
        let scaled = rows.iter().flat_map(|row| &row[size..]).map(|entry| ring.mul(entry, &scale));
        (pivots.len() == size).then(|| std::iter::once(scale.clone()).chain(scaled).collect())
    }

    /// The first columns that form a basis of the column space.
    pub fn independent_columns<R: Ring<Elem = E>>(&self, ring: &R) -> Vec<usize> {
        match ring.own_echelon(&self.rows, false) {
            Some((pivots, _)) => pivots,
            None => Self::echelon(ring, self.rows.clone(), self.width, false).pivots,
        }
    }

    /// Over a field, a similar matrix that is zero below its first subdiagonal.
    fn hessenberg<R: Ring<Elem = E>>(&self, ring: &R) -> Vec<Vec<E>> {
        let (mut rows, size) = (self.rows.clone(), self.height());
        for next in 1..size {
            interrupt::poll();
            let unit = |i: usize| Some((i, ring.inverse(&rows[i][next - 1])?));
            let Some((found, inverse)) = (next..size).find_map(unit) else { continue };
            rows.swap(found, next);
            rows.iter_mut().for_each(|row| row.swap(found, next));
            let (above, below) = rows.split_at_mut(next + 1);
            let mut factors = vec![ring.one()];
            for row in below {
                factors.push(ring.mul(&row[next - 1], &inverse));
                ring.sub_multiple(&mut row[next - 1..], &factors[factors.len() - 1], &above[next][next - 1..]);
            }
            // The inverse of those operations, on the columns.
            rows.iter_mut().for_each(|row| row[next] = ring.scalar_product(&row[next..], &factors));
        }
        rows
    }

    /// Over a field, the coefficients of det(x − M), the leading one first, from the leading minors of Hessenberg's form.
    pub fn characteristic_polynomial<R: Ring<Elem = E>>(&self, ring: &R) -> Vec<E> {
        if let Some(view) = ring.word_view().filter(|_| self.width > 4) {
            return self.map(view.pack).characteristic_polynomial(&view.ring).iter().map(view.unpack).collect();
        }
        let (rows, mut minors) = (self.hessenberg(ring), vec![vec![ring.one()]]);
        for n in 0..self.height() {
            interrupt::poll();
            let (mut minor, mut path) = ([&[ring.zero()], &minors[n][..]].concat(), ring.one());
            for i in (0..=n).rev() {
                ring.sub_multiple(&mut minor[..=i], &ring.mul(&path, &rows[i][n]), &minors[i]);
                path = ring.mul(&path, &rows[i][i.saturating_sub(1)]);
            }
            minors.push(minor);
        }
        minors.swap_remove(self.height()).into_iter().rev().collect()
    }

    /// The determinant of −M over any ring, with no division, by Berkowitz's recurrence on the leading minors.
    pub fn berkowitz<R: Ring<Elem = E>>(&self, ring: &R) -> E {
        let mut minor = vec![ring.one()];
        for n in 0..self.height() {
            let mut column: Vec<E> = (0..n).map(|i| self[i][n].clone()).collect();
            let mut series = vec![ring.one(), ring.neg(&self[n][n])];
            for _ in 0..n {
                interrupt::poll();
                series.push(ring.neg(&ring.dot(self[n].iter().zip(&column))));
                column = (0..n).map(|i| ring.dot(self[i].iter().zip(&column))).collect();
            }
            minor = (0..n + 2).map(|k| ring.dot(minor.iter().zip(series[..=k].iter().rev()))).collect();
        }
        minor.swap_remove(self.height())
    }

    pub fn rank<R: Ring<Elem = E>>(&self, ring: &R) -> usize {
        self.independent_columns(ring).len()
    }

    /// The determinant of a square matrix if it is a unit, and otherwise zero.
    pub fn determinant<R: Ring<Elem = E>>(&self, ring: &R) -> E {
        let echelon = Self::echelon(ring, self.rows.clone(), self.width, false);
        if echelon.pivots.len() == self.width { echelon.scale } else { ring.zero() }
    }

    /// A basis of the vectors v with Mv = 0.
    pub fn null_space<R: Ring<Elem = E>>(&self, ring: &R) -> Vec<Vec<E>> {
        let (pivots, rows) = Self::reduced(ring, self.rows.clone(), self.width);
        let solution = |free: usize| {
            let mut vector = vec![ring.zero(); self.width];
            vector[free] = ring.one();
            rows.iter().zip(&pivots).for_each(|(row, &pivot)| vector[pivot] = ring.neg(&row[free]));
            vector
        };
        (0..self.width).filter(|column| !pivots.contains(column)).map(solution).collect()
    }

    /// Some X with MX = B, if there is one.
    pub fn solve_many<R: Ring<Elem = E>>(&self, ring: &R, right: &Self) -> Option<Self> {
        let joined = self.rows.iter().zip(&right.rows).map(|(a, b)| [&a[..], &b[..]].concat()).collect();
        let (pivots, rows) = Self::reduced(ring, joined, self.width);
        if rows[pivots.len()..].iter().flat_map(|row| &row[self.width..]).any(|entry| !ring.is_zero(entry)) {
            return None;
        }
        let mut solution = Matrix::from_fn(self.width, right.width, |_, _| ring.zero());
        rows.iter().zip(pivots).for_each(|(row, pivot)| solution.rows[pivot] = row[self.width..].to_vec());
        Some(solution)
    }

    /// Some x with Mx = b, if there is one.
    pub fn solve<R: Ring<Elem = E>>(&self, ring: &R, right: &[E]) -> Option<Vec<E>> {
        let solution = self.solve_many(ring, &Matrix::from_fn(right.len(), 1, |i, _| right[i].clone()))?;
        Some(solution.rows.concat())
    }

    /// For a square matrix.
    pub fn inverse<R: Ring<Elem = E>>(&self, ring: &R) -> Option<Self> {
        self.solve_many(ring, &Matrix::identity(ring, self.width))
    }
}

/// The vector product.
pub fn cross<R: Ring>(k: &R, a: &[R::Elem], b: &[R::Elem]) -> [R::Elem; 3] {
    let minor = |i: usize, j: usize| calc!(k; a[i] * b[j] - a[j] * b[i]);
    [minor(1, 2), minor(2, 0), minor(0, 1)]
}

impl<E> std::ops::Index<usize> for Matrix<E> {
    type Output = [E];

    fn index(&self, row: usize) -> &[E] {
        &self.rows[row]
    }
}
