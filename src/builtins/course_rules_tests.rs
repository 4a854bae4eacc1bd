//! The rules that the lessons keep to, as `docs/walkthroughs.md` lists them.

use crate::lang::Block;
use crate::runtime::stack::on_deep_stack;
use crate::teach::{Step, Walkthrough, course, glossary, on_lines};

fn lessons() -> impl Iterator<Item = (&'static str, Walkthrough)> {
    course::lessons().map(|name| (name, on_deep_stack(|| Walkthrough::new(&course::find(name)?)).unwrap()))
}

/// Without the lines that say how long a lesson takes and where a part ends.
fn prose(blocks: &[Block]) -> Vec<&str> {
    let all = blocks.iter().filter_map(|block| if let Block::Prose(text) = block { Some(&**text) } else { None });
    all.filter(|text| !text.starts_with("Allow about") && !text.starts_with("That ends part")).collect()
}

#[test]
fn no_three_paragraphs_pass_without_a_command() {
    let mut long = Vec::new();
    for (name, lesson) in lessons() {
        let mut run = 0;
        for step in &lesson.steps {
            run += prose(&step.paragraphs).len();
            long.extend((run > 2).then(|| format!("{name}, before `{}`", step.command)));
            if !step.command.is_empty() {
                run = step.afterword().len();
            }
        }
    }
    assert!(long.is_empty(), "{long:#?}");
}

/// A slow reading of new mathematics, a look at each result, and some thought for each exercise.
fn minutes(step: &Step) -> f64 {
    let blocks = [step.paragraphs.clone(), step.afterword()].concat();
    let words: usize = prose(&blocks).iter().map(|text| text.split(' ').count()).sum();
    words as f64 / 60.0
        + if step.command.is_empty() { 0.0 } else { 1.0 }
        + if step.exercise.is_some() { 3.0 } else { 0.0 }
}

#[test]
fn each_part_states_enough_time_and_at_most_twenty_minutes() {
    for ((name, lesson), summary) in lessons().zip(course::summaries()) {
        let mut parts = Vec::from_iter(lesson.parts.iter().map(|part| (part.start, part.minutes.unwrap())));
        parts.extend(parts.is_empty().then_some((0, summary.minutes)));
        assert_eq!((parts.len(), parts.iter().map(|part| part.1).sum()), (summary.parts, summary.minutes), "{name}");
        for (index, &(start, stated)) in parts.iter().enumerate() {
            let end = parts.get(index + 1).map_or(lesson.steps.len(), |next| next.0);
            let needed: f64 = lesson.steps[start..end].iter().map(minutes).sum();
            assert!(needed <= f64::from(stated) && stated <= 20, "part {} of {name} needs {needed}", index + 1);
        }
    }
}

#[test]
fn no_solution_is_written_out_or_defines_a_name() {
    for (name, lesson) in lessons() {
        for step in lesson.steps.iter().filter(|step| step.exercise.is_some()) {
            assert_eq!(step.variable(), "_", "{name}");
            let shows = |other: &&Step| {
                (other.exercise.is_none() && other.command.contains(&step.command))
                    || prose(&other.paragraphs).iter().any(|text| text.contains(&step.command))
            };
            assert!(
                step.command.len() < 3 || !lesson.steps.iter().any(|other| shows(&other)),
                "{name}: {}",
                step.command
            );
        }
    }
}

#[test]
fn each_term_occurs_in_the_lesson_that_it_points_to() {
    for term in glossary::terms().filter(|term| !term.lesson.is_empty()) {
        let text = course::find(term.lesson).unwrap().text.replace("\n# ", " ").to_lowercase();
        assert!(term.names.iter().any(|name| text.contains(&name.to_lowercase())), "{:?}", term.names);
    }
}

#[test]
fn a_command_on_several_lines_fits_the_screen_and_is_the_same_program() {
    let statements = |code: &str| {
        let parsed = on_deep_stack(|| crate::lang::parse(&crate::runtime::error::Source::new("", code))).unwrap();
        Vec::from_iter(parsed.iter().map(|statement| statement.span.text().split_whitespace().collect::<String>()))
    };
    for (name, lesson) in lessons() {
        for step in &lesson.steps {
            for command in step.exercise.iter().filter_map(|exercise| exercise.start.as_ref()).chain([&step.command]) {
                for width in [30, 50, 79] {
                    assert_eq!(statements(&on_lines(command, width - 16, width)), statements(command), "{name}");
                }
                let shown = format!("[10/20] answer> {}", on_lines(command, 63, 79));
                assert!(shown.lines().all(|line| line.chars().count() < 80), "{name}: {shown}");
            }
        }
    }
}
