//! Products, inverses and traces in a [`Gf`] of degree above 1, on flat vectors of residues.

use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use crate::algebra::machine::binary::{self, BinaryRing};
use crate::algebra::machine::vectors::VectorRing;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring, SeriesRing};

/// From this length of the shorter factor, one product of residues is faster by transforms.
const TRANSFORM_DEGREE: usize = 160;

/// Up to this degree, transforms are slower than the schoolbook product in vector registers.
const VECTOR_DEGREE: usize = 640;

/// What a ring computes from its modulus m, of degree d, when it first needs it.
#[derive(Default)]
pub struct Tables {
    packing: OnceLock<Packing>,
    reduction: OnceLock<Reduction>,
    /// The traces of 1, a, a², ….
    traces: OnceLock<Vec<u64>>,
}

/// The form into which the elements of an extension are moved, for each product and inverse.
pub enum Packing {
    /// They stay vectors of residues.
    None,
    Binary(Box<BinaryRing>),
    Vectors(VectorRing),
}

#[cfg(test)]
impl Tables {
    pub fn portable() -> Tables {
        Tables { packing: Packing::None.into(), ..Tables::default() }
    }
}

enum Reduction {
    /// The matrix whose columns are a^d, …, a^(2d−2).
    Matrix(Vec<u64>),
    /// Barrett's method: m, and the quotient of a^(2d−2) by m, each without its leading term. Both are short for a
    /// standard modulus.
    Barrett { tail: Vec<u64>, reciprocal: Vec<u64> },
}

fn flatten(f: &Poly<Fe>) -> Vec<u64> {
    f.coefficients().iter().flat_map(|c| c.0.iter().copied()).collect()
}

impl Gf {
    #[inline]
    pub(super) fn packing(&self) -> &Packing {
        self.tables().packing.get_or_init(|| {
            let Some(word) = self.residues().word().filter(|_| self.degree() > 2) else { return Packing::None };
            let modulus = flatten(&self.modulus_over(self.scalars()));
            match word.n {
                2 => Packing::Binary(Box::new(BinaryRing::new(&modulus))),
                n if self.degree() <= VECTOR_DEGREE => {
                    VectorRing::new(n, &modulus).map_or(Packing::None, Packing::Vectors)
                }
                _ => Packing::None,
            }
        })
    }

    fn reduction(&self) -> &Reduction {
        if let Some(known) = self.tables().reduction.get() {
            return known;
        }
        let scalars = self.scalars();
        let degree = self.degree();
        let polys = PolyRing(scalars);
        let modulus = self.modulus_over(scalars);
        let tail = polys.truncate(&modulus, degree);
        let reduction = if degree >= 2 * TRANSFORM_DEGREE || (degree > 16 && 4 * tail.degree() < degree) {
            let reciprocal = polys.quotient(&polys.monomial(scalars.one(), 2 * degree - 2), &modulus);
            Reduction::Barrett { tail: flatten(&tail), reciprocal: flatten(&polys.truncate(&reciprocal, degree - 2)) }
        } else {
            let powers = std::iter::successors(Some(polys.neg(&tail)), |power| {
                Some(polys.reduce(&polys.shift(power, 1), &modulus))
            });
            let columns: Vec<Fe> =
                powers.take(degree - 1).map(|power| self.with_coordinates(power.coefficients())).collect();
            Reduction::Matrix(self.residues().matrix(columns.iter().map(|column| &column.0[..])))
        };
        self.tables().reduction.get_or_init(|| reduction)
    }

    /// The product of two polynomials over the scalars.
    fn product(&self, a: &[u64], b: &[u64]) -> SmallVec<[u64; 64]> {
        let residues = self.residues();
        let width = self.residues().width();
        if a.len().min(b.len()) >= TRANSFORM_DEGREE * width {
            crate::runtime::interrupt::poll();
            return residues.convolve(a, b).into();
        }
        let mut product = smallvec![0; (a.len() + b.len()).saturating_sub(width)];
        residues.sum_of_convolutions(&[(a, b)], &mut product);
        product
    }

    /// The element with these 2d − 1 coefficients.
    pub(super) fn reduce_product(&self, product: &[u64]) -> Fe {
        if let Packing::Binary(ring) = self.packing() {
            return self.written(|out| binary::unpack(&ring.reduce(binary::pack(product)), out));
        }
        let residues = self.residues();
        let (low, high) = product.split_at(self.words());
        let mut result = self.zero();
        match Some(self).filter(|ring| ring.degree() > 1).map(Gf::reduction) {
            None => result.0.copy_from_slice(low),
            Some(Reduction::Matrix(matrix)) => {
                residues.apply(matrix, high, &mut result.0);
                residues.add(&mut result.0, low);
            }
            Some(Reduction::Barrett { tail, reciprocal }) => {
                let mut quotient = SmallVec::<[u64; 64]>::from_slice(high);
                let used = reciprocal.len().min(high.len());
                if used > 0 {
                    residues.add(
                        &mut quotient,
                        &self.product(&high[high.len() - used..], reciprocal)[used - residues.width()..],
                    );
                }
                result.0.copy_from_slice(low);
                residues.sub(&mut result.0, &self.product(&quotient, tail));
            }
        }
        result
    }

