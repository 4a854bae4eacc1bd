//! Long commands on several lines, so that a screen does not cut them inside a word.

use crate::lang::scan::{Piece, pieces};

/// The places at which a statement may go on in the next line, each with the number of brackets that are open there.
fn gaps(line: &str) -> Vec<(usize, usize)> {
    let (mut gaps, mut open) = (Vec::new(), Vec::new());
    for (piece, range) in pieces(line) {
        match piece {
            Piece::Mark(bracket @ ('(' | '[' | '{')) => open.push(bracket),
            Piece::Mark(')' | ']' | '}') => drop(open.pop()),
            _ => {}
        }
        let is_bracketed = matches!(open.last(), Some('(' | '['));
        let is_mark = matches!(piece, Piece::Mark(',' | ';' | '+' | '-' | '*' | '/'))
            || (piece == Piece::Mark('=') && !is_bracketed);
        let is_before_loop = is_bracketed && line[range.end..].starts_with(" for ");
        let is_product = matches!(piece, Piece::Mark('*' | '/'))
            && line[..range.start].ends_with(|c: char| c != '*')
            && line[range.end..].starts_with(char::is_alphabetic);
        if is_product || ((is_mark || is_before_loop) && line[range.end..].starts_with(' ')) {
            // Between two statements is the best place of all.
            gaps.push((range.end, open.len() + usize::from(!matches!(piece, Piece::Mark(';')))));
        }
    }
    gaps
}

/// The same program, in lines that fit this width where they can. The first has only `room` for itself.
pub fn on_lines(command: &str, mut room: usize, width: usize) -> String {
    let mut lines = Vec::new();
    for line in command.lines() {
        let (gaps, mut start, mut indent) = (gaps(line), 0, "");
        let length = |from: usize, to: usize| line[from..to].chars().count();
        while indent.len() + length(start, line.len()) > room {
            let fitting = gaps.iter().filter(|(gap, _)| *gap > start && indent.len() + length(start, *gap) <= room);
            // The outermost gap, but not one that leaves the line nearly empty.
            let best = fitting.max_by_key(|&&(gap, depth)| (3 * length(start, gap) > room, usize::MAX - depth, gap));
            let Some(&(gap, _)) = best else { break };
            lines.push(format!("{indent}{}", &line[start..gap]));
            (start, room, indent) = (gap + usize::from(line[gap..].starts_with(' ')), width, "        ");
        }
        lines.push(format!("{indent}{}", &line[start..]));
        room = width;
    }
    lines.join("\n")
}
