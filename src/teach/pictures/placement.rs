//! Where the vertices, edges and labels of a graph go, so that none hides another.

use std::f64::consts::{PI, TAU};

use crate::runtime::interrupt;
use crate::runtime::items::Gather;
use crate::runtime::sorting::Arrange;

pub type Point = [f64; 2];

/// The side of a vertex, and the least distance between two.
pub const VERTEX: f64 = 26.0;
const SPACING: f64 = 40.0;
/// The usual length of an edge.
const EDGE: f64 = 100.0;
/// Above this many vertices a graph stays on its circles, and its edges do not look for a way round the vertices.
const DETAILED: usize = 300;
/// How far the middle of an edge may leave the straight line, as twice a part of its length, in the order of preference.
const BENDS: [f64; 9] = [0.0, 0.12, -0.12, 0.24, -0.24, 0.4, -0.4, 0.6, -0.6];
/// The parts of its edge at which a label may stand, likewise.
const STATIONS: [f64; 11] = [0.5, 0.43, 0.57, 0.36, 0.64, 0.29, 0.71, 0.22, 0.78, 0.15, 0.85];

fn distance([x, y]: Point, [u, v]: Point) -> f64 {
    ((x - u) * (x - u) + (y - v) * (y - v)).sqrt()
}

/// For a tree in which each vertex comes after its parent. Each lies on the circle of its depth, and has a share of the angle
/// for each leaf below it. A circle is as large as its two closest vertices need.
pub fn on_circles(parents: &[usize]) -> Vec<Point> {
    let count = parents.len();
    let mut leaves = vec![0.0f64; count];
    for index in (0..count).rev() {
        leaves[index] = leaves[index].max(1.0);
        leaves[parents[index]] += if index > 0 { leaves[index] } else { 0.0 };
    }
    let (mut next, mut angles, mut depths) = (vec![0.0; count], vec![0.0; count], vec![0; count]);
    let mut rings: Vec<Vec<f64>> = vec![Vec::new()];
    for (index, &parent) in parents.iter().enumerate().skip(1) {
        next[index] = next[parent];
        next[parent] += leaves[index];
        (angles[index], depths[index]) = (TAU * (next[index] + leaves[index] / 2.0) / leaves[0], depths[parent] + 1);
        rings.resize(rings.len().max(depths[index] + 1), Vec::new());
        rings[depths[index]].push(angles[index]);
    }
    let mut radii = vec![0.0];
    for ring in &mut rings[1..] {
        ring.arrange_with(f64::total_cmp);
        ring.push(ring[0] + TAU);
        let gap = ring.windows(2).fold(PI, |least, pair| least.min(pair[1] - pair[0]));
        radii.push((SPACING / (2.0 * (gap / 2.0).sin())).max(radii[radii.len() - 1] + EDGE));
    }
    (0..count).map(|index| [angles[index].cos(), angles[index].sin()].map(|c| c * radii[depths[index]])).gather()
}

/// Moves the vertices of a connected graph until their distances are near those along its edges, by stress majorisation.
pub fn relaxed(mut at: Vec<Point>, edges: &[[usize; 2]]) -> Vec<Point> {
    let count = at.len();
    if !(2..=DETAILED).contains(&count) {
        return at;
    }
    // Vertices that start on one line would never leave it.
    for (index, point) in at.iter_mut().enumerate() {
        point[index % 2] += (index * index % 7) as f64;
    }
    let mut wanted = vec![vec![f64::INFINITY; count]; count];
    for &[from, to] in edges {
        (wanted[from][to], wanted[to][from]) = (EDGE, EDGE);
    }
    for via in 0..count {
        for (i, j) in (0..count * count).map(|n| (n / count, n % count)) {
            wanted[i][j] = wanted[i][j].min(wanted[i][via] + wanted[via][j]);
        }
    }
    for _ in 0..300 {
        interrupt::poll();
        for i in 0..count {
            let (mut sum, mut total) = ([0.0; 2], 0.0);
            for j in (0..count).filter(|&j| j != i) {
                let apart = distance(at[i], at[j]).max(0.01);
                // Two that are too close push each other much harder.
                let (length, weight) = if apart < 1.6 * SPACING {
                    (1.7 * SPACING, 8.0 / (EDGE * EDGE))
                } else {
                    (wanted[i][j], wanted[i][j].powi(-2))
                };
                sum = [0, 1]
                    .map(|axis| sum[axis] + weight * (at[j][axis] + (at[i][axis] - at[j][axis]) * length / apart));
                total += weight;
            }
            at[i] = [0, 1].map(|axis| (at[i][axis] + sum[axis] / total) / 2.0);
        }
    }
    let closest = (1..count)
        .flat_map(|i| (0..i).map(move |j| [i, j]))
        .fold(SPACING, |least, [i, j]| least.min(distance(at[i], at[j])));
    scaled(&at, SPACING / closest.max(0.01))
}

fn scaled(at: &[Point], factor: f64) -> Vec<Point> {
    at.iter().map(|point| point.map(|c| c * factor)).gather()
}

/// A quadratic Bézier curve: its start, its control point and its end. A loop is a circle around the second.
#[derive(Clone, Copy)]
pub struct Arc(pub [Point; 3]);

pub const LOOP: f64 = 13.0;

