//! A quick run in doubles that guesses how much precision the proved run will need.

use super::along::Lookout;
use super::run::Run;
use super::scout::has_constants_within;
use super::watch::Watch;
use crate::number::{Interval, Mag, Wide, pow2, rough_log2};
use crate::proof::Comparison;
use crate::series::{Circuit, Dual, Halt, Pulse, Real, Taylor};

/// The order of the pilot before a run of few digits, of whose time it is a large share, and before another.
const ORDERS: [usize; 2] = [8, 14];
const FEW_BITS: f64 = 140.0;
/// By how many bits each term of a step is smaller than the last.
const DECAY: f64 = 2.3;
/// However loose the tolerance, an error must stay this many bits below its variable, or its square
/// begins to matter.
const TIGHTNESS: f64 = 16.0;
/// Growth of fewer bits than this is taken for polynomial.
const POLYNOMIAL_GROWTH: f64 = 48.0;
/// Where doubles give out, a proved run of at most so many bits goes ahead. That is enough to follow
/// a blow-up to the default `min_step`, and else measures what the run needs.
const PROBE_BITS: f64 = 320.0;
/// Within a step the error is bounded less sharply than at its end, by about so many bits.
const TUBE_BITS: f64 = 5.0;
/// An event that ends a run is made so much sharper, for the next run may start from its balls.
const RESTART_BITS: f64 = 32.0;
/// After so many steps without motion the solution is taken to be at rest.
const RESTING_STEPS: u32 = 32;

/// What the pilot expects of the proved run. None of it enters a bound.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    /// The relative accuracy of a step that would just do, in bits.
    pub bits: f64,
    pub steps: f64,
    /// By how many bits a relative error grows over the run.
    pub growth: f64,
    /// How many more bits an error loses if it is carried component by component.
    pub wrapping: f64,
}

/// The solution, and beside it a typical error: each step adds one as large as the variables, with
/// random signs.
struct Pilot {
    taylor: Taylor<Dual>,
    order: usize,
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
    /// The size below which a variable sets no limit on the step.
    floors: Vec<f64>,
    /// Whether no variable moved visibly in the last step.
    still: bool,
    /// If asked for, the same error without its signs, as the componentwise bound carries it.
    wrapped: Option<(Comparison, Vec<Mag>)>,
}

