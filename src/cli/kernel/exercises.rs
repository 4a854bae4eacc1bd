//! The cells of a notebook that define its exercises and answer them. They are marked as at the prompt, in the state
//! that the lesson had at that point.

use super::cell::Cell;
use crate::runtime::items::{Gather, gathered};
use std::sync::Arc;

use crate::lang::{Block, Lines, Output, State};
use crate::runtime::error::{Result, Source};
use crate::runtime::stack::on_deep_stack;
use crate::session::Session;
use crate::teach::{
    DEFINITIONS, EXERCISE, Exercise, Step, Verdict, Walkthrough, Worksheet, answer_id, course, for_notebook, on_screen,
};

#[derive(Default)]
pub struct Exercises {
    /// Each with the number of its hints that have been asked for.
    steps: Vec<(Step, usize)>,
    /// The number of the last one that was tried, from 1.
    latest: usize,
    /// Empty for a notebook that does not list its cells, whose answers are marked in the state of the session.
    worksheet: Worksheet,
}

/// Does some work, and also gives the variables that it assigned.
fn noting(session: &mut Session, work: &mut dyn FnMut(&mut Session) -> Result<()>) -> (Result<()>, Vec<Arc<str>>) {
    session.state.names.assigned = Some(Vec::new());
    (work(session), session.state.names.assigned.take().unwrap_or_default())
}

/// Shows some paragraphs, the first of which follows a word in bold.
fn tell(cell: &Cell, word: &str, blocks: &[Block]) {
    let (markdown, text) = (for_notebook(blocks), on_screen(blocks, 78));
    let (markdown, text) = (format!("**{word}** {markdown}"), format!("{word} {}", text.trim_end()));
    // As a quotation it stands apart from the prose of the lesson.
    let markdown = format!("> {}", markdown.replace('\n', "\n> "));
    cell.display(Output::Markdown { markdown: &markdown, text: &text });
}

/// The solution after some words, and then why it is right.
fn solution(words: String, step: &Step) -> Vec<Block> {
    [Block::Prose(words), Block::Code(step.command.clone())].into_iter().chain(step.afterword()).gather()
}

