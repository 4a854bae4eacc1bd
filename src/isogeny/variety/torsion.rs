//! The points of a variety that a smooth number kills.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::{Variety, VarietyPoint};
use crate::algebra::Matrix;
use crate::curve::{Jacobian, Subgroup, check_torsion_field, discrete_log, full_torsion, torsion_basis, two_torsion};
use crate::runtime::items::Gather;

use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

fn product(powers: &[(u64, u32)]) -> BigUint {
    powers.iter().map(|&(l, exponent)| BigUint::from(l).pow(exponent)).product()
}

impl Variety {
    /// All of the l-torsion of each factor. J[2] comes from the branch points on a product, or where a count is long or out of reach.
    pub fn prime_torsion(&self, l: u64) -> Result<Vec<Subgroup>> {
        let of_factor = |factor: &Jacobian| {
            let curve = factor.curve();
            let has_roots = l == 2
                && curve.is_hyperelliptic()
                && (self.is_product() || curve.needs_long_count()? || !curve.is_countable());
            if has_roots { two_torsion(factor) } else { full_torsion(factor, l) }
        };
        self.factors().iter().map(of_factor).gather()
    }

    pub fn check_prime_to_characteristic(&self, level: &BigInt) -> Result<()> {
        let p = self.field().characteristic();
        if level.bits() > 0 && level.magnitude().is_multiple_of(p) {
            bail!("the level is divisible by the characteristic, {p}");
        }
        Ok(())
    }

    /// The [`Self::torsion_basis`], with the matrix whose column j holds the coordinates of the conjugate of point j.
    pub fn torsion_with_frobenius(&self, powers: &[(u64, u32)]) -> Result<(Vec<VarietyPoint>, Matrix<BigInt>)> {
        let (basis, n) = (self.torsion_basis(powers)?, product(powers));
        let column = |(j, point): (usize, &VarietyPoint)| match point.frobenius(self.field()) {
            conjugate if conjugate == *point => Ok((0..basis.len()).map(|i| u8::from(i == j).into()).gather()),
            conjugate => Ok(discrete_log(&conjugate, &basis, &|_| Ok(n.clone()))?.or_fault("the action of Frobenius")?),
        };
        let columns = basis.iter().enumerate().map(column).gather::<Result<_>>()?;
        Ok((basis, Matrix::from_rows(columns).transpose()))
    }

    /// A basis of A[n] over its least field, for n = ∏ lᵉ prime to p: that of the first factor, and then that of any second.
    pub fn torsion_basis(&self, powers: &[(u64, u32)]) -> Result<Vec<VarietyPoint>> {
        let mut parts = Vec::new();
        for &(l, exponent) in powers {
            for (index, torsion) in self.prime_torsion(l)?.iter().enumerate() {
                for class in torsion_basis(torsion, exponent)? {
                    parts.push(self.on_factor(index, &class)?);
                }
            }
        }
        if powers.len() > 1 {
            let degree = parts.iter().fold(BigUint::from(1u32), |lcm, point| {
                lcm.lcm(&(point.field().degree() / self.field().degree()).into())
            });

            if degree.bits() > 1 {
                check_torsion_field(&self.factors()[0], &product(powers), &degree)?;
            }
        }
        let (parts, rank) = (self.adopt_all(&parts)?, 2 * self.dimension());
        Ok((0..rank)
            .filter_map(|i| parts.iter().skip(i).step_by(rank).cloned().reduce(|sum, part| sum.add(&part)))
            .gather())
    }
}
