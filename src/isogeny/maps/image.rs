//! The image of a class, from the rational maps.

use crate::algebra::{Fe, PolyRing, Ring};
use crate::curve::{Class, Curve, Jacobian, Mumford};
use crate::isogeny::RationalMaps;
use crate::runtime::draws::{Meaning, private_random, retry};
use crate::runtime::error::Result;

/// A factor of the codomain, with the map P ↦ f(P − O) into its Jacobian for a Weierstrass point O.
pub struct Component {
    pub curve: Curve,
    pub maps: RationalMaps,
}

impl Component {
    /// Writes the class as Q₁ + Q₂ − P₁ − P₂ for random points that are not poles, so no class is special.
    pub fn image(&self, class: &Class) -> Result<Class> {
        if class.jacobian().genus() == 1 {
            return self.image_of_point(class);
        }
        let poles: usize = self.maps.fractions.iter().map(|fraction| fraction.denominator.degree()).sum();
        let roomy = class.field().compositum(&self.maps.field)?.at_least(8.0 * poles as f64 + 100.0)?;
        let source = class.jacobian().base_change(&roomy)?;
        let target = Jacobian::new(&self.curve.base_change(&roomy)?);
        let maps = self.maps.lift(&roomy);
        let sum_of_images = |points: &[[Fe; 2]; 2]| {
            let [first, second] = points.each_ref().map(|point| maps.evaluate(point).map(|pair| target.class(pair)));
            Some(first?.add(&second?))
        };

        let lifted = source.lift(class);
        let random = &mut private_random();
        let image = retry("evaluate the isogeny", || {
            let (subtracted, offset) = source.model().random_pair(random).or_special()?;
            let added = rational_points(&lifted.add(&source.class(offset))).or_special()?;
            Ok(sum_of_images(&added).or_special()?.sub(&sum_of_images(&subtracted).or_special()?))
        })?;
        let home = class.field().compositum(self.curve.field())?;
        Jacobian::new(&self.curve.base_change(&home)?).restrict(&image).or_fault("the image of a class")
    }

    /// On an elliptic curve a class is one point, and the poles of the maps are the kernel.
    fn image_of_point(&self, class: &Class) -> Result<Class> {
        let (k, Mumford { u, v, .. }) = (class.field(), class.pair());
        let polys = PolyRing(k);
        let target = Jacobian::new(&self.curve.base_change(k)?);
        let point = [k.neg(&polys.coefficient(u, 0)), polys.coefficient(v, 0)];
        let image = if class.is_zero() { None } else { self.maps.lift(k).evaluate(&point) };
        Ok(image.map_or_else(|| target.zero(), |pair| target.class(pair)))
    }
}

/// The two points of a class, if they are affine and rational, and have different abscissae.
fn rational_points(class: &Class) -> Option<[[Fe; 2]; 2]> {
    let polys = PolyRing(class.field());
    let Mumford { u, v, .. } = class.pair();
    let abscissae: [Fe; 2] = polys.roots(u).try_into().ok()?;
    Some(abscissae.map(|x| [x.clone(), polys.evaluate(v, &x)]))
}
