//! The extension module `isocalc._native`, over the public API of values. The package beside it makes the functions.

mod convert;
mod value;
mod worker;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use self::convert::to_python;
use self::value::Wrapped;
use self::worker::in_session;
use crate::session::Session;

pyo3::create_exception!(isocalc, Error, PyException, "A failure, with its `cause`, and its `mend` or None.");

fn raised(py: Python, error: &crate::runtime::error::Error) -> PyErr {
    let text = match (error.location(), error.mend()) {
        (Some(_), _) => error.to_string().trim_start_matches("error: ").to_string(),
        (None, Some(mend)) => format!("{}\nhelp: {mend}", error.message()),
        (None, None) => error.message().to_string(),
    };
    let exception = Error::new_err(text);
    let object = exception.value(py);
    object
        .setattr("cause", error.message())
        .and_then(|()| object.setattr("mend", error.mend()))
        .err()
        .unwrap_or(exception)
}

/// Runs a program of the language, after setting the variables that are given by name. It gives the last value.
#[pyfunction]
#[pyo3(signature = (program, /, **variables))]
fn run<'py>(py: Python<'py>, program: String, variables: Option<&Bound<'py, PyDict>>) -> PyResult<Bound<'py, PyAny>> {
    let variables = convert::named(variables)?;
    let value = in_session(py, move |session, output| {
        variables.into_iter().for_each(|(name, value)| session.set(&name, value));
        session.evaluate(&program, output)
    })?;
    to_python(py, value)
}

/// The symbol of this name.
#[pyfunction]
fn symbol(py: Python, name: String) -> PyResult<Wrapped> {
    in_session(py, move |session, _| session.symbol(&name)).map(Wrapped)
}

/// Each builtin, with its name, its usage and its help.
#[pyfunction]
fn table() -> Vec<(&'static str, &'static str, &'static str, Option<Wrapped>)> {
    let session = Session::new();
    crate::builtins::all().map(|own| (own.name(), own.usage, own.about, session.get(own.name()).map(Wrapped))).collect()
}

/// The `isocalc` command, with its exit status.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>, file: PathBuf) -> u8 {
    py.detach(|| crate::cli::command(arguments, Some(file)))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    let error = module.py().get_type::<Error>();
    ["cause", "mend"].into_iter().try_for_each(|name| error.setattr(name, module.py().None()))?;
    module.add("Error", error)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Wrapped>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(symbol, module)?)?;
    module.add_function(wrap_pyfunction!(table, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;

    module.add_function(wrap_pyfunction!(worker::after_fork, module)?)
}
