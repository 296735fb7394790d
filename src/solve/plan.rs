//! The precision of an attempt, and how it rises from one attempt to the next.

use super::pilot::Forecast;

/// How small the error of a step should be. Every figure is a guess, and counts bits.
///
/// A step may add to a variable `2^-bits` of its size, or `2^-carry_bits` of the error that it has
/// already. So the working precision falls by itself as the proved error grows.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub bits: f64,
    pub carry_bits: f64,
    retries: u32,
}

/// The frame is held in doubles: it cannot follow more.
const MAX_CARRY_BITS: f64 = 44.0;

impl Plan {
    pub fn new(forecast: &Forecast) -> Self {
        let steps = forecast.steps.max(4.0).log2();
        // The pilot leaves a chaotic orbit, and the growth on another differs like a random walk.
        let margin = 12.0 + 0.6 * forecast.growth.max(0.0).sqrt();
        // Errors of relative size `r` in each of `n` steps add up to `n·r`, and a shear makes that
        // `n²·r`. Where errors grow exponentially, only the latest steps count.
        let carry_bits = 2.0 * steps + 4.0 - forecast.growth.max(1.0).log2();
        Self {
            bits: forecast.bits + steps / 2.0 + margin,
            carry_bits: carry_bits.clamp(20.0, MAX_CARRY_BITS),
            retries: 0,
        }
    }

    fn raise(&mut self, bits: f64) {
        self.retries += 1;
        self.bits += bits;
        self.carry_bits = (self.carry_bits + 4.0).min(MAX_CARRY_BITS);
    }

    /// After an attempt that arrived with a radius `shortfall` bits too large. Repeated failures
    /// raise the precision geometrically, whatever was measured.
    pub fn make_up(&mut self, shortfall: f64) {
        let geometric = self.bits * f64::from(self.retries.min(4)) / 8.0;
        self.raise(shortfall.min(4.0 * self.bits + 4096.0) + 6.0 + geometric);
    }

    /// After an attempt whose error grew too large to be carried, at `fraction` of the way. It had
    /// `tail_bits` to spare at the end.
    pub fn escalate(&mut self, fraction: f64, tail_bits: f64) {
        // Steady growth would need this. A blow-up would not, so the leap is bounded.
        let steady = 1.1 * self.bits / fraction + tail_bits.max(0.0);
        self.raise(steady.clamp(2.0 * self.bits, 3.0 * self.bits) - self.bits);
    }
}