/// Runs an answer, marks it in the state `before`, and gives whether it is right.
fn attempt(
    step: &Step,
    exercise: &Exercise,
    name: &str,
    code: &str,
    before: State,
    session: &mut Session,
    mut cell: &Cell,
) -> Result<bool> {
    let last = code.lines().map(str::trim).rfind(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let objection = exercise.objection(code).or_else(|| {
        let is_stand_in = code.trim() == step.variable();
        is_stand_in.then(|| format!("`{last}` is the name that your answer gets. Give the expression that makes it."))
    });
    if let Some(objection) = objection {
        tell(cell, "Not that.", &[Block::Prose(objection)]);
        return Ok(false);
    }
    session.state.names.forget_last();
    session.run_with(name, code, &mut cell)?;
    let Some(given) = session.state.names.get(step.answer_name(last)).cloned() else {
        tell(
            cell,
            "No answer yet.",
            &[Block::Prose("End this cell with an expression, or with `:hint` or `:skip`.".into())],
        );
        return Ok(false);
    };
    if let Verdict::Wrong(reason) = session.unless_interrupted(|| exercise.mark(step, "solution", before, given))? {
        let words = reason.into_iter().chain(["Try again, or add a line `:hint`.".to_string()]);
        tell(cell, "Not that.", &[Block::Prose(words.gather::<Vec<_>>().join(" "))]);
        return Ok(false);
    }
    if step.answer_name(last) != step.variable() {
        session.run_with(name, &format!("{} = _", step.variable()), &mut cell)?;
    }
    tell(cell, "Right.", &solution(step.praise(), step));
    Ok(true)
}

impl Exercises {
    /// Runs any other cell. Some clients send its id.
    pub fn run_code(
        &mut self,
        name: &str,
        id: Option<&str>,
        code: &str,
        session: &mut Session,
        mut cell: &Cell,
    ) -> Result<()> {
        let (outcome, assigned) = noting(session, &mut |session| session.run_with(name, code, &mut cell));
        let own = self.worksheet.find(id, code).filter(|_| outcome.is_ok());
        self.worksheet.record(own, &assigned, &session.state);
        outcome
    }

    /// Runs a cell that starts with a colon.
    pub fn run(&mut self, name: &str, code: &str, session: &mut Session, cell: &Cell) -> Result<()> {
        let (first, _) = code.trim_start().split_once('\n').unwrap_or((code.trim_start(), ""));
        // An error in the rest has the line that it has in the cell.
        let rest = code.replacen(first, "", 1);
        let words: Vec<&str> = first.split('#').next().unwrap_or_default().split_whitespace().gather();
        match words[..] {
            [DEFINITIONS] => {
                let steps = on_deep_stack(|| Walkthrough::new(&Source::new(name, &rest)))?.steps.into_iter();
                *self = Exercises {
                    steps: steps.map(|step| (step, 0)).gather(),
                    latest: 0,
                    worksheet: Worksheet::read(&rest),
                };
                Ok(())
            }
            [EXERCISE, number] if let Ok(number) = number.parse() => self.answer(number, name, &rest, session, cell),
            [word @ (":hint" | ":skip")] if self.latest > 0 => self.answer(self.latest, name, word, session, cell),
            [":lessons"] => {
                let (lessons, advice) = (
                    course::table(&[]),
                    "In a terminal, `isocalc --export notebook --learn all --output FOLDER` makes them notebooks.",
                );
                cell.display(Output::Text(&format!("{lessons}\n{advice}")));
                Ok(())
            }
            _ => bail!("`{}` does nothing here", words.join(" ");
                "in a notebook, `{EXERCISE} 1` starts an answer, `:hint` and `:skip` help with it, and `:lessons` lists the course"),
        }
    }

    /// An answer runs in the session if that is where the lesson was. If not, it runs in a copy of the lesson's state, and
    /// only the exercise's variable comes back.
    fn answer(&mut self, number: usize, name: &str, code: &str, session: &mut Session, cell: &Cell) -> Result<()> {
        let listed = self.worksheet.with_id(&answer_id(number));
        let (Some(index), Some((step, _))) = (listed, self.steps.get(number.wrapping_sub(1))) else {
            return self.respond(number, name, code, &session.state.fork(), session, cell);
        };
        let variable: Arc<str> = step.variable().into();
        let lesson = session.controlled(|state| self.worksheet.state_before(index, state))?;
        let set_aside = (!self.worksheet.is_at(index)).then(|| {
            let copy = self.worksheet.with_scratch_work(&lesson, &session.state);
            std::mem::replace(&mut session.state, copy)
        });
        let (outcome, mut assigned) =
            noting(session, &mut |session| self.respond(number, name, code, &lesson, session, cell));
        let is_defining = &*variable != "_";
        let others = gathered(assigned.extract_if(.., |name| *name != variable));
        // A solution of another form, such as `[a, b] = …`, is run again by the worksheet whenever it is needed.
        if is_defining || others.is_empty() {
            self.worksheet.record(Some(index), &assigned, &session.state);
        }
        self.worksheet.record(None, &others, &session.state);
        if let Some(own) = set_aside {
            let copy = std::mem::replace(&mut session.state, own);
            if let Some(value) = copy.names.get(&variable).filter(|_| is_defining) {
                session.state.assign(&variable, value.clone());
            }
        }
        outcome
    }

    /// Only an interruption is an error, so that a notebook runs to its end with any answers.
    fn respond(
        &mut self,
        number: usize,
        name: &str,
        code: &str,
        lesson: &State,
        session: &mut Session,
        cell: &Cell,
    ) -> Result<()> {
        let Some((step @ Step { exercise: Some(exercise), .. }, asked)) =
            self.steps.get_mut(number.wrapping_sub(1)).map(|(step, asked)| (&*step, asked))
        else {
            bail!("exercise {number} is not defined"; "run the folded cell at the top of the notebook, which starts with `{DEFINITIONS}`");
        };
        self.latest = number;
        let asks = |word: &str| {
            code.lines().any(|line| line.split('#').next().is_some_and(|line| line.trim_end().ends_with(word)))
        };
        if asks(":skip") {
            tell(cell, "Skipped.", &solution("One solution is:".into(), step));
        } else if asks(":hint") {
            *asked += 1;
            exercise.hints.iter().take(*asked).for_each(|hint| tell(cell, "Hint.", &[Block::Prose(hint.clone())]));
            let further = if *asked < exercise.hints.len() {
                "Run this again for another hint."
            } else {
                "There is no further hint."
            };
            tell(
                cell,
                "Next:",
                &[Block::Prose(format!(
                    "{further} Remove `:hint` to have your answer checked; `:skip` shows a solution."
                ))],
            );
        } else {
            match attempt(step, exercise, name, code, lesson.fork(), session, cell) {
                Ok(true) => return Ok(()),
                Ok(false) => {}
                Err(error) if error.is_interruption() => return Err(error),
                Err(error) => cell.display(Output::Note(&error.render(true))),
            }
        }
        // The cells below need what the solution assigns. If it fails, they will say what is missing.
        let stand_in = session.run_with("solution", &step.command, &mut Lines(std::io::sink()));
        session.state.names.forget_last();
        stand_in.or_else(|error| if error.is_interruption() { Err(error) } else { Ok(()) })
    }
}
