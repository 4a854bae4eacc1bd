//! Primality, by the Baillie–PSW test: proved below 2⁶⁴, and with no known failure above.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::ecm;
use crate::algebra::{Gf, Ring};
use crate::runtime::error::Result;
use crate::runtime::interrupt;
use crate::runtime::sorting::Arrange;

/// The least prime factor of n, if it is small and not n itself.
pub fn small_factor(n: &BigUint) -> Option<u32> {
    (2u32..1000).take_while(|&d| BigUint::from(d * d) <= *n).find(|&d| (n % d).is_zero())
}

pub fn is_prime(n: &BigUint) -> bool {
    interrupt::poll();
    if *n < BigUint::from(2u32) || small_factor(n).is_some() {
        return false;
    }
    if *n < BigUint::from(1_000_000u32) {
        return true;
    }
    let ring = Gf::of_prime(n);
    passes_miller_rabin(&ring, n) && n.sqrt().pow(2) != *n && passes_lucas(&ring, n)
}

/// (p, k) with n = pᵏ and k as large as possible. For n ≥ 2.
pub fn perfect_power(n: &BigUint) -> (BigUint, u32) {
    if let Some(p) = small_factor(n) {
        let estimate = (log2(n) / f64::from(p).log2()).round() as u32;
        return if BigUint::from(p).pow(estimate) == *n { (p.into(), estimate) } else { (n.clone(), 1) };
    }
    // With no small factor, a root has at least nine bits.
    for k in (2..=(n.bits() / 9) as u32).filter(|&k| is_prime(&k.into())) {
        interrupt::poll();
        let root = n.nth_root(k);
        if root.pow(k) == *n {
            let (p, inner) = perfect_power(&root);
            return (p, inner * k);
        }
    }
    (n.clone(), 1)
}

/// The least common multiple, or 2³² − 1 if it is larger, as no field has such a degree.
pub fn lcm_of_degrees(a: usize, b: usize) -> usize {
    num_integer::lcm(a as u64, b as u64).min(u32::MAX.into()) as usize
}

pub fn log2(n: &BigUint) -> f64 {
    let shift = n.bits().saturating_sub(64);
    (n >> shift).to_f64().map_or(0.0, f64::log2) + shift as f64
}

/// The pairs (prime, exponent) of a machine-sized number, by trial division.
pub fn factor_small(mut n: usize) -> Vec<(usize, u32)> {
    let mut factors = Vec::new();
    let mut prime = 2;
    while n > 1 {
        if prime * prime > n {
            prime = n;
        }
        let mut exponent = 0;
        while n.is_multiple_of(prime) {
            (n, exponent) = (n / prime, exponent + 1);
        }
        if exponent > 0 {
            factors.push((prime, exponent));
        }
        prime += 1;
    }
    factors
}

/// Two proper factors of a composite number, by trial division, Pollard's rho method and elliptic curves.
fn split(n: BigUint) -> Result<[BigUint; 2]> {
    let root = Some(perfect_power(&n)).filter(|(_, exponent)| *exponent > 1).map(|(root, _)| root);
    let divisor = small_factor(&n).map(BigUint::from).or(root).or_else(|| rho(&n)).or_else(|| ecm::divisor(&n));
    let Some(divisor) = divisor else {
        bail!("a composite factor of {} bits is too hard to split", n.bits();
            "the limit is a second largest prime of about 75 bits, and less above 512 bits; gp's `factor` goes further")
    };
    Ok([n / &divisor, divisor])
}

/// The pairs (prime, exponent) of n ≥ 1, in order.
pub fn factor(n: &BigUint) -> Result<Vec<(BigUint, u32)>> {
    factor_product(vec![n.clone()])
}

/// The same for the product of some numbers.
pub fn factor_product(mut pending: Vec<BigUint>) -> Result<Vec<(BigUint, u32)>> {
    let mut found = Vec::new();
    while let Some(n) = pending.pop() {
        if is_prime(&n) {
            found.push(n);
        } else if !n.is_one() {
            pending.extend(split(n)?);
        }
    }
    found.arrange_with(Ord::cmp);
    Ok(found.chunk_by(|a, b| a == b).map(|run| (run[0].clone(), run.len() as u32)).collect())
}

