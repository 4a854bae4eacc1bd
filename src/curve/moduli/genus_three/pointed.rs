//! A curve of genus 3 with a Weierstrass point at infinity, and the isomorphisms that keep that point.
//!
//! With z = 1, and suitable weights of x and y, the equation is two leading terms and others of lower weight:
//!
//! | The point | Leading terms | Weights of x and y |
//! |---|---|---|
//! | a flex | y³ − x³y | 2 and 3 |
//! | a hyperflex | y³ − x⁴ | 3 and 4 |
//! | a branch point | y² − x⁷ | 2 and 7 |
//!
//! An isomorphism multiplies x and y by the powers of one λ, and then adds terms of lower weight to each.

use super::STAGE;
use super::model::{Model, coordinates, monomial};
use super::system::{solutions, substitute};
use crate::algebra::{Fe, Gf, MPoly, MPolyRing, Matrix, Monomial, Ring, Scalar, Scalars, Symbol};
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

#[derive(PartialEq)]
struct Shape {
    /// The exponents of x, y and z in the two leading terms.
    leading: [[usize; 3]; 2],
    weights: [usize; 2],
    /// Multiplying x and y by these powers of c multiplies the first leading term by c more than the second.
    balance: [u64; 2],
    /// The degree of y in the homogeneous equation.
    degree_of_y: usize,
}

const FLEX: Shape = Shape { leading: [[0, 3, 1], [3, 1, 0]], weights: [2, 3], balance: [1, 2], degree_of_y: 1 };
const HYPERFLEX: Shape = Shape { leading: [[0, 3, 1], [4, 0, 0]], weights: [3, 4], balance: [2, 3], degree_of_y: 1 };
const BRANCH: Shape = Shape { leading: [[0, 2, 0], [7, 0, 1]], weights: [2, 7], balance: [1, 4], degree_of_y: 4 };

impl Shape {
    fn weight(&self, [i, j, _]: [usize; 3]) -> usize {
        i * self.weights[0] + j * self.weights[1]
    }
}

/// The images of x, y and z.
type Images = [MPoly; 3];

/// The map that applies `first` to a point, and then `second`.
fn compose(ring: MPolyRing, first: &Images, second: &Images) -> Images {
    second.each_ref().map(|image| substitute(ring, image, &coordinates(), first))
}

fn term(ring: MPolyRing, c: &Fe, exponents: [usize; 3]) -> MPoly {
    ring.collect([(monomial(exponents), Scalar::Finite(c.clone()))])
}

/// A change of coordinates.
struct Chart {
    to_model: Images,
    from_model: Images,
}

impl Chart {
    /// For a matrix whose columns are the new coordinate points, if they are independent.
    fn linear(k: &Gf, ring: MPolyRing, matrix: &Matrix<Fe>) -> Option<Chart> {
        let images = |matrix: &Matrix<Fe>| {
            let row = |i: usize| (0..3).map(move |j| (Monomial::power(&coordinates()[j], 1), i, j));
            [0, 1, 2].map(|i| ring.collect(row(i).map(|(m, i, j)| (m, Scalar::Finite(matrix[i][j].clone())))))
        };
        Some(Chart { to_model: images(matrix), from_model: images(&matrix.inverse(k)?) })
    }

    /// On a quartic: the point is (0 : 1 : 0), and its tangent is z = 0.
    fn on_quartic(model: &Model, ring: MPolyRing, point: [Fe; 3]) -> Option<Chart> {
        let (k, values) = (&model.field, point.each_ref().map(|c| ring.constant(Scalar::Finite(c.clone()))));
        let slope = |symbol: Symbol| substitute(ring, &ring.derivative(&model.form, &symbol), &coordinates(), &values);
        let gradient = coordinates().map(|symbol| ring.leading(&slope(symbol)).finite().clone());
        let off_tangent = Matrix::identity(k, 3)[gradient.iter().position(|c| !k.is_zero(c))?].to_vec();
        Matrix::from_rows(vec![gradient.into()]).null_space(k).into_iter().find_map(|on_tangent| {
            Chart::linear(
                k,
                ring,
                &Matrix::from_rows(vec![on_tangent, point.to_vec(), off_tangent.clone()]).transpose(),
            )
        })
    }

