//! Derivatives of log θ in genus 3, on any curve, from Szegő's kernel at six fixed points Q₀, …, Q₅.
//!
//! Let N be the base divisor of degree 14. For a class w, L(N − D_w) has dimension 9, and its determinant at the points
//! of D_x and at the Qₐ is θ(x + w + a constant), times factors that each depend on two of those points. Eliminating D_x
//! leaves six functions. If E holds their values at the Qₐ and E′ their derivatives, the kernel is S = E′E⁻¹. Moving
//! each Qₐ by εₐ, with εₐ² = 0, multiplies the determinant by det(1 + εS), and moves x along the tangent vector Uₐ of
//! the curve at Qₐ. `docs/genus-three.md` says more.

use num_bigint::BigInt;

use super::program::Program;
use crate::algebra::{Fe, Gf, Laurents, Matrix, PolyRing, Ring};
use crate::curve::{Chart, Class, Divisor, Element, Jacobian, Place};
use crate::runtime::draws::{Attempt, OrMiss, Random};
use crate::runtime::error::Result;

pub const POINTS: usize = 6;

/// The degree of N.
const DEGREE: usize = 14;

pub struct Szego {
    /// With rational base points.
    pub jacobian: Jacobian,
    pub places: Vec<Place>,
    /// The zʲ·bᵢ that span L(N).
    monomials: Vec<(usize, usize)>,
    /// Their values at the Qₐ, and their derivatives along the uniformisers there.
    values: Matrix<Fe>,
    slopes: Matrix<Fe>,
    /// Its rows are another basis of L(N): six functions that are 1 at one Qₐ and 0 at the others, and six that are 0 at all.
    basis: Matrix<Fe>,
    basis_slopes: Matrix<Fe>,
    /// A random class, by which every w is moved so that it is not special.
    anchor: Class,
    own: Space,
}

/// L(N − D_w). It has the first nine functions of the basis, each less a combination of the last three.
pub struct Space {
    combinations: Matrix<Fe>,
    slopes: Matrix<Fe>,
}

/// The images in K[D_x] = K[z]/(u) of the monomials and of the basis, as columns.
pub struct Site {
    u: [Fe; 3],
    monomials: Matrix<Fe>,
    basis: Matrix<Fe>,
}

/// ∏θ(x + wᵢ)^eᵢ up to a constant, for a cycle of degree 0 and sum 0: an Eta function, whose derivatives are known.
pub struct Product {
    program: Program,
    pub factors: Vec<(Space, Fe)>,
    /// The gradient of the logarithm of the Alpha part, which depends only on the Qₐ.
    gradient: [Fe; 3],
}

pub fn cross(k: &Gf, a: &[Fe], b: &[Fe]) -> [Fe; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| calc!(k; a[i] * b[j] - a[j] * b[i]))
}

/// For three rows: the determinant of the last three columns, and as rows, the other columns on those.
fn pivot(k: &Gf, m: &Matrix<Fe>) -> Option<(Fe, Matrix<Fe>)> {
    let (columns, rest) = (m.transpose(), m.width() - 3);
    let adjugate = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| cross(k, &columns[rest + i], &columns[rest + j]));
    let determinant = k.scalar_product(&adjugate[0], &columns[rest]);
    let scale = k.inverse(&determinant)?;
    let inverse = adjugate.map(|row| row.map(|entry| k.mul(&entry, &scale)));
    Some((determinant, Matrix::from_fn(rest, 3, |column, i| k.scalar_product(&inverse[i], &columns[column]))))
}

/// The first rows of a matrix, with those combinations of its last three columns taken from the others.
fn eliminate(k: &Gf, m: &Matrix<Fe>, rows: usize, combinations: &Matrix<Fe>) -> Matrix<Fe> {
    let rest = combinations.height();
    Matrix::from_fn(rows, rest, |i, j| k.sub(&m[i][j], &k.scalar_product(&m[i][rest..], &combinations[j])))
}

/// a·bᵀ.
fn products(k: &Gf, a: &Matrix<Fe>, b: &Matrix<Fe>) -> Matrix<Fe> {
    Matrix::from_fn(a.height(), b.height(), |i, j| k.scalar_product(&a[i], &b[j]))
}

