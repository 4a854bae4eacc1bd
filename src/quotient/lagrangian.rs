//! The rational Lagrangian subgroups V of J[l], for a prime l: the kernels of section 5.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::algebra::{Ring, primes};
use crate::curve::{Class, Jacobian, Span, Subgroup};
use crate::functions::weil_pairing;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

/// A subgroup that is known to be maximal isotropic.
#[derive(Clone)]
pub struct Lagrangian(pub(super) Subgroup);

impl std::ops::Deref for Lagrangian {
    type Target = Subgroup;

    fn deref(&self) -> &Subgroup {
        &self.0
    }
}

/// Checks that l is an odd prime other than the characteristic, as Theta functions need.
pub fn check_odd_level(jacobian: &Jacobian, l: &BigInt) -> Result<u64> {
    let mend = "l must be an odd prime other than the characteristic";
    if *l >= BigInt::from(2) && !l.bit(0) {
        bail!("l = {l} is even"; "{mend}");
    }
    check_prime(jacobian, l).map_err(|error| error.help(mend))
}

/// Checks that l is a prime other than the characteristic.
pub fn check_prime(jacobian: &Jacobian, l: &BigInt) -> Result<u64> {
    let cause = match l.to_u64() {
        _ if *l < BigInt::from(2) => "is not a prime",
        _ if l.magnitude() == jacobian.field().characteristic() => "is the characteristic of the field",
        None => bail!("l has {} bits, and the limit is 64", l.bits()),
        Some(small) if primes::is_prime(l.magnitude()) => return Ok(small),
        Some(_) => "is composite",
    };
    bail!("l = {l} {cause}"; "l must be a prime other than the characteristic")
}

/// Whether it has kernels for l = 2, which come from the branch points of y² = f.
pub fn has_level_two(jacobian: &Jacobian) -> bool {
    matches!(jacobian.genus(), 1 | 2) && jacobian.curve().is_hyperelliptic() && jacobian.field().characteristic().bit(0)
}

/// Checks that l is a prime for which this Jacobian has kernels.
pub fn check_kernel_level(jacobian: &Jacobian, l: &BigInt) -> Result<u64> {
    if jacobian.genus() == 1 && l.to_biguint().as_ref() == Some(jacobian.field().characteristic()) {
        bail!("l = {l} is the characteristic of the field"; "an ordinary curve has one subgroup of that order: isogeny(E, division_polynomial(E, {l}))");
    }
    match (check_prime(jacobian, l)?, jacobian.genus()) {
        (2, 1 | 2) if !has_level_two(jacobian) => {
            bail!("kernels of level 2 come from the branch points of y^2 = f, and this curve is a plane model"; "give it as curve(K, f), or take an odd l")
        }
        (2, genus @ 3..) => {
            bail!("kernels of level 2 are computed in genus 1 and 2, and this curve has genus {genus}"; "take an odd l")
        }
        (l, _) => Ok(l),
    }
}

pub(super) fn check_order(jacobian: &Jacobian, l: u64) -> Result<()> {
    let genus = jacobian.genus();
    if genus == 0 || l.checked_pow(genus as u32).is_none_or(|order| order > limits::KERNEL_ORDER) {
        bail!(
            "the kernel would have {l}^{genus} points; it must have more than one, and the limit is {}",
            limits::KERNEL_ORDER
        );
    }
    Ok(())
}

impl Lagrangian {
    /// The subgroup with this basis. The classes lie on base changes of the Jacobian; l has passed [`check_kernel_level`].
    pub fn new(jacobian: &Jacobian, l: u64, generators: &[Class]) -> Result<Lagrangian> {
        let generators = torsion_points(jacobian, l, generators, "generator")?;
        let mut span = Span::new(generators.first().map_or(jacobian, Class::jacobian).zero(), l);
        for (index, class) in generators.iter().enumerate() {
            if let Some(coordinates) = span.coordinates(class)? {
                let error = error!(
                    "the generators are dependent: generator {} is {}",
                    index + 1,
                    show_combination(&coordinates)
                );
                return Err(error.help(needed(jacobian)));
            }
            if let Some((earlier, value)) = extend(&mut span, l, class)? {
                bail!(
                    "the kernel is not isotropic: the Weil pairing of generators {} and {} is {value}, not 1",
                    earlier + 1,
                    index + 1
                );
            }
        }
        Lagrangian::of_span(jacobian, l, &span)
    }

