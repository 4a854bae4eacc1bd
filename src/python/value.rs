//! The class `isocalc.Value`, for every value that Python has no type of its own for.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use pyo3::exceptions::{PyAttributeError, PyIndexError, PyKeyError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyInt, PyIterator, PyList, PyTuple};

use super::convert::{named, to_operand, to_python, to_value};
use super::worker::in_session;
use crate::session::{Operator, Session, Value, View};

type Object<'py> = Bound<'py, PyAny>;

/// A value of isocalc, such as a field, a curve, a point or an isogeny. It never changes.
#[pyclass(name = "Value", module = "isocalc", frozen)]
pub struct Wrapped(pub Value);

/// A builtin, which no variable of the user's session can hide.
fn builtin(name: &str) -> Value {
    static FRESH: LazyLock<Session> = LazyLock::new(Session::new);
    FRESH.get(name).expect("there is such a builtin")
}

fn apply(py: Python, operator: Operator, a: Value, b: Value) -> PyResult<Object> {
    to_python(py, in_session(py, move |session, _| session.apply(operator, &a, &b))?)
}

impl Wrapped {
    fn operate<'py>(&self, operator: Operator, other: &Object<'py>, is_second: bool) -> PyResult<Object<'py>> {
        match (to_operand(other)?, other.py()) {
            (None, py) => Ok(py.NotImplemented().into_bound(py)),
            (Some(other), py) if is_second => apply(py, operator, other, self.0.clone()),
            (Some(other), py) => apply(py, operator, self.0.clone(), other),
        }
    }

    fn given_to<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Object<'py>> {
        let (callee, own) = (builtin(name), self.0.clone());
        to_python(py, in_session(py, move |session, output| session.call(&callee, &[own], &[], output))?)
    }

    /// Its entries, if it is a matrix or a point of a product, or the keys of a dictionary.
    fn entries<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        match self.0.kind() {
            "dictionary" => self.given_to(py, "keys"),
            "matrix" | "list" => {
                let entry = |index: usize| self.__getitem__(&index.into_pyobject(py)?.into_any());
                Ok(PyList::new(py, (0..self.__len__(py)?).map(entry).collect::<PyResult<Vec<_>>>()?)?.into_any())
            }
            kind => {
                Err(PyTypeError::new_err(format!("a value of the kind {kind} has no entries; try isocalc.elements")))
            }
        }
    }
}

#[pymethods]
impl Wrapped {
    #[pyo3(signature = (*arguments, **keywords))]
    fn __call__<'py>(
        &self,
        arguments: &Bound<'py, PyTuple>,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Object<'py>> {
        let (py, callee, keywords) = (arguments.py(), self.0.clone(), named(keywords)?);
        let arguments = arguments.iter().map(|argument| to_value(&argument)).collect::<PyResult<Vec<_>>>()?;
        let result = in_session(py, move |session, output| {
            let keywords: Vec<_> = keywords.iter().map(|(name, value)| (&**name, value.clone())).collect();
            session.call(&callee, &arguments, &keywords, output)
        });
        to_python(py, result?)
    }

