//! Curves given by any plane model F(x, y) = 0.

use super::closure::Normalisation;
use super::shape::{Plane, Shape};
use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Monomial, Poly, PolyRing, Ring, Scalar, Scalars, Symbol};
use crate::curve::Curve;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

impl Curve {
    /// The smooth curve with the model Σ equation[j](x)·yʲ = 0, whose last coefficient is not zero.
    pub fn plane(field: &Gf, equation: Vec<Poly<Fe>>, [x, y]: [Symbol; 2]) -> Result<Curve> {
        let polys = PolyRing(field);
        let width = equation.iter().map(|c| c.coefficients().len()).max().unwrap_or(0);
        if width.max(equation.len()) < 2 {
            bail!("over {field} the equation is constant, so it defines no curve");
        }
        let transposed: Vec<_> =
            (0..width).map(|i| polys.poly(equation.iter().map(|c| polys.coefficient(c, i)).gather())).gather();
        let models = [(equation, false, [&x, &y]), (transposed, true, [&y, &x])];
        let mend = "give one absolutely irreducible factor";
        for (equation, _, [symbol, _]) in &models {
            let content = equation.iter().fold(polys.zero(), |content, c| polys.gcd(&content, c));
            if content.degree() > usize::from(equation.len() == 1) {
                bail!("the model is reducible: it contains the lines where {} = 0", polys.show(&content, symbol.name()); "{mend}");
            }
        }
        if models.iter().all(|(equation, ..)| equation.len() > limits::PLANE_DEGREE + 1)
            || width.max(models[0].0.len()) > 10 * limits::PLANE_DEGREE + 1
        {
            bail!(
                "a plane model has degree at most {} in one coordinate and {} in the other",
                limits::PLANE_DEGREE,
                10 * limits::PLANE_DEGREE
            );
        }
        for (equation, is_swapped, [symbol, other]) in
            models.into_iter().filter(|(equation, ..)| (2..=limits::PLANE_DEGREE + 1).contains(&equation.len()))
        {
            let Some(normalisation) = Normalisation::of_equation(field, &equation) else { continue };
            if normalisation.components() > 1 {
                bail!("the model is reducible: it has {} components over the algebraic closure", normalisation.components(); "{mend}");
            }
            let plane = Plane { equation, is_swapped, other: other.clone(), has_sides: false };
            return Ok(Curve::of_shape(field, Shape::Plane(plane), symbol.clone(), Some(normalisation)));
        }
        bail!("the model is reducible: it has a repeated factor, or factors that are inseparable in each coordinate"; "{mend}")
    }

    /// y² + hy = f in characteristic 2.
    pub(super) fn in_even_characteristic(field: &Gf, f: Poly<Fe>, h: Poly<Fe>, symbol: Symbol) -> Result<Curve> {
        let polys = PolyRing(field);
        let [df, dh] = [&f, &h].map(|part| polys.derivative(part));
        if h.is_zero() || polys.gcd(&h, &calc!(polys; df * df + f * dh * dh)).degree() > 0 {
            bail!("the curve is singular"; "in characteristic 2, h must not be zero; plane_curve takes singular models");
        }
        let mut curve = Curve::plane(field, vec![f, h, polys.one()], [symbol, Symbol::y()])?;
        if let Shape::Plane(plane) = &mut std::sync::Arc::make_mut(&mut curve.0).shape {
            plane.has_sides = true;
        }
        Ok(curve)
    }

    /// Σ coefficients[j](x)·yʲ in the curve's symbols.
    pub fn bivariate(&self, coefficients: &[Poly<Fe>]) -> MPoly {
        let scalars = Scalars::Finite(self.field().clone());
        let y = &self.ordinate_symbol();
        let terms = coefficients.iter().enumerate().flat_map(|(j, f)| {
            let monomial = move |i: usize| Monomial::power(self.symbol(), i).mul(&Monomial::power(y, j));
            f.coefficients().iter().enumerate().map(move |(i, c)| (monomial(i), Scalar::Finite(c.clone())))
        });
        MPolyRing(&scalars).collect(terms)
    }
}
