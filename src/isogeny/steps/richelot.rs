//! (2,2)-isogenies from a Jacobian, by Richelot's formulas.
//!
//! A kernel is a splitting f = G₁G₂G₃ into quadratic forms, which Frobenius may permute. If the three are independent,
//! the quotient is a Jacobian. If not, they share an involution, and the quotient is a product of two elliptic curves.
//! The formulas give the maps up to a point of order 2, on any model of the quotient.

use super::QuotientMap;
use super::maps::fractions::RationalFunction;
use super::maps::image::Component;
use super::{Onto, RationalMaps, assemble};
use crate::algebra::{Fe, Fractions, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Substitution};
use crate::quotient::Lagrangian;
use crate::runtime::draws::OrMiss;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};
use crate::runtime::sorting::Arrange;

const STAGE: &str = "Richelot's formulas";

/// The quotient by a kernel of level 2.
pub fn quotient_map(kernel: &Lagrangian, wanted: Onto) -> Result<QuotientMap> {
    let Some(correspondence) = Correspondence::of_kernel(kernel) else {
        assemble::check_no_model(wanted)?;
        return onto_product(kernel);
    };
    let (source, top) = (kernel.jacobian().curve(), &correspondence.field);
    let (k, polys, [g1, g2, g3]) = (source.field(), PolyRing(top), &correspondence.g);
    (calc!(polys; g1 * g2 * g3) == top.embed_poly(k, &source.model().f)).or_fault(STAGE)?;
    let (curve, onto) = correspondence.model(k, wanted)?;
    // The fractions are over the base field if G₃ is.
    let field = if top.restrict_poly(k, g3).is_some() { k } else { top };
    let restrict =
        |fraction: &RationalFunction| fraction.try_map(|part| top.restrict_poly(field, part)).or_fault(STAGE);
    let fractions = correspondence.fractions(&onto.lift(top)).iter().map(restrict).gather::<Result<_>>()?;
    let components = vec![Component::new(curve, RationalMaps::new(field, fractions))];
    Ok(QuotientMap { kernel: kernel.clone(), components, tangent: onto.tangent(), is_centred: false })
}

/// The default model of the quotient, unless that is a product.
pub fn codomain(kernel: &Lagrangian) -> Result<Option<Curve>> {
    let Some(correspondence) = Correspondence::of_kernel(kernel) else { return Ok(None) };
    correspondence.model(kernel.jacobian().field(), Onto::Default).map(|(curve, _)| Some(curve))
}

/// The right side of some model of the quotient, which takes no root to find, unless that is a product.
pub fn sextic(kernel: &Lagrangian) -> Option<Poly<Fe>> {
    Correspondence::of_kernel(kernel)?.sextic(kernel.jacobian().field())
}

/// The three monic Gᵢ, from a basis of the kernel. A class of order 2 is a pair of branch points, and two of a kernel share none.
fn splitting(basis: &[Class]) -> [Poly<Fe>; 3] {
    let (curve, [first, second]) = (basis[0].jacobian().curve(), [0, 1].map(|i| basis[i].pair().u.clone()));
    let polys = curve.polys();
    let third = polys.normalise(&polys.quotient(&curve.model().f, &polys.mul(&first, &second)));
    [first, second, third]
}

/// [a, b] = a′b − ab′, whose roots are the fixed points of the involution that swaps those of a and those of b.
fn bracket(polys: PolyRing<Gf>, a: &Poly<Fe>, b: &Poly<Fe>) -> Poly<Fe> {
    let (k, [a0, a1, a2], [b0, b1, b2]) = (polys.0, polys.padded(a), polys.padded(b));
    polys.poly(vec![calc!(k; a1 * b0 - a0 * b1), calc!(k; 2 * (a2 * b0 - a0 * b2)), calc!(k; a2 * b1 - a1 * b2)])
}

