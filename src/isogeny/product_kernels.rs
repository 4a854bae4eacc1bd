//! Every rational kernel of prime level on a product E₁ × E₂.
//!
//! One is a product of a kernel on each curve, or else the graph of a map E₁[l] → E₂[l] that commutes with Frobenius and
//! inverts the Weil pairing.

use super::{Lagrangian, Surface, SurfacePoint};
use crate::algebra::Ring;
use crate::curve::{Class, Jacobian, Subgroup, full_torsion, two_torsion};
use crate::functions::weil_pairing;
use crate::quotient::kernels;
use crate::runtime::draws::Meaning;
use crate::runtime::error::Result;
use crate::runtime::{interrupt, limits};

/// Row i holds the coordinates of the image of generator i.
type Map = [[u64; 2]; 2];

/// All of E[l] on each factor.
pub fn product_torsion(product: &Surface, l: u64) -> Result<[Subgroup; 2]> {
    let on = |index: usize| {
        let jacobian = Jacobian::new(&product.curves()[index]);
        if l == 2 { two_torsion(&jacobian) } else { full_torsion(&jacobian, l) }
    };
    Ok([on(0)?, on(1)?])
}

/// The maps with this determinant that take one action of Frobenius to the other.
fn equivariant_maps(l: u64, determinant: u64, [from, to]: [&[Vec<u64>]; 2]) -> Result<Vec<Map>> {
    let mut found = Vec::new();
    for first in (0..l * l).map(|n| [n / l, n % l]) {
        interrupt::poll();
        for map in (0..l * l).map(|n| [first, [n / l, n % l]]) {
            let commutes = |(i, j): (usize, usize)| {
                (from[i][0] * map[0][j] + from[i][1] * map[1][j]) % l
                    == (map[i][0] * to[0][j] + map[i][1] * to[1][j]) % l
            };
            let fits = map[0][0] * map[1][1] % l == (determinant + map[0][1] * map[1][0]) % l;
            found.extend((fits && [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().all(commutes)).then_some(map));
        }
        if found.len() > limits::KERNELS {
            bail!("there are more than {} kernels to list, which is the limit", limits::KERNELS; "make one from torsion_basis(A, l)");
        }
    }
    Ok(found)
}

/// The products of two kernels come first. l is a prime other than the characteristic.
pub fn product_kernels(product: &Surface, l: u64) -> Result<Vec<Lagrangian>> {
    if l > limits::PRODUCT_KERNELS_PRIME {
        bail!("the kernels on a product are listed for l up to {}", limits::PRODUCT_KERNELS_PRIME; "make one with kernel(A, l, [a, b])");
    }
    let factors = [0, 1].map(|index| Jacobian::new(&product.curves()[index]));
    let kernel = |basis: [[Class; 2]; 2]| -> Result<Lagrangian> {
        let basis = basis.map(SurfacePoint::Pair);
        let top = basis[1].field_over(&basis[0].field_over(product.field())?)?;
        let generators = vec![product.adopt(&basis[0], &top)?, product.adopt(&basis[1], &top)?];
        Ok(Lagrangian {
            surface: product.clone(),
            level: l.into(),
            primes: vec![l],
            foot: generators.clone(),
            generators,
        })
    };
    let mut found = Vec::new();
    let on_second = kernels(&factors[1], l)?;
    for first in kernels(&factors[0], l)? {
        for second in &on_second {
            let [p, q] = [&first, second].map(|own| own.generators()[0].clone());
            found.push(kernel([[p, factors[1].zero()], [factors[0].zero(), q]])?);
        }
    }
    if l > 2 && factors[0].frobenius_modulo(l)?.1 != factors[1].frobenius_modulo(l)?.1 {
        return Ok(found);
    }

    let [left, right] = product_torsion(product, l)?;
    let k = left.field_of_points().compositum(right.field_of_points())?;
    let pairing = |torsion: &Subgroup| {
        let value = weil_pairing(&l.into(), &torsion.generators()[0], &torsion.generators()[1]);
        value.map(|value| k.embed(torsion.field_of_points(), &value))
    };
    let (own, other) = (pairing(&left)?, pairing(&right)?);
    let determinant = (1..l).find(|&n| k.is_one(&k.mul(&own, &k.pow(&other, n)))).or_fault("the Weil pairing")?;
    for map in equivariant_maps(l, determinant, [left.frobenius(), right.frobenius()])? {
        interrupt::poll();
        found.push(kernel([0, 1].map(|i| [left.generators()[i].clone(), right.point(&map[i])]))?);
    }
    Ok(found)
}

/// On a product of conjugate curves: those that are rational over the field below, whose Frobenius swaps the curves.
pub fn stable_kernels(product: &Surface, l: u64) -> Result<Vec<Lagrangian>> {
    let mut found = Vec::new();
    for kernel in product_kernels(product, l)? {
        let [first, second] = [0, 1].map(|i| product.conjugate(&kernel.generators[i]));
        if kernel.contains(&first)? && kernel.contains(&second)? {
            found.push(kernel);
        }
    }
    Ok(found)
}
