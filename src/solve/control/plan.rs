//! The precision and the error set of an attempt, and how they change from one attempt to the next.

use crate::number::pow2;
use crate::proof::{Jacobian, SetKind};
use crate::series::{Circuit, MULTIDOUBLE_BITS};
use crate::solve::api::Unguarded;

/// The error set is held in doubles, so it cannot follow a relative error below `2^-MAX_CARRY_BITS`.
const MAX_CARRY_BITS: f64 = 44.0;

/// The share of its error that a step adds to a variable is `2^SHEAR_GUARD` times too small to feed a shear.
const SHEAR_GUARD: f64 = 12.0;

/// Errors fall back by up to `USUAL_SWING` bits where no orbit has a close encounter.
const USUAL_SWING: f64 = 8.0;

/// On a shearing flow the rounding of the ellipsoid loses a bit in about `STEPS_PER_BIT` steps.
const STEPS_PER_BIT: f64 = 1.5e5;

/// A box that is to be proved sharp is carried with `SHARP_BITS` beyond those of its excess.
const SHARP_BITS: f64 = 22.0;
/// The series of the variational equation may decay more slowly than it is taken to. Such a box shows that, for all of
/// its radius goes through it. So it gets `BOX_BITS` more, and as many again in each of the first retries.
const BOX_BITS: f64 = 20.0;

/// Below this dimension the ellipsoid is always the cheaper.
const SMALL: f64 = 16.0;

/// What the pilot expects of the proved run. None of it enters a bound.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    /// The relative accuracy of a step that would just do, in bits.
    pub bits: f64,
    pub steps: f64,
    /// By how many bits a relative error grows over the run.
    pub growth: f64,
    /// The part of that which is not exponential.
    pub shear: f64,
    /// By how many bits it falls back, as after a close encounter.
    pub swing: f64,
    /// How many more bits an error loses in the logarithmic norm.
    pub wrapping: f64,
    /// Whether doubles gave out on the way to the edge of a domain.
    pub meets_edge: bool,
}

/// What one error set needs, beside the series.
#[derive(Clone, Copy, Debug)]
struct Needs {
    bits: f64,
    /// For one step, in the unit of [`Plan::cost`]; infinite if the set is ruled out.
    time: f64,
    bytes: f64,
}

/// How small the error of a step should be. Every figure is a guess.
///
/// A step may add to a variable `2^-bits` of its size, or `2^-carry_bits` of the error that it has
/// already. So the working precision falls by itself as the proved error grows.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub carry_bits: f64,
    /// `log2` of the longest first step.
    pub first_step: f64,
    /// If so, the share is one of the variable's motion once the steps shrink: an argument that cancels at the edge
    /// then loses no more bits than the steps do.
    pub meets_edge: bool,
    ellipsoid: Needs,
    log_norm: Needs,
    products: f64,
    sums: f64,
    retries: u32,
    /// Whether a box of inputs has an excess to meet.
    is_sharp: bool,
    forced: Option<SetKind>,
}

/// About how many nanoseconds the series of one step take.
pub fn series_time(products: f64, sums: f64, bits: f64) -> f64 {
    let (order, length) = (bits / 3.0 + 8.0, bits / 28.0 + 1.0);
    order * (sums * (50.0 + 4.0 * length) + products * (70.0 + order * length * length / 300.0))
}

/// The same where multi-doubles hold the series.
fn multidouble_time(products: f64, sums: f64, bits: f64) -> f64 {
    let (order, square) = (bits / 2.0, (bits / 43.0 + 1.5).powi(2));
    order * (sums * (4.0 + square / 8.0) + products * (4.0 + order * square / 150.0))
}

impl Plan {
    /// A plan with no precision yet. It takes the cheaper error set, unless one is `forced`.
    pub fn new(circuit: &Circuit, memory_limit: f64, forced: Option<SetKind>) -> Self {
        let (dim, nodes, products) = (circuit.dim() as f64, circuit.nodes() as f64, circuit.products() as f64);
        let (time, bytes) =
            (dim * (0.4 * dim * dim + 15.0 * nodes + 20.0 * products), 24.0 * dim * dim + 4096.0 * nodes);
        let mut ellipsoid = Needs { bits: 0.0, time, bytes };
        let mut log_norm = Needs { time: f64::INFINITY, ..ellipsoid };
        if dim > SMALL {
            let entries = Jacobian::entries(circuit) as f64;
            log_norm = Needs { bits: 0.0, time: 60.0 * entries, bytes: 96.0 * entries + 1024.0 * nodes };
            // A set that would crowd out the series is ruled out, if the other is smaller.
            let larger = if log_norm.bytes < bytes { &mut ellipsoid } else { &mut log_norm };
            if larger.bytes > memory_limit / 2.0 {
                larger.time = f64::INFINITY;
            }
        }
        Self {
            carry_bits: 0.0,
            first_step: f64::INFINITY,
            meets_edge: false,
            ellipsoid,
            log_norm,
            products,
            sums: nodes - products,
            retries: 0,
            is_sharp: false,
            forced,
        }
    }

    /// Rules the other set out where the ellipsoid fits: no precision makes up for wrapping the
    /// errors that a box of inputs leaves.
    pub fn prefer_ellipsoid(&mut self) {
        if self.ellipsoid.time.is_finite() {
            self.log_norm.time = f64::INFINITY;
        }
    }

