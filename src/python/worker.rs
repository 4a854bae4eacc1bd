//! The one session of a Python process, and the thread that computes for it.
//!
//! Python runs its signal handlers only on its main thread, and only when asked. So the caller does not compute: it waits
//! without the GIL, wakes now and then to run them, and stops the session if one raises. Both sides spin for a moment before
//! they sleep, as waking a thread costs more than a trivial call.

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use super::raised;
use crate::lang::{Frontend, Output};
use crate::runtime::control::Control;
use crate::runtime::error::Result;
use crate::runtime::stack::guarded;
use crate::session::Session;

const SPIN: Duration = Duration::from_micros(60);
const BETWEEN_SIGNALS: Duration = Duration::from_millis(20);
const STACK: usize = 64 << 20;

type Job = Box<dyn FnOnce(&mut Session, &Turn) + Send>;

/// Which call is running. A caller stops the session only in its own turn, and otherwise withdraws its job.
#[derive(Default)]
struct Turn(Mutex<Option<Arc<()>>>);

#[derive(Clone)]
struct Worker {
    jobs: Sender<Job>,
    session: Arc<Mutex<Session>>,
    control: Control,
    turn: Arc<Turn>,
}

static WORKER: Mutex<Option<Worker>> = Mutex::new(None);

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The next message, if one comes within a moment.
fn spin<T>(messages: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match messages.try_recv() {
            Err(TryRecvError::Empty) if start.elapsed() < SPIN => std::hint::spin_loop(),
            outcome => return outcome.ok(),
        }
    }
}

impl Worker {
    fn start(session: Session) -> std::io::Result<Worker> {
        let (jobs, queue) = channel::<Job>();
        let worker =
            Worker { jobs, control: session.control(), session: Arc::new(Mutex::new(session)), turn: Arc::default() };
        let (session, turn) = (worker.session.clone(), worker.turn.clone());
        let serve = move || {
            while let Some(job) = spin(&queue).or_else(|| queue.recv().ok()) {
                job(&mut lock(&session), &turn);
            }
        };
        std::thread::Builder::new().stack_size(STACK).spawn(serve).map(|_| worker)
    }

    /// A child process has the memory of its parent and none of its threads. It keeps the session's symbols and variables,
    /// unless another thread was changing them.
    fn restarted(self) -> std::io::Result<Worker> {
        let mut session = Session::new();
        if let Ok(mut old) = self.session.try_lock() {
            std::mem::swap(&mut session.state, &mut old.state);
        }
        // Dropping these would speak to threads that are not there.
        std::mem::forget(self);
        Worker::start(session)
    }
}

#[pyfunction]
pub fn after_fork() -> PyResult<()> {
    let mut worker = lock(&WORKER);
    *worker = worker.take().map(Worker::restarted).transpose()?;
    Ok(())
}

enum Message<T> {
    /// A line, and whether it is a note.
    Line(String, bool),
    Done(Result<T>),
}

struct Lines<T>(Sender<Message<T>>);

impl<T: Send> Frontend for Lines<T> {
    fn show(&mut self, output: Output) -> std::io::Result<()> {
        let line = Message::Line(output.text().to_string(), matches!(output, Output::Note(_)));
        self.0.send(line).map_err(|_| std::io::ErrorKind::BrokenPipe.into())
    }
}

/// Does work in the session, after any that other threads have asked for. What it prints goes to Python's streams.
pub fn in_session<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&mut Session, &mut dyn Frontend) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let worker = match &mut *lock(&WORKER) {
        Some(worker) => worker.clone(),
        none => none.insert(Worker::start(Session::new())?).clone(),
    };
    let ((sender, mut messages), ticket) = (channel(), Arc::new(()));
    let own = Arc::downgrade(&ticket);
    let job = move |session: &mut Session, turn: &Turn| {
        {
            let mut turn = lock(&turn.0);
            *turn = own.upgrade();
            if turn.is_none() {
                return;
            }
            session.control().heed_interrupts_after(session.control().interrupts());
        }
        let mut output = Lines(sender);
        let outcome = guarded(|| work(session, &mut output));
        drop(output.0.send(Message::Done(outcome)));
    };
    worker.jobs.send(Box::new(job)).map_err(|_| super::Error::new_err("the session has ended"))?;
    let mut wait = || loop {
        let waiting = &mut messages;
        match spin(waiting).or_else(|| py.detach(move || waiting.recv_timeout(BETWEEN_SIGNALS).ok())) {
            Some(Message::Done(outcome)) => return outcome.map_err(|error| raised(py, &error)),
            Some(Message::Line(line, is_note)) => {
                let stream = py.import("sys")?.getattr(if is_note { "stderr" } else { "stdout" })?;
                stream.call_method1("write", (line + "\n",))?;
            }
            None => {}
        }
        py.check_signals()?;
    };
    wait().inspect_err(move |_| {
        let turn = lock(&worker.turn.0);
        if turn.as_ref().is_some_and(|running| Arc::ptr_eq(running, &ticket)) {
            worker.control.interrupt();
        }
        drop(ticket);
    })
}
