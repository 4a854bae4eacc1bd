//! Reading and writing the user's files: on disk, or for the browser page in memory.

mod encoding;
#[cfg(web)]
mod memory;
mod replace;
mod stamp;
mod waiting;

use std::io::Read;

pub use self::encoding::{decode, decode_lines};
#[cfg(web)]
pub use self::memory::*;
pub use self::waiting::standard_input;
#[cfg(not(web))]
pub use self::{
    replace::write,
    stamp::{write_data_keeping_copy, write_keeping_copy},
};
use super::error::Result;
use super::limits;

#[cfg(not(web))]
pub fn exists(path: &std::path::Path) -> bool {
    path.exists()
}

#[cfg(not(web))]
pub fn read(path: &std::path::Path) -> Result<String> {
    let name = path.display().to_string();
    let file = waiting::open(std::fs::File::options().read(true), path);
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
