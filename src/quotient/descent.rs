//! The quotient A = J/V, the function Φ_V, and Eta functions on A (section 5.1).

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Lagrangian;
use crate::algebra::Gf;
use crate::curve::Jacobian;
use crate::functions::{Cycle, Function, Method, Space, random_section};
use crate::runtime::draws::{OrMiss, Random, private_random, retry};
use crate::runtime::error::Result;

/// A point of A is given by any class above it.
pub struct Quotient {
    pub kernel: Arc<Lagrangian>,
    /// The Φ_V that its Eta functions use. They do not depend on the choice.
    descent: OnceLock<Function>,
}

impl Quotient {
    pub fn new(kernel: Arc<Lagrangian>) -> Result<Quotient> {
        kernel.check_odd()?;
        kernel.jacobian().theta().map(|_| Quotient { kernel, descent: OnceLock::new() })
    }

    pub fn jacobian(&self) -> &Jacobian {
        self.kernel.jacobian()
    }

    /// Φ_V = a_V(τ), unless that is zero.
    pub fn descend(&self, tau: &Function) -> Result<Option<Function>> {
        self.jacobian().join_with_origin(tau.jacobian())?;
        let support = tau.divisor()?;
        let pole = support.theta.jacobian().over(self.jacobian().field())?.lift(&self.jacobian().theta()?.neg());
        if !support.is_section(self.kernel.l(), &pole) {
            bail!("tau is not known to be a section of {} times the Theta divisor of the Theta characteristic", self.kernel.l();
                "take a constant, a Theta function of this level, or a Tau function translated by -J(theta - (g - 1)*O)");
        }
        let phi = Function::average(&self.kernel, tau)?;
        Ok((!phi.is_zero()?).then_some(phi))
    }

    /// Φ_V for a random τ.
    pub fn random_descent(&self, random: &mut Random) -> Result<Function> {
        let shift = self.jacobian().theta()?.neg();
        retry("descend to the quotient", || {
            let section = random_section(self.jacobian(), self.kernel.l(), random)?;
            self.descend(&section.translated(&shift)?)?.or_special()
        })
    }

    /// Φ_V for τ = 1 if that serves, as it is the cheapest.
    pub fn descent(&self) -> Result<&Function> {
        if let Some(known) = self.descent.get() {
            return Ok(known);
        }
        let phi = self
            .descend(&Function::one(self.jacobian()))?
            .map_or_else(|| self.random_descent(&mut private_random())?.with_one_term(), Ok)?;
        Ok(self.descent.get_or_init(|| phi))
    }

    /// Some function with the divisor of η_X[cycle]: η[cycle](· + ϑ)ˡ·∏Φ_V(· − uᵢ)^eᵢ.
    pub fn unscaled_eta(&self, cycle: &Cycle, method: Method) -> Result<Function> {
        let jacobian = self.jacobian().over(self.jacobian().join(cycle.jacobian())?.field())?;
        let cycle = cycle.lift(&jacobian).balanced();
        let phi = self.descent()?;
        let eta = Function::unscaled_eta(&cycle.translated(&jacobian.theta()?.neg()), method)?
            .pow(&self.kernel.l().into())?;
        cycle.terms().try_fold(eta, |product, (u, e)| product.mul(&phi.translated(&u)?.pow(&e)?))
    }
}

impl Space for Quotient {
    fn jacobian(&self) -> &Jacobian {
        self.jacobian()
    }

    fn field_of_points(&self) -> &Gf {
        self.kernel.field_of_points()
    }

    fn unscaled_eta(&self, cycle: &Cycle, method: Method) -> Result<Function> {
        self.unscaled_eta(cycle, method)
    }
}

impl fmt::Display for Quotient {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "quotient by the {}", **self.kernel)
    }
}
