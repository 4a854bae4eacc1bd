//! A script read as a lesson: its comments are the prose, and each line of statements is a step.

use std::sync::Arc;

use crate::lang::parse;
use crate::runtime::error::{Result, Source};
use crate::runtime::text::wrap;

pub struct Walkthrough {
    /// What errors call it.
    pub name: String,
    /// The first paragraph, if it is one line without a full stop, and otherwise the name.
    pub title: String,
    pub steps: Vec<Step>,
}

#[derive(Default)]
pub struct Step {
    pub paragraphs: Vec<String>,
    /// Empty for the closing words.
    pub command: String,
    /// Where the command starts, from 1.
    line: usize,
    pub exercise: Option<Exercise>,
}

/// The command of its step is the solution.
#[derive(Default)]
pub struct Exercise {
    pub hints: Vec<String>,
    /// A condition on `answer`, where several values are right.
    pub check: Option<String>,
}

impl Step {
    /// From the comment lines before a command. An empty line ends a paragraph, and so does a labelled one.
    fn after(comments: &str) -> Step {
        let mut paragraphs = vec![String::new()];
        for line in comments
            .lines()
            .filter(|line| !line.starts_with("#!"))
            .map(|line| line.trim().trim_start_matches('#').trim())
        {
            if line.is_empty() || ["Exercise:", "Hint:", "Check:"].iter().any(|label| line.starts_with(label)) {
                paragraphs.push(String::new());
            }
            paragraphs.last_mut().into_iter().for_each(|last| last.extend([line, " "]));
        }
        let mut step = Step::default();
        for paragraph in paragraphs.iter().map(|paragraph| paragraph.trim()).filter(|paragraph| !paragraph.is_empty()) {
            match (paragraph.split_once(':'), &mut step.exercise) {
                (Some(("Hint", hint)), Some(exercise)) => exercise.hints.push(hint.trim().to_string()),
                (Some(("Check", check)), Some(exercise)) => exercise.check = Some(check.trim().to_string()),
                (label, _) => {
                    step.exercise =
                        step.exercise.take().or(matches!(label, Some(("Exercise", _))).then(Exercise::default));
                    step.paragraphs.push(paragraph.to_string());
                }
            }
        }
        step
    }

    /// The paragraphs, each followed by an empty line.
    pub fn prose(&self, width: usize) -> String {
        self.paragraphs.iter().map(|paragraph| format!("{}\n\n", wrap(paragraph, width, ""))).collect()
    }

    /// The command as it looks at the prompt.
    pub fn typed(&self) -> String {
        format!("> {}", self.command.replace('\n', "\n  "))
    }

    /// The command on its own line of an otherwise empty script, so that an error has the right place.
    pub fn program(&self) -> String {
        "\n".repeat(self.line.saturating_sub(1)) + &self.command
    }
}

impl Walkthrough {
    /// To be called on a deep stack.
    pub fn new(source: &Arc<Source>) -> Result<Walkthrough> {
        let text = &source.text;
        let mut steps = Vec::<Step>::new();
        let mut done = 0;
        let mut line = 1;
        for statement in parse(source)? {
            let range = statement.span.range;
            let end = text[range.end..].find('\n').map_or(text.len(), |offset| range.end + offset);
            let start = range.start.max(done);
            line += text[done..start].matches('\n').count();
            match steps.last_mut().filter(|_| range.start < done) {
                Some(last) => last.command.push_str(&text[done..end.max(done)]),
                None => steps.push(Step {
                    command: text[start..end].trim_end().to_string(),
                    line,
                    ..Step::after(&text[done..start])
                }),
            }
            line += text[start..end.max(start)].matches('\n').count();
            done = end.max(done);
        }
        steps.extend(
            Some(Step { exercise: None, ..Step::after(&text[done..]) }).filter(|step| !step.paragraphs.is_empty()),
        );
        let is_title = |paragraph: &String| {
            !paragraph.ends_with('.') && text.lines().any(|line| line.trim_start_matches('#').trim() == paragraph)
        };
        let title = steps
            .first_mut()
            .filter(|step| step.paragraphs.first().is_some_and(is_title))
            .map(|step| step.paragraphs.remove(0));
        Ok(Walkthrough { name: source.name.clone(), title: title.unwrap_or_else(|| source.name.clone()), steps })
    }

    pub fn heading(&self) -> String {
        format!("{}\n{}", self.title, "=".repeat(self.title.chars().count()))
    }

    /// What is shown before each command when it plays straight through, with the command.
    pub fn script(&self) -> impl Iterator<Item = (String, Arc<Source>)> + '_ {
        self.steps.iter().map(|step| {
            let gap = if step.paragraphs.is_empty() { "" } else { "\n" };
            let shown = format!(
                "{gap}{}{}",
                step.prose(78),
                if step.command.is_empty() { String::new() } else { step.typed() }
            );
            (shown.trim_end().to_string(), Source::new(&self.name, &step.program()))
        })
    }
}