/// The order of an element of a group, if the product of these positive numbers kills it. A factor is split only
/// if the order needs some of it.
pub fn order(mut pending: Vec<BigUint>, kills: &dyn Fn(&BigUint) -> bool) -> Result<Option<BigUint>> {
    let mut order: BigUint = pending.iter().product();
    if !kills(&order) {
        return Ok(None);
    }
    // The order has the right power of each of these primes, and is a multiple of the rest of what is pending.
    let mut settled: Vec<BigUint> = Vec::new();
    while let Some(mut n) = pending.pop() {
        for prime in &settled {
            while n.is_multiple_of(prime) {
                n /= prime;
            }
        }
        if is_prime(&n) {
            let quotients: Vec<BigUint> =
                std::iter::successors(Some(order), |own| own.is_multiple_of(&n).then(|| own / &n)).collect();
            order = quotients[quotients[1..].partition_point(kills)].clone();
            settled.push(n);
        } else if n.is_one() || kills(&(&order / &n)) {
            order /= n;
        } else {
            let mend = "if you know a multiple of the order that is easier to factor, give it: order(a, multiple = N)";
            pending.extend(split(n).map_err(|error| error.help(mend))?);
        }
    }

    Ok(Some(order))
}

/// A proper divisor of an odd composite number, if a short search finds one: up to about 28 bits.
fn rho(n: &BigUint) -> Option<BigUint> {
    let ring = Gf::of_prime(n);
    let mut budget = ((1u64 << 26) / (ring.words() as u64 + 1).pow(2)).min(1 << 16);
    for constant in (1..).map(|c| ring.integer(c)) {
        let mut x = ring.integer(2);
        let mut anchor = ring.integer(2);
        let mut product = ring.one();
        for step in 1u64.. {
            budget = budget.checked_sub(1)?;
            x = calc!(ring; x * x + constant);
            product = calc!(ring; product * (x - anchor));
            // Testing at every early step keeps small factors from being found all at once.
            if step < 1024 || step % 128 == 0 {
                interrupt::poll();
                match ring.coefficients(&product)[0].gcd(n) {
                    divisor if divisor == *n => break,
                    divisor if !divisor.is_one() => return Some(divisor),
                    _ => {}
                }
            }
            if step.is_power_of_two() {
                anchor = x.clone();
            }
        }
    }
    None
}

/// (d, s) with n = 2ˢd and d odd. For n ≥ 1.
pub fn odd_part(n: &BigUint) -> (BigUint, u64) {
    let twos = n.trailing_zeros().unwrap_or(0);
    (n >> twos, twos)
}

fn passes_miller_rabin(ring: &Gf, n: &BigUint) -> bool {
    let (odd, twos) = odd_part(&(n - 1u32));
    let start = ring.pow_big(&ring.integer(2), &odd);
    let minus_one = ring.integer(-1);
    ring.is_one(&start)
        || std::iter::successors(Some(start), |x| Some(ring.square(x))).take(twos as usize).any(|x| x == minus_one)
}

/// The strong Lucas test with Selfridge's parameters. n is odd and not a square.
fn passes_lucas(ring: &Gf, n: &BigUint) -> bool {
    let mut discriminant = 5i64;
    loop {
        match jacobi(&discriminant.into(), n) {
            -1 => break,
            0 => return false,
            _ => discriminant = -discriminant - 2 * discriminant.signum(),
        }
    }
    let q = ring.integer((1 - discriminant) / 4);
    let (odd, twos) = odd_part(&(n + 1u32));
    // V_k, V_(k+1) and Q^k, for P = 1.
    let mut v = ring.integer(2);
    let mut next = ring.one();
    let mut power = ring.one();
    for bit in (0..odd.bits()).rev() {
        interrupt::poll();
        let middle = calc!(ring; v * next - power);
        (v, next, power) = match odd.bit(bit) {
            true => (middle, calc!(ring; next * next - 2 * power * q), calc!(ring; power * power * q)),
            false => (calc!(ring; v * v - 2 * power), middle, ring.square(&power)),
        };
    }
    // D·U_k = 2V_(k+1) − V_k.
    if ring.times(2, &next) == v {
        return true;
    }
    for _ in 0..twos {
        if ring.is_zero(&v) {
            return true;
        }
        (v, power) = (calc!(ring; v * v - 2 * power), ring.square(&power));
    }
    false
}

/// The Jacobi symbol (a/n) for odd n.
fn jacobi(a: &BigInt, n: &BigUint) -> i32 {
    let mut a = a.mod_floor(&n.clone().into()).magnitude().clone();
    let mut n = n.clone();
    let mut sign = 1;
    while !a.is_zero() {
        let (odd, twos) = odd_part(&a);
        if (twos % 2 == 1 && n.bit(1) != n.bit(2)) != (odd.bit(1) && n.bit(1)) {
            sign = -sign;
        }
        (a, n) = (&n % &odd, odd);
    }
    if n.is_one() { sign } else { 0 }
}
