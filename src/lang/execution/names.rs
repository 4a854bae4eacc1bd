//! Variables and symbols, and the error for a name that is neither.

use rustc_hash::FxHashMap;

use crate::algebra::Symbol;
use crate::lang::syntax::ast::Name;
use crate::lang::syntax::foreign;
use crate::lang::{Formula, Library, Value};
use crate::runtime::error::Error;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

#[derive(Clone)]
pub struct Names {
    globals: FxHashMap<Name, Value>,
    /// The variables of the running function and comprehensions, the innermost last.
    pub locals: Vec<(Name, Value)>,
    pub in_function: bool,
    symbols: FxHashMap<Name, Symbol>,
    /// What the variables that the running statement changed held before it, and how many symbols there were.
    journal: Journal,
    /// The same for each statement or `attempt` around the innermost `attempt`.
    outer_journals: Vec<Journal>,
    /// While a front end keeps a list here, each variable that a statement assigns is added to it, apart from `_`.
    pub assigned: Option<Vec<Name>>,
}

type Journal = (FxHashMap<Name, Option<Value>>, usize);

/// The local variables at the start of an `attempt`.
pub struct Savepoint(Vec<(Name, Value)>, bool);

impl Names {
    pub fn new() -> Names {
        let mut names = Names {
            globals: FxHashMap::default(),
            locals: Vec::new(),
            in_function: false,
            symbols: FxHashMap::default(),
            journal: Default::default(),
            outer_journals: Vec::new(),
            assigned: None,
        };
        ["x", "y"].into_iter().for_each(|name| names.declare(name));
        names.commit();
        names
    }

    /// Keeps the changes since the last commit.
    pub fn commit(&mut self) {
        if let Some(assigned) = &mut self.assigned {
            assigned.extend(self.journal.0.keys().filter(|name| &***name != "_").cloned());
        }
        self.journal = (FxHashMap::default(), self.symbols.len());
    }

    /// Starts changes that can be undone by themselves.
    pub fn savepoint(&mut self) -> Savepoint {
        self.outer_journals.push(std::mem::replace(&mut self.journal, (FxHashMap::default(), self.symbols.len())));
        Savepoint(self.locals.clone(), self.in_function)
    }

    /// Makes them part of the changes around them.
    pub fn release(&mut self, _: Savepoint) {
        let inner = std::mem::replace(&mut self.journal, self.outer_journals.pop().expect("there is a savepoint"));
        for (name, before) in inner.0 {
            self.journal.0.entry(name).or_insert(before);
        }
    }

    pub fn return_to(&mut self, Savepoint(locals, in_function): Savepoint) {
        self.undo_journal();
        self.journal = self.outer_journals.pop().expect("there is a savepoint");
        (self.locals, self.in_function) = (locals, in_function);
    }

    /// Undoes the changes since the last commit. An interruption may have left savepoints open.
    pub fn roll_back(&mut self) {
        self.undo_journal();
        while let Some(outer) = self.outer_journals.pop() {
            self.journal = outer;
            self.undo_journal();
        }
        (self.locals, self.in_function) = (Vec::new(), false);
    }

    fn undo_journal(&mut self) {
        for (name, before) in self.journal.0.drain() {
            match before {
                Some(value) => self.globals.insert(name, value),
                None => self.globals.remove(&name),
            };
        }
        self.symbols.retain(|_, symbol| symbol.rank() < self.journal.1);
    }

    /// In alphabetical order.
    pub fn globals(&self) -> Vec<(&Name, &Value)> {
        let mut all: Vec<_> = self.globals.iter().gather();
        all.arrange_by(|(name, _)| (name.to_lowercase(), *name));
        all
    }

    /// Unbinds `_`.
    pub fn forget_last(&mut self) {
        self.globals.remove("_");
    }

    /// Unbinds every variable. The symbols stay what they are.
    pub fn forget_all(&mut self) {
        self.globals.clear();
    }

    pub fn set_global(&mut self, name: &Name, value: Value) {
        let before = match self.globals.get_mut(name) {
            Some(slot) => Some(std::mem::replace(slot, value)),
            None => self.globals.insert(name.clone(), value),
        };
        if !self.journal.0.contains_key(name) {
            self.journal.0.insert(name.clone(), before);
        }
    }

