//! A few independent pieces of work on the shared threads. Nothing here makes rayon compile again for each caller.

use std::sync::OnceLock;

/// Below this many coefficients, a few products of polynomials are done before another thread would have started.
const SHARED_LENGTH: usize = 200;

fn run_all(range: std::ops::Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    match range.len() {
        0 => {}
        1 => work(range.start),
        length => {
            let middle = range.start + length / 2;
            rayon::join(|| run_all(range.start..middle, work), || run_all(middle..range.end, work));
        }
    }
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
