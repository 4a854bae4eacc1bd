//! The output of one cell, as it comes.

use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use serde_json::{Value as Json, json};

use super::wire::{Request, Wire};
use crate::cli::bar;
use crate::lang::{Frontend, Output};
use crate::runtime::control::Control;
use crate::runtime::parallel::lock;

/// Printed lines are sent together at this interval, as Jupyter stops showing output that comes in too many messages.
const TICK: Duration = Duration::from_millis(100);
const PENDING_BYTES: usize = 1 << 16;

/// A computation gets a progress bar after this long.
const DELAY: Duration = Duration::from_secs(1);

/// The characters in a line of plain text.
pub const WIDTH: usize = 100;

/// A formula is one line, which is no use to the reader beyond this length.
const LATEX_BYTES: usize = 2_000;

pub struct Cell<'a> {
    wire: &'a Wire,
    request: &'a Request,
    /// Its number. A silent one has none, and shows nothing.
    count: Option<u64>,
    /// Lines that have not been sent.
    pending: Mutex<String>,
}

/// The forms of one piece of output, by their media types.
pub fn bundle(output: Output) -> Json {
    let mut data = json!({"text/plain": output.text()});
    match output {
        Output::Latex { latex, .. } if latex.len() <= LATEX_BYTES => {
            data["text/latex"] = format!("$\\displaystyle {}$", latex.replace(", ", ",\\ ")).into()
        }
        Output::Markdown { markdown, .. } => data["text/markdown"] = markdown.into(),
        Output::Svg { svg, .. } => data["image/svg+xml"] = svg.into(),
        _ => {}
    }
    data
}

impl<'a> Cell<'a> {
    pub fn new(wire: &'a Wire, request: &'a Request, count: Option<u64>) -> Cell<'a> {
        Cell { wire, request, count, pending: Mutex::default() }
    }

    /// Sends the pending lines, and then this message if there is one.
    pub fn send(&self, message: Option<(&str, Json)>) {
        let mut pending = lock(&self.pending);
        let lines =
            (!pending.is_empty()).then(|| ("stream", json!({"name": "stdout", "text": std::mem::take(&mut *pending)})));
        for (kind, content) in lines.into_iter().chain(message).filter(|_| self.count.is_some()) {
            self.wire.publish(self.request, kind, &content);
        }
    }

    pub fn display(&self, output: Output) {
        match output {
            Output::Text(text) => {
                let mut pending = lock(&self.pending);
                pending.extend([text, "\n"]);
                if pending.len() > PENDING_BYTES {
                    drop(pending);
                    self.send(None);
                }
            }
            Output::Note(text) => self.send(Some(("stream", json!({"name": "stderr", "text": format!("{text}\n")})))),
            Output::Value(_) | Output::Latex { .. } => self.send(Some((
                "execute_result",
                json!({"execution_count": self.count, "data": bundle(output), "metadata": {}}),
            ))),
            _ => self.send(Some(("display_data", json!({"data": bundle(output), "metadata": {}})))),
        }
    }

    /// Does the work, while another thread sends its lines and its progress.
    pub fn watch<T>(&self, control: &Control, work: impl FnOnce() -> T) -> T {
        let (running, finished) = channel::<()>();
        let tick = move || {
            let (start, id) = (Instant::now(), self.wire.new_id());
            let bar =
                |text: &str| json!({"data": {"text/plain": text}, "metadata": {}, "transient": {"display_id": id}});
            let mut shown = 0;
            while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let is_due = start.elapsed() >= DELAY + 3 * TICK * shown;
                let kind = if shown == 0 { "display_data" } else { "update_display_data" };
                self.send(is_due.then(|| (kind, bar(&bar::line(control.progress(), start.elapsed())))));
                shown += u32::from(is_due);
            }
            self.send((shown > 0).then(|| ("update_display_data", bar(""))));
        };
        let result = std::thread::scope(|scope| {
            // Without that thread, the lines come at the end.
            let _ = std::thread::Builder::new().spawn_scoped(scope, tick);
            let _running = running;
            work()
        });
        self.send(None);
        result
    }
}

impl Frontend for &Cell<'_> {
    fn show(&mut self, output: Output) -> std::io::Result<()> {
        self.display(output);
        Ok(())
    }

    fn is_rich(&self) -> bool {
        true
    }

    fn width(&self) -> Option<usize> {
        Some(WIDTH)
    }
}
