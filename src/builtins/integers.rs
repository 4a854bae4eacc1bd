//! Divisibility and congruences, of integers and where it makes sense of polynomials.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::shared::two_polynomials;
use super::{Call, Topic};
use crate::algebra::euclid::{self, Congruence};
use crate::algebra::{MPoly, MPolyRing, Poly, PolyRing, Ring, Scalar, Scalars, Symbol, cornacchia, primes, windows};
use crate::lang::{Builtin, Formula, Operator, Value, binary};
use crate::runtime::error::Result;
use crate::runtime::limits;

pub static TOPIC: Topic = Topic {
    title: "Integers and congruences",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "lcm(a, b) | lcm(list)",
            about: "The least common multiple of integers, which is not negative, or of polynomials, with leading \
                coefficient 1.",
            paper: "",
            example: "lcm(-4, 6)\nlcm(1..10)\nlcm(x^2 - 1, x^2 + x)",
            body: lcm,
        },
        Builtin {
            usage: "xgcd(a, b)",
            about: "[g, s, t], where g = s·a + t·b is the gcd of two integers, or of two polynomials in one symbol. The \
                cofactors s and t are the smallest.",
            paper: "",
            example: "xgcd(56, 44)\nxgcd(x^2 + 1, x - 1)",
            body: xgcd,
        },
        Builtin {
            usage: "crt(residues, moduli)",
            about: "The least integer n ≥ 0 with these residues, by the Chinese remainder theorem. The moduli need not be \
                coprime if the residues agree.",
            paper: "",
            example: "crt([2, 3, 2], [3, 5, 7])\ncrt([3, 5], [4, 6])",
            body: crt,
        },
        Builtin {
            usage: "power_mod(a, e, m)",
            about: "a^e modulo m, for integers or for polynomials in one symbol. A negative e needs a and m coprime.",
            paper: "",
            example: "power_mod(2, 10^30, 1001)\npower_mod(3, -1, 10)\npower_mod(x, 7^20, GF(7)(x^3 + 2))",
            body: power_mod,
        },
        Builtin {
            usage: "isqrt(n)",
            about: "The greatest integer whose square is at most n.",
            paper: "",
            example: "isqrt(99)",
            body: |call| match call.get::<BigInt>("n")?.to_biguint() {
                Some(n) => Ok(Value::integer(n.sqrt())),
                None => call.read("n", |_| bail!("a negative integer has no square root"; "use isqrt(abs(n))")),
            },
        },
        Builtin {
            usage: "rational_reconstruction(a, m)",
            about: "The fraction that is a modulo m, and whose numerator and denominator are at most √(m/2) in size. It is an \
                error if there is none.",
            paper: "",
            example: "rational_reconstruction(lift(GF(10007)(-22/7)), 10007)",
            body: |call| match Congruence::new(&call.get("a")?, modulus(call)?.abs()).small_fraction() {
                Some(fraction) => Ok(Value::Number(fraction)),
                None => bail!("no fraction with both parts at most sqrt(m/2) has this residue";
                    "a larger modulus may show it: crt combines the residues modulo several"),
            },
        },
        Builtin {
            usage: "cornacchia(d, n)",
            about: "Every [a, b] with a² + d·b² = n and a, b ≥ 0, in order, whether or not a and b are coprime. Here d ≥ 1. \
                It factors n.",
            paper: "",
            example: "cornacchia(1, 25)\ncornacchia(3, 4*1009)",
            body: representations,
        },
    ],
};

fn are_numbers(call: &Call, names: [&str; 2]) -> bool {
    names.iter().all(|name| matches!(call.value(name), Value::Number(_)))
}

fn modulus(call: &Call) -> Result<BigInt> {
    let m: BigInt = call.get("m")?;
    if m.is_zero() { call.read("m", |_| bail!("the modulus is zero")) } else { Ok(m) }
}

fn check_size(n: &BigInt) -> Result<()> {
    if n.bits() > limits::INTEGER_BITS {
        bail!("the least common multiple has more than {} bits, which is the limit", limits::INTEGER_BITS);
    }
    Ok(())
}

/// Two arguments as polynomials in one symbol, over the same scalars.
fn in_one_symbol(call: &Call, names: [&str; 2]) -> Result<(Scalars, [Poly<Scalar>; 2], Symbol)> {
    let (scalars, [f, g]) = two_polynomials(call, names)?;
    let symbols = &f.symbols() | &g.symbols();
    if symbols.len() > 1 {
        bail!("this needs two integers, or two polynomials in one symbol");
    }
    let symbol = symbols.first().map_or_else(Symbol::x, |&symbol| symbol.clone());
    let dense = [&f, &g].map(|f| MPolyRing(&scalars).dense(f));
    Ok((scalars, dense, symbol))
}

fn lcm(call: &mut Call) -> Result<Value> {
    let values: Vec<Value> = call.optional("list")?.unwrap_or_else(|| ["a", "b"].map(|n| call.value(n).clone()).into());
    let wrong =
        |value: &Value| error!("a least common multiple is that of integers or of polynomials, and {value} is neither");
    if values.iter().all(|value| matches!(value, Value::Number(_))) {
        let mut multiple = BigInt::one();
        for value in &values {
            multiple = euclid::lcm(&multiple, &value.as_integer().ok_or_else(|| wrong(value))?);
            check_size(&multiple)?;
        }
        return Ok(Value::integer(multiple));
    }
    let polynomial =
        |value: &Value| value.as_formula().and_then(|f| f.as_polynomial().cloned()).ok_or_else(|| wrong(value));
    values.iter().try_for_each(|value| polynomial(value).map(drop))?;
    let (scalars, values) = Value::unify(&values)?;
    let ring = MPolyRing(&scalars);
    let as_value = |f: MPoly| Value::from(Formula::polynomial(&scalars, ring.normalise(&f)));
    let mut multiple = as_value(ring.one());
    for value in &values {
        let f = polynomial(value)?;
        let missing = ring.divide_exactly(&f, &ring.gcd(&f, &polynomial(&multiple)?)).unwrap_or(f);
        multiple = binary(Operator::Multiply, &multiple, &as_value(missing))?;
    }
    Ok(multiple)
}

