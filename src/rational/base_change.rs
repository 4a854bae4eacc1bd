//! Reductions: the same value over a finite field.

use super::forms::{reduced, reduced_matrix};
use super::integers::{next_prime, prime_field};
use super::maps::offset;
use super::{Curve, Isogeny, Kernel, Maps, Q, QX, RationalFunction, Variety};
use crate::algebra::{Fe, Fraction, Gf, Matrix, Poly, PolyRing, Ring, Scalar};
use crate::curve::{self as finite, Jacobian};
use crate::isogeny::{self, Route};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::{Error, Result};

const STAGE: &str = "the reduction of an isogeny";

/// The least prime above n that passes a test.
fn first_prime(mut n: u64, is_good: &dyn Fn(&Gf) -> bool) -> u64 {
    loop {
        n = next_prime(n);
        if is_good(&prime_field(n)) {
            return n;
        }
    }
}

impl Curve {
    pub fn base_change(&self, k: &Gf) -> Result<finite::Curve> {
        let p = k.characteristic();
        let mend = "take another prime; minimal_model(C) has the fewest bad ones";
        let Some((f, h)) = reduced(k, &self.f).zip(reduced(k, &self.h)) else {
            bail!("the equation has no reduction modulo {p}, which divides a denominator"; "{mend}");
        };
        match finite::Curve::new(k, f, h, self.symbol.clone()) {
            // In characteristic 2 a singular model stands for its normalisation, so the discriminant is asked too.
            Ok(curve) if curve.genus() == self.genus() && (p.bit(0) || !k.is_zero(&finite::discriminant(&curve)?)) => {
                Ok(curve.as_group(self.is_group))
            }
            _ => bail!("this model has bad reduction at {p}, which divides its discriminant"; "{mend}"),
        }
    }
}

impl Variety {
    /// Conjugate factors lie over the quadratic extension if their field does not embed in k.
    pub fn base_change(&self, k: &Gf) -> Result<isogeny::Variety> {
        let factors = match self {
            Variety::Jacobian(curve) => return Ok(Jacobian::new(&curve.base_change(k)?).into()),
            Variety::Product([first, second]) => [first.base_change(k)?, second.base_change(k)?],
            Variety::Conjugates(own) => {
                let (field, root) = square_root(k, &own.d)?;
                let factor = |root: &Fe| {
                    let [a6, a4] = own
                        .coefficients
                        .each_ref()
                        .map(|c| Some(PolyRing(&field).evaluate(&reduced(&field, c)?, root)));
                    finite::Curve::plain(&field, PolyRing(&field).poly(vec![a6?, a4?, field.zero(), field.one()])).ok()
                };
                let bad = || error!("this model of the factors has bad reduction at {}", k.characteristic(); "take another prime");
                [factor(&root).ok_or_else(bad)?, factor(&field.neg(&root)).ok_or_else(bad)?]
            }
        };
        isogeny::Variety::product(factors.each_ref().map(Jacobian::new))
    }

    /// A small prime to suggest for a reduction.
    pub fn good_prime(&self) -> u64 {
        first_prime(100, &|k| self.base_change(k).is_ok())
    }
}

/// A square root of d, with its field.
fn square_root(k: &Gf, d: &num_bigint::BigInt) -> Result<(Gf, Fe)> {
    if k.is_zero(&k.big_integer(&(d * 2))) {
        bail!("the factors lie over QQ(sqrt({d})), and are reduced only at odd primes that do not divide {d}"; "take another prime");
    }
    let field = k.extension(if k.sqrt(&k.big_integer(d)).is_some() { 1 } else { 2 })?;
    let root = field.sqrt(&field.big_integer(d)).or_fault(STAGE)?;
    Ok((field, root))
}

impl Kernel {
    /// The kernels over a finite field among which its reduction is.
    fn candidates(&self, k: &Gf) -> Result<Vec<isogeny::Kernel>> {
        let jacobian = Jacobian::new(&self.curve.base_change(k)?);
        if *k.characteristic() == self.level.into() {
            bail!("the level {} is the characteristic, where the kernel need not reduce to a set of points", self.level; "take another prime");
        }
        match &self.polynomial {
            Some(psi) => Ok(vec![isogeny::Kernel::of_polynomial(&jacobian, &reduced(k, psi).or_fault(STAGE)?)?]),
            None => {
                crate::quotient::check_kernel_level(&jacobian, &self.level.into())?;
                isogeny::Kernel::all(&jacobian.into(), self.level)
            }
        }
    }

    /// Whether it reduces with no doubt.
    fn is_good_at(&self, k: &Gf) -> bool {
        let isogeny = self.onto(self.quotient.clone(), &Matrix::identity(&Q, self.curve.genus()));
        *k.characteristic() > (4 * self.level).into()
            && self.curve.base_change(k).is_ok()
            && isogeny.reduced_end(k).is_ok()
    }

    /// A small prime to suggest for a reduction.
    pub fn good_prime(&self) -> u64 {
        first_prime(100, &|k| self.is_good_at(k))
    }

    /// Whether it has a point other than 0 in common with another of the same curve and level.
    pub(super) fn meets(&self, other: &Kernel) -> Result<bool> {
        if self == other || self.curve.genus() == 1 {
            return Ok(self == other);
        }
        let k = &prime_field(first_prime(100, &|k| self.is_good_at(k) && other.is_good_at(k)));
        let (own, mut common) = (self.base_change(k)?, 0);
        for point in other.base_change(k)?.elements()? {
            common += usize::from(own.contains(&point)?);
        }
        Ok(common > 1)
    }

