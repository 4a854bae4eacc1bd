//! The quotient of a curve of genus 2 over Z/pᵏ by the lift of a kernel modulo p.

use super::torsion;
use crate::algebra::{Fe, Gf, Matrix, Modular, Poly, PolyRing, Ring};
use crate::curve::{Class, Model, Substitution};
use crate::isogeny::codomain;
use crate::isogeny::fast::{self, lifted};
use crate::quotient::Lagrangian;
use crate::runtime::draws::{Attempt, OrMiss, private_random};

const STAGE: &str = "the p-adic quotient";

/// It does not depend on any choice, so it lies over Z/pᵏ.
#[derive(Clone)]
pub enum Quotient {
    /// The sextic whose tangent map is the identity.
    Jacobian(Poly<Fe>),
    /// For factors y² = x³ + Aᵢx + Bᵢ whose dx/y pull back to ωᵢ(x)·dx/y: the forms ω₁ω₂, up to a unit, Σ Aᵢωᵢ⁴ and Σ Bᵢωᵢ⁶.
    Product([Poly<Fe>; 3]),
}

/// The substitution onto a monic quintic that reduces to one modulo p.
fn to_monic_quintic(ring: &Gf, f: &Poly<Fe>, residue: &Substitution) -> Substitution {
    let (polys, nearly) = (PolyRing(ring), residue.lift(ring));
    // One root is infinite only modulo p. The map x ↦ x/(1 − εx) sends it there.
    let epsilon = ring.lift_root(&polys.reverse(&nearly.curve(f), 6), ring.zero());
    let to_quintic =
        nearly.then(&Substitution::new(ring, [ring.one(), ring.zero(), ring.neg(&epsilon), ring.one()], ring.one()));
    let leading = polys.leading(&to_quintic.curve(f));
    to_quintic.then(&Substitution::affine(ring, leading.clone(), ring.zero(), ring.square(&leading)))
}

/// The three factors of a monic quintic that a kernel of level 2 stands for, by Hensel's lemma.
fn splitting(model: &Model<Gf>, [first, second]: &[Class; 2]) -> Attempt<[Poly<Fe>; 3]> {
    let (ring, polys) = (&model.ring, model.polys());
    let lift = |class: &Class| {
        let mut factor = ring.change_poly_digits(class.field(), &class.pair().u);
        for _ in 0..ring.digits().next_power_of_two().ilog2() {
            let (cofactor, rest) = polys.div_rem(&model.f, &factor)?;
            let modular = Modular::new(ring, &factor);
            factor = polys.add(&factor, &modular.div(&rest, &modular.reduce(&cofactor))?);
        }
        Some(factor)
    };
    Ok([lift(first).or_fault(STAGE)?, lift(second).or_fault(STAGE)?, lift(&first.add(second)).or_fault(STAGE)?])
}

/// Richelot's brackets Hᵢ = GⱼʹGₖ − GⱼGₖʹ, and the ε with Σ Gᵢ(x)Hᵢ(X) = −ε(x − X)². The quotient is y² = H₁H₂H₃/ε.
fn brackets(ring: &Gf, g: &[Poly<Fe>; 3]) -> ([Poly<Fe>; 3], Fe) {
    let polys = PolyRing(ring);
    let bracket = |a: &Poly<Fe>, b: &Poly<Fe>| calc!(polys; polys.derivative(a) * b - a * polys.derivative(b));
    let h = [0, 1, 2].map(|i| bracket(&g[(i + 1) % 3], &g[(i + 2) % 3]));
    let term = |sum: Fe, i: usize| calc!(ring; sum - polys.coefficient(&g[i], 0) * polys.coefficient(&h[i], 2));
    let epsilon = (0..3).fold(ring.zero(), term);
    (h, epsilon)
}