impl Arc {
    fn bent([x, y]: Point, [u, v]: Point, bend: f64) -> Arc {
        Arc([[x, y], [(x + u) / 2.0 + bend * (v - y), (y + v) / 2.0 - bend * (u - x)], [u, v]])
    }

    pub fn is_loop(&self) -> bool {
        self.0[0] == self.0[2]
    }

    pub fn middle(&self) -> Point {
        self.at(0.5)
    }

    fn at(&self, t: f64) -> Point {
        let [start, control, end] = self.0;
        if self.is_loop() {
            // The label of a loop stands outside it.
            let angle = (t - 0.75) * PI;
            return [control[0] + 2.0 * LOOP * angle.cos(), control[1] + 2.0 * LOOP * angle.sin()];
        }
        [0, 1].map(|axis| (1.0 - t) * (1.0 - t) * start[axis] + 2.0 * t * (1.0 - t) * control[axis] + t * t * end[axis])
    }

    /// Whether it comes within this distance of a point.
    fn passes(&self, point: Point, within: f64) -> bool {
        let length = distance(self.0[0], self.0[2]);
        let steps = (length / 4.0) as usize + 1;
        distance(self.middle(), point) < length + within
            && (0..=steps).any(|step| distance(self.at(step as f64 / steps as f64), point) < within)
    }
}

/// The edges, each bent as little as it must be to keep off the other vertices and off an edge with the same ends.
fn arcs(at: &[Point], edges: &[[usize; 2]]) -> Vec<Arc> {
    let mut all: Vec<Arc> = Vec::new();
    for (index, &[from, to]) in edges.iter().enumerate() {
        interrupt::poll();
        let (start, end, is_detailed) = (at[from], at[to], at.len() <= DETAILED);
        let is_taken = |arc: &Arc| (0..index).any(|other| edges[other] == [from, to] && all[other].0[1] == arc.0[1]);
        let hidden = |arc: &Arc| match is_detailed {
            true if is_taken(arc) => usize::MAX,
            true => {
                at.iter().filter(|&&point| point != start && point != end && arc.passes(point, 0.75 * VERTEX)).count()
            }
            false => 0,
        };
        let best = BENDS.iter().map(|&bend| Arc::bent(start, end, bend)).min_by_key(hidden).expect("there are bends");
        all.push(if from == to { Arc([start, [start[0] + LOOP, start[1] - LOOP], end]) } else { best });
    }
    all
}

/// A rectangle, by its centre and its width and height.
pub type Frame = (Point, [f64; 2]);

pub fn overlap(a: &Frame, b: &Frame) -> bool {
    (0..2).all(|axis| (a.0[axis] - b.0[axis]).abs() < (a.1[axis] + b.1[axis]) / 2.0 + 2.0)
}

pub struct Placement {
    pub vertices: Vec<Point>,
    pub arcs: Vec<Arc>,
    /// One for each edge, or none at all.
    pub labels: Vec<Frame>,
}

/// The drawing grows until each label, of the given width, has room on its edge.
pub fn place(mut vertices: Vec<Point>, edges: &[[usize; 2]], widths: &[f64]) -> Placement {
    for attempts_left in (0..20).rev() {
        let arcs = arcs(&vertices, edges);
        let mut taken: Vec<Frame> = vertices.iter().map(|&point| (point, [VERTEX; 2])).gather();
        for (arc, &width) in arcs.iter().zip(widths) {
            interrupt::poll();
            let frames = STATIONS.map(|t| (arc.at(t), [width, 14.0]));
            let crossings =
                |frame: &&Frame| arcs.iter().filter(|other| other.passes(frame.0, width / 2.0 + 2.0)).count();
            let free = frames.iter().filter(|frame| !taken.iter().any(|other| overlap(frame, other)));
            match free.min_by_key(crossings) {
                Some(frame) => taken.push(*frame),
                None if attempts_left == 0 => taken.push(frames[0]),
                None => break,
            }
        }
        if taken.len() == vertices.len() + widths.len() {
            return Placement { labels: taken.split_off(vertices.len()), vertices, arcs };
        }
        vertices = scaled(&vertices, 1.15);
    }
    unreachable!("the last attempt places every label")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_apart(Placement { vertices, labels, .. }: Placement) {
        let frames: Vec<Frame> = vertices.iter().map(|&point| (point, [VERTEX; 2])).chain(labels).collect();
        assert!((0..frames.len()).all(|i| (0..i).all(|j| !overlap(&frames[i], &frames[j]))));
    }

    #[test]
    fn an_uneven_tree_has_no_overlap() {
        // Fifteen children, of which only the first three have any.
        let parents: Vec<usize> = (0..58).map(|n| if n < 16 { 0 } else { 1 + (n - 16) / 14 }).collect();
        let edges: Vec<[usize; 2]> = (1..58).map(|n| [parents[n], n]).collect();
        assert_apart(place(on_circles(&parents), &edges, &[]));
    }

    #[test]
    fn a_hypercube_with_labels_loops_and_double_edges_has_no_overlap() {
        let parents: Vec<usize> = (0..32).map(|n: usize| n & n.saturating_sub(1)).collect();
        let mut edges = vec![[3, 3], [0, 1]];
        edges.extend((0..32 * 5).map(|n| [n / 5, (n / 5) | (1 << (n % 5))]).filter(|[from, to]| from != to));
        assert_apart(place(relaxed(on_circles(&parents), &edges), &edges, &vec![24.0; edges.len()]));
    }
}
