//! The change of model at the end of an isogeny that gives it a wanted tangent matrix.

use super::Isogeny;
use crate::algebra::{Fe, Matrix, Ring};
use crate::curve::{Isomorphism, Substitution};
use crate::isogeny::Variety;
use crate::isogeny::steps::{Map, Step};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

impl Isogeny {
    /// This separable isogeny followed by each isomorphism onto `wanted` that gives the composite this tangent matrix. There is
    /// at most one, unless an elliptic curve has characteristic 2 or 3.
    pub fn with_tangent(&self, wanted: &Variety, tangent: &Matrix<Fe>) -> Result<Vec<Isogeny>> {
        let (own, (k, own_tangent)) = (self.end(), self.tangent()?);
        if own.is_product() != wanted.is_product() || own.field() != wanted.field() || k != *own.field() {
            return Ok(Vec::new());
        }
        let Some(rest) = own_tangent.solve_many(&k, tangent) else { return Ok(Vec::new()) };
        let on_factor = |index: usize, block: Matrix<Fe>| -> Result<Vec<Substitution>> {
            let all = Isomorphism::all(own.curve(index), wanted.curve(index))?;
            Ok(all.iter().filter(|map| map.tangent() == block).map(|map| map.substitution().clone()).gather())
        };
        let choices: Vec<Vec<Substitution>> = match rest.rows() {
            _ if !own.is_product() => on_factor(0, rest.clone())?.into_iter().map(|only| vec![only]).gather(),
            [upper, lower] if k.is_zero(&upper[1]) && k.is_zero(&lower[0]) => {
                let [first, second] = [0, 1].map(|i| on_factor(i, Matrix::from_rows(vec![vec![rest[i][i].clone()]])));
                let second = second?;
                first?.iter().flat_map(|a| second.iter().map(|b| vec![a.clone(), b.clone()])).gather()
            }
            [upper, lower] if k.is_zero(&upper[0]) && k.is_zero(&lower[1]) => {
                return Isogeny::from(Step::from(Map::Swap(own.clone()))).after(self)?.with_tangent(wanted, tangent);
            }
            _ => Vec::new(),
        };
        choices.iter().map(|substitutions| self.substituted(substitutions, wanted)).gather()
    }
}
