//! Rational maps that may be worked out only when an image first needs them. A walk that takes just codomains never does.

use std::sync::{Arc, OnceLock};

use crate::isogeny::RationalMaps;
use crate::runtime::error::Result;

type Maker = dyn Fn() -> Result<RationalMaps> + Send + Sync;

#[derive(Clone)]
pub enum Deferred {
    Known(RationalMaps),
    Later(Arc<OnceLock<RationalMaps>>, Arc<Maker>),
}

impl Deferred {
    pub fn later(make: impl Fn() -> Result<RationalMaps> + Send + Sync + 'static) -> Deferred {
        Deferred::Later(Arc::default(), Arc::new(make))
    }

    pub fn get(&self) -> Result<&RationalMaps> {
        match self {
            Deferred::Known(maps) => Ok(maps),
            Deferred::Later(cell, _) if let Some(maps) = cell.get() => Ok(maps),
            Deferred::Later(cell, make) => make().map(|maps| cell.get_or_init(|| maps)),
        }
    }
}
