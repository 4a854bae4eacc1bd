//! A session's handle on its running program: stopping it, watching it, and the threads that it works on.
//!
//! The threads that run the program know their handle, which keeps it out of the signatures of the mathematics.

use std::cell::RefCell;
use std::sync::atomic::{AtomicIsize, AtomicU8, Ordering};
use std::sync::{Arc, OnceLock, Weak};

use rayon_core::ThreadPool;

use super::progress::{Progress, Tasks};

/// Stops and watches the programs of one [`Session`](crate::Session), from any thread.
#[derive(Clone)]
pub struct Control(Arc<Shared>);

#[derive(Default)]
pub(super) struct Shared {
    state: AtomicU8,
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
        if self.0.state.compare_exchange(RUNNING, STOPPING, Ordering::Relaxed, Ordering::Relaxed).is_ok() {
            STOPPING_NOW.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// How far the running program has come, while it does work of a known length.
    pub fn progress(&self) -> Option<Progress> {
        self.0.tasks.progress()
    }

    pub(crate) fn start(&self) -> Running<'_> {
        self.0.state.store(RUNNING, Ordering::Relaxed);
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
