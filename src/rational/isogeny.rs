//! Kernels and isogenies over Q.

use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;

use super::forms::{Tangent, inverse, pulled_back, rational_roots, to_infinity};
use super::frobenius::{Frobenius, Shape};
use super::search::{self, MAZUR};
use super::{Curve, Maps, Polynomial, Q, Variety};
use crate::algebra::{Matrix, Ring, primes};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;

/// A subgroup that is defined over Q and maximal isotropic in J[level]. Its points lie in a number field, and are not held.
#[derive(Clone, PartialEq)]
pub struct Kernel {
    pub curve: Curve,
    /// A prime, except inside the search for a class.
    pub level: u64,
    /// In genus 1, the kernel polynomial.
    pub polynomial: Option<Polynomial>,
    /// On a model that depends only on the kernel. For a Jacobian, it is the one whose tangent map is the identity.
    pub quotient: Variety,
    pub(super) tangent: Tangent,
}

#[derive(Clone)]
pub struct Isogeny {
    pub kernel: Kernel,
    pub codomain: Variety,
    pub(super) tangent: Tangent,
    /// The isogeny that it was made from, if it is a dual.
    pub dual_of: Option<Arc<Isogeny>>,
    pub(super) maps: OnceLock<Maps>,
}

impl PartialEq for Isogeny {
    fn eq(&self, other: &Isogeny) -> bool {
        self.kernel == other.kernel && self.codomain == other.codomain && self.tangent == other.tangent
    }
}

impl Kernel {
    pub fn check_prime(l: &BigInt) -> Result<u64> {
        match u64::try_from(l) {
            _ if l.bits() > 64 => bail!("l has {} bits, and the limit is 64", l.bits()),
            Ok(prime) if primes::is_prime(&prime.into()) => Ok(prime),
            _ => bail!("l = {l} is not a prime"),
        }
    }

    /// Every kernel of a prime level.
    pub fn all(curve: &Curve, l: u64) -> Result<Vec<Kernel>> {
        curve.check_weierstrass()?;
        search::kernels(curve, &mut Frobenius::new(curve), l, Shape::OneStep)
    }

    /// Why [`Self::all`] found none.
    pub fn why_none(curve: &Curve, l: u64) -> Result<String> {
        if curve.genus() == 1 && !MAZUR.contains(&l) {
            return Ok(format!("By Mazur's theorem, no elliptic curve over QQ has an isogeny of degree {l}."));
        }
        Ok(match Frobenius::new(curve).obstruction(&l.into(), Shape::OneStep)? {
            Some(p) => format!("No kernel for l = {l} is rational modulo {p}, so none is over QQ."),
            None => format!(
                "A kernel over QQ is rational modulo a good prime, and none of those for l = {l} lifts to one over QQ."
            ),
        })
    }

    /// The subgroup of prime order whose abscissae are the roots of a polynomial.
    pub fn with_polynomial(curve: &Curve, polynomial: &Polynomial) -> Result<Kernel> {
        let monic = super::QX.normalise(polynomial);
        for l in [2, 2 * monic.degree() as u64 + 1].into_iter().filter(|l| MAZUR.contains(l) && curve.genus() == 1) {
            let mut all = Kernel::all(curve, l)?.into_iter();
            if let Some(kernel) = all.find(|kernel| kernel.polynomial.as_ref() == Some(&monic)) {
                return Ok(kernel);
            }
        }
        bail!("this is not the polynomial of a subgroup of prime order on an elliptic curve"; "see kernel_polynomial(V) for V in kernels(E, l)")
    }

    /// Its index among [`Self::all`].
    pub fn position(&self) -> Result<usize> {
        Kernel::all(&self.curve, self.level)?.iter().position(|other| other == self).or_fault("the list of kernels")
    }

    /// Its order is the degree of its isogeny.
    pub fn order(&self) -> u64 {
        self.level.pow(self.curve.genus() as u32)
    }

    /// The model that an isogeny ends on by default, with the tangent matrix of the change to it. A sextic has its least
    /// rational root sent to infinity, and the factors of a product are minimal if that can be had.
    pub(super) fn default_model(&self) -> Result<(Variety, Tangent)> {
        let model = match &self.quotient {
            Variety::Jacobian(curve)
                if curve.completed().degree() == 6
                    && let Some(root) = rational_roots(&curve.f).first() =>
            {
                let change = to_infinity(root);
                return Ok((Variety::Jacobian(Curve::plain(pulled_back(&curve.f, &inverse(&change)))), change));
            }
            Variety::Product(factors) => Variety::Product(
                factors.each_ref().map(|factor| factor.minimal_model().unwrap_or_else(|_| factor.clone())),
            ),
            other => return Ok((other.clone(), Matrix::identity(&Q, self.curve.genus()))),
        };
        let change = self.quotient.tangent_onto(&model)?.or_fault("the factors of a product")?;
        Ok((model, change))
    }

