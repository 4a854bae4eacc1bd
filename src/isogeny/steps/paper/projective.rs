//! The maps e₂ : A → P³ and e₃ : A → P⁸, and the equations of their images.
//!
//! Over a large field the functions come from multiples of one class d, and are sampled along a progression x + jd.
//! Then all their values are products of a few dozen values of Φ_V, where independent draws would need a thousand.

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Matrix, Monomial, Scalar, Scalars, Symbol};
use crate::curve::Class;
use crate::functions::{self, Cycle, Function, Method, Samples, monomials};
use crate::quotient::Quotient;
use crate::runtime::draws::{DRAWS, Random};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;

/// [a, b] stands for the function of level 3 whose zeros are the translates of Y by a·d, b·d and −(a + b)·d.
const TRIPLES: [[i64; 2]; 8] = [[1, 1], [-1, -1], [1, 2], [-1, -2], [2, 2], [-2, -2], [1, 3], [-1, -3]];

/// Enough classes for the 35 quartics in P³ and the 36 dimensions of quadrics on A.
const CLASSES: usize = 40;

pub struct ProjectiveMap {
    pub quotient: Arc<Quotient>,
    /// The first is a constant, and the first four are a basis of H⁰(2Y).
    pub functions: Vec<Function>,
    pub symbols: Vec<Symbol>,
    /// The class d.
    pub step: Option<Class>,
    pub samples: Samples,
    equations: OnceLock<Vec<Vec<Fe>>>,
}

fn check_sections(quotient: &Quotient, level: u64, functions: &[Function]) -> Result<()> {
    for (index, f) in functions.iter().enumerate() {
        if quotient.jacobian().join(f.jacobian())? != *quotient.jacobian()
            || !f.divisor()?.is_descended_section(level, &quotient.kernel)?
        {
            bail!("function {} is not known to be a section of {level}Y over the field of A", index + 1; "eta(A, {level}*cycle(w), y) is one, for w of order {level}");
        }
    }
    Ok(())
}

fn check_genus(quotient: &Quotient) -> Result<()> {
    let jacobian = quotient.jacobian();
    if jacobian.genus() != 2 || !jacobian.field().characteristic().bit(0) {
        bail!("section 6 needs genus 2 and odd characteristic"; "eta(A, z, y) and h0_basis(A, n) work on every quotient");
    }
    Ok(())
}

impl ProjectiveMap {
    /// Keeps the functions that are independent of those before them.
    fn sample(
        quotient: &Arc<Quotient>,
        candidates: &[Function],
        symbols: &[Symbol],
        step: Option<&Class>,
    ) -> Result<ProjectiveMap> {
        let mut samples =
            step.map_or_else(|| Samples::draw(candidates, CLASSES), |step| Samples::along(candidates, step, CLASSES))?;
        let kept = Matrix::from_rows(samples.values.clone()).independent_columns(samples.field());
        samples.values.iter_mut().for_each(|row| *row = kept.iter().map(|&index| row[index].clone()).gather());
        let functions = kept.iter().map(|&index| candidates[index].clone()).gather();
        Ok(ProjectiveMap {
            quotient: quotient.clone(),
            functions,
            symbols: symbols.to_vec(),
            step: step.cloned(),
            samples,
            equations: OnceLock::new(),
        })
    }

    /// The same, if the candidates give a function for each symbol, and the samples give the equations.
    fn if_generic(
        quotient: &Arc<Quotient>,
        candidates: &[Function],
        symbols: &[Symbol],
        step: Option<&Class>,
    ) -> Option<ProjectiveMap> {
        let map = ProjectiveMap::sample(quotient, candidates, symbols, step).ok()?;
        (map.functions.len() == symbols.len() && map.forms().is_ok()).then_some(map)
    }

    /// The section whose zeros are the translates of Y by these multiples of the step, which add up to 0.
    fn translates(quotient: &Quotient, step: &Class, multiples: &[i64]) -> Result<Function> {
        quotient.unscaled_eta(
            &Cycle::new(step.jacobian(), multiples.iter().map(|&n| (step.times(&n.into()), 1.into()))),
            Method::Automatic,
        )
    }

    /// e₂, on a basis of its own choice.
    pub fn of_level_two(quotient: &Arc<Quotient>, symbols: Vec<Symbol>, random: &mut Random) -> Result<ProjectiveMap> {
        check_genus(quotient)?;
        let jacobian = quotient.jacobian();
        // A progression stays in the base field, so that must be large enough for the sums over V to be defined.
        let is_large = jacobian.field().degree_to_reach(16.0 * quotient.descent()?.room()) == 1;
        for _ in 0..if is_large { 3 } else { 0 } {
            let step = jacobian.generic(random);
            let mut candidates = vec![Function::one(jacobian)];
            for n in 1..4 {
                candidates.push(ProjectiveMap::translates(quotient, &step, &[n, -n])?);
            }
            if let Some(map) = ProjectiveMap::if_generic(quotient, &candidates, &symbols, Some(&step)) {
                return Ok(map);
            }
        }
        ProjectiveMap::sample(quotient, &functions::basis(&**quotient, 2, random)?, &symbols, None)
    }