    /// On y² + hy = f: the point is (1 : 0 : 0).
    fn on_cover(k: &Gf, ring: MPolyRing, [x, y, z]: [Fe; 3]) -> Option<Chart> {
        let other = usize::from(k.is_zero(&z)) * 2;
        let unit = Matrix::identity(k, 3);
        let columns = Matrix::from_rows(vec![vec![x, k.zero(), z], unit[1].to_vec(), unit[other].to_vec()]);
        let shear = |c: &Fe| {
            let [x, y, z] = coordinates().map(|symbol| ring.symbol(&symbol));
            [x, ring.add(&y, &term(ring, c, [4, 0, 0])), z]
        };
        Some(Chart::linear(k, ring, &columns.transpose())?.then(ring, &shear(&y), &shear(&k.neg(&y))))
    }

    /// With a further change, given as the old coordinates in the new ones, and its inverse.
    fn then(&self, ring: MPolyRing, to_old: &Images, from_old: &Images) -> Chart {
        Chart { to_model: compose(ring, to_old, &self.to_model), from_model: compose(ring, &self.from_model, from_old) }
    }
}

pub struct Pointed {
    field: Gf,
    shape: Shape,
    /// With the leading coefficients 1 and −1.
    form: MPoly,
    chart: Chart,
}

/// An isomorphism between two models, over an extension.
pub struct Map {
    field: Gf,
    images: Images,
    degree_of_y: usize,
}

impl Pointed {
    /// For a point of the model. `None` if it is no flex or branch point.
    pub fn new(model: &Model, point: [Fe; 3]) -> Option<Pointed> {
        let (k, scalars) = (&model.field, model.scalars());
        let ring = MPolyRing(&scalars);
        let chart = match model.is_hyperelliptic {
            true => Chart::on_cover(k, ring, point)?,
            false => Chart::on_quartic(model, ring, point)?,
        };
        let moved = substitute(ring, &model.form, &coordinates(), &chart.to_model);
        let coefficient = |f: &MPoly, exponents: [usize; 3]| {
            f.terms().iter().find(|(m, _)| *m == monomial(exponents)).map(|(_, c)| c.finite().clone())
        };
        let shape = match model.is_hyperelliptic {
            true => coefficient(&moved, [4, 1, 0]).is_none().then_some(BRANCH)?,
            false if coefficient(&moved, [2, 2, 0]).is_some() => return None,
            false if coefficient(&moved, FLEX.leading[1]).is_some() => FLEX,
            false => HYPERFLEX,
        };
        let [first, second] = shape.leading.map(|exponents| coefficient(&moved, exponents));
        let ratio = k.neg(&k.div(&second?, &first?)?);
        let scaling = |c: &Fe| {
            let [u, v] = shape.balance.map(|n| k.pow(c, n));
            [term(ring, &u, [1, 0, 0]), term(ring, &v, [0, 1, 0]), term(ring, &k.one(), [0, 0, 1])]
        };
        let balanced = substitute(ring, &moved, &coordinates(), &scaling(&ratio));
        let form = ring.scale(&balanced, &Scalar::Finite(k.inverse(&coefficient(&balanced, shape.leading[0])?)?));
        let chart = chart.then(ring, &scaling(&ratio), &scaling(&k.inverse(&ratio)?));
        Some(Pointed { field: k.clone(), shape, form, chart })
    }

    pub fn is_hyperflex(&self) -> bool {
        self.shape == HYPERFLEX
    }

