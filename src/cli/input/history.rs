//! The file of the lines that were entered, in rustyline's format: `#V2`, and then one escaped entry on each line.
//!
//! rustyline itself gives up on a file with one bad byte, and rewrites it in place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::runtime::error::Result;
use crate::runtime::files;
use crate::runtime::items::Gather;

const HEADING: &str = "#V2\n";

/// The entries that are kept. The file is cut back to them once it has twice as many.
pub const ENTRIES: usize = 10_000;

pub struct History {
    path: PathBuf,
    /// Whether the file has been made ready for appending.
    is_ready: bool,
}

fn escape(entry: &str) -> String {
    entry.replace('\\', "\\\\").replace('\n', "\\n") + "\n"
}

fn unescape(line: &str) -> String {
    line.split("\\\\").map(|part| part.replace("\\n", "\n")).gather::<Vec<_>>().join("\\")
}

/// The entries of a file in any encoding, with or without the heading, and whether one can be appended as it is.
fn read(path: &Path) -> io::Result<(Vec<String>, bool)> {
    let bytes = if path.is_file() { fs::read(path)? } else { Vec::new() };
    let is_current = bytes.starts_with(HEADING.as_bytes());
    let text = files::decode(&bytes).filter(|_| !is_current).unwrap_or_else(|| files::decode_lines(&bytes));
    let mut lines = text.trim_start_matches('\u{FEFF}').lines().filter(|line| !line.is_empty()).peekable();
    let is_escaped = lines.next_if_eq(&HEADING.trim_end()).is_some();
    let entries: Vec<String> = lines.map(|line| if is_escaped { unescape(line) } else { line.to_string() }).gather();
    let is_ready = is_current && bytes.ends_with(b"\n") && entries.len() < 2 * ENTRIES;
    Ok((entries, is_ready))
}

impl History {
    pub fn find() -> Option<History> {
        Some(History { path: crate::cli::state_file("history", "ISOCALC_HISTORY")?, is_ready: false })
    }

    /// None if the file cannot be read, which [`Self::append`] reports.
    pub fn entries(&self) -> Vec<String> {
        read(&self.path).map(|(entries, _)| entries).unwrap_or_default()
    }

    pub fn append(&mut self, entry: &str) -> Result<()> {
        let cannot = |failure: io::Error| error!("cannot write {}: {failure}", self.path.display());
        self.path.parent().map_or(Ok(()), fs::create_dir_all).map_err(cannot)?;
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        options.create(true).append(true);
        if !self.is_ready {
            options.open(&self.path).map_err(cannot)?;
            if let (entries, false) = read(&self.path).map_err(cannot)? {
                let kept = entries[entries.len().saturating_sub(ENTRIES)..].iter().map(|entry| escape(entry));
                files::write(&self.path, &kept.fold(HEADING.to_string(), |text, line| text + &line))?;
            }
            self.is_ready = true;
        }
        options.open(&self.path).and_then(|mut file| file.write_all(escape(entry).as_bytes())).map_err(cannot)
    }
}
