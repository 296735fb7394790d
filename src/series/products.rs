//! The products of a series in digits: by the direct kernel, or over a transform.

use super::circuit::Circuit;
use super::crew::Threads;
use super::direct::Direct;
use super::kernel::Kernel;
use super::relaxed::{Relaxed, Tile};
use super::shape::Shape;
use super::{Halt, Pulse};

#[derive(Debug)]
pub struct Products {
    direct: Direct,
    relaxed: Relaxed,
    is_relaxed: bool,
    /// Serves every shape, whatever is fastest.
    #[cfg(test)]
    pub forced: Option<Tile>,
}

impl Products {
    pub fn new(circuit: &Circuit, kernel: Kernel) -> Self {
        Self {
            direct: Direct::new(circuit, kernel),
            relaxed: Relaxed::new(circuit, kernel),
            is_relaxed: false,
            #[cfg(test)]
            forced: crate::testing::Knobs::get().tile.map(Tile::new),
        }
    }

    pub fn set_threads(&mut self, threads: Threads) {
        self.relaxed.set_threads(threads);
    }

    /// The tile for a shape and the memory that it takes, if a transform pays and fits in `room` bytes.
    #[inline(always)]
    fn tile(&self, shape: &Shape, room: f64) -> Option<(Tile, f64)> {
        let tile = Tile::size_for(shape).map(|size| self.relaxed.tile(size));
        #[cfg(test)]
        let tile = self.forced.or(tile);
        let tile = tile.filter(|_| self.relaxed.has_products())?;
        let bytes = self.relaxed.bytes(tile, &shape.lengths().collect::<Vec<_>>());
        (bytes <= room).then_some((tile, bytes))
    }

    /// The memory in use after [`Products::prepare`] with the same `room`.
    pub fn bytes(&self, shape: &Shape, room: f64) -> f64 {
        let direct = || self.direct.extent(shape.max_order, shape.lengths().next().unwrap_or(1), room).1;
        self.tile(shape, room).map_or_else(direct, |(_, bytes)| bytes)
    }

    /// The bytes in the spectra and their sums.
    #[cfg(test)]
    pub fn allocated(&self) -> usize {
        self.relaxed.allocated()
    }

    /// Makes room for new series, and frees that of the other way to multiply.
    pub fn prepare(&mut self, circuit: &Circuit, shape: &Shape, lengths: &[usize], room: f64) {
        let tile = self.tile(shape, room);
        self.is_relaxed = tile.is_some();
        if let Some((tile, _)) = tile {
            self.direct.release();
            self.relaxed.prepare(tile, lengths);
        } else {
            self.relaxed.release();
            self.direct.prepare(circuit, shape.max_order, lengths[0], room);
        }
    }

    /// Takes coefficient `k` of a variable or a sum, as carried digits behind the point.
    #[inline(always)]
    pub fn store(&mut self, node: usize, k: usize, digits: &[i64]) {
        if self.is_relaxed {
            self.relaxed.store(node, k, digits);
        } else {
            self.direct.store(node, k, digits);
        }
    }

    /// Sets a row to coefficient `k` of `node = a · b`, within the bound of [`Kernel::dot`], and returns
    /// about how many multiplications that took.
    #[inline(always)]
    pub fn multiply(&mut self, node: usize, factors: (usize, usize), k: usize, row: &mut [i64]) -> usize {
        if self.is_relaxed { self.relaxed.multiply(node, k, row) } else { self.direct.multiply(node, factors, k, row) }
    }

    /// Comes between the products of order `k - 1` and the first coefficient of order `k`.
    #[inline(always)]
    pub fn advance(&mut self, k: usize, pulse: &mut impl Pulse) -> Result<(), Halt> {
        if self.is_relaxed { self.relaxed.advance(k, pulse) } else { Ok(()) }
    }
}
