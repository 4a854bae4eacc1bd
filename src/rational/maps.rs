//! The rational maps of an isogeny over Q. From a curve of genus 2 they come from their images modulo primes, and are then
//! checked exactly: they land on the codomain, and pull its differentials back by the tangent matrix.

use super::forms::{Tangent, columns, inverse, pulled_back, rational_roots, substituted, to_infinity};
use super::frobenius::{Frobenius, Shape};
use super::integers::{next_prime, prime_field, ratio, small_fractions};
use super::{Curve, Isogeny, Kernel, Polynomial, Q, QX, Variety};
use crate::algebra::{Fe, Fraction, Fractions, Gf, Poly, PolyRing, Remainders, Ring, Scalar, Scalars};
use crate::isogeny::{RationalMaps, maps_with_tangent};
use crate::runtime::draws::{OrMiss, unless_special};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;
use crate::runtime::progress::Task;

/// Its coefficients are scalars, whose long products and gcds are fast.
pub type RationalFunction = Fraction<Poly<Scalar>>;

const POLYS: PolyRing<Scalars> = PolyRing(&Scalars::Rationals);
pub(super) const RING: Fractions<PolyRing<Scalars>> = Fractions(POLYS);

#[derive(Clone)]
pub struct Maps {
    /// For each factor of the codomain, [S, P, Q, R, T] or [X, Y]. From an elliptic curve with a₁ or a₃ it is [X, Y, Z].
    pub components: Vec<Vec<RationalFunction>>,
    /// Whether they are those of twice the isogeny, as the curve has no rational Weierstrass point to be the origin.
    pub is_doubled: bool,
}

pub(super) fn scalars(f: &Polynomial) -> Poly<Scalar> {
    POLYS.map(f, |c| Scalar::Rational(c.clone()))
}

pub(super) fn fraction(numerator: &Polynomial, denominator: &Polynomial) -> RationalFunction {
    RING.fraction(scalars(numerator), scalars(denominator))
}

/// The numerator of the derivative, over the square of the denominator.
fn slope(above: &Poly<Scalar>, below: &Poly<Scalar>) -> Poly<Scalar> {
    calc!(POLYS; POLYS.derivative(above) * below - above * POLYS.derivative(below))
}

pub(super) fn derivative(f: &RationalFunction) -> RationalFunction {
    RING.fraction(slope(&f.numerator, &f.denominator), POLYS.square(&f.denominator))
}

/// From the [X, Y] of a map into an elliptic curve: the Z for which it is (X, yY + Z) on the equations with their h.
pub(super) fn offset(source: &Curve, target: &Curve, fractions: &[RationalFunction]) -> RationalFunction {
    let half = |f: Polynomial| RING.whole(scalars(&QX.scale(&f, &ratio(1, 2))));
    let [a3, a1, h2] = QX.padded(&target.h).map(|c| half(QX.constant(c)));
    calc!(RING; fractions[1] * half(source.h.clone()) - (h2 * fractions[0] + a1) * fractions[0] - a3)
}

/// The two numerators and their least common denominator.
fn together(a: &RationalFunction, b: &RationalFunction) -> [Poly<Scalar>; 3] {
    let below = POLYS.lcm(&a.denominator, &b.denominator);
    let [a, b] = [a, b].map(|f| POLYS.mul(&f.numerator, &POLYS.quotient(&below, &f.denominator)));
    [a, b, below]
}

/// Whether (x, y) ↦ (X, yY) maps y² = f onto y² = g, and pulls dx/y back to λ·dx/y.
fn is_cover([f, g, lambda]: [&Polynomial; 3], x: &RationalFunction, y: &RationalFunction) -> bool {
    let (n, d, m, e) = (&x.numerator, &x.denominator, &y.numerator, &y.denominator);
    let [g0, g1, g2, g3] = QX.padded(g).map(|c| scalars(&QX.constant(c)));
    let cubic = calc!(POLYS; n * n * (g3 * n + g2 * d) + d * d * (g1 * n + g0 * d));
    calc!(POLYS; scalars(f) * m * m * d * d * d) == calc!(POLYS; cubic * e * e)
        && POLYS.mul(&slope(n, d), e) == calc!(POLYS; scalars(lambda) * m * d * d)
        && !m.is_zero()
}

