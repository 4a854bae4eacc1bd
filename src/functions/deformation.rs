//! The deformation of section 2.6: each point of D_x moves by a multiple of t along its uniformiser.
//!
//! Along x(t) every norm and determinant is a non-zero Laurent series, so nothing is indeterminate: not for repeated
//! points, nor for points that the functions of a program pass through.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::program::Program;
use crate::algebra::{Fe, Gf, Laurent, Laurents, Matrix, Ring};
use crate::curve::{Class, Element, Frame, Jacobian, Point};
use crate::runtime::draws::Random;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;

pub struct Deformation {
    /// Over a field where the points are rational.
    pub jacobian: Jacobian,
    /// x(0).
    pub centre: Class,
    /// The g points with their speeds.
    points: Vec<(Point, Fe)>,
    /// By the arguments of [`Self::frames`].
    frames: RefCell<HashMap<(bool, usize), Frames>>,
}

/// One for each point, unless the precision is too low.
type Frames = Option<Rc<[Frame]>>;

impl Deformation {
    /// For a class on a Jacobian with rational base points. With `random`, D_x is any member of its linear system and
    /// the speeds are random. Without, D_x is the reduced divisor, and the speeds are the first g units.
    pub fn new(x: &Class, mut random: Option<&mut Random>) -> Result<Deformation> {
        let curve = x.jacobian().curve();
        let genus = x.jacobian().genus();
        let mut divisor = x.divisor()?.plus(1, &x.jacobian().base_divisor(genus)?);
        if let Some(random) = random.as_deref_mut() {
            let functions = curve.functions();
            let space = curve.riemann_roch(&divisor)?;
            let f = space.iter().fold(
                functions.zero(),
                |sum, f| calc!(functions; sum + f * functions.constant(&curve.field().random(random))),
            );
            // Another effective divisor of the class, if the class is special.
            if space.len() > 1 && !functions.is_zero(&f) {
                divisor = divisor.plus(1, &curve.divisor_of(&f)?);
            }
        }
        // The field holds the points, and g different speeds, so that repeated points move apart.
        let jacobian = x.jacobian().base_change(&curve.splitting_field(&divisor)?.at_least(genus as f64 + 1.0)?)?;
        let field = jacobian.field();
        let split = jacobian.curve().lift_divisor(curve, &divisor)?;
        let speeds: Vec<Fe> = match random {
            Some(random) => {
                std::iter::repeat_with(|| field.random(random)).filter(|c| !field.is_zero(c)).take(genus).gather()
            }
            None => field.elements().skip(1).take(genus).gather(),
        };
        let places = split.terms().flat_map(|(place, n)| std::iter::repeat_n(place, n as usize));
        let points = places
            .zip(speeds)
            .map(|(place, speed)| Ok((jacobian.curve().point_of(place)?, speed)))
            .gather::<Result<_>>()?;
        Ok(Deformation { centre: jacobian.lift(x), jacobian: jacobian.clone(), points, frames: RefCell::default() })
    }

    pub fn field(&self) -> &Gf {
        self.jacobian.field()
    }

    fn frames(&self, on_curve: bool, precision: usize) -> Frames {
        let frame = |(point, speed): &(Point, Fe)| {
            let frame = if on_curve {
                self.jacobian.curve().frame(point, precision)
            } else {
                self.jacobian.frame(point, precision)
            };
            Some(frame?.rescaled(self.field(), speed))
        };
        self.frames
            .borrow_mut()
            .entry((on_curve, precision))
            .or_insert_with(|| self.points.iter().map(frame).gather())
            .clone()
    }

    /// The series of a program to at least `length` terms. `None` if the path seems to lie inside its divisor.
    pub fn run(&self, program: &Program, length: usize) -> Option<Laurent> {
        let attempt = |precision: usize| {
            let ring = Laurents { field: self.field(), precision };
            let frames = self.frames(program.on_curve, precision)?;
            let values = |element: &Element| {
                frames.iter().map(|frame| frame.evaluate(&ring, &program.field, element)).gather::<Vec<_>>()
            };
            let norm = |element: &Element| values(element).into_iter().reduce(|a, b| ring.mul(&a, &b));
            let determinant =
                |basis: &[Element]| Matrix::from_rows(basis.iter().map(values).gather()).determinant(&ring);
            program
                .combine(&ring, norm, determinant)
                .filter(|series| series.leading().is_some_and(|(_, terms)| terms.len() >= length))
        };
        // A determinant has valuation g(g − 1)/2 at worst off the divisor, and an element at most its degree.
        let degrees =
            program.layers.iter().flatten().flat_map(|(element, _)| element.iter().map(|c| c.degree() * element.len()));
        let enough = 4 * (length + self.points.len().pow(2) + degrees.max().unwrap_or(0) + 16);
        std::iter::successors(Some(length.next_power_of_two().max(4)), |precision| Some(2 * precision))
            .take_while(|&p| p <= enough)
            .find_map(attempt)
    }
}
