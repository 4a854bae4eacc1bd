//! The conic e₂(Y), its parametrisation, and the six branch points on it.

use std::fmt;
use std::sync::Arc;

use super::ProjectiveMap;
use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Matrix, Monomial, Poly, PolyRing, Ring, Scalars};
use crate::functions::monomials;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub struct Conic {
    pub map: Arc<ProjectiveMap>,
    pub equation: MPoly,
    /// The linear forms L₀ and L₁ in Z₁, Z₂, Z₃ of the parameter x = L₁/L₀.
    pub parameter: [Vec<Fe>; 2],
    /// (Z₁ : Z₂ : Z₃) as polynomials in x.
    pub point: Vec<Poly<Fe>>,
}

/// A rational point of the smooth conic with this Gram matrix. Over a finite field there is one.
fn rational_point(k: &Gf, gram: &Matrix<Fe>) -> Option<Vec<Fe>> {
    if k.is_zero(&gram[2][2]) {
        return Some(vec![k.zero(), k.zero(), k.one()]);
    }
    // The lines through (0 : 0 : 1), about half of which meet the conic in rational points.
    let lines = [[k.zero(), k.one()]].into_iter().chain(k.elements().map(|t| [k.one(), t]));
    lines.into_iter().find_map(|[a, b]| {
        let image = gram.apply(k, &[a.clone(), b.clone(), k.zero()]);
        let quadratic =
            PolyRing(k).poly(vec![calc!(k; a * image[0] + b * image[1]), k.times(2, &image[2]), gram[2][2].clone()]);
        Some(vec![a, b, PolyRing(k).roots(&quadratic).into_iter().next()?])
    })
}

const STAGE: &str = "the conic";

/// The equation of the conic, and its Gram matrix.
///
/// The hyperplane Z₀ = 0 touches the Kummer surface along the conic, so the quartic restricts to its square.
fn tangent_section(map: &ProjectiveMap) -> Result<(MPoly, Matrix<Fe>)> {
    let k = map.field();
    let scalars = Scalars::Finite(k.clone());
    let ring = MPolyRing(&scalars);
    let z0 = &map.symbols[0];
    let others = &map.symbols[1..];
    let quartic = map.polynomial(&map.monomials(), &map.forms()?[0]);
    let square = PolyRing(&ring).coefficient(&ring.in_symbol(&quartic, z0), 0);
    let equation = ring.gcd(&square, &ring.derivative(&square, &others[0]));
    let gram = Matrix::from_fn(3, 3, |i, j| {
        let monomial = Monomial::power(&others[i], 1).mul(&Monomial::power(&others[j], 1));
        let term = equation.terms().iter().find(|(own, _)| *own == monomial);
        term.map_or_else(|| k.zero(), |(_, c)| k.times(1 + u32::from(i == j), c.finite()))
    });
    (ring.normalise(&square) == ring.square(&equation) && gram.rank(k) == 3).or_fault(STAGE)?;
    Ok((equation, gram))
}

/// The point of the conic on which two linear forms have the ratio 1 : x, unless they do not meet on it.
fn parametrise(k: &Gf, gram: &Matrix<Fe>, parameter: &[Vec<Fe>; 2]) -> Option<Vec<Poly<Fe>>> {
    let polys = PolyRing(k);
    let forms = Matrix::from_rows(parameter.to_vec());
    let centre = forms.null_space(k).swap_remove(0);
    let tangent = gram.apply(k, &centre);
    let is_on_conic = k.is_zero(&k.dot(centre.iter().zip(&tangent)));
    let section = forms.solve_many(k, &Matrix::identity(k, 2)).filter(|_| is_on_conic)?;
    // Some point with that ratio. The line through it and the centre meets the conic once more.
    let moving: Vec<Poly<Fe>> = section.rows().iter().map(|row| polys.poly(row.clone())).gather();
    let constants = |vector: &[Fe]| vector.iter().map(|c| polys.constant(c.clone())).gather::<Vec<_>>();
    let value = polys.dot(moving.iter().zip(&gram.map(|c| polys.constant(c.clone())).apply(&polys, &moving)));
    let polar = polys.dot(moving.iter().zip(&constants(&tangent)));
    Some(constants(&centre).iter().zip(&moving).map(|(c, m)| calc!(polys; value * c - 2 * polar * m)).gather())
}

impl Conic {
    /// The parameter is a projection from a point of the conic: the given one, or else from some rational point.
    pub fn new(map: &Arc<ProjectiveMap>, parameter: Option<[Vec<Fe>; 2]>) -> Result<Conic> {
        let k = map.field();
        let (equation, gram) = tangent_section(map)?;
        let through_a_point = || Matrix::from_rows(vec![rational_point(k, &gram)?]).null_space(k).try_into().ok();
        let parameter = parameter.or_else(through_a_point).or_fault(STAGE)?;
        let Some(point) = parametrise(k, &gram, &parameter) else {
            bail!("the parameter must be a quotient of two independent linear forms that vanish at a point of the conic";
                "the conic is {} = 0", MPolyRing(&Scalars::Finite(k.clone())).show(&equation));
        };
        Ok(Conic { map: map.clone(), equation, parameter, point })
    }

    /// The linear form with these coefficients on Z₁, Z₂, Z₃.
    pub fn linear_form(&self, coefficients: &[Fe]) -> MPoly {
        self.map.polynomial(&monomials(4, 1)[1..], coefficients)
    }

    /// The monic polynomial of the parameters of the nodes of the Kummer surface on the conic. They are where the
    /// coefficient of Z₀ in the quartic vanishes. If its degree is 5, the sixth is at infinity.
    pub fn branch_polynomial(&self) -> Result<Poly<Fe>> {
        let polys = PolyRing(self.map.field());
        let monomials = self.map.monomials();
        // A monomial lists the indices of its factors in order, so these are the ones of degree 1 in Z₀.
        let terms =
            monomials.iter().zip(&self.map.forms()?[0]).filter(|(monomial, _)| monomial[0] == 0 && monomial[1] != 0);
        let term = |(monomial, c): (&Vec<usize>, &Fe)| {
            monomial[1..]
                .iter()
                .fold(polys.constant(c.clone()), |product, index| polys.mul(&product, &self.point[index - 1]))
        };
        Ok(polys.normalise(&terms.map(term).fold(polys.zero(), |sum, term| polys.add(&sum, &term))))
    }
}

impl fmt::Display for Conic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "conic {} = 0", MPolyRing(&Scalars::Finite(self.map.field().clone())).show(&self.equation))
    }
}
