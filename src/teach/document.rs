//! A walkthrough or a session, with its output, as Markdown or LaTeX.

use super::Walkthrough;
use super::latex::escape;
use crate::lang::{Block, Frontend, Lines, Output, State, Transcript};
use crate::runtime::error::Result;
use crate::runtime::text::fold;

#[derive(Clone, Copy)]
pub enum Format {
    Markdown,
    Latex,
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

/// An SVG document as the address of an image, so that a handout is one file.
fn data_address(svg: &str) -> String {
    let byte = |b: u8| {
        if b.is_ascii_alphanumeric() || b"-./:=".contains(&b) { char::from(b).to_string() } else { format!("%{b:02X}") }
    };
    format!("data:image/svg+xml,{}", svg.bytes().map(byte).collect::<String>())
}

fn fenced(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("\n{fence}\n{}\n{fence}\n", text.strip_suffix('\n').unwrap_or(text))
}

impl Frontend for Document {
    fn show(&mut self, output: Output) -> std::io::Result<()> {
        match output {
            Output::Text(text) | Output::Latex { text, .. } => self.push(Block::Code(format!("{text}\n"))),
            Output::Svg { svg, text } => self.push(Block::Picture { svg: svg.into(), text: text.into() }),
            Output::Note(_) => return Lines(std::io::sink()).show(output),
        }
        Ok(())
    }

    fn is_rich(&self) -> bool {
        true
    }
}

impl Document {
    fn push(&mut self, block: Block) {
        block.append_to(&mut self.blocks);
    }

    /// Runs it, to have its output.
    pub fn of_walkthrough(walkthrough: &Walkthrough, state: &mut State) -> Result<Document> {
        let mut document = Document { title: walkthrough.title.clone(), blocks: Vec::new() };
        for scene in walkthrough.script() {
            scene.blocks().into_iter().for_each(|block| document.push(block));
            state.run(&walkthrough.name, &scene.source.text, &mut document)?;
        }
        Ok(document)
    }

    pub fn of_session(transcript: &Transcript) -> Document {
        let mut document = Document { title: "An isocalc session".to_string(), blocks: Vec::new() };
        let blocks = transcript.entries.iter().flat_map(|entry| &entry.blocks).chain(&transcript.preface);
        blocks.for_each(|block| document.push(block.clone()));
        document
    }

    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Markdown => self.markdown(),
            Format::Latex => self.latex(),
        }
    }

    fn markdown(&self) -> String {
        // The images come last, to keep the text readable.
        let mut images = Vec::new();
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
            Block::Code(text) | Block::Formula(text) => fenced(text),
            Block::Picture { svg, text } => {
                let label = format!("picture {}", images.len() + 1);
                images.push(format!("\n[{label}]: {}\n", data_address(svg)));
                format!("\n![{label}]\n\n<details><summary>In characters</summary>\n{}\n</details>\n", fenced(text))
            }
        };
        let body: String = self.blocks.iter().map(block).collect();
        format!("# {}\n{body}{}", markdown_text(&self.title), images.concat())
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
            Block::Code(text) | Block::Formula(text) | Block::Picture { text, .. } => {
                let text = fold(text, 80);
                // Only a number that is longer than a line is cut.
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
