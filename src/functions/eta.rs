//! Eta functions (section 2.6): a program with the constant that normalises it.

use std::sync::{Arc, Mutex};

use super::deformation::Deformation;
use super::points::{Elem, Ordinary, Points};
use super::program::Program;
use super::{Cycle, Function};
use crate::algebra::{Fe, Gf, Laurent, Laurents, Ring};
use crate::curve::{Class, CurveFunction, Jacobian};
use crate::runtime::draws::{OrMiss, private_random, retry};
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::parallel::lock;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// Proposition 1, and where that fails, the same program along a deformation.
    Automatic,
    /// Proposition 1 alone.
    Fast,
    /// Theorem 1.
    Deterministic,
}

/// A function with divisor Σ eᵢ·W[uᵢ], where W is the Theta divisor of the origin.
pub struct Eta {
    /// Of degree 0 and sum 0, on a Jacobian with rational base points.
    pub cycle: Cycle,
    pub method: Method,
    scale: Fe,
    /// Over its own field, and then over those it has been used in.
    programs: Mutex<Vec<Arc<Program>>>,
}

impl Eta {
    /// With whichever constant its program has.
    pub fn unscaled(cycle: &Cycle, method: Method) -> Result<Eta> {
        if cycle.jacobian().genus() == 0 {
            bail!("the Jacobian of a curve of genus 0 is a point, and its only functions are constants");
        }
        cycle.jacobian().origin()?;
        let jacobian = cycle.jacobian().with_base_points()?;
        let cycle = cycle.lift(&jacobian);
        let reflection = jacobian.reflection()?;
        let program = match method {
            Method::Deterministic => Program::by_riemann_roch(&cycle)?,
            _ => {
                // The determinant of L(M − w) vanishes on W[u] for w = reflection − u.
                let terms: Vec<_> = cycle.terms().map(|(u, e)| (reflection.sub(&u), e)).gather();
                Program::by_miller(&jacobian, &terms)
            }
        };
        Ok(Eta { scale: jacobian.field().one(), cycle, method, programs: Mutex::new(vec![Arc::new(program)]) })
    }

    /// With the constant that makes it agree with `wanted`, a function defined over the field of the cycle, which may
    /// fail at some classes.
    pub fn matching(cycle: &Cycle, method: Method, wanted: impl Fn(&Class) -> Result<Option<Fe>>) -> Result<Eta> {
        let eta = Eta::unscaled(cycle, method)?;
        let above = eta.jacobian().base_change(&eta.field().at_least(16.0 * eta.room())?)?;
        let random = &mut private_random();
        let ratio = retry("normalise the function", || {
            let x = above.generic(random);
            let own = eta.unit_at(&x)?.or_special()?;
            above.field().div(&wanted(&x)?.or_special()?, &own).or_special()
        })?;
        let scale = above.field().restrict(eta.field(), &ratio).or_fault("the constant of an Eta function")?;
        Ok(Eta { scale, ..eta })
    }

    pub fn jacobian(&self) -> &Jacobian {
        self.cycle.jacobian()
    }

    pub fn field(&self) -> &Gf {
        self.jacobian().field()
    }

    /// About q times the chance that the fast algorithm fails at a random class.
    pub fn room(&self) -> f64 {
        ((self.program(self.field()).length() + 2) * self.jacobian().genus()) as f64
    }

    pub fn program(&self, field: &Gf) -> Arc<Program> {
        let mut known = lock(&self.programs);
        if let Some(program) = known.iter().find(|program| program.field == *field) {
            return program.clone();
        }
        let program = Arc::new(known[0].lift(field));
        known.push(program.clone());
        program
    }

