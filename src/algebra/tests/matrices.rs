//! Linear algebra over Q from its images modulo primes, against elimination over Q itself.

use num_bigint::BigInt;
use rand::RngExt;

use crate::algebra::*;
use crate::runtime::draws::{Random, private_random};
use crate::testing::field;

/// Many entries are zero, and some are multiples of the first prime that is tried, or have it as denominator.
fn entry(random: &mut Random) -> Rational {
    let mut part = |least: i64| {
        let factor = if random.random_range(0..8) == 0 { (1 << 62) - 57 } else { 1i64 };
        Rational::from(BigInt::from(random.random_range(least..3)) * factor)
    };
    Rationals.div(&part(-1), &part(1)).unwrap()
}

fn as_scalars(matrix: &Matrix<Rational>) -> Matrix<Scalar> {
    matrix.map(|entry| Scalar::Rational(entry.clone()))
}

#[test]
fn ranks_null_spaces_and_solutions_are_those_of_elimination() {
    let (q, random) = (&Scalars::Rationals, &mut private_random());
    for (height, rank, width) in [(5, 5, 5), (6, 3, 6), (5, 4, 8), (8, 6, 4), (7, 1, 5), (5, 9, 5)].repeat(8) {
        let [a, b, right] =
            [(height, rank), (rank, width), (height, 1)].map(|(m, n)| Matrix::from_fn(m, n, |_, _| entry(random)));
        let plain = a.mul(&Rationals, &b);
        let own = as_scalars(&plain);
        assert_eq!(own.independent_columns(q), plain.independent_columns(&Rationals));
        assert_eq!(Matrix::from_rows(own.null_space(q)), as_scalars(&Matrix::from_rows(plain.null_space(&Rationals))));
        for right in [right, plain.mul(&Rationals, &Matrix::from_fn(width, 2, |_, _| entry(random)))] {
            assert_eq!(
                own.solve_many(q, &as_scalars(&right)),
                plain.solve_many(&Rationals, &right).as_ref().map(as_scalars)
            );
        }
    }
    assert_eq!(Matrix::from_fn(5, 6, |_, _| q.zero()).rank(q), 0);
}

#[test]
fn characteristic_polynomials_are_determinants() {
    let random = &mut private_random();
    for scalars in [Scalars::Rationals, Scalars::Finite(field(3)), Scalars::Finite(field(4))] {
        let polys = PolyRing(&scalars);
        for size in [1, 2, 3, 4, 5, 6].repeat(4) {
            let matrix = Matrix::from_fn(size, size, |_, _| match scalars.field() {
                Some(k) => Scalar::Finite(k.random(random)),
                None => Scalar::Rational(entry(random)),
            });
            let less_x = Matrix::from_fn(size, size, |i, j| {
                polys.poly(vec![matrix[i][j].clone(), scalars.integer(-i64::from(i == j))])
            });
            let coefficients = scalars.characteristic_polynomial(&matrix).into_iter().rev().collect();
            assert_eq!(polys.poly(coefficients), less_x.berkowitz(&polys));
        }
    }
}
