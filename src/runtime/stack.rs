//! A stack that grows with the program's recursion: each segment is that of a new thread.
//!
//! One stack for the deepest program would reserve more address space than a shared machine may allow. Where no
//! thread can be started, as in WebAssembly, the caller's own stack is the only segment. The browser page has no threads
//! either, and asks its host for each segment.

use std::cell::Cell;

use super::control;
use super::error::{Kind, Result};
use super::interrupt::{self, Stop};

/// The sizes of a segment, in the order in which they are tried. Half of it is left for the parser and the mathematics.
const SEGMENTS: [usize; 2] = [64 << 20, 8 << 20];

/// What the evaluator may use of the caller's stack, which is taken to have 1 MB.
const ROOM_IN_PLACE: usize = 256 << 10;

thread_local! {
    /// Where this thread's segment starts, and how much of it the evaluator may use. A thread with none has no room.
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

/// Runs the work on a new segment, or failing that in place.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let mut work = Some(work);
    let mut outcome = None;
    on_segment(&SEGMENTS, &mut || outcome = work.take().map(guarded))?;
    outcome.expect("the work has run")
}

/// Only the part of a frame that is in the module's memory can be measured. A browser keeps the rest on a stack
/// of under 1 MB, most of which is left for the parser and the mathematics.
#[cfg(web)]
fn on_segment(_sizes: &[usize], work: &mut (dyn FnMut() + Send)) -> Result<()> {
    const ROOM: usize = 128 << 10;
    let outer = SEGMENT.replace((position(), ROOM));
    super::host::on_new_stack(work);
    SEGMENT.set(outer);
    Ok(())
}

/// The work must not unwind.
#[cfg(not(web))]
fn on_segment(sizes: &[usize], work: &mut (dyn FnMut() + Send)) -> Result<()> {
    if sizes.iter().any(|&size| on_new_thread(size, work).is_ok()) {
        return Ok(());
    }
    let outer @ (_, room) = SEGMENT.get();
    if room == 0 {
        SEGMENT.set((position(), ROOM_IN_PLACE));
    } else if is_used_up() {
        bail!("calls and expressions are nested too deeply for the stack"; "it grows by threads, and none can be started");
    }
    work();
    SEGMENT.set(outer);
    Ok(())
}

fn on_new_thread(size: usize, work: &mut (dyn FnMut() + Send)) -> std::io::Result<()> {
    let inherit = control::heir();
    let run = || {
        inherit();
        SEGMENT.set((position(), size / 2));
        work()
    };
    std::thread::scope(|scope| std::thread::Builder::new().stack_size(size).spawn_scoped(scope, run).map(drop))
}

/// Turns an interruption or a fault into an error.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    interrupt::catch(work).unwrap_or_else(|stop| match stop {
        Stop::Interrupted => Err(error!("interrupted").of_kind(Kind::Interrupted)),
        Stop::Fault(message) => Err(error!("isocalc has a fault: {message}"; "please report this input")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Recurses as the evaluator does where no thread starts, until that is refused.
    fn descend(depth: &mut usize) -> Result<()> {
        let mut outcome = Ok(());
        *depth += 1;
        on_segment(&[], &mut || outcome = descend(depth))?;
        outcome
    }

    #[test]
    fn with_no_thread_the_work_runs_in_place_until_its_room_is_used() {
        for _ in 0..2 {
            let mut depth = 0;
            assert!(descend(&mut depth).unwrap_err().message().contains("nested too deeply"));
            assert!(depth > 100);
        }
    }
}
