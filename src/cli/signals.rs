//! Ctrl-C, and the signal for a file that grows too large.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::SIGINT;

/// How long a script has to stop by itself.
const GRACE: Duration = Duration::from_millis(500);

/// From now on Ctrl-C sets the flag. Until then, or if this fails, it ends the process.
pub fn catch_interrupts(flag: Arc<AtomicBool>) {
    let _ = signal_hook::flag::register(SIGINT, flag);
}

/// With no prompt to return to, Ctrl-C must end the process even while its output is blocked.
pub fn insist_on_interrupts(flag: Arc<AtomicBool>) {
    let watch = move || {
        while !flag.load(Ordering::Relaxed) {
            std::thread::sleep(GRACE);
        }
        std::thread::sleep(GRACE);
        die_of_interrupt();
    };
    // Without it, Ctrl-C still stops every computation.
    let _ = std::thread::Builder::new().spawn(watch);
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
