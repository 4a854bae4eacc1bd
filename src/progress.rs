//! How far the running computation has come, for whoever wants to draw it.
//!
//! Like a request to stop, this is process-wide, which keeps it out of the signatures of the mathematics.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The running tasks, the outermost first.
static TASKS: Mutex<Vec<Arc<Counter>>> = Mutex::new(Vec::new());

/// Whether a bar is on the screen. Whoever writes to the terminal holds this lock.
static SHOWN: Mutex<bool> = Mutex::new(false);

struct Counter {
    label: &'static str,
    total: u64,
    done: AtomicU64,
}

/// A piece of work with a known number of steps. It ends when dropped.
pub struct Task(Arc<Counter>);

fn tasks() -> MutexGuard<'static, Vec<Arc<Counter>>> {
    TASKS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Task {
    pub fn new(label: &'static str, total: u64) -> Task {
        let counter = Arc::new(Counter { label, total: total.max(1), done: AtomicU64::new(0) });
        tasks().push(counter.clone());
        Task(counter)
    }

    /// Also the place where a request to stop takes effect.
    pub fn advance(&self, steps: u64) {
        crate::interrupt::poll();
        self.0.done.fetch_add(steps, Ordering::Relaxed);
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        tasks().retain(|counter| !Arc::ptr_eq(counter, &self.0));
    }
}

/// The label of the outermost task and the part of it that is done, the next task counting as part of one step.
pub fn current() -> Option<(&'static str, f64)> {
    let tasks = tasks();
    let part = |inner: f64, task: &Arc<Counter>| {
        ((task.done.load(Ordering::Relaxed) as f64 + inner) / task.total as f64).min(1.0)
    };
    Some((tasks.first()?.label, tasks.iter().take(2).rev().fold(0.0, part)))
}

/// Takes the bar off the screen, and keeps it off while the guard lives. Set the guard after drawing a new one.
pub fn pause() -> MutexGuard<'static, bool> {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::take(&mut *shown) {
        eprint!("\r\x1b[2K");
    }
    shown
}
