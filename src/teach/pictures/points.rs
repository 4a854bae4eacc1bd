//! Points in the plane over a small field: a curve with a divisor, the chord rule, and the conic.

use std::collections::{BTreeMap, HashMap};

use super::grid::{Grid, Mark};
use super::{BLUE, GREEN, PURPLE, RED};
use crate::algebra::{Fe, Gf, Plain, Poly, PolyRing, Ring};
use crate::curve::{Class, Curve, Divisor, Infinity};
use crate::isogeny::paper::Conic;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::limits;

struct Plane {
    grid: Grid,
    /// The position of each element along an axis.
    index: HashMap<Fe, usize>,
}

impl Plane {
    fn new(field: &Gf, title: String) -> Result<Plane> {
        if field.order_up_to(limits::PICTURE_FIELD).is_none() {
            bail!("the field has more than {} elements, the limit for a picture", limits::PICTURE_FIELD);
        }
        let labels: Vec<String> = field.elements().map(|a| field.show(&a)).gather();
        let grid = Grid { title, columns: labels.clone(), rows: labels, marks: BTreeMap::new(), notes: Vec::new() };
        Ok(Plane { grid, index: field.elements().zip(0..).gather() })
    }

    fn cell(&self, [x, y]: &[Fe; 2]) -> (usize, usize) {
        (self.index[x], self.index[y])
    }

    fn mark(&mut self, point: &[Fe; 2], mark: Mark) {
        self.grid.marks.insert(self.cell(point), mark);
    }

    /// Two labels at one point are both shown.
    fn label(&mut self, point: &[Fe; 2], text: &str, colour: &'static str) {
        let before = match self.grid.marks.get(&self.cell(point)) {
            Some(Mark::Label(before, _)) => before.as_str(),
            _ => "",
        };
        self.mark(point, Mark::Label(format!("{before}{text}"), colour));
    }
}

/// Zeros are blue and poles red.
pub fn of_curve(curve: &Curve, divisor: &Divisor) -> Result<Grid> {
    let mut plane = Plane::new(curve.field(), curve.to_string())?;
    let mut multiplicities: BTreeMap<[Fe; 2], i64> = BTreeMap::new();
    let mut infinite = 0;
    for place in curve.points() {
        match curve.coordinates(&place) {
            Some(point) => *multiplicities.entry(point).or_insert(0) += divisor.multiplicity(&place),
            None => infinite += 1,
        }
    }
    for (point, &n) in &multiplicities {
        let text = match n {
            -9..=9 => format!("{n:+}"),
            _ => if n > 0 { "++" } else { "--" }.to_string(),
        };
        plane.mark(point, if n == 0 { Mark::Point } else { Mark::Label(text, if n > 0 { BLUE } else { RED }) });
    }
    let hidden: Divisor = divisor
        .terms()
        .filter(|(place, _)| curve.coordinates(place).is_none())
        .map(|(place, n)| (place.clone(), n))
        .gather();
    let notes = &mut plane.grid.notes;
    notes.push(format!("{} affine points, and {infinite} at infinity", multiplicities.len()));
    notes.extend((hidden.height() > 0).then(|| format!("not drawn: {}", curve.write_divisor(&Plain, &hidden))));
    Ok(plane.grid)
}

/// The polynomial of least degree whose graph passes through the points of both classes.
fn chord(first: &Class, second: &Class) -> Option<Poly<Fe>> {
    let polys = PolyRing(first.field());
    let ((u1, v1, _), (u2, v2, _)) = (first.user_pair(), second.user_pair());
    let slope = polys.mul(&polys.sub(&v2, &v1), &polys.inverse_mod(&u1, &u2)?);
    Some(polys.add(&v1, &polys.mul(&u1, &polys.reduce(&slope, &u2))))
}

