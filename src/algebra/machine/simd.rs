//! Arithmetic on every entry of a vector of 256 bits at once: by AVX2 and FMA on x86-64, and by NEON on AArch64.
//!
//! The instructions are named here because the compiler finds them by itself only at `opt-level = 3`, which makes the
//! whole build about a sixth longer. Everything between [`Unit::run`] and an operation must be inlined, or the operation is a
//! call.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// A way to compute on vectors. One exists only if the processor has its instructions.
pub trait Unit: Entrywise<[f64; 4]> + Entrywise<[f32; 8]> + Entrywise<[i16; 16]> {
    /// Whether [`Entrywise::fused`] is an instruction. In software it takes many times as long as a product.
    const HAS_FMA: bool = true;

    /// Calls the work from code that may use the instructions.
    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    /// ⌊a·b/2¹⁶⌋, for b ≥ 0.
    fn high_product(self, a: [i16; 16], b: [i16; 16]) -> [i16; 16];
}

/// Runs plain loops of this length, which the compiler vectorises by itself, in the widest registers that repay a call.
#[inline(always)]
pub fn widest<T>(length: usize, work: impl FnOnce() -> T) -> T {
    match (length >= 32).then(detect).flatten() {
        Some(unit) => unit.run(work),
        None => work(),
    }
}

/// Integers wrap around.
pub trait Entrywise<V>: Copy {
    fn add(self, a: V, b: V) -> V;
    fn sub(self, a: V, b: V) -> V;
    fn mul(self, a: V, b: V) -> V;
    /// a·b + c, rounded once.
    fn fused(self, a: V, b: V, c: V) -> V;
}

/// Implements [`Entrywise`], where `apply!` makes an operation on whole vectors from each of the four that are given.
macro_rules! entrywise {
    ($unit:ty, $vector:ty, $apply:ident, [$add:expr, $sub:expr, $mul:expr, $fused:expr]) => {
        impl Entrywise<$vector> for $unit {
            #[inline(always)]
            fn add(self, a: $vector, b: $vector) -> $vector {
                $apply!($add, a, b)
            }

            #[inline(always)]
            fn sub(self, a: $vector, b: $vector) -> $vector {
                $apply!($sub, a, b)
            }

            #[inline(always)]
            fn mul(self, a: $vector, b: $vector) -> $vector {
                $apply!($mul, a, b)
            }

            #[inline(always)]
            fn fused(self, a: $vector, b: $vector, c: $vector) -> $vector {
                $apply!($fused, a, b, c)
            }
        }
    };
}

/// One entry at a time, on any processor.
#[derive(Clone, Copy)]
pub struct Portable;

impl Unit for Portable {
    const HAS_FMA: bool = false;

    fn high_product(self, a: [i16; 16], b: [i16; 16]) -> [i16; 16] {
        from_fn(|i| ((i32::from(a[i]) * i32::from(b[i])) >> 16) as i16)
    }
}

macro_rules! by_entries {
    ($operation:expr, $($vector:ident),+) => {
        from_fn(|i| $operation($($vector[i]),+))
    };
}

entrywise!(Portable, [f64; 4], by_entries, [Add::add, Sub::sub, Mul::mul, f64::mul_add]);
entrywise!(Portable, [f32; 8], by_entries, [Add::add, Sub::sub, Mul::mul, f32::mul_add]);
entrywise!(Portable, [i16; 16], by_entries, [i16::wrapping_add, i16::wrapping_sub, i16::wrapping_mul, fused_integers]);

fn fused_integers(a: i16, b: i16, c: i16) -> i16 {
    a.wrapping_mul(b).wrapping_add(c)
}

pub use native::{Native, detect};