/// From y² = G₁G₂G₃ to Y² = H₁H₂H₃/ε, where H₁ = [G₂, G₃] and so on in a cycle, and Σ Gᵢ(x)Hᵢ(X) = −ε(x − X)².
///
/// The point (x, y) goes to the two points with G₁(x)H₁(X) + G₂(x)H₂(X) = 0 and yY = G₁(x)H₁(X)(x − X). The tangent map
/// is the identity.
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

    /// On the kernel's own curve, with a rational G₃ if there is one.
    fn of_kernel(kernel: &Lagrangian) -> Option<Correspondence> {
        let (source, top) = (kernel.jacobian().curve(), kernel.field_of_points());
        let mut forms = splitting(kernel.generators());
        if top != source.field() {
            forms.arrange_by(|form| top.restrict_poly(source.field(), form).is_some());
        }
        // The forms are monic, so G₃ takes the leading coefficient of f.
        forms[2] =
            PolyRing(top).scale(&forms[2], &top.embed(source.field(), &source.polys().leading(&source.model().f)));
        Correspondence::new(top, forms)
    }

    fn sextic(&self, base: &Gf) -> Option<Poly<Fe>> {
        let (polys, [h1, h2, h3]) = (PolyRing(&self.field), &self.h);
        self.field.restrict_poly(base, &calc!(polys; polys.scale(h1, &self.over_epsilon) * h2 * h3))
    }

    /// The codomain, with the substitution onto it from the model of the formulas.
    fn model(&self, base: &Gf, wanted: Onto) -> Result<(Curve, Substitution)> {
        let (top, polys, sextic) = (&self.field, PolyRing(&self.field), self.sextic(base).or_fault(STAGE)?);
        if matches!(wanted, Onto::Any) {
            return Ok((Curve::plain(base, sextic)?, Substitution::identity(base)));
        }
        let rational = gathered(self.h.iter().filter_map(|h| top.restrict_poly(base, &polys.normalise(h))));
        assemble::choose_model(base, &sextic, &rational, wanted)
    }

    /// The image of (x, y) after a substitution, as [S, P, R, T].
    fn fractions(&self, onto: &Substitution) -> Vec<RationalFunction> {
        let (k, polys, [g1, g2, g3], back) = (&self.field, PolyRing(&self.field), &self.g, onto.inverse());
        // From here on X and Y are the new coordinates, and the Hᵢ are forms in X.
        let [first, second]: [[Poly<Fe>; 3]; 2] =
            [0, 1].map(|i| polys.padded(&back.pull_back(&self.h[i], 2)).map(|c| polys.constant(c)));
        // The two abscissae are the roots of aX² + bX + c.
        let [c, b, a] = [0, 1, 2].map(|i| calc!(polys; g1 * first[i] + g2 * second[i]));
        // The factor x − X becomes m₁X + m₀. So Y/y is H₁(X)(m₁X + m₀) = e₃X³ + e₂X² + e₁X + e₀, over G₂G₃ and a constant.
        let [m1, m0] = [0, 1].map(|i| polys.poly(vec![k.neg(&back.matrix[i]), back.matrix[i + 2].clone()]));
        let [h0, h1, h2] = &first;
        let [e0, e1, e2, e3] =
            [polys.mul(h0, &m0), calc!(polys; h1 * m0 + h0 * m1), calc!(polys; h2 * m0 + h1 * m1), polys.mul(h2, &m1)];
        // Modulo aX² + bX + c, it is (slope·X + intercept)/a².
        let slope = calc!(polys; e3 * (b * b - a * c) - e2 * a * b + e1 * a * a);
        let intercept = calc!(polys; e3 * b * c - e2 * a * c + e0 * a * a);
        let below = calc!(polys; a * a * g2 * polys.scale(g3, &back.e));
        let parts = [(polys.neg(&b), a.clone()), (c, a), (slope, below.clone()), (intercept, below)];
        parts.map(|(above, below)| Fractions(polys).fraction(above, below)).into()
    }
}

/// The two substitutions x ↦ s/t and x ↦ t/s, where s and t vanish at the fixed points of the involution. After either,
/// f is even. They lie over the base field, or are conjugate over its quadratic extension.
fn even_models(kernel: &Lagrangian) -> Result<[Substitution; 2]> {
    let (base, top) = (kernel.jacobian().field(), kernel.field_of_points());
    let polys = PolyRing(top);
    let [first, second] = [0, 1].map(|i| &kernel.generators()[i].pair().u);
    // There is only one such involution, so this is rational once it is monic.
    let fixed = top.restrict_poly(base, &polys.normalise(&bracket(polys, first, second))).or_fault(STAGE)?;
    let rational = PolyRing(base).roots(&fixed);
    let k = base.extension(if rational.is_empty() { 2 } else { 1 })?;
    let roots = if rational.is_empty() { PolyRing(&k).roots(&k.embed_poly(base, &fixed)) } else { rational };
    let mut forms: Vec<[Fe; 2]> = roots.iter().map(|root| [k.one(), k.neg(root)]).gather();
    forms.extend((fixed.degree() == 1).then(|| [k.zero(), k.one()]));
    let [s, t] = <[[Fe; 2]; 2]>::try_from(forms).ok().or_fault(STAGE)?;
    let ratio = |[a, b]: &[Fe; 2], [c, d]: &[Fe; 2]| Substitution::new(&k, [a, b, c, d].map(Fe::clone), k.one());
    Ok([ratio(&s, &t), ratio(&t, &s)])
}

/// On the even model y² = c₃x⁶ + c₂x⁴ + c₁x² + c₀, the map (x, y) ↦ (c₃x², c₃y) goes to Y² = X³ + c₂X² + c₁c₃X + c₀c₃².
/// It pulls dX/Y back to 2x dx/y. Gives that factor, and that differential on the user's curve.
fn factor(source: &Curve, to_even: &Substitution) -> Result<(Component, Vec<Fe>)> {
    let field = &to_even.ring;
    let even = to_even.curve(&field.embed_poly(source.field(), &source.model().f));
    let [c0, odd1, c1, odd3, c2, odd5, c3] = PolyRing(field).padded(&even);
    [odd1, odd3, odd5].iter().all(|c| field.is_zero(c)).or_fault(STAGE)?;
    let cubic = PolyRing(field).poly(vec![calc!(field; c0 * c3 * c3), field.mul(&c1, &c3), c2, field.one()]);
    let differential = to_even.tangent().rows().iter().map(|row| field.times(2, &row[1])).gather();

    let polys = PolyRing(field);
    let [a, b, c, d] = to_even.matrix.clone();
    let (above, below) = (polys.poly(vec![b, a]), polys.poly(vec![d, c]));
    let fractions = vec![
        Fractions(polys).fraction(polys.scale(&polys.square(&above), &c3), polys.square(&below)),
        Fractions(polys).fraction(polys.constant(c3), polys.pow(&below, 3)),
    ];
    let curve = Curve::plain(field, cubic).ok().or_fault(STAGE)?;
    Ok((Component::new(curve, RationalMaps::new(field, fractions)), differential))
}

fn onto_product(kernel: &Lagrangian) -> Result<QuotientMap> {
    let [first, second] = even_models(kernel)?.map(|to_even| factor(kernel.jacobian().curve(), &to_even));
    let ((first, first_column), (second, second_column)) = (first?, second?);
    Ok(QuotientMap {
        kernel: kernel.clone(),
        components: vec![first, second],
        tangent: Matrix::from_rows(vec![first_column, second_column]).transpose(),
        is_centred: false,
    })
}