/// The factors of a quotient of level 2, as monic cubics with their tangent matrix. In the coordinate that is the ratio of the
/// two factors of a bracket, the sextic is c₃x⁶ + c₂x⁴ + c₁x² + c₀, and maps to Y² = X³ + c₂X² + c₁c₃X + c₀c₃² by X = c₃x².
fn richelot_factors(model: &Model<Gf>, g: &[Poly<Fe>; 3]) -> Attempt<([Poly<Fe>; 2], Matrix<Fe>)> {
    let (r, polys, (h, epsilon)) = (&model.ring, model.polys(), brackets(&model.ring, g));
    r.is_zero(&epsilon).or_special()?;
    let [c, b, a] = polys.padded(&h[0]);
    let forms = lifted::linear_factors(r, [&a, &b, &c]).or_fault(STAGE)?;
    let to_even = [0, 1].map(|i| {
        let ([a, b], [c, d]) = (forms[i].clone(), forms[1 - i].clone());
        Substitution::new(r, [a, b, c, d], r.one())
    });
    let cubics = to_even.each_ref().map(|map| {
        let [c0, _, c1, _, c2, _, c3] = polys.padded(&map.curve(&model.f));
        polys.poly(vec![calc!(r; c0 * c3 * c3), r.mul(&c1, &c3), c2, r.one()])
    });
    Ok((cubics, Matrix::from_fn(2, 2, |i, j| r.times(2, &to_even[j].tangent()[i][1]))))
}

/// The three forms of [`Quotient::Product`].
fn symmetric_forms(r: &Gf, cubics: &[Poly<Fe>; 2], tangent: &Matrix<Fe>) -> Option<[Poly<Fe>; 3]> {
    let polys = PolyRing(r);
    let [mut product, mut quartic, mut sextic] = [polys.one(), polys.zero(), polys.zero()];
    for (j, cubic) in cubics.iter().enumerate() {
        let omega = polys.poly(vec![tangent[0][j].clone(), tangent[1][j].clone()]);
        let [b, a] = polys.padded(&polys.translate(cubic, &r.mul(&polys.coefficient(cubic, 2), &r.reciprocal(-3))));
        product = polys.mul(&product, &omega);
        quartic = polys.add(&quartic, &polys.scale(&polys.pow(&omega, 4), &a));
        sextic = polys.add(&sextic, &polys.scale(&polys.pow(&omega, 6), &b));
    }
    let unit = product.coefficients().iter().find_map(|c| r.inverse(c))?;
    Some([polys.scale(&product, &unit), quartic, sextic])
}

/// For y² = f over Z/pᵏ, which reduces to the curve of the kernel. It is special if the quotient is a product only modulo p.
pub fn of_lift(kernel: &Lagrangian, base: &Gf, f: &Poly<Fe>) -> Attempt<Quotient> {
    let (l, setting, is_product) = (kernel.l(), fast::setting(kernel)?, codomain(kernel)?.is_none());
    // Conjugate factors need a field of even degree.
    let points = setting.generators[0].jacobian();
    let top = points.over(&points.field().standard(1 + usize::from(is_product))?)?;
    let generators = setting.generators.each_ref().map(|class| top.lift(class));
    let r = &top.field().with_digits(base.digits());
    let (polys, f) = (PolyRing(r), r.embed_poly(base, f));
    let to_quintic = to_monic_quintic(r, &f, &setting.to_quintic);
    let model = &Model::odd(r.clone(), to_quintic.curve(&f));
    let basis = || -> Attempt<_> {
        let random = &mut private_random();
        Ok([torsion::lift(model, l, &generators[0], random)?, torsion::lift(model, l, &generators[1], random)?])
    };
    let restrict = |form: &Poly<Fe>| r.restrict_poly(base, form).or_fault(STAGE);

    if is_product {
        let (cubics, tangent) = if l == 2 {
            richelot_factors(model, &splitting(model, &generators)?)?
        } else {
            lifted::onto_product(model, l, &basis()?)?
        };
        let [a, b, c] = symmetric_forms(r, &cubics, &to_quintic.tangent().mul(r, &tangent)).or_fault(STAGE)?;
        return Ok(Quotient::Product([restrict(&a)?, restrict(&b)?, restrict(&c)?]));
    }
    let (h, tangent) = if l == 2 {
        let ([h1, h2, h3], epsilon) = brackets(r, &splitting(model, &generators)?);
        (polys.scale(&calc!(polys; h1 * h2 * h3), &r.inverse(&epsilon).or_fault(STAGE)?), Matrix::identity(r, 2))
    } else {
        lifted::onto_jacobian(model, l, &basis()?)?
    };
    let back = Substitution::with_tangent(r, &to_quintic.tangent().mul(r, &tangent)).inverse();
    Ok(Quotient::Jacobian(restrict(&back.curve(&h))?))
}
