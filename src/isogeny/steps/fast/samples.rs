//! Jets at a few random classes, and from them the quotient as a quintic with the images of points.
//!
//! Four jets determine the curve, by Baker's equations. On a quintic model each jet is also a Mumford pair, up to a
//! translation that is the same for all. So classes that differ by P − O give F(P) as a difference.

use super::baker::Baker;
use super::jet::Jet;
use super::sampler::Sampler;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Curve, Model, Mumford, Substitution};
use crate::isogeny::steps::system::differential::System;
use crate::runtime::draws::{Attempt, OrMiss, Random, retry};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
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
        let codomain = Codomain::of_jets(&source.ring, &self.jets)?;
        let starts = self.points.iter().zip(&codomain.images);
        let identity = Matrix::identity(&source.ring, 2);
        Ok(starts
            .filter_map(|(point, image)| Some(codomain.system(source, &identity, point, image.as_ref()?)))
            .gather())
    }
}

/// The curve and the images that jets give, for a quotient that is a Jacobian with a Weierstrass point over their field.
pub struct Codomain {
    /// The model whose differentials are those that the jets are along.
    pub sextic: Baker,
    /// Over the ring of the jets.
    pub to_quintic: Substitution,
    pub quintic: Baker,
    /// On the quintic: the class of each jet after the first, less that of the first, unless that is special.
    pub images: Vec<Option<Mumford<Fe>>>,
}

impl Codomain {
    pub fn of_jets(r: &Gf, jets: &[Jet<Fe>]) -> Attempt<Codomain> {
        let sextic = Baker::solve(r, jets)?;
        let to_quintic = root_to_infinity(r, &sextic)?;
        let from_quintic = to_quintic.inverse().tangent();
        let jets: Vec<Jet<Fe>> = jets.iter().map(|jet| jet.pull_back(r, &from_quintic)).gather();
        let quintic = Baker::solve(r, &jets)?;
        let target = Model::odd(quintic.ring.clone(), quintic.h.clone());
        let first = quintic.class(r, &jets[0])?;
        let images =
            jets[1..].iter().map(|jet| Ok(target.sub(&quintic.class(r, jet)?, &first))).gather::<Result<_>>()?;
        Ok(Codomain { sextic, to_quintic, quintic, images })
    }

    /// The system of a map into the quintic, given its tangent matrix into the sextic. It may have one digit fewer.
    pub fn system(&self, source: &Model<Gf>, tangent: &Matrix<Fe>, point: &[Fe; 2], image: &Mumford<Fe>) -> System {
        let (r, ring) = (&source.ring, &self.quintic.ring);
        let cut = |a: &Fe| ring.change_digits(r, a);
        System {
            ring: ring.clone(),
            f: ring.change_poly_digits(r, &source.f),
            h: self.quintic.h.clone(),
            tangent: tangent.mul(r, &self.to_quintic.tangent()).map(cut),
            starts: vec![(point.each_ref().map(cut), image.clone())],
            gaussian: None,
        }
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
