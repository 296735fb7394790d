//! Dense output: the Taylor polynomials of a run, and their values at a time.

use crate::number::{Ball, BallMp, DyadicBall, Mag};
use crate::proof::{Curve, Powers, ShortCurve, StepTimes, ValidatedStep, sieve, widened};
use crate::series::{Circuit, Interrupt, Interrupted, Step};
use crate::solve::api::Tolerance;
use crate::solve::problem::{Monitor, PreparedProblem, place};
use rug::Rational;

/// A variable of the caller's is cut at `2^-SPARE_BITS` of its tolerance.
const SPARE_BITS: f64 = 4.0;
/// A hidden variable is kept to `HIDDEN_BITS`, for it only bounds how fast the others move.
const HIDDEN_BITS: i64 = 40;
/// Without an `eps`, a variable that may vanish in a step is kept as if it fell to `2^-DIP_BITS` of its size.
const DIP_BITS: f64 = 32.0;
/// `log2` of the largest `rtol` that is made use of. A ball that reaches zero meets none.
const LOOSEST: f64 = -1.0;
/// About how much memory a step takes beside its curves.
const BYTES_PER_STEP: usize = 384;

#[derive(Debug)]
struct Kept {
    start: Rational,
    /// The whole step, of which the last is only taken in part.
    step: Step,
    curves: Vec<Curve>,
    /// As the memory limit has counted them.
    bytes: usize,
}

/// A step as it is read in doubles.
#[derive(Debug)]
pub struct ShortStep {
    pub times: StepTimes,
    /// The caller's variables that move, each with its number. `None` if one has no short curve.
    pub curves: Option<Vec<(usize, ShortCurve)>>,
}

/// The variables of the circuit at every time gone, from 0 to the end of the run.
#[derive(Debug)]
pub struct Dense {
    /// The start, from whose midpoint the time gone is counted.
    pub t0: Ball,
    /// The highest precision of a step or a matrix.
    pub bits: f64,
    circuit: Circuit,
    /// The number that each has in the program.
    variables: Vec<usize>,
    /// The caller's variables at the start, where the constant ones stay.
    initial: Vec<Ball>,
    steps: Vec<Kept>,
    /// What a run that squared has in their place.
    powers: Option<Powers>,
    /// From this time on the solution is in a trapping region, with these values.
    final_region: Option<(Rational, Vec<DyadicBall>)>,
    /// If the system depends on the time, the time gone up to which such a region holds.
    horizon: Option<Rational>,
}

/// About `log2` of the radius that the caller accepts for variable `i` throughout the step.
fn allowed(tolerance: &Tolerance, step: &ValidatedStep, i: usize) -> f64 {
    let series = step.series();
    if tolerance.rtol.is_zero() {
        return tolerance.absolute;
    }
    let least = sieve(series.coefficients(i), step.errors()[i]).map(|range| range.least().guess().log2());
    let at_size = |size: f64| tolerance.allowed_up_to(LOOSEST, size);
    let allowed = at_size(least.fold(f64::INFINITY, f64::min));
    if allowed.is_finite() { allowed } else { at_size(series.shape().scales[i] as f64 - DIP_BITS) }
}

impl Dense {
    pub fn new(prepared: &PreparedProblem) -> Self {
        let (circuit, variables) = (prepared.circuit.clone(), prepared.reduced.variables.clone());
        let (t0, initial) = (prepared.problem.span.t0.clone(), prepared.problem.y0.clone());
        let span = &prepared.problem.span;
        let horizon = prepared.reduced.program.has_time.then(|| span.length() + span.uncertainty());
        Self {
            t0,
            bits: 0.0,
            circuit,
            variables,
            initial,
            steps: Vec::new(),
            powers: None,
            final_region: None,
            horizon,
        }
    }

    /// Keeps the matrices of a squaring at the precision `bits`, which led to `end`. Beside it stands a guess at the bits
    /// by which a state that is read may be wider than half the tolerance.
    pub fn squared(prepared: &PreparedProblem, powers: Powers, bits: f64, end: &[BallMp]) -> (Self, f64) {
        let tolerance = &prepared.problem.tolerance;
        let excess = |(&(size, radius), end): (&(f64, f64), &BallMp)| {
            // A variable that ends where only `eps` counts may get there at any time.
            let has_sunk = tolerance.relative + end.mag().guess().log2() < tolerance.absolute;
            radius + 2.0 - tolerance.allowed(if has_sunk { f64::NEG_INFINITY } else { size - DIP_BITS })
        };
        let excess =
            powers.forecast().iter().zip(&end[..prepared.shown()]).map(excess).fold(f64::NEG_INFINITY, f64::max);
        (Self { bits, powers: Some(powers), ..Self::new(prepared) }, excess)
    }

