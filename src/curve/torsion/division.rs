//! Points of odd prime order l with no point count, as the roots of a division polynomial.

use num_integer::Integer;

use super::double_points::SpaceCurve;
use super::span::combinations;
use crate::algebra::{Fe, Gf, Poly, PolyRing, Ring, primes};
use crate::curve::elliptic::{DivisionPolynomials, points_of_polynomial};
use crate::curve::{Class, Curve, Jacobian, Mumford, Span, Subgroup, Substitution};
use crate::runtime::draws::{Attempt, OrMiss, private_random, retry};
use crate::runtime::error::{Error, Result};
use crate::runtime::items::Gather;
use crate::runtime::limits;
use crate::runtime::progress::Task;

const STAGE: &str = "the roots of the division polynomial";

/// Whether a division polynomial can serve, where the order of the group could not for the given cause.
pub fn check_division(jacobian: &Jacobian, l: u64, cause: Error) -> Result<()> {
    let curve = jacobian.curve();
    // In genus 2 the field must leave room for a model on which the classes have different coordinates.
    let is_roomy = curve.field().order() > l.saturating_pow(8).into();
    let limit = match curve.genus() {
        1 if l > 2 && curve.weierstrass().is_ok() => limits::DIVISION_PRIME[0],
        2 if l > 2 && curve.is_hyperelliptic() && (is_roomy || l > limits::DIVISION_PRIME[1]) => {
            limits::DIVISION_PRIME[1]
        }
        _ => return Err(cause),
    };
    if l <= limit {
        return Ok(());
    }
    let error = error!(
        "l = {l} is above {limit}, the limit for a division polynomial in genus {}, and {}",
        curve.genus(),
        cause.message()
    );
    Err(cause.mend().into_iter().fold(error, Error::help))
}

/// The extension that some points lie over, unless it is too large.
pub fn root_field(base: &Gf, degree: usize) -> Result<Gf> {
    if degree as f64 * primes::log2(&base.order()) > limits::ROOT_FIELD_BITS as f64 {
        bail!(
            "these points lie over an extension of degree {degree}, whose order has more than the limit of {} bits",
            limits::ROOT_FIELD_BITS
        );
    }
    base.extension(degree)
}

/// All of J[l], once [`check_division`] has passed.
pub fn whole_torsion(jacobian: &Jacobian, l: u64) -> Result<Subgroup> {
    if jacobian.genus() == 2 {
        return DividedTorsion::with(jacobian, l, &|torsion| torsion.span_of_roots(&torsion.polynomial));
    }
    let psi = DivisionPolynomials::new(&jacobian.curve().weierstrass()?).in_x(l);
    let basis: Vec<Class> =
        points_of_polynomial(jacobian, &psi, &(l * l).into())?.into_iter().map(|(_, class)| class).gather();
    Subgroup::of_span(jacobian, l, &Span::of_basis(l, &basis))?.ok().or_fault(STAGE)
}

/// In genus 2, for each n: a subgroup that holds the classes of order l which the n-th power of Frobenius fixes up to sign,
/// and on which its power 4n is trivial. It is left out if they are too few to fill a plane.
pub fn fixed_torsion(jacobian: &Jacobian, l: u64, powers: [usize; 2]) -> Result<[Option<Subgroup>; 2]> {
    DividedTorsion::with(jacobian, l, &|torsion| {
        let polys = jacobian.curve().polys();
        let conjugates = polys.frobenius_powers(&torsion.polynomial, powers[0].max(powers[1]));
        let span = |n: usize| {
            let fixed = polys.gcd(&torsion.polynomial, &polys.sub(&conjugates[n - 1], &polys.x()));
            let most = 2 * fixed.degree() as u64 * torsion.classes_per_root() as u64;
            (most + 1 >= l * l).then(|| torsion.span_of_roots(&fixed)).transpose()
        };
        Ok([span(powers[0])?, span(powers[1])?])
    })
}

/// J[l] in genus 2, up to sign, as the roots of one polynomial.
struct DividedTorsion {
    jacobian: Jacobian,
    l: u64,
    /// Onto a sextic on which no class of order l has a point at infinity.
    to_sextic: Substitution,
    sextic: Jacobian,
    space_curve: SpaceCurve,
    /// Its roots are the mean abscissae of the classes.
    polynomial: Poly<Fe>,
}

