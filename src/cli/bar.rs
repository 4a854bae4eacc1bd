//! The progress bar. It appears on a terminal only, once a computation has run for half a second.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::progress;

const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
const CELLS: usize = 24;

/// Draws until it is dropped.
pub struct Bar(Option<(Sender<()>, JoinHandle<()>)>);

impl Bar {
    pub fn start() -> Bar {
        if !io::stderr().is_terminal() || !super::terminal::has_escapes() {
            return Bar(None);
        }
        let ((stop, stopped), start) = (mpsc::channel(), Instant::now());
        let draw = move || {
            let mut wait = DELAY;
            while stopped.recv_timeout(std::mem::replace(&mut wait, TICK)) == Err(RecvTimeoutError::Timeout) {
                let mut shown = progress::pause();
                *shown = write!(io::stderr(), "\r{}", line(start.elapsed())).is_ok();
            }
            drop(progress::pause());
        };
        Bar(thread::Builder::new().spawn(draw).ok().map(|thread| (stop, thread)))
    }
}

/// Work of unknown length gets a block that travels along the bar.
fn line(elapsed: Duration) -> String {
    let cells = |is_full: &dyn Fn(usize) -> bool| {
        (0..CELLS).map(|cell| if is_full(cell) { '█' } else { '░' }).collect::<String>()
    };
    let (seconds, head) = (elapsed.as_secs_f64(), (elapsed.as_millis() / TICK.as_millis()) as usize);
    match progress::current() {
        Some((label, done)) => format!(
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
            drop(stop);
            // If it failed, there is no bar to remove.
            let _ = thread.join();
        }
    }
}
