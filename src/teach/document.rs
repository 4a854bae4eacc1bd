//! A walkthrough or a session, with its output, as Markdown or LaTeX.

use super::Walkthrough;
use super::latex::escape;
use crate::lang::{Lines, State, Transcript};
use crate::runtime::error::Result;

#[derive(Clone, Copy)]
pub enum Format {
    Markdown,
    Latex,
}

enum Block {
    /// Text in backquotes is code.
    Prose(String),
    /// Commands after a prompt, and what they print.
    Code(String),
}

pub struct Document {
    title: String,
    blocks: Vec<Block>,
}

/// The parts of a paragraph, each with whether it is code. A backquote with no partner is text.
fn spans(paragraph: &str) -> Vec<(&str, bool)> {
    let mut parts = Vec::new();
    let mut rest = paragraph;
    while let Some((before, (code, after))) =
        rest.split_once('`').and_then(|(before, tail)| Some((before, tail.split_once('`')?)))
    {
        parts.extend([(before, false), (code, true)]);
        rest = after;
    }
    parts.push((rest, false));
    parts
}

fn markdown_text(text: &str) -> String {
    text.chars().flat_map(|c| "\\`*_[]<>#|&~$".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

impl Document {
    fn code(&mut self, typed: &str, output: &str) {
        match self.blocks.last_mut() {
            Some(Block::Code(text)) => text.extend([typed, "\n", output]),
            _ => self.blocks.push(Block::Code(format!("{typed}\n{output}"))),
        }
    }

    /// Runs it, to have its output.
    pub fn of_walkthrough(walkthrough: &Walkthrough, state: &mut State) -> Result<Document> {
        let mut document = Document { title: walkthrough.title.clone(), blocks: Vec::new() };
        for step in &walkthrough.steps {
            document.blocks.extend(step.paragraphs.iter().cloned().map(Block::Prose));
            let mut output = Vec::new();
            state.run(&walkthrough.name, &step.program(), &mut Lines(&mut output))?;
            if !step.command.is_empty() {
                document.code(&step.typed(), &String::from_utf8_lossy(&output));
            }
        }
        Ok(document)
    }

    pub fn of_session(transcript: &Transcript) -> Document {
        let mut document = Document { title: "An isocalc session".to_string(), blocks: Vec::new() };
        transcript
            .entries
            .iter()
            .for_each(|entry| document.code(&format!("> {}", entry.span.text().replace('\n', "\n  ")), &entry.output));
        document
    }

    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Markdown => self.markdown(),
            Format::Latex => self.latex(),
        }
    }

    fn markdown(&self) -> String {
        let block = |block: &Block| match block {
            Block::Prose(paragraph) => {
                let span = |(text, is_code): (&str, bool)| {
                    if is_code && !text.is_empty() { format!("`{text}`") } else { markdown_text(text) }
                };
                let text: String = spans(paragraph).into_iter().map(span).collect();
                // A paragraph must not turn into a list or a rule.
                let (number, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
                format!(
                    "\n{number}{}{rest}\n",
                    if rest.starts_with(if number.is_empty() { ['-', '+'] } else { ['.', ')'] }) { "\\" } else { "" }
                )
            }
            Block::Code(text) => {
                let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
                format!("\n{fence}\n{text}{fence}\n")
            }
        };
        format!("# {}\n{}", markdown_text(&self.title), self.blocks.iter().map(block).collect::<String>())
    }

    /// It needs only what every LaTeX installation has.
    fn latex(&self) -> String {
        let block = |block: &Block| match block {
            Block::Prose(paragraph) => {
                let span = |(text, is_code): (&str, bool)| {
                    if is_code { format!("\\texttt{{{}}}", escape(text, true)) } else { escape(text, false) }
                };
                format!("\n{}\n", spans(paragraph).into_iter().map(span).collect::<String>())
            }
            Block::Code(text) => {
                // A long number has no space to break at.
                let line = |line: &str| {
                    line.chars()
                        .collect::<Vec<_>>()
                        .chunks(80)
                        .map(|part| {
                            format!("\\mbox{{{}}}\\par\n", escape(&String::from_iter(part), true).replace(' ', "~"))
                        })
                        .collect::<String>()
                };
                format!("\n\\begin{{session}}\n{}\\end{{session}}\n", text.lines().map(line).collect::<String>())
            }
        };
        let preamble = "\\documentclass{article}\n\\usepackage{amsmath,amssymb}\n\\addtolength{\\textwidth}{3cm}\\addtolength{\\hoffset}{-1.5cm}\n\
            \\setlength{\\parindent}{0pt}\\setlength{\\parskip}{6pt}\\sloppy\n\
            \\newenvironment{session}{\\par\\medskip\\small\\ttfamily\\setlength{\\parskip}{0pt}\\leftskip=1em}{\\par}\n\\begin{document}";
        format!(
            "{preamble}\n\\section*{{{}}}\n{}\n\\end{{document}}\n",
            escape(&self.title, false),
            self.blocks.iter().map(block).collect::<String>()
        )
    }
}
