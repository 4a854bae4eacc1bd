//! A walkthrough as a Jupyter notebook, in format 4.5.
//!
//! Its first cell of code is folded, and gives the kernel the exercises, written as in a walkthrough, and a
//! list of the other cells. So a notebook is complete in itself, whatever becomes of the lesson that it was made from.

use serde_json::{Value as Json, json};

use super::markdown::{escape_for_notebook, for_notebook};
use super::{Exercise, Step, Walkthrough, Worksheet, course};
use crate::runtime::error::Result;
use crate::runtime::items::gathered;

/// The word that starts the cell which defines the exercises, and the one that starts an answer, before its number.
pub const DEFINITIONS: &str = ":exercises";
pub const EXERCISE: &str = ":exercise";

const INSTRUCTIONS: &str = "*Shift+Enter runs a cell and moves to the next. Run them in order, starting with the folded one below, \
    which holds the solutions. You may edit any cell, and `?word` in a cell explains a term.*";

const WELCOME: &str = "# Computing isogenies in genus 2\n\n\
    This course asks only for finite fields and the group law of an elliptic curve. Take the lessons in order. Up to lesson 11 \
    they build the algorithm of Couveignes and Ezome, *Computing functions on Jacobians and their quotients*, and the rest are \
    optional. You can stop after any part. To go on later, select the next cell and choose Run All Above.";

const ANSWERING: &str = "# Answer below. Add a line :hint for a hint, or :skip for a solution.";

fn definition(number: usize, exercise: &Exercise, step: &Step) -> String {
    let mut lines = vec![format!("# Exercise: {number}")];
    let mut add = |label: &str, text: &String| lines.push(format!("# {label}: {text}"));
    exercise.hints.iter().for_each(|hint| add("Hint", hint));
    exercise.check.iter().for_each(|check| add("Check", check));
    exercise.mistakes.iter().for_each(|(answer, reason)| add("Wrong", &format!("{answer} => {reason}")));
    exercise.barred.iter().for_each(|name| add("Without", name));
    exercise.why.iter().for_each(|why| add("Why", why));
    format!("\n\n{}\n{}", lines.join("\n"), step.command)
}

fn prose(text: &str) -> Json {
    json!({"cell_type": "markdown", "metadata": {}, "source": gathered(text.split_inclusive('\n'))})
}

fn code(text: &str, metadata: Json) -> Json {
    let source = gathered(text.split_inclusive('\n'));
    json!({"cell_type": "code", "execution_count": null, "metadata": metadata, "outputs": [], "source": source})
}

/// The id of the cell in which an exercise is answered.
pub fn answer_id(number: usize) -> String {
    format!("exercise-{number}")
}

/// The cell for an answer. If the solution assigns a variable, the cells below may need it, so this says where it comes from.
fn answer(number: usize, exercise: &Exercise, step: &Step) -> Json {
    let defines = match step.variable() {
        "_" => String::new(),
        name => {
            format!("# This cell defines {name}: as your answer once that is right, and until then as a solution.\n")
        }
    };
    let start = exercise.start.as_deref().unwrap_or_default();
    let mut cell = code(&format!("{EXERCISE} {number}  {ANSWERING}\n{defines}{start}"), json!({"tags": ["exercise"]}));
    cell["id"] = answer_id(number).into();
    cell
}

