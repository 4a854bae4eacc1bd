//! Counting the points of a plane curve, one abscissa at a time.

use num_bigint::BigInt;

use super::{PowerSums, out_of_reach, weil_bound};
use crate::algebra::{Fe, Modular, Ring};
use crate::curve::Curve;
use crate::runtime::error::Result;
use crate::runtime::items::Gather;
use crate::runtime::parallel;
use crate::runtime::progress::Task;

/// The largest field that is run through.
const LARGEST: usize = 1 << 21;

fn count_points(curve: &Curve, degree: usize) -> Result<usize> {
    let base = curve.field();
    let field = curve.field().extension(degree)?;
    let above = curve.base_change(&field)?;
    let order = field.order();
    let polys = above.polys();
    let equation = above.plane_equation();
    let task = Task::new("counting points", field.order_up_to(LARGEST).ok_or_else(|| out_of_reach(curve))? as u64);
    let over = |x: &Fe| {
        task.advance(1);
        // Conjugate abscissae have as many points, and are counted at the least.
        let conjugates: Vec<Fe> = field.conjugates_over(base, x).gather();
        if conjugates.iter().any(|other| other < x) {
            return 0;
        }
        let fibre = polys.normalise(&polys.poly(equation.iter().map(|c| polys.evaluate(c, x)).gather()));
        if fibre.degree() + 1 < equation.len() || polys.gcd(&fibre, &polys.derivative(&fibre)).degree() > 0 {
            return conjugates.len() * above.points_over(Some(x.clone())).len();
        }
        let power = Modular::new(&field, &fibre).pow_big(&polys.x(), &order);
        conjugates.len() * polys.gcd(&polys.sub(&power, &polys.x()), &fibre).degree()
    };
    let counts = parallel::map(&field.elements().gather::<Vec<_>>(), over);
    Ok(counts.iter().sum::<usize>() + above.points_over(None).len())
}

/// The last sum is left to the search, unless it is cheap or there is no rational point for the group law to use.
pub(super) fn power_sums(curve: &Curve) -> Result<PowerSums> {
    let genus = curve.genus();
    let q = BigInt::from(curve.field().order());
    let counts_all = q.pow(genus as u32).bits() <= 12 || curve.first_point().is_none();
    let counted = if counts_all { genus } else { genus - 1 };
    if q.pow(counted as u32) > LARGEST.into() {
        return Err(out_of_reach(curve));
    }
    let mut sums =
        (1..=counted).map(|n| Ok(q.pow(n as u32) + 1 - count_points(curve, n)?)).gather::<Result<Vec<_>>>()?;
    sums.resize(genus, BigInt::ZERO);
    Ok(PowerSums { sums, modulus: if counts_all { 2 * weil_bound(curve, genus) + 1 } else { 1.into() } })
}
