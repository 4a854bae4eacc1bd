//! Lenstra's elliptic curve method of factoring, on Montgomery curves.
//!
//! A point modulo n is multiplied by every prime power up to a first bound. If that kills it modulo a prime of n, its z
//! has that prime. The second stage allows its order one more prime, up to a second bound.

use num_bigint::BigUint;
use num_traits::One;

use crate::algebra::machine::lehmer;
use crate::algebra::{Fe, Gf, Job, Representation, Ring, specialise};
use crate::runtime::progress::Task;
use crate::runtime::{interrupt, parallel};

/// First bounds, with the number of curves for each. Together they miss a prime of 70 bits about once in 500 times.
const ROUNDS: [(usize, usize); 4] = [(1_200, 16), (4_000, 32), (12_000, 128), (40_000, 192)];

/// The second bound over the first.
const SECOND_STAGE: usize = 100;

/// A number of up to this many words gets every curve. A longer one gets as many as take the same time.
const FULL_WORDS: usize = 8;

/// The giant step of the second stage, 2·3·5·7·11. Every first bound is above half of it.
const STRIDE: usize = 2310;

/// What the curves of one round share.
struct Plan {
    /// The product of the greatest prime powers up to the first bound.
    multiplier: BigUint,
    /// Entry m − 1 lists the i for which m·STRIDE ± (2i + 1) holds a prime between the bounds.
    meetings: Vec<Vec<u16>>,
}

impl Plan {
    fn new(first_bound: usize) -> Plan {
        let second_bound = SECOND_STAGE * first_bound;
        let mut is_composite = vec![false; second_bound + 1];
        let mut multiplier = BigUint::one();
        let mut is_met = vec![[false; STRIDE / 4 + 1]; second_bound / STRIDE + 1];
        for p in 2..=second_bound {
            if is_composite[p] {
                continue;
            }
            (p.saturating_mul(p)..=second_bound).step_by(p).for_each(|multiple| is_composite[multiple] = true);
            if p <= first_bound {
                multiplier *= p.pow(first_bound.ilog(p));
            } else {
                let giant = (p + STRIDE / 2) / STRIDE;
                is_met[giant - 1][p.abs_diff(giant * STRIDE) / 2] = true;
            }
        }
        let listed = |row: &[bool; STRIDE / 4 + 1]| (0..row.len() as u16).filter(|&i| row[usize::from(i)]).collect();
        Plan { multiplier, meetings: is_met.iter().map(listed).collect() }
    }
}

/// The points (x : z) of By² = x³ + Ax² + x, up to sign.
struct Line<'r, R: Ring> {
    ring: &'r R,
    /// (A + 2)/4.
    constant: R::Elem,
}

type Point<R> = [<R as Ring>::Elem; 2];

