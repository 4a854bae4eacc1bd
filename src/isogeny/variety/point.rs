//! Points of abelian varieties.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use smallvec::SmallVec;

use super::Variety;
use crate::algebra::{Fe, Gf, Ring};
use crate::curve::{Class, GroupElement, Unit};
use crate::functions::weil_pairing;
use crate::runtime::error::Result;
use crate::runtime::items::{Gather, gathered};

/// A class on each factor, over any extension. The group law and the pairing are for points over one field, as
/// [`Variety::adopt`] and [`Self::over`] leave them.
#[derive(Clone, PartialEq)]
pub struct VarietyPoint(SmallVec<[Class; 2]>);

impl From<Class> for VarietyPoint {
    fn from(class: Class) -> VarietyPoint {
        VarietyPoint::new([class])
    }
}

impl VarietyPoint {
    pub fn new(classes: impl IntoIterator<Item = Class>) -> VarietyPoint {
        VarietyPoint(classes.into_iter().gather())
    }

    pub fn classes(&self) -> &[Class] {
        &self.0
    }

    /// The variety that it lies on, over the fields of its classes.
    pub fn variety(&self) -> Variety {
        Variety(self.0.iter().map(|class| class.jacobian().clone()).gather())
    }

    pub fn field(&self) -> &Gf {
        self.0[0].field()
    }

    /// The least extension of `base` that holds its classes.
    pub fn field_over(&self, base: &Gf) -> Result<Gf> {
        self.0.iter().try_fold(base.clone(), |field, class| field.compositum(class.field()))
    }

    /// The same point over that extension.
    pub fn over(&self, base: &Gf) -> Result<VarietyPoint> {
        let top = self.field_over(base)?;
        self.try_map(&|_, class| Ok(class.jacobian().base_change(&top)?.lift(class)))
    }

    /// Changes each class, given its position.
    pub fn map(&self, change: &dyn Fn(usize, &Class) -> Class) -> VarietyPoint {
        VarietyPoint::new(self.0.iter().enumerate().map(|(index, class)| change(index, class)))
    }

    pub fn try_map(&self, change: &dyn Fn(usize, &Class) -> Result<Class>) -> Result<VarietyPoint> {
        self.0.iter().enumerate().map(|(index, class)| change(index, class)).gather::<Result<_>>().map(VarietyPoint)
    }

    pub fn is_zero(&self) -> bool {
        self.0.iter().all(Class::is_zero)
    }

    pub fn times(&self, n: &BigInt) -> VarietyPoint {
        self.map(&|_, class| class.times(n))
    }

    pub fn add(&self, other: &VarietyPoint) -> VarietyPoint {
        self.map(&|index, class| class.add(&other.0[index]))
    }

    pub fn order(&self) -> Result<BigUint> {
        self.0.iter().try_fold(BigUint::from(1u32), |lcm, class| Ok(lcm.lcm(&class.order()?)))
    }

    pub fn frobenius(&self, subfield: &Gf) -> VarietyPoint {
        self.map(&|_, class| class.frobenius(subfield))
    }

    /// The Weil pairing of two points that n kills. On a product it is the product of those on the factors.
    pub fn pairing(&self, n: &BigInt, other: &VarietyPoint) -> Result<Fe> {
        let (k, mut pairs) = (self.field(), self.0.iter().zip(other.classes()));
        pairs.try_fold(k.one(), |product, (a, b)| Ok(k.mul(&product, &weil_pairing(n, a, b)?)))
    }
}

impl GroupElement for VarietyPoint {
    fn add(&self, other: &Self) -> Self {
        VarietyPoint::add(self, other)
    }

    fn times(&self, n: &BigInt) -> Self {
        VarietyPoint::times(self, n)
    }

    fn is_zero(&self) -> bool {
        VarietyPoint::is_zero(self)
    }

    fn key(&self) -> u64 {
        self.0.iter().fold(0, |key, class| key.rotate_left(21) ^ class.key())
    }

    fn added_to_all(&self, others: &[Self]) -> Vec<Self> {
        let mut sums = vec![VarietyPoint(SmallVec::new()); others.len()];
        for (index, class) in self.0.iter().enumerate() {
            let on_factor = class.added_to_all(&gathered(others.iter().map(|other| other.0[index].clone())));
            sums.iter_mut().zip(on_factor).for_each(|(sum, own)| sum.0.push(own));
        }
        sums
    }

    fn alternating_pairing(&self, l: &BigInt, other: &Self) -> Option<Unit> {
        let value = (l.magnitude() != self.field().characteristic()).then(|| self.pairing(l, other).ok())??;
        Some(Unit(self.field().clone(), value))
    }
}

impl fmt::Display for VarietyPoint {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.classes() {
            [first, second] => write!(out, "[{first}, {second}]"),
            classes => write!(out, "{}", classes[0]),
        }
    }
}