    /// The map that adds unknown terms of lower weight to x and y, and its unknowns, those of the greatest weight first.
    fn general_shear(&self, ring: MPolyRing) -> (Images, Vec<Symbol>) {
        let Shape { weights: [of_x, of_y], degree_of_y, .. } = self.shape;
        // Each is the weight that its coefficient makes up for, the coordinate that it is added to, and its exponents.
        let mut terms: Vec<_> = (0..=of_y / of_x).map(|i| (of_y - i * of_x, 1, [i, 0, degree_of_y - i])).gather();
        terms.insert(terms.partition_point(|(weight, ..)| *weight > of_x), (of_x, 0, [0, 0, 1]));
        let (mut images, mut unknowns) = (coordinates().map(|symbol| ring.symbol(&symbol)), Vec::new());
        for (_, coordinate, exponents) in terms {
            let unknown = Symbol::new(3 + unknowns.len(), "c");
            let added = ring.mul_term(&ring.symbol(&unknown), &monomial(exponents), &ring.0.one());
            images[coordinate] = ring.add(&images[coordinate], &added);
            unknowns.push(unknown);
        }
        (images, unknowns)
    }

    /// Every isomorphism over their field from one model to the other that takes the one point to the other.
    pub fn isomorphisms(&self, target: &Pointed) -> Result<Vec<Map>> {
        if self.shape != target.shape {
            return Ok(Vec::new());
        }
        let (k, shape, scalars) = (&self.field, &self.shape, Scalars::Finite(self.field.clone()));
        let ring = MPolyRing(&scalars);
        let (shear, mut unknowns) = self.general_shear(ring);
        let lambda = Symbol::new(3 + unknowns.len(), "lambda");
        unknowns.push(lambda.clone());
        // The equation of the source after the scaling. At λ = 0 it is singular, so that gives no solution.
        let scaled = ring.collect(self.form.terms().iter().map(|(m, c)| {
            let lacking =
                shape.weight(shape.leading[0]) - shape.weight(coordinates().map(|symbol| m.exponent(&symbol)));
            (m.mul(&Monomial::power(&lambda, lacking)), c.clone())
        }));
        let mut equations = vec![ring.sub(&substitute(ring, &target.form, &coordinates(), &shear), &scaled)];
        for symbol in coordinates() {
            equations = equations.iter().flat_map(|f| ring.in_symbol(f, &symbol).coefficients().to_vec()).gather();
        }
        let [u, v] = shape.weights.map(|weight| ring.pow(&ring.symbol(&lambda), weight as u64));
        let [x, y, z] = coordinates().map(|symbol| ring.symbol(&symbol));
        let general = compose(ring, &[ring.mul(&u, &x), ring.mul(&v, &y), z], &shear);
        let map = |solution: Vec<Fe>| {
            let values: Vec<MPoly> = solution.into_iter().map(|c| ring.constant(Scalar::Finite(c))).gather();
            let between_charts = general.each_ref().map(|image| substitute(ring, image, &unknowns, &values));
            let images = compose(ring, &compose(ring, &self.chart.from_model, &between_charts), &target.chart.to_model);
            Map { field: k.clone(), images, degree_of_y: shape.degree_of_y }
        };
        Ok(solutions(k, equations, &unknowns).or_fault(STAGE)?.into_iter().map(map).gather())
    }
}

impl Map {
    /// Whether it is defined over a subfield, once the image of x is scaled to have a coefficient 1.
    pub fn is_rational(&self, base: &Gf) -> bool {
        let k = &self.field;
        let scale =
            self.images[0].terms().first().and_then(|(_, c)| k.inverse(c.finite())).expect("the map is invertible");
        self.images.iter().zip([1, self.degree_of_y as u64, 1]).all(|(image, degree)| {
            let scale = k.pow(&scale, degree);
            image.terms().iter().all(|(_, c)| k.restrict(base, &k.mul(c.finite(), &scale)).is_some())
        })
    }
}