/// Q, if (x² − Sx + P, y·(Rx + T)) lies on y² = h for each point of y² = f, and satisfies the differential system.
fn checked_norm(
    [f, h]: [&Polynomial; 2],
    tangent: &Tangent,
    fractions: &[RationalFunction],
) -> Option<RationalFunction> {
    let ([s, p, d], [r, t, e]) = (together(&fractions[0], &fractions[1]), together(&fractions[2], &fractions[3]));
    // By Horner's rule, h is (h₁x + h₀)/d⁶ modulo x² − Sx + P.
    let (mut h1, mut h0, mut power) = (POLYS.zero(), scalars(&QX.constant(QX.coefficient(h, 6))), POLYS.one());
    for n in (0..6).rev() {
        power = POLYS.mul(&power, &d);
        let constant = POLYS.scale(&power, &Scalar::Rational(QX.coefficient(h, n)));
        (h1, h0) = (calc!(POLYS; h1 * s + h0 * d), calc!(POLYS; constant - h1 * p));
    }
    let (f, square) = (scalars(f), POLYS.square(&e));
    let scaled = POLYS.mul(&f, &POLYS.pow(&d, 5));
    let lands = calc!(POLYS; scaled * r * (r * s + 2 * t * d)) == POLYS.mul(&h1, &square)
        && calc!(POLYS; scaled * (t * t * d - r * r * p)) == POLYS.mul(&h0, &square);

    let ([l0, l1], mixed) = (columns(tangent).map(|column| scalars(&column)), calc!(POLYS; r * p + t * s));
    let is_solution = POLYS.mul(&slope(&s, &d), &e) == calc!(POLYS; d * d * (t * l0 + r * l1))
        && POLYS.mul(&slope(&p, &d), &e) == calc!(POLYS; d * (mixed * l0 - d * t * l1));
    let norm = calc!(POLYS; f * (t * t * d + r * mixed));
    (lands && is_solution && !norm.is_zero()).then(|| RING.fraction(norm, POLYS.mul(&d, &square)))
}

/// The reductions of the maps of an isogeny, or of twice that, one prime after another.
struct Images<'i> {
    /// From a quintic, unless it is doubled.
    isogeny: &'i Isogeny,
    multiplier: u32,
    /// The last prime of one word, while the differential system can start from the origin.
    large: Option<u64>,
    /// Otherwise the kernel is found modulo each small prime.
    small: Vec<u64>,
    last_small: u64,
}

impl Images<'_> {
    fn by_system(&mut self, p: u64) -> Result<Option<Vec<RationalMaps>>> {
        let k = &prime_field(p);
        let (Ok(source), Ok((end, tangent))) = (self.isogeny.kernel.curve.base_change(k), self.isogeny.reduced_end(k))
        else {
            return Ok(None);
        };
        let f = &source.model().f;
        // Twice the isogeny kills the differences of Weierstrass points, so any of them serves.
        let origin = if f.degree() == 6 { source.polys().roots(f).pop() } else { None };
        if f.degree() == 6 && origin.is_none() {
            return Ok(None);
        }
        let level = self.isogeny.kernel.level * u64::from(self.multiplier.pow(2));
        let tangent = tangent.map(|entry| k.times(self.multiplier, entry));
        let maps =
            unless_special(maps_with_tangent(k, [f, &end.curve(0).model().f], &tangent, origin.as_ref(), level))?;
        self.large = self.large.filter(|_| maps.is_some());
        Ok(maps.map(|maps| vec![maps]))
    }

    fn by_kernel(&self, p: u64) -> Result<Option<Vec<RationalMaps>>> {
        let k = &prime_field(p);
        if self.isogeny.kernel.curve.base_change(k).is_err() || self.isogeny.reduced_end(k).is_err() {
            return Ok(None);
        }
        let multiple = self.isogeny.base_change(k)?.times(&self.multiplier.into())?;
        Ok(Some(multiple.rational_maps()?.to_vec()).filter(|maps| maps[0].field == *k))
    }

    fn next(&mut self) -> Result<Vec<RationalMaps>> {
        loop {
            self.large = self.large.map(next_prime);
            let found = match self.large {
                Some(p) => self.by_system(p)?,
                None => {
                    if self.small.is_empty() {
                        let Kernel { curve, level, .. } = &self.isogeny.kernel;
                        self.small =
                            Frobenius::new(curve).primes_above(self.last_small, curve, *level, Shape::OneStep, 0.0)?;
                        self.last_small = self.small.iter().copied().fold(0, u64::max);
                        // Those with the smaller fields of points.
                        self.small.truncate(self.small.len() / 2);
                    }
                    let p = self.small.remove(0);
                    self.by_kernel(p)?
                }
            };
            if let Some(found) = found {
                return Ok(found);
            }
        }
    }
}

