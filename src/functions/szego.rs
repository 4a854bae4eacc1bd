//! Derivatives of log θ in genus 3, on any curve, from Szegő's kernel at six fixed points Q₀, …, Q₅.
//!
//! Let N be the base divisor of degree 14. For a class w, L(N − D_w) has dimension 9, and its determinant at the points
//! of D_x and at the Qₐ is θ(x + w + a constant), times factors that each depend on two of those points. Eliminating D_x
//! leaves six functions. If E holds their values at the Qₐ and E′ their derivatives, the kernel is S = E′E⁻¹. Moving
//! each Qₐ by εₐ, with εₐ² = 0, multiplies the determinant by det(1 + εS), and moves x along the tangent vector Uₐ of
//! the curve at Qₐ. `docs/genus-three.md` says more.

use num_bigint::BigInt;

use super::points::Values;
use super::program::Program;
use crate::algebra::{Fe, Gf, Laurents, Matrix, Poly, Representation, Ring, cross};
use crate::curve::{Chart, Class, Divisor, Element, Jacobian, Place};
use crate::runtime::draws::{Attempt, OrMiss, Random};
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

pub const POINTS: usize = 6;

/// The degree of N.
const DEGREE: usize = 14;

/// The field, or its bare words. What depends on the class x is computed in either, and the rest is kept in the field.
pub trait Arithmetic: Representation + Values<Ring = Self> {}

impl<R: Representation + Values<Ring = R>> Arithmetic for R {}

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
    combinations: Vec<[Fe; 3]>,
    slopes: Matrix<Fe>,
}

/// The images in K[D_x] = K[z]/(u) of the monomials and of the basis.
pub struct Site<E> {
    u: [E; 3],
    monomials: Vec<[E; 3]>,
    basis: Vec<[E; 3]>,
}

/// The rows of S.
pub type Kernel<E> = Vec<[E; POINTS]>;

/// ∏θ(x + wᵢ)^eᵢ up to a constant, for a cycle of degree 0 and sum 0: an Eta function, whose derivatives are known.
pub struct Product {
    program: Program,
    pub factors: Vec<(Space, Fe)>,
    /// The gradient of the logarithm of the Alpha part, which depends only on the Qₐ.
    gradient: [Fe; 3],
}

/// The combination of vectors with these coefficients.
#[inline]
fn combined<R: Arithmetic>(r: &R, coefficients: &[Fe], vectors: &[[R::Elem; 3]]) -> [R::Elem; 3] {
    let entry = |i: usize| r.combination(coefficients.iter().zip(vectors).map(|(c, vector)| (c, &vector[i])));
    [entry(0), entry(1), entry(2)]
}

/// The determinant of the last three vectors. The others are replaced by their coordinates on those, which are removed.
fn pivot<R: Ring>(r: &R, vectors: &mut Vec<[R::Elem; 3]>) -> Option<R::Elem> {
    let (others, [a, b, c]) = vectors.split_last_chunk_mut()?;
    let mut inverse = [cross(r, b, c), cross(r, c, a), cross(r, a, b)];
    let determinant = r.scalar_product(&inverse[0], a);
    let scale = r.inverse(&determinant)?;
    inverse.as_flattened_mut().iter_mut().for_each(|entry| *entry = r.mul(entry, &scale));
    for vector in others {
        let coordinate = |i: usize| r.scalar_product(&inverse[i], vector);
        *vector = [coordinate(0), coordinate(1), coordinate(2)];
    }
    vectors.truncate(vectors.len() - 3);
    Some(determinant)
}

/// Entry j of a row, less that combination of its last three.
#[inline]
fn eliminated<R: Arithmetic>(r: &R, row: &[Fe], j: usize, combination: &[R::Elem; 3]) -> R::Elem {
    r.sub(&r.import(&row[j]), &r.combination(row[row.len() - 3..].iter().zip(combination)))
}

/// a·bᵀ.
fn products(k: &Gf, a: &Matrix<Fe>, b: &Matrix<Fe>) -> Matrix<Fe> {
    Matrix::from_fn(a.height(), b.height(), |i, j| k.scalar_product(&a[i], &b[j]))
}

fn times_z<R: Ring>(k: &R, u: &[R::Elem; 3], [a0, a1, a2]: &[R::Elem; 3]) -> [R::Elem; 3] {
    [calc!(k; -a2 * u[0]), calc!(k; a0 - a2 * u[1]), calc!(k; a1 - a2 * u[2])]
}

