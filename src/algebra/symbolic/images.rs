//! Gcds, resultants and linear algebra over Q, from their images modulo primes of one word. Elimination over Q itself would
//! swell its fractions.

use std::sync::Mutex;

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use crate::algebra::integer::remainders::{Remainders, residue, words};
use crate::algebra::matrix::Reduction;
use crate::algebra::{Gf, Matrix, Poly, PolyRing, Rational, Rationals, Ring, Words, integer_gcd, primes};
use crate::runtime::interrupt;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::parallel::lock;

/// The fields of the primes below 2⁶², from the largest down.
fn fields() -> impl Iterator<Item = Gf> {
    static KNOWN: Mutex<Vec<u64>> = Mutex::new(Vec::new());
    let known = || lock(&KNOWN);
    let next = move |(index, above): &(usize, u64)| {
        interrupt::poll();
        let stored = known().get(*index).copied();
        let prime = stored.or_else(|| (0..*above).rev().find(|&n| n % 2 == 1 && primes::is_prime(&n.into())))?;
        let mut all = known();
        if all.len() == *index {
            all.push(prime);
        }
        Some((index + 1, prime))
    };
    std::iter::successors(Some((0, 1 << 62)), next).skip(1).map(|(_, prime)| Gf::of_prime(&prime.into()))
}

/// The image of a polynomial, unless its degree drops.
fn image(ring: Words, f: &[BigInt]) -> Option<Poly<u64>> {
    Some(PolyRing(&ring).poly(f.iter().map(|c| residue(ring, c)).gather()))
        .filter(|g| g.coefficients().len() == f.len())
}

/// So many integers of at most this many bits, from their images. Some primes may give none.
fn integers_from(count: usize, bits: f64, image: &dyn Fn(Words) -> Option<Vec<u64>>) -> Vec<Rational> {
    let mut known = Remainders::new(count);
    for field in fields() {
        if let Some(residues) = image(words(&field)) {
            known.refine(words(&field), &residues);
        }
        if known.modulus.bits() as f64 > bits + 4.0 {
            break;
        }
    }
    known.values.into_iter().map(Rational::from).gather()
}

/// Integers, and the least positive number that they are to be divided by.
pub fn cleared(entries: &[Rational]) -> (Vec<BigInt>, Rational) {
    let lcm = |lcm: BigInt, entry: &Rational| entry.denominator() / integer_gcd(&lcm, entry.denominator()) * lcm;
    let denominator = entries.iter().filter(|entry| entry.as_integer().is_none()).fold(BigInt::from(1), lcm);
    (entries.iter().map(|entry| entry.numerator() * (&denominator / entry.denominator())).gather(), denominator.into())
}

/// The bits of the Euclidean length. Hadamard's bound on a determinant is the product of those of its rows.
fn length(row: &[BigInt]) -> f64 {
    primes::log2(&row.iter().map(|entry| entry.magnitude().pow(2)).sum::<BigUint>().max(1u32.into())) / 2.0
}

fn over(numerator: &Rational, denominator: &Rational) -> Rational {
    Rationals.div(numerator, denominator).expect("a denominator is not zero")
}

pub fn determinant(matrix: &Matrix<Rational>) -> Rational {
    let (rows, denominators): (Vec<_>, Vec<_>) = matrix.rows().iter().map(|row| cleared(row)).unzip();
    let bits = rows.iter().map(|row| length(row)).sum();
    let whole = Matrix::from_rows(rows);
    let determinant =
        integers_from(1, bits, &|ring| Some(vec![whole.map(|entry| residue(ring, entry)).determinant(&ring)]));
    over(&determinant[0], &denominators.iter().fold(Rationals.one(), |product, d| Rationals.mul(&product, d)))
}

