//! The state of a lesson at each of its cells, where cells may be run in any order, as in a notebook.
//!
//! After "Run All" the variables are those of the last cell, but an exercise speaks of those above it. So we keep what each
//! cell assigned when it last ran. The state at an exercise is made of the assignments of the cells above it, in order.

use std::sync::Arc;

use super::target;
use crate::lang::{Lines, State, Value};
use crate::runtime::error::Result;

/// Starts a comment that lists one cell: its id, and then its code as a string of JSON.
const LISTED: &str = "#| ";

/// The symbols that every session starts with.
const SYMBOLS: [&str; 2] = ["x", "y"];

struct Cell {
    id: String,
    code: String,
    /// None until it has run.
    assigned: Option<Vec<(Arc<str>, Value)>>,
}

#[derive(Default)]
pub struct Worksheet {
    cells: Vec<Cell>,
    /// The cell after the last to be run.
    next: usize,
    /// Whether cells have run out of order, or other code has changed a variable of the lesson.
    is_disturbed: bool,
}

impl Worksheet {
    /// The line from which `read` learns of a cell.
    pub fn line(id: &str, code: &str) -> String {
        format!("\n{LISTED}{id} {}", serde_json::Value::from(code))
    }

    /// The cells that some text lists.
    pub fn read(text: &str) -> Worksheet {
        let mut worksheet = Worksheet::default();
        for line in text.lines() {
            if let Some((id, code)) = line.strip_prefix(LISTED).and_then(|rest| rest.split_once(' '))
                && let Ok(serde_json::Value::String(code)) = code.parse()
            {
                worksheet.cells.push(Cell { id: id.to_string(), code, assigned: None });
            }
        }
        worksheet
    }

    pub fn with_id(&self, id: &str) -> Option<usize> {
        self.cells.iter().position(|cell| cell.id == id)
    }

    /// The cell that this code is, or is an edit of. Where a client sends no id, an edit is known as at the prompt: it comes
    /// in that cell's turn, and assigns the same variable.
    pub fn find(&self, id: Option<&str>, code: &str) -> Option<usize> {
        if let Some(index) = id.and_then(|id| self.with_id(id)) {
            return Some(index);
        }
        let mut from_next = (self.next..self.cells.len()).chain(0..self.next);
        from_next.find(|&index| self.cells[index].code == code.trim()).or_else(|| {
            let due = self.cells.get(self.next).filter(|cell| id.is_none() && cell.assigned.is_none())?;
            (target(code)? == target(&due.code)?).then_some(self.next)
        })
    }

    fn owns(&self, name: &str) -> bool {
        let assigns = |cell: &Cell| cell.assigned.iter().flatten().any(|(own, _)| **own == *name);
        SYMBOLS.contains(&name) || self.cells.iter().any(assigns)
    }

    /// Notes that a cell has assigned these variables of the state. With no cell, it was the user's own code.
    pub fn record(&mut self, cell: Option<usize>, names: &[Arc<str>], state: &State) {
        let Some(index) = cell else {
            self.is_disturbed |= names.iter().any(|name| self.owns(name));
            return;
        };
        self.is_disturbed |= index != self.next && index + 1 != self.next;
        self.next = index + 1;
        let assigned = self.cells[index].assigned.get_or_insert_default();
        for name in names {
            assigned.retain(|(own, _)| own != name);
            assigned.extend(state.names.get(name).map(|value| (name.clone(), value.clone())));
        }
    }

    /// Whether the session itself is in the lesson's state at this cell, apart from the user's own variables.
    pub fn is_at(&self, cell: usize) -> bool {
        !self.is_disturbed && (self.next == cell || self.next == cell + 1)
    }

    /// The lesson's variables just before a cell, and no others. A cell above it that has never run is run for this.
    pub fn state_before(&self, cell: usize, session: &State) -> Result<State> {
        let mut state = session.fork();
        state.names.forget_all();
        SYMBOLS.into_iter().for_each(|name| state.names.declare(name));
        state.names.commit();
        for cell in &self.cells[..cell] {
            match &cell.assigned {
                Some(assigned) => assigned.iter().for_each(|(name, value)| state.assign(name, value.clone())),
                None => state.run(&cell.id, &cell.code, &mut Lines(std::io::sink()))?,
            }
        }
        Ok(state)
    }

    /// A copy of such a state, which also has the variables that the user made in the session.
    pub fn with_scratch_work(&self, lesson: &State, session: &State) -> State {
        let mut state = lesson.fork();
        for (name, value) in session.names.globals() {
            if !self.owns(name) && lesson.names.get(name).is_none() {
                state.assign(name, value.clone());
            }
        }
        state
    }
}
