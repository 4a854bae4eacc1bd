//! Tables whose keys are any values, in the order of their insertion.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algebra::Gf;
use crate::lang::operations::distinct::is_same;
use crate::lang::operations::fingerprint::Fingerprint;
use crate::lang::{List, Value};
use crate::runtime::error::Result;

/// The keys that have their elements of finite fields in the same places.
#[derive(Clone)]
struct Shape {
    are_finite: Vec<bool>,
    /// The field of all those elements, if they have one.
    field: Option<Gf>,
    positions: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Dictionary {
    pub(super) keys: List,
    pub(super) values: List,
    by_hash: FxHashMap<u64, SmallVec<[usize; 1]>>,
    /// By their length. A number equals an element that has another hash, so keys of other shapes are searched too.
    shapes: FxHashMap<usize, Vec<Shape>>,
}

impl Dictionary {
    /// A key that comes again keeps its place, and takes the later value.
    pub fn of_pairs(pairs: impl IntoIterator<Item = (Value, Value)>) -> Result<Dictionary> {
        let mut dictionary = Dictionary::default();
        pairs.into_iter().try_for_each(|(key, value)| dictionary.insert(&key, value)).map(|()| dictionary)
    }

    pub fn keys(&self) -> &[Value] {
        self.keys.items()
    }

    pub fn values(&self) -> &[Value] {
        self.values.items()
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.keys().iter().zip(self.values())
    }

    fn position(&self, key: &Value, print: &Fingerprint) -> Option<usize> {
        let among =
            |positions: &[usize]| positions.iter().copied().find(|&position| is_same(key, &self.keys()[position]));
        let with_hash = |hash: u64| among(self.by_hash.get(&hash)?);
        let in_shape = |shape: &Shape| match &shape.field {
            Some(field)
                if print.fields.iter().all(|own| own == field)
                    && print.are_finite.iter().zip(&shape.are_finite).all(|(own, other)| own <= other) =>
            {
                with_hash(Fingerprint::moved(key, field, &shape.are_finite))
            }
            _ => among(&shape.positions),
        };
        let others = self
            .shapes
            .get(&print.are_finite.len())
            .into_iter()
            .flatten()
            .filter(|shape| shape.are_finite != print.are_finite);
        with_hash(print.finish()).or_else(|| others.filter_map(in_shape).min())
    }

    pub fn get(&self, key: &Value) -> Option<&Value> {
        self.position(key, &Fingerprint::new(key)).map(|position| &self.values()[position])
    }

    pub fn insert(&mut self, key: &Value, value: Value) -> Result<()> {
        let print = Fingerprint::new(key);
        if let Some(position) = self.position(key, &print) {
            return self.values.replace(position, value);
        }
        let position = self.keys().len();
        self.keys.extend(std::slice::from_ref(key))?;
        self.values.extend(&[value])?;
        self.by_hash.entry(print.finish()).or_default().push(position);
        let field = if let [only] = &print.fields[..] { Some(only.clone()) } else { None };
        let shapes = self.shapes.entry(print.are_finite.len()).or_default();
        match shapes.iter_mut().find(|shape| shape.are_finite == print.are_finite) {
            Some(shape) => {
                shape.field.take_if(|own| field.as_ref() != Some(own));
                shape.positions.push(position);
            }
            None => shapes.push(Shape { are_finite: print.are_finite, field, positions: vec![position] }),
        }
        Ok(())
    }
}