#[cfg(target_arch = "x86_64")]
#[allow(clippy::missing_transmute_annotations, reason = "each instruction says which type it takes")]
mod native {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Entrywise, Unit};

    #[derive(Clone, Copy)]
    pub struct Native(());

    macro_rules! in_register {
        ($instruction:expr, $($vector:ident),+) => {
            // SAFETY: a `Native` shows that the processor has the instruction, and any 256 bits are a value of either type.
            unsafe { transmute($instruction($(transmute($vector)),+)) }
        };
    }

    pub fn detect() -> Option<Native> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Native(()))
    }

    impl Unit for Native {
        #[inline(always)]
        fn run<T>(self, work: impl FnOnce() -> T) -> T {
            #[target_feature(enable = "avx2,fma")]
            fn enabled<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: a `Native` shows that the processor has these features.
            unsafe { enabled(work) }
        }

        #[inline(always)]
        fn high_product(self, a: [i16; 16], b: [i16; 16]) -> [i16; 16] {
            in_register!(_mm256_mulhi_epi16, a, b)
        }
    }

    entrywise!(Native, [f64; 4], in_register, [_mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd, _mm256_fmadd_pd]);
    entrywise!(Native, [f32; 8], in_register, [_mm256_add_ps, _mm256_sub_ps, _mm256_mul_ps, _mm256_fmadd_ps]);
    entrywise!(
        Native,
        [i16; 16],
        in_register,
        [_mm256_add_epi16, _mm256_sub_epi16, _mm256_mullo_epi16, fused_integers]
    );

    #[inline]
    #[target_feature(enable = "avx2")]
    fn fused_integers(a: __m256i, b: __m256i, c: __m256i) -> __m256i {
        _mm256_add_epi16(_mm256_mullo_epi16(a, b), c)
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
#[allow(clippy::missing_transmute_annotations, reason = "each instruction says which type it takes")]
mod native {
    use std::arch::aarch64::*;
    use std::mem::transmute;

    use super::{Entrywise, Unit};

    #[derive(Clone, Copy)]
    pub struct Native;

    macro_rules! by_halves {
        ($instruction:expr, $($vector:ident),+) => {
            // SAFETY: the program is compiled for NEON, and any 128 bits are a value of each type.
            unsafe {
                $(let $vector: [uint8x16_t; 2] = transmute($vector);)+
                transmute([$instruction($(transmute($vector[0])),+), $instruction($(transmute($vector[1])),+)])
            }
        };
    }

    pub fn detect() -> Option<Native> {
        Some(Native)
    }

    impl Unit for Native {
        #[inline(always)]
        fn high_product(self, a: [i16; 16], b: [i16; 16]) -> [i16; 16] {
            // The instruction gives the high half of 2ab.
            by_halves!(|a, b| vshrq_n_s16::<1>(vqdmulhq_s16(a, b)), a, b)
        }
    }

    entrywise!(Native, [f64; 4], by_halves, [vaddq_f64, vsubq_f64, vmulq_f64, |a, b, c| vfmaq_f64(c, a, b)]);
    entrywise!(Native, [f32; 8], by_halves, [vaddq_f32, vsubq_f32, vmulq_f32, |a, b, c| vfmaq_f32(c, a, b)]);
    entrywise!(Native, [i16; 16], by_halves, [vaddq_s16, vsubq_s16, vmulq_s16, |a, b, c| vmlaq_s16(c, a, b)]);
}

#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon"))))]
mod native {
    pub type Native = super::Portable;

    /// There is no vector unit, so its users keep to integers.
    pub fn detect() -> Option<Native> {
        None
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::runtime::draws::private_random;
    use crate::testing::say_untested;

    fn results<V: Copy>(unit: impl Entrywise<V>, [a, b, c]: [V; 3]) -> [V; 4] {
        [unit.add(a, b), unit.sub(a, b), unit.mul(a, b), unit.fused(a, b, c)]
    }

    /// The results for one entry in exact integers, which are then rounded or wrapped once.
    fn exact<F, const N: usize>([a, b, c]: [[i64; 16]; 3], convert: fn(i64) -> F) -> [[F; N]; 4] {
        from_fn(|operation| {
            from_fn(|i| convert([a[i] + b[i], a[i] - b[i], a[i] * b[i], a[i] * b[i] + c[i]][operation]))
        })
    }

    fn check(unit: impl Unit) {
        let mut random = private_random();
        // The operands are exact, and most products are not, so a fused operation that rounded twice would differ.
        let mut draw =
            |bits: u32| -> [[i64; 16]; 3] { from_fn(|_| from_fn(|_| random.random_range(-1 << bits..1 << bits))) };
        for _ in 0..1000 {
            let [wide, narrow, short] = [30, 20, 15].map(&mut draw);
            let doubles: [[f64; 4]; 3] = wide.map(|vector| from_fn(|i| vector[i] as f64));
            let singles: [[f32; 8]; 3] = narrow.map(|vector| from_fn(|i| vector[i] as f32));
            let integers = short.map(|vector| vector.map(|n| n as i16));
            assert_eq!(results(unit, doubles), exact(wide, |n| n as f64));
            assert_eq!(results(unit, singles), exact(narrow, |n| n as f32));
            assert_eq!(results(unit, integers), exact(short, |n| n as i16));
            let (a, b) = (integers[0], integers[1].map(|b| b & i16::MAX));
            assert_eq!(unit.high_product(a, b), from_fn(|i| ((i64::from(a[i]) * i64::from(b[i])) >> 16) as i16));
        }
    }

    #[test]
    fn each_unit_agrees_with_exact_integers() {
        check(Portable);
        match detect() {
            Some(native) => {
                assert!(has_fma(native), "a unit is detected only for its instructions");
                check(native);
            }
            None => say_untested("the vector instructions"),
        }
    }

    fn has_fma<U: Unit>(_: U) -> bool {
        U::HAS_FMA
    }
}
