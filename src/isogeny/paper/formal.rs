//! The image of a formal point, and from it the tangent matrix, the series and the fractions (section 6.2).

use std::fmt;
use std::sync::Arc;

use super::ThetaCurve;
use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring, SeriesRing};
use crate::context::{Random, private_random, retry, separate_random};
use crate::curve::{Class, Curve, Mumford};
use crate::error::{Error, Result};
use crate::functions::{Cycle, Method};
use crate::isogeny::differential::System;
use crate::isogeny::fractions::RationalMaps;
use crate::isogeny::residues::{Expansion, Residues, terms_needed};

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
    ) -> Option<Vec<Poly<Fe>>> {
        let (map, above) = (&self.map, &self.map.samples.jacobian);
        let (k, section, ring) =
            (above.field(), self.section(z, auxiliary).ok()?, SeriesRing::new(above.field(), precision));
        // z itself lies on the Theta divisor of J, where the fast algorithm fails, so everything is translated.
        let (point, offset) =
            (point.each_ref().map(|c| k.embed_poly(map.field(), c)), above.generic(&mut separate_random(3)));
        let zeros = |x: &Class| Cycle::of(&[(1, x), (1, &x.add(&above.lift(auxiliary)).neg())]).translated(&offset);
        let mut reference = None;
        let columns = map.coordinates(|x| {
            let value = section(x)?;
            let cycle = zeros(x).plus(&(-1).into(), reference.get_or_insert_with(|| zeros(x)));
            let motion = match precision {
                1 => ring.one(),
                _ => map
                    .quotient
                    .unscaled_eta(&cycle, Method::Automatic)
                    .ok()?
                    .formal_value(k, &point, precision, &offset)?,
            };
            let scale = k.div(&value, &ring.polys.coefficient(&motion, 0))?;
            Some((0..precision).map(|n| k.mul(&scale, &ring.polys.coefficient(&motion, n))).collect())
        })?;
        let form: Vec<Poly<Fe>> = columns.rows().iter().map(|row| ring.polys.poly(row.clone())).collect();
        let scale = form.iter().find_map(|c| ring.inverse(c))?;
        form.iter().map(|c| k.restrict_poly(map.field(), &ring.mul(c, &scale))).collect()
    }

    /// The Mumford pair of the two common points, if they are affine and the hyperplanes have no others.
    fn formal_intersection(&self, ring: &SeriesRing<Gf>, forms: &[Vec<Poly<Fe>>; 2]) -> Option<[Poly<Poly<Fe>>; 2]> {
        let (polys, constant) = (PolyRing(ring), |c: &Fe| ring.polys.constant(c.clone()));
        let [(a1, b1), (a2, b2)] = forms.each_ref().map(|form| self.restricted(ring, constant, form));
        let (v, cubic) = (
            polys.scale(&a1, &ring.neg(&ring.inverse(&b1)?)),
            polys.sub(&polys.scale(&a1, &b2), &polys.scale(&a2, &b1)),
        );
        let u = polys
            .monic(&polys.div_rem(&calc!(polys; v * v - polys.map(&self.curve.model().f, constant)), &cubic)?.1)?;
        (cubic.degree() == 3 && u.degree() == 2 && polys.reduce(&cubic, &u).is_zero())
            .then(|| [polys.reduce(&v, &u), u])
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
        let (jacobian, ring) = (target.map.quotient.jacobian(), SeriesRing::new(target.map.field(), precision));
        let formal = target.formal_point(point, precision).filter(|_| !jacobian.field().is_zero(&point[1]));
        let Some(formal) = formal else {
            bail!("this is a Weierstrass point, where u is no local parameter"; "take another point")
        };
        let z = jacobian.class(jacobian.model().point(&point[0], &point[1]));
        // Over a small field more of the draws are special.
        let attempts = if target.map.step.is_some() { ATTEMPTS } else { 4 * ATTEMPTS };
        let pair = (0..attempts).find_map(|attempt| {
            let [first, second] = target.auxiliaries(attempt, random);
            let hyperplane = |auxiliary: &Class| target.formal_hyperplane(&z, &formal, precision, auxiliary);
            target.formal_intersection(&ring, &[hyperplane(&first)?, hyperplane(&second)?])
        });
        let (Some([v, u]), Some(scale)) = (pair, ring.inverse(&formal[1])) else {
            bail!("the image of this point is not a pair of affine points, or the field is too small to tell"; "take another point, or start from working_kernel(V)");
        };
        let ([p, minus_s], [t, r]) =
            (PolyRing(&ring).padded(&u), PolyRing(&ring).padded(&v).map(|c| ring.mul(&c, &scale)));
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
        let image = retry(|| {
            let point = target.source().model().random_point(random).filter(|[u, _]| !avoided.contains(u))?;
            let image = FormalImage::new(target, &point, precision, random).ok()?;
            let pair = image.start().1;
            (PolyRing(image.field()).gcd(&pair.u, &pair.v).degree() == 0).then_some(image)
        });
        image.ok_or_else(
            || error!("the field has too few points with an ordinary image"; "start from working_kernel(V)"),
        )
    }

    pub fn field(&self) -> &Gf {
        self.target.map.field()
    }

    /// P(0) with its image.
    pub(super) fn start(&self) -> ([Fe; 2], Mumford<Fe>) {
        let (k, polys) = (self.field(), PolyRing(self.field()));
        let [s, p, r, t] = self.series.each_ref().map(|series| polys.coefficient(series, 0));
        (
            self.point.clone(),
            Mumford {
                u: polys.poly(vec![p, k.neg(&s), k.one()]),
                v: polys.scale(&polys.poly(vec![t, r]), &self.point[1]),
                tilt: 0,
            },
        )
    }

    /// The matrix m, by solving equation (edo) for its right-hand sides.
    pub fn tangent(&self) -> Result<Matrix<Fe>> {
        if self.precision < 3 {
            bail!("the tangent matrix needs the image to precision 3, and this has {}", self.precision);
        }
        let (k, ring, [s, p, r, t]) = (self.field(), SeriesRing::new(self.field(), 2), &self.series);
        let rows = Matrix::from_rows(vec![vec![t.clone(), r.clone()], vec![calc!(ring; r * p + t * s), ring.neg(t)]])
            .map(|c| ring.truncate(c));
        let inverse = rows.inverse(&ring).ok_or_else(
            || error!("the image contains a Weierstrass point, where the system is singular"; "take another point"),
        )?;
        let sides = inverse.apply(&ring, &[s, p].map(|series| ring.polys.derivative(series)));
        Ok(Matrix::from_fn(2, 2, |i, j| {
            ring.polys.coefficient(&ring.polys.translate(&sides[j], &k.neg(&self.point[0])), i)
        }))
    }

    pub(super) fn system(&self) -> Result<System> {
        let (f, h) = (self.target.source().model().f.clone(), self.target.curve.model().f.clone());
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
        let Some(series) = self.system()?.integrate(0, precision) else {
            bail!("the system divides by the order of each term, so in characteristic {p} it gives at most {p} terms";
                "integrate from several points, and give the list to reconstruct");
        };
        Ok(FormalImage { target: self.target.clone(), point: self.point.clone(), precision, series })
    }

    /// Q₁(t) and Q₂(t) as [x, y], over the field or its quadratic extension, if they have different abscissae.
    pub fn points(&self) -> Option<(Gf, [[Poly<Fe>; 2]; 2])> {
        let (base, [s, p, ..]) = (SeriesRing::new(self.field(), self.precision), &self.series);
        let discriminant = calc!(base; s * s - 4 * p);
        let k = self
            .field()
            .extension(1 + usize::from(self.field().sqrt(&base.polys.coefficient(&discriminant, 0)).is_none()))
            .ok()?;
        let (ring, lift) = (SeriesRing::new(&k, self.precision), |f: &Poly<Fe>| k.embed_poly(self.field(), f));
        let ([s, _, r, t], v) =
            (self.series.each_ref().map(lift), lift(&self.target.formal_point(&self.point, self.precision)?[1]));
        let root = ring.sqrt(
            &lift(&discriminant),
            &k.sqrt(&ring.polys.coefficient(&lift(&discriminant), 0)).filter(|root| !k.is_zero(root))?,
        )?;
        let half = ring.inverse(&ring.integer(2))?;
        let points = [ring.add(&s, &root), ring.sub(&s, &root)]
            .map(|twice| [ring.mul(&twice, &half), calc!(ring; v * (t + r * twice * half))]);
        Some((k.clone(), points))
    }

    /// The fractions, by continued fractions, from images of different points on the same curve Y.
    pub fn reconstruct(images: &[Arc<FormalImage>]) -> Result<RationalMaps> {
        let (target, known) = (&images[0].target, images.iter().map(|image| image.precision).sum::<usize>());
        let (k, l) = (target.map.field(), target.map.quotient.kernel.l());
        if images.iter().any(|image| !Arc::ptr_eq(&image.target, target)) {
            bail!("the images are on different curves Y");
        }
        if known < terms_needed(l) {
            bail!("the fractions need {} terms, and there are {known}", terms_needed(l); "use integrate(image, {})", terms_needed(l));
        }
        let large = &k.at_least(64.0 * l as f64)?;
        let lift = |f: &Poly<Fe>| large.embed_poly(k, f);
        let expand = |image: &Arc<FormalImage>| Expansion {
            u0: large.embed(k, &image.point[0]),
            terms: image.precision,
            series: image.series.each_ref().map(lift),
        };
        let residues = Residues::join(large, &images.iter().map(expand).collect::<Vec<_>>())
            .ok_or_else(|| error!("two of the points have the same abscissa"))?;
        let ([f, h], random) =
            ([target.source(), &target.curve].map(|curve| lift(&curve.model().f)), &mut private_random());
        retry(|| residues.to_jacobian(large, k, l, [&f, &h], random))
            .ok_or_else(|| Error::unlucky("reconstruct the fractions"))
    }
}

impl fmt::Display for FormalImage {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ([u, _], k) = (&self.point, self.field());
        write!(
            out,
            "image of the formal point at {} = {} to precision {}",
            self.target.source().symbol(),
            k.show(u),
            self.precision
        )
    }
}
