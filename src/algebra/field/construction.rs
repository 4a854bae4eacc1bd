//! Making finite fields, checking what the user gave, and drawing their elements.

use std::sync::Mutex;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};
use rand::Rng;

use crate::algebra::machine::limbs;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, primes};
use crate::runtime::draws::Random;
use crate::runtime::error::Result;
use crate::runtime::parallel::lock;
use crate::runtime::{interrupt, limits};

/// The name of the generator where the user gave none.
pub const DEFAULT_GENERATOR: &str = "a";

/// A uniform integer in 0..bound, for bound ≥ 1.
pub fn random_below(bound: &BigUint, random: &mut Random) -> BigUint {
    let length = bound.bits().div_ceil(64) + 2;
    loop {
        let words: Vec<u64> = (0..length).map(|_| random.next_u64()).collect();
        let draw = limbs::to_biguint(&words);
        let remainder = &draw % bound;
        // The last run of remainders is cut short. With 128 spare bits, a draw falls in it with probability 2⁻¹²⁸.
        if words.last() != Some(&u64::MAX) || (draw - &remainder + bound - 1u32).bits() <= 64 * length {
            return remainder;
        }
    }
}

impl Gf {
    /// F_p, for a number known to be prime.
    pub fn of_prime(p: &BigUint) -> Gf {
        Gf::build(p, 1, vec![BigUint::zero(), BigUint::one()], "")
    }

    /// The standard field with q elements.
    pub fn of_order(q: &BigUint) -> Result<Gf> {
        if *q < BigUint::from(2u32) {
            bail!("there is no field with {q} elements"; "the order of a finite field is a prime or a power of one");
        }
        if q.bits() > 4 * limits::PRIME_BITS {
            bail!("the order has {} bits, and the limit is {}", q.bits(), 4 * limits::PRIME_BITS);
        }
        let (p, degree) = primes::perfect_power(q);
        if p.bits() > limits::PRIME_BITS {
            bail!("the characteristic has {} bits, and the limit is {}", p.bits(), limits::PRIME_BITS);
        }
        if !primes::is_prime(&p) {
            let witness = primes::small_factor(q).map_or(String::new(), |d| format!(", divisible by {d}"));
            bail!("{q} is composite{witness}, and not a prime power"; "the order of a finite field is a prime or a power of one");
        }
        Gf::of_prime(&p).standard(degree as usize)
    }

    /// K[name]/(modulus), where K is this field.
    pub fn extend_by(&self, modulus: &Poly<Fe>, name: &str) -> Result<Gf> {
        let polys = PolyRing(self);
        let p = self.characteristic();
        let is_prime = self.degree() == 1;
        let place = if is_prime { format!("modulo {p}") } else { format!("over {self}") };
        if modulus.degree() == 0 {
            bail!("the modulus is constant {place}"; "give an irreducible polynomial in a new symbol, as in GF(7, a^2 + 1)");
        }
        let degree = self.degree() * modulus.degree();
        check_degree(degree)?;
        let modulus = polys.normalise(modulus);
        if !polys.is_irreducible(&modulus) {
            let factor = (modulus.degree() <= 200).then(|| polys.factor(&modulus).swap_remove(0).0);
            let witness = factor.map_or(String::new(), |f| format!(": it has the factor {}", polys.show(&f, name)));
            bail!("the modulus is reducible {place}{witness}"; "GF({p}^{degree}) chooses an irreducible one");
        }
        if !is_prime {
            return self.tower_with(modulus, name);
        }
        Ok(Gf::build(p, 1, modulus.coefficients().iter().flat_map(|c| self.coefficients(c)).collect(), name))
    }

    /// The standard field of this characteristic and the given degree.
    ///
    /// Scripts depend on its modulus, so the rule is fixed: the first irreducible polynomial when the monic ones are
    /// ordered by their largest coefficient, and then by their coefficients from the top down.
    pub fn standard(&self, degree: usize) -> Result<Gf> {
        static KNOWN: Mutex<Vec<Gf>> = Mutex::new(Vec::new());
        check_degree(degree)?;
        let p = self.characteristic();
        if degree == 1 {
            return Ok(Gf::of_prime(p));
        }
        let known = || lock(&KNOWN);
        let place =
            |fields: &[Gf]| fields.binary_search_by(|field| (field.degree(), field.characteristic()).cmp(&(degree, p)));
        let find = |fields: &[Gf]| place(fields).ok().map(|index| fields[index].clone());
        if let Some(field) = find(&known()) {
            return Ok(field);
        }
        // The search runs without the lock, so another thread may have finished it first.
        let field = Gf::build(p, 1, standard_modulus(p, degree), DEFAULT_GENERATOR);
        let mut fields = known();
        let index = place(&fields).unwrap_or_else(|index| {
            fields.insert(index, field);
            index
        });
        Ok(fields[index].clone())
    }

