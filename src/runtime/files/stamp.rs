//! Files that isocalc may write again. Each carries a checksum, which tells it from one that someone else wrote or edited.
//!
//! A document or a picture has it in a comment. Data has no room for one, so there it is the fraction of a second in the time
//! of modification. Where a file system loses that, the file counts as someone else's, and is kept.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use super::replace::create_numbered;
use crate::runtime::error::Result;
use crate::runtime::limits;

/// Writes text of several lines, whose format has these marks around a comment. A file that this did not write is
/// copied first, and the path of that copy is the result.
pub fn write_keeping_copy(path: &Path, text: &str, comment: [&str; 2]) -> Result<Option<PathBuf>> {
    replace_keeping_copy(path, &stamped(text, comment), &|| is_own(path, text, comment))
}

/// The same for text that must stay as it is.
pub fn write_data_keeping_copy(path: &Path, text: &str) -> Result<Option<PathBuf>> {
    let is_own = || {
        let fraction = path.metadata().ok()?.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.subsec_nanos();
        contents(path).map(|old| old == text || fraction == as_fraction(&old))
    };
    let copy = replace_keeping_copy(path, text, &|| is_own() == Some(true))?;
    let stamp = || {
        let written =
            path.metadata().ok().filter(|file| file.is_file())?.modified().ok()?.duration_since(UNIX_EPOCH).ok()?;
        // The time moves back, by less than a second.
        let seconds = written.as_secs().checked_sub((as_fraction(text) > written.subsec_nanos()).into())?;
        File::options()
            .write(true)
            .open(path)
            .ok()?
            .set_modified(UNIX_EPOCH + Duration::new(seconds, as_fraction(text)))
            .ok()
    };
    stamp();
    Ok(copy)
}

/// In nanoseconds, of which Windows keeps only the hundreds. It is never zero.
fn as_fraction(text: &str) -> u32 {
    (checksum(text) % 9_999_999 + 1) as u32 * 100
}

/// FNV-1a.
fn checksum(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

fn contents(path: &Path) -> Option<String> {
    let mut text = String::new();
    File::open(path).and_then(|file| file.take(limits::SCRIPT_BYTES).read_to_string(&mut text)).ok().map(|_| text)
}

fn replace_keeping_copy(path: &Path, text: &str, is_own: &dyn Fn() -> bool) -> Result<Option<PathBuf>> {
    let is_foreign = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) && !is_own();

    let copy = is_foreign.then(|| copy_beside(path)).transpose().map_err(|failure| {
        error!("{} was not written by isocalc, and cannot be copied to keep it: {failure}", path.display(); "choose another name")
    })?;
    super::write(path, text).inspect_err(|_| drop(copy.as_ref().map(fs::remove_file)))?;
    Ok(copy)
}

/// With the checksum in a comment on the second line.
fn stamped(text: &str, [open, close]: [&str; 2]) -> String {
    let checksum = checksum(text);

    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    format!("{first}\n{open}Written by isocalc, checksum {checksum:016x}{close}\n{rest}")
}

/// Whether replacing the file by this text loses nothing that isocalc did not write.
fn is_own(path: &Path, text: &str, comment: [&str; 2]) -> bool {
    let Some(old) = contents(path) else { return false };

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
