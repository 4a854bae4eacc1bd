//! Every rational kernel of prime level on a product E₁ × E₂.
//!
//! One is a product of a kernel on each curve, or else the graph of a map E₁[l] → E₂[l] that commutes with Frobenius and
//! inverts the Weil pairing.

use super::generated::Generated;
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::curve::{Class, Jacobian, Subgroup, full_torsion, two_torsion};
use crate::functions::weil_pairing;
use crate::isogeny::{Variety, VarietyPoint};
use crate::quotient::{has_level_two, kernels};
use crate::runtime::draws::Meaning;
use crate::runtime::error::{Error, Result};
use crate::runtime::sorting::Arrange;
use crate::runtime::{interrupt, limits};

/// Row i holds the coordinates of the image of generator i.
type Map = [[u64; 2]; 2];

impl Variety {
    /// All of the l-torsion of each factor. J[2] comes from the branch points on a product, or where points cannot be counted.
    pub fn prime_torsion(&self, l: u64) -> Result<Vec<Subgroup>> {
        let on = |factor: &Jacobian| match l == 2
            && has_level_two(factor)
            && (self.is_product() || !factor.curve().is_countable())
        {
            true => two_torsion(factor),
            false => full_torsion(factor, l),
        };
        self.factors().iter().map(on).collect()
    }
}

fn too_many() -> Error {
    error!("there are more than {} kernels to list, which is the limit", limits::KERNELS; "make one from torsion_basis(A, l)")
}

/// The maps with this determinant that take one action of Frobenius to the other.
fn equivariant_maps(l: u64, determinant: u64, [from, to]: [&[Vec<u64>]; 2]) -> Result<Vec<Map>> {
    let k = &Gf::of_prime(&l.into());
    // Entry (i, j) of from·map − map·to, as a linear form in the entries (a, b) of the map.
    let coefficient = |row: usize, column: usize| {
        let ([i, j], [a, b]) = ([row / 2, row % 2], [column / 2, column % 2]);
        k.integer((from[i][a] * u64::from(b == j)) as i64 - (to[b][j] * u64::from(a == i)) as i64)
    };
    let basis = Matrix::from_fn(4, 4, coefficient).null_space(k);
    let word = |c: &Fe| k.coefficients(c)[0].iter_u64_digits().next().unwrap_or(0);
    let basis: Vec<Vec<u64>> = basis.iter().map(|map| map.iter().map(word).collect()).collect();
    // About one in l has the determinant.
    if basis.len() > 2 && l.pow(basis.len() as u32 - 1) > limits::KERNELS as u64 {
        return Err(too_many());
    }
    let combination = |index: u64| {
        interrupt::poll();
        let entry =
            |n: usize| basis.iter().zip(0..).map(|(map, place)| index / l.pow(place) % l * map[n]).sum::<u64>() % l;
        [[entry(0), entry(1)], [entry(2), entry(3)]]
    };
    let fits = |map: &Map| map[0][0] * map[1][1] % l == (determinant + map[0][1] * map[1][0]) % l;
    let mut found: Vec<Map> = (0..l.pow(basis.len() as u32)).map(combination).filter(fits).collect();
    found.arrange_with(Ord::cmp);
    Ok(found)
}

/// The products of two kernels come first. l is a prime other than the characteristic.
pub fn product_kernels(product: &Variety, l: u64) -> Result<Vec<Generated>> {
    let factors = product.factors();
    let kernel = |basis: [[Class; 2]; 2]| -> Result<Generated> {
        let generators = product.adopt_all(&basis.map(VarietyPoint::new))?;
        let first_multiples = generators.clone();
        Ok(Generated { variety: product.clone(), level: l.into(), primes: vec![l], first_multiples, generators })
    };
    let mut found = Vec::new();
    let on_second = kernels(&factors[1], l)?;
    let on_first = kernels(&factors[0], l)?;
    if on_first.len().saturating_mul(on_second.len()) > limits::KERNELS {
        return Err(too_many());
    }
    for first in on_first {
        for second in &on_second {
            let [p, q] = [&first, second].map(|own| own.generators()[0].clone());
            found.push(kernel([[p, factors[1].zero()], [factors[0].zero(), q]])?);
        }
    }
    if l > 2 && factors[0].frobenius_modulo(l)?.1 != factors[1].frobenius_modulo(l)?.1 {
        return Ok(found);
    }

    let torsion = product.prime_torsion(l)?;
    let (left, right) = (&torsion[0], &torsion[1]);
    let k = left.field_of_points().compositum(right.field_of_points())?;
    let pairing = |torsion: &Subgroup| {
        let value = weil_pairing(&l.into(), &torsion.generators()[0], &torsion.generators()[1]);
        value.map(|value| k.embed(torsion.field_of_points(), &value))
    };
    let (own, other) = (pairing(left)?, pairing(right)?);
    let determinant = (1..l).find(|&n| k.is_one(&k.mul(&own, &k.pow(&other, n)))).or_fault("the Weil pairing")?;
    for map in equivariant_maps(l, determinant, [left.frobenius(), right.frobenius()])? {
        interrupt::poll();
        found.push(kernel([0, 1].map(|i| [left.generators()[i].clone(), right.point(&map[i])]))?);
    }
    Ok(found)
}

/// For a product whose list of kernels is empty.
pub fn why_none_on_product(product: &Variety, l: u64) -> Result<String> {
    let has_none = |index: usize| kernels(&product.factors()[index], l).map(|found| found.is_empty());
    let lacking = match (has_none(0)?, has_none(1)?) {
        (true, true) => "neither curve has one",
        (true, false) => "the first curve has none",
        (false, _) => "the second curve has none",
    };
    Ok(format!(
        "There is no kernel over this field. One kind is made of a rational subgroup of order {l} on each curve, and {lacking}. \
        The other kind matches the points of order {l} of the two curves, and no matching both commutes with Frobenius and \
        inverts the Weil pairing. `base_change(A, torsion_basis(A, {l}).field)` has every kernel."
    ))
}
