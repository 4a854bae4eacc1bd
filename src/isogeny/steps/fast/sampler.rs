//! Jets of the quotient's theta function at chosen points.

use super::jet::{Derivatives, Jet, negative_logarithm};
use super::kleinian::Kleinian;
use super::lines::sum_by_lines;
use super::orbits::{Ladders, are_orbits_long};
use super::term::{Coordinates, Summation, Terms, coordinates};
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::curve::{Class, Model, Mumford};
use crate::isogeny::steps::setting::Setting;
use crate::isogeny::steps::system::lifting::lift_torsion;
use crate::runtime::draws::{Attempt, Miss, OrMiss, Random, unless_special};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;

pub struct Sampler {
    /// The monic quintic over the sampling ring: the sampling field, or its p-adic lift.
    pub model: Model<Gf>,
    /// The ring of the kernel's points, which extends the sampling ring.
    top: Gf,
    l: u64,
    method: Method,
    /// The U of τ = ∏B(·, U), over the top ring.
    section: Vec<Coordinates>,
    /// How often θ_A was zero since τ last changed.
    zeros: u32,
}

enum Method {
    Lines(Box<[Coordinates; 2]>),
    Ladders(Ladders),
}

const STAGE: &str = "the sum over the kernel";

/// A lift of some multiple n·w that is off the Theta divisor, with n.
///
/// The double of a point of the Theta divisor is off it, and so is all but one of its other multiples.
fn usable_multiple(
    below: &Model<Gf>,
    above: &Model<Gf>,
    l: u64,
    w: &Class,
    random: &mut Random,
) -> Result<(Mumford<Fe>, u64)> {
    let multiples = (1..l).map(|n| (w.times(&n.into()), n));
    for (multiple, n) in multiples.filter(|(multiple, _)| multiple.pair().u.degree() == 2).take(8) {
        if let Some(lifted) = unless_special(lift_torsion(below, above, l, &multiple, random))? {
            return Ok((lifted, n));
        }
    }
    Err(Error::unlucky("lift the kernel"))
}

impl Sampler {
    pub fn new(setting: &Setting, digits: u32, random: &mut Random) -> Result<Sampler> {
        let l = setting.kernel.l();
        let ring = setting.field.with_digits(digits);
        let top = setting.generators[0].field().with_digits(digits);
        let model = Model::odd(ring.clone(), ring.change_poly_digits(&setting.field, &setting.quintic.model().f));
        let above = Model::odd(top.clone(), top.embed_poly(&ring, &model.f));
        let (first, m) = usable_multiple(&model, &above, l, &setting.generators[0], random)?;
        let (second, n) = usable_multiple(&model, &above, l, &setting.generators[1], random)?;
        let generators = [first, second];

        // Ladders need the basis that the orbits refer to.
        let ladders = (are_orbits_long(top.degree() / ring.degree(), l) && m == 1 && n == 1)
            .then(|| Ladders::new(&above, l, &generators, &setting.kernel.orbits(&setting.field), &ring));
        let [first, second] = generators.each_ref().map(|w| coordinates(&top, w).or_fault(STAGE));
        let method = ladders.flatten().map_or(Method::Lines(Box::new([first?, second?])), Method::Ladders);
        Ok(Sampler { model, top, l, method, section: Vec::new(), zeros: 0 })
    }

    /// For a lift that is given, with a basis of the kernel over its own ring.
    pub fn of_lift(model: &Model<Gf>, l: u64, generators: [Coordinates; 2]) -> Sampler {
        let method = Method::Lines(Box::new(generators));
        Sampler { model: model.clone(), top: model.ring.clone(), l, method, section: Vec::new(), zeros: 0 }
    }

    /// The coordinates of a class over the top ring, unless it is on the Theta divisor.
    fn lifted_coordinates(&self, x: &Mumford<Fe>) -> Option<Coordinates> {
        Some(coordinates(&self.model.ring, x)?.map(|c| self.top.embed(&self.model.ring, &c)))
    }

    fn summation<'s>(&'s self, section: &'s [Coordinates], at_origin: bool) -> Summation<'s> {
        let g = self.model.polys().padded(&self.model.f).map(|c| self.top.embed(&self.model.ring, &c));
        Summation { ring: &self.top, g, l: self.l, section, at_origin }
    }

    /// A sum over the sampling ring, where it lies as Frobenius permutes its terms.
    fn restrict(&self, sum: &Derivatives<Fe>) -> Result<Derivatives<Fe>> {
        let restricted = sum.iter().map(|d| self.top.restrict(&self.model.ring, d)).gather::<Option<Vec<_>>>();
        restricted.and_then(|derivatives| derivatives.try_into().ok()).or_fault(STAGE)
    }

    /// The jet of −log θ_A at f(X), along z dual to Σ dx/y and Σ x dx/y. It does not depend on τ.
    pub fn jet(&mut self, x: &Mumford<Fe>, random: &mut Random) -> Attempt<Jet<Fe>> {
        let x = &self.lifted_coordinates(x).or_special()?;
        let summation = &self.summation(&self.section, false);
        let sum = match &self.method {
            Method::Lines(generators) => sum_by_lines(summation, generators, x),
            Method::Ladders(ladders) => ladders.sum(&Terms::new(&self.top, summation), x),
        };
        let Some(jet) = negative_logarithm(&self.model.ring, &self.restrict(&sum.or_special()?)?) else {
            self.change_section(random);
            return Err(Miss::Special);
        };
        Ok(self.rescale(&jet))
    }

    /// The odd derivatives of θ_A at 0, for τ = 1. They need a sum by lines, so a sum by orbits is special.
    pub fn sum_at_origin(&self) -> Attempt<Derivatives<Fe>> {
        let Method::Lines(generators) = &self.method else { return Err(Miss::Special) };
        let sum = sum_by_lines(&self.summation(&[], true), generators, &generators[1]).or_special()?;
        // The sum is known up to a factor, which need not be rational.
        let scale = sum.iter().find_map(|d| self.top.inverse(d)).or_special()?;
        Ok(self.restrict(&sum.map(|d| self.top.mul(&d, &scale)))?)
    }

    /// The jet of −log θ at X, on the Jacobian itself, unless X is on the Theta divisor.
    pub fn own_jet(&self, x: &Mumford<Fe>) -> Option<Jet<Fe>> {
        let ring = &self.model.ring;
        let kleinian = Kleinian::new(ring, self.model.polys().padded(&self.model.f));
        Some(self.rescale(&kleinian.jet(&kleinian.point(coordinates(ring, x)?))))
    }

    /// From the differentials over 2y to those over y.
    fn rescale(&self, jet: &Jet<Fe>) -> Jet<Fe> {
        let ring = &self.model.ring;
        let half = ring.reciprocal(2);
        jet.pull_back(ring, &Matrix::identity(ring, 2).map(|entry| ring.mul(entry, &half)))
    }

    /// Called when θ_A vanishes at a class. That may be chance, or Φ_V may be identically zero for this τ. So after every
    /// second zero, τ is drawn again with one more factor, up to (l − 1)/2 of them.
    fn change_section(&mut self, random: &mut Random) {
        self.zeros += 1;
        if self.zeros.is_multiple_of(2) {
            let factors = (self.section.len() as u64 + 1).min(self.l / 2);
            self.section =
                (0..factors).filter_map(|_| self.lifted_coordinates(&self.model.random_pair(random)?.1)).gather();
        }
    }
}
