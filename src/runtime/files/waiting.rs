//! Files that may keep a reader or a writer waiting, such as pipes and terminals. On Unix, Ctrl-C ends the wait.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::time::Duration;

use crate::runtime::interrupt;

/// The time between two looks for a request to stop.
const PATIENCE: Duration = Duration::from_millis(20);

pub struct Interruptible(File);

#[cfg(unix)]
mod system {
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};

    use nix::libc::{ENXIO, O_NONBLOCK};
    use nix::poll::{PollFd, PollFlags, poll};

    use super::*;

    pub fn open(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
        let is_pipe = || path.metadata().is_ok_and(|file| file.file_type().is_fifo());
        options.custom_flags(O_NONBLOCK).open(path).map_err(|failure| {
            let has_no_reader = failure.raw_os_error() == Some(ENXIO) && is_pipe();
            if has_no_reader { ErrorKind::WouldBlock.into() } else { failure }
        })
    }

    /// A pipe with no writer yet would seem to have ended, if it were read before this.
    pub fn is_readable(file: &File) -> bool {
        let found = poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], PATIENCE.as_millis() as u8);
        !matches!(found, Ok(0) | Err(nix::Error::EINTR))
    }

    pub fn standard_input() -> io::Result<File> {
        io::stdin().as_fd().try_clone_to_owned().map(File::from)
    }
}

#[cfg(not(unix))]
mod system {
    use super::*;

    pub fn open(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
        options.open(path)
    }

    pub fn is_readable(_: &File) -> bool {
        true
    }

    #[cfg(windows)]
    pub fn standard_input() -> io::Result<File> {
        use std::os::windows::io::AsHandle;
        io::stdin().as_handle().try_clone_to_owned().map(File::from)
    }

    #[cfg(not(windows))]
    pub fn standard_input() -> io::Result<File> {
        Err(ErrorKind::Unsupported.into())
    }
}

/// Repeats an operation for as long as it would have to wait.
fn patiently<T>(mut operation: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        interrupt::poll();
        match operation() {
            Err(failure) if failure.kind() == ErrorKind::WouldBlock => std::thread::sleep(PATIENCE),
            outcome => return outcome,
        }
    }
}

pub fn open(options: &mut OpenOptions, path: &Path) -> io::Result<Interruptible> {
    patiently(|| system::open(options, path)).map(Interruptible)
}

/// With no buffer of its own.
pub fn standard_input() -> io::Result<Interruptible> {
    system::standard_input().map(Interruptible)
}

impl Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !system::is_readable(&self.0) {
            interrupt::poll();
        }
        patiently(|| self.0.read(buffer))
    }
}

impl Write for Interruptible {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        patiently(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
