//! Every limit on the size of input. `docs/limits.md` lists them for users.

/// Brackets, blocks, signs and powers inside one another in the source.
pub const NESTING: usize = 200;
/// Calls of the user's functions inside one another.
pub const RECURSION: usize = 2_000;
/// Lists and records inside one another.
pub const VALUE_DEPTH: usize = 500;
/// Entries of a list, range or matrix, those of inner lists included; bytes of a string.
pub const LENGTH: usize = 10_000_000;
/// Entries of a range that `for` runs through.
pub const ITERATIONS: usize = 1_000_000_000;
/// Bytes of a script.
pub const SCRIPT_BYTES: u64 = 100_000_000;
/// Bits of an integer.
pub const INTEGER_BITS: u64 = 1 << 22;
/// Bits of the characteristic of a field.
pub const PRIME_BITS: u64 = 16_384;
/// Degree of a finite field over its prime field.
pub const FIELD_DEGREE: usize = 2_048;
/// Degree of a polynomial in one symbol, and precision of a series.
pub const DEGREE: usize = 1_000_000;
/// Machine words that the coefficients of a product or power of polynomials may fill.
pub const POLYNOMIAL_WORDS: usize = 2_000_000;
/// Degree of a polynomial to factor.
pub const FACTOR_DEGREE: usize = 5_000;
/// Genus of a curve.
pub const GENUS: usize = 500;
/// Number of points of a kernel, l^g.
pub const KERNEL_ORDER: u64 = 10_000_000_000;
