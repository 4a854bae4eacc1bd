//! A session's handle on its running program: stopping it, watching it, and the threads that it works on.
//!
//! The threads that run the program know their handle, which keeps it out of the signatures of the mathematics.

use std::cell::RefCell;
use std::sync::atomic::{AtomicIsize, AtomicU8, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, Weak};

use rayon_core::ThreadPool;

use super::parallel::lock;
use super::progress::{Progress, Tasks};

/// Stops and watches the programs of one [`Session`](crate::Session), from any thread.
#[derive(Clone)]
pub struct Control(Arc<Shared>);

#[derive(Default)]
pub(super) struct Shared {
    state: AtomicU8,
    /// How often [`Control::interrupt`] has been called, and the count above which a program is stopped as it starts.
    interrupts: AtomicUsize,
    ignored: Mutex<Option<usize>>,
    pub tasks: Tasks,
    /// Sessions share no threads, so that one never waits for the work of another.
    pub pool: OnceLock<Option<ThreadPool>>,
}

const IDLE: u8 = 0;
const RUNNING: u8 = 1;
const STOPPING: u8 = 2;

/// The programs in this process that have been asked to stop. While there are none, looking for a request is one load.
static STOPPING_NOW: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    /// Weak, as the handle owns the threads.
    static CURRENT: RefCell<Weak<Shared>> = const { RefCell::new(Weak::new()) };
}

/// That of the program which this thread works for, if any.
pub(super) fn current() -> Option<Arc<Shared>> {
    CURRENT.with_borrow(Weak::upgrade)
}

/// What a new thread calls, to work for the same program as this one.
pub(super) fn heir() -> impl Fn() + Send + Sync + 'static {
    let shared = CURRENT.with_borrow(Weak::clone);
    move || CURRENT.set(shared.clone())
}

#[inline]
pub(super) fn is_stopping() -> bool {
    STOPPING_NOW.load(Ordering::Relaxed) != 0 && is_own_request()
}

#[cold]
fn is_own_request() -> bool {
    current().is_some_and(|shared| shared.state.load(Ordering::Relaxed) == STOPPING)
}

/// Marks this thread as running the program of a handle, until it is dropped.
pub struct Running<'c> {
    control: &'c Control,
    outer: Weak<Shared>,
}

impl Control {
    pub(crate) fn new() -> Control {
        Control(Arc::default())
    }

    /// Stops the running program, which undoes its current statement and ends in an error. With none, it does nothing.
    pub fn interrupt(&self) {
        // This counts and then looks for a program, and `start` marks a program and then looks at the count. In one
        // order of all four, at least one sees the other.
        self.0.interrupts.fetch_add(1, Ordering::SeqCst);
        self.stop();
    }

    fn stop(&self) {
        if self.0.state.compare_exchange(RUNNING, STOPPING, Ordering::SeqCst, Ordering::SeqCst).is_ok() {
            STOPPING_NOW.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// The number of interrupts so far, whether or not a program was running.
    pub(crate) fn interrupts(&self) -> usize {
        self.0.interrupts.load(Ordering::SeqCst)
    }

    /// From now on, an interrupt after the first `count` also stops the programs that start later than it came.
    pub(crate) fn heed_interrupts_after(&self, count: usize) {
        *lock(&self.0.ignored) = Some(count);
    }

    /// How far the running program has come, while it does work of a known length.
    pub fn progress(&self) -> Option<Progress> {
        self.0.tasks.progress()
    }

    pub(crate) fn start(&self) -> Running<'_> {
        self.0.state.store(RUNNING, Ordering::SeqCst);
        if lock(&self.0.ignored).is_some_and(|count| self.interrupts() > count) {
            self.stop();
        }
        Running { control: self, outer: CURRENT.replace(Arc::downgrade(&self.0)) }
    }

    /// Takes effect if no work has been shared yet.
    pub(crate) fn keep_to_one_thread(&self) {
        self.0.pool.get_or_init(|| None);
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        CURRENT.set(self.outer.clone());
        if self.control.0.state.swap(IDLE, Ordering::Relaxed) == STOPPING {
            STOPPING_NOW.fetch_sub(1, Ordering::Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interrupt_between_programs_counts_only_if_it_is_heeded() {
        let control = Control::new();
        let starts_stopped = || {
            let _running = control.start();
            is_own_request()
        };
        control.interrupt();
        assert!(!starts_stopped());
        control.heed_interrupts_after(control.interrupts());
        assert!(!starts_stopped());
        control.interrupt();
        assert!(starts_stopped() && starts_stopped());
        control.heed_interrupts_after(control.interrupts());
        assert!(!starts_stopped());
    }
}