    /// The quotient map, onto a model if one is wanted.
    pub fn isogeny(&self, wanted: Option<&Variety>) -> Result<Isogeny> {
        let Some(wanted) = wanted else {
            let (codomain, change) = self.default_model()?;
            return Ok(self.onto(codomain, &change));
        };
        wanted.curves().iter().try_for_each(Curve::check_weierstrass).map_err(|error| error.about("codomain"))?;
        match self.quotient.tangent_onto(wanted)? {
            Some(change) => Ok(self.onto(wanted.clone(), &change)),
            None => {
                let quotient = self.default_model()?.0.described();
                Err(error!("the given codomain is not isomorphic to the quotient over QQ"; "the quotient is {quotient}").about("codomain"))
            }
        }
    }

    /// The quotient map, followed by the isomorphism with this tangent matrix.
    pub(super) fn onto(&self, codomain: Variety, change: &Tangent) -> Isogeny {
        let tangent = self.tangent.mul(&Q, change);
        Isogeny { kernel: self.clone(), codomain, tangent, dual_of: None, maps: OnceLock::new() }
    }
}

impl Isogeny {
    pub fn tangent(&self) -> Result<&Tangent> {
        self.check_rational_factors("tangent matrix").map(|()| &self.tangent)
    }

    pub(super) fn check_rational_factors(&self, what: &str) -> Result<()> {
        if let Variety::Conjugates(own) = &self.codomain {
            bail!("the factors of the quotient are conjugate over QQ(sqrt({})), so no {what} has rational coefficients", own.d;
                "base_change(phi, GF({})) has one", self.good_prime());
        }
        Ok(())
    }

    /// Those of some kernels on its codomain that meet the kernel of its dual only in 0. Reduction is injective on them.
    pub fn onward(&self, curve: &Curve, kernels: Vec<Kernel>) -> Result<Vec<Kernel>> {
        if self.codomain != Variety::Jacobian(curve.clone()) {
            bail!("this isogeny ends on {}, and the kernels are wanted on {curve}", self.codomain.described());
        }
        let (back, mut kept) = (self.dual()?.kernel, Vec::new());
        for kernel in kernels {
            if kernel.level != back.level || !kernel.meets(&back)? {
                kept.push(kernel);
            }
        }
        Ok(kept)
    }

    pub fn dual(&self) -> Result<Isogeny> {
        if let Some(forward) = &self.dual_of {
            return Ok(Isogeny::clone(forward));
        }
        let Variety::Jacobian(curve) = &self.codomain else {
            bail!("a map from a product needs a finite field"; "dual(base_change(phi, GF({}))) is the gluing", self.good_prime());
        };
        // The two together are multiplication by the level.
        let (end, level) = (&self.kernel.curve, self.kernel.level);
        let tangent = inverse(&self.tangent).map(|entry| Q.times(level as u32, entry));
        let kernel = if curve.genus() == 2 {
            let quotient = Variety::Jacobian(Curve::plain(pulled_back(&end.completed(), &tangent)));
            Kernel { curve: curve.clone(), level, polynomial: None, quotient, tangent: Matrix::identity(&Q, 2) }
        } else {
            let weighted =
                [(0, 4), (1, 6)].map(|(i, weight)| Q.mul(&end.c_invariants()[i], &tangent[0][0].pow(weight)));
            let mut all = Kernel::all(curve, level)?.into_iter();
            all.find(|kernel| kernel.quotient.curves()[0].c_invariants() == weighted).or_fault("the dual")?
        };
        Ok(Isogeny { dual_of: Some(Arc::new(self.clone())), ..kernel.onto(Variety::Jacobian(end.clone()), &tangent) })
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "kernel of order {}^{} over QQ with ", self.level, self.curve.genus())?;
        match &self.polynomial {
            Some(polynomial) => write!(out, "polynomial {}", self.curve.show(polynomial)),
            None => write!(out, "quotient isomorphic to {}", self.quotient.equations()),
        }
    }
}

impl fmt::Display for Isogeny {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (l, end) = (self.kernel.level, self.codomain.described());
        match self.kernel.curve.genus() {
            1 => write!(out, "isogeny of degree {l} onto {end}"),
            _ => write!(out, "({l},{l})-isogeny onto {end}"),
        }
    }
}
