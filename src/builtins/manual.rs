//! Help at the prompt and the reference manual, from the table of builtins. The examples are run to get their output.

use super::{LIBRARY, TOPICS, Topic, entry};
use crate::lang::scan::pieces;
use crate::lang::{Builtin, Lines, State, closest, foreign_advice, foreign_spelling};
use crate::runtime::interrupt;
use crate::runtime::items::Gather;
use crate::runtime::text::{fold, wrap};
use crate::teach::glossary::define;

const WIDTH: usize = 78;

/// The keywords of the language, and what `?` says of them.
const STATEMENTS: [(&str, &str); 6] = [
    (
        "var",
        "`var u, v` declares symbols, from which polynomials and fractions are made. `x` and `y` are declared already.",
    ),
    (
        "fn return",
        "`fn f(a, b = 1) = a + b` defines a function, and so does `fn f(a) { … }`. Its value is that of `return`, or \
        of its last expression. What it assigns is its own.",
    ),
    (
        "for in",
        "`for n in 1..5 { … }` repeats for each entry of a list, and `[n^2 for n in 1..5 if n != 3]` makes a list. \
        `a in list` tests whether a is an entry.",
    ),
    (
        "while break continue",
        "`while n < 5 { … }` repeats while the condition is true. `break` leaves a loop, and `continue` \
        goes to its next round.",
    ),
    ("if else", "`if n < 0 { … } else if n == 0 { … } else { … }` chooses. It is also an expression."),
    ("and or not true false", "A comparison is `true` or `false`, and `and`, `or` and `not` combine those."),
];

/// The example's lines after a prompt, each followed by what it prints.
fn transcript(topic: &Topic, builtin: &Builtin) -> String {
    let mut state = State::new(&LIBRARY, 0);
    let mut text = Vec::new();
    let setup = topic.uses_demo.then_some("load(\"demo\")");
    for line in setup.into_iter().chain(builtin.example.lines()) {
        text.extend(format!("> {line}\n").bytes());
        // It would write a file, wait for the user, or print a time.
        if !line.ends_with("# not run here") {
            let outcome = state.run("example", line, &mut Lines(&mut text));
            interrupt::poll();
            outcome.unwrap_or_else(|error| text.extend(format!("{error}\n").bytes()));
        }
    }
    String::from_utf8_lossy(&text).into_owned()
}

fn describe(builtin: &Builtin) -> String {
    let topic = TOPICS.iter().find(|topic| topic.builtins.iter().any(|other| other.usage == builtin.usage));
    let mut parts = vec![builtin.usage.replace(" | ", "\n"), wrap(builtin.about, WIDTH, "  ")];
    parts.extend((!builtin.paper.is_empty()).then(|| format!("  In the paper: {}.", builtin.paper)));
    let example = transcript(topic.expect("every builtin has a topic"), builtin);
    parts.push(example.lines().map(|line| fold(&format!("  {line}"), WIDTH)).gather::<Vec<_>>().join("\n"));
    parts.join("\n\n")
}

fn overview() -> String {
    let listing = |topic: &&Topic| {
        let names: Vec<&str> =
            topic.builtins.iter().map(Builtin::name).filter(|name| super::find(name).is_some()).gather();
        format!("{}\n{}\n", topic.title, wrap(&names.join(" "), WIDTH, "  "))
    };
    let advice = "`?name` describes a builtin, `?term` explains a term of `?glossary`, and other words are searched for. `load(\"demo\")` binds the paper's example \
        to K, C, J, T1, T2, b and V. `isocalc --learn` lists the walkthroughs.";
    format!("{}\n{}", TOPICS.iter().map(listing).gather::<String>(), wrap(advice, WIDTH, ""))
}

fn summary(builtin: &Builtin) -> String {
    let first = builtin.about.split_inclusive(". ").next().unwrap_or_default();
    format!("{}\n{}", builtin.usage.replace(" | ", ", "), wrap(first, WIDTH, "    "))
}

/// One sentence on each builtin that some code calls.
pub fn summaries(code: &str) -> String {
    let calls = pieces(code)
        .filter(|(_, range)| code[range.end..].starts_with('('))
        .filter_map(|(_, range)| super::find(&code[range]));
    let mut found: Vec<String> = calls.map(summary).gather();
    found.dedup();
    if found.is_empty() {
        "This step calls no builtin. `explain(value)` describes a value.".to_string()
    } else {
        found.join("\n")
    }
}

fn search(words: &str) -> String {
    let wanted = words.to_lowercase();
    let mentions = |builtin: &&Builtin| {
        let text = [builtin.usage, builtin.about, builtin.paper].join(" ").to_lowercase();
        wanted.split_whitespace().all(|word| text.contains(word))
    };
    let found: Vec<String> = super::entries().filter(mentions).map(summary).gather();
    match (foreign_advice(words), closest(words, super::all().map(Builtin::name))) {
        _ if let Some(spelling) = foreign_spelling(words) => format!("In isocalc, write {spelling}."),
        (Some(advice), _) => found.into_iter().fold(format!("{advice}."), |text, line| format!("{text}\n{line}")),
        _ if !found.is_empty() => found.join("\n"),
        (_, Some(similar)) => format!("Nothing mentions `{words}`. Did you mean `?{similar}`?"),
        _ => format!("Nothing mentions `{words}`. `?` lists every builtin."),
    }
}

/// The overview, a builtin's page, a term of the glossary, or the results of a search.
pub fn help(topic: &str) -> String {
    match entry(topic.trim_end_matches("()")) {
        _ if topic.is_empty() => overview(),
        None if let Some((_, text)) =
            STATEMENTS.iter().find(|(words, _)| words.split(' ').any(|word| word == topic)) =>
        {
            wrap(text, WIDTH, "")
        }
        Some(builtin) => {
            [Some(describe(builtin)), define(topic, false)].into_iter().flatten().gather::<Vec<_>>().join("\n\n")
        }
        None => define(topic, true).unwrap_or_else(|| search(topic)),
    }
}

/// The text of `docs/builtins.md`.
pub fn reference() -> String {
    let mut text = "# Builtins\n\nThis page is the output of `isocalc --reference`. At the prompt, `?name` shows the same entry.\n\
        An argument written `name = …` is an optional keyword.\n\n| Topic | Builtins |\n|---|---|\n"
        .to_string();
    for topic in TOPICS {
        let link = |builtin: &Builtin| format!("[`{}`](#{})", builtin.name(), builtin.name().to_lowercase());
        text += &format!("| {} | {} |\n", topic.title, topic.builtins.iter().map(link).gather::<Vec<_>>().join(" "));
    }
    for topic in TOPICS {
        text += &format!("\n## {}\n", topic.title);
        for builtin in topic.builtins {
            let paper =
                if builtin.paper.is_empty() { String::new() } else { format!(" In the paper: {}.", builtin.paper) };
            let forms = builtin.usage.replace(" | ", "`, `");
            let about = wrap(&format!("{}{paper}", builtin.about), 118, "");
            text += &format!(
                "\n### {}\n\n`{forms}`\n\n{about}\n\n```\n{}```\n",
                builtin.name(),
                transcript(topic, builtin)
            );
        }
    }
    text
}
