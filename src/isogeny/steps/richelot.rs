//! (2,2)-isogenies from a Jacobian, by Richelot's formulas.
//!
//! A kernel is a splitting f = G₁G₂G₃ into quadratic forms, which Frobenius may permute. If the three are independent,
//! the quotient is a Jacobian. If not, they share an involution, and the quotient is a product of two elliptic curves.
//! The formulas give the maps up to a point of order 2. For a Jacobian on its default model, they give the images of a
//! few points, and the differential system then gives the fractions.

use super::QuotientMap;
use super::maps::fractions::RationalFunction;
use super::maps::image::Component;
use super::setting::Setting;
use super::system::differential::{System, starts_needed};
use super::system::reconstruction::terms_needed;
use super::{Onto, RationalMaps, assemble};
use crate::algebra::{Fe, Fractions, Gf, Matrix, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Mumford, Substitution};
use crate::quotient::Lagrangian;
use crate::runtime::draws::{Attempt, OrMiss, Random, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::sorting::Arrange;

const STAGE: &str = "Richelot's formulas";

/// Over a field of this size, a few random points usually avoid the special ones.
const LEAST_FIELD: f64 = 500.0;

/// The quotient by a kernel of level 2.
pub fn quotient_map(kernel: &Lagrangian, wanted: Onto) -> Result<QuotientMap> {
    let Some(correspondence) = Correspondence::of_kernel(kernel) else {
        assemble::check_no_model(wanted)?;
        return onto_product(kernel);
    };
    if matches!(wanted, Onto::Any) {
        return correspondence.onto_own_model(kernel);
    }
    let setting = Setting::new(kernel, LEAST_FIELD)?;
    // The pair with O, at infinity, has degree 1. It is sorted last, to be G₃, so that the image of P is that of P − O.
    let mut forms = splitting(&setting.generators);
    forms.arrange_by(|form| form.degree() == 1);
    let centred = Correspondence::new(setting.generators[0].field(), forms).or_fault(STAGE)?;
    let random = &mut private_random();
    retry("compute the isogeny", || {
        assemble::onto_jacobian(&setting, &centred.system(&setting, random)?, wanted, random)
    })
}

/// The default model of the quotient, unless that is a product.
pub fn codomain(kernel: &Lagrangian) -> Result<Option<Curve>> {
    let Some(correspondence) = Correspondence::of_kernel(kernel) else { return Ok(None) };
    let base = kernel.jacobian().field();
    let h = correspondence.field.restrict_poly(base, &correspondence.codomain()).or_fault(STAGE)?;
    assemble::choose_model(base, &h, None, Onto::Default).map(|(curve, _)| Some(curve))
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

    /// On the kernel's own curve, with a rational G₃ if there is one.
    fn of_kernel(kernel: &Lagrangian) -> Option<Correspondence> {
        let (source, top) = (kernel.jacobian().curve(), kernel.field_of_points());
        let mut forms = splitting(kernel.generators());
        forms.arrange_by(|form| top.restrict_poly(source.field(), form).is_some());
        // The forms are monic, so G₃ takes the leading coefficient of f.
        forms[2] =
            PolyRing(top).scale(&forms[2], &top.embed(source.field(), &source.polys().leading(&source.model().f)));
        Correspondence::new(top, forms)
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
        // Modulo aX² + bX + c, it is (slope·X + intercept)/a².
        let slope = calc!(polys; e3 * (b * b - a * c) - e2 * a * b + e1 * a * a);
        let intercept = calc!(polys; e3 * b * c - e2 * a * c + e0 * a * a);
        let below = calc!(polys; a * a * g2 * g3);
        let parts = [(polys.neg(&b), a.clone()), (c, a), (slope, below.clone()), (intercept, below)];
        parts.map(|(above, below)| Fractions(polys).fraction(above, below)).into()
    }

    /// The map onto the model that the formulas give, whose tangent map is the identity. The fractions are over the base
    /// field if G₃ is.
    fn onto_own_model(&self, kernel: &Lagrangian) -> Result<QuotientMap> {
        let (source, top) = (kernel.jacobian().curve(), &self.field);
        let (k, polys, [g1, g2, g3]) = (source.field(), PolyRing(top), &self.g);
        (calc!(polys; g1 * g2 * g3) == top.embed_poly(k, &source.model().f)).or_fault(STAGE)?;
        let field = if top.restrict_poly(k, g3).is_some() { k } else { top };
        let restrict =
            |fraction: &RationalFunction| fraction.try_map(|part| top.restrict_poly(field, part)).or_fault(STAGE);
        let fractions = self.fractions().iter().map(restrict).collect::<Result<_>>()?;
        let curve = Curve::plain(k, top.restrict_poly(k, &self.codomain()).or_fault(STAGE)?)?;
        let components = vec![Component { curve, maps: RationalMaps::new(field, fractions) }];
        Ok(QuotientMap { kernel: kernel.clone(), components, tangent: Matrix::identity(k, 2), is_centred: false })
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
fn even_models(kernel: &Lagrangian) -> Result<[Substitution; 2]> {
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
    let differential = to_even.tangent().rows().iter().map(|row| field.times(2, &row[1])).collect();

    let polys = PolyRing(field);
    let [a, b, c, d] = to_even.matrix.clone();
    let (above, below) = (polys.poly(vec![b, a]), polys.poly(vec![d, c]));
    let fractions = vec![
        Fractions(polys).fraction(polys.scale(&polys.square(&above), &c3), polys.square(&below)),
        Fractions(polys).fraction(polys.constant(c3), polys.pow(&below, 3)),
    ];
    let curve = Curve::plain(field, cubic).ok().or_fault(STAGE)?;
    Ok((Component { curve, maps: RationalMaps::new(field, fractions) }, differential))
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