/// The leading coefficient comes first. If the rows of M are those of A over the entries of a diagonal D, it is
/// det(xD − A)/det D.
pub fn characteristic_polynomial(matrix: &Matrix<Rational>) -> Vec<Rational> {
    let (rows, denominators): (Vec<_>, Vec<_>) = matrix.rows().iter().map(|row| cleared(row)).unzip();
    let bound = |(row, d): (&Vec<BigInt>, &Rational)| length(row).max(d.bits() as f64) + 1.0;
    let coefficients = integers_from(rows.len() + 1, rows.iter().zip(&denominators).map(bound).sum(), &|ring| {
        let mut inverses: Vec<u64> = denominators.iter().map(|d| residue(ring, d.numerator())).gather();
        let scale = inverses.iter().fold(1, |product, d| ring.mul(&product, d));
        ring.invert_all(&mut inverses)?;
        let image = Matrix::from_fn(rows.len(), rows.len(), |i, j| ring.mul(&residue(ring, &rows[i][j]), &inverses[i]));
        Some(image.characteristic_polynomial(&ring).iter().map(|c| ring.mul(c, &scale)).gather())
    });
    coefficients.iter().map(|c| over(c, &coefficients[0])).gather()
}

/// As [`Ring::own_echelon`] gives it.
///
/// One prime proposes the pivots, and more give the other columns on those by Cramer's rule. Once these have settled they
/// are tested over Z, which an unlucky prime fails.
pub fn echelon(rows: &[Vec<Rational>], wants_rows: bool) -> Reduction<Rational> {
    let whole = Matrix::from_rows(rows.iter().map(|row| cleared(row).0).gather());
    let mut fields = fields();
    loop {
        let field = fields.next().expect("only finitely many primes are unlucky");
        let (ring, width) = (words(&field), whole.width());
        let image = whole.map(|entry| residue(ring, entry));
        let pivots = image.independent_columns(&ring);
        let rank = pivots.len();
        if !wants_rows && rank == width.min(whole.height()) && pivots.iter().copied().eq(0..rank) {
            return (pivots, Vec::new());
        }
        let free: Vec<usize> = (0..width).filter(|column| !pivots.contains(column)).gather();
        let chosen = match rank == whole.height() {
            true => gathered(0..rank),
            false => image.transpose().independent_columns(&ring),
        };
        let (columns, mut known) = ([&pivots[..], &free].concat(), Remainders::new(1 + rank * free.len()));
        fields.find(|field| {
            let ring = words(field);
            let block = Matrix::from_fn(rank, width, |i, j| residue(ring, &whole[chosen[i]][columns[j]]));
            block.cramer(&ring).is_some_and(|residues| known.refine(ring, &residues))
        });
        let (determinant, entry) = (&known.values[0], |i: usize, j: usize| &known.values[1 + i * free.len() + j]);
        let is_combination = |row: &Vec<BigInt>, j: usize| {
            interrupt::poll();
            let before = 0..pivots.partition_point(|&pivot| pivot < free[j]);
            before.map(|i| &row[pivots[i]] * entry(i, j)).sum::<BigInt>() == &row[free[j]] * determinant
        };
        if whole.rows().iter().all(|row| (0..free.len()).all(|j| is_combination(row, j))) {
            let mut reduced = vec![vec![Rationals.zero(); width]; if wants_rows { rank } else { 0 }];
            for (i, row) in reduced.iter_mut().enumerate() {
                row[pivots[i]] = Rationals.one();
                for j in (0..free.len()).filter(|&j| free[j] > pivots[i]) {
                    row[free[j]] = over(&entry(i, j).clone().into(), &determinant.clone().into());
                }
            }
            return (pivots, reduced);
        }
    }
}

/// For two polynomials that are not constant.
pub fn resultant(a: &[Rational], b: &[Rational]) -> Rational {
    let ((f, d), (g, e)) = (cleared(a), cleared(b));
    let (m, n) = (f.len() - 1, g.len() - 1);
    let bits = n as f64 * length(&f) + m as f64 * length(&g);
    let resultant =
        integers_from(1, bits, &|ring| Some(vec![PolyRing(&ring).resultant(&image(ring, &f)?, &image(ring, &g)?)?]));
    over(&resultant[0], &Rationals.mul(&d.pow(n as u32), &e.pow(m as u32)))
}

