//! The module of the browser page: one session, which answers requests in JSON. `page/protocol.ts` has their types.
//!
//! The module cannot unwind, nor be interrupted. The page stops it by ending its worker, and gives a new one a copy of
//! the memory from between two calls. So a call runs at most one statement, and the page calls again for the next.

mod messages;
mod questions;
mod sheet;
mod walk;

use std::cell::RefCell;

use serde_json::json;

use self::sheet::Sheet;
use crate::runtime::host;

thread_local! {
    static SHEET: RefCell<Sheet> = {
        std::panic::set_hook(Box::new(|panic| host::send(json!({"kind": "fault", "text": panic.payload_as_str()}))));
        RefCell::new(Sheet::new())
    };
}

/// Takes a request of this many bytes, and gives whether statements of it remain to be run.
#[unsafe(no_mangle)]
extern "C" fn handle(length: usize) -> bool {
    let request = host::receive(length);
    SHEET.with_borrow_mut(|sheet| match request["ask"].as_str() {
        Some(question) => {
            host::send(json!({"kind": "answer", "answer": questions::answer(question, &request, &sheet.session)}));
            false
        }
        None => sheet.handle(&request),
    })
}