/// The sum of two classes on one Jacobian.
pub fn of_chord(first: &Class, second: &Class) -> Result<Grid> {
    let (curve, k) = (first.jacobian().curve(), first.field());
    if !curve.is_hyperelliptic() || curve.genus() > 2 || !matches!(curve.model().infinity, Infinity::Ramified) {
        bail!("the chord rule is drawn for y^2 = f, where f has degree 3 or 5");
    }
    let degrees = [first, second].map(|class| class.user_pair().0.degree());
    if degrees[0] + degrees[1] <= curve.genus() || degrees.contains(&0) {
        bail!("these classes have too few points to need a chord"; "plot their sum");
    }
    let Some(v) = chord(first, second) else {
        bail!("the two classes have a point with the same x, where the chord would be a tangent or vertical");
    };
    let mut plane = Plane::new(k, format!("The chord rule on {curve}"))?;
    k.elements().for_each(|x| plane.mark(&[x.clone(), PolyRing(k).evaluate(&v, &x)], Mark::Trace));
    curve.points().filter_map(|place| curve.coordinates(&place)).for_each(|point| plane.mark(&point, Mark::Point));
    let sum = first.add(second);
    let mut is_whole = true;
    for (class, text, colour) in [(first, "1", BLUE), (second, "2", GREEN), (&sum.neg(), "*", PURPLE), (&sum, "=", RED)]
    {
        for (place, _) in class.divisor()?.terms() {
            is_whole &= curve.degree(place) == 1;
            curve.coordinates(place).into_iter().for_each(|point| plane.label(&point, text, colour));
        }
    }
    plane.grid.notes = vec![
        "1, 2: the points of the two classes    o: other points of the curve".to_string(),
        format!("~: the chord y = {}", PolyRing(k).write(&Plain, &v, "x")),
        "*: where else it meets the curve    =: their opposites, the sum".to_string(),
    ];
    plane.grid.notes.extend((!is_whole).then(|| "not drawn: points over an extension".to_string()));
    Ok(plane.grid)
}

/// The conic with its branch points, in the chart that shows the most of them.
pub fn of_conic(conic: &Conic) -> Result<Grid> {
    let k = conic.map.field();
    let polys = PolyRing(k);
    let mut plane = Plane::new(k, format!("The {conic} over {k}"))?;
    let branching = conic.branch_polynomial()?;
    let at = |x: Fe| -> (Vec<Fe>, bool) {
        (conic.point.iter().map(|f| polys.evaluate(f, &x)).gather(), k.is_zero(&polys.evaluate(&branching, &x)))
    };
    let leading = conic.point.iter().map(|f| f.coefficients().get(2).cloned().unwrap_or_else(|| k.zero())).gather();
    let points: Vec<(Vec<Fe>, bool)> = k.elements().map(at).chain([(leading, branching.degree() == 5)]).gather();
    let hidden =
        |chart: usize| points.iter().filter(|(point, is_branch)| *is_branch && k.is_zero(&point[chart])).count();
    let chart = (0..3).min_by_key(|&chart| hidden(chart)).unwrap_or(0);
    let axes = [(chart + 1) % 3, (chart + 2) % 3];
    let mut drawn = 0;
    for (point, is_branch) in &points {
        let Some(scale) = k.inverse(&point[chart]) else { continue };
        let mark = if *is_branch { Mark::Label("*".to_string(), RED) } else { Mark::Point };
        plane.mark(&axes.map(|axis| k.mul(&point[axis], &scale)), mark);
        drawn += usize::from(*is_branch);
    }
    let name = |axis: usize| &conic.map.symbols[axis + 1];
    plane.grid.notes = vec![
        format!("across: {}/{2}    up: {}/{2}", name(axes[0]), name(axes[1]), name(chart)),
        "*: a branch point    o: another point of the conic".to_string(),
    ];
    let missing = format!("not drawn: {} branch points, over an extension or at infinity", 6 - drawn);
    plane.grid.notes.extend((drawn < 6).then_some(missing));
    Ok(plane.grid)
}
