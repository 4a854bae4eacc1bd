//! Isogenies from the Jacobian of a curve of genus 3. `docs/genus-three.md` derives the method.
//!
//! A jet is the list of the derivatives of order 2 to 4 of the logarithm of a theta function, at one class.
//! `sum` gives jets of the quotient's theta function, from which `model` reads its curve, or `product` its factors.
//! `locator` turns a jet into a class of that curve, and `images` takes the difference of two.

mod differentials;
mod forms;
mod images;
mod jets;
mod locator;
mod log_derivatives;
mod model;
mod product;
mod sum;

use self::images::Images;
use self::jets::Jet;
pub(super) use self::log_derivatives::log_derivatives;
use self::model::{Model, Relation};
use self::sum::Sampler;
use super::route::INSTEAD;
use super::setting::sampling_field;
use crate::algebra::{Fe, Gf, Matrix};
use crate::curve::{Class, Curve};
use crate::quotient::Lagrangian;
use crate::runtime::draws::{Attempt, OrMiss, Random, private_random, retry, unless_special};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// One jet for each section of level 2 determines the curve, and one more checks it.
const JETS: usize = model::SECTIONS + 1;

/// A term meets a special class with probability about log₂l/q times a few dozen, so the sampling field has this many
/// times l³·log₂l elements.
const FIELD_FACTOR: f64 = 150.0;

/// An (l,l,l)-isogeny.
pub struct Threefold {
    pub kernel: Lagrangian,
    target: Target,
}

enum Target {
    Jacobian(Box<(Model, Images)>),
    Product(Vec<Curve>),
}

fn check_curve(curve: &Curve) -> Result<()> {
    let p = curve.field().characteristic();
    if *p < 5u32.into() {
        bail!("isogenies in genus 3 need a characteristic of at least 5, and this is {p}"; "{INSTEAD}");
    }
    if !curve.is_hyperelliptic() && !differentials::is_quartic(curve) {
        bail!("isogenies in genus 3 need the curve as curve(K, f), or as a plane_curve of degree 4"; "{INSTEAD}");
    }
    Ok(())
}

/// Jets at random classes. `None` if θ_A vanishes at all of them, which means that Φ_V = 0 for this τ.
fn draw_jets(sampler: &Sampler, kernel: &Lagrangian, random: &mut Random) -> Attempt<Option<Vec<Jet>>> {
    let (jacobian, mut jets) = (kernel.jacobian().base_change(&sampler.home)?, Vec::new());
    for _ in 0..JETS {
        let classes: Vec<Class> = (jets.len()..JETS).map(|_| jacobian.generic(random)).gather();
        let sums: Vec<_> = sampler.derivatives(&classes)?.into_iter().flatten().gather();
        for sum in &sums {
            jets.extend(unless_special(sampler.jet(sum))?);
        }
        if jets.len() == JETS || (jets.is_empty() && sums.len() > JETS / 2) {
            return Ok(Some(jets).filter(|jets| !jets.is_empty()));
        }
    }
    None.or_special()
}

impl Threefold {
    pub fn new(kernel: Lagrangian) -> Result<Threefold> {
        check_curve(kernel.jacobian().curve())?;
        let (source, l) = (kernel.jacobian(), kernel.l());
        let size = FIELD_FACTOR * (l as f64).powi(3) * (l as f64).log2();
        let home = &sampling_field(source.with_base_points()?.field(), kernel.field_of_points(), size)?;
        // τ is a product of this many translates of θ.
        let (random, mut translates) = (&mut private_random(), 0);
        let target = retry("compute the isogeny", || {
            let sampler = Sampler::draw(&kernel, home, translates, random)?;
            let jets = draw_jets(&sampler, &kernel, random)?;
            // The products of l translates of θ span all the sections.
            if jets.is_none() {
                translates = if translates == 0 { 3 } else { l };
            }
            let jets = jets.or_special()?;
            if let Some(curves) = product::factors(home, source.field(), &jets)? {
                return Ok(Target::Product(curves));
            }
            let relation = Relation::new(home, &jets)?;
            Ok(Target::Jacobian(Box::new((
                relation.model(home, source.field())?,
                Images::new(source, sampler, relation),
            ))))
        })?;
        Ok(Threefold { kernel, target })
    }

    /// One curve, or those of the factors.
    pub fn codomain(&self) -> &[Curve] {
        match &self.target {
            Target::Jacobian(own) => std::slice::from_ref(&own.0.curve),
            Target::Product(curves) => curves,
        }
    }

    /// Whether J/V is the quadratic twist of the Jacobian of the codomain, and not that Jacobian.
    pub fn is_twisted(&self) -> bool {
        matches!(&self.target, Target::Jacobian(own) if own.0.field != *own.0.curve.field())
    }

    fn onto_jacobian(&self) -> Result<&(Model, Images)> {
        match &self.target {
            Target::Jacobian(own) => Ok(own),
            Target::Product(_) => {
                bail!("this quotient is a product, and in genus 3 the maps onto one are not computed"; "codomain(phi) lists its factors")
            }
        }
    }

    /// With its field. Column j is the pull-back of the codomain's j-th differential.
    pub fn tangent(&self) -> Result<(Gf, Matrix<Fe>)> {
        self.onto_jacobian().map(|(model, _)| (model.field.clone(), model.tangent.clone()))
    }

    /// The image of a class over any extension.
    pub fn apply(&self, class: &Class) -> Result<Class> {
        let (model, images) = self.onto_jacobian()?;
        images.apply(model, class)
    }
}
