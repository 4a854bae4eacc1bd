//! Where a program meets the world outside: running other scripts and writing files, or under `@replay` neither.

use std::sync::Arc;

use crate::lang::execution::eval::{Flow, Interpreter, Jump};
use crate::lang::execution::statements::Mode;
use crate::lang::syntax::ast::{Recording, Statement};
use crate::lang::{Value, parse};
use crate::runtime::error::{Error, Kind, Result, Source, Span};
use crate::runtime::limits;

/// In a recording, these start what is no script: a text that was read, or the cause of a failure. A JSON string follows.
const FOUND: &str = "<found>";
const FAILED: &str = "<failed>";

fn marked(mark: &str, text: &str) -> String {
    // A script would lose these as ends of lines.
    format!("{mark}{}", serde_json::Value::from(text)).replace('\u{2028}', "\\u2028").replace('\u{85}', "\\u0085")
}

fn unmarked(mark: &str, recorded: &str) -> Option<String> {
    serde_json::from_str(recorded.strip_prefix(mark)?).ok()
}

/// What is left of the recording of the statement that is being repeated.
pub struct Replay {
    scripts: std::vec::IntoIter<Arc<str>>,
    saves: Option<usize>,
}

impl Interpreter<'_> {
    pub(in crate::lang) fn repeat(&mut self, recording: &Recording, statement: &Statement, mode: Mode) -> Flow<Value> {
        let replay = Replay { scripts: recording.scripts.clone().into_iter(), saves: recording.until };
        let outer = self.replay.replace(replay);
        let outcome = self.run(statement, mode);
        self.replay = outer;
        match outcome {
            Err(Jump::Error(error)) if error.kind() == Kind::EndOfRecording => Ok(Value::Nothing),
            outcome => outcome,
        }
    }

    /// Says that this call changes no value, except through the scripts that it runs.
    pub fn pass_over(&mut self, call: &Span) {
        if self.replay.is_none() {
            self.state.transcript.recorder.pass_over(call);
        }
    }

    /// Whether a document or a picture is to be written, which it is not for the second time.
    pub fn may_write(&mut self) -> bool {
        if self.replay.is_none() {
            self.state.transcript.recorder.writes_file(false);
        }
        self.replay.is_none() && !self.is_quiet
    }

    /// The same for the session. A recording ends at the call that wrote it.
    pub fn may_save(&mut self) -> Result<bool> {
        match &mut self.replay {
            None => self.state.transcript.recorder.writes_file(true),
            Some(Replay { saves: Some(1), .. }) => {
                return Err(error!("the recording ends here").of_kind(Kind::EndOfRecording));
            }
            Some(Replay { saves, .. }) => *saves = saves.map(|left| left - 1),
        }
        Ok(self.replay.is_none())
    }

    pub fn is_replaying(&self) -> bool {
        self.replay.is_some()
    }

    /// The script that [`Self::repeat_script`] would run.
    pub fn next_recorded_script(&self) -> Option<&str> {
        self.replay.as_ref()?.scripts.as_slice().first().map(|text| &**text)
    }

    /// Under `@replay`, runs the script that was found the first time. Gives whether it did.
    pub fn repeat_script(&mut self) -> Result<bool> {
        let Some(replay) = &mut self.replay else { return Ok(false) };
        let Some(text) = replay.scripts.next() else {
            bail!("the saved session holds no script for this call"; "remove the `@replay(...)` before the statement, to read the file");
        };
        if let Some(cause) = unmarked(FAILED, &text) {
            bail!("{cause}");
        }
        self.include(&Source::new("<saved script>", &text)).map(|()| true)
    }

    /// Asks the world outside for a text. Under `@replay` it gives what that gave the first time, also if it failed.
    pub fn ask_outside(&mut self, ask: impl FnOnce(&mut Self) -> Result<String>) -> Result<String> {
        let Some(replay) = &mut self.replay else {
            let answer = ask(self).inspect_err(|error| self.record_failure(error))?;
            self.record_script(&marked(FOUND, &answer));
            return Ok(answer);
        };
        let recorded = replay.scripts.next().unwrap_or_default();
        unmarked(FOUND, &recorded).ok_or_else(|| match unmarked(FAILED, &recorded) {
        Some(cause) => error!("{cause}"),
        None => error!("the saved session holds no text for this call"; "remove the `@replay(...)` before the statement, to use the file"),
    })
    }

    /// Says that the world outside failed, which matters if an `attempt` goes on from there.
    pub fn record_failure(&mut self, error: &Error) {
        self.record_script(&marked(FAILED, error.message()));
    }

    /// Says that a script with this text was found outside, and is about to run.
    pub fn record_script(&mut self, text: &str) {
        self.state.transcript.recorder.runs_script(text);
    }

    /// Runs another program's statements as if they stood at the top level.
    pub fn include(&mut self, source: &Arc<Source>) -> Result<()> {
        if self.calls >= limits::RECURSION {
            bail!("scripts load one another more than {} deep", limits::RECURSION);
        }
        let block = parse(source)?;
        let names = &mut self.state.names;
        let outer = (std::mem::take(&mut names.locals), std::mem::replace(&mut names.in_function, false));
        self.calls += 1;
        let outcome = match self.state.transcript.recorder.is_replacing() {
            true => self.run_recording_each(&block, source),
            false => self.run_block(&block, Mode::Print).map(drop),
        };
        self.calls -= 1;
        (self.state.names.locals, self.state.names.in_function) = outer;
        if let Err(Jump::Error(error)) = outcome { Err(error) } else { Ok(()) }
    }

    /// Runs a script whose statements take the place of the running one in a saved session.
    fn run_recording_each(&mut self, block: &[Statement], source: &Source) -> Flow<()> {
        let start = self.state.transcript.recorder.replacement().len();
        let mut is_verbatim = true;
        for statement in block {
            self.state.transcript.recorder.begin(statement);
            self.run(statement, Mode::Print)?;
            let (script, is_own_text) = self.state.transcript.recorder.finish();
            self.state.transcript.recorder.replacement().extend(script);
            is_verbatim &= is_own_text;
        }
        // The whole text keeps its comments.
        if is_verbatim && !block.is_empty() {
            self.state.transcript.recorder.replacement().splice(start.., [source.text.trim().to_string()]);
        }
        Ok(())
    }
}