    /// An extension of this field of the given relative degree.
    pub fn extension(&self, degree: usize) -> Result<Gf> {
        if degree == 1 { Ok(self.clone()) } else { self.standard(self.degree().saturating_mul(degree)) }
    }

    /// The least relative degree of an extension with at least `size` elements.
    pub fn degree_to_reach(&self, size: f64) -> usize {
        (size.log2() / primes::log2(&self.order())).ceil().max(1.0) as usize
    }

    /// The same for a size that may be beyond the range of floating point.
    pub fn degree_to_hold(&self, size: &BigUint) -> usize {
        (primes::log2(size) / primes::log2(&self.order())).ceil().max(1.0) as usize
    }

    /// The least extension with at least `size` elements.
    pub fn at_least(&self, size: f64) -> Result<Gf> {
        self.extension(self.degree_to_reach(size))
    }

    /// Among the relative degrees from `least` on, one that keeps the compositum with a field of this degree small.
    pub fn degree_beside(&self, least: usize, other: usize) -> usize {
        (least..=3 * least).min_by_key(|degree| num_integer::lcm(degree * self.degree(), other)).unwrap_or(least)
    }

    /// Whether `other` embeds in this field.
    pub fn contains(&self, other: &Gf) -> bool {
        self.characteristic() == other.characteristic() && self.degree().is_multiple_of(other.degree())
    }

    /// A smallest field containing both, which have the same characteristic.
    pub fn compositum(&self, other: &Gf) -> Result<Gf> {
        match (self.contains(other), other.contains(self)) {
            (true, _) => Ok(self.clone()),
            (_, true) => Ok(other.clone()),
            _ => self.standard(self.degree().lcm(&other.degree())),
        }
    }

    pub fn random(&self, random: &mut Random) -> Fe {
        let bound = self.residues().modulus();
        self.element(&(0..self.degree()).map(|_| random_below(bound, random)).collect::<Vec<_>>())
    }

    /// The order of the field, if it is at most `bound`.
    pub fn order_up_to(&self, bound: usize) -> Option<usize> {
        self.order().to_usize().filter(|&order| order <= bound)
    }

    /// Every element, in the order of [`Self::sort_key`].
    pub fn elements(&self) -> impl Iterator<Item = Fe> + '_ {
        let p = self.characteristic();
        (0..self.order().to_u64().unwrap_or(u64::MAX)).map(move |index| {
            interrupt::poll();
            let quotients = std::iter::successors(Some(BigUint::from(index)), |rest| Some(rest / p));
            self.element(&quotients.take(self.degree()).map(|rest| rest % p).collect::<Vec<_>>())
        })
    }
}

fn check_degree(degree: usize) -> Result<()> {
    if degree > limits::FIELD_DEGREE {
        bail!("this needs a field of degree {degree}, and the limit is {}", limits::FIELD_DEGREE);
    }
    Ok(())
}

fn standard_modulus(p: &BigUint, degree: usize) -> Vec<BigUint> {
    let prime_field = Gf::of_prime(p);
    let polys = PolyRing(&prime_field);
    let mut height = 1u32;
    let mut digits = vec![0u32; degree];
    loop {
        // Count in base height + 1, and go on to the next height when the counter overflows.
        let carry = digits.iter().take_while(|&&digit| digit == height).count();
        digits[..carry].fill(0);
        match digits.get_mut(carry) {
            Some(digit) => *digit += 1,
            None => height += 1,
        }
        if digits[0] != 0 && digits.contains(&height) {
            let coefficients = || digits.iter().copied().chain([1]);
            if polys.is_irreducible(&polys.poly(coefficients().map(|c| prime_field.integer(c.into())).collect())) {
                return coefficients().map(BigUint::from).collect();
            }
        }
    }
}