fn site<R: Arithmetic>(r: &R, monomials: &[(usize, usize)], basis: &Matrix<Fe>, chart: Chart<Fe>) -> Site<R::Elem> {
    let vector = |f: &Poly<Fe>| {
        let entry = |n: usize| f.coefficients().get(n).map_or_else(|| r.zero(), |c| r.import(c));
        [entry(0), entry(1), entry(2)]
    };
    // For each bᵢ, the powers of z come in order.
    let (u, mut last) = (vector(&chart.u), gathered(chart.basis.iter().map(vector)));
    let mut images = Vec::with_capacity(monomials.len());
    for &(j, i) in monomials {
        if j > 0 {
            last[i] = times_z(r, &u, &last[i]);
        }
        images.push(last[i].clone());
    }
    Site { u, basis: basis.rows().iter().map(|row| combined(r, row, &images)).gather(), monomials: images }
}

/// What [`Space::at`] gives.
type Corrections<E> = (E, Vec<[E; 3]>);

impl Space {
    fn new(k: &Gf, basis_slopes: &Matrix<Fe>, site: &Site<Fe>) -> Option<Space> {
        let mut combinations = site.basis.clone();
        pivot(k, &mut combinations)?;
        let slopes =
            Matrix::from_fn(POINTS, combinations.len(), |a, j| eliminated(k, &basis_slopes[a], j, &combinations[j]));
        Some(Space { slopes, combinations })
    }

    /// The determinant, and what is taken from each of the first `count` functions so that it vanishes on D_x.
    fn at<R: Arithmetic>(&self, r: &R, site: &Site<R::Elem>, count: usize) -> Option<Corrections<R::Elem>> {
        let (last, mut images) = (&site.basis[self.combinations.len()..], Vec::with_capacity(count + 3));
        for j in (0..count).chain(POINTS..POINTS + 3) {
            let (own, [a, b, c]) = (&site.basis[j], combined(r, &self.combinations[j], last));
            images.push([r.sub(&own[0], &a), r.sub(&own[1], &b), r.sub(&own[2], &c)]);
        }
        Some((pivot(r, &mut images)?, images))
    }

    /// S.
    pub fn kernel<R: Arithmetic>(&self, r: &R, site: &Site<R::Elem>) -> Option<Kernel<R::Elem>> {
        let (_, combinations) = self.at(r, site, POINTS)?;
        let row = |a: usize| std::array::from_fn(|b| eliminated(r, &self.slopes[a], b, &combinations[b]));
        Some((0..POINTS).map(row).gather())
    }
}

