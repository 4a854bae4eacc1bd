//! Ctrl-C, and the signal for a file that grows too large.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::SIGINT;

use super::console::INTERRUPTED;
use crate::runtime::control::Control;

/// How long a script has to stop by itself. It cannot while its output is blocked.
const GRACE: Duration = Duration::from_millis(500);

/// What waits for the next Ctrl-C.
#[cfg(unix)]
fn waiter() -> io::Result<impl FnMut()> {
    let mut signals = signal_hook::iterator::Signals::new([SIGINT])?;
    Ok(move || while signals.wait().count() == 0 {})
}

#[cfg(not(unix))]
fn waiter() -> io::Result<impl FnMut()> {
    let pressed = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(SIGINT, pressed.clone())?;
    Ok(move || {
        while !pressed.swap(false, Ordering::Relaxed) {
            std::thread::sleep(GRACE / 20);
        }
    })
}

/// Whether Ctrl-C has asked for the end of the process.
#[derive(Clone, Default)]
pub struct Ending(Arc<AtomicBool>);

impl Ending {
    /// From now on Ctrl-C stops the running program, and with no prompt to return to, the process. Until then, or if
    /// this fails, it ends the process at once.
    pub fn catch_interrupts(&self, control: Control, has_prompt: bool) {
        let Ok(mut wait) = waiter() else { return };
        let ending = self.clone();
        let watch = move || {
            loop {
                wait();
                ending.0.store(!has_prompt, Ordering::Relaxed);
                control.interrupt();
                if !has_prompt {
                    std::thread::sleep(GRACE);
                    die_of_interrupt();
                    std::process::exit(INTERRUPTED.into());
                }
            }
        };
        let _ = std::thread::Builder::new().spawn(watch);
    }

    pub fn is_asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A shell ends its loop or script only if the command died of the signal. Where there is no such death, this returns.
pub fn die_of_interrupt() {
    if cfg!(unix) {
        let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
    }
}

/// Makes a write beyond `ulimit -f` fail, where it would end the process and lose the session.
pub fn survive_file_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}
