//! The p-rank: the r for which the Jacobian has p^r geometric points killed by p.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::algebra::{Fe, Matrix, Ring};
use crate::curve::Curve;
use crate::runtime::error::Result;

/// The most machine words in f^((p − 1)/2) for which it is expanded.
const EXPANDED_WORDS: usize = 1 << 21;

impl Curve {
    pub fn p_rank(&self) -> Result<usize> {
        let (k, polys, genus) = (self.field(), self.polys(), self.genus());
        if genus == 1 {
            return Ok(usize::from(!self.is_supersingular()?));
        }
        let small = usize::try_from(k.characteristic()).ok().filter(|&p| p <= EXPANDED_WORDS / (genus + 1) / k.words());
        match (self.sides(), small) {
            // Deuring and Shafarevich: one less than the number of branch points.
            (Some([f, h]), Some(2)) if f.degree() <= 2 * genus + 2 && h.degree() <= genus + 1 => {
                let finite: usize = polys.factor(&h).iter().map(|(factor, _)| factor.degree()).sum();
                Ok(finite + usize::from(h.degree() <= genus) - 1)
            }
            (_, Some(p)) if self.is_hyperelliptic() => Ok(self.cartier_manin_rank(p)),
            // The number of roots of χ that are units at p.
            _ => {
                let p = BigInt::from(k.characteristic().clone());
                Ok(2 * genus - self.frobenius_polynomial()?.iter().take_while(|c| c.is_multiple_of(&p)).count())
            }
        }
    }

    /// The rank of σⁿ⁻¹W ⋯ σW·W for any n ≥ g, where Wᵢⱼ is the coefficient of x^(ip − j) in f^((p − 1)/2).
    fn cartier_manin_rank(&self, p: usize) -> usize {
        let (k, polys, genus) = (self.field(), self.polys(), self.genus());
        let power = polys.pow(&self.model().f, p as u64 / 2);
        let entry = |i: usize, j: usize| {
            ((i + 1) * p).checked_sub(j + 1).map_or_else(|| k.zero(), |n| polys.coefficient(&power, n))
        };
        let double =
            |product: Matrix<Fe>, level: u32| product.map(|c| k.frobenius_power(c, 1 << level)).mul(k, &product);
        (0..genus.next_power_of_two().ilog2()).fold(Matrix::from_fn(genus, genus, entry), double).rank(k)
    }
}