/// The numerator and the denominator of each fraction in turn. `accept` gets them once they are recognised.
fn from_images(mut images: Images, accept: &dyn Fn(&[Polynomial]) -> Option<Maps>) -> Result<Maps> {
    let (mut lengths, mut known, mut next_try) = (Vec::new(), Remainders::new(0), 0);
    let mut task = Task::new("finding the maps modulo primes", 1);
    while known.bits() <= limits::RATIONAL_MAPS_BITS {
        let maps = images.next()?;
        let (k, mut own, mut residues): (&Gf, _, Vec<Fe>) = (&maps[0].field, Vec::new(), Vec::new());
        for part in maps.iter().flat_map(|own| &own.fractions).flat_map(|f| [&f.numerator, &f.denominator]) {
            own.push(part.coefficients().len());
            residues.extend_from_slice(part.coefficients());
        }
        // At an unlucky prime some degree is lower.
        if residues.len() > lengths.iter().sum() {
            (lengths, known, next_try) = (own, Remainders::new(residues.len()), 0);
        } else if own != lengths {
            continue;
        }
        known.refine_in(k, &residues);
        task.advance(k.characteristic().bits());
        if known.bits() < next_try {
            continue;
        }
        if let Some(mut rest) = small_fractions(&known) {
            let parts: Vec<Polynomial> = lengths.iter().map(|&length| QX.poly(rest.drain(..length).gather())).gather();
            if let Some(maps) = accept(&parts) {
                return Ok(maps);
            }
        }
        next_try = known.bits() * 5 / 4;
        task = Task::new("finding the maps modulo primes", next_try - known.bits());
    }
    bail!("the coefficients of the maps have more than {} bits, which is the limit", limits::RATIONAL_MAPS_BITS / 2;
        "rational_maps(base_change(phi, GF(p))) gives their reductions")
}

impl Isogeny {
    pub fn rational_maps(&self) -> Result<&Maps> {
        if let Some(known) = self.maps.get() {
            return Ok(known);
        }
        self.check_rational_factors("map")?;
        let maps = match &self.kernel.polynomial {
            Some(psi) => self.between_elliptic_curves(psi)?,
            None => self.out_of_genus_two()?,
        };
        Ok(self.maps.get_or_init(|| maps))
    }

    fn between_elliptic_curves(&self, psi: &Polynomial) -> Result<Maps> {
        let (source, target, t) = (&self.kernel.curve, &self.codomain.curves()[0], &self.tangent[0][0]);
        let mut fractions = self.kernel.elliptic_maps(psi, target, t);
        let equations = [&source.completed(), &target.completed(), &QX.constant(t.clone())];
        is_cover(equations, &fractions[0], &fractions[1]).or_fault("the exact check of the maps")?;
        if source.is_group && !(source.h.is_zero() && target.h.is_zero()) {
            fractions.push(offset(source, target, &fractions));
        }
        Ok(Maps { components: vec![fractions], is_doubled: false })
    }

    fn out_of_genus_two(&self) -> Result<Maps> {
        let f = self.kernel.curve.completed();
        let origin = if f.degree() == 6 { rational_roots(&f).into_iter().next() } else { None };
        let is_doubled = f.degree() == 6 && origin.is_none();
        let multiplier = 1 + u32::from(is_doubled);
        // Modulo p the origin is infinity, so the images are those of the map from a quintic.
        let change = origin.as_ref().map_or_else(|| Tangent::identity(&Q, 2), to_infinity);
        let kernel = Kernel { curve: Curve::plain(pulled_back(&f, &inverse(&change))), ..self.kernel.clone() };
        let moved = Isogeny { kernel, tangent: inverse(&change).mul(&Q, &self.tangent), ..self.clone() };
        let large = (!self.codomain.is_product()).then_some(1 << 61);
        let images = Images { isogeny: &moved, multiplier, large, small: Vec::new(), last_small: 1000 };

        let (tangent, [bottom, top]) = (self.tangent.map(|entry| Q.times(multiplier, entry)), columns(&change));
        let accept = |parts: &[Polynomial]| {
            let mut fractions = Vec::new();
            for (index, pair) in parts.chunks(2).enumerate() {
                let degree = pair[0].degree().max(pair[1].degree());
                let back = |part: &Polynomial| {
                    if origin.is_some() { substituted(part, degree, &top, &bottom) } else { part.clone() }
                };
                let (mut above, mut below) = (back(&pair[0]), back(&pair[1]));
                // The ordinates are multiples of y, which changes with the model.
                if if self.codomain.is_product() { index % 2 == 1 } else { index >= 2 } {
                    (above, below) = (QX.scale(&above, &change.determinant(&Q)), QX.mul(&below, &QX.pow(&bottom, 3)));
                }
                fractions.push(fraction(&above, &below));
            }
            let components = checked(&f, &self.codomain, &tangent, fractions)?;
            Some(Maps { components, is_doubled })
        };
        from_images(images, &accept)
    }
}

/// The components, if these fractions are a map from y² = f with this tangent matrix.
fn checked(
    f: &Polynomial,
    end: &Variety,
    tangent: &Tangent,
    mut fractions: Vec<RationalFunction>,
) -> Option<Vec<Vec<RationalFunction>>> {
    if let Variety::Jacobian(curve) = end {
        fractions.insert(2, checked_norm([f, &curve.completed()], tangent, &fractions)?);
        return Some(vec![fractions]);
    }
    let (lambda, mut components) = (columns(tangent), Vec::new());
    for (index, pair) in fractions.chunks(2).enumerate() {
        is_cover([f, &end.curves()[index].completed(), &lambda[index]], &pair[0], &pair[1]).then_some(())?;
        components.push(pair.to_vec());
    }
    Some(components)
}
