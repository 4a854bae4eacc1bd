//! The kernels over Q of types (l, l) and (l², l, l) on a Jacobian of genus 2.
//!
//! One of the second type, G, has the line L = l·G. For a Lagrangian V through L, the image of G in J/V is a Lagrangian that the
//! dual maps onto L. Modulo a prime where all the eigenvalues of Frobenius on J[l] are rational, some such V is rational.

use super::quotient::{self, Quotient};
use super::{at_some_prime, checked_height, recognition};
use crate::algebra::{Fe, Gf, Matrix, Poly};
use crate::curve::{self as finite, Class, Jacobian, Span};
use crate::isogeny::{self, Route};
use crate::quotient::{Lagrangian, kernels as finite_kernels};
use crate::rational::forms::reduced;
use crate::rational::frobenius::{Frobenius, Shape};
use crate::rational::integers::{SPARE_BITS, residue_ring};
use crate::rational::{Curve, Kernel};
use crate::runtime::draws::{Attempt, OrMiss};
use crate::runtime::error::Result;
use crate::runtime::progress::Task;

const STAGE: &str = "a kernel of two steps";

/// A prime with more rational kernels than this is passed over, and the allowance grows by half with each such prime.
const FEW_KERNELS: f64 = 6.0;

/// A generator of the image of a kernel under a map, if that image is a line.
fn line(map: &isogeny::Isogeny, kernel: &Lagrangian) -> Result<Option<Class>> {
    let mut images = Vec::new();
    for class in kernel.generators() {
        images.extend(Some(map.apply(&class.clone().into())?.classes()[0].clone()).filter(|image| !image.is_zero()));
    }
    let is_line = match &images[..] {
        [first, second] => Span::of_basis(kernel.l(), std::slice::from_ref(first)).coordinates(second)?.is_some(),
        others => !others.is_empty(),
    };
    Ok(images.pop().filter(|_| is_line))
}

/// The quotients by the kernels of type (l², l, l) that hold `first`, and none of the earlier ones.
fn through(first: &Lagrangian, earlier: &[&Lagrangian], ring: &Gf, middle: &Poly<Fe>) -> Attempt<Vec<Quotient>> {
    let k = first.jacobian().field();
    let end = isogeny::Variety::of_curves([&finite::Curve::plain(k, k.change_poly_digits(ring, middle))?]);
    let step = isogeny::Kernel::from(first.clone()).isogeny(Route::Fast, None)?;
    let step = step.with_tangent(&end, &Matrix::identity(k, 2))?.pop().or_fault(STAGE)?;
    let (dual, mut quotients) = (step.dual()?, Vec::new());
    'kernels: for second in finite_kernels(&step.codomain().factors()[0], first.l())? {
        let Some(generator) = line(&dual, &second)? else { continue };
        for other in earlier {
            if other.contains(&generator)? {
                continue 'kernels;
            }
        }
        quotients.push(quotient::of_lift(&second, ring, middle)?);
    }
    Ok(quotients)
}

/// The quotients of y² = f over Z/pᵏ by every rational kernel. Two steps do not pass through a product.
fn quotients(candidates: &[Lagrangian], ring: &Gf, f: &Poly<Fe>, shape: Shape) -> Attempt<Vec<Quotient>> {
    let task = Task::new("lifting kernels", candidates.len() as u64);
    let (mut all, mut earlier) = (Vec::new(), Vec::new());
    for candidate in candidates {
        match (shape, quotient::of_lift(candidate, ring, f)?) {
            (Shape::OneStep, quotient) => all.push(quotient),
            (Shape::TwoSteps, Quotient::Jacobian(middle)) => {
                all.extend(through(candidate, &earlier, ring, &middle)?);
                earlier.push(candidate);
            }
            (Shape::TwoSteps, Quotient::Product(_)) => {}
        }
        task.advance(1);
    }
    Ok(all)
}

pub fn kernels(curve: &Curve, frobenius: &mut Frobenius, l: u64, shape: Shape) -> Result<Vec<Kernel>> {
    let ((sextic, scale), level) = (curve.integral(), if shape == Shape::OneStep { l } else { l * l });
    let bits = recognition::bound(checked_height(&sextic)?, level);
    let model = Curve::plain(sextic);
    let search = |p: u64, passed_over: usize| {
        let ring = &residue_ring(p, bits + SPARE_BITS);
        let candidates = finite_kernels(&Jacobian::new(&model.base_change(ring.residue_field())?), l)?;
        (candidates.len() as f64 <= FEW_KERNELS * 1.5f64.powi(passed_over as i32)).or_special()?;
        let mut found = Vec::new();
        for quotient in quotients(&candidates, ring, &reduced(ring, &model.f).expect("it is integral"), shape)? {
            if let Some((quotient, tangent)) = recognition::recognise(ring, &quotient, bits, &scale) {
                found.push(Kernel { curve: curve.clone(), level, polynomial: None, quotient, tangent });
            }
        }
        Ok(found)
    };
    let unit = (4 * l * l) as f64 * (1.0 + (bits as f64 / 400.0).powi(2));
    let primes = frobenius.working_primes(&model, l, shape, unit)?;
    at_some_prime(frobenius, &primes, &search)
}
