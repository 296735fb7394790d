//! Four doubles at a time, for the transform and the residues.

use std::array::from_fn;

/// Added to a number below 2^51, it leaves the nearest integer in the last bits.
pub const ROUNDER: f64 = (3_u64 << 51) as f64;

/// Each operation rounds once, but a product with a sum may round twice.
pub trait Vector: Copy {
    fn load(lanes: &[f64; 4]) -> Self;
    fn lanes(self) -> [f64; 4];
    fn widen(lanes: &[f32; 4]) -> Self;
    fn narrow(self) -> [f32; 4];
    fn splat(x: f64) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// `self + a · b`.
    fn plus_product(self, a: Self, b: Self) -> Self;
    /// `self - a · b`.
    fn minus_product(self, a: Self, b: Self) -> Self;
    fn transpose(rows: [Self; 4]) -> [Self; 4];
    /// Hints that the cache line at an address, valid or not, will soon be read.
    fn prefetch<T>(_address: *const T) {}
}

/// Work that can be done in any kind of vector.
pub trait Vectored {
    fn run<V: Vector>(self);
}

impl Vector for [f64; 4] {
    fn load(lanes: &[f64; 4]) -> Self {
        *lanes
    }

    fn lanes(self) -> [f64; 4] {
        self
    }

    fn widen(lanes: &[f32; 4]) -> Self {
        lanes.map(f64::from)
    }

    fn narrow(self) -> [f32; 4] {
        self.map(|x| x as f32)
    }

    fn splat(x: f64) -> Self {
        [x; 4]
    }

    fn plus(self, other: Self) -> Self {
        from_fn(|lane| self[lane] + other[lane])
    }

    fn minus(self, other: Self) -> Self {
        from_fn(|lane| self[lane] - other[lane])
    }

    fn times(self, other: Self) -> Self {
        from_fn(|lane| self[lane] * other[lane])
    }

    fn plus_product(self, a: Self, b: Self) -> Self {
        self.plus(a.times(b))
    }

    fn minus_product(self, a: Self, b: Self) -> Self {
        self.minus(a.times(b))
    }

    fn transpose(rows: [Self; 4]) -> [Self; 4] {
        from_fn(|lane| rows.map(|row| row[lane]))
    }
}
