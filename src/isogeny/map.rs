//! The quotient map by one kernel, and the images of classes.

use super::fractions::RationalMaps;
use crate::algebra::{Fe, Gf, Matrix, Ring};
use crate::context::{private_random, retry};
use crate::curve::{Class, Curve, Jacobian};
use crate::error::{Error, Result};
use crate::quotient::Kernel;

/// A factor of the codomain, with the map P ↦ f(P − O) into its Jacobian for a Weierstrass point O.
#[derive(Clone)]
pub struct Component {
    pub curve: Curve,
    pub maps: RationalMaps,
}

#[derive(Clone)]
pub struct Elementary {
    pub kernel: Kernel,
    /// One curve of genus 2, or two of genus 1 over the same field.
    pub components: Vec<Component>,
    /// Column j is the pull-back of the codomain's j-th differential, over its field.
    pub tangent: Matrix<Fe>,
}

impl Elementary {
    pub(super) fn new(kernel: &Kernel, components: Vec<Component>, tangent: Matrix<Fe>) -> Elementary {
        Elementary { kernel: kernel.clone(), components, tangent }
    }

    pub fn domain(&self) -> &Jacobian {
        self.kernel.jacobian()
    }

    /// The field of the codomain's curves.
    pub fn field(&self) -> &Gf {
        self.components[0].curve.field()
    }

    pub fn neg(&self) -> Elementary {
        let components =
            self.components.iter().map(|c| Component { curve: c.curve.clone(), maps: c.maps.neg() }).collect();
        Elementary { components, tangent: self.tangent.map(|entry| self.field().neg(entry)), ..self.clone() }
    }

    /// The image on each component of a class over any extension.
    pub fn apply(&self, class: &Class) -> Result<Vec<Class>> {
        let class = self.domain().over(self.domain().join(class.jacobian())?.field())?.lift(class);
        self.components.iter().map(|component| component.apply(&class)).collect()
    }
}

impl Component {
    /// Writes the class as Q₁ + Q₂ − P₁ − P₂ for random points that are not poles, so no class is special.
    fn apply(&self, class: &Class) -> Result<Class> {
        let poles: usize = self.maps.fractions.iter().map(|fraction| fraction.denominator.degree()).sum();
        let field = class.field().compositum(&self.maps.field)?.at_least(8.0 * poles as f64 + 100.0)?;
        let (source, target) = (class.jacobian().base_change(&field)?, Jacobian::new(&self.curve.base_change(&field)?));
        let (maps, lifted, mut random) = (self.maps.lift(&field), source.lift(class), private_random());
        let image = |points: &[[Fe; 2]]| {
            points.iter().try_fold(target.zero(), |sum, point| Some(sum.add(&target.class(maps.evaluate(point)?))))
        };
        let difference = retry(|| {
            let (points, offset) = source.model().random_pair(&mut random)?;
            let moved = lifted.add(&source.class(offset));
            let polys = source.curve().polys();
            let roots = Some(polys.roots(&moved.pair().u)).filter(|roots| roots.len() == 2)?;
            let others: Vec<[Fe; 2]> =
                roots.into_iter().map(|x| [x.clone(), polys.evaluate(&moved.pair().v, &x)]).collect();
            Some(image(&others)?.sub(&image(&points)?))
        });
        let home = Jacobian::new(&self.curve.base_change(&class.field().compositum(self.curve.field())?)?);
        difference.and_then(|image| home.restrict(&image)).ok_or_else(|| Error::unlucky("evaluate the isogeny"))
    }
}
