//! Reading and writing the user's files.

mod encoding;
mod replace;
mod stamp;
mod waiting;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use self::encoding::{decode, decode_lines};
pub use self::replace::write;
pub use self::stamp::{write_data_keeping_copy, write_keeping_copy};
pub use self::waiting::standard_input;
use super::error::Result;
use super::limits;

pub fn read(path: &Path) -> Result<String> {
    let name = path.display().to_string();
    let file = waiting::open(File::options().read(true), path);
    read_from(file.map_err(|failure| error!("cannot read {name}: {failure}"))?, &name)
}

pub fn read_from(reader: impl Read, name: &str) -> Result<String> {
    let mut bytes = Vec::new();
    reader
        .take(limits::SCRIPT_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|failure| error!("cannot read {name}: {failure}"))?;
    if bytes.len() as u64 > limits::SCRIPT_BYTES {
        bail!("{name} is longer than {} bytes, which is the limit", limits::SCRIPT_BYTES);
    }
    decode(&bytes).filter(|text| !text.contains('\0')).ok_or_else(|| error!("{name} is not text"; "save it as UTF-8"))
}
