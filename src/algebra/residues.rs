//! Z/N with a width chosen at run time: the coefficients of [`Gf`](super::Gf).
//!
//! A vector of residues is one flat slice, `width` limbs to an entry. A modulus of one limb keeps plain residues,
//! so it may be even. A wider one is odd and keeps Montgomery residues for R = 2^(64(width + 1)): the spare limb
//! lets a long sum of products be reduced once.

use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};

use super::limbs;

#[derive(Debug)]
pub struct Residues {
    modulus: BigUint,
    limbs: Vec<u64>,
    /// −1/N modulo 2⁶⁴, for a wide modulus.
    montgomery: u64,
}

impl Residues {
    pub fn new(modulus: BigUint) -> Self {
        let limbs = modulus.to_u64_digits();
        Residues { montgomery: limbs::negated_inverse(limbs[0]), limbs, modulus }
    }

    pub fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.limbs.len()
    }

    pub fn store(&self, n: &BigUint, out: &mut [u64]) {
        let shift = if self.width() == 1 { 0 } else { 64 * (self.width() + 1) };
        limbs::store(&((n << shift) % &self.modulus), out);
    }

    pub fn load(&self, a: &[u64]) -> BigUint {
        if self.width() == 1 {
            return a[0].into();
        }
        let (mut unit, mut plain) = (vec![0; self.width()], vec![0; self.width()]);
        unit[0] = 1;
        self.dot(a, &unit, &mut plain);
        limbs::to_biguint(&plain)
    }

    /// a += b, entry by entry.
    #[inline]
    pub fn add(&self, a: &mut [u64], b: &[u64]) {
        if let [n] = self.limbs[..] {
            return a.iter_mut().zip(b).for_each(|(x, &y)| *x = subtract_words(*x, n - y, n));
        }
        for (x, y) in a.chunks_exact_mut(self.width()).zip(b.chunks_exact(self.width())) {
            if limbs::add(x, y) || !limbs::is_below(x, &self.limbs) {
                limbs::sub(x, &self.limbs);
            }
        }
    }

    /// a -= b, entry by entry.
    #[inline]
    pub fn sub(&self, a: &mut [u64], b: &[u64]) {
        if let [n] = self.limbs[..] {
            return a.iter_mut().zip(b).for_each(|(x, &y)| *x = subtract_words(*x, y, n));
        }
        for (x, y) in a.chunks_exact_mut(self.width()).zip(b.chunks_exact(self.width())) {
            if limbs::sub(x, y) {
                limbs::add(x, &self.limbs);
            }
        }
    }

    /// The scalar product of two vectors, over the length of the shorter.
    #[inline]
    pub fn dot(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        match self.limbs[..] {
            // Products below 2⁴⁸ can be summed in one word, which the compiler vectorises.
            [n] if n < 1 << 24 && a.len() < 1 << 16 => {
                out[0] = a.iter().zip(b).map(|(&x, &y)| u64::from(x as u32) * u64::from(y as u32)).sum::<u64>() % n;
            }
            _ => self.sum_of_products(a.chunks_exact(self.width()).zip(b.chunks_exact(self.width())), out),
        }
    }

    /// Σ aᵢbᵢ for single residues.
    #[inline]
    pub fn sum_of_products<'a>(&self, pairs: impl Iterator<Item = (&'a [u64], &'a [u64])>, out: &mut [u64]) {
        if let [n] = self.limbs[..] {
            let (mut low, mut high) = (0u128, 0u64);
            for (a, b) in pairs {
                let carry;
                (low, carry) = low.overflowing_add(u128::from(a[0]) * u128::from(b[0]));
                high += u64::from(carry);
            }
            out[0] = reduce_words(high, low, n);
            return;
        }
        let mut sum: SmallVec<[u64; 24]> = smallvec![0; 2 * self.width() + 2];
        for (a, b) in pairs {
            a.iter().enumerate().for_each(|(i, &limb)| limbs::add_multiple(&mut sum[i..], limb, b));
        }
        self.montgomery_reduce(&mut sum, out);
    }

    fn montgomery_reduce(&self, sum: &mut [u64], out: &mut [u64]) {
        let width = self.width();
        for i in 0..=width {
            let factor = sum[i].wrapping_mul(self.montgomery);
            limbs::add_multiple(&mut sum[i..], factor, &self.limbs);
        }
        out.copy_from_slice(&sum[width + 1..=2 * width]);
        if sum[2 * width + 1] != 0 || !limbs::is_below(out, &self.limbs) {
            limbs::sub(out, &self.limbs);
        }
    }

    /// The product of a matrix, stored row after row, with a vector.
    pub fn apply(&self, matrix: &[u64], vector: &[u64], out: &mut [u64]) {
        for (row, entry) in matrix.chunks_exact(vector.len()).zip(out.chunks_exact_mut(self.width())) {
            self.dot(row, vector, entry);
        }
    }

    /// The matrix with the given columns, in the layout that [`Self::apply`] takes.
    pub fn matrix<'a>(&self, columns: impl Iterator<Item = &'a [u64]> + Clone) -> Vec<u64> {
        let height = columns.clone().next().map_or(0, <[u64]>::len);
        let rows = (0..height).step_by(self.width());
        rows.flat_map(|row| columns.clone().flat_map(move |column| &column[row..row + self.width()])).copied().collect()
    }

    pub fn inverse(&self, a: &[u64], out: &mut [u64]) -> Option<()> {
        match self.limbs[..] {
            [n] => out[0] = invert_word(a[0], n)?,
            _ => self.store(&self.load(a).modinv(&self.modulus)?, out),
        }
        Some(())
    }
}

/// x − y modulo n, for x < n and y ≤ n.
#[inline(always)]
fn subtract_words(x: u64, y: u64, n: u64) -> u64 {
    let (difference, borrow) = x.overflowing_sub(y);
    difference.wrapping_add(if borrow { n } else { 0 })
}

/// high·2¹²⁸ + low modulo n.
#[inline]
fn reduce_words(high: u64, low: u128, n: u64) -> u64 {
    let wide = u128::from(n);
    match (high, u64::try_from(low)) {
        (0, Ok(word)) => word % n,
        (0, _) => (low % wide) as u64,
        _ => {
            let top = (u128::from(high) << 64 | low >> 64) % wide;
            ((top << 64 | u128::from(low as u64)) % wide) as u64
        }
    }
}

/// Euclid's algorithm. The cofactors alternate in sign, so their sizes are enough.
fn invert_word(a: u64, n: u64) -> Option<u64> {
    let (mut r, mut next_r, mut s, mut next_s, mut negative) = (n, a, 0u64, 1u64, true);
    while next_r != 0 {
        let quotient = r / next_r;
        (r, next_r) = (next_r, r % next_r);
        (s, next_s) = (next_s, s + quotient * next_s);
        negative = !negative;
    }
    (r == 1).then(|| if negative { n - s } else { s })
}
