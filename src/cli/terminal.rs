//! What the terminal can do.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;

/// Whether a terminal acts on escape codes. That of Windows does once it has been asked to.
pub fn has_escapes() -> bool {
    static ANSWER: OnceLock<bool> = OnceLock::new();
    *ANSWER.get_or_init(|| {
        let is_dumb =
            std::env::var("TERM").is_ok_and(|name| ["dumb", "cons25", "emacs"].contains(&&*name.to_lowercase()));
        !is_dumb && enable_ansi_support::enable_ansi_support().is_ok()
    })
}

/// Whether lines can be edited. With the output sent elsewhere, the editor needs the terminal by its own name.
pub fn can_edit() -> bool {
    let has_screen = || io::stdout().is_terminal() || !cfg!(unix) || std::fs::File::open("/dev/tty").is_ok();
    io::stdin().is_terminal() && has_escapes() && has_screen()
}

/// Whether someone can both read a lesson and answer it.
pub fn is_attended() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// Writes what is meant for the eye, and not for a file that takes the results.
pub fn show(text: &str) {
    let mut screen: Box<dyn io::Write> =
        if io::stdout().is_terminal() { Box::new(io::stdout()) } else { Box::new(io::stderr()) };
    // The next read shows whether the terminal has gone.
    let _ = screen.write_all(text.as_bytes()).and_then(|()| screen.flush());
}

/// Keeps keys from showing while it lives. An Enter that showed would leave the progress bar behind on the line above.
pub struct Muted(#[cfg(unix)] Option<nix::sys::termios::Termios>);

impl Muted {
    #[cfg(unix)]
    pub fn start() -> Muted {
        use nix::sys::termios::{LocalFlags, SetArg, tcgetattr, tcsetattr};
        Muted(tcgetattr(io::stdin()).ok().filter(|settings| {
            let mut muted = settings.clone();
            muted.local_flags.remove(LocalFlags::ECHO);
            tcsetattr(io::stdin(), SetArg::TCSANOW, &muted).is_ok()
        }))
    }

    #[cfg(not(unix))]
    pub fn start() -> Muted {
        Muted()
    }
}

#[cfg(unix)]
impl Drop for Muted {
    fn drop(&mut self) {
        if let Some(settings) = &self.0 {
            // If this fails, the terminal has gone.
            let _ = nix::sys::termios::tcsetattr(io::stdin(), nix::sys::termios::SetArg::TCSANOW, settings);
        }
    }
}
