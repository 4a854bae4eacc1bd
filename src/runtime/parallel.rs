//! Independent pieces of work on the threads of the running session. Nothing here makes rayon compile again for each caller.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::control::{self, Shared};

/// More items than this are handed out several at a time.
const PIECES: usize = 256;

/// Below this many coefficients, a few products of polynomials are done before another thread would have started.
const SHARED_LENGTH: usize = 200;

/// The address space to allow for a thread. The allocator reserves 64 MB for each, and the rest is for the work.
const SPACE_PER_THREAD: usize = 200 << 20;

/// An interrupt unwinds, and may poison a lock. What is kept under one is always whole, so that is ignored.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The bytes of address space that the process may use.
fn address_space() -> usize {
    // The BSDs name this limit otherwise or lack it. Its type differs in width and sign from one system to the next.
    #[cfg(any(target_os = "linux", target_os = "android", target_os = "macos"))]
    if let Ok((limit, _)) = nix::sys::resource::getrlimit(nix::sys::resource::Resource::RLIMIT_AS) {
        return usize::try_from(limit).unwrap_or(usize::MAX);
    }
    usize::MAX
}

/// Threads that work for the same session as this one, unless there is use or room for only one.
fn start_pool() -> Option<ThreadPool> {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse::<NonZero<usize>>().ok());
    let count = asked.or_else(|| std::thread::available_parallelism().ok())?.get();
    let count = count.min(address_space() / SPACE_PER_THREAD);
    let inherit = control::heir();
    (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count).start_handler(move |_| inherit()).build().ok())?
}

/// The number of threads that the running session works on.
pub fn threads() -> usize {
    let count = |session: Arc<Shared>| Some(session.pool.get_or_init(start_pool).as_ref()?.current_num_threads());
    control::current().and_then(count).unwrap_or(1)
}

fn run_all(range: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    let session = control::current().filter(|_| range.len() > 1);
    match session.as_ref().and_then(|session| session.pool.get_or_init(start_pool).as_ref()) {
        Some(pool) => run_by_halves(pool, range, work),
        None => range.for_each(work),
    }
}

fn run_by_halves(pool: &ThreadPool, range: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    if range.len() == 1 {
        return work(range.start);
    }
    let middle = range.start + range.len() / 2;
    pool.join(|| run_by_halves(pool, range.start..middle, work), || run_by_halves(pool, middle..range.end, work));
}

/// Each thread takes the next piece when it is free. After Ctrl-C each unwinds once, and takes no more.
fn run_in_turn(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let threads = if count > 1 { threads() } else { 1 };
    let pieces = || std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&index| index < count);
    run_all(0..threads.min(count), &|_| pieces().for_each(work));
}

/// The place of one result.
struct Slot<T>(Mutex<Option<T>>);

impl<T> Slot<T> {
    const fn new() -> Self {
        Slot(Mutex::new(None))
    }

    fn fill(&self, result: T) {
        *lock(&self.0) = Some(result);
    }

    fn take(self) -> T {
        self.0.into_inner().ok().flatten().expect("every piece has run")
    }
}

/// The results for 0, …, count − 1, which are also started in order. The first `None` stops the rest.
fn try_each<U: Send>(count: usize, work: &(dyn Fn(usize) -> Option<U> + Sync)) -> Option<Vec<U>> {
    let size = count.div_ceil(PIECES).max(1);
    let slots: Vec<Slot<U>> = (0..count).map(|_| Slot::new()).collect();
    let failed = AtomicBool::new(false);
    run_in_turn(count.div_ceil(size), &|piece| {
        for (index, slot) in slots.iter().enumerate().skip(piece * size).take(size) {
            match (!failed.load(Ordering::Relaxed)).then(|| work(index)).flatten() {
                Some(result) => slot.fill(result),
                None => return failed.store(true, Ordering::Relaxed),
            }
        }
    });
    (!failed.into_inner()).then(|| slots.into_iter().map(Slot::take).collect())
}

/// The results for all the items, unless one of them is `None`.
pub fn try_map<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> Option<U> + Sync) -> Option<Vec<U>> {
    try_each(items.len(), &|index| work(&items[index]))
}

pub fn map<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
    try_map(items, |item| Some(work(item))).expect("no piece fails")
}

/// [`map`] for work on polynomials of about this length.
pub fn over<T: Sync, U: Send>(length: usize, items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
    let work: &(dyn Fn(&T) -> U + Sync) = &work;
    if length < SHARED_LENGTH { items.iter().map(work).collect() } else { map(items, work) }
}

/// Runs the pieces 0, …, count − 1 of work on polynomials of about this length.
fn run_long(length: usize, count: usize, work: &(dyn Fn(usize) + Sync)) {
    if length < SHARED_LENGTH { (0..count).for_each(work) } else { run_all(0..count, work) }
}

/// The results for 0, …, N − 1, of work on polynomials of about this length.
pub fn each<T: Send, const N: usize>(length: usize, work: impl Fn(usize) -> T + Sync) -> [T; N] {
    let results = [const { Slot::new() }; N];
    run_long(length, N, &|index| results[index].fill(work(index)));
    results.map(Slot::take)
}

/// [`each`] for two different pieces.
pub fn both<A: Send, B: Send>(length: usize, a: impl Fn() -> A + Sync, b: impl Fn() -> B + Sync) -> (A, B) {
    let (first, second) = (Slot::new(), Slot::new());
    run_long(length, 2, &|index| if index == 0 { first.fill(a()) } else { second.fill(b()) });
    (first.take(), second.take())
}

/// Moves work that calls [`each`] many times onto one of the threads, where sharing needs no waking.
pub fn among_threads<T: Send>(length: usize, work: impl Fn() -> T + Sync) -> T {
    both(length, work, || ()).0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_one_failure_fails_all() {
        let control = control::Control::new();
        let _running = control.start();
        for length in [0, 1, 255, 257, 10_000] {
            let items: Vec<usize> = (0..length).collect();
            assert_eq!(map(&items, |n| *n), items);
            assert_eq!(try_map(&items, |n| (*n != 256).then_some(())).is_some(), length <= 256);
        }
    }

    #[test]
    fn each_thread_unwinds_once() {
        let control = control::Control::new();
        let _running = control.start();
        let started = AtomicUsize::new(0);
        let stop = |_: &u8| {
            started.fetch_add(1, Ordering::Relaxed);
            std::panic::resume_unwind(Box::new(()))
        };
        assert!(std::panic::catch_unwind(|| -> Vec<()> { map(&[0; 100_000], stop) }).is_err());
        assert!(started.into_inner() <= threads());
    }
}