fn xgcd(call: &mut Call) -> Result<Value> {
    if are_numbers(call, ["a", "b"]) {
        return Value::list(euclid::bezout(&call.get("a")?, &call.get("b")?).map(Value::integer));
    }
    let (scalars, [a, b], symbol) = in_one_symbol(call, ["a", "b"])?;
    let identity = match a.is_zero() && b.is_zero() {
        true => [a.clone(), a, b],
        false => PolyRing(&scalars).bezout(&a, &b).expect("the scalars are a field"),
    };
    Value::list(identity.map(|f| Value::dense(&scalars, &f, &symbol)))
}

fn crt(call: &mut Call) -> Result<Value> {
    let (residues, moduli): (Vec<BigInt>, Vec<BigInt>) = (call.get("residues")?, call.get("moduli")?);
    if residues.len() != moduli.len() {
        bail!("the lists have {} and {} entries", residues.len(), moduli.len(); "give one modulus for each residue");
    }
    if moduli.iter().any(BigInt::is_zero) {
        return call.read("moduli", |_| bail!("a modulus is zero"));
    }
    let congruence = |index: usize| Congruence::new(&residues[index], moduli[index].abs());
    let mut all = Congruence::always();
    for index in 0..moduli.len() {
        let Some(longer) = all.and(&congruence(index)) else {
            // Congruences that agree in pairs have a common solution.
            let other = (0..index).find(|&other| congruence(other).and(&congruence(index)).is_none()).unwrap_or(0);
            bail!("no integer is {} modulo {} and {} modulo {}", residues[other], moduli[other], residues[index], moduli[index];
                "two residues must agree modulo the gcd of their moduli");
        };
        check_size(&longer.modulus)?;
        all = longer;
    }
    Ok(Value::integer(all.residue))
}

fn power_mod(call: &mut Call) -> Result<Value> {
    let exponent: BigInt = call.get("e")?;
    let no_inverse = || error!("`a` has no inverse modulo `m`"; "a negative exponent needs gcd(a, m) = 1");
    if are_numbers(call, ["a", "m"]) {
        let (a, m): (BigInt, BigInt) = (call.get("a")?, modulus(call)?);
        let base = if exponent.is_negative() { euclid::inverse(&a, &m.abs()).ok_or_else(no_inverse)? } else { a % &m };
        let power = windows::power(&base, exponent.magnitude(), &|a| a * a % &m, &|a, b| a * b % &m);
        return Ok(Value::integer(power.unwrap_or_else(BigInt::one).mod_floor(&m)));
    }
    let (scalars, [a, m], symbol) = in_one_symbol(call, ["a", "m"])?;
    if m.degree() == 0 && !matches!(call.value("m"), Value::Formula(_)) {
        let mend = "a field element has its own powers, a^e; for a polynomial modulo a prime, write GF(p)(a)^e";
        return call.read("m", |_| bail!("the modulus is a constant, and `a` is not an integer"; "{mend}"));
    }
    if m.is_zero() {
        return call.read("m", |_| bail!("the modulus is zero"));
    }
    let polys = PolyRing(&scalars);
    let (m, mut base) = (polys.normalise(&m), polys.reduce(&a, &polys.normalise(&m)));
    if exponent.is_negative() && m.degree() > 0 {
        base = polys.inverse_mod(&base, &m).ok_or_else(no_inverse)?;
    }
    // Over Q the coefficients may grow without end.
    let fits = |f: &Poly<Scalar>| {
        scalars.field().is_some()
            || f.coefficients().iter().map(|c| c.words() - 1).sum::<usize>() <= limits::RATIONAL_POWER_WORDS
    };
    let product = |a: &Option<Poly<Scalar>>, b: &Option<Poly<Scalar>>| {
        Some(polys.reduce(&polys.mul(a.as_ref().filter(|a| fits(a))?, b.as_ref().filter(|b| fits(b))?), &m))
    };
    let power = windows::power(&Some(base), exponent.magnitude(), &|a| product(a, a), &product);
    match power.unwrap_or_else(|| Some(polys.reduce(&polys.one(), &m))) {
        Some(power) => Ok(Value::dense(&scalars, &power, &symbol)),
        None => {
            bail!("over Q, the coefficients of this power pass the limit of {} machine words", limits::RATIONAL_POWER_WORDS;
            "move the modulus into a finite field, as in GF(7)(m)")
        }
    }
}

fn representations(call: &mut Call) -> Result<Value> {
    let (d, n): (BigInt, BigInt) = (call.get("d")?, call.get("n")?);
    if !d.is_positive() {
        return call.read("d", |_| bail!("`d` must be at least 1"; "the equation is a^2 + d*b^2 = n"));
    }
    if n.bits() > limits::PRIME_BITS {
        return call.read("n", |_| bail!("`n` has more than {} bits, the limit for factoring", limits::PRIME_BITS));
    }
    let solutions = match n.to_biguint() {
        None => Vec::new(),
        Some(n) if n.is_zero() => vec![[BigInt::ZERO; 2]],
        Some(n) => cornacchia(&d, &call.read("n", |_| primes::factor(&n))?)?,
    };
    Value::try_list(solutions.into_iter().map(|pair| Value::list(pair.map(Value::integer))))
}
