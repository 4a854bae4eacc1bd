//! Marking the answer to an exercise, against a solution that is worked out from the learner's own variables.

use super::{Exercise, Step};
use crate::lang::scan::{Piece, continues_word, pieces};
use crate::lang::{Lines, State, Value};
use crate::runtime::error::Result;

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

impl Exercise {
    /// The first name in a line that this exercise is to be done without.
    pub fn barred_in(&self, line: &str) -> Option<&str> {
        self.barred.iter().map(String::as_str).find(|name| mentions(line, name))
    }

    /// The state is a copy of that before the answer. An error is one of the solution.
    pub fn mark(&self, step: &Step, lesson: &str, mut state: State, answer: Value) -> Result<Verdict> {
        let silence = &mut Lines(std::io::sink());
        let name = target(&step.command).unwrap_or("_");
        // After an edit, a solution in numbers may fail while its condition still makes sense.
        state.run(lesson, &step.program(), silence).or_else(|error| self.check.as_ref().map(drop).ok_or(error))?;
        let wanted = state.names.get(name).map_or("nothing", Value::kind);
        let given = answer.kind();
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
        // A number may stand for a field element.
        let is_comparable = given == wanted
            || [given, wanted].iter().all(|kind| ["an integer", "a rational number", "a field element"].contains(kind));
        Ok(Verdict::Wrong((!is_comparable).then(|| format!("That is {given}, and the answer is {wanted}."))))
    }
}
