//! Reading a curve off the jets of its theta function, by the equation of Kadomtsev and Petviashvili.
//!
//! With L = log θ, put H(U) = ∂ᵤ⁴L + 6(∂ᵤ²L)². As a function of the class, it is Σcᵢⱼ(U)·∂ᵢ∂ⱼL + d(U) + q(U)·h for one more
//! function h. The quartic q is the canonical model, or the square of its conic. Where U = ω/dτ is a tangent vector of
//! the curve and m a covector that kills it, c(m, m) = −3·m(dU/dτ)².

use super::forms::{self, Form};
use super::jets::Jet;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring, Symbol};
use crate::curve::Curve;
use crate::runtime::draws::{Attempt, OrMiss, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

const STAGE: &str = "the equation of Kadomtsev and Petviashvili";

/// The dimension of the sections of twice the Theta divisor. The ∂ᵢ∂ⱼL, 1 and h are a basis, in that order.
pub const SECTIONS: usize = 8;

/// The number of the ∂ᵢ∂ⱼL.
pub const SECOND_DERIVATIVES: usize = 6;

/// The forms c and q of the relation above.
pub struct Relation {
    /// The first coefficient of q that is not zero. It is 1, and h is that coefficient of H.
    pivot: usize,
    pub quartic: Form,
    /// The cᵢⱼ(U): the factor of each coefficient of the form ∂ᵤ²L, in the order of [`forms::monomials`].
    pub factors: Vec<Form>,
}

/// A curve whose Jacobian is the quotient, at least over the field of the tangent matrix.
pub struct Model {
    pub curve: Curve,
    /// The curve's own field, or if the quotient is the twist of its Jacobian, the quadratic extension.
    pub field: Gf,
    /// Column j is the pull-back of the curve's j-th differential.
    pub tangent: Matrix<Fe>,
}

/// The coefficients of ∂ᵤ²L, and 1.
pub fn affine_row(k: &Gf, jet: &Jet) -> Vec<Fe> {
    [forms::coefficients(k, 2, &jet.form(k, 2)), vec![k.one()]].concat()
}

/// The coefficients of H(U), which is Hirota's derivative D⁴θ·θ over 2θ².
fn hirota(k: &Gf, jet: &Jet) -> Vec<Fe> {
    let polys = PolyRing(k);
    forms::coefficients(k, 4, &calc!(polys; jet.form(k, 4) + 6 * polys.square(&jet.form(k, 2))))
}

impl Relation {
    /// From more than eight jets, of which each further one gives fourteen spare equations.
    pub fn new(k: &Gf, jets: &[Jet]) -> Attempt<Relation> {
        let values = Matrix::from_rows(jets.iter().map(|jet| hirota(k, jet)).gather());
        let affine: Vec<Vec<Fe>> = jets.iter().map(|jet| affine_row(k, jet)).gather();
        // Row n has the sections at jet n, if h is this coefficient of H.
        let sections = |pivot: usize| {
            Matrix::from_fn(jets.len(), SECTIONS, |n, i| affine[n].get(i).unwrap_or(&values[n][pivot]).clone())
        };
        let pivot = (0..values.width()).find(|&pivot| sections(pivot).rank(k) == SECTIONS).or_special()?;
        let solution = sections(pivot).solve_many(k, &values).or_fault(STAGE)?;
        let mut factors: Vec<Form> = solution.rows().iter().map(|row| forms::form(k, 4, row.clone())).gather();
        // The cᵢⱼ are followed by d, which is not needed, and q.
        let quartic = factors.remove(SECTIONS - 1);
        factors.truncate(SECOND_DERIVATIVES);
        Ok(Relation { pivot, quartic, factors })
    }

    pub fn lift(&self, k: &Gf, field: &Gf) -> Relation {
        let lift = |f: &Form| field.embed_poly(k, f);
        Relation { pivot: self.pivot, quartic: lift(&self.quartic), factors: self.factors.iter().map(lift).gather() }
    }

    /// The function h.
    pub fn last_function(&self, k: &Gf, jet: &Jet) -> Fe {
        hirota(k, jet).swap_remove(self.pivot)
    }

    /// c(m, m), for a covector and the factors as polynomials in any one ring.
    fn at_covector(k: &Gf, factors: &[Poly<Fe>], m: &[Poly<Fe>; 3]) -> Poly<Fe> {
        let polys = PolyRing(k);
        let term = |(c, [i, j]): (&Poly<Fe>, [usize; 2])| {
            // The two variables of this monomial. One that is not a square occurs twice in the sum over i and j.
            let indices = [[0].repeat(i), [1].repeat(j), [2].repeat(2 - i - j)].concat();
            calc!(polys; c * m[indices[0]] * m[indices[1]] * polys.integer(if indices[0] == indices[1] { 1 } else { 2 }))
        };
        factors.iter().zip(forms::monomials(2)).map(term).fold(polys.zero(), |sum, term| polys.add(&sum, &term))
    }

    /// The curve over the base field, from a relation over an extension.
    pub fn model(&self, k: &Gf, base: &Gf) -> Result<Model> {
        let quartic = k.restrict_poly(base, &self.quartic).or_fault(STAGE)?;
        match forms::square_root(base, &quartic) {
            Some(conic) => self.hyperelliptic(k, base, &conic),
            None => self.plane(k, base, &quartic),
        }
    }

    /// The differentials √s·(x, y, 1)dx/q_y are those of the source, where s·c(m, m) = −3q_y² on q, for m = (1, 0, −x).
    fn plane(&self, k: &Gf, base: &Gf, quartic: &Form) -> Result<Model> {
        let polys = PolyRing(k);
        let on_m = Relation::at_covector(k, &self.factors, &[polys.one(), polys.zero(), polys.neg(&polys.x())]);
        let multiples =
            forms::monomials(2).map(|exponents| polys.mul(&self.quartic, &forms::monomial(k, k.one(), exponents)));
        let wanted = calc!(polys; -3 * polys.square(&forms::along_y(k, &self.quartic)));
        let solution = forms::combination(k, 6, &gathered([on_m].into_iter().chain(multiples)), &wanted);
        let square = solution.and_then(|solution| base.inverse(&k.restrict(base, &solution[0])?)).or_fault(STAGE)?;
        let field = base.extension(if base.sqrt(&square).is_some() { 1 } else { 2 })?;
        let scale = field.sqrt(&field.embed(base, &square)).or_fault(STAGE)?;
        // If the scale 1/√s is rational, multiplying the equation by it makes the tangent matrix the identity.
        let (quartic, scale) =
            if field == *base { (PolyRing(base).scale(quartic, &scale), base.one()) } else { (quartic.clone(), scale) };
        let curve = Curve::plane(base, forms::in_ordinate(base, &quartic), [Symbol::x(), Symbol::y()]);
        let curve = curve.ok().filter(|curve| curve.genus() == 3).or_fault(STAGE)?;
        Ok(Model { curve, tangent: Matrix::identity(&field, 3).map(|entry| field.mul(entry, &scale)), field })
    }

    /// On y² = h, U = (1, x, x²) has dU/dτ = y·(0, 1, 2x). So the covectors (−x, 1, 0) and (0, −x, 1) give h and x²h.
    fn hyperelliptic(&self, k: &Gf, base: &Gf, conic: &Form) -> Result<Model> {
        let polys = PolyRing(k);
        let columns = parametrisation(base, conic)?;
        let inverse = columns.inverse(base).or_fault(STAGE)?;
        let point = [0, 1, 2].map(|i| k.embed_poly(base, &PolyRing(base).poly(columns[i].to_vec())));
        let factors: Vec<_> = self.factors.iter().map(|c| forms::at(k, 4, c, &point)).gather();
        let [h, check] = [0, 1].map(|row| {
            // Entry i of the covector, moved from the coordinates (1, x, x²) to those of the jets.
            let entry = |i: usize| {
                k.embed_poly(base, &PolyRing(base).poly(vec![inverse[row + 1][i].clone(), base.neg(&inverse[row][i])]))
            };
            polys.scale(&Relation::at_covector(k, &factors, &[0, 1, 2].map(entry)), &k.reciprocal(-3))
        });
        let h = k.restrict_poly(base, &h).filter(|_| polys.shift(&h, 2) == check).or_fault(STAGE)?;
        let curve = Curve::plain(base, h).ok().filter(|curve| curve.genus() == 3).or_fault(STAGE)?;
        Ok(Model { curve, field: base.clone(), tangent: inverse.transpose() })
    }
}

/// The M for which M·(1, t, t²) runs through a smooth conic: the second point on the line from a point P along (1, t, 0).
fn parametrisation(k: &Gf, conic: &Form) -> Result<Matrix<Fe>> {
    let (polys, random) = (PolyRing(k), &mut private_random());
    let at = |point: [Poly<Fe>; 3]| forms::at(k, 2, conic, &point);
    let p = retry("find a point on the conic", || {
        let x = polys.constant(k.random(random));
        let fibre = Some(at([x.clone(), polys.x(), polys.one()])).filter(|fibre| fibre.degree() > 0).or_special()?;
        Ok([x, polys.constant(polys.roots(&fibre).pop().or_special()?), polys.one()])
    })?;
    let direction = [polys.one(), polys.x(), polys.zero()];
    let quadratic = at(direction.clone());
    let linear = polys.sub(&at([0, 1, 2].map(|i| polys.add(&p[i], &direction[i]))), &quadratic);
    let row = |i: usize| polys.padded::<3>(&calc!(polys; quadratic * p[i] - linear * direction[i])).to_vec();
    Ok(Matrix::from_rows((0..3).map(row).gather()))
}
