//! Las Vegas algorithms: their generators, and what it means when an attempt fails.

use rand::SeedableRng;

use super::error::{Error, Result};

/// ChaCha gives the same stream on every platform and in every version of `rand`.
pub type Random = rand::rngs::ChaCha8Rng;

/// The generator for a Las Vegas algorithm whose answer does not depend on its draws. Using it leaves the
/// user's own stream of random values undisturbed.
pub fn private_random() -> Random {
    Random::seed_from_u64(0x15_0ca1c)
}

/// Another such generator, for draws that must be independent of data that the first one chose.
pub fn separate_random(stream: u64) -> Random {
    let mut random = private_random();
    random.set_stream(stream);
    random
}

/// How often a step that fails on an unlucky draw is tried. Each draw succeeds with probability at least about 1/2.
pub const DRAWS: usize = 64;

/// Why one attempt of a Las Vegas algorithm gave no answer.
#[derive(Debug)]
pub enum Miss {
    /// The draw is special, as when a class lies on a divisor that a formula cannot cross. Another may serve.
    Special,
    /// Another draw would not help: the input is refused, or a consistency check failed.
    Error(Error),
}

pub type Attempt<T> = std::result::Result<T, Miss>;

impl From<Error> for Miss {
    fn from(error: Error) -> Miss {
        Miss::Error(error)
    }
}

/// Says what a missing value or a false condition means.
pub trait OrMiss<T>: Sized {
    fn into_option(self) -> Option<T>;

    /// It happens at special draws.
    fn or_special(self) -> Attempt<T> {
        self.into_option().ok_or(Miss::Special)
    }

    /// It cannot happen, unless this stage or one before it has a fault.
    fn or_fault(self, stage: &str) -> Result<T> {
        self.into_option().ok_or_else(|| Error::failed_check(stage))
    }
}

impl<T> OrMiss<T> for Option<T> {
    fn into_option(self) -> Option<T> {
        self
    }
}

impl OrMiss<()> for bool {
    fn into_option(self) -> Option<()> {
        self.then_some(())
    }
}

/// `None` for a special draw.
pub fn unless_special<T>(attempt: Attempt<T>) -> Result<Option<T>> {
    match attempt {
        Ok(answer) => Ok(Some(answer)),
        Err(Miss::Special) => Ok(None),
        Err(Miss::Error(error)) => Err(error),
    }
}

/// The first of this many attempts that is not special.
pub fn first_of<T>(attempts: usize, mut attempt: impl FnMut(usize) -> Attempt<T>) -> Attempt<T> {
    for index in 0..attempts {
        match attempt(index) {
            Err(Miss::Special) => {}
            outcome => return outcome,
        }
    }
    Err(Miss::Special)
}

/// The first of [`DRAWS`] attempts at a task that is not special.
pub fn retry<T>(task: &str, mut attempt: impl FnMut() -> Attempt<T>) -> Result<T> {
    unless_special(first_of(DRAWS, |_| attempt()))?.ok_or_else(|| Error::unlucky(task))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_special_draw_is_repeated_and_a_failed_check_is_not() {
        let mut count = 0;
        let third = retry("count", || {
            count += 1;
            (count == 3).or_special()
        });
        assert!(third.is_ok() && count == 3);
        let failed = retry("count", || {
            count += 1;
            Ok(false.or_fault("the sum over the kernel")?)
        });
        assert!(failed.unwrap_err().message().ends_with("check failed in the sum over the kernel") && count == 4);
        assert!(retry("count", || false.or_special()).unwrap_err().message().ends_with("good enough to count"));
    }
}
