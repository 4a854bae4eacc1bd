//! The fast route: the (l,l)-isogeny from jets of the quotient's theta function. `docs/fast-route.md` derives it.

mod baker;
mod jet;
mod lines;
mod orbits;
mod origin;
mod product;
mod sampler;
mod surface;
mod term;

use self::baker::{Baker, mixed_derivatives};
use self::jet::Jet;
use self::sampler::Sampler;
use super::differential::System;
use super::lifting::digits_to_integrate;
use super::pullback::terms_used;
use super::residues::terms_needed;
use super::setting::Setting;
use super::{Elementary, assemble};
use crate::algebra::{Fe, Gf, PolyRing, Ring};
use crate::context::{Random, private_random, retry};
use crate::curve::{Curve, Model, Mumford, Substitution};
use crate::error::{Error, Result};
use crate::progress::Task;
use crate::quotient::Kernel;

/// A sum over V meets a special class with probability about 3l²/q, so the sampling field has this many times l²
/// elements, and in any case enough for the other draws.
const ROOM: f64 = 12.0;
const LEAST_FIELD: f64 = 500.0;

/// [s, p, v₁, v₀] of a class off the Theta divisor.
fn coordinates(ring: &Gf, pair: &Mumford<Fe>) -> Option<term::Coordinates> {
    let ([p, minus_s, _], [v0, v1]) = (pair.u.coefficients(), PolyRing(ring).padded(&pair.v)) else { return None };
    Some([ring.neg(minus_s), p.clone(), v1, v0])
}

/// Jets at a base class X and at classes X + (P − O).
struct Samples {
    /// The points P.
    points: Vec<[Fe; 2]>,
    /// X first.
    classes: Vec<Mumford<Fe>>,
    jets: Vec<Jet<Fe>>,
}

impl Samples {
    fn draw(sampler: &mut Sampler, random: &mut Random) -> Option<Samples> {
        let task = Task::new("four sums over the kernel", 4);
        let mut samples = retry(|| {
            let x = sampler.model.random_pair(random)?.1;
            Some(Samples { points: Vec::new(), jets: vec![sampler.jet(&x, random)?], classes: vec![x] })
        })?;
        // Three points would leave Baker's linear system short of rank.
        (0..3).inspect(|_| task.advance(1)).try_for_each(|_| samples.add_point(sampler, random))?;
        Some(samples)
    }

    fn add_point(&mut self, sampler: &mut Sampler, random: &mut Random) -> Option<()> {
        retry(|| {
            let [u, v] =
                sampler.model.random_point(random).filter(|[u, _]| self.points.iter().all(|[known, _]| known != u))?;
            let x = sampler.model.add(&self.classes[0], &sampler.model.point(&u, &v))?;
            self.jets.push(sampler.jet(&x, random)?);
            self.classes.push(x);
            self.points.push([u, v]);
            Some(())
        })
    }

    /// The differential system from the monic quintic to a quintic model of the quotient, once for each point.
    fn systems(&self, source: &Model<Gf>) -> Option<Vec<System>> {
        let (r, k) = (&source.ring, source.ring.residue_field());
        let sextic = Baker::solve(r, &self.jets)?;
        let residue = k.change_poly_digits(&sextic.ring, &sextic.h);
        // The quotient has a rational Weierstrass point, as the source has. Over a lift it may be near infinity.
        let root_of =
            |h, root: &Fe| r.change_digits(&sextic.ring, &sextic.ring.lift_root(h, sextic.ring.change_digits(k, root)));
        let to_quintic = if residue.degree() == 6 {
            Substitution::to_infinity(r, &root_of(&sextic.h, PolyRing(k).roots(&residue).first()?))
        } else {
            let root = root_of(&PolyRing(&sextic.ring).reverse(&sextic.h, 6), &k.zero());
            Substitution::to_infinity(r, &r.zero()).then(&Substitution::to_infinity(r, &root))
        };
        let jets: Vec<Jet<Fe>> =
            self.jets.iter().map(|jet| jet.pull_back(r, &to_quintic.inverse().tangent())).collect();
        let quintic = Baker::solve(r, &jets)?;
        let (ring, cut) = (&quintic.ring, |a: &Fe| quintic.ring.change_digits(r, a));
        let (target, base) = (Model::odd(ring.clone(), quintic.h.clone()), quintic.class(r, &jets[0])?);
        let system = |(point, jet): (&[Fe; 2], &Jet<Fe>)| {
            let starts = vec![(point.each_ref().map(cut), target.sub(&quintic.class(r, jet)?, &base)?)];
            let (f, tangent) = (ring.change_poly_digits(r, &source.f), to_quintic.tangent().map(cut));
            Some(System { ring: ring.clone(), f, h: quintic.h.clone(), tangent, starts, gaussian: None })
        };
        Some(self.points.iter().zip(&jets[1..]).filter_map(system).collect())
    }
}