impl<R: Ring> Line<'_, R> {
    #[inline(never)]
    fn double(&self, [x, z]: &Point<R>) -> Point<R> {
        let r = self.ring;
        let (plus, minus) = (r.square(&r.add(x, z)), r.square(&r.sub(x, z)));
        let cross = r.sub(&plus, &minus);
        [r.mul(&plus, &minus), calc!(r; cross * (minus + self.constant * cross))]
    }

    /// P + Q, given P − Q.
    #[inline(never)]
    fn add(&self, [x1, z1]: &Point<R>, [x2, z2]: &Point<R>, [x0, z0]: &Point<R>) -> Point<R> {
        let r = self.ring;
        let (u, v) = (calc!(r; (x1 - z1) * (x2 + z2)), calc!(r; (x1 + z1) * (x2 - z2)));
        [r.mul(z0, &r.square(&r.add(&u, &v))), r.mul(x0, &r.square(&r.sub(&u, &v)))]
    }

    /// Montgomery's ladder, for n ≥ 1.
    fn times(&self, n: &BigUint, point: &Point<R>) -> Point<R> {
        let mut pair = [point.clone(), self.double(point)];
        for bit in (0..n.bits() - 1).rev() {
            interrupt::poll();
            let doubled = usize::from(n.bit(bit));
            pair[1 - doubled] = self.add(&pair[0], &pair[1], point);
            pair[doubled] = self.double(&pair[doubled]);
        }
        pair[0].clone()
    }

    /// The progression with this step that starts with these two points.
    fn progression(&self, start: [Point<R>; 2], step: &Point<R>, length: usize) -> Vec<Point<R>> {
        let mut points = Vec::from(start);
        for index in 2..length {
            interrupt::poll();
            points.push(self.add(&points[index - 1], step, &points[index - 2]));
        }
        points
    }

    /// A residue that is zero modulo the primes where one of the plan's larger primes kills the point. Then a giant step
    /// and a baby step have the same abscissa.
    fn second_stage(&self, plan: &Plan, point: &Point<R>) -> R::Elem {
        let r = self.ring;
        let twice = self.double(point);
        let babies = self.progression([point.clone(), self.add(&twice, point, point)], &twice, STRIDE / 4 + 1);
        let stride = self.times(&STRIDE.into(), point);
        let giants = self.progression([stride.clone(), self.double(&stride)], &stride, plan.meetings.len());
        let points = [babies, giants].concat();
        let mut abscissae: Vec<R::Elem> = points.iter().map(|[_, z]| z.clone()).collect();
        if r.invert_all(&mut abscissae).is_none() {
            return points.iter().fold(r.one(), |product, [_, z]| r.mul(&product, z));
        }
        abscissae.iter_mut().zip(&points).for_each(|(inverse, [x, _])| *inverse = r.mul(x, inverse));
        let (babies, giants) = abscissae.split_at(STRIDE / 4 + 1);
        let mut product = r.one();
        for (giant, met) in giants.iter().zip(&plan.meetings) {
            interrupt::poll();
            for &baby in met {
                product = r.mul(&product, &r.sub(giant, &babies[usize::from(baby)]));
            }
        }
        product
    }
}

/// The two stages on one curve. Each gives a residue that may share a factor with n.
struct Trial<'p> {
    plan: &'p Plan,
    constant: Fe,
    point: [Fe; 2],
}

impl Job for Trial<'_> {
    type Output = [Fe; 2];

    fn run<R: Representation>(self, ring: &R) -> [Fe; 2] {
        let line = Line { ring, constant: ring.import(&self.constant) };
        let point = line.times(&self.plan.multiplier, &[ring.import(&self.point[0]), ring.import(&self.point[1])]);
        [ring.export(&point[1]), ring.export(&line.second_stage(self.plan, &point))]
    }
}

/// A proper divisor from Suyama's curve with the parameter σ ≥ 6, whose order is a multiple of 12.
fn try_curve(ring: &Gf, plan: &Plan, sigma: i64) -> Option<BigUint> {
    let n = ring.characteristic();
    let divisor = |a: &Fe| Some(lehmer::gcd(&ring.coefficients(a)[0], n)).filter(|d| !d.is_one() && d != n);
    let (u, v) = (ring.integer(sigma * sigma - 5), ring.integer(4 * sigma));
    let point = [ring.pow(&u, 3), ring.pow(&v, 3)];
    let denominator = calc!(ring; 16 * point[0] * v);
    let numerator = calc!(ring; ring.pow(&ring.sub(&v, &u), 3) * (3 * u + v));
    let Some(constant) = ring.div(&numerator, &denominator) else { return divisor(&denominator) };
    specialise(ring, Trial { plan, constant, point }).iter().find_map(divisor)
}

/// A proper divisor of an odd composite number that is no power, if a fixed list of curves finds one.
pub fn divisor(n: &BigUint) -> Option<BigUint> {
    let ring = Gf::of_prime(n);
    // The cost of a curve is its first bound.
    let full: usize = ROUNDS.iter().map(|(bound, curves)| bound * curves).sum();
    let mut budget = full * FULL_WORDS.pow(2) / ring.words().max(FULL_WORDS).pow(2);
    let task = Task::new("factoring", budget as u64);
    let mut parameters = 6..;
    for (bound, curves) in ROUNDS {
        let sigmas: Vec<i64> = parameters.by_ref().take(curves.min(budget / bound)).collect();
        if sigmas.is_empty() {
            break;
        }
        budget -= sigmas.len() * bound;
        let plan = Plan::new(bound);
        for batch in sigmas.chunks(parallel::threads()) {
            let found = parallel::map(batch, |&sigma| try_curve(&ring, &plan, sigma));
            if let Some(divisor) = found.into_iter().flatten().next() {
                return Some(divisor);
            }
            task.advance((batch.len() * bound) as u64);
        }
    }
    None
}
