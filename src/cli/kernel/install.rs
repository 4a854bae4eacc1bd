//! Registering the kernel with Jupyter.

use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use crate::cli::console::say;
use crate::cli::variable;
use crate::runtime::error::Result;
use crate::runtime::files;

/// The wheel installs this as it is, where its first argument finds the command.
const SPECIFICATION: &str = include_str!("wheel/data/share/jupyter/kernels/isocalc/kernel.json");

/// Where Jupyter looks for the files of this user.
fn data_folder() -> Option<PathBuf> {
    variable("JUPYTER_DATA_DIR").or_else(|| match std::env::consts::OS {
        "windows" => Some(variable("APPDATA")?.join("jupyter")),
        "macos" => Some(variable("HOME")?.join("Library/Jupyter")),
        _ => Some(variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share")))?.join("jupyter")),
    })
}

pub fn install(command: Option<&Path>) -> Result<()> {
    let Some(folder) = data_folder().map(|data| data.join("kernels").join("isocalc")) else {
        bail!("there is no home folder to install the kernel in"; "set JUPYTER_DATA_DIR to what `jupyter --data-dir` prints");
    };
    let Some(command) = command.and_then(Path::to_str) else {
        bail!("the path of this command is not known, or is not Unicode");
    };
    let mut specification: Json = SPECIFICATION.parse().expect("it is JSON");
    specification["argv"][0] = command.into();
    std::fs::create_dir_all(&folder).map_err(|failure| error!("{} cannot be made: {failure}", folder.display()))?;
    files::write(&folder.join("kernel.json"), &format!("{specification:#}\n"))?;
    say(&format!("The kernel `isocalc` is installed in {}", folder.display()))
}
