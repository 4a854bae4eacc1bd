//! Independent pieces of work on the threads of the running session. Nothing here makes rayon compile again for each caller.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::control::{self, Shared};

/// More items than this are handed out several at a time.
const PIECES: usize = 256;

/// Below this many coefficients, a few products of polynomials are done before another thread would have started.
const SHARED_LENGTH: usize = 200;

/// The address space to allow for a thread. The allocator reserves 64 MB for each, and the rest is for the work.
#[cfg(unix)]
const SPACE_PER_THREAD: u64 = 200 << 20;

/// The number of threads that a limit on the address space leaves room for.
#[cfg(unix)]
fn room_for_threads() -> usize {
    use nix::sys::resource::{Resource, getrlimit};
    getrlimit(Resource::RLIMIT_AS).map_or(usize::MAX, |(limit, _)| (limit / SPACE_PER_THREAD) as usize)
}

#[cfg(not(unix))]
fn room_for_threads() -> usize {
    usize::MAX
}

/// Threads that work for the same session as this one, unless there is use or room for only one.
fn start_pool() -> Option<ThreadPool> {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse::<NonZero<usize>>().ok());
    let count = asked.or_else(|| std::thread::available_parallelism().ok())?.get().min(room_for_threads());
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

/// The results for all the items, which are also started in order. The first `None` stops the rest.
pub fn try_map<T: Sync, U: Send + Sync>(items: &[T], work: impl Fn(&T) -> Option<U> + Sync) -> Option<Vec<U>> {
    let pieces: Vec<_> =
        items.chunks(items.len().div_ceil(PIECES).max(1)).map(|part| (part, OnceLock::new())).collect();
    let failed = AtomicBool::new(false);
    run_in_turn(pieces.len(), &|index| {
        let (part, result) = &pieces[index];
        let attempt = |item| if failed.load(Ordering::Relaxed) { None } else { work(item) };
        match part.iter().map(attempt).collect::<Option<Vec<U>>>() {
            Some(values) => drop(result.set(values)),
            None => failed.store(true, Ordering::Relaxed),
        }
    });
    (!failed.into_inner()).then(|| pieces.into_iter().filter_map(|(_, result)| result.into_inner()).flatten().collect())
}

pub fn map<T: Sync, U: Send + Sync>(items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
    try_map(items, |item| Some(work(item))).expect("no piece fails")
}

/// [`map`] for work on polynomials of about this length.
pub fn over<T: Sync, U: Send + Sync>(length: usize, items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
    if length < SHARED_LENGTH { items.iter().map(work).collect() } else { map(items, work) }
}

/// The results for 0, …, N − 1, of work on polynomials of about this length.
pub fn each<T: Send + Sync, const N: usize>(length: usize, work: impl Fn(usize) -> T + Sync) -> [T; N] {
    let results = [const { OnceLock::new() }; N];
    let keep: &(dyn Fn(usize) + Sync) = &|index| drop(results[index].set(work(index)));
    if length < SHARED_LENGTH {
        (0..N).for_each(keep)
    } else {
        run_all(0..N, keep)
    }
    results.map(|result| result.into_inner().expect("every piece has run"))
}

/// [`each`] for two different pieces.
pub fn both<A: Send + Sync, B: Send + Sync>(
    length: usize,
    a: impl Fn() -> A + Sync,
    b: impl Fn() -> B + Sync,
) -> (A, B) {
    let [(first, _), (_, second)] =
        each(length, |index| if index == 0 { (Some(a()), None) } else { (None, Some(b())) });
    first.zip(second).expect("each piece fills its own side")
}

/// Moves work that calls [`each`] many times onto one of the threads, where sharing needs no waking.
pub fn among_threads<T: Send + Sync>(length: usize, work: impl Fn() -> T + Sync) -> T {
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
