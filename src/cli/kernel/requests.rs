//! The answers to the requests that need the session.

use serde_json::{Value as Json, json};

use super::cell::{Cell, WIDTH, bundle};
use super::exercises::Exercises;
use super::wire::{Request, Wire};
use crate::builtins;
use crate::lang::{Frontend, Output, Value};
use crate::runtime::error::{Error, Kind};
use crate::runtime::items::{Gather, gathered};
use crate::runtime::text::shorten;
use crate::session::{Session, Vocabulary};

/// The name of the error in the reply to a cell that was stopped.
pub const INTERRUPTED: &str = "Interrupted";

pub struct Kernel<'a> {
    wire: &'a Wire,
    session: &'a mut Session,
    exercises: Exercises,
    count: u64,
}

/// Keeps the last piece of output.
struct Last(Json);

impl Frontend for Last {
    fn show(&mut self, output: Output) -> std::io::Result<()> {
        self.0 = bundle(output);
        Ok(())
    }

    fn is_rich(&self) -> bool {
        true
    }

    fn width(&self) -> Option<usize> {
        Some(WIDTH)
    }
}

fn failure(error: &Error) -> Json {
    let (name, report) = match error.is_interruption() {
        true => (INTERRUPTED, "interrupted; the statement was undone, and the variables are kept".to_string()),
        false => ("Error", error.render(true)),
    };
    json!({"status": "error", "ename": name, "evalue": shorten(error.message(), 1_000), "traceback": gathered(report.lines())})
}

/// The byte of the cursor, which Jupyter counts in characters.
fn cursor(request: &Request, code: &str) -> usize {
    let position = request.content["cursor_pos"].as_u64().and_then(|position| usize::try_from(position).ok());
    position.and_then(|position| code.char_indices().nth(position)).map_or(code.len(), |(byte, _)| byte)
}

fn is_complete(code: &str) -> Json {
    match Session::check_syntax(if code.trim_start().starts_with(':') { "" } else { code }) {
        Ok(()) => json!({"status": "complete"}),
        Err(error) if error.kind() == Kind::Incomplete => json!({"status": "incomplete", "indent": "    "}),
        Err(_) => json!({"status": "invalid"}),
    }
}

impl<'a> Kernel<'a> {
    pub fn new(wire: &'a Wire, session: &'a mut Session) -> Kernel<'a> {
        Kernel { wire, session, exercises: Exercises::default(), count: 0 }
    }

    /// The content of the reply, if the request is of a known kind.
    pub fn answer(&mut self, request: &Request) -> Option<Json> {
        let code = request.content["code"].as_str();
        Some(match (request.kind(), code) {
            ("execute_request", Some(code)) => self.execute(request, code),
            ("complete_request", Some(code)) => self.complete(&code[..cursor(request, code)]),
            ("inspect_request", Some(code)) => self.inspect(code, cursor(request, code)),
            ("is_complete_request", Some(code)) => is_complete(code),
            ("execute_request" | "complete_request" | "inspect_request" | "is_complete_request", None) => {
                self.counted(failure(&error!("the request has no `code`")))
            }
            ("history_request", _) => json!({"status": "ok", "history": []}),
            ("comm_info_request", _) => json!({"status": "ok", "comms": {}}),
            ("comm_open", _) => {
                self.wire.publish(request, "comm_close", &json!({"comm_id": request.content["comm_id"], "data": {}}));
                return None;
            }
            _ => return None,
        })
    }

    pub fn counted(&self, mut reply: Json) -> Json {
        reply["execution_count"] = self.count.into();
        reply
    }

    fn execute(&mut self, request: &Request, code: &str) -> Json {
        let is_silent = request.content["silent"] == true;
        self.count += u64::from(!is_silent && request.content["store_history"] != false);
        let cell = &Cell::new(self.wire, request, (!is_silent).then_some(self.count));
        cell.send(Some(("execute_input", json!({"code": code, "execution_count": self.count}))));
        let name = &format!("<cell {}>", self.count);
        let outcome = cell.watch(&self.session.control(), || match code.trim() {
            "help" => self.session.run_with(name, "?", &mut &*cell),
            command if command.starts_with(':') => self.exercises.run(name, code, self.session, cell),
            _ => self.exercises.run_code(name, request.metadata["cellId"].as_str(), code, self.session, cell),
        });
        if let Err(error) = outcome {
            let mut report = failure(&error);
            let reply = self.counted(report.clone());
            report.as_object_mut().map(|fields| fields.remove("status"));
            cell.send(Some(("error", report)));
            return reply;
        }
        let expressions = request.content["user_expressions"].as_object().into_iter().flatten();
        let values =
            expressions.map(|(key, code)| (key.clone(), self.peek(code.as_str().unwrap_or_default()))).gather();
        self.counted(json!({"status": "ok", "payload": [], "user_expressions": Json::Object(values)}))
    }

    /// What some code shows last. The variables stay as they are.
    fn peek(&mut self, code: &str) -> Json {
        let mut last = Last(json!({}));
        let outcome = self.session.controlled(|state| state.fork().run("<expression>", code, &mut last));
        outcome.map_or_else(|error| failure(&error), |()| json!({"status": "ok", "data": last.0, "metadata": {}}))
    }

    fn complete(&self, typed: &str) -> Json {
        let mut completion = self.session.complete(typed);
        completion
            .candidates
            .retain(|word| !word.starts_with(':') || [":hint", ":lessons", ":skip"].contains(&&**word));
        let [start, end] = [&typed[..completion.start], typed].map(|text| text.chars().count());
        json!({"status": "ok", "matches": completion.candidates, "cursor_start": start, "cursor_end": end, "metadata": {}})
    }

    /// The page of a builtin, or what a variable holds.
    fn inspect(&mut self, code: &str, cursor: usize) -> Json {
        let subject = Vocabulary::of(&self.session.state).subject(code, cursor);
        let text = subject.and_then(|name| match self.session.state.names.get(name) {
            None | Some(Value::Builtin(_)) => Some(builtins::help(name)),
            Some(_) => self.peek(&format!("explain({name})"))["data"]["text/plain"].as_str().map(str::to_string),
        });
        let data = text.as_ref().map_or(json!({}), |text| bundle(Output::Text(text)));
        json!({"status": "ok", "found": text.is_some(), "data": data, "metadata": {}})
    }
}
