//! A quick run in doubles that guesses how much precision the proved run will need.

use super::scout::suits_doubles;
use crate::number::{Wide, pow2, rough_log2};
use crate::series::{Circuit, Dual, Halt, Kernel, Pulse, Real, Taylor};

const ORDER: usize = 11;
/// `log2` of the relative size of a step's last term.
const TOLERANCE: f64 = -26.0;
/// However loose the tolerance, an error must stay this many bits below its variable, or its square
/// begins to matter.
const TIGHTNESS: f64 = 16.0;
/// Growth of fewer bits than this is taken for polynomial.
const POLYNOMIAL_GROWTH: f64 = 48.0;

/// What the pilot expects of the proved run. None of it enters a bound.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    /// The relative accuracy of a step that would just do, in bits.
    pub bits: f64,
    pub steps: f64,
    /// By how many bits a relative error grows over the run.
    pub growth: f64,
}

/// What the pilot is asked.
pub struct Flight<'a> {
    pub circuit: &'a Circuit,
    pub start: &'a [Wide],
    pub span: Wide,
    /// `log2` of the radius that variable `i` may have, given `log2` of its size.
    pub allowed: &'a dyn Fn(usize, f64) -> f64,
    pub max_steps: u64,
}

/// The solution, and beside it a typical error: each step adds one as large as the variables, with
/// random signs.
struct Pilot {
    taylor: Taylor<Dual>,
    state: Vec<Dual>,
    /// The error is `2^scale` times the slopes.
    scale: i64,
    /// `log2` of each variable's size in the last step, and the largest so far.
    sizes: Vec<f64>,
    peaks: Vec<f64>,
    /// `log2` of the largest share of a variable's peak that its error has, and has had.
    growth: f64,
    peak_growth: f64,
    noise: u64,
}

impl Pilot {
    /// `log2` of the factor on the trial step at which the last terms meet the tolerance.
    #[inline(always)]
    fn room(&self, part: impl Fn(&Dual) -> f64) -> f64 {
        let mut room = 2.0_f64;
        for i in 0..self.state.len() {
            let series = self.taylor.coefficients(i);
            let size = series[..4].iter().map(|c| part(c).abs()).fold(0.0, f64::max);
            for k in [ORDER - 1, ORDER].into_iter().filter(|_| size > 0.0) {
                let excess = rough_log2(part(&series[k])) - rough_log2(size) - TOLERANCE;
                room = room.min(-excess / k as f64);
            }
        }
        room
    }

    /// Takes a step near `trial` and at most `left` in size, and returns it; `None` where doubles
    /// give out.
    #[inline(always)]
    fn step(
        &mut self,
        circuit: &Circuit,
        mut trial: f64,
        left: f64,
        pulse: &mut impl Pulse,
    ) -> Result<Option<f64>, Halt> {
        for _ in 0..40 {
            self.taylor.evaluate(circuit, self.state.iter().copied());
            self.taylor.expand(circuit, Dual { value: trial, slope: 0.0 }, ORDER, pulse)?;
            let top = |i| self.taylor.coefficients(i)[ORDER];
            if !(0..self.state.len()).all(|i| (top(i).value + top(i).slope).is_finite()) {
                trial *= pow2(-24);
                continue;
            }
            // Many small variables, each following the last, must not stop the run.
            let room = self.room(|c| c.value).min(self.room(|c| c.slope));
            if room < -2.0 {
                trial *= room.exp2();
                continue;
            }
            let share = room.exp2().min(left / trial.abs());
            return Ok(self.advance(share).then_some(trial * share));
        }
        Ok(None)
    }

    /// Moves on by `share` of the trial step. False if the state is no longer finite.
    #[inline(always)]
    fn advance(&mut self, share: f64) -> bool {
        let unit = if self.scale < 900 { pow2(-self.scale) } else { 0.0 };
        let mut growth = f64::NEG_INFINITY;
        for (i, state) in self.state.iter_mut().enumerate() {
            let series = self.taylor.coefficients(i).iter().rev();
            let mut next = series.fold(Dual::ZERO, |sum, &c| sum.times(share) + c);
            let size = state.value.abs() + 4.0 * (next.value - state.value).abs();
            self.noise = self.noise.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            next.slope += if self.noise >> 63 == 0 { size * unit } else { -size * unit };
            if !(size + next.slope).is_finite() {
                return false;
            }
            *state = next;
            self.sizes[i] = rough_log2(size);
            self.peaks[i] = self.peaks[i].max(self.sizes[i]);
            if size > 0.0 {
                growth = growth.max(rough_log2(next.slope) - self.peaks[i]);
            }
        }
        self.growth = (growth + self.scale as f64).max(0.0);
        self.peak_growth = self.peak_growth.max(self.growth);
        if growth > 32.0 || (growth < -32.0 && self.scale > 0) {
            let shift = if growth > 0.0 { 32 } else { -32 };
            self.state.iter_mut().for_each(|state| state.slope *= pow2(-shift));
            self.scale += shift;
        }
        true
    }

    /// The bits that would just do, if the run ended here.
    fn bits(&self, flight: &Flight) -> f64 {
        let needs = self.state.iter().zip(&self.sizes).enumerate().map(|(i, (state, &size))| {
            let error = (rough_log2(state.slope) + self.scale as f64).max(size);
            error - (flight.allowed)(i, size)
        });
        needs.fold(self.peak_growth + TIGHTNESS, f64::max)
    }
}

/// Runs the pilot as far as doubles and `max_steps` let it.
pub fn fly(flight: &Flight, kernel: Kernel, pulse: &mut impl Pulse) -> Result<Forecast, Halt> {
    let circuit = flight.circuit;
    let sizes: Vec<f64> = flight.start.iter().map(|value| value.log2()).collect();
    let mut pilot = Pilot {
        taylor: Taylor::new(circuit),
        state: flight.start.iter().map(|&value| Dual::from_wide(value)).collect(),
        scale: 0,
        peaks: sizes.clone(),
        sizes,
        growth: 0.0,
        peak_growth: 0.0,
        noise: 1,
    };
    let span = flight.span.to_f64().clamp(-pow2(700), pow2(700));
    let (mut gone, mut trial, mut steps) = (0.0, span.clamp(-1.0, 1.0), 0);
    let budget = if suits_doubles(circuit) { flight.max_steps } else { 0 };
    kernel.with_vectors(
        #[inline(always)]
        || {
            while steps < budget && span.abs() - gone > pow2(-48) * span.abs() {
                match pilot.step(circuit, trial, span.abs() - gone, pulse)? {
                    Some(step) if step.abs() > pow2(-60) * gone => trial = step,
                    _ => break,
                }
                (gone, steps) = (gone + trial.abs(), steps + 1);
            }
            Ok(())
        },
    )?;
    let mut forecast = Forecast { bits: pilot.bits(flight), steps: steps as f64, growth: pilot.growth };
    if steps > 0 && steps == budget {
        forecast.extend(span.abs() / gone);
    }
    Ok(forecast)
}

impl Forecast {
    /// Stretches the forecast to a run `times` as long. What lies far beyond the pilot's reach is
    /// left to retries: the chaos may yet end, or a limit come first.
    fn extend(&mut self, times: f64) {
        let more = if self.growth < POLYNOMIAL_GROWTH {
            2.0 * times.log2().min(16.0)
        } else if times <= 4.0 {
            1.02 * self.growth * (times - 1.0)
        } else {
            0.0
        };
        self.bits += more;
        self.growth += more;
        self.steps *= times.min(pow2(16));
    }
}
