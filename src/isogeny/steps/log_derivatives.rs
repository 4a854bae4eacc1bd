//! The derivatives of −log θ from which `fast` and `genus_three` read the quotient, for the user to inspect.

use super::{fast, genus_three};
use crate::algebra::Fe;
use crate::curve::{Class, Jacobian};
use crate::quotient::Lagrangian;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

/// For the orders 2, 3 and 4: every sequence of so many directions, and the derivative along each sequence. The derivative
/// along U is then the sum of those, each times the product of the entries of U that its sequence names.
pub type Partials = [(Vec<Vec<usize>>, Vec<Fe>); 3];

pub(super) fn all_partials(genus: usize, partial: &dyn Fn(&[usize]) -> Fe) -> Partials {
    [2, 3, 4].map(|order: u32| {
        let digits = |n: usize| gathered((0..order).map(|place| n / genus.pow(place) % genus));
        let sequences = gathered((0..genus.pow(order)).map(digits));
        let values = sequences.iter().map(|sequence| partial(sequence)).gather();
        (sequences, values)
    })
}

/// On the Jacobian, or with a kernel on its quotient, at rational classes.
pub fn log_derivatives(jacobian: &Jacobian, kernel: Option<&Lagrangian>, classes: &[Class]) -> Result<Vec<Partials>> {
    let found = match jacobian.genus() {
        2 => fast::log_derivatives(jacobian, kernel, classes)?,
        3 => genus_three::log_derivatives(jacobian, kernel, classes)?,
        genus => bail!("this needs genus 2 or 3, and the curve has genus {genus}"),
    };
    if let Some(index) = found.iter().position(Option::is_none) {
        bail!("the class at index {index} is special: it is a pole, or the formulas divide by 0 there"; "take another class; over a larger field few are special");
    }
    Ok(found.into_iter().flatten().gather())
}
