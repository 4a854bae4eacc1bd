//! The tests that go through the language and the command. `UPDATE=1 cargo test` rewrites the expected outputs.

mod command;
mod data;
mod documents;
mod files;
mod frontends;
mod input;
mod layers;
mod notebooks;
mod scripts;
mod sessions;
#[cfg(unix)]
mod terminal;

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use isocalc::Session;

const BINARY: &str = env!("CARGO_BIN_EXE_isocalc");

fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The files of a folder with this ending, in order.
fn files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(path(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut found: Vec<_> = entries.filter(|file| file.extension().is_some_and(|own| own == ending)).collect();
    found.sort();
    found
}

/// What a program prints, followed by its error.
fn run_in(session: &mut Session, name: &str, program: &str) -> String {
    let mut output = Vec::new();
    let outcome = session.run(name, program, &mut output);
    String::from_utf8(output).unwrap() + &outcome.map_or_else(|error| format!("{error}\n"), |()| String::new())
}

fn run(program: &str) -> String {
    run_in(&mut Session::new(), "test", program)
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command
        .args(arguments)
        .env("ISOCALC_HISTORY", "")
        .env("ISOCALC_PROGRESS", "")
        .env_remove("NO_COLOR")
        .stdin(Stdio::null());
    command
}

/// Runs a program under a `ulimit`.
#[cfg(unix)]
fn limited(limit: &str, program: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit {limit} && exec \"$0\" -e \"$1\""), BINARY, program]).stdin(Stdio::null());
    command
}

/// The standard output of a command that must succeed.
fn printed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{command:?}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

fn assert_file_is(file: &Path, expected: &str) {
    if std::env::var_os("UPDATE").is_some() {
        return std::fs::write(file, expected).unwrap();
    }
    let stored = std::fs::read_to_string(file).unwrap_or_default();
    let difference = stored.lines().zip(expected.lines()).zip(1..).find(|((stored, expected), _)| stored != expected);
    assert!(stored == expected, "{} is out of date; ((stored, now), line): {difference:?}", file.display());
}