    /// The fast algorithm, ready for many points. It gives a unit, or FAIL.
    pub fn fast<'p, P: Points>(&self, points: &'p P) -> impl Fn(&P::Point) -> Option<Elem<P>> + Sync + use<'p, P> {
        let field = points.jacobian().field();
        let program = self.program(field);
        let scale = points.pack(&[field.embed(self.field(), &self.scale)]);
        move |x| {
            // A chart is for the Jacobian's own basis, so a program of Theorem 1 always fails here.
            let chart = points.chart(x).filter(|_| !program.on_curve)?;
            Some(points.ring().mul(&scale, &program.run(points, &chart)?))
        }
    }

    /// The value at a class over an extension, if it is a unit and the method finds it without a special effort.
    pub fn unit_at(&self, x: &Class) -> Result<Option<Fe>> {
        if self.method != Method::Deterministic {
            return Ok(self.fast(&Ordinary { jacobian: x.jacobian().clone(), home: x.field().clone() })(x));
        }
        let path = Deformation::new(x, None)?;
        let is_unit = |series: &Laurent| series.leading().is_some_and(|(valuation, _)| valuation.bits() == 0);
        let value = self.along(&path, 1).filter(is_unit).and_then(|series| series.coefficient(path.field(), 0));
        value.map(|value| path.field().restrict(x.field(), &value).or_fault("the value of an Eta function")).transpose()
    }

    /// Its series to at least `length` terms, unless the path seems to lie inside its divisor.
    pub fn along(&self, path: &Deformation, length: usize) -> Option<Laurent> {
        let ring = Laurents { field: path.field(), precision: length };
        let scale = ring.constant(path.field().embed(self.field(), &self.scale));
        Some(ring.mul(&path.run(&self.program(path.field()), length)?, &scale))
    }

    /// x ↦ η(x − by), for a class over an extension.
    pub fn translated(&self, by: &Class) -> Result<Eta> {
        Eta::matching(&self.cycle.translated(by), self.method, |x| self.unit_at(&x.sub(&x.jacobian().lift(by))))
    }
}

impl Function {
    /// Some function with the divisor of η[cycle].
    pub fn unscaled_eta(cycle: &Cycle, method: Method) -> Result<Function> {
        let (cycle, base) = (cycle.balanced(), cycle.jacobian().field());
        let eta = Eta::unscaled(&cycle, method)?;
        if eta.field() == base {
            return Ok(Function::of_eta(cycle.jacobian(), eta));
        }
        // The program lies over the quadratic extension. Its trace, or that of a multiple, is a rational multiple of it.
        let trace = |factor: Fe| {
            Eta::matching(&cycle, method, |x| {
                let k = x.field();
                let factor = k.embed(eta.field(), &factor);
                // The conjugate function has at x the conjugate of this one's value at the class whose conjugate is x.
                let preimage = (1..k.degree() / base.degree()).fold(x.clone(), |x, _| x.frobenius(base));
                let (Some(own), Some(other)) = (eta.unit_at(x)?, eta.unit_at(&preimage)?) else { return Ok(None) };
                let conjugate = k.frobenius_power(&k.mul(&factor, &other), base.degree());
                Ok(Some(calc!(k; factor * own + conjugate)))
            })
        };
        // The traces of a basis are not both zero.
        let first = trace(eta.field().one())?;
        let rational = if eta.field().is_zero(&first.scale) { trace(eta.field().generator())? } else { first };
        Ok(Function::of_eta(cycle.jacobian(), rational))
    }

    /// α[f] of section 2.2: the product of the values of a non-zero function on the divisor in x + gO.
    pub fn alpha(jacobian: &Jacobian, f: &CurveFunction) -> Result<Function> {
        jacobian.origin()?;
        let curve = jacobian.curve();
        let divisor = jacobian.curve().divisor_of(f)?;
        let above = jacobian.base_change(&curve.splitting_field(&divisor)?)?;
        let split = above.curve().lift_divisor(curve, &divisor)?;
        let terms = split.terms().map(|(point, n)| Ok((above.class_from_origin(&point.clone().into())?, n.into())));
        let product = |x: &Class| {
            let over = x.jacobian();
            let f = f.map(&|c| x.field().embed_poly(curve.field(), c));
            over.effective(x, 1)?.map_or(Ok(None), |divisor| over.curve().product_on(&f, &divisor))
        };
        let cycle = Cycle::new(&above, terms.gather::<Result<Vec<_>>>()?);
        Ok(Function::of_eta(jacobian, Eta::matching(&cycle, Method::Automatic, product)?))
    }
}
