//! (2,2)-isogenies from a Jacobian, by Richelot's formulas.
//!
//! A kernel is a splitting f = G₁G₂G₃ into quadratic forms, which Frobenius may permute. If the three are independent,
//! the quotient is a Jacobian. If not, they share an involution, and the quotient is a product of two elliptic curves.
//! Either way the formulas give the images of a few points, and the differential system then gives the fractions.

use super::maps::fractions::RationalFunction;
use super::maps::image::Component;
use super::setting::Setting;
use super::step::{QuotientMap, Target};
use super::system::differential::{System, starts_needed};
use super::system::elliptic::{EllipticSystem, elliptic_terms_needed};
use super::system::reconstruction::terms_needed;
use super::{RationalMaps, assemble};
use crate::algebra::{Fe, Fractions, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Model, Mumford, Substitution};
use crate::quotient::Kernel;
use crate::runtime::draws::{Attempt, Meaning, Random, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::sorting::Arrange;

const STAGE: &str = "Richelot's formulas";

/// Room for a few random points to avoid the special ones.
const LEAST_FIELD: f64 = 500.0;

/// The quotient by a kernel of level 2, onto the model `wanted` if one is given.
pub fn quotient_map(kernel: &Kernel, wanted: Option<&Curve>) -> Result<QuotientMap> {
    let setting = Setting::new(kernel, LEAST_FIELD)?;
    let random = &mut private_random();
    // The pair with O, at infinity, has degree 1.
    let mut forms = splitting(&setting.generators);
    forms.arrange_by(|form| form.degree() == 1);
    let Some(correspondence) = Correspondence::new(setting.generators[0].field(), forms) else {
        assemble::check_no_model(wanted)?;
        return retry("compute the isogeny", || onto_product(&setting, random));
    };
    retry("compute the isogeny", || {
        assemble::onto_jacobian(&setting, &correspondence.system(&setting, random)?, wanted, random)
    })
}

/// The same for a step inside a chain, where any model will do, so that no root is taken. `None` if the quotient is a
/// product, or if Frobenius fixes none of the Gᵢ.
pub fn onto_any_model(kernel: &Kernel) -> Result<Option<QuotientMap>> {
    let (source, top) = (kernel.jacobian().curve(), kernel.field_of_points());
    let (k, polys) = (source.field(), PolyRing(top));
    let mut forms = splitting(kernel.generators());
    forms.arrange_by(|form| top.restrict_poly(k, form).is_some());
    let f = top.embed_poly(k, &source.model().f);
    forms[2] = polys.scale(&forms[2], &polys.leading(&f));
    (calc!(polys; forms[0] * forms[1] * forms[2]) == f).or_fault(STAGE)?;
    let has_rational_form = top.restrict_poly(k, &forms[2]).is_some();
    let Some(correspondence) = Correspondence::new(top, forms).filter(|_| has_rational_form) else { return Ok(None) };
    let restrict = |fraction: &RationalFunction| fraction.try_map(|part| top.restrict_poly(k, part)).or_fault(STAGE);
    let fractions = correspondence.fractions().iter().map(restrict).collect::<Result<_>>()?;
    let curve = Curve::plain(k, top.restrict_poly(k, &correspondence.codomain()).or_fault(STAGE)?)?;
    let target = Target::Jacobian(Box::new(Component { curve, maps: RationalMaps::new(k, fractions) }));
    Ok(Some(QuotientMap { kernel: kernel.clone(), target, tangent: Matrix::identity(k, 2), is_centred: false }))
}

/// The three monic Gᵢ, from a basis of the kernel. A class of order 2 is a pair of branch points.
fn splitting(basis: &[Class]) -> [Poly<Fe>; 3] {
    [&basis[0], &basis[1], &basis[0].add(&basis[1])].map(|class| class.pair().u.clone())
}

/// [a, b] = a′b − ab′, whose roots are the fixed points of the involution that swaps those of a and those of b.
fn bracket(polys: PolyRing<Gf>, a: &Poly<Fe>, b: &Poly<Fe>) -> Poly<Fe> {
    calc!(polys; polys.derivative(a) * b - a * polys.derivative(b))
}

/// From y² = G₁G₂G₃ to Y² = H₁H₂H₃/ε, where H₁ = [G₂, G₃] and so on in a cycle, and Σ Gᵢ(x)Hᵢ(X) = −ε(x − X)².
///
/// The point (x, y) goes to the two points with G₁(x)H₁(X) + G₂(x)H₂(X) = 0 and yY = G₁(x)H₁(X)(x − X). A root of G₃
/// goes to two opposite points. So if the origin O is one, this is the image of P − O.
struct Correspondence {
    /// It holds the Gᵢ.
    field: Gf,
    g: [Poly<Fe>; 3],
    h: [Poly<Fe>; 3],
    over_epsilon: Fe,
}

impl Correspondence {
    /// Unless the Gᵢ are dependent.
    fn new(k: &Gf, g: [Poly<Fe>; 3]) -> Option<Correspondence> {
        let polys = PolyRing(k);
        let h = [0, 1, 2].map(|i| bracket(polys, &g[(i + 1) % 3], &g[(i + 2) % 3]));
        // The coefficient of X² in the identity, at x = 0.
        let minus_epsilon =
            (0..3).fold(k.zero(), |sum, i| calc!(k; sum + polys.coefficient(&g[i], 0) * polys.coefficient(&h[i], 2)));
        Some(Correspondence { over_epsilon: k.inverse(&k.neg(&minus_epsilon))?, field: k.clone(), g, h })
    }

    fn codomain(&self) -> Poly<Fe> {
        let (polys, [h1, h2, h3]) = (PolyRing(&self.field), &self.h);
        polys.scale(&calc!(polys; h1 * h2 * h3), &self.over_epsilon)
    }

    /// The image of (x, y) as [S, P, R, T].
    fn fractions(&self) -> Vec<RationalFunction> {
        let polys = PolyRing(&self.field);
        let [g1, g2, g3] = &self.g;
        let [first, second]: [[Poly<Fe>; 3]; 2] = [0, 1].map(|i| polys.padded(&self.h[i]).map(|c| polys.constant(c)));
        // The two abscissae are the roots of aX² + bX + c.
        let [c, b, a] = [0, 1, 2].map(|i| calc!(polys; g1 * first[i] + g2 * second[i]));
        // Y/y = H₁(X)(x − X)/G₂G₃, and that numerator is e₃X³ + e₂X² + e₁X + e₀.
        let (x, [h0, h1, h2]) = (polys.x(), &first);
        let [e0, e1, e2, e3] = [polys.mul(h0, &x), calc!(polys; h1 * x - h0), calc!(polys; h2 * x - h1), polys.neg(h2)];
        let slope = calc!(polys; e3 * (b * b - a * c) - e2 * a * b + e1 * a * a);
        let intercept = calc!(polys; e3 * b * c - e2 * a * c + e0 * a * a);
        let below = calc!(polys; a * a * g2 * g3);
        let parts = [(polys.neg(&b), a.clone()), (c, a), (slope, below.clone()), (intercept, below)];
        parts.map(|(above, below)| Fractions(polys).fraction(above, below)).into()
    }

    /// Frobenius can only swap G₁ and G₂, which changes nothing. So the system is over the sampling field.
    fn system(&self, setting: &Setting, random: &mut Random) -> Attempt<System> {
        let (k, top) = (&setting.field, &self.field);
        let restrict = |f: &Poly<Fe>| top.restrict_poly(k, f).or_fault(STAGE);
        let h = restrict(&self.codomain())?;
        let maps = RationalMaps::new(top, self.fractions());
        let mut starts = Vec::new();
        for _ in 0..starts_needed(k, terms_needed(2)) {
            let point = setting.quintic.model().random_point(random).or_special()?;
            let image = maps.evaluate(&point.each_ref().map(|c| top.embed(k, c))).or_special()?;
            starts.push((point, Mumford { u: restrict(&image.u)?, v: restrict(&image.v)?, tilt: 0 }));
        }
        // Σ Xʲ dX/Y pulls back to xʲ dx/y.
        let tangent = Matrix::identity(k, 2);
        Ok(System { ring: k.clone(), f: setting.quintic.model().f.clone(), h, tangent, starts, gaussian: None })
    }
}

/// The two substitutions x ↦ s/t and x ↦ t/s, where s and t vanish at the fixed points of the involution. After either,
/// f is even. They lie over the base field, or are conjugate over its quadratic extension.
fn even_models(kernel: &Kernel) -> Result<[Substitution; 2]> {
    let (base, top) = (kernel.jacobian().field(), kernel.field_of_points());
    let polys = PolyRing(top);
    let [first, second] = [0, 1].map(|i| &kernel.generators()[i].pair().u);
    // There is only one such involution, so this is rational once it is monic.
    let fixed = top.restrict_poly(base, &polys.normalise(&bracket(polys, first, second))).or_fault(STAGE)?;
    let k = base.extension(if PolyRing(base).roots(&fixed).is_empty() { 2 } else { 1 })?;
    let roots = PolyRing(&k).roots(&k.embed_poly(base, &fixed));
    let mut forms: Vec<[Fe; 2]> = roots.iter().map(|root| [k.one(), k.neg(root)]).collect();
    forms.extend((fixed.degree() == 1).then(|| [k.zero(), k.one()]));
    let [s, t] = <[[Fe; 2]; 2]>::try_from(forms).ok().or_fault(STAGE)?;
    let ratio = |[a, b]: &[Fe; 2], [c, d]: &[Fe; 2]| Substitution {
        ring: k.clone(),
        matrix: [a, b, c, d].map(Fe::clone),
        e: k.one(),
    };
    Ok([ratio(&s, &t), ratio(&t, &s)])
}

/// On the even model y² = c₃x⁶ + c₂x⁴ + c₁x² + c₀, the map (x, y) ↦ (c₃x², c₃y) goes to Y² = X³ + c₂X² + c₁c₃X + c₀c₃².
/// It pulls dX/Y back to 2x dx/y. Gives that factor, and that differential on the user's curve.
fn factor(setting: &Setting, to_even: &Substitution, random: &mut Random) -> Attempt<(Component, [Fe; 2])> {
    let source = setting.kernel.jacobian().curve();
    let field = &to_even.ring;
    let even = to_even.curve(&field.embed_poly(source.field(), &source.model().f));
    let [c0, odd1, c1, odd3, c2, odd5, c3] = PolyRing(field).padded(&even);
    [odd1, odd3, odd5].iter().all(|c| field.is_zero(c)).or_fault(STAGE)?;
    let cubic = PolyRing(field).poly(vec![calc!(field; c0 * c3 * c3), field.mul(&c1, &c3), c2, field.one()]);
    let differential = [0, 1].map(|row| field.times(2, &to_even.tangent()[row][1]));

    let k = &setting.field.compositum(field)?;
    let above = source.base_change(k)?;
    let target = Model::odd(k.clone(), k.embed_poly(field, &cubic));
    let (to_even, c3) = (to_even.lift(k), k.embed(field, &c3));
    let cover = |[x, y]: &[Fe; 2]| target.point(&calc!(k; c3 * x * x), &k.mul(&c3, y));
    // The involution moves every branch point, so O is affine on the even model.
    let [a, _, c, _] = &to_even.matrix;
    let origin = match setting.origin() {
        Some(x) => to_even.point(&[k.embed(&setting.field, &x), k.zero()]),
        None => k.div(a, c).map(|x| [x, k.zero()]),
    };
    let offset = cover(&origin.or_fault(STAGE)?);
    let mut starts = Vec::new();
    for _ in 0..starts_needed(k, elliptic_terms_needed(2)) {
        let point = above.model().random_point(random).or_special()?;
        let image = target.sub(&cover(&to_even.point(&point).or_special()?), &offset).or_fault(STAGE)?;
        starts.push((point, image));
    }
    let lambda = differential.each_ref().map(|c| k.embed(field, c));
    let system = EllipticSystem { f: above.model().f.clone(), cubic: target, lambda, starts };
    let maps = system.rational_maps(&setting.origin_field.compositum(field)?, 2, random)?;
    Ok((Component { curve: Curve::plain(field, cubic).ok().or_fault(STAGE)?, maps }, differential))
}

fn onto_product(setting: &Setting, random: &mut Random) -> Attempt<QuotientMap> {
    let [first, second] = even_models(&setting.kernel)?;
    let (first, first_column) = factor(setting, &first, random)?;
    let (second, second_column) = factor(setting, &second, random)?;
    let tangent = Matrix::from_rows(vec![first_column.to_vec(), second_column.to_vec()]).transpose();
    Ok(QuotientMap {
        kernel: setting.kernel.clone(),
        target: Target::Product(Box::new([first, second])),
        tangent,
        is_centred: true,
    })
}
