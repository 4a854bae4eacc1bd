//! The characteristic polynomial χ of Frobenius.
//!
//! Each method gives the power sums s₁, …, s_g of its roots modulo an integer so large that all but the last are
//! exact. That leaves the middle coefficient of χ in a short progression, where the group law finds it.
//! Some curves need no count: see `traces.rs` and `inheritance.rs`.

mod enumerate;
mod hasse_witt;
mod inheritance;
mod order;
mod p_rank;
mod refusal;
mod search;
mod supersingular;
mod trace_formula;
mod traces;

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

pub(super) use self::inheritance::Source;
pub use self::inheritance::frobenius_polynomial_of_product;
use self::refusal::out_of_reach;
pub(super) use self::search::apply;
use super::{Curve, Jacobian};
use crate::algebra::primes;
use crate::runtime::draws::{OrMiss, private_random};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

/// The power sums modulo an integer.
struct PowerSums {
    sums: Vec<BigInt>,
    modulus: BigInt,
}

/// Fields up to this order are counted over, to check a polynomial that the user gives.
const RECOUNTED: usize = 1 << 16;

/// A count is long if the number of classes has more bits than this.
const LONG_COUNT_BITS: u64 = 40;

/// Newton's identities: n·cₙ, where χ = x^2g + c₁x^(2g−1) + …, from c₀, …, cₙ₋₁ and the power sums.
fn newton(coefficients: &[BigInt], sums: &[BigInt]) -> BigInt {
    -coefficients.iter().rev().zip(sums).map(|(c, s)| c * s).sum::<BigInt>()
}

/// c₀, …, cₙ from n power sums.
fn coefficients(sums: &[BigInt]) -> Vec<BigInt> {
    let mut known = vec![BigInt::one()];
    (1..=sums.len()).for_each(|n| known.push(newton(&known, sums) / n));
    known
}

/// The first power sums of the roots of a monic polynomial.
fn power_sums(polynomial: &[BigInt], count: usize) -> Vec<BigInt> {
    let degree = polynomial.len() - 1;
    let mut sums = Vec::<BigInt>::new();
    for n in 1..=count {
        crate::runtime::interrupt::poll();
        let own = degree.checked_sub(n).map_or_else(BigInt::zero, |index| &polynomial[index] * n);
        sums.push(-own - polynomial.iter().rev().skip(1).zip(sums.iter().rev()).map(|(c, s)| c * s).sum::<BigInt>());
    }
    sums
}

/// χ, constant term first, from c₀, …, c_g and the functional equation.
fn complete(upper: &[BigInt], q: &BigInt) -> Vec<BigInt> {
    let genus = upper.len() - 1;
    (0..genus).map(|i| &upper[i] * q.pow((genus - i) as u32)).chain(upper.iter().rev().cloned()).gather()
}

/// The factors x² + tx + q of a Weil polynomial of degree 4, if they are two different ones over Z.
fn distinct_factors(polynomial: &[BigInt], q: &BigInt) -> Vec<[BigInt; 3]> {
    let [_, _, middle, trace, _] = polynomial else { return Vec::new() };
    let discriminant: BigInt = trace * trace - 4 * (middle - 2 * q);
    let root = discriminant.abs().sqrt();
    if root.is_zero() || &root * &root != discriminant {
        return Vec::new();
    }
    [trace - &root, trace + &root].map(|twice| [q.clone(), twice / 2, BigInt::one()]).into()
}

/// The bound 2g·q^(n/2) on the n-th power sum.
fn weil_bound(curve: &Curve, n: usize) -> BigInt {
    (BigInt::from(curve.field().order()).pow(n as u32) * (2 * curve.genus()).pow(2)).sqrt()
}

impl Curve {
    /// χ, constant term first.
    pub fn frobenius_polynomial(&self) -> Result<Vec<BigInt>> {
        self.find_frobenius(true)
    }

    /// Whether χ is known, or can be counted with no help from the j-invariant or from an isogenous curve.
    pub fn is_countable(&self) -> bool {
        self.knows_frobenius() || self.find_frobenius(false).is_ok()
    }

    /// Whether χ takes a long count in genus 2 or more, be it done already or not. So this never changes for one curve.
    pub fn needs_long_count(&self) -> Result<bool> {
        let bits = self.field().order().bits() * self.genus() as u64;
        if self.genus() < 2 || bits <= LONG_COUNT_BITS || self.0.is_count_given {
            return Ok(false);
        }
        if self.0.source.as_ref().map(Source::needs_long_count).transpose()? == Some(false) {
            return Ok(false);
        }
        self.over_subfield()?.map_or(Ok(true), |below| below.needs_long_count())
    }

    fn find_frobenius(&self, may_deduce: bool) -> Result<Vec<BigInt>> {
        if let Some(known) = self.0.frobenius.get() {
            return Ok(known.clone());
        }
        // Where the source is out of reach, this curve may not be.
        if let Some(Ok(inherited)) = self.0.source.as_ref().filter(|_| may_deduce).map(Source::frobenius_polynomial) {
            return Ok(self.0.frobenius.get_or_init(|| inherited).clone());
        }
        let polynomial = match self.over_subfield()? {
            Some(below) => {
                let steps = self.field().degree() / below.field().degree();
                let sums = power_sums(&below.find_frobenius(may_deduce)?, self.genus() * steps);
                complete(
                    &coefficients(&sums.into_iter().skip(steps - 1).step_by(steps).gather::<Vec<_>>()),
                    &self.field().order().into(),
                )
            }
            None if may_deduce && self.genus() == 1 => {
                traces::frobenius_polynomial(self)?.map_or_else(|| self.count(), Ok)?
            }
            None => self.count()?,
        };
        Ok(self.0.frobenius.get_or_init(|| polynomial).clone())
    }

