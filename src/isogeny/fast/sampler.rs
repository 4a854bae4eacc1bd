//! Jets of the quotient's theta function at chosen points.

use super::coordinates;
use super::jet::{Derivatives, Jet, negative_logarithm};
use super::lines::Lines;
use super::orbits::Ladders;
use super::surface::Surface;
use super::term::{Coordinates, Summation, Terms};
use crate::algebra::{Fe, Gf, Matrix, PolyRing, Ring, specialise};
use crate::context::Random;
use crate::curve::{Model, Mumford};
use crate::error::{Error, Result};
use crate::isogeny::lifting::lift_torsion;
use crate::isogeny::setting::Setting;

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

impl Sampler {
    pub fn new(setting: &Setting, digits: u32, random: &mut Random) -> Result<Sampler> {
        let (l, field, top_field) = (setting.kernel.l(), &setting.field, setting.generators[0].field());
        let (ring, top) = (field.with_digits(digits), top_field.with_digits(digits));
        let model = Model::odd(ring.clone(), ring.change_poly_digits(field, &setting.quintic.model().f));
        let above = Model::odd(top.clone(), top.embed_poly(&ring, &model.f));
        let unlucky = || Error::unlucky("lift the kernel");
        let mut generator = |index: usize| {
            // The double of a point of the Theta divisor is off it, and so is all but one of its other multiples.
            let multiples = (1..l).map(|n| setting.generators[index].times(&n.into()));
            let mut usable = multiples.zip(1..).filter(|(w, _)| w.pair().u.degree() == 2).take(8);
            usable.find_map(|(w, n)| Some((lift_torsion(&model, &above, l, &w, random)?, n))).ok_or_else(unlucky)
        };
        let ((first, m), (second, n)) = (generator(0)?, generator(1)?);
        let generators = [first, second];

        // A ladder costs about as much as log₂ l + 2 points of a line. It needs the basis that the orbits refer to.
        let relative_degree = top.degree() / ring.degree();
        let ladders = (relative_degree > l.ilog2() as usize + 2 && m == 1 && n == 1)
            .then(|| Ladders::new(&above, l, &generators, &setting.kernel.orbits(field), &ring))
            .flatten();
        let [first, second] = generators.each_ref().map(|w| coordinates(&top, w).ok_or_else(unlucky));
        let method = ladders.map_or(Method::Lines(Box::new([first?, second?])), Method::Ladders);
        Ok(Sampler { model, top, l, method, section: Vec::new(), zeros: 0 })
    }

    fn raise(&self, x: &Mumford<Fe>) -> Option<Coordinates> {
        Some(coordinates(&self.model.ring, x)?.map(|c| self.top.embed(&self.model.ring, &c)))
    }

    /// The jet of −log θ_A at f(X), along z dual to Σ dx/y and Σ x dx/y. It does not depend on τ.
    pub fn jet(&mut self, x: &Mumford<Fe>, random: &mut Random) -> Option<Jet<Fe>> {
        let (ring, x) = (&self.model.ring, &self.raise(x)?);
        let g = PolyRing(ring).padded(&self.model.f).map(|c| self.top.embed(ring, &c));
        let summation = &Summation { g, l: self.l, section: &self.section, at_origin: false };
        let sum = match &self.method {
            Method::Lines(generators) => specialise(&self.top, Lines { summation, generators, x }),
            Method::Ladders(ladders) => ladders.sum(&Terms::new(&self.top, summation), x),
        }?;
        let sum = sum.iter().map(|d| self.top.restrict(ring, d)).collect::<Option<Vec<_>>>()?.try_into().ok()?;
        let Some(jet) = negative_logarithm(ring, &sum) else {
            self.change_section(random);
            return None;
        };
        self.rescale(&jet)
    }

    /// The odd derivatives of θ_A at 0, for τ = 1, unless the sum is by orbits or meets a special class.
    pub fn sum_at_origin(&self) -> Option<Derivatives<Fe>> {
        let (ring, top, Method::Lines(generators)) = (&self.model.ring, &self.top, &self.method) else { return None };
        let summation = &Summation {
            g: PolyRing(ring).padded(&self.model.f).map(|c| top.embed(ring, &c)),
            l: self.l,
            section: &[],
            at_origin: true,
        };
        let sum = specialise(top, Lines { summation, generators, x: &generators[1] })?;
        // The sum is known up to a factor, which need not be rational.
        let scale = sum.iter().find_map(|d| top.inverse(d))?;
        sum.iter().map(|d| top.restrict(ring, &top.mul(d, &scale))).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// The jet of −log θ at X, on the Jacobian itself.
    pub fn own_jet(&self, x: &Mumford<Fe>) -> Option<Jet<Fe>> {
        let ring = &self.model.ring;
        let surface = Surface::new(ring, PolyRing(ring).padded(&self.model.f));
        self.rescale(&surface.jet(&surface.point(coordinates(ring, x)?)))
    }

    /// From the differentials over 2y to those over y.
    fn rescale(&self, jet: &Jet<Fe>) -> Option<Jet<Fe>> {
        let ring = &self.model.ring;
        let half = ring.inverse(&ring.integer(2))?;
        Some(jet.pull_back(ring, &Matrix::identity(ring, 2).map(|entry| ring.mul(entry, &half))))
    }

    /// Φ_V is identically zero for some τ. After two zeros, τ gets one more factor, or new ones if it is full.
    fn change_section(&mut self, random: &mut Random) {
        self.zeros += 1;
        if self.zeros.is_multiple_of(2) {
            let factors = (self.section.len() as u64 + 1).min(self.l / 2);
            self.section = (0..factors).filter_map(|_| self.raise(&self.model.random_pair(random)?.1)).collect();
        }
    }
}
