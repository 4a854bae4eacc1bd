//! Curves given by any plane model F(x, y) = 0, and their places.

use super::closure::Normalisation;
use super::shape::Shape;
use super::{Curve, Place, Point};
use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Matrix, Monomial, Poly, PolyRing, Ring, Scalar, Scalars, Symbol};
use crate::error::Result;
use crate::limits;

/// Inside the crate, x is a separating coordinate: the user's second one if the first is not.
#[derive(Clone)]
pub struct Plane {
    /// The coefficients of the powers of y.
    pub equation: Vec<Poly<Fe>>,
    is_swapped: bool,
    /// The symbol of y.
    other: Symbol,
    /// Whether the user gave it as y² + hy = f.
    has_sides: bool,
}

impl Plane {
    pub fn map(&self, image: &dyn Fn(&Poly<Fe>) -> Poly<Fe>) -> Plane {
        Plane { equation: self.equation.iter().map(image).collect(), ..self.clone() }
    }
}

impl Curve {
    /// The smooth curve with the model Σ equation[j](x)·yʲ = 0, whose last coefficient is not zero.
    pub fn plane(field: &Gf, equation: Vec<Poly<Fe>>, [x, y]: [Symbol; 2]) -> Result<Curve> {
        let polys = PolyRing(field);
        let width = equation.iter().map(|c| c.coefficients().len()).max().unwrap_or(0);
        if width.max(equation.len()) < 2 {
            bail!("over {field} the equation is constant, so it defines no curve");
        }
        let transposed: Vec<_> =
            (0..width).map(|i| polys.poly(equation.iter().map(|c| polys.coefficient(c, i)).collect())).collect();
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

    pub fn is_swapped(&self) -> bool {
        matches!(&self.0.shape, Shape::Plane(plane) if plane.is_swapped)
    }

    pub fn ordinate_symbol(&self) -> Symbol {
        if let Shape::Plane(plane) = &self.0.shape { plane.other.clone() } else { Symbol::y() }
    }

    /// [f, h], for a curve that was given as y² + hy = f.
    pub fn sides(&self) -> Option<[Poly<Fe>; 2]> {
        match &self.0.shape {
            Shape::Hyperelliptic(equation) => Some([equation.f.clone(), equation.h.clone()]),
            Shape::Plane(plane) => plane.has_sides.then(|| [plane.equation[0].clone(), plane.equation[1].clone()]),
        }
    }

    /// The coefficients of the powers of y in F.
    pub fn plane_equation(&self) -> Vec<Poly<Fe>> {
        match &self.0.shape {
            Shape::Hyperelliptic(equation) => {
                vec![self.polys().neg(&equation.f), equation.h.clone(), self.polys().one()]
            }
            Shape::Plane(plane) => plane.equation.clone(),
        }
    }

    /// Σ coefficients[j](x)·yʲ in the curve's symbols.
    pub fn bivariate(&self, coefficients: &[Poly<Fe>]) -> MPoly {
        let (scalars, y) = (Scalars::Finite(self.field().clone()), &self.ordinate_symbol());
        let terms = coefficients.iter().enumerate().flat_map(|(j, f)| {
            let monomial = move |i: usize| Monomial::power(self.symbol(), i).mul(&Monomial::power(y, j));
            f.coefficients().iter().enumerate().map(move |(i, c)| (monomial(i), Scalar::Finite(c.clone())))
        });
        MPolyRing(&scalars).collect(terms)
    }

    pub(super) fn show_bivariate(&self, coefficients: &[Poly<Fe>]) -> String {
        MPolyRing(&Scalars::Finite(self.field().clone())).show(&self.bivariate(coefficients))
    }

    /// The place of a point over any extension: the least of its conjugates, over the field that they generate.
    pub(super) fn place_of(&self, point: &Point) -> Result<Place> {
        let (k, step) = (&point.field, self.field().degree());
        let next = |c: &Vec<Fe>| {
            Some(c.iter().map(|a| k.frobenius_power(a, step)).collect()).filter(|next| *next != point.coordinates)
        };
        let conjugates: Vec<Vec<Fe>> = std::iter::successors(Some(point.coordinates.clone()), next).collect();
        let field = self.field().extension(conjugates.len())?;
        let restricted = conjugates.iter().map(|c| c.iter().filter_map(|a| k.restrict(&field, a)).collect());
        Ok(Place::Smooth {
            infinite: point.infinite,
            degree: conjugates.len(),
            coordinates: restricted.min().unwrap_or_default(),
        })
    }

    /// The polynomial of degree below that of the place whose value at x is y, if there is one and x generates the field.
    fn interpolant(&self, place: &Place) -> Option<Poly<Fe>> {
        let point = self.point_of(place).ok().filter(|point| !point.infinite)?;
        let (k, split) = (&point.field, point.field.coordinates_over(self.field()));
        let powers =
            Matrix::from_rows(k.powers(&point.coordinates[0], self.degree(place)).iter().map(&split).collect());
        let y = split(&self.value(&self.normalisation().ordinate, &point)?);
        Some(self.polys().poly(powers.transpose().inverse(self.field())?.apply(self.field(), &y)))
    }

    /// (u, v) if the place is the only one where u(x) = 0 and y = v(x), and otherwise a name for it.
    pub(super) fn describe(&self, place: &Place) -> std::result::Result<[Poly<Fe>; 2], String> {
        let u = self.below(place).unwrap_or_default();
        let siblings = self.places_over(u.as_ref()).unwrap_or_default();
        let infinite = self.places_at_infinity().unwrap_or_default();
        let position = |places: &[Place]| places.iter().position(|other| other == place);
        let index = position(&infinite).or(position(&siblings)).unwrap_or(0);
        match (u.filter(|_| !infinite.contains(place)), self.interpolant(place)) {
            (None, _) if infinite.len() == 1 => Err("infinity".to_string()),
            (None, _) => Err(format!("infinity[{index}]")),
            (Some(u), Some(v))
                if siblings.iter().filter(|other| self.interpolant(other).as_ref() == Some(&v)).count() == 1 =>
            {
                Ok([u, v])
            }
            (Some(u), _) => Err(format!("places({})[{index}]", self.show_poly(&u))),
        }
    }
}
