//! Reading statements with no line editor: from a pipe, or from a terminal that has no escape codes.

use std::io::{self, BufRead, BufReader, IsTerminal, Read};

use super::{Input, needs_more};
use crate::cli::terminal;
use crate::lang::parse;
use crate::runtime::error::{Result, Source};
use crate::runtime::stack::on_deep_stack;
use crate::runtime::{files, interrupt, limits};

pub struct PlainReader(BufReader<Box<dyn Read>>);

impl PlainReader {
    pub fn new() -> Result<PlainReader> {
        let input = files::standard_input().map_err(|failure| error!("the input cannot be read: {failure}"))?;
        Ok(PlainReader(BufReader::new(Box::new(input))))
    }

    /// The offered command cannot be edited here, so it is shown, and an empty line accepts it.
    pub fn read(&mut self, prompt: &str, offered: &str) -> Result<Input> {
        let show = |text: &str| io::stdin().is_terminal().then(|| terminal::show(text));
        show(&if offered.is_empty() { prompt.to_string() } else { format!("{prompt}{offered}\n(Enter runs it) ") });
        let mut text = String::new();
        loop {
            let mut bytes = Vec::new();
            let mut bounded = (&mut self.0).take(limits::SCRIPT_BYTES);
            let Ok(outcome) = interrupt::catch(|| bounded.read_until(b'\n', &mut bytes)) else {
                show("\n");
                return Ok(Input::Cancelled);
            };
            outcome.map_err(|failure| error!("the input cannot be read: {failure}"))?;
            if (text.len() + bytes.len()) as u64 >= limits::SCRIPT_BYTES {
                bail!("a statement is longer than {} bytes, which is the limit", limits::SCRIPT_BYTES);
            }
            if bytes.is_empty() {
                show("\n");
                // If the input ends inside a statement, the parser says what that lacks.
                return on_deep_stack(|| parse(&Source::new("<prompt>", &text)).map(|_| Input::End));
            }
            text += files::decode_lines(&bytes).trim_end_matches(['\r', '\n']);
            if !needs_more(&text) {
                return Ok(Input::Line(if text.is_empty() { offered.to_string() } else { text }));
            }
            text.push('\n');
            show("  ");
        }
    }
}
