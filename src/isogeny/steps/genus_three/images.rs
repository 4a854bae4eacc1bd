//! The image of a class a, as a difference: the jet of θ_A at X determines φ(X) up to one fixed translation, and that at
//! X + a determines φ(X + a) up to the same.

use std::sync::{Arc, Mutex};

use super::locator::Locator;
use super::model::{Model, Relation};
use super::sum::Sampler;
use crate::algebra::Gf;
use crate::curve::{Class, Jacobian};
use crate::runtime::draws::{Attempt, OrMiss, private_random, retry};
use crate::runtime::error::{Error, Result};
use crate::runtime::parallel::lock;

/// Every curve of genus 3 has a point over an extension of at most this degree.
const POINT_DEGREE: usize = 4;

pub struct Images {
    source: Jacobian,
    sampler: Sampler,
    relation: Relation,
    /// The first is for the sampler's own field, and the others are for its extensions. They are made when first needed.
    evaluators: Mutex<Vec<Arc<Evaluator>>>,
}

/// What is needed for the images of the classes over one field.
struct Evaluator {
    sampler: Sampler,
    locator: Locator,
    /// Over the least field that has a point of the codomain.
    target: Jacobian,
    /// Some X, with its class on the codomain.
    start: [Class; 2],
}

/// φ(X), up to a translation that depends only on the sampler and the locator.
fn class_on_codomain(sampler: &Sampler, locator: &Locator, x: &Class) -> Attempt<Class> {
    let derivatives = sampler.derivatives(std::slice::from_ref(x))?.pop().flatten().or_special()?;
    locator.locate(&sampler.home, &sampler.jet(&derivatives)?)
}

impl Images {
    pub fn new(source: &Jacobian, sampler: Sampler, relation: Relation) -> Images {
        Images { source: source.clone(), sampler, relation, evaluators: Mutex::default() }
    }

    fn first_evaluator(&self, model: &Model) -> Result<Evaluator> {
        let (home, random) = (&self.sampler.home, &mut private_random());
        let over = |degree| {
            Jacobian::with_choices(&model.curve.base_change(&model.curve.field().extension(degree)?)?, None, None)
        };
        let target = (1..=POINT_DEGREE).find_map(|degree| over(degree).ok()).or_fault("the origin of the codomain")?;
        let above = target.over(&home.compositum(&model.field)?)?.with_base_points()?;
        let source = self.source.base_change(home)?;
        retry("compute an image", || {
            let (sampler, x) = (self.sampler.over(home)?, source.generic(random));
            let locator = Locator::draw(model, &above, &self.relation, home, random)?;
            let start = [x.clone(), class_on_codomain(&sampler, &locator, &x)?];
            Ok(Evaluator { sampler, locator, target: target.clone(), start })
        })
    }

    /// For the classes over this field.
    fn evaluator(&self, model: &Model, field: &Gf) -> Result<Arc<Evaluator>> {
        let known = || lock(&self.evaluators);
        if known().is_empty() {
            let first = self.first_evaluator(model)?;
            known().push(Arc::new(first));
        }
        let (first, home) = (known()[0].clone(), self.sampler.home.compositum(field)?);
        if let Some(evaluator) = known().iter().find(|evaluator| evaluator.sampler.home == home) {
            return Ok(evaluator.clone());
        }
        let sampler = first.sampler.over(&home).map_err(|_| Error::failed_check("the image of a class"))?;
        let locator = first.locator.over(&first.locator.field().compositum(&home)?)?;
        let evaluator =
            Arc::new(Evaluator { sampler, locator, target: first.target.clone(), start: first.start.clone() });
        known().push(evaluator.clone());
        Ok(evaluator)
    }

    pub fn apply(&self, model: &Model, class: &Class) -> Result<Class> {
        let field = self.source.join(class.jacobian())?.field().clone();
        let evaluator = self.evaluator(model, &field)?;
        let Evaluator { sampler, locator, target, start } = &*evaluator;
        let (source, random) = (self.source.base_change(&sampler.home)?, &mut private_random());
        // The first attempt takes the X whose class is known, and the others draw one.
        let mut known = Some(start.clone());
        let image = retry("compute the image", || {
            let [x, before] = match known.take() {
                Some(start) => start,
                None => {
                    let x = source.generic(random);
                    [x.clone(), class_on_codomain(sampler, locator, &x)?]
                }
            };
            let after = class_on_codomain(sampler, locator, &source.lift(&x).add(&source.lift(class)))?;
            Ok(after.sub(&after.jacobian().lift(&before)))
        })?;
        let below = target.base_change(&field.compositum(&model.field)?.compositum(target.field())?)?;
        below.restrict(&image).or_fault("the image of a class")
    }
}