impl DividedTorsion {
    /// Does some work with it, on as many random models as that needs.
    fn with<T>(jacobian: &Jacobian, l: u64, work: &dyn Fn(&DividedTorsion) -> Attempt<T>) -> Result<T> {
        let (k, random) = (jacobian.field(), &mut private_random());
        retry("compute the division polynomial", || {
            let to_sextic = Substitution::to_infinity(k, &k.random(random));
            let f = Some(to_sextic.curve(&jacobian.model().f)).filter(|f| f.degree() == 6).or_special()?;
            let space_curve = SpaceCurve::new(k, &f, l as usize, random)?;
            let polynomial = space_curve.eliminant(random)?;
            let sextic = Jacobian::new(&Curve::plain(k, f)?);
            work(&DividedTorsion { jacobian: jacobian.clone(), l, to_sextic, sextic, space_curve, polynomial })
        })
    }

    /// The most, up to sign. It is 2 where l kills both P₁ + P₂ − K and P₁ − P₂.
    fn classes_per_root(&self) -> usize {
        if 2 * self.polynomial.degree() as u64 + 1 == self.l.pow(4) { 1 } else { 2 }
    }

    /// The span of the classes that are roots of a factor of the polynomial.
    fn span_of_roots(&self, factor: &Poly<Fe>) -> Attempt<Subgroup> {
        let (base, l) = (self.jacobian.field(), self.l);
        let mut factors: Vec<Poly<Fe>> = PolyRing(base).factor(factor).into_iter().map(|(own, _)| own).gather();
        // Frobenius may permute the classes of one root and their opposites.
        let k = &root_field(
            base,
            2 * self.classes_per_root() * factors.iter().fold(1, |lcm: usize, own| lcm.lcm(&own.degree())),
        )?;
        let (polys, top) = (PolyRing(k), self.sextic.base_change(k)?);
        let (mut span, task) = (Span::new(top.zero(), l), Task::new("finding the torsion", 4));
        // The roots that the span so far accounts for.
        let mut known: Vec<Fe> = Vec::new();
        while let Some(own) = factors.pop().map(|own| k.embed_poly(base, &own)).filter(|_| span.basis().len() < 4) {
            if known.iter().any(|s| k.is_zero(&polys.evaluate(&own, s))) {
                continue;
            }
            for mut class in self.classes(&top, &polys.one_root(&own))? {
                while span.basis().len() < 4 && span.coordinates(&class)?.is_none() {
                    span.push(class.clone());
                    task.advance(1);
                    class = class.frobenius(base);
                }
            }
            if span.basis().len() < 4 && self.classes_per_root() == 1 {
                let points = combinations(top.zero(), span.basis().iter().map(|class| (class.clone(), l)).gather());
                known = points
                    .skip(1)
                    .map(|class| k.mul(&polys.coefficient(&class.pair().u, 1), &k.reciprocal(-2)))
                    .gather();
            }
        }
        let (back, home) = (self.to_sextic.inverse().lift(k), self.jacobian.base_change(k)?);
        let basis: Vec<Class> = span.basis().iter().map(|class| back.class(class, &home)).gather();
        Ok(Subgroup::of_span(&self.jacobian, l, &Span::of_basis(l, &basis))?.ok().or_fault(STAGE)?)
    }

    /// The classes of order l with this mean abscissa s, up to sign. In z = x − s each is (z² − w, r + tz).
    fn classes(&self, top: &Jacobian, s: &Fe) -> Attempt<Vec<Class>> {
        let (k, polys) = (top.field(), top.curve().polys());
        let w = self.space_curve.partner(k, s)?;
        let u = polys.poly(vec![k.neg(&w), k.zero(), k.one()]);
        // (r + tz)² = α + βz, so r² + t²w = α, and r² − t²w is the product of the two ordinates, which is known up to its sign.
        let [alpha, beta] = polys.padded(&polys.reduce(&polys.translate(&top.model().f, s), &u));
        let product = k.sqrt(&calc!(k; alpha * alpha - beta * beta * w)).or_special()?;
        let with_product = |product: Fe| {
            let r = k.sqrt(&calc!(k; (alpha + product) * k.reciprocal(2)))?;
            let t = k.div(&beta, &k.times(2, &r)).or_else(|| k.sqrt(&k.div(&alpha, &w)?))?;
            (calc!(k; r * r + t * t * w) == alpha && calc!(k; 2 * r * t) == beta).then_some(())?;
            let [u, v] = [u.clone(), polys.poly(vec![r, t])].map(|own| polys.translate(&own, &k.neg(s)));
            Some(top.class(Mumford { u, v, tilt: 0 })).filter(|class| class.times(&self.l.into()).is_zero())
        };
        let found: Vec<Class> = [k.neg(&product), product].into_iter().filter_map(with_product).gather();
        (!found.is_empty()).then_some(found).or_special()
    }
}