    fn __add__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Add, other, false)
    }

    fn __radd__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        // Python's `sum` starts from 0, which the language adds only to scalars.
        if other.is_instance_of::<PyInt>() && !other.is_truthy()? {
            return self.operate(Operator::Multiply, &1i32.into_pyobject(other.py())?.into_any(), true);
        }
        self.operate(Operator::Add, other, true)
    }

    fn __sub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Subtract, other, false)
    }

    fn __rsub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Subtract, other, true)
    }

    fn __mul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Multiply, other, false)
    }

    fn __rmul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Multiply, other, true)
    }

    fn __truediv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Divide, other, false)
    }

    fn __rtruediv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Divide, other, true)
    }

    fn __mod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Remainder, other, false)
    }

    fn __rmod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Remainder, other, true)
    }

    fn __pow__<'py>(&self, other: &Object<'py>, modulus: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        match modulus {
            Some(_) => Err(PyTypeError::new_err("write isocalc.power_mod(a, e, m)")),
            None => self.operate(Operator::Power, other, false),
        }
    }

    fn __xor__(&self, _other: &Object) -> PyResult<()> {
        Err(PyTypeError::new_err("in Python a power is written with **"))
    }

    fn __neg__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Multiply, &(-1i32).into_pyobject(py)?.into_any(), true)
    }

    fn __pos__(this: Py<Self>) -> Py<Self> {
        this
    }

    /// Values that the language refuses to compare are different, as Python's containers need, unless they are one object.
    fn __eq__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> PyResult<Object<'py>> {
        match this.get().operate(Operator::Equal, other, false) {
            Err(error) if error.is_instance_of::<super::Error>(other.py()) => {
                Ok(PyBool::new(other.py(), this.is(other)).to_owned().into_any())
            }
            outcome => outcome,
        }
    }

    fn __ne__(this: &Bound<Self>, other: &Object) -> PyResult<bool> {
        this.as_any().eq(other).map(|is_equal| !is_equal)
    }

    fn __le__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::AtMost, other, false)
    }

    fn __ge__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::AtLeast, other, false)
    }

    fn __lt__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.operate(Operator::Less, other, false)
    }

    /// An element of a prime field hashes as the least integer that it equals.
    fn __hash__(&self, py: Python) -> PyResult<isize> {
        if self.0.kind() == "field element" {
            match self.given_to(py, "lift") {
                Err(error) if error.is_instance_of::<super::Error>(py) => {}
                outcome => return outcome?.hash(),
            }
        }
        let mut hasher = DefaultHasher::new();
        py.detach(|| self.0.hash(&mut hasher));
        Ok(hasher.finish() as isize)
    }

    /// False for a zero and for an empty dictionary.
    fn __bool__(this: &Bound<Self>) -> PyResult<bool> {
        if this.get().0.kind() == "dictionary" {
            return Ok(this.get().__len__(this.py())? > 0);
        }
        Ok(!Self::__eq__(this, &0i32.into_pyobject(this.py())?.into_any())?.is_truthy()?)
    }

    fn __int__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.given_to(py, "lift")
    }

    fn __contains__(&self, item: &Object) -> PyResult<bool> {
        apply(item.py(), Operator::In, to_value(item)?, self.0.clone())?.is_truthy()
    }

    fn __len__(&self, py: Python) -> PyResult<usize> {
        if !matches!(self.0.kind(), "dictionary" | "matrix" | "list") {
            return Err(PyTypeError::new_err(format!("a value of the kind {} has no length", self.0.kind())));
        }
        self.given_to(py, "len")?.extract()
    }

    fn __getitem__<'py>(&self, index: &Object<'py>) -> PyResult<Object<'py>> {
        let py = index.py();
        // M[i, j] is an entry, where M[[i, j]] is two rows.
        if let (Ok(pair), "matrix") = (index.cast::<PyTuple>(), self.0.kind()) {
            let (row, column): (Object, Object) = pair.extract()?;
            return self.__getitem__(&row.extract::<i64>()?.into_pyobject(py)?.into_any())?.get_item(column);
        }
        apply(py, Operator::Index, self.0.clone(), to_value(index)?).map_err(|error| match self.0.kind() {
            _ if !error.is_instance_of::<super::Error>(py) => error,
            "dictionary" => PyKeyError::new_err((index.clone().unbind(),)),
            "matrix" | "list" => PyIndexError::new_err(error.value(py).to_string()),
            _ => error,
        })
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.entries(py)?.try_iter()
    }

    fn __getattr__<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Object<'py>> {
        // Python and its tools probe for many such names.
        if name.starts_with('_') && !matches!(self.0.view(), View::Record(_)) {
            return Err(PyAttributeError::new_err(name.to_string()));
        }
        let (own, name) = (self.0.clone(), name.to_string());
        let found = in_session(py, move |_, _| Ok(own.member(&name)))?;
        to_python(
            py,
            found.map_err(|error| PyAttributeError::new_err(super::raised(py, &error).value(py).to_string()))?,
        )
    }

    fn __repr__(&self, py: Python) -> String {
        py.detach(|| self.0.to_string())
    }

    fn _repr_latex_(&self, py: Python) -> PyResult<String> {
        Ok(format!("$\\displaystyle {}$", self.given_to(py, "latex")?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, (Object<'py>,))> {
        Ok((py.import("isocalc")?.getattr("run")?, (self.given_to(py, "source")?,)))
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __deepcopy__(this: Py<Self>, _memo: &Object) -> Py<Self> {
        this
    }

    /// The same object in Sage, which must be installed.
    fn sage<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        this.py().import("isocalc._to_sage")?.call_method1("convert", (this,))
    }
}
