//! What the browser page lends to the module: a clock, stacks, and messages in JSON. `web/page/worker.ts` is the other side.

use std::cell::Cell;
use std::ffi::c_void;
use std::time::Duration;

use serde_json::{Value as Json, json};

use super::control;

const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
    /// Reads that many bytes.
    fn send_message(start: *const u8, length: usize);
    /// Writes at most that many bytes.
    fn copy_request(start: *mut u8, length: usize);
    /// Calls `run_work` with this, on a new stack if the browser has those.
    fn switch_stack(work: *mut c_void);
}

#[derive(Clone, Copy)]
pub struct Instant(f64);

impl Instant {
    pub fn now() -> Instant {
        Instant(milliseconds())
    }

    /// A time from a checkpoint may be on the clock of another worker, and so lie ahead.
    pub fn elapsed(self) -> Duration {
        Duration::from_secs_f64((milliseconds() - self.0).abs() / 1000.0)
    }
}

pub fn send(message: Json) {
    let text = message.to_string();
    // SAFETY: the range is that of the text.
    unsafe { send_message(text.as_ptr(), text.len()) }
}

/// The request that the module was called for, which has this many bytes.
pub fn receive(length: usize) -> Json {
    let mut bytes = vec![0; length];
    // SAFETY: the range is that of the vector, and any bytes may fill it.
    unsafe { copy_request(bytes.as_mut_ptr(), length) };
    serde_json::from_slice(&bytes).expect("the page sends JSON")
}

pub fn on_new_stack(work: &mut dyn FnMut()) {
    let mut has_returned = false;
    let mut noting: &mut dyn FnMut() = &mut || {
        work();
        has_returned = true;
    };
    // SAFETY: the host hands the pointer to `run_work` before it returns, and does not keep it.
    unsafe { switch_stack((&raw mut noting).cast()) };
    // A trap ends only the stack that it is on. The host has seen its cause.
    if !has_returned {
        std::process::abort();
    }
}

/// # Safety
/// The pointer is that of a call of `switch_stack` which has not returned.
#[unsafe(no_mangle)]
unsafe extern "C" fn run_work(work: *mut c_void) {
    // SAFETY: `on_new_stack` made it from a value of this type, which it does not touch meanwhile.
    unsafe { (*work.cast::<&mut dyn FnMut()>())() }
}

/// No other thread can watch the computation, so it reports from time to time.
pub fn offer_progress() {
    thread_local!(static REPORTED: Cell<Instant> = const { Cell::new(Instant(0.0)) });
    if REPORTED.get().elapsed() < BETWEEN_REPORTS {
        return;
    }
    REPORTED.set(Instant::now());
    if let Some(progress) = control::current().and_then(|session| session.tasks.progress()) {
        send(json!({"kind": "progress", "label": progress.label, "done": progress.done}));
    }
}
