//! How far the running computation has come, for whoever wants to draw it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use super::parallel::lock;
use super::{control, interrupt};

/// How far a program has come with its present piece of work.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What the work is, such as "summing over the kernel".
    pub label: &'static str,
    /// The part that is done, from 0 to 1.
    pub done: f64,
}

/// The running tasks of a session, the outermost first.
#[derive(Default)]
pub(super) struct Tasks(Mutex<Vec<Arc<Counter>>>);

struct Counter {
    label: &'static str,
    total: u64,
    done: AtomicU64,
}

/// A piece of work with a known number of steps. It ends when dropped.
pub struct Task(Arc<Counter>);

impl Tasks {
    fn list(&self) -> MutexGuard<'_, Vec<Arc<Counter>>> {
        lock(&self.0)
    }

    /// That of the outermost task. The next one counts as part of one of its steps.
    pub fn progress(&self) -> Option<Progress> {
        let tasks = self.list();
        let part = |inner: f64, task: &Arc<Counter>| {
            ((task.done.load(Ordering::Relaxed) as f64 + inner) / task.total as f64).min(1.0)
        };
        Some(Progress { label: tasks.first()?.label, done: tasks.iter().take(2).rev().fold(0.0, part) })
    }
}

impl Task {
    pub fn new(label: &'static str, total: u64) -> Task {
        let counter = Arc::new(Counter { label, total: total.max(1), done: AtomicU64::new(0) });
        if let Some(session) = control::current() {
            session.tasks.list().push(counter.clone());
        }
        Task(counter)
    }

    /// Also a place where a request to stop takes effect.
    pub fn advance(&self, steps: u64) {
        interrupt::poll();
        self.0.done.fetch_add(steps, Ordering::Relaxed);
        #[cfg(web)]
        super::host::offer_progress();
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        if let Some(session) = control::current() {
            session.tasks.list().retain(|counter| !Arc::ptr_eq(counter, &self.0));
        }
    }
}
