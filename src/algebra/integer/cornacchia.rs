//! Every solution of a² + d·b² = n, by Cornacchia's algorithm.
//!
//! A solution is g times one of a² + d·b² = n/g² in coprime a and b. There a/b is a square root of −d modulo n/g², and
//! Euclid's algorithm finds a from that root.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::euclid::{Congruence, inverse};
use crate::algebra::Gf;
use crate::runtime::error::Result;
use crate::runtime::progress::Task;
use crate::runtime::sorting::Arrange;
use crate::runtime::{interrupt, limits};

/// The square roots of −d modulo pᵉ. Here p² does not divide both d and pᵉ.
fn square_roots(d: &BigInt, p: &BigInt, e: u32) -> Vec<BigInt> {
    if e == 0 || d.is_multiple_of(p) {
        return if e <= 1 { vec![BigInt::ZERO] } else { Vec::new() };
    }
    let modulus = p.pow(e);
    let error = |root: &BigInt| (root * root + d).mod_floor(&modulus);
    if p.is_even() {
        if error(&BigInt::one()).trailing_zeros().is_some_and(|twos| twos < 3) {
            return Vec::new();
        }
        // A step of Newton's method takes an error of 2ᵏ to one of 2^(2k − 2).
        let mut root = BigInt::one();
        while !error(&root).is_zero() {
            interrupt::poll();
            root = (&root - error(&root) / 2u32 * inverse(&root, &modulus).expect("it is odd")).mod_floor(&modulus);
        }
        let other = &root + &modulus / 2u32;
        let mut roots: Vec<BigInt> = [-&root, root, -&other, other].map(|root| root.mod_floor(&modulus)).into();
        roots.retain(BigInt::is_odd);
        return roots;
    }
    let field = Gf::of_prime(p.magnitude());
    let Some(root) = field.sqrt(&field.big_integer(&-d)) else { return Vec::new() };
    let mut root = BigInt::from(field.coefficients(&root).swap_remove(0));
    while !error(&root).is_zero() {
        interrupt::poll();
        root = (&root - error(&root) * inverse(&(2 * &root), &modulus).expect("it is a unit")).mod_floor(&modulus);
    }
    vec![&modulus - &root, root]
}

/// The solution in coprime a, b ≥ 0 of a² + d·b² = m that belongs to a square root of −d modulo m, if there is one.
fn primitive_solution(d: &BigInt, root: &Congruence) -> Option<[BigInt; 2]> {
    let m = &root.modulus;
    if m.is_one() {
        return Some([BigInt::one(), BigInt::ZERO]);
    }
    let [a, b] = root.first_remainder(&(m - 1u32).sqrt());
    (&a * &a + d * &b * &b == *m).then(|| [a, b.magnitude().clone().into()])
}

/// The [a, b] with a² + d·b² = n and a, b ≥ 0, in order. Here d ≥ 1, and n is given by its primes and their exponents.
pub fn cornacchia(d: &BigInt, factors: &[(BigUint, u32)]) -> Result<Vec<[BigInt; 2]>> {
    let mut d = d.clone();
    let mut factors: Vec<(BigInt, u32)> = factors.iter().map(|(p, e)| (p.clone().into(), *e)).collect();
    // The root of a square that divides both d and n divides a.
    let mut factor_of_a = BigInt::one();
    for (p, e) in &mut factors {
        while *e >= 2 && d.is_multiple_of(&p.pow(2)) {
            (d, *e, factor_of_a) = (d / p.pow(2), *e - 2, factor_of_a * &*p);
        }
    }
    // For each prime, the choices of its power in g and of a root modulo what is left of it.
    let mut choices: Vec<Vec<(BigInt, Congruence)>> = Vec::new();
    for (p, e) in &factors {
        let with_power = |k: u32| {
            let roots = square_roots(&d, p, e - 2 * k).into_iter();
            roots.map(move |root| (p.pow(k), Congruence::new(&root, p.pow(e - 2 * k))))
        };
        choices.push((0..=e / 2).flat_map(with_power).collect());
    }
    let count = choices.iter().fold(1usize, |count, own| count.saturating_mul(own.len()));
    if count > limits::CORNACCHIA_ROOTS {
        bail!("there are more than {} square roots of -d to try, which is the limit", limits::CORNACCHIA_ROOTS;
            "solve it for coprime factors of n, and multiply the numbers a + b*sqrt(-d)");
    }
    let task = Task::new("trying square roots", count as u64);
    let mut solutions = Vec::new();
    for mut index in 0..count {
        task.advance(1);
        let (mut g, mut root) = (BigInt::one(), Congruence::always());
        for own in &choices {
            let (power, local) = &own[index % own.len()];
            (g, root, index) = (g * power, root.and(local).expect("the moduli are coprime"), index / own.len());
        }
        let Some([a, b]) = primitive_solution(&d, &root) else { continue };
        // For d = 1, two solutions belong to one root.
        if d.is_one() {
            solutions.push([&b * &g * &factor_of_a, &a * &g]);
        }
        solutions.push([a * &g * &factor_of_a, b * g]);
    }
    solutions.arrange_with(Ord::cmp);
    solutions.dedup();
    Ok(solutions)
}