/// The title and the cells of a walkthrough. `revise` may change the Markdown of its prose.
fn cells(walkthrough: &Walkthrough, seed: u64, revise: fn(&str) -> String) -> Vec<Json> {
    let (mut cells, mut definitions, mut listing) = (Vec::new(), Vec::new(), String::new());
    cells.extend((seed != 0).then(|| code(&format!("seed({seed})"), json!({}))));
    // Statements with no prose between them share a cell.
    let is_together = |first: &Step, next: &Step| first.exercise.is_none() && next.paragraphs.is_empty();
    for (index, steps) in walkthrough.steps.chunk_by(is_together).enumerate() {
        let step = &steps[0];
        let text = revise(&for_notebook(&step.paragraphs));
        if let Some(exercise) = &step.exercise {
            let number = definitions.len() + 1;
            definitions.push(definition(number, exercise, step));
            listing += &Worksheet::line(&answer_id(number), &step.command);
            cells.push(prose(&text.replacen("Exercise:", &format!("**Exercise {number}.**"), 1)));
            cells.push(answer(number, exercise, step));
            continue;
        }
        cells.extend((!text.is_empty()).then(|| prose(&text)));
        if !step.command.is_empty() {
            let commands = gathered(steps.iter().map(|step| &*step.command)).join("\n");
            let (id, mut cell) = (format!("step-{}", index + 1), code(&commands, json!({})));
            listing += &Worksheet::line(&id, &commands);
            cell["id"] = id.into();
            cells.push(cell);
        }
    }
    let title = format!("# {}", escape_for_notebook(&walkthrough.title));
    let mut all = vec![prose(&if definitions.is_empty() { title } else { format!("{title}\n\n{INSTRUCTIONS}") })];
    if !definitions.is_empty() {
        let source = format!("{DEFINITIONS}  # Run this first, and leave it folded.{listing}{}", definitions.concat());
        // JupyterLab reads the first key, nbconvert the second, and Jupyter Book the tag.
        let hidden = json!({
            "jupyter": {"source_hidden": true}, "transient": {"remove_source": true}, "tags": ["hide-input"], "editable": false,
        });
        all.push(code(&source, hidden));
    }
    all.extend(cells);
    all
}

fn file(mut cells: Vec<Json>) -> String {
    for (cell, number) in cells.iter_mut().zip(1..).filter(|(cell, _)| cell["id"].is_null()) {
        cell["id"] = format!("cell-{number}").into();
    }
    let metadata = json!({
        "kernelspec": {"name": "isocalc", "display_name": "isocalc", "language": "isocalc"},
        "language_info": {"name": "isocalc", "file_extension": ".iso", "codemirror_mode": "python", "pygments_lexer": "python"},
    });
    let mut notebook = json!({"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5});
    // As Jupyter saves it.
    notebook.sort_all_objects();
    format!("{notebook:#}")
}

/// Nothing is run, so that the student sees each result arrive.
pub fn notebook(walkthrough: &Walkthrough, seed: u64) -> String {
    file(cells(walkthrough, seed, str::to_string))
}

const INDEX: &str = "index.ipynb";

/// A link to the notebook of a lesson, if there is one of that number.
fn link(words: &str, number: usize) -> Option<String> {
    Some(format!("[{words}]({}.ipynb)", course::file_stem(number)?))
}

/// Markdown in which each "lesson 6" leads to that lesson.
fn with_links(mut rest: &str) -> String {
    let mut linked = String::new();
    while let Some(start) = rest.to_ascii_lowercase().find("lesson ") {
        let digits = start + "lesson ".len();
        let end = digits + rest[digits..].bytes().take_while(u8::is_ascii_digit).count();
        let found = rest[digits..end].parse().ok().and_then(|number| link(&rest[start..end], number));
        linked.extend([&rest[..start], found.as_deref().unwrap_or(&rest[start..end])]);
        rest = &rest[end..];
    }
    linked + rest
}

/// The whole course as the names and texts of files: a notebook for each lesson, and an index. To be called on a deep stack.
pub fn course_notebooks(seed: u64) -> Result<Vec<(String, String)>> {
    let summaries = course::summaries();
    let titled = |words: &str, number: usize| {
        link(&format!("{words}{}", escape_for_notebook(summaries.get(number)?.title)), number)
    };
    let mut files = Vec::new();
    let mut index = format!("{WELCOME}\n\n| | Lesson | Minutes | Parts |\n|--:|:--|--:|--:|");
    for (number, summary) in summaries.iter().enumerate() {
        let mut cells = cells(&Walkthrough::new(&course::find(summary.name)?)?, seed, with_links);
        let before = number.checked_sub(1).and_then(|before| titled(&format!("← {before}. "), before));
        let after = titled(&format!("→ {}. ", number + 1), number + 1);
        let ways = [before, Some(format!("[All lessons]({INDEX})")), after];
        cells.push(prose(&gathered(ways.into_iter().flatten()).join(" · ")));
        files.push((format!("{}.ipynb", course::file_stem(number).unwrap_or_default()), file(cells)));
        let title = titled("", number).unwrap_or_default();
        index += &format!("\n| {number} | {title} | {} | {} |", summary.minutes, summary.parts);
    }
    files.push((INDEX.to_string(), file(vec![prose(&index)])));
    Ok(files)
}
