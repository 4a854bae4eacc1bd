//! A script read as a lesson: its comments are the prose, and each line of statements is a step.

use std::sync::Arc;

use super::parts::{self, Part};
use super::{course, markdown};
use crate::lang::{Block, parse};
use crate::runtime::error::{Result, Source};
use crate::runtime::items::Gather;
use crate::runtime::text::{fold, wrap};

pub struct Walkthrough {
    /// What errors call it.
    pub name: String,
    /// The first paragraph, if it is one line without a full stop, and otherwise the name. A lesson of the course has its
    /// number before that.
    pub title: String,
    pub steps: Vec<Step>,
    /// Empty if it is taken in one go.
    pub parts: Vec<Part>,
}

#[derive(Default)]
pub struct Step {
    pub paragraphs: Vec<Block>,
    /// Empty for the closing words of the walkthrough or of a part.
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
    /// A wrong attempt, which is offered for mending.
    pub start: Option<String>,
    /// Likely wrong answers, as values or as conditions on `answer`, each with what is wrong with it.
    pub mistakes: Vec<(String, String)>,
    /// Names that the answer may not use.
    pub barred: Vec<String>,
    /// Why the solution is right.
    pub why: Option<String>,
}

const LABELS: [&str; 7] = ["Exercise:", "Hint:", "Check:", "Start:", "Wrong:", "Without:", "Why:"];

/// An empty line ends a paragraph, and so does a labelled one. Indented lines are a formula.
fn paragraphs(comments: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut is_open = false;
    for line in comments.lines().filter(|line| !line.starts_with("#!")) {
        let line = line.trim().trim_start_matches('#');
        let words = line.trim();
        is_open &= !words.is_empty() && !LABELS.iter().any(|label| words.starts_with(label));
        is_open &= parts::minutes(words).is_none();
        match (blocks.last_mut().filter(|_| is_open), line.strip_prefix("     ")) {
            _ if words.is_empty() => continue,
            (Some(Block::Formula(text)), Some(formula)) => text.extend([formula, "\n"]),
            (_, Some(formula)) => blocks.push(Block::Formula(format!("{formula}\n"))),
            (Some(Block::Prose(text)), None) => text.extend([" ", words]),
            (_, None) => blocks.push(Block::Prose(words.to_string())),
        }
        is_open = true;
    }
    blocks
}

/// Blocks as text for a terminal, each followed by an empty line.
pub fn on_screen(blocks: &[Block], width: usize) -> String {
    let one = |block: &Block| match block {
        Block::Prose(paragraph) => format!("{}\n\n", wrap(paragraph, width, "")),
        Block::Heading(title) => {
            format!("{}\n{}\n\n", wrap(title, width, ""), "-".repeat(title.chars().count().min(width)))
        }
        Block::Formula(text) => {
            text.lines().map(|line| fold(&format!("    {line}"), width) + "\n").gather::<String>() + "\n"
        }
        Block::Code(text) | Block::Picture { text, .. } => format!("{}\n\n", text.trim_end()),
    };
    blocks.iter().map(one).gather()
}

impl Exercise {
    /// Gives whether the paragraph is one of its labelled parts.
    fn take(&mut self, paragraph: &str) -> bool {
        let Some((label, text)) = paragraph.split_once(':') else { return false };
        let text = text.trim().to_string();
        match (label, text.split_once("=>")) {
            ("Hint", _) => self.hints.push(text),
            ("Check", _) => self.check = Some(text),
            ("Start", _) => self.start = Some(text),
            ("Why", _) => self.why = Some(text),
            ("Without", _) => self.barred.extend(text.split(',').map(|name| name.trim().to_string())),
            ("Wrong", Some((answer, reason))) => self.mistakes.push((answer.trim().into(), reason.trim().into())),
            _ => return false,
        }
        true
    }
}

impl Step {
    pub(super) fn of_prose(paragraphs: Vec<Block>) -> Step {
        Step { paragraphs, ..Step::default() }
    }

    /// From the comment lines before a command.
    fn after(comments: &str) -> Step {
        let mut step = Step::default();
        for block in paragraphs(comments) {
            if let Block::Prose(paragraph) = &block {
                if paragraph.starts_with("Exercise:") {
                    step.exercise.get_or_insert_default();
                } else if step.exercise.as_mut().is_some_and(|exercise| exercise.take(paragraph)) {
                    continue;
                }
            }
            step.paragraphs.push(block);
        }
        step
    }

    /// What a reader who cannot answer sees before the command.
    pub fn preface(&self) -> Vec<Block> {
        let mut blocks = self.paragraphs.clone();
        if let Some(exercise) = &self.exercise {
            blocks.extend(exercise.start.iter().map(|attempt| Block::Prose(format!("The attempt: `{attempt}`"))));
            blocks.push(Block::Prose("A solution:".to_string()));
        }
        blocks
    }

    /// And after it.
    pub fn afterword(&self) -> Vec<Block> {
        self.exercise.iter().filter_map(|exercise| exercise.why.clone()).map(Block::Prose).gather()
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
        let is_title = |paragraph: &str| {
            !paragraph.ends_with('.') && text.lines().any(|line| line.trim_start_matches('#').trim() == paragraph)
        };
        let mut title = None;
        if let Some(step) = steps.first_mut()
            && let Some(Block::Prose(first)) = step.paragraphs.first()
            && is_title(first)
        {
            title = Some(first.clone());
            step.paragraphs.remove(0);
        }
        let number = course::number(source).map_or(String::new(), |number| format!("Lesson {number}: "));
        let title = number + title.as_ref().unwrap_or(&source.name);
        let parts = parts::cut(&mut steps);
        Ok(Walkthrough { name: source.name.clone(), title, steps, parts })
    }

    /// The number of the part that ends just before this step, from 1.
    pub fn part_before(&self, step: usize) -> Option<usize> {
        self.parts.iter().position(|part| part.start == step).filter(|&finished| finished > 0)
    }

    pub fn heading(&self) -> String {
        format!("{}\n{}", self.title, "=".repeat(self.title.chars().count()))
    }

    pub fn markdown_heading(&self) -> String {
        format!("## {}", markdown::escape_for_notebook(&self.title))
    }

    /// The walkthrough as it plays straight through.
    pub fn script(&self) -> Vec<Scene> {
        let mut scenes = Vec::new();
        for step in &self.steps {
            let typed = if step.command.is_empty() { String::new() } else { step.typed() };
            scenes.push(Scene { prose: step.preface(), typed, source: Source::new(&self.name, &step.program()) });
            scenes.push(Scene { prose: step.afterword(), typed: String::new(), source: Source::new(&self.name, "") });
        }
        scenes.retain(|scene| !scene.prose.is_empty() || !scene.typed.is_empty());
        scenes
    }
}

/// Some prose and then a command, either of which may be empty.
pub struct Scene {
    prose: Vec<Block>,
    typed: String,
    pub source: Arc<Source>,
}

impl Scene {
    pub fn on_screen(&self) -> String {
        let gap = if self.prose.is_empty() { "" } else { "\n" };
        format!("{gap}{}{}", on_screen(&self.prose, 78), self.typed).trim_end().to_string()
    }

    pub fn markdown(&self) -> String {
        markdown::for_notebook(&self.blocks())
    }

    pub fn blocks(&self) -> Vec<Block> {
        let command = (!self.typed.is_empty()).then(|| Block::Code(format!("{}\n", self.typed)));
        self.prose.iter().cloned().chain(command).gather()
    }
}
