//! The terms of the course, each in a few sentences.

use crate::runtime::items::Gather;
use crate::runtime::text::wrap;

/// Entries are separated by empty lines. Each has its names between ` | `, then `lesson: builtins`, and then its text.
const TEXT: &str = include_str!("glossary.txt");

pub struct Term {
    /// The first is its heading.
    pub names: Vec<&'static str>,
    /// The one that introduces it, or empty.
    pub lesson: &'static str,
    pub builtins: Vec<&'static str>,
    pub text: &'static str,
}

pub fn terms() -> impl Iterator<Item = Term> {
    TEXT.split("\n\n").filter_map(|entry| {
        let (names, rest) = entry.split_once('\n')?;
        let (places, text) = rest.split_once('\n')?;
        let (lesson, builtins) = places.split_once(':')?;
        Some(Term { names: names.split(" | ").gather(), lesson, builtins: builtins.split_whitespace().gather(), text })
    })
}

/// Without case, punctuation, articles or plurals.
fn plain(phrase: &str) -> Vec<String> {
    let phrase = phrase.to_lowercase().replace("'s", "").replace('é', "e");
    let words = phrase.split(|c: char| !c.is_alphanumeric() && c != '℘').filter(|word| !["", "the"].contains(word));
    words.map(|word| word.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(word).to_string()).gather()
}

impl Term {
    fn page(&self) -> String {
        let builtins =
            if self.builtins.is_empty() { String::new() } else { format!(" Builtins: {}.", self.builtins.join(", ")) };
        let places = match self.lesson {
            "" => format!("The course does not need it.{builtins}"),
            lesson => format!("Lesson: `learn(\"{lesson}\")`.{builtins}"),
        };
        format!("{}\n{}\n{}", self.names[0], wrap(self.text, 78, "  "), wrap(&places, 78, "  "))
    }
}

/// The entries with this name. If `loosely`, and there is none, those that have all its words in a name.
pub fn define(phrase: &str, loosely: bool) -> Option<String> {
    let wanted = plain(phrase);
    let pages = |fits: &dyn Fn(Vec<String>) -> bool| {
        let found = terms().filter(|term| term.names.iter().any(|name| fits(plain(name))));
        Some(found.map(|term| term.page()).gather::<Vec<_>>().join("\n\n")).filter(|text| !text.is_empty())
    };
    if wanted == ["glossary"] {
        let headings: Vec<&str> = terms().map(|term| term.names[0]).gather();
        return Some(wrap(&format!("`?term` explains each of these: {}.", headings.join("; ")), 78, ""));
    }
    pages(&|name| name == wanted)
        .or_else(|| pages(&|name| loosely && !wanted.is_empty() && wanted.iter().all(|word| name.contains(word))))
}