    /// e₂, on the user's basis.
    pub fn with_basis(quotient: &Arc<Quotient>, basis: &[Function], symbols: Vec<Symbol>) -> Result<ProjectiveMap> {
        check_genus(quotient)?;
        check_sections(quotient, 2, basis)?;
        if basis.len() != 4 {
            bail!("a basis of the sections of 2Y has 4 functions, and this has {}", basis.len());
        }
        let map = ProjectiveMap::sample(quotient, basis, &symbols, None)?;
        if map.functions.len() < 4 {
            bail!("the functions are linearly dependent");
        }
        if map.samples.values.iter().any(|row| row[0] != map.samples.values[0][0]) {
            bail!("the first function must be constant, so that its hyperplane cuts out Y");
        }
        Ok(map)
    }

    /// e₃, on five more functions that are given.
    pub fn completed_by(&self, more: &[Function], symbols: &[Symbol]) -> Result<ProjectiveMap> {
        check_sections(&self.quotient, 3, more)?;
        let (functions, symbols) = ([&self.functions, more].concat(), [&self.symbols, symbols].concat());
        let map = (more.len() == 5).then(|| ProjectiveMap::if_generic(&self.quotient, &functions, &symbols, None));
        map.flatten().ok_or_else(|| {
            error!("these are not five functions that complete those of e2 to a basis of the sections of 3Y")
        })
    }

    /// e₃: five more functions complete those of e₂ to a basis of H⁰(3Y).
    pub fn completed(&self, symbols: Vec<Symbol>, random: &mut Random) -> Result<ProjectiveMap> {
        let quotient = &self.quotient;
        let symbols = [&self.symbols[..], &symbols[..]].concat();
        self.forms()?;
        for attempt in 0..DRAWS / 8 {
            // Six of the triples are tried first, then all eight, and then random functions.
            let step = self.step.as_ref().filter(|_| attempt < 2);
            let more = match step {
                Some(step) => TRIPLES[..6 + 2 * attempt]
                    .iter()
                    .map(|&[a, b]| ProjectiveMap::translates(quotient, step, &[a, b, -a - b]))
                    .gather(),
                None => functions::basis(&**quotient, 3, random),
            };
            if let Some(map) =
                ProjectiveMap::if_generic(quotient, &[self.functions.clone(), more?].concat(), &symbols, step)
            {
                return Ok(map);
            }
        }
        Err(Error::unlucky("embed the quotient"))
    }

    pub fn field(&self) -> &Gf {
        self.quotient.jacobian().field()
    }

    pub fn level(&self) -> usize {
        self.functions.len().isqrt()
    }

    /// The quartics for e₂, and the quadrics for e₃.
    pub fn monomials(&self) -> Vec<Vec<usize>> {
        monomials(self.functions.len(), if self.level() == 2 { 4 } else { 2 })
    }

    /// The one quartic, or the nine quadrics. Their number is known, so finding no more than that proves them.
    pub fn forms(&self) -> Result<&[Vec<Fe>]> {
        if let Some(known) = self.equations.get() {
            return Ok(known);
        }
        match self.samples.relations(self.field(), &self.monomials()) {
            Some(forms) if forms.len() == if self.level() == 2 { 1 } else { 9 } => {
                Ok(self.equations.get_or_init(|| forms))
            }
            Some(forms) if forms.len() == 10 && self.level() == 2 => {
                bail!("the quotient is a product of elliptic curves: e2 maps it onto a quadric, and Y is not smooth, which Theorem 3 requires";
                    "the fast route, the default of isogeny(V), finds both factors")
            }
            _ => Err(Error::unlucky("find the equations")),
        }
    }

    /// The polynomial with these coefficients on these monomials.
    pub fn polynomial(&self, monomials: &[Vec<usize>], coefficients: &[Fe]) -> MPoly {
        form(self.field(), &self.symbols, monomials, coefficients)
    }

    /// The coefficients on the basis of a section, from its values, each a list of coefficients in t. A value may fail.
    pub fn coordinates(&self, mut value: impl FnMut(&Class) -> Option<Vec<Fe>>) -> Option<Matrix<Fe>> {
        let k = self.samples.field();
        let dimension = self.functions.len();
        let mut rows = Vec::new();
        let mut values = Vec::new();
        for (x, row) in self.samples.classes.iter().zip(&self.samples.values).take(2 * dimension) {
            let extended = [&rows[..], std::slice::from_ref(row)].concat();
            // A value costs a sum over V, so it is asked for only where it is a new condition.
            let is_new = Matrix::from_rows(extended.clone()).rank(k) > rows.len();
            if is_new && let Some(value) = value(x) {
                values.push(value);
                rows = extended;
            }
        }
        (rows.len() == dimension).then(|| Matrix::from_rows(rows).solve_many(k, &Matrix::from_rows(values)))?
    }

    /// The projective coordinates of the image of a class. The first is 0 above Y.
    pub fn image(&self, x: &Class) -> Result<Vec<Fe>> {
        functions::projective_value(&self.functions, x)
    }
}

/// The polynomial with these coefficients on these products of the symbols.
pub fn form(field: &Gf, symbols: &[Symbol], monomials: &[Vec<usize>], coefficients: &[Fe]) -> MPoly {
    let monomial = |indices: &Vec<usize>| {
        indices.iter().fold(Monomial::default(), |product, &index| product.mul(&Monomial::power(&symbols[index], 1)))
    };
    let terms = monomials.iter().map(monomial).zip(coefficients.iter().cloned().map(Scalar::Finite));
    MPolyRing(&Scalars::Finite(field.clone())).collect(terms)
}

impl fmt::Display for ProjectiveMap {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<&str> = self.symbols.iter().map(Symbol::name).gather();
        write!(
            out,
            "map e{} from the quotient to P^{} with coordinates ({})",
            self.level(),
            names.len() - 1,
            names.join(" : ")
        )
    }
}