    /// The curve that this is a base change of, or else its equation over the least field that holds it, if that is smaller.
    fn over_subfield(&self) -> Result<Option<Curve>> {
        self.0.parent.clone().map_or_else(|| self.descended(), |parent| Ok(Some(parent)))
    }

    fn count(&self) -> Result<Vec<BigInt>> {
        let genus = self.genus();
        let q = BigInt::from(self.field().order());
        let PowerSums { mut sums, modulus } = match genus {
            0 => return Ok(vec![BigInt::one()]),
            1 if q.bits() <= 64 => PowerSums { sums: vec![BigInt::zero()], modulus: BigInt::one() },
            _ if !self.is_hyperelliptic() => enumerate::power_sums(self)?,
            2 if self.field().degree() == 1 && q.bits() > 16 => hasse_witt::power_sums(self)?,
            _ => trace_formula::power_sums(self)?,
        };
        // The least value of each sum that Weil's bound allows.
        for (sum, n) in sums.iter_mut().zip(1..).filter(|(_, n)| *n == genus || self.is_hyperelliptic()) {
            *sum = (&*sum + weil_bound(self, n)).mod_floor(&modulus) - weil_bound(self, n);
        }
        let mut upper = coefficients(&sums[..genus - 1]);
        // The middle coefficient falls as the last sum grows, and must be an integer.
        let greatest =
            (0..genus).map(|step| newton(&upper, &sums) - &modulus * step).find(|n| n.is_multiple_of(&genus.into()));
        upper.push(greatest.or_fault("the power sums of Frobenius")? / genus);
        let step = &modulus / modulus.gcd(&genus.into());
        let count = (weil_bound(self, genus) - &sums[genus - 1]) / (&step * genus) + 1;
        search::middle_coefficient(self, complete(&upper, &q), -step, count)
    }

    /// A copy that knows its polynomial.
    fn knowing(&self, polynomial: Vec<BigInt>) -> Curve {
        let mut curve = self.clone();
        let inner = Arc::make_mut(&mut curve.0);
        (inner.frobenius, inner.is_count_given) = (polynomial.into(), true);
        curve
    }

    /// χ, if it needs no counting.
    pub fn known_frobenius(&self) -> Option<Vec<BigInt>> {
        self.knows_frobenius().then(|| self.frobenius_polynomial().ok())?
    }

    /// Whether the polynomial in Frobenius kills random classes, and in genus 2 no factor does so by itself.
    ///
    /// Over x^g, two Weil polynomials differ by a value below 2(4√q)^g at each eigenvalue. If that difference is not
    /// zero, it kills fewer classes than there are over the last of these extensions.
    fn passes_on_random_classes(&self, polynomial: &[BigInt]) -> Result<bool> {
        let base = self.field();
        let genus = self.genus() as f64;
        let decisive = (genus + (4.0 * genus + 2.0) / primes::log2(&base.order())).ceil() as usize;
        let jacobian = Jacobian::with_choices(self, None, None)?;
        let random = &mut private_random();
        let mut classes = Vec::new();
        for degree in [1, 1, 1, 2, 2, decisive.min(limits::FIELD_DEGREE / base.degree()).max(3)] {
            let class = jacobian.base_change(&base.extension(degree)?)?.random(random);
            if !search::apply(polynomial, &class, base).is_zero() {
                return Ok(false);
            }
            classes.push(class);
        }
        let kills_all = |factor: &[BigInt; 3]| classes.iter().all(|class| search::apply(factor, class, base).is_zero());
        Ok(!distinct_factors(polynomial, &base.order().into()).iter().any(kills_all))
    }

    /// This curve with the user's polynomial, once that has passed the checks.
    pub fn with_frobenius(&self, polynomial: Vec<BigInt>) -> Result<Curve> {
        let genus = self.genus();
        let q = BigInt::from(self.field().order());
        if polynomial.len() != 2 * genus + 1 || !polynomial[2 * genus].is_one() {
            bail!("the Frobenius polynomial of a curve of genus {genus} is monic of degree {}", 2 * genus);
        }
        let upper: Vec<BigInt> = polynomial[genus..].iter().rev().cloned().gather();
        let is_bounded =
            || power_sums(&polynomial, 16 * genus).iter().zip(1..).all(|(sum, n)| sum.abs() <= weil_bound(self, n));
        if complete(&upper, &q) != polynomial || !is_bounded() {
            bail!("this is not a Weil polynomial: its roots must have absolute value the square root of q = {q}");
        }
        let is_small = self.field().order_up_to(RECOUNTED).is_some() && genus <= 2;
        let fits = match is_small || self.knows_frobenius() {
            true => self.frobenius_polynomial()? == polynomial,
            false => self.passes_on_random_classes(&polynomial)?,
        };
        if fits {
            Ok(self.knowing(polynomial))
        } else {
            Err(error!("this is not the Frobenius polynomial of the curve"))
        }
    }
}
