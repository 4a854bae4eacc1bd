//! The progress bar. It appears on a terminal only, once a computation has run for half a second.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::runtime::control::Control;
use crate::runtime::items::Gather;
use crate::runtime::parallel::lock;
use crate::runtime::progress::Progress;

const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
const CELLS: usize = 24;

/// Whether a bar is on the screen. Whoever writes to the terminal holds this lock.
static SHOWN: Mutex<bool> = Mutex::new(false);

/// Takes the bar off the screen, and keeps it off while the guard lives. Set the guard after drawing a new one.
pub fn pause() -> MutexGuard<'static, bool> {
    let mut shown = lock(&SHOWN);
    if std::mem::take(&mut *shown) {
        eprint!("\r\x1b[2K");
    }
    shown
}

/// Draws until it is dropped, which sets the flag.
pub struct Bar(Option<(Arc<AtomicBool>, JoinHandle<()>)>);

impl Bar {
    pub fn start(control: Control) -> Bar {
        if !io::stderr().is_terminal() || !super::terminal::has_escapes() {
            return Bar(None);
        }
        let stop = Arc::new(AtomicBool::new(false));
        let is_stopped = stop.clone();
        let start = Instant::now();
        let draw = move || {
            while !is_stopped.load(Ordering::Relaxed) {
                if start.elapsed() >= DELAY {
                    let mut shown = pause();
                    *shown = write!(io::stderr(), "\r{}", line(control.progress(), start.elapsed())).is_ok();
                }
                thread::park_timeout(TICK);
            }
            drop(pause());
        };
        Bar(thread::Builder::new().spawn(draw).ok().map(|thread| (stop, thread)))
    }
}

/// Work of unknown length gets a block that travels along the bar.
pub fn line(progress: Option<Progress>, elapsed: Duration) -> String {
    let cells = |is_full: &dyn Fn(usize) -> bool| {
        (0..CELLS).map(|cell| if is_full(cell) { '█' } else { '░' }).gather::<String>()
    };
    let seconds = elapsed.as_secs_f64();
    let head = (elapsed.as_millis() / TICK.as_millis()) as usize;
    match progress {
        Some(Progress { label, done }) => format!(
            "{} {:3.0}% {seconds:.1} s  {label}",
            cells(&|cell| (cell as f64) < done * CELLS as f64),
            100.0 * done
        ),
        None => format!("{}      {seconds:.1} s", cells(&|cell| (head + CELLS - cell) % CELLS < 3)),
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            stop.store(true, Ordering::Relaxed);
            thread.thread().unpark();
            // If it failed, there is no bar to remove.
            let _ = thread.join();
        }
    }
}
