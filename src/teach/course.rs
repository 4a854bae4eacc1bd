//! The walkthroughs that are built in, and the one that is written for the user's own kernel.

use std::path::Path;
use std::sync::Arc;

use super::parts;
use crate::curve::Infinity;
use crate::isogeny::{Route, check_source};
use crate::quotient::Lagrangian;
use crate::runtime::error::{Result, Source};
use crate::runtime::items::Gather;

macro_rules! course {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("../../examples/course/", $name, ".iso")))),+] };
}

/// Names and scripts, in the order in which they are taken.
const COURSE: &[(&str, &str)] = course![
    "start",
    "fields",
    "divisors",
    "jacobian",
    "eta",
    "theta",
    "sections",
    "descent",
    "kummer",
    "intersection",
    "system",
    "section7",
    "fast",
    "genus3",
    "quartic",
    "threefold",
    "richelot",
    "kani"
];

const OWN_KERNEL: &str = include_str!("own_kernel.iso");

pub fn lessons() -> impl Iterator<Item = &'static str> {
    COURSE.iter().map(|(name, _)| *name)
}

/// The number of the lesson that this script is.
pub(super) fn number(source: &Source) -> Option<usize> {
    COURSE.iter().position(|(name, text)| *name == source.name && *text == source.text)
}

/// The name of a lesson's exported file, without its ending. Such names sort in the order of the course.
pub fn file_stem(number: usize) -> Option<String> {
    COURSE.get(number).map(|(name, _)| format!("{number:02}-{name}"))
}

/// What a list of the lessons says of one.
pub struct Summary {
    pub name: &'static str,
    pub title: &'static str,
    pub minutes: u32,
    /// At least 1.
    pub parts: usize,
}

/// In the order of their numbers, from 0.
pub fn summaries() -> Vec<Summary> {
    let summary = |&(name, text): &(&'static str, &'static str)| {
        let comments = || text.lines().filter_map(|line| line.strip_prefix("# "));
        Summary {
            name,
            title: comments().next().unwrap_or_default(),
            minutes: comments().filter_map(parts::minutes).sum(),
            parts: comments().filter_map(parts::title).count().max(1),
        }
    };
    COURSE.iter().map(summary).gather()
}

/// How a finished part stands in a list of what is finished, beside the names of whole lessons.
pub fn part_name(lesson: &str, part: usize) -> String {
    format!("{lesson}/{part}")
}

/// The last of a lesson's parts that is finished, unless all of the lesson is.
pub fn last_part(lesson: &str, finished: &[String]) -> Option<usize> {
    let number = |entry: &String| entry.strip_prefix(lesson)?.strip_prefix('/')?.parse().ok();
    finished.iter().filter_map(number).max().filter(|_| !finished.iter().any(|own| own == lesson))
}

/// The lesson after this one, or else the first that is not finished.
pub fn next_lesson(after: Option<&str>, finished: &[String]) -> Option<&'static str> {
    match lessons().position(|name| Some(name) == after) {
        Some(number) => lessons().nth(number + 1),
        None => lessons().find(|name| !finished.iter().any(|own| own == name)),
    }
}

/// The lessons, with a mark at those that are finished and at the first that is not.
pub fn table(finished: &[String]) -> String {
    let next = next_lesson(None, finished);
    let line = |(number, Summary { name, title, minutes, parts }): (usize, Summary)| {
        let mark = if finished.iter().any(|own| own == name) {
            "done"
        } else if next == Some(name) {
            "next"
        } else {
            ""
        };
        let division = match last_part(name, finished) {
            _ if parts == 1 => String::new(),
            Some(done) => format!(", {done} of {parts} done"),
            None => format!(", {parts} parts"),
        };
        format!("{mark:<4}{number:>3}  {name:<14}{title:<34}{minutes:>3} min{division}\n")
    };
    summaries().into_iter().enumerate().map(line).gather()
}

/// That, and how to start one.
pub fn listing(finished: &[String]) -> String {
    format!(
        "{}\nNo part takes more than about twenty minutes. Start a lesson with\n\
        `isocalc --learn NAME`, or at the prompt with `learn(\"NAME\")`. Its number will\ndo, and a path steps through any script.",
        table(finished)
    )
}

/// A walkthrough of the course by its name or number, or else a file.
pub fn find(name: &str) -> Result<Arc<Source>> {
    if let Some(((name, text), _)) =
        COURSE.iter().zip(0u32..).find(|((own, _), number)| *own == name || number.to_string() == name)
    {
        return Ok(Source::new(name, text));
    }
    if !crate::runtime::files::exists(Path::new(name)) {
        let similar = crate::lang::closest(name, lessons());
        let mend =
            similar.map_or("`isocalc --learn` lists them".to_string(), |similar| format!("did you mean `{similar}`?"));
        bail!("there is no walkthrough or file named {name}"; "{mend}");
    }
    Ok(Source::new(name, &crate::runtime::files::read(Path::new(name))?))
}

/// The variables that the stages assign.
pub const STAGE_VARIABLES: [&str; 18] = [
    "the_conic",
    "the_class",
    "moving",
    "V1",
    "A",
    "Phi",
    "e2",
    "Q",
    "e3",
    "Y",
    "D",
    "z",
    "H1",
    "H2",
    "G",
    "m",
    "p",
    "phi",
];

/// The stages for a kernel, which the named variable holds. Where they play through, the statements after them may use Q,
/// z and G. Someone who steps through them is spared those letters, which have other meanings in the course.
pub fn for_kernel(kernel: &Lagrangian, name: &str, plays_through: bool) -> Result<String> {
    let (stepped, _) = OWN_KERNEL.split_once("#? played through").unwrap_or_default();
    fill(if plays_through { OWN_KERNEL } else { stepped }, kernel, name)
}

/// A line `#? name` starts each part of a template.
pub(super) fn parts(template: &str) -> impl Iterator<Item = (&str, &str)> {
    template.split("#? ").filter_map(|part| part.split_once('\n'))
}

/// The parts that apply to this kernel.
pub(super) fn fill(template: &str, kernel: &Lagrangian, name: &str) -> Result<String> {
    let curve = kernel.jacobian().curve();
    let l = kernel.l();
    check_source(curve)?;
    kernel.check_odd()?;
    let field = curve.field();
    let is_ready =
        matches!(curve.model().infinity, Infinity::Ramified) && field.degree_to_reach(100.0 * (l * l) as f64) == 1;
    let is_small = *field.characteristic() < (4 * l + 2).into();
    let is_split = Route::Fast.step(kernel, crate::isogeny::Onto::Default)?.ends()[1].is_product();
    let applies = |part: &str| match part {
        "always" => true,
        "product" => is_split,
        "moved" => !is_split && !is_ready,
        "large characteristic" => !is_split && !is_small,
        "small characteristic" => !is_split && is_small,
        _ => !is_split,
    };
    let parts = parts(template).filter(|(name, _)| applies(name));
    let text = parts.map(|(_, text)| text).gather::<String>().replace("TERMS", &(4 * l + 2).to_string());
    Ok(text.replace("WORKING", if is_ready { "GIVEN" } else { "V1" }).replace("GIVEN", name))
}