impl Szego {
    /// At random points. The field should be large, and the base points rational.
    pub fn draw(jacobian: &Jacobian, random: &mut Random) -> Attempt<Szego> {
        let places: Option<Vec<Place>> = (0..POINTS).map(|_| jacobian.curve().random_point(random)).gather();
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
            series.push(monomials.iter().map(terms).gather::<Option<Vec<_>>>().or_special()?);
        }
        let [values, slopes] = [0, 1].map(|n| Matrix::from_fn(POINTS, monomials.len(), |a, m| series[a][m][n].clone()));
        let lagrange = values.solve_many(k, &Matrix::identity(k, POINTS)).or_special()?.transpose();
        let basis = Matrix::from_rows([lagrange.rows(), &values.null_space(k)].concat());
        let basis_slopes = products(k, &slopes, &basis);
        let site = site(k, &monomials, &basis, jacobian.chart(&anchor).or_special()?);
        let own = Space::new(k, &basis_slopes, &site).or_special()?;
        Ok(Szego { jacobian: jacobian.clone(), places, monomials, values, slopes, basis, basis_slopes, anchor, own })
    }

    /// The same over an extension.
    pub fn over(&self, field: &Gf) -> Result<Szego> {
        let jacobian = self.jacobian.base_change(field)?;
        let embed = |entry: &Fe| field.embed(self.jacobian.field(), entry);
        let lift = |m: &Matrix<Fe>| m.map(embed);
        let places = self.places.iter().map(|place| jacobian.curve().lift_place(self.jacobian.curve(), place));
        Ok(Szego {
            places: places.gather::<Result<Vec<_>>>()?.concat(),
            monomials: self.monomials.clone(),
            values: lift(&self.values),
            slopes: lift(&self.slopes),
            basis: lift(&self.basis),
            basis_slopes: lift(&self.basis_slopes),
            anchor: jacobian.lift(&self.anchor),
            own: Space {
                combinations: self.own.combinations.iter().map(|own| own.each_ref().map(embed)).gather(),
                slopes: lift(&self.own.slopes),
            },
            jacobian,
        })
    }

    pub fn field(&self) -> &Gf {
        self.jacobian.field()
    }

    pub fn site<R: Arithmetic>(&self, r: &R, x: &Class) -> Option<Site<R::Elem>> {
        Some(site(r, &self.monomials, &self.basis, self.jacobian.chart(x)?))
    }

    /// S, for θ itself.
    pub fn kernel<R: Arithmetic>(&self, r: &R, site: &Site<R::Elem>) -> Option<Kernel<R::Elem>> {
        self.own.kernel(r, site)
    }

    /// The ρ with θ(ρ − x) = ±θ(x), given a canonical divisor. Serre's duality swaps the two bundles of degree 2.
    pub fn centre(&self, canonical: &Divisor) -> Result<Class> {
        let jacobian = &self.jacobian;
        let rest = jacobian.base_divisor(DEGREE)?.plus(-2, &jacobian.base_divisor(3)?);
        let half = rest.plus(-1, &self.places.iter().map(|place| (place.clone(), 1)).gather());
        Ok(jacobian.class_of(&half.times(2).plus(-1, canonical))?.sub(&self.anchor.times(&2.into())))
    }

    /// An element of L(N), given what each monomial stands for.
    fn evaluate<'a, R: Arithmetic>(
        &self,
        r: &R,
        element: &'a Element,
        image: impl Fn(usize) -> &'a R::Elem + Clone,
    ) -> R::Elem
    where
        R::Elem: 'a,
    {
        let term =
            move |(m, &(j, i)): (usize, &(usize, usize))| Some((element.get(i)?.coefficients().get(j)?, image(m)));
        r.combination(self.monomials.iter().enumerate().filter_map(term))
    }

    /// For the wᵢ with their eᵢ, unless one is special. The functions that join them have poles of order at most 14.
    pub fn product(&self, terms: &[(Class, i64)]) -> Option<Product> {
        let k = self.field();
        let moved: Vec<(Class, BigInt)> = terms.iter().map(|(w, e)| (w.add(&self.anchor), (*e).into())).gather();
        let factor =
            |(w, e): &(Class, BigInt)| Some((Space::new(k, &self.basis_slopes, &self.site(k, w)?)?, k.big_integer(e)));
        let (factors, program) =
            (moved.iter().map(factor).gather::<Option<_>>()?, Program::by_miller(&self.jacobian, &moved));
        let mut gradient = [(); 3].map(|()| k.zero());
        for (a, sum) in gradient.iter_mut().enumerate() {
            for layer in &program.layers {
                *sum = k.times(2, sum);
                for (element, is_above) in layer {
                    let [slope, value] =
                        [&self.slopes[a], &self.values[a]].map(|row| self.evaluate(k, element, |m| &row[m]));
                    let slope = k.div(&slope, &value)?;
                    *sum = if *is_above { k.add(sum, &slope) } else { k.sub(sum, &slope) };
                }
            }
        }
        Some(Product { program, factors, gradient })
    }

    /// The value of a product, and the derivatives of its logarithm along U₀, U₁ and U₂.
    pub fn value<R: Arithmetic>(&self, r: &R, product: &Product, site: &Site<R::Elem>) -> Option<(Fe, [Fe; 3])> {
        let (mut gradient, mut determinants) = (product.gradient.each_ref().map(|d| r.import(d)), Vec::new());
        for (space, e) in &product.factors {
            let (determinant, combinations) = space.at(r, site, 3)?;
            for (a, sum) in gradient.iter_mut().enumerate() {
                *sum = calc!(r; sum + r.import(e) * eliminated(r, &space.slopes[a], a, &combinations[a]));
            }
            determinants.push(determinant);
        }
        let norm = |element: &Element| {
            let f = [0, 1, 2].map(|n| self.evaluate(r, element, |m| &site.monomials[m][n]));
            let zf = times_z(r, &site.u, &f);
            Some(r.scalar_product(&cross(r, &f, &zf), &times_z(r, &site.u, &zf)))
        };
        let mut determinants = determinants.into_iter();
        let value = product.program.combine(r, norm, |_| determinants.next().expect("each term has one"))?;
        Some((r.export(&value), gradient.map(|d| r.export(&d))))
    }
}