fn times_z(k: &Gf, u: &[Fe; 3], [a0, a1, a2]: &[Fe; 3]) -> [Fe; 3] {
    [calc!(k; -a2 * u[0]), calc!(k; a0 - a2 * u[1]), calc!(k; a1 - a2 * u[2])]
}

impl Site {
    fn new(k: &Gf, monomials: &[(usize, usize)], basis: &Matrix<Fe>, chart: Chart<Fe>) -> Site {
        let polys = PolyRing(k);
        let u = [0, 1, 2].map(|n| polys.coefficient(&chart.u, n));
        // For each bᵢ, the powers of z come in order.
        let mut next: Vec<[Fe; 3]> = chart.basis.iter().map(|b| polys.padded(b)).collect();
        let image = |&(_, i): &(usize, usize)| {
            let later = times_z(k, &u, &next[i]);
            std::mem::replace(&mut next[i], later).to_vec()
        };
        let monomials = Matrix::from_rows(monomials.iter().map(image).collect()).transpose();
        Site { u, basis: products(k, &monomials, basis), monomials }
    }
}

impl Space {
    fn new(k: &Gf, basis_slopes: &Matrix<Fe>, site: &Site) -> Option<Space> {
        let (_, combinations) = pivot(k, &site.basis)?;
        Some(Space { slopes: eliminate(k, basis_slopes, POINTS, &combinations), combinations })
    }

    /// The determinant, and the first rows of S.
    fn at(&self, k: &Gf, site: &Site, rows: usize) -> Option<(Fe, Matrix<Fe>)> {
        let (determinant, combinations) = pivot(k, &eliminate(k, &site.basis, 3, &self.combinations))?;
        Some((determinant, eliminate(k, &self.slopes, rows, &combinations)))
    }

    pub fn kernel(&self, k: &Gf, site: &Site) -> Option<Matrix<Fe>> {
        Some(self.at(k, site, POINTS)?.1)
    }
}

impl Szego {
    /// At random points. The field should be large, and the base points rational.
    pub fn draw(jacobian: &Jacobian, random: &mut Random) -> Attempt<Szego> {
        let places: Option<Vec<Place>> = (0..POINTS).map(|_| jacobian.curve().random_point(random)).collect();
        Szego::new(jacobian, places.or_special()?, jacobian.generic(random))
    }

    fn new(jacobian: &Jacobian, places: Vec<Place>, anchor: Class) -> Attempt<Szego> {
        let (k, monomials) = (jacobian.field(), jacobian.monomials(DEGREE));
        let ring = Laurents { field: k, precision: 2 };
        let base = jacobian.base_divisor(2)?;
        let mut series = Vec::new();
        for place in &places {
            (base.multiplicity(place) == 0).or_special()?;
            let frame = jacobian.frame(&jacobian.curve().point_of(place)?, 2).or_special()?;
            let terms = |&(j, i): &(usize, usize)| {
                let monomial = ring.mul(&ring.pow(&frame.z, j as u64), &frame.basis[i]);
                Some([monomial.coefficient(k, 0)?, monomial.coefficient(k, 1)?])
            };
            series.push(monomials.iter().map(terms).collect::<Option<Vec<_>>>().or_special()?);
        }
        let [values, slopes] = [0, 1].map(|n| Matrix::from_fn(POINTS, monomials.len(), |a, m| series[a][m][n].clone()));
        let lagrange = values.solve_many(k, &Matrix::identity(k, POINTS)).or_special()?.transpose();
        let basis = Matrix::from_rows([lagrange.rows(), &values.null_space(k)].concat());
        let basis_slopes = products(k, &slopes, &basis);
        let site = Site::new(k, &monomials, &basis, jacobian.chart(&anchor).or_special()?);
        let own = Space::new(k, &basis_slopes, &site).or_special()?;
        Ok(Szego { jacobian: jacobian.clone(), places, monomials, values, slopes, basis, basis_slopes, anchor, own })
    }

