//! The lessons that the user has finished: a file with the name of one, or of a part of one, on each line.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use super::terminal;
use crate::runtime::files;
use crate::runtime::items::Gather;

fn path() -> Option<PathBuf> {
    super::state_file("progress", "ISOCALC_PROGRESS")
}

/// None, if the file cannot be read.
pub fn finished() -> Vec<String> {
    let text = path().filter(|path| path.is_file()).and_then(|path| files::read(&path).ok());
    text.unwrap_or_default().split_whitespace().map(str::to_string).gather()
}

/// The course goes on without a file that cannot be written.
pub fn record(lesson: &str) {
    if let Err(failure) = append(lesson) {
        terminal::show(&format!("note: your progress is not being saved: {failure}\n"));
    }
}

fn append(lesson: &str) -> io::Result<()> {
    let Some(path) = path().filter(|_| !finished().iter().any(|own| own == lesson)) else { return Ok(()) };
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let lacks_ending = fs::read(&path).is_ok_and(|bytes| bytes.last().is_some_and(|last| *last != b'\n'));
    let line = format!("{}{lesson}\n", if lacks_ending { "\n" } else { "" });
    File::options().create(true).append(true).open(path)?.write_all(line.as_bytes())
}
