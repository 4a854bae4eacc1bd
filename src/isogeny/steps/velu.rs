//! Separable isogenies between elliptic curves, by Vélu's formulas, in every characteristic.
//!
//! The formulas sum over one of each pair ±Q of non-zero points of the kernel. For each of Vélu's quantities r, the sum
//! Σ r(Q)/(x − x(Q)) is a fraction over the kernel polynomial, and the sums with higher poles are its Taylor coefficients.
//! So no point of the kernel is needed, as in Kohel's thesis.

use std::sync::OnceLock;

use super::RationalMaps;
use super::maps::fractions::residues;
use super::maps::image::Component;
use crate::algebra::{Fe, Fractions, Gf, Modular, Poly, PolyRing, Ring};
use crate::curve::elliptic::{Weierstrass, polynomial_of_points};
use crate::curve::{Class, Curve, Jacobian};
use crate::quotient::Lagrangian;
use crate::runtime::draws::{OrMiss, private_random, retry};
use crate::runtime::error::{Error, Result};
use crate::runtime::limits;

const STAGE: &str = "Vélu's formulas";

/// It keeps a₁, a₂, a₃ and the invariant differential.
pub struct Velu {
    /// With their default origins.
    pub ends: [Jacobian; 2],
    pub degree: u64,
    /// Monic, with a simple root at the abscissa of each non-zero point of the kernel.
    pub polynomial: Poly<Fe>,
    /// The kernel, if it came with its points.
    pub points: Option<Lagrangian>,
    equation: Weierstrass,
    /// The factor of the polynomial for the points of order 2.
    even: Poly<Fe>,
    /// The numerators of the sums for Vélu's t and u, and for s = a₁u − t·y − gˣgʸ.
    sums: [Poly<Fe>; 3],
    maps: OnceLock<RationalMaps>,
}

/// The coefficients of 1, ε and ε² in f(x + ε), by Horner's rule.
fn taylor(k: &Gf, f: &Poly<Fe>, x: &Fe) -> [Fe; 3] {
    let step = |[a, b, c]: [Fe; 3], next: &Fe| [calc!(k; a * x + next), calc!(k; b * x + a), calc!(k; c * x + b)];
    let Some((top, lower)) = f.coefficients().split_last() else { return [(); 3].map(|()| k.zero()) };
    lower.iter().rev().fold([top.clone(), k.zero(), k.zero()], step)
}

/// The image of (x, y) is (X, Y·y + Z). These are X·d², Y·d³ and Z·d³, from the Taylor coefficients at x of the kernel
/// polynomial d and of the three numerators.
fn formulas<R: Ring>(ring: &R, [x, a1, h]: [R::Elem; 3], [[d, d1, d2], t, u, s]: [[R::Elem; 3]; 4]) -> [R::Elem; 3] {
    // The coefficients of ε in the fractions, times d², and that of ε² for u, times d³.
    let [t1, u1, s1] = [&t, &u, &s].map(|[n0, n1, _]| calc!(ring; n1 * d - n0 * d1));
    let ([t0, ..], [u0, _, top]) = (t, u);
    let u2 = calc!(ring; d * (top * d - u0 * d2) - d1 * u1);
    [
        calc!(ring; (x * d + t0) * d - u1),
        calc!(ring; (d * d + t1) * d - 2 * u2),
        calc!(ring; (s1 - a1 * t0 * d) * d - u2 * h),
    ]
}

fn check_degree(degree: u64) -> Result<()> {
    if degree > limits::ELLIPTIC_PRIME {
        bail!(
            "the degree {degree} is above {}, the limit for one step between elliptic curves",
            limits::ELLIPTIC_PRIME
        );
    }
    Ok(())
}

fn no_kernel() -> Error {
    error!("this is not a kernel polynomial: the points above its roots do not form a subgroup";
        "it has a root for each non-zero point of the kernel, up to sign; see kernel_polynomial(V) for V in kernels(E, l)")
}

impl Velu {
    pub fn of_points(kernel: &Lagrangian) -> Result<Velu> {
        check_degree(kernel.l())?;
        let curve = kernel.jacobian().curve();
        let generator = Jacobian::new(curve).adopt(&kernel.generators()[0])?;
        let half = std::iter::successors(Some(generator.clone()), |point| Some(point.add(&generator)));
        let polynomial = polynomial_of_points(curve, half.take(kernel.l() as usize / 2)).or_fault(STAGE)?;
        Ok(Velu { points: Some(kernel.clone()), ..Velu::new(curve, polynomial)? })
    }

