//! The curve Y ⊂ A as y² = h, and its intersections with its translates (equation (intersec)).
//!
//! Z₀, …, Z₃ vanish on Y, and Z₄, …, Z₈ embed it by the tricanonical system, spanned by 1, x, x², x³ and y. Five
//! combinations of the nine quadrics have no term in Z₄, …, Z₈ alone. Divided by the equation of Y they are linear in
//! those, with coefficients in the conic's parametrisation, and that fixes the Zₖ as functions of x and y. One more
//! quadric is then the equation of Y itself, so the twist is right and no branch point has to be rational.

use std::fmt;
use std::sync::Arc;

use super::{Conic, ProjectiveMap};
use crate::algebra::{Fe, Matrix, Poly, PolyRing, Ring};
use crate::context::{DRAWS, Random};
use crate::curve::{Class, Curve, Divisor};
use crate::error::{Error, Result};
use crate::functions::{Cycle, Method};

#[derive(Clone)]
pub struct ThetaCurve {
    pub map: Arc<ProjectiveMap>,
    pub curve: Curve,
    /// Z₄, …, Z₈ as a(x) + b·y.
    pub coordinates: Vec<(Poly<Fe>, Fe)>,
}

impl ThetaCurve {
    pub fn new(map: &Arc<ProjectiveMap>, conic: &Conic) -> Result<ThetaCurve> {
        if !map.functions.iter().zip(&conic.map.functions).all(|(f, g)| f.is_identical(g)) {
            bail!("the conic comes from another map e2 than this e3 does");
        }
        let (k, polys, monomials, quadrics) =
            (map.field(), PolyRing(map.field()), map.monomials(), Matrix::from_rows(map.forms()?.to_vec()).transpose());
        let row = |i: usize, j: usize| {
            &quadrics[monomials.iter().position(|monomial| *monomial == [i, j]).expect("every product is there")]
        };
        let pure: Vec<(usize, usize)> = (4..9).flat_map(|i| (i..9).map(move |j| (i, j))).collect();
        let mixed = Matrix::from_rows(pure.iter().map(|&(i, j)| row(i, j).to_vec()).collect()).null_space(k);
        // The coefficient of Zₖ in each linear relation, a polynomial in x.
        let coefficient = |r: usize, j: usize| {
            (1..4).fold(polys.zero(), |sum, i| {
                polys.add(&sum, &polys.scale(&conic.point[i - 1], &k.dot(row(i, j + 4).iter().zip(&mixed[r]))))
            })
        };
        let relations = Matrix::from_fn(mixed.len(), 5, coefficient);
        let only = |conditions: Matrix<Fe>| {
            <[_; 1]>::try_from(conditions.null_space(k))
                .map(|[solution]| solution)
                .map_err(|_| Error::unlucky("find the curve Y"))
        };
        let along_y = only(Matrix::from_fn(3 * mixed.len(), 5, |n, j| polys.coefficient(&relations[n / 3][j], n % 3)))?;
        // Adding a cubic to y changes nothing, so one of the coordinates may be taken to be a multiple of y.
        let fixed = along_y.iter().position(|c| !k.is_zero(c)).unwrap_or_default();
        let cubics = only(Matrix::from_fn(6 * mixed.len() + 4, 20, |n, j| match n.checked_sub(4) {
            None => k.integer(i64::from(j == 4 * fixed + n)),
            Some(n) => polys.coefficient(&polys.shift(&relations[n / 6][j / 4], j % 4), n % 6),
        }))?;

        let in_y = PolyRing(&polys);
        let z: Vec<_> = cubics
            .chunks(4)
            .zip(&along_y)
            .map(|(a, b)| in_y.poly(vec![polys.poly(a.to_vec()), polys.constant(b.clone())]))
            .collect();
        let restrict = |q: usize| {
            pure.iter().fold(in_y.zero(), |sum, &(i, j)| calc!(in_y; sum + in_y.constant(polys.constant(row(i, j)[q].clone())) * z[i - 4] * z[j - 4]))
        };
        let equation =
            (0..quadrics.width()).find_map(|q| in_y.monic(&restrict(q)).filter(|equation| equation.degree() == 2));
        let [constant, linear] = in_y.padded(&equation.ok_or_else(|| Error::unlucky("find the curve Y"))?);
        let half = polys.scale(&linear, &k.inverse(&k.integer(2)).expect("the characteristic is odd"));
        let h = calc!(polys; half * half - constant);
        if polys.normalise(&h) != conic.branch_polynomial()? {
            return Err(Error::unlucky("find the curve Y"));
        }
        // Monic, unless that is the other twist.
        let (h, scale) = k.sqrt(&polys.leading(&h)).map_or((h.clone(), k.one()), |root| (polys.normalise(&h), root));
        let coordinates = cubics
            .chunks(4)
            .zip(&along_y)
            .map(|(a, b)| (polys.sub(&polys.poly(a.to_vec()), &polys.scale(&half, b)), k.mul(b, &scale)));
        Ok(ThetaCurve { map: map.clone(), curve: Curve::plain(k, h)?, coordinates: coordinates.collect() })
    }

    /// The other isomorphism with the same x, which changes the sign of the isogeny.
    pub fn neg(&self) -> ThetaCurve {
        ThetaCurve {
            coordinates: self.coordinates.iter().map(|(a, b)| (a.clone(), self.map.field().neg(b))).collect(),
            ..self.clone()
        }
    }

    /// The auxiliary classes z₁ and z₂, as a sequence of attempts.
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
        for attempt in 0..DRAWS {
            let hyperplane = |auxiliary: Class| {
                let section = self.section(z, &auxiliary).ok()?;
                let column = self.map.coordinates(|x| Some(vec![section(x)?]))?;
                column
                    .rows()
                    .iter()
                    .map(|row| self.map.samples.field().restrict(self.map.field(), &row[0]))
                    .collect::<Option<Vec<Fe>>>()
            };
            if let [Some(first), Some(second)] = self.auxiliaries(attempt, random).map(hyperplane)
                && self.intersection([&first, &second]).is_ok_and(|divisor| self.curve.degree_of(&divisor) == 2)
            {
                return Ok([first, second]);
            }
        }
        bail!("the field has too few classes to choose the two hyperplanes from"; "start from working_kernel(V)")
    }

    /// A linear form on Y, as (a, b) with the meaning a(x) + b·y, over any ring that holds the field.
    pub(super) fn restricted<R: Ring>(
        &self,
        r: &R,
        scalar: impl Fn(&Fe) -> R::Elem,
        form: &[R::Elem],
    ) -> (Poly<R::Elem>, R::Elem) {
        let polys = PolyRing(r);
        self.coordinates.iter().zip(&form[4..]).fold((polys.zero(), r.zero()), |(a, b), ((cubic, along_y), c)| {
            (polys.add(&a, &polys.scale(&polys.map(cubic, &scalar), c)), calc!(r; b + c * scalar(along_y)))
        })
    }

    /// The common part of the two hyperplane sections of Y.
    pub fn intersection(&self, hyperplanes: [&[Fe]; 2]) -> Result<Divisor> {
        let (curve, functions) = (&self.curve, self.curve.functions());
        let section = |form: &[Fe]| {
            let (a, b) = self.restricted(curve.field(), Fe::clone, form);
            let f = functions.fraction(vec![a, curve.polys().constant(b)], &curve.polys().one());
            if functions.is_zero(&f) {
                bail!("a hyperplane contains all of Y");
            }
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
