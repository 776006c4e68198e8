//! One number for each sample of a block, in memory and in vector registers.
//!
//! Lanes never mix and nothing is fused, so every instruction set gives the same bits.

use std::ops::{Add, AddAssign, Mul};

use fearless_simd::{SimdFloatElement, f32x16, f64x8, prelude::*};

/// Two cache lines.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Aligned<A>(A);

impl<T, const N: usize> AsRef<[T]> for Aligned<[T; N]> {
    #[inline(always)]
    fn as_ref(&self) -> &[T] {
        &self.0
    }
}

impl<T, const N: usize> AsMut<[T]> for Aligned<[T; N]> {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// The precision of a kernel.
pub(crate) trait Real:
    SimdFloatElement + Send + Sync + AddAssign + Into<f64> + 'static
{
    const LANES: usize;
    const ZERO: Self;
    const INFINITY: Self;
    const ZEROS: Self::Row;
    /// The lanes in memory.
    type Row: Copy + Send + Sync + AsRef<[Self]> + AsMut<[Self]>;
    /// Half of the lanes in registers.
    type Half<S: Simd>: SimdFloat<S, Element = Self>;

    fn rounded(value: f64) -> Self;
}

macro_rules! real {
    ($real:ty, $lanes:literal, $half:ident) => {
        impl Real for $real {
            const LANES: usize = $lanes;
            const ZERO: Self = 0.0;
            const INFINITY: Self = <$real>::INFINITY;
            const ZEROS: Self::Row = Aligned([0.0; $lanes]);
            type Row = Aligned<[$real; $lanes]>;
            type Half<S: Simd> = $half<S>;

            #[inline(always)]
            fn rounded(value: f64) -> Self {
                value as $real
            }
        }
    };
}

real!(f32, 32, f32x16);
real!(f64, 16, f64x8);

/// A [`Real::Row`] in registers.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<T: Real, S: Simd>(T::Half<S>, T::Half<S>);

impl<T: Real, S: Simd> Lanes<T, S> {
    #[inline(always)]
    pub fn splat(simd: S, value: T) -> Self {
        let half = T::Half::simd_from(simd, value);
        Self(half, half)
    }

    #[inline(always)]
    pub fn load(simd: S, row: &T::Row) -> Self {
        let (low, high) = row.as_ref().split_at(T::LANES / 2);
        Self(T::Half::from_slice(simd, low), T::Half::from_slice(simd, high))
    }

    #[inline(always)]
    pub fn store(self, row: &mut T::Row) {
        let (low, high) = row.as_mut().split_at_mut(T::LANES / 2);
        self.0.store_slice(low);
        self.1.store_slice(high);
    }

    /// `set` in the lanes whose bits are set, and `clear` in the others.
    #[inline(always)]
    pub fn choose(simd: S, bits: u32, set: Self, clear: Self) -> Self {
        type Mask<T, S> = <<T as Real>::Half<S> as SimdBase<S>>::Mask;
        let low = Mask::<T, S>::from_bitmask(simd, bits.into());
        let high = Mask::<T, S>::from_bitmask(simd, (bits >> (T::LANES / 2)).into());
        Self(low.select(set.0, clear.0), high.select(set.1, clear.1))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.min(other.1))
    }

    /// Adds the lanes to sums in double precision.
    #[inline(always)]
    pub fn add_to(self, sums: &mut [f64]) {
        let mut row = T::ZEROS;
        self.store(&mut row);
        for (sum, &value) in sums[..T::LANES].iter_mut().zip(row.as_ref()) {
            *sum += value.into();
        }
    }
}

impl<T: Real, S: Simd> Add for Lanes<T, S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl<T: Real, S: Simd> Mul for Lanes<T, S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 * other.1)
    }
}
