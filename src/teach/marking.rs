//! Marking the answer to an exercise, against a solution that is worked out from the learner's own variables.

use super::{Exercise, Step};
use crate::lang::scan::{Piece, continues_word, pieces};
use crate::lang::{Lines, State, Value};
use crate::runtime::error::Result;
use crate::runtime::items::gathered;

#[derive(Debug, PartialEq)]
pub enum Verdict {
    Right,
    /// With the reason, if one is known.
    Wrong(Option<String>),
}

/// The name that a line assigns to.
pub fn target(line: &str) -> Option<&str> {
    let (name, value) = line.split_once('=')?;
    Some(name.trim()).filter(|name| !name.is_empty() && name.chars().all(continues_word) && !value.starts_with('='))
}

fn mentions(code: &str, name: &str) -> bool {
    pieces(code).any(|(piece, range)| matches!(piece, Piece::Word) && code[range] == *name)
}

impl Step {
    /// The variable that the solution assigns, or `_`.
    pub fn variable(&self) -> &str {
        target(&self.command).unwrap_or("_")
    }

    /// Where a line that has run left its answer. `_` must have been unbound before it.
    pub fn answer_name(&self, line: &str) -> &str {
        if target(line) == Some(self.variable()) { self.variable() } else { "_" }
    }

    /// What follows "Right.", up to the solution.
    pub fn praise(&self) -> String {
        match self.variable() {
            "_" => "One solution is:".to_string(),
            name => format!("Your answer is kept as `{name}`. One solution is:"),
        }
    }
}

impl Exercise {
    /// What to say to an answer that uses a name which this exercise is to be done without.
    pub fn objection(&self, line: &str) -> Option<String> {
        let name = self.barred.iter().find(|name| mentions(line, name) && !line.trim().starts_with('?'))?;
        Some(format!("This one is to be done without `{name}`."))
    }

    /// Whether a line is a try at mending the attempt, and not a question or scratch work: it keeps half of its words.
    pub fn is_edit(&self, line: &str) -> bool {
        let start = self.start.as_deref().unwrap_or_default();
        let words = gathered(pieces(start).filter(|(piece, _)| matches!(piece, Piece::Word)));
        let kept = words.iter().filter(|(_, range)| mentions(line, &start[range.clone()])).count();
        self.start.is_some()
            && 2 * kept >= words.len()
            && !line.trim().starts_with('?')
            && target(line).is_none_or(|name| target(start) == Some(name))
    }

    /// The state is a copy of that before the answer. An error is one of the solution.
    pub fn mark(&self, step: &Step, lesson: &str, mut state: State, answer: Value) -> Result<Verdict> {
        let silence = &mut Lines(std::io::sink());
        let name = step.variable();
        // After an edit, a solution in numbers may fail while its condition still makes sense.
        state.run(lesson, &step.program(), silence).or_else(|error| self.check.as_ref().map(drop).ok_or(error))?;
        let solution = state.names.get(name).cloned().unwrap_or(Value::Nothing);
        let (given, wanted) = (answer.kind(), solution.kind());
        // A number may stand for a field element.
        let is_comparable = given == wanted
            || [&answer, &solution].iter().all(|value| matches!(value, Value::Number(_) | Value::Element(..)));
        state.assign("answer", answer);
        let mut holds = |condition: &str| state.run("check", &format!("assert({condition})"), silence).is_ok();
        if holds(&self.check.clone().unwrap_or_else(|| format!("answer == {name}"))) {
            return Ok(Verdict::Right);
        }
        for (mistake, reason) in &self.mistakes {
            if holds(&if mentions(mistake, "answer") { mistake.clone() } else { format!("answer == ({mistake})") }) {
                return Ok(Verdict::Wrong(Some(reason.clone())));
            }
        }
        Ok(Verdict::Wrong((!is_comparable).then(|| format!("That is {given}, and the answer is {wanted}."))))
    }
}
