//! From the jet of θ_A at X to a class of the codomain's Jacobian, which is φ(X) up to one translation.
//!
//! Take Szegő's kernel S of the codomain at that class. In the point P, S(P, Q₀)S(Q₀, P) and S(P, Q₀)S(Q₀, Q₁)S(Q₁, P) are
//! differentials with poles at Q₀ and Q₁, and their three common zeros give the class. Both depend linearly on the jet,
//! with coefficients that are interpolated from random classes of the codomain itself.

use super::differentials::{canonical_divisor, tangent_vectors};
use super::forms;
use super::jets::{self, Directions, Jet};
use super::model::{Model, Relation, SECOND_DERIVATIVES, affine_row};
use crate::algebra::{Fe, Gf, Matrix, PolyRing, Ring};
use crate::curve::{Class, CurveFunction, Divisor, Jacobian};
use crate::functions::szego::{POINTS, Szego};
use crate::runtime::draws::{Attempt, OrMiss, Random, first_of};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

const STAGE: &str = "the image of a class";

/// A jet has 18 [`coordinates`], so 18 samples give the coefficients, and the others check that the dependence is linear.
const SAMPLES: usize = 24;

pub struct Locator {
    szego: Szego,
    /// In the coordinates of the source.
    directions: Directions,
    /// What the second derivatives of the codomain's θ exceed those of θ_A by.
    excess: Vec<Fe>,
    relation: Relation,
    /// For each differential, a basis of its space over dx/y or dx/F_y, and its coefficients from the coordinates of a jet.
    differentials: Vec<(Vec<CurveFunction>, Matrix<Fe>)>,
    /// A class plus the class of its three common zeros. That sum is the same for every class.
    offset: Class,
}

/// The functions that span the sections of level 2, and the third derivatives.
fn coordinates(k: &Gf, relation: &Relation, jet: &Jet) -> Vec<Fe> {
    [affine_row(k, jet), vec![relation.last_function(k, jet)], jet.of_order(3).to_vec()].concat()
}

/// The constants by which the second derivatives behind `own` exceed those of a relation with this first cᵢⱼ.
///
/// Adding C to the form ∂ᵤ²L adds 12·C(U)·Z² to the factor of its coefficient of Z², modulo q.
fn excess(k: &Gf, own: &Relation, first_factor: &forms::Form) -> Option<Vec<Fe>> {
    let ones = [k.one(), k.one(), k.one()];
    let multinomials = forms::product(k, &[&ones, &ones]);
    let terms = multinomials
        .iter()
        .zip(forms::monomials(2))
        .map(|(n, exponents)| forms::monomial(k, k.times(12, n), exponents));
    let others = gathered(terms.chain([own.quartic.clone()]));
    Some(
        forms::combination(k, 4, &others, &PolyRing(k).sub(&own.factors[0], first_factor))?[..SECOND_DERIVATIVES]
            .to_vec(),
    )
}

