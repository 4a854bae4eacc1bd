//! The level and the degree of a map f. They are read off the steps, unless one is a sum.
//!
//! Then they come from the endomorphism α = f†f. It is an integer on an elliptic curve, and on a surface a root of
//! x² − tx + d, where d is the degree of f. The tangent map gives these numbers modulo p, and a search at a random point
//! gives the rest.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::Isogeny;
use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Table, small_logarithm};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

const STAGE: &str = "the degree of a sum";

/// The integer below p that stands for an element, if that lies in the prime field.
fn residue(k: &Gf, a: &Fe) -> Option<BigInt> {
    let coefficients = k.coefficients(a);
    coefficients[1..].iter().all(BigUint::is_zero).then(|| coefficients[0].clone().into())
}

/// How many integers up to the bound have one residue modulo p, if there are few enough for a search among so many unknowns.
fn candidates(k: &Gf, bound: &BigUint, unknowns: u32) -> Result<u64> {
    let count = u64::try_from(bound / k.characteristic() + 1u32).ok();
    count.filter(|&count| count <= limits::DEGREE_SEARCH.pow(2 / unknowns)).ok_or_else(|| {
        error!("the degree of this sum is known only modulo the characteristic, and a search up to {} bits is beyond the limit", bound.bits())
    })
}

impl Isogeny {
    /// No eigenvalue of α is larger. It is the level, unless a step is a sum.
    pub(in crate::isogeny) fn level_bound(&self) -> BigUint {
        self.multiplier.magnitude().pow(2) * &self.chain.level
    }

    /// The n for which its dual after it is multiplication by n. A sum may have none.
    pub fn level(&self) -> Result<Option<BigUint>> {
        if !self.chain.has_sum || self.multiplier.is_zero() {
            return Ok(Some(self.level_bound()));
        }
        if self.domain().dimension() > 1 {
            return self.dual()?.after(self)?.as_integer(&self.level_bound());
        }
        let mut level = self.multiplier.magnitude().pow(2);
        for step in self.steps() {
            level *= step.terms().map_or_else(|| Ok(step.level().clone()), |terms| degree_of_sum(&terms))?;
        }
        Ok(Some(level))
    }

    pub(in crate::isogeny) fn is_separable(&self) -> Result<bool> {
        let p = self.field().characteristic();
        if !self.chain.has_sum && !(self.level_bound() % p).is_zero() {
            return Ok(true);
        }
        self.tangent().map(|(k, tangent)| !k.is_zero(&tangent.determinant(&k)))
    }

    /// It is zero if the kernel is infinite.
    pub fn degree(&self) -> Result<BigUint> {
        if let Some(level) = self.level()? {
            return Ok(level.pow(self.domain().dimension() as u32));
        }
        if self.domain().dimension() > 2 {
            bail!("in genus 3, the degree of a sum is computed only if it has a level");
        }
        let (alpha, bound) = (self.dual()?.after(self)?, (self.level_bound() + 1u32).pow(2));
        let (k, tangent) = &alpha.tangent()?;
        let trace = residue(k, &k.add(&tangent[0][0], &tangent[1][1])).or_fault(STAGE)?;
        let norm = residue(k, &tangent.determinant(k)).or_fault(STAGE)?;
        let (p, count) = (BigInt::from(k.characteristic().clone()), candidates(k, &bound, 2)?);
        let point = alpha.generic_point(&(bound * count * count))?;
        let image = alpha.apply(&point)?;
        let defect = alpha.apply(&image)?.add(&image.times(&-trace)).add(&point.times(&norm));
        let unknowns = [image.times(&p), point.times(&-&p)];
        let found = Table::new(&point.times(&BigInt::ZERO), &unknowns, count).search(&defect).or_fault(STAGE)?;
        Ok((norm + p * found[1]).into_parts().1)
    }

    /// For an endomorphism of an elliptic curve. The constant term comes first.
    pub fn characteristic_polynomial(&self) -> Result<[BigInt; 3]> {
        if self.domain() != self.end() || self.domain().dimension() != 1 {
            bail!("this map is not an endomorphism of an elliptic curve");
        }
        let [degree, at_minus_one] =
            [self.degree()?, self.add(&Isogeny::identity(self.domain()))?.degree()?].map(BigInt::from);
        Ok([degree.clone(), degree + 1 - at_minus_one, BigInt::one()])
    }

    /// This endomorphism as an integer, if it is one. Its eigenvalues lie between 0 and the bound.
    fn as_integer(&self, bound: &BigUint) -> Result<Option<BigUint>> {
        let (k, tangent) = &self.tangent()?;
        let Some(least) = residue(k, &tangent[0][0]) else { return Ok(None) };
        let (p, count) = (BigInt::from(k.characteristic().clone()), candidates(k, bound, 1)?);
        if count == 1 && self.domain().dimension() == 1 {
            return Ok(least.to_biguint());
        }
        let point = self.generic_point(&(bound * count))?;
        let found = small_logarithm(&self.apply(&point)?.add(&point.times(&-&least)), &point.times(&p), count);
        Ok(found.map(|n| (least + p * n).into_parts().1))
    }
}

/// Between elliptic curves the degree is a quadratic form, so the size of the multipliers does not matter.
fn degree_of_sum(terms: &[Isogeny]) -> Result<BigUint> {
    let bare: Vec<Isogeny> = terms.iter().map(|term| term.with_multiplier(BigInt::one())).gather();
    let degrees = bare.iter().map(Isogeny::degree).gather::<Result<Vec<_>>>()?;
    let mut sum = BigInt::ZERO;
    for (i, term) in terms.iter().enumerate() {
        sum += term.multiplier.pow(2) * BigInt::from(degrees[i].clone());
        for j in 0..i {
            // Hasse's bound on the trace of one after the dual of the other.
            let bound = (&degrees[i] * &degrees[j] * 4u32).sqrt();
            let (across, shift) = (bare[j].dual()?.after(&bare[i])?, BigInt::from(bound.clone()));
            let shifted = across.add(&across.dual()?)?.add(&Isogeny::identity(term.domain()).times(&shift)?)?;
            let trace = BigInt::from(shifted.as_integer(&(bound * 2u32))?.or_fault(STAGE)?) - shift;
            sum += trace * &term.multiplier * &terms[j].multiplier;
        }
    }
    sum.to_biguint().or_fault(STAGE)
}
