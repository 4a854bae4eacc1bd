//! Matrices.

use std::sync::Arc;

use super::{Call, Topic};
use crate::algebra::{PolyRing, Scalar, Scalars, Symbol};
use crate::lang::{Builtin, ScalarMatrix, Value, arithmetic};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub static TOPIC: Topic = Topic {
    title: "Matrices",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "matrix(rows)",
            about: "A matrix of numbers or field elements. `M[i]` is a row, `M*list` applies it to a column, and `M^-1` \
                is its inverse.",
            paper: "",
            example: "M = matrix([[1, 2], [3, 4]])\nGF(7)(M)^-1\nM*[1, 1]",
            body: |call| arithmetic::matrix(&call.get::<Vec<Vec<Value>>>("rows")?),
        },
        Builtin {
            usage: "transpose(M)",
            about: "The matrix whose rows are the columns of M.",
            paper: "",
            example: "transpose(matrix([[1, 2], [3, 4]]))",
            body: |call| {
                matrix(call).map(|m| ScalarMatrix { scalars: m.scalars.clone(), entries: m.entries.transpose() }.into())
            },
        },
        Builtin {
            usage: "determinant(M)",
            about: "The determinant of a square matrix.",
            paper: "",
            example: "determinant(matrix([[1, 2], [3, 4]]))",
            body: |call| {
                matrix(call)
                    .and_then(|m| m.size().map(|_| Value::scalar(&m.scalars, m.scalars.determinant(&m.entries))))
            },
        },
        Builtin {
            usage: "characteristic_polynomial(M)",
            about: "det(x − M), for a square matrix. For an endomorphism of an elliptic curve, x² − trace·x + degree.",
            paper: "",
            example: "characteristic_polynomial(matrix([[1, 2], [3, 4]]))",
            body: |call| {
                if let Some(map) = call.value("M").as_map() {
                    let coefficients =
                        call.read("M", |_| map.characteristic_polynomial())?.map(|c| Scalar::Rational(c.into()));
                    return Ok(Value::dense(
                        &Scalars::Rationals,
                        &PolyRing(&Scalars::Rationals).poly(coefficients.into()),
                        &Symbol::x(),
                    ));
                }
                let m = matrix(call)?;
                let coefficients = m.size().map(|_| m.scalars.characteristic_polynomial(&m.entries))?;
                let polynomial = PolyRing(&m.scalars).poly(coefficients.into_iter().rev().gather());
                Ok(Value::dense(&m.scalars, &polynomial, &Symbol::x()))
            },
        },
        Builtin {
            usage: "rank(M)",
            about: "The rank of a matrix.",
            paper: "",
            example: "rank(GF(2)(matrix([[1, 2], [3, 4]])))",
            body: |call| matrix(call).map(|m| Value::integer(m.entries.rank(&m.scalars))),
        },
        Builtin {
            usage: "null_space(M)",
            about: "A basis of the columns v with Mv = 0.",
            paper: "",
            example: "null_space(matrix([[1, 2], [2, 4]]))",
            body: |call| {
                matrix(call).and_then(|m| {
                    Value::try_list(m.entries.null_space(&m.scalars).into_iter().map(|v| vector(&m.scalars, v)))
                })
            },
        },
        Builtin {
            usage: "solve(M, b)",
            about: "Some column v with Mv = b.",
            paper: "",
            example: "solve(matrix([[1, 2], [3, 4]]), [5, 6])",
            body: solve,
        },
    ],
};

fn matrix(call: &Call) -> Result<Arc<ScalarMatrix>> {
    call.get("M")
}

fn vector(scalars: &Scalars, entries: Vec<Scalar>) -> Result<Value> {
    Value::list(entries.into_iter().map(|entry| Value::scalar(scalars, entry)))
}

fn solve(call: &mut Call) -> Result<Value> {
    let height = matrix(call)?.entries.height();
    let right = call.get::<Vec<Value>>("b")?;
    if right.len() != height {
        bail!("the matrix has {height} rows, and `b` has {} entries", right.len());
    }
    let (scalars, moved) = Value::unify(&[call.value("M").clone(), arithmetic::matrix(&[right])?])?;
    let [Value::Matrix(m), Value::Matrix(b)] = &moved[..] else { unreachable!("matrices stay matrices") };
    vector(&scalars, m.entries.solve(&scalars, &b.entries[0]).ok_or_else(|| error!("the system has no solution"))?)
}
