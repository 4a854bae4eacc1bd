//! Python's objects as values, and back.

use num_bigint::BigInt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyDict, PyInt, PyList, PyRange, PyString, PyTuple, PyType};

use super::raised;
use super::value::Wrapped;
use crate::runtime::limits;
use crate::session::{Value, View};

fn fraction(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    FRACTION.import(py, "fractions", "Fraction")
}

fn signed(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    let keywords = PyDict::new(py);
    keywords.set_item("signed", true).map(|()| keywords)
}

fn to_integer(object: &Bound<PyAny>) -> PyResult<BigInt> {
    if let Ok(small) = object.extract::<i64>() {
        return Ok(small.into());
    }
    let length = object.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
    let bytes = object.call_method("to_bytes", (length, "little"), Some(&signed(object.py())?))?;
    Ok(BigInt::from_signed_bytes_le(bytes.extract()?))
}

fn from_integer<'py>(py: Python<'py>, n: &BigInt) -> PyResult<Bound<'py, PyAny>> {
    match i64::try_from(n) {
        Ok(small) => Ok(PyInt::new(py, small).into_any()),
        Err(_) => py.get_type::<PyInt>().call_method(
            "from_bytes",
            (PyBytes::new(py, &n.to_signed_bytes_le()), "little"),
            Some(&signed(py)?),
        ),
    }
}

fn convert(object: &Bound<PyAny>, depth: usize) -> PyResult<Value> {
    let py = object.py();
    let inner = |part: &Bound<PyAny>| convert(part, depth + 1);
    let made = if let Ok(own) = object.cast::<Wrapped>() {
        Ok(own.get().0.clone())
    } else if let Ok(truth) = object.cast::<PyBool>() {
        Ok(truth.is_true().into())
    } else if object.is_instance_of::<PyInt>() {
        Value::integer(to_integer(object)?)
    } else if let Ok(text) = object.cast::<PyString>() {
        Ok(Value::from(&*text.to_cow()?))
    } else if object.is_none() {
        Ok(Value::NOTHING)
    } else if depth > limits::VALUE_DEPTH {
        Err(error!("values are nested more than {} deep", limits::VALUE_DEPTH))
    } else if object.is_instance_of::<PyList>()
        || object.is_instance_of::<PyTuple>()
        || object.is_instance_of::<PyRange>()
    {
        match object.len() {
            Ok(..=limits::LENGTH) => {
                Value::list(object.try_iter()?.map(|item| inner(&item?)).collect::<PyResult<Vec<_>>>()?)
            }
            _ => Err(error!("this has more than {} entries, which is the limit", limits::LENGTH)),
        }
    } else if let Ok(table) = object.cast::<PyDict>() {
        let pair = |pair: Bound<PyAny>| Ok((inner(&pair.get_item(0)?)?, inner(&pair.get_item(1)?)?));
        Value::dictionary(table.items().into_iter().map(pair).collect::<PyResult<Vec<_>>>()?)
    } else if object.is_instance(fraction(py)?)? {
        Value::rational(to_integer(&object.getattr("numerator")?)?, to_integer(&object.getattr("denominator")?)?)
    } else {
        return inner(&py.import("isocalc._foreign")?.call_method1("convert", (object,))?);
    };
    made.map_err(|error| raised(py, &error))
}

pub fn to_value(object: &Bound<PyAny>) -> PyResult<Value> {
    convert(object, 0)
}

/// `None` for an object of a type that stands for no value.
pub fn to_operand(object: &Bound<PyAny>) -> PyResult<Option<Value>> {
    match to_value(object) {
        Err(error) if error.is_instance_of::<PyTypeError>(object.py()) => Ok(None),
        outcome => outcome.map(Some),
    }
}

pub fn named(keywords: Option<&Bound<PyDict>>) -> PyResult<Vec<(String, Value)>> {
    let pairs = keywords.into_iter().flat_map(|keywords| keywords.iter());
    pairs.map(|(name, value)| Ok((name.extract()?, to_value(&value)?))).collect()
}

pub fn to_python(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    Ok(match value.view() {
        View::Nothing => py.None().into_bound(py),
        View::Bool(truth) => PyBool::new(py, truth).to_owned().into_any(),
        View::Integer(n) => from_integer(py, &n)?,
        View::Rational(above, below) => fraction(py)?.call1((from_integer(py, &above)?, from_integer(py, &below)?))?,
        View::Text(text) => PyString::new(py, text).into_any(),
        View::List(items) => {
            PyList::new(py, items.into_iter().map(|item| to_python(py, item)).collect::<PyResult<Vec<_>>>()?)?
                .into_any()
        }
        View::Record(_) | View::Other => Bound::new(py, Wrapped(value))?.into_any(),
    })
}