    /// Adds the memory of a box of `inputs` inputs: three frames and a variational equation.
    pub fn count_box(&mut self, circuit: &Circuit, inputs: usize) {
        let bytes = 24.0 * circuit.dim() as f64 * inputs as f64 + 4096.0 * circuit.nodes() as f64;
        self.ellipsoid.bytes += bytes;
        self.log_norm.bytes += bytes;
    }

    /// The most bits that the logarithmic norm may lose and still be the cheaper set, to a factor of two; `None` if it
    /// never is.
    pub fn affordable_wrapping(&self) -> Option<f64> {
        let is_dearer = |&bits: &f64| self.cost(&Needs { bits, ..self.log_norm }) > self.cost(&self.ellipsoid);
        (self.log_norm.time < self.ellipsoid.time).then(|| (4..20).map(pow2).find(is_dearer).unwrap_or(f64::INFINITY))
    }

    /// Takes the precision from a forecast.
    pub fn follow(&mut self, forecast: &Forecast) {
        let steps = forecast.steps.max(4.0).log2();
        // The pilot leaves a chaotic orbit, and the growth on another differs like a random walk.
        let margin = 12.0 + 0.6 * forecast.growth.max(0.0).sqrt();
        let is_shear = forecast.growth < 3.0 * steps + 8.0;
        let for_shear = if is_shear { forecast.shear + steps / 2.0 + SHEAR_GUARD } else { 0.0 };
        // What doubles lack of that feeds the error, and its square too.
        let fed = (2.0 * (for_shear - MAX_CARRY_BITS)).max(forecast.steps / STEPS_PER_BIT).min(32.0);
        self.ellipsoid.bits = forecast.bits + steps / 2.0 + margin + fed;
        self.log_norm.bits = self.ellipsoid.bits + 1.05 * forecast.wrapping;
        // Errors of relative size `r` in each of `n` steps add up to `n·r`, and a shear makes that
        // `n²·r`. Where errors grow exponentially, only the latest steps count.
        let carry_bits =
            if is_shear { (2.0 * steps + 10.0).max(for_shear) } else { 2.0 * steps + 4.0 - forecast.growth.log2() };
        // At a close encounter the error is large along the orbit and small across it, where a share of it lands too.
        let encounter = 2.0 * (forecast.swing - USUAL_SWING).max(0.0);
        self.carry_bits = (carry_bits.max(20.0) + encounter).min(MAX_CARRY_BITS);
        self.meets_edge = forecast.meets_edge;
    }

    /// Gets ready for a box of inputs that is to be proved sharp to a share of about `2^excess`.
    pub fn sharpen_box(&mut self, excess: f64) {
        (self.carry_bits, self.is_sharp) = ((SHARP_BITS - excess).clamp(self.carry_bits, MAX_CARRY_BITS), true);
    }

    /// The accuracy to ask of the variational equation.
    pub fn variational_bits(&self) -> f64 {
        self.carry_bits + if self.is_sharp { BOX_BITS * f64::from(1 + self.retries.min(2)) } else { 0.0 }
    }

    fn cost(&self, needs: &Needs) -> f64 {
        let time = if needs.bits < MULTIDOUBLE_BITS { multidouble_time } else { series_time };
        needs.time + time(self.products, self.sums, needs.bits)
    }

    pub fn error_set(&self) -> SetKind {
        let is_cheaper = self.cost(&self.log_norm) < self.cost(&self.ellipsoid);
        self.forced.unwrap_or(if is_cheaper { SetKind::LogNorm } else { SetKind::Ellipsoid })
    }

    /// Whether an attempt has gone before this one.
    pub fn is_retry(&self) -> bool {
        self.retries > 0
    }

    /// For a run that tests the bounds: takes this precision, with no margin.
    pub fn drop_margins(&mut self, unguarded: Unguarded) {
        (self.ellipsoid.bits, self.log_norm.bits, self.carry_bits) =
            (unguarded.bits, unguarded.bits, unguarded.carry_bits);
    }

    fn chosen(&self) -> &Needs {
        if self.error_set() == SetKind::LogNorm { &self.log_norm } else { &self.ellipsoid }
    }

    pub fn bits(&self) -> f64 {
        self.chosen().bits
    }

    /// About how much memory the error set takes.
    pub fn bytes(&self) -> f64 {
        self.chosen().bytes
    }

    /// About how many nanoseconds a step takes.
    pub fn step_time(&self) -> f64 {
        self.cost(self.chosen())
    }

    /// What the ellipsoid needs, the other set needs too.
    fn raise(&mut self, bits: f64) {
        if self.error_set() == SetKind::Ellipsoid {
            self.ellipsoid.bits += bits;
        }
        self.log_norm.bits += bits;
        self.retries += 1;
        self.carry_bits = (self.carry_bits + 4.0).min(MAX_CARRY_BITS);
    }

    /// After an attempt that arrived with a radius `shortfall` bits too large. Repeated failures
    /// raise the precision geometrically, whatever was measured.
    pub fn raise_after_miss(&mut self, shortfall: f64) {
        self.raise(shortfall + 6.0 + self.bits() * f64::from(self.retries.min(4)) / 8.0);
    }

    /// After an attempt whose error grew too large to be carried, at `fraction` of the way. The run
    /// must end with `tail_bits` to spare.
    pub fn raise_after_early_stop(&mut self, fraction: f64, tail_bits: f64) {
        // Steady growth would need this. A blow-up would not, so the leap is bounded; an edge needs the least.
        let bits = self.bits();
        let steady = if self.meets_edge { 0.0 } else { 1.1 * bits / fraction + tail_bits.max(0.0) };
        self.raise(steady.clamp(2.0 * bits, 3.0 * bits) - bits);
    }
}
