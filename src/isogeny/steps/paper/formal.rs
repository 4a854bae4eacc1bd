//! The image of a formal point, and from it the tangent matrix, the series and the fractions (section 6.2).

use std::fmt;
use std::sync::Arc;

use super::ThetaCurve;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring, SeriesRing};
use crate::curve::{Class, Curve, Mumford};
use crate::functions::{Cycle, Method};
use crate::isogeny::steps::maps::fractions::RationalMaps;
use crate::isogeny::steps::system::differential::System;
use crate::isogeny::steps::system::reconstruction::{Expansion, Residues, terms_needed};
use crate::runtime::draws::{
    Attempt, DRAWS, OrMiss, Random, first_of, private_random, separate_random, unless_special,
};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

/// Draws of the auxiliary classes before the point itself is taken to be special.
const ATTEMPTS: usize = 4;

/// F(P(t)) for P(t) = (u₀ + t, v(t)).
pub struct FormalImage {
    pub target: Arc<ThetaCurve>,
    /// P(0).
    pub point: [Fe; 2],
    pub precision: usize,
    /// S, P, R and T.
    pub series: [Poly<Fe>; 4],
}

impl ThetaCurve {
    pub fn source(&self) -> &Curve {
        self.map.quotient.jacobian().curve()
    }

    /// (u(t), v(t)).
    pub fn formal_point(&self, [u, v]: &[Fe; 2], precision: usize) -> Option<[Poly<Fe>; 2]> {
        let ring = SeriesRing::new(self.map.field(), precision);
        let square = ring.truncate(&ring.polys.translate(&self.source().model().f, u));
        Some([ring.truncate(&ring.polys.linear(&self.map.field().neg(u))), ring.sqrt(&square, v)?])
    }

    /// The hyperplane of z(t) = P(t) − O and an auxiliary class z₁.
    ///
    /// X is symmetric, so the value of its section at x is also an Eta function of z, with the zeros X_x and X_(−x−z₁).
    /// That moves the formal parameter from the cycle into the argument.
    fn formal_hyperplane(
        &self,
        z: &Class,
        point: &[Poly<Fe>; 2],
        precision: usize,
        auxiliary: &Class,
    ) -> Attempt<Vec<Poly<Fe>>> {
        let map = &self.map;
        let above = &map.samples.jacobian;
        let k = above.field();
        let ring = SeriesRing::new(k, precision);
        let section = self.section(z, auxiliary)?;
        let point = point.each_ref().map(|c| k.embed_poly(map.field(), c));
        // z itself lies on the Theta divisor of J, where the fast algorithm fails, so everything is translated.
        let offset = above.generic(&mut separate_random(3));
        let zeros = |x: &Class| Cycle::of(&[(1, x), (1, &x.add(&above.lift(auxiliary)).neg())]).translated(&offset);

        // The values matter up to a common factor, so each is divided by that at the first class.
        let mut reference = None;
        let columns = map.coordinates(|x| {
            let at_start = section(x)?;
            let cycle = zeros(x).plus(&(-1).into(), reference.get_or_insert_with(|| zeros(x)));
            let series = match precision {
                1 => ring.one(),
                _ => map
                    .quotient
                    .unscaled_eta(&cycle, Method::Automatic)
                    .ok()?
                    .formal_value(k, &point, precision, &offset)?,
            };
            // The Eta function has an unknown constant, which the value at t = 0 fixes.
            let scale = k.div(&at_start, &ring.polys.coefficient(&series, 0))?;
            Some((0..precision).map(|n| k.mul(&scale, &ring.polys.coefficient(&series, n))).gather())
        });
        let form: Vec<Poly<Fe>> = columns.or_special()?.rows().iter().map(|row| ring.polys.poly(row.clone())).gather();
        let scale = form.iter().find_map(|c| ring.inverse(c)).or_special()?;
        let rational = form.iter().map(|c| k.restrict_poly(map.field(), &ring.mul(c, &scale)));
        Ok(rational.gather::<Option<_>>().or_fault("the hyperplanes of a formal point")?)
    }

