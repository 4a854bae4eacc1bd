//! The files of the browser page: copies of those that the user has opened, and those that programs have written.
//!
//! A browser tells a page a file's name and not its folder, so only the last part of a path counts.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::runtime::error::Result;
use crate::runtime::parallel::lock;

static FILES: Mutex<BTreeMap<String, Vec<u8>>> = Mutex::new(BTreeMap::new());

/// What the page has yet to hear of: the texts to download by their names, and the last file that was not found.
static WRITTEN: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());
static MISSING: Mutex<Option<String>> = Mutex::new(None);

fn name_of(path: &Path) -> String {
    path.to_string_lossy().rsplit(['/', '\\']).next().unwrap_or_default().to_string()
}

pub fn keep(name: &str, bytes: Vec<u8>) {
    lock(&FILES).insert(name.to_string(), bytes);
}

pub fn names() -> Vec<String> {
    lock(&FILES).keys().cloned().collect()
}

pub fn take_written() -> BTreeMap<String, String> {
    std::mem::take(&mut lock(&WRITTEN))
}

pub fn take_missing() -> Option<String> {
    lock(&MISSING).take()
}

pub fn exists(path: &Path) -> bool {
    lock(&FILES).contains_key(&name_of(path))
}

pub fn read(path: &Path) -> Result<String> {
    let name = name_of(path);
    if let Some(bytes) = lock(&FILES).get(&name) {
        return super::read_from(&bytes[..], &name);
    }
    *lock(&MISSING) = Some(name).filter(|name| !name.is_empty());
    bail!("cannot read {}: no file of that name has been opened here", path.display(); "a page sees only the files that you choose for it")
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    let name = name_of(path);
    if name.is_empty() {
        bail!("cannot write {}: the path does not end in the name of a file", path.display());
    }
    keep(&name, text.into());
    lock(&WRITTEN).insert(name, text.to_string());
    Ok(())
}

/// The browser asks before a download replaces a file, so no copy is needed.
pub fn write_data_keeping_copy(path: &Path, text: &str) -> Result<Option<PathBuf>> {
    write(path, text).map(|()| None)
}

pub fn write_keeping_copy(path: &Path, text: &str, _comment: [&str; 2]) -> Result<Option<PathBuf>> {
    write_data_keeping_copy(path, text)
}
