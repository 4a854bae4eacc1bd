//! A walkthrough or a session, with its output, as Markdown or LaTeX.

use super::Walkthrough;
use super::latex::escape;
use super::markdown::{self, fenced, spans};
use crate::lang::{Block, Frontend, Lines, Output, State, Transcript};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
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

/// An SVG document as the address of an image, so that a handout is one file.
fn data_address(svg: &str) -> String {
    let byte = |b: u8| {
        if b.is_ascii_alphanumeric() || b"-./:=".contains(&b) { char::from(b).to_string() } else { format!("%{b:02X}") }
    };
    format!("data:image/svg+xml,{}", svg.bytes().map(byte).gather::<String>())
}

impl Frontend for Document {
    fn show(&mut self, output: Output) -> std::io::Result<()> {
        match output {
            Output::Svg { svg, text } => self.push(Block::Picture { svg: svg.into(), text: text.into() }),
            Output::Note(_) => return Lines(std::io::sink()).show(output),
            _ => self.push(Block::Code(format!("{}\n", output.text()))),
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
            Block::Prose(paragraph) => markdown::paragraph(paragraph, markdown::escape),
            Block::Heading(title) => format!("\n## {}\n", markdown::escape(title)),
            Block::Code(text) | Block::Formula(text) => fenced(text),
            Block::Picture { svg, text } => {
                let label = format!("picture {}", images.len() + 1);
                images.push(format!("\n[{label}]: {}\n", data_address(svg)));
                format!("\n![{label}]\n\n<details><summary>In characters</summary>\n{}\n</details>\n", fenced(text))
            }
        };
        let body: String = self.blocks.iter().map(block).gather();
        format!("# {}\n{body}{}", markdown::escape(&self.title), images.concat())
    }

    /// It needs only what every LaTeX installation has.
    fn latex(&self) -> String {
        let block = |block: &Block| match block {
            Block::Prose(paragraph) => {
                let span = |(text, is_code): (&str, bool)| {
                    if is_code { format!("\\texttt{{{}}}", escape(text, true)) } else { escape(text, false) }
                };
                format!("\n{}\n", spans(paragraph).into_iter().map(span).gather::<String>())
            }
            Block::Heading(title) => format!("\n\\subsection*{{{}}}\n", escape(title, false)),
            Block::Code(text) | Block::Formula(text) | Block::Picture { text, .. } => {
                let text = fold(text, 80);
                // Only a number that is longer than a line is cut.
                let line = |line: &str| {
                    line.chars()
                        .gather::<Vec<_>>()
                        .chunks(80)
                        .map(|part| {
                            format!("\\mbox{{{}}}\\par\n", escape(&String::from_iter(part), true).replace(' ', "~"))
                        })
                        .gather::<String>()
                };
                format!("\n\\begin{{session}}\n{}\\end{{session}}\n", text.lines().map(line).gather::<String>())
            }
        };
        let preamble = "\\documentclass{article}\n\\usepackage{amsmath,amssymb}\n\\addtolength{\\textwidth}{3cm}\\addtolength{\\hoffset}{-1.5cm}\n\
            \\setlength{\\parindent}{0pt}\\setlength{\\parskip}{6pt}\\sloppy\n\
            \\newenvironment{session}{\\par\\medskip\\small\\ttfamily\\setlength{\\parskip}{0pt}\\leftskip=1em}{\\par}\n\\begin{document}";
        format!(
            "{preamble}\n\\section*{{{}}}\n{}\n\\end{{document}}\n",
            escape(&self.title, false),
            self.blocks.iter().map(block).gather::<String>()
        )
    }
}