    /// Σ aᵢbᵢ, reduced once.
    pub(super) fn dot_extension(&self, pairs: &[(&[u64], &[u64])]) -> Fe {
        if let Some(fixed) = self.fixed() {
            return self.written(|sum| match pairs {
                [(a, b)] => fixed.mul(a, b, sum),
                _ => fixed.dot(pairs, sum),
            });
        }
        match self.packing() {
            Packing::Vectors(ring) => return self.written(|sum| ring.dot(pairs, sum)),
            Packing::Binary(ring) => {
                let mut sum = smallvec![0; 2 * self.degree().div_ceil(64)];
                pairs.iter().for_each(|(a, b)| binary::add_product(&mut sum, &binary::pack(a), &binary::pack(b)));
                let bits = ring.reduce(sum);
                return self.written(|out| binary::unpack(&bits, out));
            }
            Packing::None => {}
        }
        let mut small = [0; 16];
        let mut large = Vec::new();
        let length = 2 * self.words() - self.residues().width();
        large.resize(if length > small.len() { length } else { 0 }, 0);
        let sum = small.get_mut(..length).unwrap_or(&mut large);
        if self.degree() < TRANSFORM_DEGREE {
            self.residues().sum_of_convolutions(pairs, sum);
        } else {
            pairs.iter().for_each(|(a, b)| {
                self.residues().add(sum, &self.product(self.residues().trim(a), self.residues().trim(b)))
            });
        }
        self.reduce_product(sum)
    }

    pub(super) fn inverse_extension(&self, a: &Fe) -> Option<Fe> {
        if self.degree() == 2 {
            // The conjugate over the norm.
            let scalars = self.scalars();
            let conjugate = self.frobenius(a);
            let norm = Fe::of_words(&self.mul(a, &conjugate).0[..scalars.words()]);
            return Some(self.mul(&conjugate, &self.embed(scalars, &scalars.inverse(&norm)?)));
        }
        if self.digits() > 1 {
            let field = self.residue_field();
            let start = self.change_digits(field, &field.inverse(&field.change_digits(self, a))?);
            let steps = 0..self.digits().next_power_of_two().ilog2();
            return Some(steps.fold(start, |x, _| calc!(self; 2 * x - a * x * x)));
        }
        let mut inverse = self.zero();
        match self.packing() {
            Packing::Vectors(ring) => ring.inverse(&a.0, &mut inverse.0)?,
            Packing::Binary(ring) => binary::unpack(&ring.inverse(&binary::pack(&a.0))?, &mut inverse.0),
            Packing::None => return self.inverse_by_euclid(a),
        }
        Some(inverse)
    }

    fn inverse_by_euclid(&self, a: &Fe) -> Option<Fe> {
        // One leading term at a time. Each remainder is its cofactor times a.
        let residues = self.residues();
        let scalars = self.scalars();
        let width = self.residues().width();
        let leading = |f: &[u64]| Fe::of_words(&f[f.len() - width..]);
        let mut previous = [flatten(&self.modulus_over(scalars)), Vec::new()];
        let mut current = [residues.trim(&a.0).to_vec(), scalars.one().0.to_vec()];
        while current[0].len() > width {
            crate::runtime::interrupt::poll();
            let scale = scalars.inverse(&leading(&current[0]))?;
            while let Some(shift) = previous[0].len().checked_sub(current[0].len()) {
                let factor = scalars.mul(&leading(&previous[0]), &scale);
                previous[1].resize(previous[1].len().max(shift + current[1].len()), 0);
                previous
                    .iter_mut()
                    .zip(&current)
                    .for_each(|(own, other)| residues.sub_multiple(&mut own[shift..], &factor.0, other));
                previous[0].truncate(residues.trim(&previous[0]).len());
            }
            std::mem::swap(&mut previous, &mut current);
        }
        let scale = scalars.inverse(&leading(Some(&current[0]).filter(|rest| !rest.is_empty())?))?;
        let mut inverse = self.zero();
        residues.sub_multiple(&mut inverse.0, &scalars.neg(&scale).0, &current[1]);
        Some(inverse)
    }

    /// The trace to the scalars.
    fn absolute_trace(&self, a: &Fe) -> Fe {
        let scalars = self.scalars();
        let degree = self.degree();
        let traces = self.tables().traces.get().unwrap_or_else(|| {
            let ring = SeriesRing::new(scalars, degree);
            let modulus = self.modulus_over(scalars);
            let sums = ring.div(
                &ring.polys.reverse(&ring.polys.derivative(&modulus), degree - 1),
                &ring.truncate(&ring.polys.reverse(&modulus, degree)),
            );
            let sums = flatten(&sums.expect("the modulus is monic"));
            self.tables().traces.get_or_init(|| sums)
        });
        let mut trace = scalars.zero();
        self.residues().dot(traces, &a.0, &mut trace.0);
        trace
    }

    /// a + σa + … with `length` terms, where σ is the Frobenius of a subring, and σ to that power fixes a.
    pub fn partial_trace(&self, a: &Fe, base: &Gf, length: usize) -> Fe {
        let repeats =
            self.inverse(&self.integer((self.degree() / base.degree() / length) as i64)).filter(|_| length > 4);
        let Some(scale) = repeats else {
            return (1..length).fold(a.clone(), |sum, _| self.add(&self.frobenius_power(&sum, base.degree()), a));
        };
        // The trace to the subring is the element that pairs with its basis as `a` does.
        let basis = base.powers(&base.generator(), base.degree());
        let form =
            Matrix::from_fn(basis.len(), basis.len(), |i, j| base.absolute_trace(&base.mul(&basis[i], &basis[j])));
        let values: Vec<Fe> = basis.iter().map(|b| self.absolute_trace(&self.mul(a, &self.embed(base, b)))).collect();
        self.mul(
            &scale,
            &self.embed(
                base,
                &base.with_coordinates(&form.solve(self.scalars(), &values).expect("the trace form is perfect")),
            ),
        )
    }
}
