//! The cells of a notebook that define its exercises and answer them. They are marked as at the prompt.

use super::cell::Cell;
use crate::lang::{Block, Lines, Output};
use crate::runtime::error::{Result, Source};
use crate::runtime::stack::on_deep_stack;
use crate::session::Session;
use crate::teach::{DEFINITIONS, EXERCISE, Exercise, Step, Verdict, Walkthrough, course, for_notebook, on_screen};

#[derive(Default)]
pub struct Exercises {
    /// Each with the number of its hints that have been asked for.
    steps: Vec<(Step, usize)>,
    /// The number of the last one that was tried, from 1.
    latest: usize,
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
    [Block::Prose(words), Block::Code(step.command.clone())].into_iter().chain(step.afterword()).collect()
}

/// Runs and marks an answer, and gives whether it is right.
fn attempt(
    step: &Step,
    exercise: &Exercise,
    name: &str,
    code: &str,
    session: &mut Session,
    mut cell: &Cell,
) -> Result<bool> {
    let last = code.lines().map(str::trim).rfind(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let before = session.state.fork();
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
        tell(cell, "Not that.", &[Block::Prose(words.collect::<Vec<_>>().join(" "))]);
        return Ok(false);
    }
    if step.answer_name(last) != step.variable() {
        session.run_with(name, &format!("{} = _", step.variable()), &mut cell)?;
    }
    tell(cell, "Right.", &solution(step.praise(), step));
    Ok(true)
}

impl Exercises {
    /// Runs a cell that starts with a colon.
    pub fn run(&mut self, name: &str, code: &str, session: &mut Session, cell: &Cell) -> Result<()> {
        let (first, _) = code.trim_start().split_once('\n').unwrap_or((code.trim_start(), ""));
        // An error in the rest has the line that it has in the cell.
        let rest = code.replacen(first, "", 1);
        let words: Vec<&str> = first.split('#').next().unwrap_or_default().split_whitespace().collect();
        match words[..] {
            [DEFINITIONS] => {
                let steps = on_deep_stack(|| Walkthrough::new(&Source::new(name, &rest)))?.steps.into_iter();
                *self = Exercises { steps: steps.map(|step| (step, 0)).collect(), latest: 0 };
                Ok(())
            }
            [EXERCISE, number] if let Ok(number) = number.parse() => self.answer(number, name, &rest, session, cell),
            [word @ (":hint" | ":skip")] if self.latest > 0 => self.answer(self.latest, name, word, session, cell),
            [":lessons"] => {
                let (lessons, advice) = (
                    course::table(&[]),
                    "In a terminal, `isocalc --export notebook --learn NAME` makes one a notebook.",
                );
                cell.display(Output::Text(&format!("{lessons}\n{advice}")));
                Ok(())
            }
            _ => bail!("`{}` does nothing here", words.join(" ");
                "in a notebook, `{EXERCISE} 1` starts an answer, `:hint` and `:skip` help with it, and `:lessons` lists the course"),
        }
    }

    /// Only an interruption is an error, so that a notebook runs to its end with any answers.
    fn answer(&mut self, number: usize, name: &str, code: &str, session: &mut Session, cell: &Cell) -> Result<()> {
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
            match attempt(step, exercise, name, code, session, cell) {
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
