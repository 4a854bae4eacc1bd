//! The course and its glossary, checked against the builtins.

use super::LIBRARY;
use crate::lang::{Lines, State, Value};
use crate::runtime::stack::on_deep_stack;
use crate::teach::{Step, Verdict, Walkthrough, course, glossary, target};

/// The value of a line, in a copy of the state.
fn value(state: &State, line: &str) -> Value {
    let mut state = state.fork();
    state.run("answer", line, &mut Lines(std::io::sink())).unwrap_or_else(|error| panic!("{line}: {error}"));
    state.names.get(target(line).unwrap_or("_")).unwrap().clone()
}

#[test]
fn solutions_pass_and_cannot_be_copied_and_each_wrong_answer_gets_its_own_reason() {
    for (name, seed) in course::lessons().flat_map(|name| [(name, 0), (name, 1)]) {
        let walkthrough = on_deep_stack(|| Walkthrough::new(&course::find(name)?)).unwrap();
        assert!(walkthrough.steps.iter().filter(|step| step.exercise.is_some()).count() >= 2, "{name}");
        let mut state = State::new(&LIBRARY, seed);
        // The value of each command so far, and the last exercise with its state.
        let (mut shown, mut above) = (Vec::<Value>::new(), None::<(&Step, State)>);
        let is_right = |step: &Step, state: &State, answer: &Value| {
            step.exercise.as_ref().unwrap().mark(step, name, state.fork(), answer.clone()).unwrap() == Verdict::Right
        };
        for step in walkthrough.steps.iter().filter(|step| !step.command.is_empty()) {
            if let Some(exercise) = &step.exercise {
                let variables = state.names.globals().into_iter().map(|(_, value)| value);
                // A variable that the exercise forbids may hold the answer.
                let is_barred = |answer: &Value| {
                    exercise
                        .barred
                        .iter()
                        .any(|name| state.names.get(name).is_some_and(|own| own.to_string() == answer.to_string()))
                };
                let mut copied = shown.iter().chain(variables).filter(|answer| seed == 0 && !is_barred(answer));
                assert!(!copied.any(|answer| is_right(step, &state, answer)), "{name}: {} can be copied", step.command);
                above = Some((step, state.fork()));
                let mark = |line: &str| exercise.mark(step, name, state.fork(), value(&state, line)).unwrap();
                assert_eq!(mark(&step.command), Verdict::Right, "{name}: {}", step.command);
                assert!(exercise.why.is_some() && !exercise.hints.is_empty(), "{name}: {}", step.command);
                assert!(exercise.start.iter().all(|line| matches!(mark(line), Verdict::Wrong(Some(_)))), "{name}");
                for (line, reason) in exercise.mistakes.iter().filter(|(line, _)| !line.contains("answer")) {
                    assert_eq!(mark(line), Verdict::Wrong(Some(reason.clone())), "{name}: {line}");
                }
            }
            state.names.forget_last();
            state.run(name, &step.program(), &mut Lines(std::io::sink())).unwrap();
            if let Some(value) = state.names.get("_").filter(|_| step.exercise.is_none()) {
                shown.push(value.clone());
                if let Some((exercise, before)) = above.take() {
                    assert!(
                        !is_right(exercise, &before, value),
                        "{name}: the answer stands below {}",
                        exercise.command
                    );
                }
            }
        }
    }
}

#[test]
fn marking_follows_an_edit_of_the_field() {
    let walkthrough = on_deep_stack(|| Walkthrough::new(&course::find("fields")?)).unwrap();
    let mut state = State::new(&LIBRARY, 0);
    let mut steps = walkthrough.steps.iter();
    let step = loop {
        let step = steps.next().unwrap();
        if step.exercise.is_some() {
            break step;
        }
        state.run("fields", &step.command.replace("13", "17"), &mut Lines(std::io::sink())).unwrap();
    };
    let mark = |line: &str| step.exercise.as_ref().unwrap().mark(step, "fields", state.fork(), value(&state, line));
    // 3 is not a square modulo 17.
    assert_eq!(mark("len(points(curve(K, 3*f)))").unwrap(), Verdict::Right);
    assert_ne!(mark("18").unwrap(), Verdict::Right);
}

#[test]
fn a_term_with_an_apostrophe_can_be_asked_for() {
    let mut output = Vec::new();
    State::new(&LIBRARY, 0).run("question", "?Kani's lemma; print('next')", &mut Lines(&mut output)).unwrap();
    assert_eq!(String::from_utf8(output).unwrap(), super::help("Kani") + "\nnext\n");
}

#[test]
fn each_term_is_found_and_names_a_lesson_and_builtins() {
    for term in glossary::terms() {
        assert!(term.lesson.is_empty() || course::lessons().any(|lesson| lesson == term.lesson), "{:?}", term.names);
        assert!(term.builtins.iter().all(|name| super::find(name).is_some()), "{:?}", term.names);
        assert!(
            term.names.iter().all(|name| super::help(name).contains(&format!("{}\n  ", term.names[0]))),
            "{:?}",
            term.names
        );
    }
    for words in ["nodes", "miller", "theorem of the square", "Velu", "section"] {
        assert!(super::help(words).contains("Lesson:") && super::help(words).lines().count() < 10, "{words}");
    }
}