impl Pilot {
    /// `log2` of the factor on the trial step at which the last terms meet the tolerance.
    #[inline(always)]
    fn room(&self, part: impl Fn(&Dual) -> f64, floor: impl Fn(usize) -> f64) -> f64 {
        let mut room = 2.0_f64;
        for i in 0..self.state.len() {
            let series = self.taylor.coefficients(i);
            let size = series[..4].iter().map(|c| part(c).abs()).fold(floor(i), |a, b| if a > b { a } else { b });
            if size == 0.0 {
                continue;
            }
            // Four terms are asked, for a series may have gaps.
            for (k, c) in series.iter().enumerate().skip(self.order - 3) {
                let excess = rough_log2(part(c)) - rough_log2(size);
                if excess > -(DECAY + room) * k as f64 {
                    room = -DECAY - excess / k as f64;
                }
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
            self.taylor.evaluate(self.state.iter().copied());
            self.taylor.expand(Dual { value: trial, slope: 0.0 }, self.order, pulse)?;
            let top = |i| self.taylor.coefficients(i)[self.order];
            if !(0..self.state.len()).all(|i| (top(i).value + top(i).slope).is_finite()) {
                trial *= pow2(-24);
                continue;
            }
            let unit = self.unit();
            let error_floor = |i: usize| unit * (self.floors[i] + self.taylor.coefficients(i)[1].value.abs());
            let room = self.room(|c| c.value, |i| self.floors[i]).min(self.room(|c| c.slope, error_floor));
            if room < -2.0 {
                trial *= room.exp2();
                continue;
            }
            let share = room.exp2().min(left / trial.abs());
            if !self.advance(share) {
                break;
            }
            self.wrap(circuit, trial, share, pulse)?;
            return Ok(Some(trial * share));
        }
        Ok(None)
    }

    /// `2^-scale`.
    fn unit(&self) -> f64 {
        if self.scale < 900 { pow2(-self.scale) } else { 0.0 }
    }

    /// Carries the componentwise error over the step just taken.
    fn wrap(&mut self, circuit: &Circuit, trial: f64, share: f64, pulse: &mut impl Pulse) -> Result<(), Halt> {
        let Some((comparison, errors)) = &mut self.wrapped else { return Ok(()) };
        let range = |node: usize| {
            let series = self.taylor.coefficients(node);
            let half = series[1].value * share / 2.0;
            let later = series[2..].iter().rev().fold(0.0, |sum, c| sum * share + c.value.abs()) * share * share;
            let finite = |x: f64| Wide::new(if x.is_finite() { x } else { 0.0 });
            Interval::point(finite(series[0].value + half)).widen(Mag::exactly(finite(half.abs() + later)))
        };
        comparison.set(circuit, range, Wide::new(trial * share), true, pulse)?;
        comparison.apply(errors, pulse)?;
        for ((error, &moved), &size) in errors.iter_mut().zip(&comparison.moved).zip(&self.sizes) {
            *error = moved + Mag::exactly(Wide::from_log2(size));
        }
        Ok(())
    }

    /// Moves on by `share` of the trial step. False if the state is no longer finite.
    #[inline(always)]
    fn advance(&mut self, share: f64) -> bool {
        let (unit, mut growth) = (self.unit(), f64::NEG_INFINITY);
        self.still = true;
        for (i, state) in self.state.iter_mut().enumerate() {
            let series = self.taylor.coefficients(i).iter().rev();
            let mut next = series.fold(Dual::ZERO, |sum, &c| sum.times(share) + c);
            let size = state.value.abs() + 4.0 * (next.value - state.value).abs();
            self.noise = self.noise.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            next.slope += if self.noise >> 63 == 0 { size * unit } else { -size * unit };
            if !(size + next.slope).is_finite() {
                return false;
            }
            self.still &= rough_log2(next.value - state.value) <= self.peaks[i] - 40.0;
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

    /// The bits that would just do if the run ended here, with errors of the given sizes. A variable
    /// that doubles take for zero has no size, and says nothing.
    fn bits(&self, run: &Run, error: impl Fn(usize) -> f64) -> f64 {
        let floors = run.floors();
        let tight = |i: usize| self.peaks[i].max(floors[i]) - TIGHTNESS;
        let need = |(i, &size): (usize, &f64)| error(i).max(size) - run.allowed(i, size).min(tight(i));
        let needs = self.sizes.iter().enumerate().map(need).filter(|need| need.is_finite());
        needs.fold(self.peak_growth + TIGHTNESS, f64::max)
    }

    fn forecast(&self, run: &Run, steps: u64) -> Forecast {
        let bits = self.bits(run, |i| rough_log2(self.state[i].slope) + self.scale as f64);
        let wrapped = self.wrapped.as_ref().map(|(_, errors)| self.bits(run, |i| errors[i].guess().log2()));
        Forecast { bits, steps: steps as f64, growth: self.growth, wrapping: (wrapped.unwrap_or(bits) - bits).max(0.0) }
    }
}

/// The most steps for the pilot. They do not depend on the clock, so neither do the digits.
fn budget(run: &Run, watch: &Watch) -> u64 {
    let options = watch.options;
    let by_steps = if options.step_limit > 0 { options.step_limit.saturating_mul(4) } else { u64::MAX };
    let seconds = if options.time_limit > 0.0 { options.time_limit } else { f64::INFINITY };
    let by_time = (seconds * 5e5).min(2e7) / run.circuit.nodes() as f64;
    if has_constants_within(run.circuit, 760.0) { by_steps.min(by_time as u64).min(1 << 16) } else { 0 }
}

/// Runs the pilot as far as doubles and its budget let it, or until the solution comes to rest.
/// Beside the forecast stands about the time gone at an event that ends the run, if it met one.
pub fn fly(run: &Run, componentwise: bool, watch: &mut Watch) -> Result<(Forecast, Option<f64>), Halt> {
    let (circuit, budget) = (run.circuit, budget(run, watch));
    let start: Vec<Wide> = run.start.iter().map(Wide::from_rational).collect();
    let sizes: Vec<f64> = start.iter().map(|value| value.log2()).collect();
    let mut pilot = Pilot {
        taylor: Taylor::new(circuit),
        order: ORDERS[usize::from(-run.problem.tolerance.allowed(0.0) > FEW_BITS)],
        state: start.iter().map(|&value| Dual::from_wide(value)).collect(),
        scale: 0,
        peaks: sizes.clone(),
        sizes,
        growth: 0.0,
        peak_growth: 0.0,
        noise: 1,
        floors: run.floors().iter().map(|floor| floor.exp2()).collect(),
        still: false,
        wrapped: componentwise.then(|| (Comparison::new(circuit), vec![Mag::ZERO; circuit.dim()])),
    };
    let span = Wide::from_rational(&run.problem.span()).to_f64().clamp(-pow2(700), pow2(700));
    let (mut gone, mut trial, mut steps, mut resting) = (0.0, span.clamp(-1.0, 1.0) / 256.0, 0, 0);
    let (mut lookout, mut most_bits) = (Lookout::new(run), f64::NEG_INFINITY);
    let met_event = run.kernel.with_vectors(
        #[inline(always)]
        || {
            while steps < budget && resting < RESTING_STEPS && span.abs() - gone > pow2(-48) * span.abs() {
                let step = pilot.step(circuit, trial, span.abs() - gone, watch)?;
                let Some(step) = step.filter(|step| step.abs() > pow2(-60) * gone) else { break };
                // A solution that creeps on in ever longer steps is not at rest.
                let is_resting = pilot.still && step.abs() < gone / 32.0 && pilot.growth < TIGHTNESS;
                resting = if is_resting { resting + 1 } else { 0 };
                (gone, trial, steps) = (gone + step.abs(), step, steps + 1);
                if let Some(lookout) = &mut lookout {
                    most_bits = most_bits.max(pilot.forecast(run, steps).bits + TUBE_BITS);
                    if lookout.sees_the_end(|i| pilot.state[i].value) {
                        return Ok(true);
                    }
                }
            }
            Ok(false)
        },
    )?;
    let mut forecast = pilot.forecast(run, steps);
    forecast.bits = forecast.bits.max(most_bits);
    if met_event {
        return Ok((Forecast { bits: forecast.bits + RESTART_BITS, ..forecast }, Some(gone)));
    }
    if steps > 0 && (steps == budget || resting == RESTING_STEPS) {
        forecast.extend(span.abs() / gone);
    } else if gone < span.abs() * (1.0 - pow2(-40)) {
        forecast.bits = forecast.bits.min(PROBE_BITS);
    }
    Ok((forecast, None))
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
        self.wrapping *= times.min(pow2(16));
        self.steps *= times.min(pow2(16));
    }
}
