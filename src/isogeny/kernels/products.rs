//! Every rational kernel of prime level on a product E₁ × E₂.
//!
//! One is a product of a kernel on each curve, or else the graph of a map E₁[l] → E₂[l] that commutes with Frobenius and
//! inverts the Weil pairing.

use super::generated::Generated;
use crate::algebra::{Gf, Matrix, Ring};
use crate::curve::{Class, Subgroup};
use crate::functions::weil_pairing;
use crate::isogeny::{Kernel, Variety, VarietyPoint};
use crate::runtime::items::Gather;

use crate::runtime::draws::OrMiss;
use crate::runtime::error::{Error, Result};
use crate::runtime::sorting::Arrange;
use crate::runtime::{interrupt, limits};

/// Row i holds the coordinates of the image of generator i.
type Map = [[u64; 2]; 2];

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
    let basis: Vec<Vec<u64>> = basis.iter().map(|map| map.iter().map(|c| k.to_word(c)).gather()).gather();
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
    let mut found: Vec<Map> = (0..l.pow(basis.len() as u32)).map(combination).filter(fits).gather();
    found.arrange_with(Ord::cmp);
    Ok(found)
}

fn on_factor(product: &Variety, index: usize, l: u64) -> Result<Vec<Kernel>> {
    Kernel::all(&product.factors()[index].clone().into(), l)
}

/// The products of two kernels come first. l is a prime other than the characteristic.
pub fn product_kernels(product: &Variety, l: u64) -> Result<Vec<Generated>> {
    let factors = product.factors();
    let kernel = |basis: [[Class; 2]; 2]| -> Result<Generated> {
        let generators = product.adopt_all(&basis.map(VarietyPoint::new))?;
        let (first_multiples, orders) = (generators.clone(), vec![l.into(); 2]);
        Ok(Generated {
            variety: product.clone(),
            level: l.into(),
            primes: vec![l],
            first_multiples,
            generators,
            orders,
        })
    };
    let mut found = Vec::new();
    let [on_first, on_second] = [on_factor(product, 0, l)?, on_factor(product, 1, l)?];
    if on_first.len().saturating_mul(on_second.len()) > limits::KERNELS {
        return Err(too_many());
    }
    for first in &on_first {
        for second in &on_second {
            let [p, q] = [first.basis()?, second.basis()?].map(|basis| basis[0].1.classes()[0].clone());
            found.push(kernel([[p, factors[1].zero()], [factors[0].zero(), q]])?);
        }
    }
    if l > 2
        && let (Ok((_, own)), Ok((_, other))) = (factors[0].frobenius_modulo(l), factors[1].frobenius_modulo(l))
        && own != other
    {
        return Ok(found);
    }

    // A matching takes the stable lines of one curve to those of the other.
    if on_first.len() != on_second.len() {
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
    let has_none = |index: usize| on_factor(product, index, l).map(|found| found.is_empty());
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
