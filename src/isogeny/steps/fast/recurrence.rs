//! The canonical Theta functions along a line X + iW, in any genus.
//!
//! Put Tᵢ = θ₋ᵢw(X), and Bᵢ = θ(Y + W)θ(Y − W)/θ(Y)² at Y = X + iW, up to one constant. Then Tᵢ₊₁Tᵢ₋₁/Tᵢ² = κ·Bᵢˡ. That
//! the line closes up after l steps gives κ = 1/∏Bᵢ, which does not depend on X, and the start.

use crate::algebra::{Fe, Gf, Representation, Ring};

/// A non-zero function to first order: its value and the gradient of its logarithm, which in genus 2 is (∂₂, ∂₁). In a
/// product the values multiply and the gradients add.
#[derive(Clone)]
pub struct Weight<E, const G: usize = 2> {
    pub value: E,
    pub gradient: [E; G],
}

/// Tᵢ and Tᵢ/Tᵢ₋₁.
#[derive(Clone)]
pub struct Recurrence<E, const G: usize = 2> {
    pub theta: Weight<E, G>,
    pub ratio: Weight<E, G>,
}

impl Weight<Fe> {
    pub fn import<R: Representation>(&self, r: &R) -> Weight<R::Elem> {
        Weight { value: r.import(&self.value), gradient: [r.import(&self.gradient[0]), r.import(&self.gradient[1])] }
    }
}

impl<E: Clone, const G: usize> Weight<E, G> {
    pub fn one<R: Ring<Elem = E>>(r: &R) -> Self {
        Weight { value: r.one(), gradient: std::array::from_fn(|_| r.zero()) }
    }

    #[inline]
    pub fn mul<R: Ring<Elem = E>>(&self, r: &R, other: &Self) -> Self {
        let mut product = Weight { value: r.mul(&self.value, &other.value), gradient: self.gradient.clone() };
        for i in 0..G {
            product.gradient[i] = r.add(&self.gradient[i], &other.gradient[i]);
        }
        product
    }

    pub fn inverse<R: Ring<Elem = E>>(&self, r: &R) -> Option<Self> {
        Some(Weight { value: r.inverse(&self.value)?, gradient: self.gradient.each_ref().map(|d| r.neg(d)) })
    }

    /// The n-th power, given n also as an element.
    #[inline]
    pub fn pow<R: Ring<Elem = E>>(&self, r: &R, n: u64, element: &E) -> Self {
        let mut power = Weight { value: r.pow(&self.value, n), gradient: self.gradient.clone() };
        for i in 0..G {
            power.gradient[i] = r.mul(&self.gradient[i], element);
        }
        power
    }
}

impl<E: Clone, const G: usize> Recurrence<E, G> {
    /// From i to i + 1, given Bᵢˡ.
    #[inline]
    pub fn advance<R: Ring<Elem = E>>(&mut self, r: &R, power: &Weight<E, G>, kappa: &E) {
        self.ratio = self.ratio.mul(r, power);
        self.ratio.value = r.mul(&self.ratio.value, kappa);
        self.theta = self.theta.mul(r, &self.ratio);
    }
}

/// T₀ = 1, T₁, …, Tₗ₋₁ and κ, from the l values Bᵢ. The condition that Tᵢ has period l determines them.
pub fn close_line<const G: usize>(r: &Gf, forms: &[Weight<Fe, G>]) -> Option<(Vec<Weight<Fe, G>>, Fe)> {
    let (l, element) = (forms.len() as u64, r.integer(forms.len() as i64));
    // T₀/T₋₁ = κ^((l − 1)/2)·∏Bᵢⁱ, and that product is the product of all the tails Bᵢ·Bᵢ₊₁⋯.
    let mut tail = Weight::one(r);
    let mut ratio = Weight::one(r);
    for form in forms[1..].iter().rev() {
        tail = tail.mul(r, form);
        ratio = ratio.mul(r, &tail);
    }
    let kappa = r.inverse(&r.mul(&tail.value, &forms[0].value))?;
    ratio.value = r.mul(&ratio.value, &r.pow(&kappa, l / 2));
    let mut recurrence = Recurrence { theta: Weight::one(r), ratio };
    let mut thetas = Vec::new();
    for form in forms {
        thetas.push(recurrence.theta.clone());
        recurrence.advance(r, &form.pow(r, l, &element), &kappa);
    }
    Some((thetas, kappa))
}