/// The quotient by a kernel in genus 2, onto the model `wanted` if one is given.
pub fn isogeny(kernel: &Kernel, wanted: Option<&Curve>) -> Result<Elementary> {
    let setting = setting(kernel)?;
    let from_origin = at_origin(&setting)?.map(|system| finish(&setting, &system, wanted));
    from_origin.transpose()?.flatten().map_or_else(|| from_four_jets(&setting, wanted), Ok)
}

pub fn setting(kernel: &Kernel) -> Result<Setting> {
    Setting::new(kernel, (ROOM * (kernel.l() as f64).powi(2)).max(LEAST_FIELD))
}

/// The system from one sum over half of V, where the characteristic is large and nothing is special.
pub fn at_origin(setting: &Setting) -> Result<Option<System>> {
    let (l, k) = (setting.kernel.l(), &setting.field);
    if l < origin::LEAST_LEVEL || *k.characteristic() <= (2 * terms_used(l) + 5).into() {
        return Ok(None);
    }
    let sum = Sampler::new(setting, 1, &mut private_random())?.sum_at_origin();
    Ok(sum.and_then(|sum| origin::system(k, l, &setting.quintic.model().f, &sum)))
}

/// The isogeny from the system at the origin, unless that start is special.
pub fn finish(setting: &Setting, system: &System, wanted: Option<&Curve>) -> Result<Option<Elementary>> {
    assemble::onto_jacobian(setting, system, wanted, &mut private_random())
}

/// The route for every kernel: sums at four random classes.
pub fn from_four_jets(setting: &Setting, wanted: Option<&Curve>) -> Result<Elementary> {
    let (l, p, random) = (setting.kernel.l(), setting.field.characteristic(), &mut private_random());
    // In characteristic 3, Baker's equations take one more digit.
    let digits = digits_to_integrate(p, terms_needed(l)) + u32::from(*p == 3u32.into());
    let mut sampler = Sampler::new(setting, digits, random)?;
    for _ in 0..crate::context::DRAWS {
        let Some(samples) = Samples::draw(&mut sampler, random) else { break };
        let (ring, field) = (&sampler.model.ring, &setting.field);
        let residues: Vec<Jet<Fe>> = samples.jets.iter().map(|jet| jet.map(|d| field.change_digits(ring, d))).collect();
        let found = if mixed_derivatives(field, &residues).is_empty() {
            let systems = samples.systems(&sampler.model).unwrap_or_default();
            systems
                .iter()
                .find_map(|system| assemble::onto_jacobian(setting, system, wanted, random).transpose())
                .transpose()?
        } else if wanted.is_some() {
            bail!("the quotient is a product of elliptic curves, so no genus 2 curve is its codomain");
        } else {
            product::isogeny(setting, &mut sampler, samples, random)?
        };
        if let Some(isogeny) = found {
            return Ok(isogeny);
        }
    }
    Err(Error::unlucky("compute the isogeny"))
}
