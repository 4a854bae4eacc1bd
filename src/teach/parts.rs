//! The time that a lesson states, and the parts into which a long one is cut.
//!
//! A paragraph `Part: The twist` starts a part, and one like `Time: 15 minutes` gives the time of its part, or of a lesson
//! that has none. Both are rewritten here as headings and prose, so a front end has nothing to do to show them.

use super::Step;
use crate::lang::Block;

pub struct Part {
    pub title: String,
    pub minutes: Option<u32>,
    /// The index of its first step.
    pub start: usize,
}

/// The number in a paragraph `Time: 15 minutes`.
pub(super) fn minutes(paragraph: &str) -> Option<u32> {
    paragraph.strip_prefix("Time: ")?.strip_suffix(" minutes")?.parse::<u16>().ok().map(u32::from)
}

/// The title in a paragraph `Part: The twist`.
pub(super) fn title(paragraph: &str) -> Option<&str> {
    paragraph.strip_prefix("Part: ")
}

fn prose(block: &Block) -> &str {
    if let Block::Prose(paragraph) = block { paragraph } else { "" }
}

/// Finds the parts, and puts headings in the place of their labels. What comes before a label in the same step closes the
/// part before, so it becomes a step of its own, with no command.
pub(super) fn cut(steps: &mut Vec<Step>) -> Vec<Part> {
    let mut parts = Vec::<Part>::new();
    let mut total = None;
    for mut step in std::mem::take(steps) {
        for block in std::mem::take(&mut step.paragraphs) {
            if let Some(title) = title(prose(&block)) {
                let mut closing = std::mem::take(&mut step.paragraphs);
                if !parts.is_empty() {
                    closing
                        .push(Block::Prose(format!("That ends part {}. This is a good place to stop.", parts.len())));
                }
                if !closing.is_empty() {
                    steps.push(Step::of_prose(closing));
                }
                parts.push(Part { title: title.to_string(), minutes: None, start: steps.len() });
            } else if let Some(minutes) = minutes(prose(&block)) {
                total = Some(minutes.saturating_add(total.unwrap_or(0)));
                if let Some(part) = parts.last_mut() {
                    part.minutes = Some(minutes);
                }
            } else {
                step.paragraphs.push(block);
            }
        }
        steps.push(step);
    }
    for (index, part) in parts.iter().enumerate() {
        let time = part.minutes.map_or(String::new(), |minutes| format!(" ({minutes} minutes)"));
        let heading = format!("Part {} of {}: {}{time}", index + 1, parts.len(), part.title);
        steps[part.start].paragraphs.insert(0, Block::Heading(heading));
    }
    if let Some(total) = total {
        let division = if parts.len() > 1 { format!(", in {} parts", parts.len()) } else { String::new() };
        steps[0].paragraphs.insert(0, Block::Prose(format!("Allow about {total} minutes{division}.")));
    }
    parts
}
