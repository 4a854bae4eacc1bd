//! Where a program meets the world outside: running other scripts and writing files, or under `@replay` neither.

use std::sync::Arc;

use super::ast::{Recording, Statement};
use super::eval::{Flow, Interpreter, Jump};
use super::statements::Mode;
use super::{Value, parse};
use crate::error::{Kind, Result, Source, Span};
use crate::limits;
use crate::teach::Walkthrough;

/// What is left of the recording of the statement that is being repeated.
pub struct Replay {
    scripts: std::vec::IntoIter<Arc<str>>,
    saves: Option<usize>,
}

impl Interpreter<'_> {
    pub(super) fn repeat(&mut self, recording: &Recording, statement: &Statement, mode: Mode) -> Flow<Value> {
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
        self.replay.is_none()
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

    /// Under `@replay`, runs the script that was found the first time. Gives whether it did.
    pub fn repeat_script(&mut self) -> Result<bool> {
        let Some(replay) = &mut self.replay else { return Ok(false) };
        let Some(text) = replay.scripts.next() else {
            bail!("the saved session holds no script for this call"; "remove the `@replay(...)` before the statement, to read the file");
        };
        self.include(&Source::new("<saved script>", &text)).map(|()| true)
    }

    /// Runs a script that was found outside.
    pub fn load(&mut self, source: &Arc<Source>) -> Result<()> {
        self.state.transcript.recorder.runs_script(&source.text);
        self.include(source)
    }

    /// Leaves a walkthrough for the prompt, whose steps are recorded as they are taken. With no prompt it plays
    /// straight through.
    pub fn walk(&mut self, source: &Arc<Source>) -> Result<()> {
        let walkthrough = Walkthrough::new(source)?;
        if self.state.is_interactive {
            self.state.transcript.recorder.runs_script("");
            self.state.walkthrough = Some(walkthrough);
            return Ok(());
        }
        let commands: String = walkthrough.steps.iter().map(|step| format!("{}\n", step.command)).collect();
        self.state.transcript.recorder.runs_script(commands.trim());
        self.write_line(&walkthrough.heading())?;
        walkthrough
            .script()
            .try_for_each(|(shown, source)| self.write_line(&shown).and_then(|()| self.include(&source)))
    }

    /// Runs another program's statements as if they stood at the top level.
    fn include(&mut self, source: &Arc<Source>) -> Result<()> {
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
