//! The curve Y ⊂ A as y² = h, and its intersections with its translates (equation (intersec)).
//!
//! Z₀, …, Z₃ vanish on Y, and Z₄, …, Z₈ embed it by the tricanonical system, spanned by 1, x, x², x³ and y. Five
//! combinations of the nine quadrics have no term in Z₄, …, Z₈ alone. Divided by the equation of Y they are linear in
//! those, with coefficients in the conic's parametrisation, and that fixes the Zₖ as functions of x and y. One more
//! quadric is then the equation of Y itself, so the twist is right and no branch point has to be rational.

use std::fmt;
use std::sync::Arc;

use super::{Conic, ProjectiveMap};
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Divisor};
use crate::functions::{Cycle, Method};
use crate::runtime::draws::{Attempt, DRAWS, OrMiss, Random, first_of, unless_special};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

#[derive(Clone)]
pub struct ThetaCurve {
    pub map: Arc<ProjectiveMap>,
    pub curve: Curve,
    /// Z₄, …, Z₈ as a(x) + b·y.
    pub coordinates: Vec<(Poly<Fe>, Fe)>,
    /// What it was made from, and whether y has changed its sign since.
    pub conic: Arc<Conic>,
    pub is_opposite: bool,
}

const STAGE: &str = "the equation of Y";

/// Z₀, …, Z₃ come from e₂. So many coordinates follow them, and embed Y.
const VANISHING: usize = 4;
const EMBEDDING: usize = 5;

/// The nine quadrics through A, by their monomials.
struct Quadrics {
    monomials: Vec<Vec<usize>>,
    /// One row for each monomial.
    coefficients: Matrix<Fe>,
}

/// The indices of the monomials in Z₄, …, Z₈ alone.
fn pure_monomials() -> impl Iterator<Item = (usize, usize)> {
    let end = VANISHING + EMBEDDING;
    (VANISHING..end).flat_map(move |i| (i..end).map(move |j| (i, j)))
}

impl Quadrics {
    /// The coefficient of ZᵢZⱼ in each, for i ≤ j.
    fn of(&self, i: usize, j: usize) -> &[Fe] {
        &self.coefficients
            [self.monomials.iter().position(|monomial| *monomial == [i, j]).expect("every product is there")]
    }

    /// The linear relations among Z₄, …, Z₈ on Y, one to a row, whose coefficients are quadratics in x.
    fn linear_relations(&self, k: &Gf, conic: &Conic) -> Matrix<Poly<Fe>> {
        let polys = PolyRing(k);
        let mixed = Matrix::from_rows(pure_monomials().map(|(i, j)| self.of(i, j).to_vec()).gather()).null_space(k);
        // Z₀ vanishes on Y to a higher order than Z₁, Z₂ and Z₃, so its terms drop out.
        Matrix::from_fn(mixed.len(), EMBEDDING, |relation, j| {
            let term = |i: usize| {
                polys.scale(&conic.point[i - 1], &k.dot(self.of(i, VANISHING + j).iter().zip(&mixed[relation])))
            };
            (1..VANISHING).fold(polys.zero(), |sum, i| polys.add(&sum, &term(i)))
        })
    }

    /// The monic equation y² + linear·y + constant = 0 that one of them becomes on Y, as [constant, linear].
    fn equation(&self, k: &Gf, coordinates: &[(Poly<Fe>, Fe)]) -> Option<[Poly<Fe>; 2]> {
        let polys = PolyRing(k);
        let in_y = PolyRing(&polys);
        let z: Vec<_> = coordinates.iter().map(|(a, b)| in_y.poly(vec![a.clone(), polys.constant(b.clone())])).gather();
        let on_y = |quadric: usize| {
            let coefficient = |i: usize, j: usize| in_y.constant(polys.constant(self.of(i, j)[quadric].clone()));
            pure_monomials().fold(
                in_y.zero(),
                |sum, (i, j)| calc!(in_y; sum + coefficient(i, j) * z[i - VANISHING] * z[j - VANISHING]),
            )
        };
        let equation = (0..self.coefficients.width())
            .find_map(|quadric| in_y.monic(&on_y(quadric)).filter(|f| f.degree() == 2))?;
        Some(in_y.padded(&equation))
    }
}

