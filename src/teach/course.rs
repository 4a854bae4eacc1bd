//! The walkthroughs that are built in, and the one that is written for the user's own kernel.

use std::path::Path;
use std::sync::Arc;

use crate::curve::Infinity;
use crate::isogeny::{Route, check_source};
use crate::quotient::Kernel;
use crate::runtime::error::{Result, Source};

macro_rules! course {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("../../examples/course/", $name, ".iso")))),+] };
}

/// Names and scripts, in the order in which they are taken.
const COURSE: &[(&str, &str)] = course![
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
    "quartic"
];

const OWN_KERNEL: &str = include_str!("own_kernel.iso");

pub fn listing() -> String {
    let line = |((name, text), number): (&(&str, &str), u32)| {
        format!("{number:>3}  {name:<14}{}\n", text.lines().next().unwrap_or_default().trim_start_matches("# "))
    };
    format!(
        "{}\nStart one with `isocalc --learn NAME`, or by its number. A path steps through any script.",
        COURSE.iter().zip(1..).map(line).collect::<String>()
    )
}

/// A walkthrough of the course by its name or number, or else a file.
pub fn find(name: &str) -> Result<Arc<Source>> {
    if let Some(((name, text), _)) =
        COURSE.iter().zip(1u32..).find(|((own, _), number)| *own == name || number.to_string() == name)
    {
        return Ok(Source::new(name, text));
    }
    if !Path::new(name).exists() {
        let similar = crate::lang::closest(name, COURSE.iter().map(|(name, _)| *name));
        let mend =
            similar.map_or("`isocalc --learn` lists them".to_string(), |similar| format!("did you mean `{similar}`?"));
        bail!("there is no walkthrough or file named {name}"; "{mend}");
    }
    Ok(Source::new(name, &crate::runtime::files::read(Path::new(name))?))
}

/// The stages for the kernel that the variable V holds. In the template, a line `#? part` starts text that is kept only
/// if that part applies.
pub fn for_kernel(kernel: &Kernel) -> Result<String> {
    let curve = kernel.jacobian().curve();
    let l = kernel.l();
    check_source(curve)?;
    let field = curve.field();
    let is_ready =
        matches!(curve.model().infinity, Infinity::Ramified) && field.degree_to_reach(100.0 * (l * l) as f64) == 1;
    let is_small = *field.characteristic() < (4 * l + 2).into();
    let is_split = Route::Fast.isogeny(kernel, None)?.codomain().is_product();
    let applies = |part: &str| match part {
        "always" => true,
        "product" => is_split,
        "moved" => !is_split && !is_ready,
        "large characteristic" => !is_split && !is_small,
        "small characteristic" => !is_split && is_small,
        _ => !is_split,
    };
    let parts = OWN_KERNEL.split("#? ").filter_map(|part| part.split_once('\n')).filter(|(name, _)| applies(name));
    Ok(parts.map(|(_, text)| text).collect::<String>().replace("TERMS", &(4 * l + 2).to_string()))
}
