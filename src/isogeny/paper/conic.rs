//! The conic e₂(Y), its parametrisation, and the six branch points on it.

use std::fmt;
use std::sync::Arc;

use super::ProjectiveMap;
use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Matrix, Monomial, Poly, PolyRing, Ring, Scalars};
use crate::error::{Error, Result};
use crate::functions::monomials;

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
    let lines = [[k.zero(), k.one()]].into_iter().chain(k.elements().map(|t| [k.one(), t]));
    lines.into_iter().find_map(|[a, b]| {
        let image = gram.apply(k, &[a.clone(), b.clone(), k.zero()]);
        let quadratic =
            PolyRing(k).poly(vec![calc!(k; a * image[0] + b * image[1]), k.times(2, &image[2]), gram[2][2].clone()]);
        Some(vec![a, b, PolyRing(k).roots(&quadratic).into_iter().next()?])
    })
}

impl Conic {
    /// The parameter is a projection from a point of the conic: the given one, or else from some rational point.
    pub fn new(map: &Arc<ProjectiveMap>, parameter: Option<[Vec<Fe>; 2]>) -> Result<Conic> {
        let (k, polys, scalars) = (map.field(), PolyRing(map.field()), Scalars::Finite(map.field().clone()));
        let (ring, symbols) = (MPolyRing(&scalars), &map.symbols[1..]);
        // The hyperplane Z₀ = 0 touches the Kummer surface along the conic, so the quartic restricts to its square.
        let square = PolyRing(&ring)
            .coefficient(&ring.in_symbol(&map.polynomial(&map.monomials(), &map.forms()?[0]), &map.symbols[0]), 0);
        let equation = ring.gcd(&square, &ring.derivative(&square, &symbols[0]));
        let gram = Matrix::from_fn(3, 3, |i, j| {
            let monomial = Monomial::power(&symbols[i], 1).mul(&Monomial::power(&symbols[j], 1));
            let term = equation.terms().iter().find(|(own, _)| *own == monomial);
            term.map_or_else(|| k.zero(), |(_, c)| k.times(1 + u32::from(i == j), c.finite()))
        });
        let unlucky = || Error::unlucky("find the conic");
        if ring.normalise(&square) != ring.square(&equation) || gram.rank(k) < 3 {
            return Err(unlucky());
        }
        let parameter = match parameter {
            Some(forms) => forms,
            None => Matrix::from_rows(vec![rational_point(k, &gram).ok_or_else(unlucky)?])
                .null_space(k)
                .try_into()
                .map_err(|_| unlucky())?,
        };
        let forms = Matrix::from_rows(parameter.to_vec());
        let centre = forms.null_space(k).swap_remove(0);
        let tangent = gram.apply(k, &centre);
        let Some(section) =
            forms.solve_many(k, &Matrix::identity(k, 2)).filter(|_| k.is_zero(&k.dot(centre.iter().zip(&tangent))))
        else {
            bail!("the parameter must be a quotient of two independent linear forms that vanish at a point of the conic";
                "the conic is {} = 0", ring.show(&equation));
        };
        // The line through the centre and this point meets the conic once more.
        let moving: Vec<Poly<Fe>> = section.rows().iter().map(|row| polys.poly(row.clone())).collect();
        let constants = |vector: &[Fe]| vector.iter().map(|c| polys.constant(c.clone())).collect::<Vec<_>>();
        let value = polys.dot(moving.iter().zip(&gram.map(|c| polys.constant(c.clone())).apply(&polys, &moving)));
        let polar = polys.dot(moving.iter().zip(&constants(&tangent)));
        let point =
            constants(&centre).iter().zip(&moving).map(|(c, r)| calc!(polys; value * c - 2 * polar * r)).collect();
        Ok(Conic { map: map.clone(), equation, parameter, point })
    }

    /// The linear form with these coefficients on Z₁, Z₂, Z₃.
    pub fn linear_form(&self, coefficients: &[Fe]) -> MPoly {
        self.map.polynomial(&monomials(4, 1)[1..], coefficients)
    }

    /// The monic polynomial of the parameters of the nodes of the Kummer surface on the conic. They are where the
    /// coefficient of Z₀ in the quartic vanishes. If its degree is 5, the sixth is at infinity.
    pub fn branch_polynomial(&self) -> Result<Poly<Fe>> {
        let (polys, monomials) = (PolyRing(self.map.field()), self.map.monomials());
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