/// Z₄, …, Z₈ as a(x) + b·y, from the linear relations. The cubics a and the constants b each satisfy them by themselves.
fn solve_relations(k: &Gf, relations: &Matrix<Poly<Fe>>) -> Result<Vec<(Poly<Fe>, Fe)>> {
    let polys = PolyRing(k);
    let only_solution = |conditions: Matrix<Fe>| {
        let solutions: Option<[_; 1]> = conditions.null_space(k).try_into().ok();
        solutions.map(|[solution]| solution).or_fault(STAGE)
    };
    // On constants, a relation has three coefficients in x.
    let along_y = only_solution(Matrix::from_fn(3 * relations.height(), EMBEDDING, |row, coordinate| {
        let (relation, power) = (row / 3, row % 3);
        polys.coefficient(&relations[relation][coordinate], power)
    }))?;
    // On cubics it has six. Adding a cubic to y changes nothing, so four more conditions make one of the coordinates
    // a multiple of y.
    let fixed = along_y.iter().position(|c| !k.is_zero(c)).unwrap_or_default();
    let cubics = only_solution(Matrix::from_fn(6 * relations.height() + 4, 4 * EMBEDDING, |row, unknown| {
        // The unknown is the coefficient of x^degree in the cubic of this coordinate.
        let (coordinate, degree) = (unknown / 4, unknown % 4);
        let Some(row) = row.checked_sub(4) else { return k.integer(i64::from(coordinate == fixed && degree == row)) };
        let (relation, power) = (row / 6, row % 6);
        polys.coefficient(&polys.shift(&relations[relation][coordinate], degree), power)
    }))?;
    Ok(cubics.chunks(4).map(|a| polys.poly(a.to_vec())).zip(along_y).gather())
}

impl ThetaCurve {
    pub fn new(map: &Arc<ProjectiveMap>, conic: &Arc<Conic>) -> Result<ThetaCurve> {
        if !map.functions.iter().zip(&conic.map.functions).all(|(f, g)| f.is_identical(g)) {
            bail!("the conic comes from another map e2 than this e3 does");
        }
        let k = map.field();
        let polys = PolyRing(k);
        let quadrics =
            Quadrics { monomials: map.monomials(), coefficients: Matrix::from_rows(map.forms()?.to_vec()).transpose() };
        let coordinates = solve_relations(k, &quadrics.linear_relations(k, conic))?;

        // Completing the square gives y² = h, whose roots must be the nodes on the conic.
        let [constant, linear] = quadrics.equation(k, &coordinates).or_fault(STAGE)?;
        let half = polys.scale(&linear, &k.reciprocal(2));
        let h = calc!(polys; half * half - constant);
        (polys.normalise(&h) == conic.branch_polynomial()?).or_fault(STAGE)?;
        // Monic, unless that is the other twist.
        let (h, scale) = k.sqrt(&polys.leading(&h)).map_or((h.clone(), k.one()), |root| (polys.normalise(&h), root));
        let coordinates =
            coordinates.iter().map(|(a, b)| (polys.sub(a, &polys.scale(&half, b)), k.mul(b, &scale))).gather();
        Ok(ThetaCurve {
            map: map.clone(),
            curve: Curve::plain(k, h)?,
            coordinates,
            conic: conic.clone(),
            is_opposite: false,
        })
    }

    /// The other isomorphism with the same x, which changes the sign of the isogeny.
    pub fn neg(&self) -> ThetaCurve {
        ThetaCurve {
            coordinates: self.coordinates.iter().map(|(a, b)| (a.clone(), self.map.field().neg(b))).gather(),
            is_opposite: !self.is_opposite,
            ..self.clone()
        }
    }

