//! A whole Jacobian over a small field, one cell for each class, with translates of W on it.

use std::collections::{BTreeMap, HashSet};

use num_traits::{Signed, ToPrimitive};

use super::grid::{Grid, Mark};
use super::{BLUE, GREEN, PURPLE, RED};
use crate::algebra::Plain;
use crate::curve::{Class, Jacobian, Reduced};
use crate::functions::{Cycle, Function, Knowledge, Namer};
use crate::runtime::draws::private_random;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::{interrupt, limits};

/// The classes among which each generator is chosen.
const CANDIDATES: usize = 60;

/// The most that fit in a terminal.
const COLUMNS: usize = 36;

/// The translates that have a digit each.
const TRANSLATES: usize = 9;

/// The least multiple of a class that lies in a subgroup: its factor, and whether it is other than 0.
fn step_into(subgroup: &HashSet<Reduced>, class: &Class) -> (usize, bool) {
    let (mut multiple, mut factor) = (class.clone(), 1);
    while !subgroup.contains(multiple.reduced()) {
        interrupt::poll();
        (multiple, factor) = (multiple.add(class), factor + 1);
    }
    (factor, !multiple.is_zero())
}

/// Every class, row by row, with the length of a row, and whether the grid is a product of two cyclic groups.
fn lay_out(jacobian: &Jacobian) -> Result<(Vec<Class>, usize, bool)> {
    let limit = limits::PICTURE_CLASSES;
    let is_small = jacobian.field().order_up_to(2 * limit).is_some();
    let Some(order) =
        is_small.then(|| jacobian.order()).transpose()?.and_then(|n| n.to_usize()).filter(|&n| n <= limit)
    else {
        bail!("the Jacobian has more than {limit} classes, the limit for a picture"; "take a smaller field, such as GF(13)");
    };
    let random = &mut private_random();
    let mut classes = vec![jacobian.zero()];
    let mut steps = Vec::new();
    while classes.len() < order {
        let subgroup = classes.iter().map(|class| class.reduced().clone()).gather();
        let candidates =
            (0..CANDIDATES).map(|_| jacobian.random(random)).map(|class| (step_into(&subgroup, &class), class));
        let best = candidates.max_by_key(|((factor, is_twisted), _)| (*factor, !is_twisted));
        let Some((step, generator)) = best.filter(|((factor, _), _)| *factor > 1) else {
            bail!("random classes do not fill this Jacobian, so it cannot be drawn");
        };
        for index in 0..classes.len() * (step.0 - 1) {
            classes.push(classes[index].add(&generator));
        }
        steps.push(step);
    }
    let length = steps.first().map_or(1, |(factor, _)| *factor);
    let is_product = steps.len() <= 2 && steps.iter().all(|(_, is_twisted)| !is_twisted);
    Ok(if length <= COLUMNS { (classes, length, is_product) } else { (classes, order.isqrt().min(COLUMNS), false) })
}

fn draw(jacobian: &Jacobian, key: Vec<String>, mark: &dyn Fn(&Class) -> Result<Option<Mark>>) -> Result<Grid> {
    let (classes, columns, is_product) = lay_out(jacobian)?;
    let mut marks = BTreeMap::new();
    for (index, class) in classes.iter().enumerate() {
        interrupt::poll();
        marks.extend(mark(class)?.map(|mark| ((index % columns, index / columns), mark)));
    }
    let numbers = |count: usize| (0..count).map(|n| n.to_string()).gather();
    let sliding =
        if is_product { " Adding classes adds their columns and rows, wrapping round at the edges." } else { "" };
    let mut notes = vec![format!("Each cell is one class, with 0 at the bottom left.{sliding}")];
    let spare = classes.len().next_multiple_of(columns) - classes.len();
    notes.extend((spare > 0).then(|| format!("The top row ends early: its last {spare} cells are unused.")));
    notes.extend(key);
    let title = format!("The {} classes of {}", classes.len(), jacobian.curve());
    Ok(Grid { title, columns: numbers(columns), rows: numbers(classes.len().div_ceil(columns)), marks, notes })
}

/// With its Theta divisor.
pub fn of_jacobian(jacobian: &Jacobian) -> Result<Grid> {
    draw(jacobian, vec!["W: a class on the Theta divisor".to_string()], &|class| {
        Ok(jacobian.is_on_theta(class)?.then(|| Mark::Label("W".to_string(), BLUE)))
    })
}

/// The translate of W by each point, with a digit of its own.
pub fn of_cycle(cycle: &Cycle, name: Namer) -> Result<Grid> {
    let jacobian = cycle.jacobian();
    let shifts: Vec<Class> = cycle.terms().map(|(class, _)| class).gather();
    if shifts.len() > TRANSLATES {
        bail!("a picture has room for {TRANSLATES} translates, and this cycle has {}", shifts.len());
    }
    let entry = |(index, shift): (usize, &Class)| {
        format!("{}: on {}", index + 1, Cycle::of(&[(1, shift)]).write_terms(&Plain, "W", name)[0])
    };
    let mut key = gathered(shifts.iter().enumerate().map(entry));
    if key.concat().len() < 60 {
        key = vec![key.join("    ")];
    }
    draw(jacobian, key, &|class| {
        let (mut digits, mut colour) = (String::new(), PURPLE);
        for (index, shift) in shifts.iter().enumerate() {
            if jacobian.is_on_theta(&class.sub(shift))? {
                colour = if digits.is_empty() { [BLUE, GREEN, RED][index % 3] } else { PURPLE };
                digits += &(index + 1).to_string();
            }
        }
        Ok((!digits.is_empty()).then_some(Mark::Label(digits, colour)))
    })
}

/// Its zeros and poles.
pub fn of_function(function: &Function, name: Namer) -> Result<Grid> {
    let support = function.divisor()?;
    if support.knowledge != Knowledge::Exact {
        bail!("the zeros of a sum of functions are not known, so they cannot be drawn");
    }
    let key =
        vec![format!("The {}", function.describe(name)), "+: on a zero    -: on a pole    ±: on both".to_string()];
    draw(function.jacobian(), key, &|class| {
        let through = support.through(class)?;
        let label = match (through.iter().any(Signed::is_positive), through.iter().any(Signed::is_negative)) {
            (true, true) => Some(("±", PURPLE)),
            (true, false) => Some(("+", BLUE)),
            (false, true) => Some(("-", RED)),
            (false, false) => None,
        };
        Ok(label.map(|(text, colour)| Mark::Label(text.to_string(), colour)))
    })
}