    /// The Mumford pair of the two common points, if they are affine and the hyperplanes have no others.
    fn formal_intersection(&self, ring: &SeriesRing<Gf>, forms: &[Vec<Poly<Fe>>; 2]) -> Option<Mumford<Poly<Fe>>> {
        let polys = PolyRing(ring);
        let constant = |c: &Fe| ring.polys.constant(c.clone());
        let [(a1, b1), (a2, b2)] = forms.each_ref().map(|form| self.restricted(ring, constant, form));
        // The first hyperplane is y = v(x), and the second meets it where this cubic vanishes.
        let v = polys.scale(&a1, &ring.neg(&ring.inverse(&b1)?));
        let cubic = polys.sub(&polys.scale(&a1, &b2), &polys.scale(&a2, &b1));
        // Two of its roots lie on Y, so one step of Euclid's algorithm finds them.
        let (_, remainder) =
            polys.div_rem(&calc!(polys; v * v - polys.map(&self.curve.model().f, constant)), &cubic)?;
        let u = polys.monic(&remainder)?;
        let is_common_factor = cubic.degree() == 3 && u.degree() == 2 && polys.reduce(&cubic, &u).is_zero();
        is_common_factor.then(|| Mumford { v: polys.reduce(&v, &u), u, tilt: 0 })
    }
}

impl FormalImage {
    /// For an affine point of the source, in the coordinates where the square is completed.
    pub fn new(
        target: &Arc<ThetaCurve>,
        point: &[Fe; 2],
        precision: usize,
        random: &mut Random,
    ) -> Result<FormalImage> {
        if target.map.field().is_zero(&point[1]) {
            bail!("this is a Weierstrass point, where u is no local parameter"; "take another point");
        }
        unless_special(FormalImage::attempt(target, point, precision, random))?.ok_or_else(|| {
            error!("the image of this point is not a pair of affine points, or the field is too small to tell"; "take another point, or start from working_kernel(V)")
        })
    }

    fn attempt(
        target: &Arc<ThetaCurve>,
        point: &[Fe; 2],
        precision: usize,
        random: &mut Random,
    ) -> Attempt<FormalImage> {
        let jacobian = target.map.quotient.jacobian();
        let ring = SeriesRing::new(target.map.field(), precision);
        let formal = target.formal_point(point, precision).or_special()?;
        let over_v = ring.inverse(&formal[1]).or_special()?;
        let z = jacobian.class(jacobian.model().point(&point[0], &point[1]));
        // Over a small field more of the draws are special.
        let attempts = if target.map.step.is_some() { ATTEMPTS } else { 4 * ATTEMPTS };
        let pair = first_of(attempts, |attempt| {
            let [first, second] = target.auxiliaries(attempt, random);
            let hyperplane = |auxiliary: &Class| target.formal_hyperplane(&z, &formal, precision, auxiliary);
            target.formal_intersection(&ring, &[hyperplane(&first)?, hyperplane(&second)?]).or_special()
        })?;
        let [p, minus_s] = PolyRing(&ring).padded(&pair.u);
        let [t, r] = PolyRing(&ring).padded(&pair.v).map(|c| ring.mul(&c, &over_v));
        Ok(FormalImage {
            target: target.clone(),
            point: point.clone(),
            precision,
            series: [ring.neg(&minus_s), p, r, t],
        })
    }

    /// At a random point where the system is regular, and whose abscissa is not one of those to avoid.
    pub fn at_random(
        target: &Arc<ThetaCurve>,
        precision: usize,
        avoided: &[Fe],
        random: &mut Random,
    ) -> Result<FormalImage> {
        let image = first_of(DRAWS, |_| {
            let point =
                target.source().model().random_point(random).filter(|[u, _]| !avoided.contains(u)).or_special()?;
            let image = FormalImage::attempt(target, &point, precision, random)?;
            let (_, pair) = image.start();
            let has_weierstrass_point = PolyRing(image.field()).gcd(&pair.u, &pair.v).degree() > 0;
            (!has_weierstrass_point).or_special().map(|()| image)
        });
        unless_special(image)?.ok_or_else(
            || error!("the field has too few points with an ordinary image"; "start from working_kernel(V)"),
        )
    }

    pub fn field(&self) -> &Gf {
        self.target.map.field()
    }

    /// P(0) with its image.
    pub(super) fn start(&self) -> ([Fe; 2], Mumford<Fe>) {
        let k = self.field();
        let polys = PolyRing(self.field());
        let [s, p, r, t] = self.series.each_ref().map(|series| polys.coefficient(series, 0));
        let u = polys.poly(vec![p, k.neg(&s), k.one()]);
        let v = polys.scale(&polys.poly(vec![t, r]), &self.point[1]);
        (self.point.clone(), Mumford { u, v, tilt: 0 })
    }

