//! What a randomised computation carries with it.

use rand::SeedableRng;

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

/// The first success among [`DRAWS`] attempts.
pub fn retry<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    (0..DRAWS).find_map(|_| attempt())
}
