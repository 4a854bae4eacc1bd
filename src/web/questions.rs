//! Requests that change nothing: what the page lists, and help while typing.

use serde_json::{Value as Json, json};

use crate::builtins;
use crate::lang::scan::{Piece, pieces};
use crate::runtime::files;
use crate::session::{KEYWORDS, Session, Vocabulary};
use crate::teach::{course, glossary};

pub fn answer(question: &str, request: &Json, session: &Session) -> Json {
    let text = request["text"].as_str().unwrap_or_default();
    match question {
        "catalogue" => catalogue(),
        "is_complete" => Session::is_complete(text).into(),
        "completion" => completion(text, session),
        "usage" => Vocabulary::of(&session.state).open_call(text).into(),
        "summaries" => builtins::summaries(text).into(),
        _ => Json::Null,
    }
}

/// The word that is being typed, and what could take its place.
fn completion(typed: &str, session: &Session) -> Json {
    let (start, candidates) = match pieces(typed).last() {
        Some((Piece::Text { closed: false }, range)) => (typed.ceil_char_boundary(range.start + 1), files::names()),
        Some((Piece::Comment, _)) => (typed.len(), Vec::new()),
        _ => {
            let completion = session.complete(typed);
            (completion.start, completion.candidates)
        }
    };
    json!({"word": typed[start..], "candidates": candidates})
}

fn catalogue() -> Json {
    let (mut lessons, mut topics, mut terms) = (Vec::new(), Vec::new(), Vec::new());
    for lesson in course::summaries() {
        lessons.push(
            json!({"name": lesson.name, "title": lesson.title, "minutes": lesson.minutes, "parts": lesson.parts}),
        );
    }
    for topic in builtins::TOPICS {
        let mut entries = Vec::new();
        for builtin in topic.builtins {
            let is_named = builtins::find(builtin.name()).is_some();
            entries.push(
                json!({"name": builtin.name(), "isNamed": is_named, "usage": builtin.usage, "about": builtin.about}),
            );
        }
        topics.push(json!({"title": topic.title, "builtins": entries}));
    }
    for term in glossary::terms() {
        terms.push(json!({"names": term.names, "text": term.text, "lesson": term.lesson, "builtins": term.builtins}));
    }
    json!({"version": env!("CARGO_PKG_VERSION"), "keywords": KEYWORDS, "lessons": lessons, "topics": topics, "terms": terms})
}
