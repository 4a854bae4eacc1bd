//! A stack that grows with the program's recursion: each segment is that of a new thread.
//!
//! One stack for the deepest program would reserve more address space than a shared machine may allow.

use std::cell::Cell;

use super::control;
use super::error::{Kind, Result};
use super::interrupt::{self, Stop};

/// The sizes of a segment, in the order in which they are tried. Half of it is left for the parser and the mathematics.
const SEGMENTS: [usize; 2] = [64 << 20, 8 << 20];

thread_local! {
    /// Where this thread's segment starts, and how much of it the evaluator may use.
    static SEGMENT: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

fn position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

/// Whether deeper work needs [`on_deep_stack`].
pub fn is_used_up() -> bool {
    let (start, room) = SEGMENT.get();
    position().abs_diff(start) > room
}

/// Runs the work on a new segment.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let mut work = Some(work);
    let mut outcome = None;
    on_new_thread(&mut || outcome = work.take().map(guarded))?;
    outcome.expect("the work has run")
}

fn on_new_thread(work: &mut (dyn FnMut() + Send)) -> Result<()> {
    let inherit = control::heir();
    let mut start = |size: usize| {
        std::thread::scope(|scope| {
            let run = || {
                inherit();
                SEGMENT.set((position(), size / 2));
                work()
            };
            std::thread::Builder::new().stack_size(size).spawn_scoped(scope, run).map(drop)
        })
    };
    let [large, small] = SEGMENTS;
    start(large).or_else(|_| start(small)).map_err(|failure| error!("there is no memory for the stack: {failure}"))
}

/// Turns an interruption or a fault into an error.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    interrupt::catch(work).unwrap_or_else(|stop| match stop {
        Stop::Interrupted => Err(error!("interrupted").of_kind(Kind::Interrupted)),
        Stop::Fault(message) => Err(error!("isocalc has a fault: {message}"; "please report this input")),
    })
}
