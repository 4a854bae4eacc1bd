//! Separable isogenies between elliptic curves, by Vélu's formulas, in every characteristic.
//!
//! The formulas sum over one of each pair ±Q of non-zero points of the kernel. This module takes those sums on the
//! abscissae if the kernel came with its points. `kohel` takes them on its polynomial, which is made only when it is needed.

mod dual;
mod kohel;

use std::sync::OnceLock;

use self::kohel::Kohel;
use super::RationalMaps;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring};
use crate::curve::elliptic::Weierstrass;
use crate::curve::{Class, Curve, Jacobian};
use crate::quotient::Lagrangian;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::{Error, Result};
use crate::runtime::items::{Gather, gathered};
use crate::runtime::{interrupt, limits};

const STAGE: &str = "Vélu's formulas";

/// It keeps a₁, a₂, a₃ and the invariant differential.
pub struct Velu {
    /// With their default origins.
    pub ends: [Jacobian; 2],
    pub degree: u64,
    /// The kernel, if it came with its points.
    pub points: Option<Lagrangian>,
    equation: Weierstrass,
    /// Those of the points of a kernel of odd order, if it came with them, over their least field.
    abscissae: Option<(Gf, Vec<Fe>)>,
    kohel: OnceLock<Kohel>,
    maps: OnceLock<RationalMaps>,
    /// The dual on short equations, if it has been asked for.
    dual: OnceLock<Option<Box<Velu>>>,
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

/// Those of P, 2P, … up to half of the order of P. Each round doubles their number with one inversion.
fn half_of_the_multiples(generator: Class, order: u64) -> Option<Vec<Fe>> {
    let (count, mut multiples) = (order as usize / 2, vec![generator]);
    while let [before @ .., last] = &multiples[..]
        && multiples.len() < count
    {
        interrupt::poll();
        let mut next = last.added_to_all(&before[..before.len().min(count - multiples.len())]);
        next.extend((multiples.len() + next.len() < count).then(|| last.add(last)));
        multiples.append(&mut next);
    }
    multiples.iter().map(|point| point.affine().map(|[x, _]| x)).gather()
}

impl Velu {
    pub fn of_points(kernel: &Lagrangian) -> Result<Velu> {
        check_degree(kernel.l())?;
        let (curve, points) = (kernel.jacobian().curve(), Some(kernel.clone()));
        let (k, top, generator) =
            (curve.field(), kernel.field_of_points(), Jacobian::new(curve).adopt(&kernel.generators()[0])?);
        let abscissae = half_of_the_multiples(generator, kernel.l()).or_fault(STAGE)?;
        let rational: Option<Vec<Fe>> = abscissae.iter().map(|x| top.restrict(k, x)).gather();
        let (field, abscissae) = rational.map_or((top, abscissae), |rational| (k, rational));
        if kernel.l() == 2 {
            return Ok(Velu { points, ..Velu::new(curve, curve.polys().linear(&abscissae[0]))? });
        }
        let squares = gathered(abscissae.iter().map(|x| field.square(x)));
        let power_sums = [
            field.integer(abscissae.len() as i64),
            abscissae.iter().fold(field.zero(), |sum, x| field.add(&sum, x)),
            field.scalar_product(&abscissae, &abscissae),
            field.scalar_product(&abscissae, &squares),
        ];
        let power_sums: Vec<Fe> =
            power_sums.iter().map(|sum| field.restrict(k, sum)).gather::<Option<_>>().or_fault(STAGE)?;
        let (polys, equation) = (curve.polys(), curve.weierstrass()?);
        let [t, u, _] = kohel::quantities(&equation);
        let w = polys.add(&u, &polys.shift(&t, 1));
        let totals = [t, w].map(|r| k.scalar_product(r.coefficients(), &power_sums));
        Ok(Velu {
            points,
            abscissae: Some((field.clone(), abscissae)),
            ..Velu::of_totals(curve, equation, kernel.l(), totals)?
        })
    }

    /// From the sums of Vélu's t and of w = u + xt, which give the codomain.
    fn of_totals(curve: &Curve, equation: Weierstrass, degree: u64, [t, w]: [Fe; 2]) -> Result<Velu> {
        let (k, polys, [b2, ..]) = (curve.field(), curve.polys(), equation.b_invariants());
        let g = polys.sub(&equation.g, &polys.poly(vec![calc!(k; b2 * t + 7 * w), k.times(5, &t)]));
        let codomain = curve.spelled_alike(&Weierstrass { g, ..equation.clone() }).ok().filter(|own| own.genus() == 1);
        let ends = [curve, &codomain.ok_or_else(no_kernel)?].map(Jacobian::new);
        let (kohel, maps, dual) = Default::default();
        Ok(Velu { ends, degree, points: None, equation, abscissae: None, kohel, maps, dual })
    }

