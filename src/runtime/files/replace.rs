//! Writing a file so that a failure leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use super::waiting;
use crate::runtime::error::Result;

/// As many symbolic links in a row as Linux follows.
const LINKS: usize = 40;

pub fn write(path: &Path, text: &str) -> Result<()> {
    replace(path, text.as_bytes()).map_err(|failure| error!("cannot write {}: {failure}", path.display()))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if path.metadata().is_ok_and(|file| !file.is_file()) {
        // A device or a pipe has no contents to lose, and must stay what it is.
        return waiting::open(File::options().write(true), path)?.write_all(bytes);
    }
    // Opening the old file also refuses one that is read-only, which renaming would not.
    let old = match File::options().write(true).open(path) {
        Err(failure) if failure.kind() == ErrorKind::NotFound => None,
        outcome => Some(outcome?),
    };
    let is_forbidden =
        |failure: &io::Error| matches!(failure.kind(), ErrorKind::PermissionDenied | ErrorKind::ResourceBusy);
    match (rename_onto(&followed(path), bytes, old.as_ref()), old) {
        (Err(failure), Some(old)) if is_forbidden(&failure) => overwrite(old, bytes, &fs::read(path)?),
        (outcome, _) => outcome,
    }
}

/// Where symbolic links lead, whether or not a file is there.
fn followed(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| Some(path.parent()?.join(path.read_link().ok()?));
    std::iter::successors(Some(path.to_path_buf()), next).take(LINKS).last().unwrap_or_default()
}

/// A new file with the first of the numbered names that is free.
pub(super) fn create_numbered(name: impl Fn(u32) -> PathBuf) -> io::Result<(File, PathBuf)> {
    for path in (1..100_000).map(name) {
        match File::create_new(&path) {
            Err(failure) if failure.kind() == ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|file| (file, path)),
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

/// Writes a complete file beside the target, which then takes its place in one step.
fn rename_onto(target: &Path, bytes: &[u8], old: Option<&File>) -> io::Result<()> {
    let (mut file, draft) = create_numbered(|n| target.with_file_name(format!(".isocalc-{n}.tmp")))?;
    let mut fill = || {
        if let Some(old) = old {
            file.set_permissions(old.metadata()?.permissions())?;
        }
        file.write_all(bytes)?;
        file.sync_all()
    };
    fill().and_then(|()| fs::rename(&draft, target)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// For a file in a folder that cannot be changed. The file keeps its space, so there is room to put it back.
fn overwrite(mut file: File, bytes: &[u8], before: &[u8]) -> io::Result<()> {
    let mut fill = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)
    };
    fill(bytes).inspect_err(|_| drop(fill(before)))
}
