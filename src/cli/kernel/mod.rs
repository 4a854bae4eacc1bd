//! The Jupyter kernel. The session answers the shell channel, one request at a time. The control channel and the heartbeat
//! have threads of their own, so that they answer during a computation.
//!
//! An interrupt is meant for the requests that have come and have no reply yet. It stops whatever they run, even if that
//! starts later, until one of them has been answered as interrupted.

mod cell;
mod exercises;
mod install;
mod outbox;
mod requests;
mod wire;
mod zmtp;

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use serde_json::{Value as Json, json};

pub use self::install::install;
use self::requests::{INTERRUPTED, Kernel};
use self::wire::{Request, Wire};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::session::Session;

fn information() -> Json {
    let version = env!("CARGO_PKG_VERSION");
    // Python's colours suit the language well enough.
    let language = json!({
        "name": "isocalc", "version": version, "mimetype": "text/x-isocalc", "file_extension": ".iso",
        "codemirror_mode": "python", "pygments_lexer": "python",
    });
    json!({
        "status": "ok", "protocol_version": wire::VERSION, "implementation": "isocalc", "implementation_version": version,
        "language_info": language, "banner": format!("isocalc {version}. `?` lists the builtins."), "help_links": [], "debugger": false,
    })
}

/// Answers a request that needs no session, and gives whether it was one. A restart is a shutdown, after which Jupyter
/// starts another kernel.
fn answer_at_once(wire: &Wire, control: &Control, request: &Request) -> bool {
    let reply = match request.kind() {
        "kernel_info_request" => information(),
        "interrupt_request" => json!({"status": "ok"}),
        "shutdown_request" => json!({"status": "ok", "restart": request.content["restart"] == true}),
        _ => return false,
    };
    if request.kind() != "kernel_info_request" {
        control.interrupt();
    }
    wire.while_busy(request, &mut || wire.reply(request, &reply));
    if request.kind() == "shutdown_request" {
        wire.linger(request);
        std::process::exit(0);
    }
    true
}

/// Binds the five channels, and gives the requests of the shell, each with the number of interrupts before it.
fn listen(wire: &Arc<Wire>, control: Control) -> Result<Receiver<(Request, usize)>> {
    let (sender, requests) = channel();
    let [for_iopub, for_control, for_shell] = [(); 3].map(|()| wire.clone());
    wire.listen("iopub", "PUB", Arc::new(move |peer, message| for_iopub.subscription(peer, message)))?;
    wire.listen(
        "hb",
        "REP",
        Arc::new(|peer, message| message.iter().for_each(|frames| peer.send(zmtp::message(frames)))),
    )?;
    wire.listen("stdin", "ROUTER", Arc::new(|_, _| {}))?;
    let shell_control = control.clone();
    let on_control = move |peer: &_, message: Option<_>| {
        if let Some(request) = message.and_then(|frames| for_control.receive(peer, frames)) {
            answer_at_once(&for_control, &control, &request);
        }
    };
    wire.listen("control", "ROUTER", Arc::new(on_control))?;
    let on_shell = move |peer: &_, message: Option<_>| {
        let interrupts = shell_control.interrupts();
        let Some(request) = message.and_then(|frames| for_shell.receive(peer, frames)) else { return };
        if request.kind() == "interrupt_request" {
            // It would be of no use in its turn.
            answer_at_once(&for_shell, &shell_control, &request);
        } else {
            // The receiver lives as long as the process.
            let _ = sender.send((request, interrupts));
        }
    };
    wire.listen("shell", "ROUTER", Arc::new(on_shell)).map(|()| requests)
}

/// Ends the process when the Jupyter that started it has gone.
#[cfg(unix)]
fn follow_parent() {
    let parent = std::os::unix::process::parent_id();
    if std::env::var("JPY_PARENT_PID").is_ok_and(|given| given == parent.to_string()) {
        let _ = std::thread::Builder::new().spawn(move || {
            while std::os::unix::process::parent_id() == parent {
                std::thread::sleep(std::time::Duration::from_secs(1));
            }
            std::process::exit(1);
        });
    }
}

pub fn serve(connection: &Path, session: &mut Session) -> Result<()> {
    #[cfg(unix)]
    follow_parent();
    let (wire, control) = (Arc::new(Wire::new(connection)?), session.control());
    let requests = listen(&wire, control.clone())?;
    let mut kernel = Kernel::new(&wire, session);
    // The requests that were waiting when a cell failed. The cells among them are not run.
    let mut after_failure = VecDeque::new();
    // The interrupts that have had their effect.
    let mut spent = 0;
    loop {
        let is_aborted = !after_failure.is_empty();
        let Some((request, earlier)) = &after_failure.pop_front().or_else(|| requests.recv().ok()) else {
            return Ok(());
        };
        if answer_at_once(&wire, &control, request) {
            continue;
        }
        control.heed_interrupts_after(spent.max(*earlier));
        wire.while_busy(request, &mut || {
            let is_cell = request.kind() == "execute_request";
            let reply = if is_cell && is_aborted {
                Some(kernel.counted(json!({"status": "aborted"})))
            } else {
                kernel.answer(request)
            };
            let Some(reply) = reply else { return };
            if reply["ename"] == INTERRUPTED {
                spent = control.interrupts();
            }
            if is_cell
                && reply["status"] == "error"
                && request.content["stop_on_error"] != false
                && request.content["silent"] != true
            {
                after_failure.extend(requests.try_iter());
            }
            wire.reply(request, &reply);
        });
    }
}
