//! Documents and pictures. Each carries a checksum, which tells it from a file that someone else wrote or edited.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::replace::create_numbered;
use crate::runtime::error::Result;
use crate::runtime::limits;

/// Writes text of several lines, whose format has these marks around a comment. A file that this did not write is
/// copied first, and the path of that copy is the result.
pub fn write_keeping_copy(path: &Path, text: &str, comment: [&str; 2]) -> Result<Option<PathBuf>> {
    let is_foreign = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) && !is_own(path, text, comment);
    let copy = is_foreign.then(|| copy_beside(path)).transpose().map_err(|failure| {
        error!("{} was not written by isocalc, and cannot be copied to keep it: {failure}", path.display(); "choose another name")
    })?;
    super::write(path, &stamped(text, comment)).inspect_err(|_| drop(copy.as_ref().map(fs::remove_file)))?;
    Ok(copy)
}

/// With the checksum, which is FNV-1a, in a comment on the second line.
fn stamped(text: &str, [open, close]: [&str; 2]) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let checksum = text.bytes().fold(0xcbf2_9ce4_8422_2325, step);
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    format!("{first}\n{open}Written by isocalc, checksum {checksum:016x}{close}\n{rest}")
}

/// Whether replacing the file by this text loses nothing that isocalc did not write.
fn is_own(path: &Path, text: &str, comment: [&str; 2]) -> bool {
    let mut old = String::new();
    if File::open(path).and_then(|file| file.take(limits::SCRIPT_BYTES).read_to_string(&mut old)).is_err() {
        return false;
    }
    match old.splitn(3, '\n').collect::<Vec<_>>()[..] {
        [first, _, rest] if stamped(&format!("{first}\n{rest}"), comment) == old => true,
        _ => old == text,
    }
}

/// To `name.bak`, or else `name.bak2` and so on.
fn copy_beside(path: &Path) -> io::Result<PathBuf> {
    let name = |n: u32| path.with_added_extension(if n == 1 { "bak".to_string() } else { format!("bak{n}") });
    let (mut file, copy) = create_numbered(name)?;
    let mut fill = || {
        file.set_permissions(path.metadata()?.permissions())?;
        io::copy(&mut File::open(path)?, &mut file)?;
        file.sync_all()
    };
    fill().inspect_err(|_| drop(fs::remove_file(&copy)))?;
    Ok(copy)
}
