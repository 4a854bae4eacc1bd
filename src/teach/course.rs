//! The walkthroughs that are built in, and the one that is written for the user's own kernel.

use std::path::Path;
use std::sync::Arc;

use crate::curve::Infinity;
use crate::isogeny::{Route, check_source};
use crate::quotient::Lagrangian;
use crate::runtime::error::{Result, Source};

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
    let line = |(number, (name, text)): (usize, &(&str, &str))| {
        let title = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        let mark = if finished.iter().any(|own| own == name) {
            "done"
        } else if next == Some(name) {
            "next"
        } else {
            ""
        };
        format!("{mark:<4}{number:>3}  {name:<14}{title}\n")
    };
    COURSE.iter().enumerate().map(line).collect()
}

/// That, and how to start one.
pub fn listing(finished: &[String]) -> String {
    format!(
        "{}\nEach takes about ten minutes. Start one with `isocalc --learn NAME`, or at the\n\
        prompt with `learn(\"NAME\")`. Its number will do, and a path steps through any\nscript.",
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
    if !Path::new(name).exists() {
        let similar = crate::lang::closest(name, lessons());
        let mend =
            similar.map_or("`isocalc --learn` lists them".to_string(), |similar| format!("did you mean `{similar}`?"));
        bail!("there is no walkthrough or file named {name}"; "{mend}");
    }
    Ok(Source::new(name, &crate::runtime::files::read(Path::new(name))?))
}

/// The variables that the stages assign.
pub const STAGE_VARIABLES: [&str; 15] =
    ["V1", "A", "Phi", "e2", "Q", "e3", "Y", "D", "z", "H1", "H2", "G", "m", "p", "phi"];

/// The stages for a kernel, which the named variable holds.
pub fn for_kernel(kernel: &Lagrangian, name: &str) -> Result<String> {
    fill(OWN_KERNEL, kernel, name)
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
    let text = parts.map(|(_, text)| text).collect::<String>().replace("TERMS", &(4 * l + 2).to_string());
    Ok(text.replace("WORKING", if is_ready { "GIVEN" } else { "V1" }).replace("GIVEN", name))
}