/// The monic gcd of two polynomials that are not zero.
///
/// An unlucky prime gives too high a degree. Once the images of the least degree so far have settled, division tests them.
pub fn gcd(a: &[Rational], b: &[Rational]) -> Vec<Rational> {
    let polys = PolyRing(&Rationals);
    let ((f, _), (g, _)) = (cleared(a), cleared(b));
    let leading = integer_gcd(&f[f.len() - 1], &g[g.len() - 1]);
    let mut known = Remainders::new(f.len() + 1);
    let mut attempt = |field: Gf| {
        let ring = words(&field);
        let common = PolyRing(&ring).gcd(&image(ring, &f)?, &image(ring, &g)?);
        if common.degree() == 0 {
            return Some(vec![Rationals.one()]);
        }
        if common.coefficients().len() < known.values.len() {
            known = Remainders::new(common.coefficients().len());
        }
        let scaled = PolyRing(&ring).scale(&common, &residue(ring, &leading));
        (scaled.coefficients().len() == known.values.len() && known.refine(ring, scaled.coefficients()))
            .then_some(())?;
        let content = known.values.iter().fold(BigInt::zero(), |content, c| integer_gcd(&content, &c.abs()));
        let candidate = polys.poly(known.values.iter().map(|c| (c / &content).into()).gather());
        let divides = |whole: &Vec<BigInt>| {
            polys.reduce(&polys.poly(whole.iter().cloned().map(Rational::from).gather()), &candidate).is_zero()
        };
        [&f, &g].into_iter().all(divides).then(|| polys.normalise(&candidate).coefficients().to_vec())
    };
    fields().find_map(&mut attempt).expect("only finitely many primes are unlucky")
}

/// The product of two polynomials, by Kronecker's substitution of a power of 2 for x.
pub fn product(a: &[Rational], b: &[Rational]) -> Option<Vec<Rational>> {
    fn packed(f: &[BigInt], width: u64) -> BigInt {
        let (low, high) = f.split_at(f.len() / 2);
        if low.is_empty() {
            high[0].clone()
        } else {
            packed(low, width) + (packed(high, width) << (width * low.len() as u64))
        }
    }
    fn unpack(n: BigInt, width: u64, count: usize, out: &mut Vec<BigInt>) {
        if count == 1 {
            return out.push(n);
        }
        // Rounding to the nearest leaves the low part its sign.
        let shift = width * (count / 2) as u64;
        let high = ((&n >> (shift - 1)) + 1) >> 1;
        unpack(n - (&high << shift), width, count / 2, out);
        unpack(high, width, count - count / 2, out);
    }
    let ((f, d), (g, e)) = (cleared(a), cleared(b));
    let bits = |f: &[BigInt]| f.iter().map(BigInt::bits).max().unwrap_or(0);
    let width = bits(&f) + bits(&g) + u64::from(f.len().ilog2()) + 3;
    // One product of integers cannot be interrupted, so a longer one is left to be halved.
    (width * (f.len() + g.len()) as u64 <= 1 << 23).then_some(())?;
    interrupt::poll();
    let mut coefficients = Vec::new();
    unpack(packed(&f, width) * packed(&g, width), width, f.len() + g.len() - 1, &mut coefficients);
    let denominator = Rationals.mul(&d, &e);
    Some(coefficients.into_iter().map(|c| over(&c.into(), &denominator)).gather())
}

/// fⁿ for f with a constant term, from f·g′ = n·f′·g. Each coefficient takes one product for each term of f.
pub fn power(f: &[Rational], n: u32) -> Vec<Rational> {
    let (f, denominator) = cleared(f);
    let terms: Vec<(usize, &BigInt)> = f.iter().enumerate().skip(1).filter(|(_, c)| !c.is_zero()).gather();
    let mut g = vec![f[0].pow(n)];
    for k in 1..=(f.len() - 1) * n as usize {
        interrupt::poll();
        let term = |&(i, c): &(usize, &BigInt)| c * (i64::from(n + 1) * i as i64 - k as i64) * &g[k - i];
        g.push(terms.iter().take_while(|(i, _)| *i <= k).map(term).sum::<BigInt>() / (&f[0] * k));
    }
    let denominator = denominator.pow(n);
    g.into_iter().map(|c| over(&c.into(), &denominator)).gather()
}