    /// The matrix m, by solving equation (edo) for its right-hand sides.
    pub fn tangent(&self) -> Result<Matrix<Fe>> {
        if self.precision < 3 {
            bail!("the tangent matrix needs the image to precision 3, and this has {}", self.precision);
        }
        let k = self.field();
        let ring = SeriesRing::new(self.field(), 2);
        let [s, p, r, t] = &self.series;
        let rows = Matrix::from_rows(vec![vec![t.clone(), r.clone()], vec![calc!(ring; r * p + t * s), ring.neg(t)]])
            .map(|c| ring.truncate(c));
        let inverse = rows.inverse(&ring).ok_or_else(
            || error!("the image contains a Weierstrass point, where the system is singular"; "take another point"),
        )?;
        // Each right-hand side is linear in u, so two of its terms give it.
        let sides = inverse.apply(&ring, &[s, p].map(|series| ring.polys.derivative(series)));
        Ok(Matrix::from_fn(2, 2, |i, j| {
            ring.polys.coefficient(&ring.polys.translate(&sides[j], &k.neg(&self.point[0])), i)
        }))
    }

    pub(super) fn system(&self) -> Result<System> {
        let f = self.target.source().model().f.clone();
        let h = self.target.curve.model().f.clone();
        Ok(System {
            ring: self.field().clone(),
            f,
            h,
            tangent: self.tangent()?,
            starts: vec![self.start()],
            gaussian: None,
        })
    }

    /// The solution of the differential system to this precision.
    pub fn integrate(&self, precision: usize) -> Result<FormalImage> {
        let p = self.field().characteristic();
        let system = self.system()?;
        if *p < precision.into() {
            bail!("the system divides by the order of each term, so in characteristic {p} it gives at most {p} terms";
                "integrate from several points, and give the list to reconstruct");
        }
        // The tangent matrix was found, so the start is not special.
        let series = unless_special(system.integrate(0, precision))?.or_fault("the differential system")?;
        Ok(FormalImage { target: self.target.clone(), point: self.point.clone(), precision, series })
    }

    /// Q₁(t) and Q₂(t) as [x, y], over the field or its quadratic extension, if they have different abscissae.
    pub fn points(&self) -> Option<(Gf, [[Poly<Fe>; 2]; 2])> {
        let base = SeriesRing::new(self.field(), self.precision);
        let [s, p, ..] = &self.series;
        let discriminant = calc!(base; s * s - 4 * p);
        let first_term = base.polys.coefficient(&discriminant, 0);
        let k = self.field().extension(if self.field().sqrt(&first_term).is_some() { 1 } else { 2 }).ok()?;
        let ring = SeriesRing::new(&k, self.precision);
        let lift = |f: &Poly<Fe>| k.embed_poly(self.field(), f);

        let first_root = k.sqrt(&k.embed(self.field(), &first_term)).filter(|root| !k.is_zero(root))?;
        let root = ring.sqrt(&lift(&discriminant), &first_root)?;
        let [s, _, r, t] = self.series.each_ref().map(lift);
        let v = lift(&self.target.formal_point(&self.point, self.precision)?[1]);
        let abscissae =
            [ring.add(&s, &root), ring.sub(&s, &root)].map(|twice| ring.polys.scale(&twice, &k.reciprocal(2)));
        let points = abscissae.map(|x| [x.clone(), calc!(ring; v * (t + r * x))]);
        Some((k.clone(), points))
    }

    /// The fractions, by continued fractions, from images of different points on the same curve Y.
    pub fn reconstruct(images: &[Arc<FormalImage>]) -> Result<RationalMaps> {
        let target = &images[0].target;
        let known = images.iter().map(|image| image.precision).sum::<usize>();
        let k = target.map.field();
        let l = target.map.quotient.kernel.l();
        if images.iter().any(|image| !Arc::ptr_eq(&image.target, target)) {
            bail!("the images are on different curves Y");
        }
        if known < terms_needed(l) {
            bail!("the fractions need {} terms, and there are {known}", terms_needed(l); "use integrate(image, {})", terms_needed(l));
        }
        // Over a field of this size, a random linear combination of the fractions seldom loses a pole.
        let large = &k.at_least(64.0 * l as f64)?;
        let lift = |f: &Poly<Fe>| large.embed_poly(k, f);
        let expand = |image: &Arc<FormalImage>| Expansion {
            u0: large.embed(k, &image.point[0]),
            terms: image.precision,
            series: image.series.each_ref().map(lift),
        };
        let residues = Residues::join(large, &images.iter().map(expand).gather::<Vec<_>>())
            .ok_or_else(|| error!("two of the points have the same abscissa"))?;
        let [f, h] = [target.source(), &target.curve].map(|curve| lift(&curve.model().f));
        let maps = residues.to_jacobian(large, k, l, [&f, &h], &mut private_random())?;
        Ok(maps.with_norm(&large.restrict_poly(k, &f).or_fault("the field of the fractions")?))
    }
}

impl fmt::Display for FormalImage {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [u, _] = &self.point;
        let k = self.field();
        write!(
            out,
            "image of the formal point at {} = {} to precision {}",
            self.target.source().symbol(),
            k.show(u),
            self.precision
        )
    }
}