    /// From the roots of any polynomial. They are those of a kernel exactly if the formulas land on the codomain.
    pub fn checked(curve: &Curve, polynomial: &Poly<Fe>) -> Result<Velu> {
        let polys = curve.polys();
        check_degree(polynomial.degree() as u64)?;
        if polynomial.is_zero() {
            return Err(no_kernel());
        }
        let velu = Velu::new(curve, polys.radical(polynomial))?;

        let ([x, slope, offset], Weierstrass { g, h, .. }) = (velu.numerators(), &velu.equation);
        let (d, target) = (&velu.polynomial, velu.ends[1].curve().weierstrass()?);
        let (square, constant) = (polys.square(d), |c: Fe| polys.constant(c));
        let ([a6, a4, a2], [a3, a1]) = (polys.padded(&target.g).map(constant), polys.padded(h).map(constant));
        let new_h = calc!(polys; (a1 * x + a3 * square) * d);
        let new_g = calc!(polys; x * x * (x + a2 * square) + square * square * (a4 * x + a6 * square));
        // The coefficients of y and of 1 in the equation of the codomain, where y² = g − hy.
        let holds = calc!(polys; slope * h - 2 * offset) == new_h
            && calc!(polys; slope * slope * g + offset * (offset + new_h)) == new_g;
        if holds { Ok(velu) } else { Err(no_kernel()) }
    }

    /// For a monic polynomial that is known to be that of a kernel.
    pub fn new(curve: &Curve, polynomial: Poly<Fe>) -> Result<Velu> {
        let (k, polys, equation) = (curve.field(), curve.polys(), curve.weierstrass()?);
        let (Weierstrass { g, h, .. }, u) = (&equation, equation.two_division());
        let even = polys.gcd(&polynomial, &u);
        let odd = polys.quotient(&polynomial, &even);
        let degree = (1 + even.degree() + 2 * odd.degree()) as u64;
        check_degree(degree)?;

        // A point of order 2 has the ordinate 0 on the completed square. In characteristic 2 there is one at most.
        let is_on_axis = k.characteristic().bit(0) || even.degree() == 0;
        let y = if is_on_axis {
            k.zero()
        } else {
            k.sqrt(&polys.evaluate(g, &polys.coefficient(&even, 0))).or_fault(STAGE)?
        };
        let (y, a1, slope) = (polys.constant(y), polys.constant(polys.coefficient(h, 1)), polys.derivative(g));
        let t_even = calc!(polys; slope - a1 * y);
        let s = calc!(polys; a1 * (u - 2 * g) + slope * h);
        let quantities =
            [[calc!(polys; 2 * slope + a1 * h), t_even.clone()], [u, polys.zero()], [s, calc!(polys; -t_even * y)]];
        // These are the derivative of the kernel polynomial at the roots of one factor, and zero at those of the other.
        let (at_odd, at_even) =
            (calc!(polys; polys.derivative(&odd) * even), calc!(polys; polys.derivative(&even) * odd));
        let sums =
            quantities.map(|[r, r_even]| polys.reduce(&calc!(polys; r * at_odd + r_even * at_even), &polynomial));

        // Σ r(Q) is the coefficient of 1/x.
        let total =
            |n: &Poly<Fe>| polys.coefficient(&polys.shift(&polys.reduce(n, &polynomial), 1), polynomial.degree());
        let (t, w) = (total(&sums[0]), total(&polys.add(&sums[1], &polys.shift(&sums[0], 1))));
        let b2 = calc!(k; 4 * polys.coefficient(g, 2) + k.square(&polys.leading(&a1)));
        let g = polys.sub(g, &polys.poly(vec![calc!(k; b2 * t + 7 * w), k.times(5, &t)]));
        let codomain = curve.spelled_alike(&Weierstrass { g, ..equation.clone() }).ok().filter(|own| own.genus() == 1);
        let ends = [curve, &codomain.ok_or_else(no_kernel)?].map(Jacobian::new);
        Ok(Velu { ends, degree, polynomial, points: None, equation, even, sums, maps: OnceLock::new() })
    }

    fn expanded(&self) -> [&Poly<Fe>; 4] {
        [&self.polynomial, &self.sums[0], &self.sums[1], &self.sums[2]]
    }

