//! Jets at a few random classes, and from them the quotient as a quintic with the images of points.
//!
//! Four jets determine the curve, by Baker's equations. On a quintic model each jet is also a Mumford pair, up to a
//! translation that is the same for all. So classes that differ by P − O give F(P) as a difference.

use super::baker::Baker;
use super::jet::Jet;
use super::sampler::Sampler;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::{Curve, Model, Mumford, Substitution};
use crate::isogeny::system::differential::System;
use crate::runtime::draws::{Attempt, Meaning, Random, retry};
use crate::runtime::error::Result;
use crate::runtime::progress::Task;

/// Jets at a base class X and at classes X + (P − O).
pub struct Samples {
    base: Mumford<Fe>,
    /// The points P.
    pub points: Vec<[Fe; 2]>,
    /// That at X first.
    pub jets: Vec<Jet<Fe>>,
}

impl Samples {
    pub fn draw(sampler: &mut Sampler, random: &mut Random) -> Result<Samples> {
        let task = Task::new("four sums over the kernel", 4);
        let mut samples = retry("sum over the kernel", || {
            let (_, base) = sampler.model.random_pair(random).or_special()?;
            Ok(Samples { jets: vec![sampler.jet(&base, random)?], points: Vec::new(), base })
        })?;
        // Three classes in all would leave Baker's linear system short of rank.
        for _ in 0..3 {
            task.advance(1);
            samples.add_point(sampler, random)?;
        }
        Ok(samples)
    }

    pub fn add_point(&mut self, sampler: &mut Sampler, random: &mut Random) -> Result<()> {
        retry("sum over the kernel", || {
            let [u, v] = sampler.model.random_point(random).or_special()?;
            self.points.iter().all(|[known, _]| *known != u).or_special()?;
            let class = sampler.model.add(&self.base, &sampler.model.point(&u, &v)).or_special()?;
            self.jets.push(sampler.jet(&class, random)?);
            self.points.push([u, v]);
            Ok(())
        })
    }

    /// The differential system from the monic quintic to a quintic model of the quotient, once for each point whose
    /// image is not special.
    pub fn systems(&self, source: &Model<Gf>) -> Attempt<Vec<System>> {
        let r = &source.ring;
        // The jets are along the source's differentials, so they give the sextic whose tangent map is the identity.
        let sextic = Baker::solve(r, &self.jets)?;
        let to_quintic = root_to_infinity(r, &sextic)?;
        let from_quintic = to_quintic.inverse().tangent();
        let jets: Vec<Jet<Fe>> = self.jets.iter().map(|jet| jet.pull_back(r, &from_quintic)).collect();
        let quintic = Baker::solve(r, &jets)?;

        // From here on there may be one digit fewer.
        let ring = &quintic.ring;
        let cut = |a: &Fe| ring.change_digits(r, a);
        let target = Model::odd(ring.clone(), quintic.h.clone());
        let base_image = quintic.class(r, &jets[0])?;
        let mut systems = Vec::new();
        for (point, jet) in self.points.iter().zip(&jets[1..]) {
            let Some(image) = target.sub(&quintic.class(r, jet)?, &base_image) else { continue };
            systems.push(System {
                ring: ring.clone(),
                f: ring.change_poly_digits(r, &source.f),
                h: quintic.h.clone(),
                tangent: to_quintic.tangent().map(cut),
                starts: vec![(point.each_ref().map(cut), image)],
                gaussian: None,
            });
        }
        Ok(systems)
    }
}

/// A substitution over r that makes the sextic a quintic.
///
/// An isogeny of odd degree is an isomorphism on the 2-torsion. So the quotient has a rational Weierstrass point, as
/// the source has.
fn root_to_infinity(r: &Gf, Baker { ring, h, .. }: &Baker) -> Result<Substitution> {
    let k = r.residue_field();
    let residue = k.change_poly_digits(ring, h);
    let lifted_root = |f: &Poly<Fe>, root: &Fe| r.change_digits(ring, &ring.lift_root(f, ring.change_digits(k, root)));
    let stage = "the Weierstrass points of the quotient";
    let is_smooth = Curve::plain(k, residue.clone()).is_ok_and(|curve| curve.genus() == 2);
    is_smooth.or_fault(stage)?;
    if residue.degree() == 6 {
        let root = PolyRing(k).roots(&residue).into_iter().next().or_fault(stage)?;
        return Ok(Substitution::to_infinity(r, &lifted_root(h, &root)));
    }
    // The root is infinite modulo p, but over a lift only nearly so. After x ↦ 1/x it is near 0.
    let root = lifted_root(&PolyRing(ring).reverse(h, 6), &k.zero());
    Ok(Substitution::to_infinity(r, &r.zero()).then(&Substitution::to_infinity(r, &root)))
}