impl Locator {
    /// `jacobian` is that of the model, over a large extension of `home`. `source` is the relation of θ_A, over `home`.
    pub fn draw(
        model: &Model,
        jacobian: &Jacobian,
        source: &Relation,
        home: &Gf,
        random: &mut Random,
    ) -> Attempt<Locator> {
        let (k, curve) = (jacobian.field(), jacobian.curve());
        let szego = Szego::draw(jacobian, random)?;
        let (scales, vectors) = tangent_vectors(curve, &szego.places)?;
        let to_source = model.tangent.map(|entry| k.embed(&model.field, entry)).inverse(k).or_fault(STAGE)?;
        let directions = Directions::new(k, &vectors.mul(k, &to_source)).or_special()?;
        let classes: Vec<Class> = (0..SAMPLES).map(|_| jacobian.generic(random)).gather();
        let kernels: Vec<_> =
            classes.iter().map(|x| szego.kernel(k, &szego.site(k, x)?)).gather::<Option<_>>().or_special()?;
        let jets: Vec<Jet> = kernels.iter().map(|s| directions.jet(k, &jets::cycles(k, s))).gather();
        let relation = Relation::new(k, &jets)?;
        (relation.quartic == k.embed_poly(home, &source.quartic)).or_fault(STAGE)?;
        let excess = excess(k, &relation, &k.embed_poly(home, &source.factors[0])).or_fault(STAGE)?;

        let samples = Matrix::from_rows(jets.iter().map(|jet| coordinates(k, &relation, jet)).gather());
        let canonical = curve.lift_divisor(&model.curve, &canonical_divisor(&model.curve)?)?;
        let points: Vec<_> = szego.places.iter().map(|place| curve.point_of(place)).gather::<Result<_>>()?;
        // The differential with poles at Q₀ and Q_pole. Its values at Q₂, …, Q₅ determine it, and entries of S give those.
        let differential = |pole: usize| {
            let poles: Divisor = [0, pole].map(|a| (szego.places[a].clone(), 1)).into_iter().gather();
            let basis = curve.riemann_roch(&canonical.plus(1, &poles))?;
            let at = |a: usize| basis.iter().map(|f| Some(k.mul(&curve.value(f, &points[a])?, &scales[a]))).gather();
            let values = Matrix::from_rows((2..POINTS).map(at).gather::<Option<_>>().or_special()?);
            let wanted = Matrix::from_fn(SAMPLES, POINTS - 2, |sample, column| {
                let (s, at) = (&kernels[sample], column + 2);
                let ends = k.mul(&s[at][0], &s[pole][at]);
                if pole == 0 { ends } else { k.mul(&ends, &s[0][1]) }
            });
            let to_values = samples.solve_many(k, &wanted).or_fault(STAGE)?.transpose();
            Ok((basis, values.inverse(k).or_special()?.mul(k, &to_values)))
        };
        let differentials = [0, 1].into_iter().map(differential).gather::<Attempt<_>>()?;
        let locator = Locator { offset: jacobian.zero(), szego, directions, excess, relation, differentials };
        let offset = first_of(SAMPLES, |n| Ok(classes[n].add(&locator.zeros(&jets[n])?)))?;
        // A second class shows that nothing was special.
        let locator = Locator { offset, ..locator };
        locator.class_of(&jets[SAMPLES - 1]).map(|_| locator)
    }

    pub fn over(&self, field: &Gf) -> Result<Locator> {
        let (k, szego) = (self.szego.field(), self.szego.over(field)?);
        let lift = |f: &_| field.embed_poly(k, f);
        let differential = |(basis, m): &(Vec<CurveFunction>, Matrix<Fe>)| {
            (basis.iter().map(|f| f.map(&lift)).gather(), m.map(|entry| field.embed(k, entry)))
        };
        Ok(Locator {
            directions: self.directions.lift(k, field),
            excess: self.excess.iter().map(|entry| field.embed(k, entry)).gather(),
            relation: self.relation.lift(k, field),
            differentials: self.differentials.iter().map(differential).gather(),
            offset: szego.jacobian.lift(&self.offset),
            szego,
        })
    }

    pub fn field(&self) -> &Gf {
        self.szego.field()
    }

    /// The class of the three common zeros, less 3·O.
    fn zeros(&self, jet: &Jet) -> Attempt<Class> {
        let (k, jacobian) = (self.field(), &self.szego.jacobian);
        let (curve, functions, coordinates) =
            (jacobian.curve(), jacobian.curve().functions(), coordinates(k, &self.relation, jet));
        let both = [0, 1].map(|index| {
            let (basis, to_coefficients) = &self.differentials[index];
            let terms = basis.iter().zip(to_coefficients.apply(k, &coordinates));
            terms.fold(functions.zero(), |sum, (f, c)| calc!(functions; sum + f * functions.constant(&c)))
        });
        both.iter().all(|f| !functions.is_zero(f)).or_special()?;
        let zeros: Divisor = curve.plain_common_zeros(&both)?.into_iter().map(|place| (place, 1)).gather();
        (curve.degree_of(&zeros) == 3).or_special()?;
        Ok(jacobian.class_from_origin(&zeros)?)
    }

    /// The class at which the codomain's θ has this jet. It is found again from the class, as a check.
    fn class_of(&self, jet: &Jet) -> Attempt<Class> {
        let (k, class) = (self.field(), self.offset.sub(&self.zeros(jet)?));
        let kernel = self.szego.site(k, &class).and_then(|site| self.szego.kernel(k, &site)).or_special()?;
        (self.directions.jet(k, &jets::cycles(k, &kernel)) == *jet).then_some(class).or_special()
    }

    /// The same for a jet of θ_A over a subfield.
    pub fn locate(&self, home: &Gf, jet: &Jet) -> Attempt<Class> {
        let (k, mut jet) = (self.field(), jet.lift(home, self.field()));
        jet.0[0].iter_mut().zip(&self.excess).for_each(|(d, excess)| *d = k.add(d, excess));
        self.class_of(&jet)
    }
}