    /// The subgroup with one of these points in each Frobenius orbit, as in section 5.2. That of zero may be left out.
    pub fn of_orbits(jacobian: &Jacobian, l: u64, points: &[Class]) -> Result<Lagrangian> {
        let points = torsion_points(jacobian, l, points, "point")?;
        let mut span = Span::new(points.first().map_or(jacobian, Class::jacobian).zero(), l);
        let mut covered = std::collections::HashSet::new();
        for (index, point) in points.iter().enumerate().filter(|(_, point)| !point.is_zero()) {
            let orbit = std::iter::successors(Some(point.clone()), |class| {
                Some(class.frobenius(jacobian.field())).filter(|next| next != point)
            });
            for class in orbit {
                if !covered.insert(class.reduced().clone()) {
                    bail!("point {} is in the orbit of an earlier one", index + 1; "give one point for each orbit");
                }
                if let Some((_, value)) =
                    span.coordinates(&class)?.map_or_else(|| extend(&mut span, l, &class), |_| Ok(None))?
                {
                    bail!(
                        "the kernel is not isotropic: the orbit of point {} has a Weil pairing of {value}, not 1, with the points so far",
                        index + 1
                    );
                }
            }
        }
        let kernel = Lagrangian::of_span(jacobian, l, &span)?;
        if covered.len() as u64 + 1 != kernel.order() {
            bail!("the orbits hold {} of the {} non-zero points of the subgroup that they span", covered.len(), kernel.order() - 1;
                "give one point for each orbit, or give a basis: kernel(J, l, generators)");
        }
        Ok(kernel)
    }

    /// The same for a basis over one field that is known to be independent and isotropic.
    pub fn of_known_basis(jacobian: &Jacobian, l: u64, basis: &[Class]) -> Result<Lagrangian> {
        Lagrangian::of_span(jacobian, l, &Span::of_basis(l, basis))
    }

    /// Refuses l = 2, for what needs the descent of section 5.
    pub fn check_odd(&self) -> Result<()> {
        if self.l() == 2 {
            bail!("the paper's descent needs an odd l, as its Theta functions are fixed by halving modulo l"; "isogeny(V) uses Richelot's formulas for l = 2");
        }
        Ok(())
    }

    fn of_span(jacobian: &Jacobian, l: u64, span: &Span) -> Result<Lagrangian> {
        if span.basis().len() < jacobian.genus() {
            return Err(error!("the kernel needs {} generators, and has {}", jacobian.genus(), span.basis().len())
                .help(needed(jacobian)));
        }
        Subgroup::of_span(jacobian, l, span)?.map(Lagrangian).map_err(|index| {
            error!("the kernel is not stable under Frobenius over {}: the conjugate of generator {} is outside it", jacobian.field(), index + 1;
                "take the kernel on base_change(J, L), where L is the field of the generators")
        })
    }
}

fn needed(jacobian: &Jacobian) -> String {
    format!("a maximal isotropic subgroup in genus {0} has {0} independent generators", jacobian.genus())
}

/// The classes over one field, once they are known to be killed by l.
fn torsion_points(jacobian: &Jacobian, l: u64, classes: &[Class], noun: &str) -> Result<Vec<Class>> {
    check_order(jacobian, l)?;
    let classes = classes.iter().map(|class| jacobian.adopt(class)).gather::<Result<Vec<_>>>()?;
    let mut top = jacobian.clone();
    for (index, class) in classes.iter().enumerate() {
        if !class.times(&l.into()).is_zero() {
            bail!("{noun} {} is not {l}-torsion: {l} times it is {}", index + 1, class.times(&l.into()));
        }
        top = jacobian.base_change(&top.field().compositum(class.field())?)?;
    }
    Ok(classes.iter().map(|class| top.lift(class)).gather())
}

/// Adds an independent class to the span, or gives the index of a generator that it pairs with, and the value.
fn extend(span: &mut Span, l: u64, class: &Class) -> Result<Option<(usize, String)>> {
    for (index, other) in span.basis().iter().enumerate() {
        let pairing = weil_pairing(&l.into(), other, class)?;
        if !class.field().is_one(&pairing) {
            return Ok(Some((index, class.field().show(&pairing))));
        }
    }
    span.push(class.clone());
    Ok(None)
}

fn show_combination(coordinates: &[u64]) -> String {
    let terms =
        coordinates.iter().zip(1..).filter(|(c, _)| **c != 0).map(|(c, index)| format!("{c} times generator {index}"));
    terms.reduce(|sum, term| format!("{sum} plus {term}")).unwrap_or_else(|| "zero".to_string())
}
