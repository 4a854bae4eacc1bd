//! Every limit on the size of input. `docs/limits.md` lists them for users.

/// Brackets, blocks, signs and powers inside one another in the source.
pub const NESTING: usize = 200;
/// Calls of the user's functions inside one another.
pub const RECURSION: usize = 2_000;
/// Lists and records inside one another.
pub const VALUE_DEPTH: usize = 500;
/// Entries of a list, range or matrix, those of inner lists included; bytes of a string.
pub const LENGTH: usize = 10_000_000;
/// Arrays and objects inside one another in JSON, as its parser allows.
pub const JSON_DEPTH: usize = 127;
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
/// Terms of a product, quotient or root of series, times the degree of their field.
pub const SERIES_COEFFICIENTS: usize = 1 << 24;
/// Degree of a polynomial to factor.
pub const FACTOR_DEGREE: usize = 5_000;
/// Square roots of −d that `cornacchia` tries.
pub const CORNACCHIA_ROOTS: usize = 1 << 18;
/// Machine words that the coefficients of a power modulo a polynomial over Q may fill.
pub const RATIONAL_POWER_WORDS: usize = 4_096;
/// Genus of a curve.
pub const GENUS: usize = 500;
/// Number of points of a kernel, l^g.
pub const KERNEL_ORDER: u64 = 10_000_000_000;
/// Degree of a plane model in one of its coordinates; in the other it may be ten times as large.
pub const PLANE_DEGREE: usize = 12;
/// Size of a multiplicity in a divisor.
pub const MULTIPLICITY: u64 = 1 << 30;
/// Dimension of the space inside which a Riemann–Roch space is found.
pub const RIEMANN_ROCH: usize = 2_000;
/// Bits of the order of a field over which torsion points are searched for.
pub const TORSION_FIELD_BITS: usize = 4_096;
/// l^g, for finding points of order l.
pub const TORSION_TABLE: u64 = 2_000_000;
/// The prime of kernels and torsion that are found from a division polynomial, in genus 1 and in genus 2.
pub const DIVISION_PRIME: [u64; 2] = [199, 7];
/// Bits of the order of a field in which the roots of a division polynomial or a kernel polynomial are taken.
pub const ROOT_FIELD_BITS: usize = 65_536;
/// The n of `division_polynomial`.
pub const DIVISION_INDEX: u64 = 1_000;
/// Bits of the order of a group of prime exponent in which a logarithm is searched for.
pub const LOGARITHM_BITS: u32 = 56;
/// Classes that `elements` lists.
pub const LISTED_CLASSES: usize = 2_000_000;
/// Kernels that `kernels` lists.
pub const KERNELS: usize = 200_000;
/// Dimension of a space of sections whose basis is wanted.
pub const SECTIONS: usize = 1_024;
/// Eta functions in one function on a Jacobian, counted with their repeats.
pub const FUNCTION_SIZE: usize = 1_000_000;
/// The prime of one step between elliptic curves.
pub const ELLIPTIC_PRIME: u64 = 100_000;
/// The degree of a dual or a composite between elliptic curves whose rational maps are wanted.
pub const ELLIPTIC_MAPS_LEVEL: u64 = 2_000;

/// Quotient maps and duals in one composite isogeny.
pub const CHAIN: usize = 10_000;
/// Steps of any kind in one map, with their repeats. A sum counts as many, which bounds how deeply sums are nested.
pub const MAP_STEPS: usize = 50_000;
pub const SUM_STEPS: usize = 100;
/// Baby steps of the search for the degree of a sum of maps, where the tangent map does not settle it.
pub const DEGREE_SEARCH: u64 = 1 << 20;
/// The product of the l of a composite isogeny whose rational maps are wanted.
pub const MAPS_LEVEL: u64 = 20_000;
/// Order of a field whose points are drawn as SVG, and in a terminal.
pub const PICTURE_FIELD: usize = 10_000;
pub const TEXT_PICTURE_FIELD: usize = 101;

/// Order of a Jacobian whose classes are drawn.
pub const PICTURE_CLASSES: usize = 3_600;
/// Vertices of an isogeny graph.
pub const GRAPH_VERTICES: usize = 1_000_000;
/// Bits of a numerator or a denominator in the equation of a curve over Q.
pub const RATIONAL_CURVE_BITS: u64 = 65_536;
/// Bits of a coefficient of the integral model on which kernels over Q are searched for.
pub const RATIONAL_SEARCH_BITS: u64 = 4_096;
/// The prime of a kernel over Q in genus 2 that Frobenius polynomials do not rule out.
pub const RATIONAL_PRIME: u64 = 200;
/// Bits of the modulus from which the coefficients of rational maps over Q are recognised.
pub const RATIONAL_MAPS_BITS: u64 = 1 << 18;