    /// For a monic polynomial that is known to be that of a kernel.
    pub fn new(curve: &Curve, polynomial: Poly<Fe>) -> Result<Velu> {
        let equation = curve.weierstrass()?;
        let kohel = Kohel::new(&equation, polynomial);
        check_degree(kohel.degree())?;
        let velu = Velu::of_totals(curve, equation, kohel.degree(), kohel.totals(curve.polys()))?;
        Ok(Velu { kohel: kohel.into(), ..velu })
    }

    /// From the roots of any polynomial. They are those of a kernel exactly if the formulas land on the codomain.
    pub fn checked(curve: &Curve, polynomial: &Poly<Fe>) -> Result<Velu> {
        check_degree(polynomial.degree() as u64)?;
        if polynomial.is_zero() {
            return Err(no_kernel());
        }
        let velu = Velu::new(curve, curve.polys().radical(polynomial))?;
        if velu.kohel().lands_on(&velu.equation, &velu.ends[1].curve().weierstrass()?) {
            Ok(velu)
        } else {
            Err(no_kernel())
        }
    }

    fn kohel(&self) -> &Kohel {
        self.kohel.get_or_init(|| {
            let (field, abscissae) = self.abscissae.as_ref().expect("it has points if it has no polynomial");
            let polynomial = field.restrict_poly(&self.equation.field, &PolyRing(field).with_roots(abscissae));
            Kohel::new(&self.equation, polynomial.expect("the kernel is rational"))
        })
    }

    /// Monic, with a simple root at the abscissa of each non-zero point of the kernel.
    pub fn polynomial(&self) -> &Poly<Fe> {
        &self.kohel().polynomial
    }

    pub fn rational_maps(&self) -> &RationalMaps {
        self.maps.get_or_init(|| self.kohel().rational_maps(&self.equation))
    }

    pub fn image(&self, class: &Class) -> Result<Class> {
        let target = self.ends[1].base_change(class.field())?;
        let image = class.affine().and_then(|point| match &self.abscissae {
            Some((field, all)) if field == class.field() && self.equation.h.is_zero() => {
                self.on_abscissae(field, all, point)
            }
            _ => self.kohel().image(&self.equation, class.field(), point),
        });
        Ok(image.map_or_else(|| target.zero(), |point| target.of_affine(&point)))
    }

    /// The image of a point outside the kernel, where h = 0. With σₙ = Σ(x − x(Q))⁻ⁿ, its abscissa is
    /// X = lx − 2Σx(Q) − 2g′σ₁ + 4gσ₂, and its ordinate is y·X′.
    fn on_abscissae(&self, k: &Gf, abscissae: &[Fe], [x, y]: [Fe; 2]) -> Option<[Fe; 2]> {
        // ∏(x − x(Q) + ε) to order 3, from which Newton's identities give the σₙ.
        let mut product = [k.sub(&x, &abscissae[0]), k.one(), k.zero(), k.zero()];
        let mut gaps = product[0].clone();
        for own in &abscissae[1..] {
            interrupt::poll();
            let (gap, [a, b, c, d]) = (k.sub(&x, own), &product);
            product = [k.mul(a, &gap), calc!(k; b * gap + a), calc!(k; c * gap + b), calc!(k; d * gap + c)];
            gaps = k.add(&gaps, &gap);
        }
        let inverse = k.inverse(&product[0])?;
        let [s1, e2, e3] = [1, 2, 3].map(|n| k.mul(&product[n], &inverse));
        let s2 = calc!(k; s1 * s1 - 2 * e2);
        let s3 = calc!(k; s1 * (s2 - e2) + 3 * e3);
        let [g0, g1, g2] = kohel::taylor(k, &k.embed_poly(&self.equation.field, &self.equation.g), &x);
        let slope = calc!(k; k.integer(self.degree as i64) + 2 * (3 * g1 * s2 - 2 * (g2 * s1 + 2 * g0 * s3)));
        Some([calc!(k; x + 2 * (gaps + 2 * g0 * s2 - g1 * s1)), k.mul(&y, &slope)])
    }
}