    /// The same over an extension.
    pub fn over(&self, field: &Gf) -> Result<Szego> {
        let jacobian = self.jacobian.base_change(field)?;
        let lift = |m: &Matrix<Fe>| m.map(|entry| field.embed(self.jacobian.field(), entry));
        let places = self.places.iter().map(|place| jacobian.curve().lift_place(self.jacobian.curve(), place));
        Ok(Szego {
            places: places.collect::<Result<Vec<_>>>()?.concat(),
            monomials: self.monomials.clone(),
            values: lift(&self.values),
            slopes: lift(&self.slopes),
            basis: lift(&self.basis),
            basis_slopes: lift(&self.basis_slopes),
            anchor: jacobian.lift(&self.anchor),
            own: Space { combinations: lift(&self.own.combinations), slopes: lift(&self.own.slopes) },
            jacobian,
        })
    }

    pub fn field(&self) -> &Gf {
        self.jacobian.field()
    }

    pub fn site(&self, x: &Class) -> Option<Site> {
        Some(Site::new(self.field(), &self.monomials, &self.basis, self.jacobian.chart(x)?))
    }

    /// S, for θ itself.
    pub fn kernel(&self, site: &Site) -> Option<Matrix<Fe>> {
        self.own.kernel(self.field(), site)
    }

    /// The ρ with θ(ρ − x) = ±θ(x), given a canonical divisor. Serre's duality swaps the two bundles of degree 2.
    pub fn centre(&self, canonical: &Divisor) -> Result<Class> {
        let jacobian = &self.jacobian;
        let rest = jacobian.base_divisor(DEGREE)?.plus(-2, &jacobian.base_divisor(3)?);
        let half = rest.plus(-1, &self.places.iter().map(|place| (place.clone(), 1)).collect());
        Ok(jacobian.class_of(&half.times(2).plus(-1, canonical))?.sub(&self.anchor.times(&2.into())))
    }

    /// An element of L(N), given what each monomial stands for.
    fn evaluate(&self, element: &Element, images: &[Fe]) -> Fe {
        let terms = self.monomials.iter().zip(images);
        self.field().dot(terms.filter_map(|(&(j, i), image)| Some((element.get(i)?.coefficients().get(j)?, image))))
    }

    /// For the wᵢ with their eᵢ, unless one is special. The functions that join them have poles of order at most 14.
    pub fn product(&self, terms: &[(Class, i64)]) -> Option<Product> {
        let k = self.field();
        let moved: Vec<(Class, BigInt)> = terms.iter().map(|(w, e)| (w.add(&self.anchor), (*e).into())).collect();
        let factor =
            |(w, e): &(Class, BigInt)| Some((Space::new(k, &self.basis_slopes, &self.site(w)?)?, k.big_integer(e)));
        let (factors, program) =
            (moved.iter().map(factor).collect::<Option<_>>()?, Program::by_miller(&self.jacobian, &moved));
        let mut gradient = [(); 3].map(|()| k.zero());
        for (a, sum) in gradient.iter_mut().enumerate() {
            for layer in &program.layers {
                *sum = k.times(2, sum);
                for (element, is_above) in layer {
                    let slope =
                        k.div(&self.evaluate(element, &self.slopes[a]), &self.evaluate(element, &self.values[a]))?;
                    *sum = if *is_above { k.add(sum, &slope) } else { k.sub(sum, &slope) };
                }
            }
        }
        Some(Product { program, factors, gradient })
    }

    /// The value of a product, and the derivatives of its logarithm along U₀, U₁ and U₂.
    pub fn value(&self, product: &Product, site: &Site) -> Option<(Fe, [Fe; 3])> {
        let k = self.field();
        let (mut gradient, mut determinants) = (product.gradient.clone(), Vec::new());
        for (space, e) in &product.factors {
            let (determinant, kernel) = space.at(k, site, 3)?;
            gradient = std::array::from_fn(|a| calc!(k; gradient[a] + e * kernel[a][a]));
            determinants.push(determinant);
        }
        let norm = |element: &Element| {
            let f = [0, 1, 2].map(|n| self.evaluate(element, &site.monomials[n]));
            let zf = times_z(k, &site.u, &f);
            Some(k.scalar_product(&cross(k, &f, &zf), &times_z(k, &site.u, &zf)))
        };
        let mut determinants = determinants.into_iter();
        let value = product.program.combine(k, norm, |_| determinants.next().expect("each term has one"))?;
        Some((value, gradient))
    }
}