    /// The one symbol of this name, whether or not a variable holds it.
    pub fn symbol(&mut self, name: &str) -> Symbol {
        let rank = self.symbols.len();
        self.symbols.entry(name.into()).or_insert_with(|| Symbol::new(rank, name)).clone()
    }

    pub fn declare(&mut self, name: &str) {
        let symbol = self.symbol(name);
        self.set(&name.into(), Formula::symbol(&symbol).into());
    }

    /// The symbol that a result is written in. It is declared too if its name is free, so that the result reads back.
    pub fn offer(&mut self, name: &str) -> Symbol {
        let symbol = self.symbol(name);
        if !self.globals.contains_key(name) {
            self.set_global(&name.into(), Formula::symbol(&symbol).into());
        }
        symbol
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.locals
            .iter()
            .rev()
            .find(|(local, _)| **local == *name)
            .map(|(_, value)| value)
            .or_else(|| self.globals.get(name))
    }

    /// Inside a function, assignment makes a local variable.
    pub fn set(&mut self, name: &Name, value: Value) {
        match self.locals.iter().rposition(|(local, _)| local == name) {
            Some(index) => self.locals[index].1 = value,
            None if self.in_function => self.locals.push((name.clone(), value)),
            None => self.set_global(name, value),
        }
    }

    pub fn unknown(&self, name: &str, library: &Library, is_called: bool) -> Error {
        let error = error!("unknown name `{name}`");
        if name == "_" {
            return error.help("`_` is the last value, and there is none yet");
        }
        let variables = self.locals.iter().map(|(name, _)| &**name).chain(self.globals.keys().map(|name| &**name));
        let is_own = variables.clone().any(|variable| foreign::plain(variable) == foreign::plain(name));
        if let Some(advice) = foreign::advice(name).filter(|_| !is_own) {
            return error.help(advice);
        }
        match closest(name, variables.chain((library.names)())) {
            Some(similar) => error.help(format!("did you mean `{similar}`?")),
            None if is_called => {
                error.help(format!("`?{name}` searches the help, and `fn {name}(...) {{ ... }}` defines a function"))
            }
            None if name.chars().count() <= 3 => {
                error.help(format!("declare a symbol with `var {name}`, or assign with `{name} = ...`"))
            }
            None => error.help(format!("`?{name}` searches the help")),
        }
    }
}

/// The words of a name in snake case or camel case, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = '_';
    for c in name.chars().take(100) {
        if c == '_' || (c.is_uppercase() && previous.is_lowercase()) {
            words.push(String::new());
        }
        words.last_mut().expect("there is one").extend(c.to_lowercase().filter(|&c| c != '_'));
        previous = c;
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Whether the difference makes another word: a prefix, as in `xgcd` and `cokernel`, or in a short word another letter, as in
/// `sin` for `min` and `zeta` for `beta`.
fn is_other_word(typed: &str, meant: &str) -> bool {
    let (length, replaces) = (typed.chars().count(), strsim::hamming(typed, meant) == Ok(1));
    let has_prefix = typed.len() > meant.len() && typed.ends_with(meant);
    let starts_otherwise = typed.chars().next() != meant.chars().next();
    (starts_otherwise && (has_prefix || (replaces && length < 6))) || (replaces && length <= 3)
}

/// How many slips of the hand turn the candidate into the name. They change one letter of a word of three or more, and two
/// from six on. They never add, drop or replace a word, which would be another notion: `p_rank` is not `rank`.
fn slips(name: &str, candidate: &str) -> Option<usize> {
    let within = |typed: &str, meant: &str| {
        let most = if is_other_word(typed, meant) { 0 } else { (typed.chars().count() / 3).min(2) };
        Some(strsim::damerau_levenshtein(typed, meant)).filter(|&slips| slips <= most)
    };
    let (typed, meant) = (words(name), words(candidate));
    match typed.concat() == meant.concat() {
        true => Some(0),
        false if typed.len() == meant.len() => typed.iter().zip(&meant).map(|(a, b)| within(a, b)).sum(),
        // The underscores were left out.
        false if typed.len() == 1 => {
            within(&typed[0], &meant.concat()).filter(|&n| n == 1 && meant.iter().all(|word| word.len() > 1))
        }
        false => None,
    }
}

/// The candidate that a slip of the hand could have turned into this word.
pub fn closest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let scored = candidates.filter_map(|candidate| Some((slips(word, candidate)?, candidate)));
    scored.min().filter(|_| word.chars().count() > 1).map(|(_, candidate)| candidate)
}
