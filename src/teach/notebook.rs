//! A walkthrough as a Jupyter notebook, in format 4.5.
//!
//! Its first cell of code is folded, and gives the kernel the exercises, written as in a walkthrough. So a notebook is
//! complete in itself, whatever becomes of the lesson that it was made from.

use serde_json::{Value as Json, json};

use super::markdown::{escape_for_notebook, for_notebook};
use super::{Exercise, Step, Walkthrough};

/// The word that starts the cell which defines the exercises, and the one that starts an answer, before its number.
pub const DEFINITIONS: &str = ":exercises";
pub const EXERCISE: &str = ":exercise";

const INSTRUCTIONS: &str = "*Shift+Enter runs a cell and moves to the next. Run them in order, starting with the folded one below, \
    which holds the solutions. You may edit any cell, and `?word` in a cell explains a term.*";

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
    json!({"cell_type": "markdown", "metadata": {}, "source": Vec::from_iter(text.split_inclusive('\n'))})
}

fn code(text: &str, metadata: Json) -> Json {
    let source = Vec::from_iter(text.split_inclusive('\n'));
    json!({"cell_type": "code", "execution_count": null, "metadata": metadata, "outputs": [], "source": source})
}

/// Nothing is run, so that the student sees each result arrive.
pub fn notebook(walkthrough: &Walkthrough, seed: u64) -> String {
    let (mut cells, mut definitions) = (Vec::new(), Vec::new());
    cells.extend((seed != 0).then(|| code(&format!("seed({seed})"), json!({}))));
    // Statements with no prose between them share a cell.
    let is_together = |first: &Step, next: &Step| first.exercise.is_none() && next.paragraphs.is_empty();
    for steps in walkthrough.steps.chunk_by(is_together) {
        let step = &steps[0];
        let text = for_notebook(&step.paragraphs);
        if let Some(exercise) = &step.exercise {
            let number = definitions.len() + 1;
            definitions.push(definition(number, exercise, step));
            cells.push(prose(&text.replacen("Exercise:", &format!("**Exercise {number}.**"), 1)));
            let start = exercise.start.as_deref().unwrap_or_default();
            cells.push(code(&format!("{EXERCISE} {number}  {ANSWERING}\n{start}"), json!({"tags": ["exercise"]})));
        } else {
            cells.extend((!text.is_empty()).then(|| prose(&text)));
            let commands: Vec<&str> = steps.iter().map(|step| &*step.command).collect();
            cells.extend((!step.command.is_empty()).then(|| code(&commands.join("\n"), json!({}))));
        }
    }
    let title = format!("# {}", escape_for_notebook(&walkthrough.title));
    let mut all = vec![prose(&if definitions.is_empty() { title } else { format!("{title}\n\n{INSTRUCTIONS}") })];
    if !definitions.is_empty() {
        let source = format!("{DEFINITIONS}  # Run this first, and leave it folded.{}", definitions.concat());
        all.push(code(&source, json!({"jupyter": {"source_hidden": true}, "editable": false, "tags": ["hide-input"]})));
    }
    all.extend(cells);
    all.iter_mut().zip(1..).for_each(|(cell, number)| cell["id"] = format!("cell-{number}").into());
    let metadata = json!({
        "kernelspec": {"name": "isocalc", "display_name": "isocalc", "language": "isocalc"},
        "language_info": {"name": "isocalc", "file_extension": ".iso", "codemirror_mode": "python"},
    });
    let mut notebook = json!({"cells": all, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5});
    // As Jupyter saves it.
    notebook.sort_all_objects();
    format!("{notebook:#}")
}