    /// The [`formulas`] as polynomials.
    fn numerators(&self) -> [Poly<Fe>; 3] {
        let (k, polys, h) = (&self.equation.field, self.ends[0].curve().polys(), &self.equation.h);
        let taylor = |f: &Poly<Fe>| {
            let second = f.coefficients().iter().zip(0..).skip(2).map(|(c, n)| k.mul(c, &k.integer(n * (n - 1) / 2)));
            [f.clone(), polys.derivative(f), polys.poly(second.collect())]
        };
        formulas(&polys, [polys.x(), polys.constant(polys.coefficient(h, 1)), h.clone()], self.expanded().map(taylor))
    }

    pub fn rational_maps(&self) -> &RationalMaps {
        self.maps.get_or_init(|| {
            let (k, polys) = (&self.equation.field, self.ends[0].curve().polys());
            let count = if k.characteristic().bit(0) { 2 } else { 3 };
            let parts = self.numerators().into_iter().zip([2, 3, 3]).take(count);
            RationalMaps::new(
                k,
                parts.map(|(above, n)| Fractions(polys).fraction(above, polys.pow(&self.polynomial, n))).collect(),
            )
        })
    }

    pub fn image(&self, class: &Class) -> Result<Class> {
        let (k, base) = (class.field(), &self.equation.field);
        let target = self.ends[1].base_change(k)?;
        let Some([x, y]) = class.affine() else { return Ok(target.zero()) };
        let expansions = self.expanded().map(|f| taylor(k, &k.embed_poly(base, f), &x));
        let Some(inverse) = k.inverse(&expansions[0][0]) else { return Ok(target.zero()) };
        let [h, a1, _] = taylor(k, &k.embed_poly(base, &self.equation.h), &x);
        let ([abscissa, slope, offset], square) = (formulas(k, [x, a1, h], expansions), k.square(&inverse));
        Ok(target.of_affine(&[k.mul(&abscissa, &square), calc!(k; (slope * y + offset) * square * inverse)]))
    }

    /// The image under the dual: the sum of the fibre, less that of the kernel.
    pub fn pull_back(&self, class: &Class) -> Result<Class> {
        let (source, home) = (&self.ends[0], class.field());
        let above = source.base_change(&home.at_least(64.0 * self.degree as f64 + 200.0)?)?;
        let image = match above.curve().is_hyperelliptic() {
            true => Component { curve: self.ends[1].curve().clone(), maps: self.rational_maps().clone() }
                .pull_back(&above, class)?,
            false => self.pull_back_in_characteristic_two(&above, class)?,
        };
        source.base_change(home)?.restrict(&image).or_fault("the image under the dual")
    }

    fn pull_back_in_characteristic_two(&self, source: &Jacobian, class: &Class) -> Result<Class> {
        let (k, polys) = (source.field(), PolyRing(source.field()));
        let (maps, target) = (self.rational_maps().lift(k), self.ends[1].base_change(k)?);
        let [g, h] = [&self.equation.g, &self.equation.h].map(|f| k.embed_poly(&self.equation.field, f));
        let fibre = |point: &Class| {
            let ([x, y], abscissa) = (point.affine()?, &maps.fractions[0]);
            let u = polys.sub(&abscissa.numerator, &polys.scale(&abscissa.denominator, &x));
            let ring = Modular::new(k, &u);
            let values = residues(&ring, &maps.fractions[1..])?;
            let v = ring.div(&ring.sub(&polys.constant(y), &values[1]), &values[0])?;
            // The function a − by vanishes on the fibre, and at the opposite of its sum unless that is zero.
            let (a, b) = polys.reconstruct(&v, &u, u.degree().div_ceil(2))?;
            let rest = polys.normalise(&polys.quotient(&calc!(polys; a * (a + h * b) - b * b * g), &u));
            let [minus_x, _] = rest.coefficients() else { return Some(source.zero()) };
            let [a, b] = [a, b].map(|f| polys.evaluate(&f, &k.neg(minus_x)));
            Some(source.of_affine(&[k.neg(minus_x), k.div(&a, &b)?]).neg())
        };
        let class = target.lift(class);
        if class.is_zero() {
            return Ok(source.zero());
        }
        if let (Some(sum), 0) = (fibre(&class), self.even.degree()) {
            return Ok(sum);
        }
        // In a difference of two fibres, the sum of the kernel cancels.
        let random = &mut private_random();
        retry("evaluate the dual", || {
            let offset = target.above(&k.random(random)).or_special()?;
            Ok(fibre(&class.add(&offset)).or_special()?.sub(&fibre(&offset).or_special()?))
        })
    }
}