    /// Keeps a step, and returns by about how many bits it is wider than half the tolerance.
    pub fn keep(
        &mut self,
        prepared: &PreparedProblem,
        step: &ValidatedStep,
        monitor: &mut Monitor,
    ) -> Result<f64, Interrupted> {
        let (shape, shown) = (step.series().shape(), prepared.shown());
        let (mut curves, mut excess) = (Vec::with_capacity(self.variables.len()), f64::NEG_INFINITY);
        let before = monitor.kept_by_attempt();
        for i in 0..self.variables.len() {
            let allowed = (i < shown).then(|| allowed(&prepared.problem.tolerance, step, i));
            let cut = allowed.map_or(shape.scales[i] - HIDDEN_BITS, |allowed| (allowed - SPARE_BITS).floor() as i64);
            let mut curve = step.curve(i, cut);
            let radius = curve.error + Mag::pow2(cut.max(step.finest(i)));
            excess = allowed.map_or(excess, |allowed| excess.max(radius.guess().log2() + 1.0 - allowed));
            monitor.keep(curve.packed.compact() + size_of::<Curve>())?;
            monitor.poll(shape.max_order * (64 + shape.bits as usize / 8))?;
            curves.push(curve);
        }
        monitor.keep(BYTES_PER_STEP)?;
        self.bits = self.bits.max(shape.bits as f64);
        let bytes = monitor.kept_by_attempt() - before;
        self.steps.push(Kept { start: step.start().clone(), step: shape.step, curves, bytes });
        Ok(excess)
    }

    /// Drops the steps that end before the time `gone`.
    pub fn forget(&mut self, gone: &Rational, monitor: &mut Monitor) {
        let past = self.steps.partition_point(|kept| kept.step.length().to_rational() + &kept.start < *gone);
        monitor.release(self.steps.drain(..past).map(|kept| kept.bytes).sum());
    }

    /// Notes values that hold at all times from `gone` on.
    pub fn skip_to_end(&mut self, gone: Rational, values: Vec<DyadicBall>) {
        self.final_region = Some((gone, values));
    }

    pub fn is_squared(&self) -> bool {
        self.powers.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty() && !self.is_squared()
    }

    pub fn initial(&self) -> &[Ball] {
        &self.initial
    }

    /// The values that hold at all times within `uncertainty` of `gone`, and later, if a trapping region gives them.
    pub fn region(&self, gone: &Rational, uncertainty: &Rational) -> Option<&[DyadicBall]> {
        let (since, values) = self.final_region.as_ref()?;
        (Rational::from(gone - uncertainty) >= *since).then_some(values)
    }

    /// The time gone from which a trapping region gives the values, if one does.
    pub fn settles_at(&self) -> Option<&Rational> {
        self.final_region.as_ref().map(|region| &region.0)
    }

    /// The curves of one of the caller's variables that cover the times gone from `from` to `to`, up to a trapping region.
    /// Each comes with the ends of its part of those, in its own time. `None` if the variable is constant.
    pub fn curves<'a>(
        &'a self,
        variable: usize,
        [from, to]: [&'a Rational; 2],
    ) -> Option<impl Iterator<Item = (&'a Curve, [Rational; 2])>> {
        let i = self.variables.binary_search(&variable).ok()?;
        let first = self.steps.partition_point(|kept| kept.start <= *from).saturating_sub(1);
        let part = move |kept: &'a Kept| {
            let [from, to] =
                [from, to].map(|gone| Rational::from(gone - &kept.start) / kept.step.length().to_rational());
            (from <= 1 && to >= 0).then(|| (&kept.curves[i], [from.max(Rational::new()), to.min(1.into())]))
        };
        Some(self.steps[first..].iter().map_while(part))
    }

    /// The last step to begin by the time `gone`.
    fn step_at(&self, gone: &Rational) -> Option<&Kept> {
        self.steps[..self.steps.partition_point(|kept| kept.start <= *gone)].last()
    }

    /// The step that holds the time `gone`, for the first `dim` of the caller's variables.
    pub fn short_step(&self, gone: &Rational, dim: usize) -> Option<ShortStep> {
        let kept = self.step_at(gone).filter(|_| self.region(gone, Rational::ZERO).is_none())?;
        let times = StepTimes::new(&self.t0, &kept.start, kept.step);
        let shown = self.variables.iter().zip(&kept.curves).take_while(|(variable, _)| **variable < dim);
        let curves = shown.map(|(&variable, curve)| Some((variable, ShortCurve::new(curve, &times)?))).collect();
        Some(ShortStep { times, curves })
    }

    /// The caller's variables at every time within `uncertainty` of `gone`, which the run has reached; `None`
    /// if the uncertainty is too large for a bound.
    pub fn at(&self, gone: &Rational, uncertainty: &Rational, tolerance: &Tolerance) -> Option<Vec<Ball>> {
        let values = match (&self.powers, self.region(gone, Rational::ZERO)) {
            (Some(powers), _) => powers.at(gone),
            (_, Some(values)) => values.to_vec(),
            _ => {
                let kept = self.step_at(gone).expect("each step that may be read is kept");
                let s = Rational::from(gone - &kept.start) / kept.step.length().to_rational();
                assert!(s <= 1, "each step that may be read is kept");
                kept.curves.iter().map(|curve| curve.at(&s)).collect()
            }
        };
        let is_in_region = self.region(gone, uncertainty).is_some()
            && self.horizon.as_ref().is_none_or(|horizon| Rational::from(gone + uncertainty) <= *horizon);
        let values = if is_in_region { values } else { widened(&self.circuit, values, uncertainty)? };
        Some(place(self.initial.clone(), &self.variables, values, tolerance))
    }
}