    /// The auxiliary classes z₁ and z₂ of this attempt. The first two take multiples of d, if the map has one.
    pub(super) fn auxiliaries(&self, attempt: usize, random: &mut Random) -> [Class; 2] {
        match self.map.step.as_ref().filter(|_| attempt < 2) {
            Some(step) => [1, 2].map(|n| step.times(&(n + 2 * attempt).into())),
            None => [(); 2].map(|()| self.map.quotient.jacobian().random(random)),
        }
    }

    /// The values at the sampled classes of the section whose zeros are the translates of Y by z, z₁ and −z − z₁.
    pub(super) fn section(&self, z: &Class, auxiliary: &Class) -> Result<impl Fn(&Class) -> Option<Fe> + use<>> {
        let cycle = Cycle::of(&[(1, z), (1, auxiliary), (1, &z.add(auxiliary).neg())]);
        let eta = self.map.quotient.unscaled_eta(&cycle, Method::Automatic)?;
        Ok(move |x: &Class| eta.quick_value(x))
    }

    /// Two hyperplanes whose only common points on Y are those of its translate by f(z).
    pub fn hyperplanes(&self, z: &Class, random: &mut Random) -> Result<[Vec<Fe>; 2]> {
        if self.map.quotient.kernel.contains(z)? {
            bail!("z lies in the kernel, so the translate of Y is Y itself"; "its image is 0");
        }
        let found = first_of(DRAWS, |attempt| {
            let [first, second] = self.auxiliaries(attempt, random);
            let forms = [self.hyperplane(z, &first)?, self.hyperplane(z, &second)?];
            // The other translates may happen to meet on Y too.
            self.intersection([&forms[0], &forms[1]])
                .is_ok_and(|common| self.curve.degree_of(&common) == 2)
                .or_special()?;
            Ok(forms)
        });
        unless_special(found)?.ok_or_else(|| error!("the field has too few classes to choose the two hyperplanes from"; "start from working_kernel(V)"))
    }

    /// The linear form of [`Self::section`].
    fn hyperplane(&self, z: &Class, auxiliary: &Class) -> Attempt<Vec<Fe>> {
        let section = self.section(z, auxiliary)?;
        let column = self.map.coordinates(|x| Some(vec![section(x)?])).or_special()?;
        let rational = column.rows().iter().map(|row| self.map.samples.field().restrict(self.map.field(), &row[0]));
        Ok(rational.gather::<Option<_>>().or_fault("the hyperplanes")?)
    }

    /// A linear form on Y, as (a, b) with the meaning a(x) + b·y, over any ring that holds the field.
    pub(super) fn restricted<R: Ring>(
        &self,
        r: &R,
        scalar: impl Fn(&Fe) -> R::Elem,
        form: &[R::Elem],
    ) -> (Poly<R::Elem>, R::Elem) {
        let polys = PolyRing(r);
        self.coordinates.iter().zip(&form[VANISHING..]).fold(
            (polys.zero(), r.zero()),
            |(a, b), ((cubic, along_y), c)| {
                (polys.add(&a, &polys.scale(&polys.map(cubic, &scalar), c)), calc!(r; b + c * scalar(along_y)))
            },
        )
    }

    /// The common part of the two hyperplane sections of Y.
    pub fn intersection(&self, hyperplanes: [&[Fe]; 2]) -> Result<Divisor> {
        let curve = &self.curve;
        let functions = self.curve.functions();
        let section = |form: &[Fe]| {
            let (a, b) = self.restricted(curve.field(), Fe::clone, form);
            let f = functions.fraction(vec![a, curve.polys().constant(b)], &curve.polys().one());
            if functions.is_zero(&f) {
                bail!("a hyperplane contains all of Y");
            }
            // The forms are the functions with poles bounded by three fibres of x.
            Ok(curve.divisor_of(&f)?.plus(3, &curve.poles_of_x()?))
        };
        Ok(section(hyperplanes[0])?.meet(&section(hyperplanes[1])?))
    }
}

impl fmt::Display for ThetaCurve {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Theta divisor Y of the quotient, as {}", self.curve)
    }
}