    pub fn base_change(&self, k: &Gf) -> Result<isogeny::Kernel> {
        let mut candidates = self.candidates(k)?;
        if candidates.len() > 1 {
            let (model, change) = match self.quotient {
                Variety::Product(_) => self.default_model()?,
                _ => (self.quotient.clone(), Matrix::identity(&Q, 2)),
            };
            let isogeny = self.onto(model, &change);
            if let Ok(end) = isogeny.reduced_end(k) {
                return Ok(only(k, matching(candidates, &end)?)?.0);
            }
            // The Jacobian has good reduction and its curve has not, so it reduces to a product.
            let mut split = Vec::new();
            for candidate in candidates {
                split.extend(candidate.isogeny(Route::Fast, None)?.codomain().is_product().then_some(candidate));
            }
            candidates = split;
        }
        only(k, candidates)
    }
}

/// The candidates that have an isogeny onto this variety with this tangent matrix, each with all such isogenies.
fn matching(
    candidates: Vec<isogeny::Kernel>,
    (end, tangent): &(isogeny::Variety, Matrix<Fe>),
) -> Result<Vec<(isogeny::Kernel, Vec<isogeny::Isogeny>)>> {
    let mut found = Vec::new();
    for candidate in candidates {
        let isogenies = candidate.isogeny(Route::Fast, None)?.with_tangent(end, tangent)?;
        found.extend((!isogenies.is_empty()).then_some((candidate, isogenies)));
    }
    Ok(found)
}

fn is_reduction(k: &Gf, f: &RationalFunction, image: &Fraction<Poly<Fe>>) -> bool {
    let polys = PolyRing(k);
    let part = |f: &Poly<Scalar>| reduced(k, &QX.map(f, |c| c.as_rational().expect("it is over Q").clone()));
    let Some((above, below)) = part(&f.numerator).zip(part(&f.denominator)) else { return false };
    !below.is_zero() && polys.mul(&above, &image.denominator) == polys.mul(&below, &image.numerator)
}

/// In a characteristic up to four times the level, a tangent matrix need not determine a map.
fn only<T>(k: &Gf, mut found: Vec<T>) -> Result<T> {
    if found.len() > 1 {
        bail!("modulo {}, the quotient does not tell this kernel from another", k.characteristic(); "take a larger prime");
    }
    found.pop().ok_or_else(|| Error::failed_check(STAGE))
}

impl Isogeny {
    /// The reductions of the codomain and of the tangent matrix.
    pub(super) fn reduced_end(&self, k: &Gf) -> Result<(isogeny::Variety, Matrix<Fe>)> {
        let bad = || {
            error!("this model of the codomain has no good reduction at {}", k.characteristic();
                "take another prime, or isogeny(base_change(kernel(phi), K))")
        };
        let end = self.codomain.base_change(k).map_err(|_| bad())?;
        let field = end.field();
        let mut tangent = reduced_matrix(field, &self.tangent).ok_or_else(bad)?;
        if let Variety::Conjugates(own) = &self.codomain {
            let (_, root) = square_root(k, &own.d)?;
            let conjugates =
                Matrix::from_rows(vec![vec![field.one(), field.one()], vec![root.clone(), field.neg(&root)]]);
            tangent = tangent.mul(field, &conjugates);
        }
        if field.is_zero(&tangent.determinant(field)) { Err(bad()) } else { Ok((end, tangent)) }
    }

    /// It has the reductions of the two curves, of the tangent matrix and so of the rational maps.
    pub fn base_change(&self, k: &Gf) -> Result<isogeny::Isogeny> {
        let candidates = self.kernel.candidates(k)?;
        let (_, mut isogenies) = only(k, matching(candidates, &self.reduced_end(k)?)?)?;
        if isogenies.len() > 1 {
            // They differ by automorphisms of elliptic curves that no tangent shows.
            isogenies.retain(|isogeny| self.reduces_to(isogeny).unwrap_or(false));
        }
        isogenies.pop().ok_or_else(|| {
            error!("modulo {}, this isogeny is known only up to an automorphism of its codomain", k.characteristic();
                "take a larger prime, or isogeny(base_change(kernel(phi), K))")
        })
    }

    /// For a map into elliptic curves: whether its rational maps reduce to those of another.
    fn reduces_to(&self, other: &isogeny::Isogeny) -> Result<bool> {
        let Maps { components, is_doubled } = self.rational_maps()?;
        let other = other.times(&(1 + u32::from(*is_doubled)).into())?;
        for ((own, theirs), target) in components.iter().zip(other.rational_maps()?).zip(self.codomain.curves()) {
            let k = &theirs.field;
            let own = [own[0].clone(), own[1].clone(), offset(&self.kernel.curve, target, own)];
            if !own.iter().zip(&theirs.fractions).all(|(own, theirs)| is_reduction(k, own, theirs)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A small prime to suggest for a reduction.
    pub fn good_prime(&self) -> u64 {
        let least = (4 * self.kernel.level).max(100);
        first_prime(least, &|k| self.kernel.curve.base_change(k).is_ok() && self.reduced_end(k).is_ok())
    }
}
