//! Scaling and squaring: linear systems with constant coefficients, at a cost that grows with `log t`.

use super::Attempt;
use crate::number::{Ball, BallMp, DyadicBall, ExtFloat, Mag};
use crate::proof::{Generator, Powers, Row, weighted_norm};
use crate::series::{Interrupted, MAX_SCALE};
use crate::solve::control::series_time;
use crate::solve::integrator::StopCause;
use crate::solve::output::{Dense, Record, Sampler};
use crate::solve::problem::{Monitor, PreparedProblem};
use crate::system::{affine_bits, affine_rows};
use rug::Rational;

/// Beyond this dimension one product of matrices takes hours.
const MAX_DIM: usize = 2048;
/// The most bits in the exact matrix, which is made without a look at the caller's limits.
const MAX_EXACT_BITS: f64 = (1 << 29) as f64;

/// The number of matrices in use at a time.
const MATRICES: f64 = 3.0;

/// An attempt is given up once a radius is as large as the matrix, and above `2^LOST_BITS`.
const LOST_BITS: i64 = 64;

/// `y(t)` as `exp(A)` squared `doublings` times, applied to `(y0, 1)`.
#[derive(Debug)]
pub struct Squaring {
    weights: Vec<Mag>,
    doublings: u32,
    /// A guess at the precision.
    pub bits: f64,
}

/// Raises `weights` until no entry, divided by `2^rate`, leads from a weight to a larger one; `None`
/// if a cycle of entries grows faster than that. All are logarithms.
fn balance(entries: &[(usize, usize, f64)], rate: f64, mut weights: Vec<f64>) -> Option<Vec<f64>> {
    for _ in 0..=weights.len() {
        let mut settled = true;
        for &(i, j, entry) in entries {
            if entry - rate + weights[j] > weights[i] + 0.01 {
                (weights[i], settled) = (entry - rate + weights[j], false);
            }
        }
        if settled {
            return Some(weights);
        }
    }
    None
}

/// Weights near `sizes` in which the norm of a matrix is about as small as it gets, or about 1. So
/// the units of the variables do not matter.
fn weigh(rows: &[Row], sizes: &[f64]) -> Vec<Mag> {
    let entries = rows
        .iter()
        .enumerate()
        .flat_map(|(i, row)| row.iter().map(move |(j, x)| (i, *j, Mag::of(&x.size()).guess().log2())));
    let entries: Vec<_> = entries.collect();
    let (mut low, mut high) = (-1.0, entries.iter().map(|entry| entry.2).fold(0.0, f64::max));
    while high - low > 1.0 {
        let middle = (low + high) / 2.0;
        *if balance(&entries, middle, sizes.to_vec()).is_some() { &mut high } else { &mut low } = middle;
    }
    let weights = balance(&entries, high, sizes.to_vec()).unwrap_or_else(|| sizes.to_vec());
    weights.iter().map(|&weight| Mag::pow2(if weight.is_finite() { weight as i64 } else { 0 })).collect()
}

/// `factor` times the matrix of the system, with a row of zeros for the constant.
fn rows(prepared: &PreparedProblem, factor: Rational) -> Option<Vec<Row>> {
    let (mut rows, factor) = (affine_rows(&prepared.reduced.program)?, Ball::exact(factor));
    rows.push(Vec::new());
    rows.iter_mut().flatten().for_each(|entry| entry.1 = entry.1.times(&factor));
    Some(rows)
}

fn balls(state: &[BallMp]) -> Vec<DyadicBall> {
    state.iter().map(|x| DyadicBall::about(&x.mid, x.radius)).collect()
}

impl Squaring {
    /// `None` unless the system is affine, and squaring seems cheaper than stepping.
    pub fn if_cheaper(prepared: &PreparedProblem, monitor: &Monitor) -> Option<Self> {
        let dim = prepared.circuit.dim();
        if dim > MAX_DIM
            || prepared.circuit.functions.is_some()
            || affine_bits(&prepared.reduced.program, &prepared.problem.span.signed()) > MAX_EXACT_BITS
        {
            return None;
        }
        let rows = rows(prepared, Some(prepared.problem.span.signed()).filter(|span| !span.is_zero())?)?;
        let size = |i: usize| (Mag::of(&prepared.initial.centre()[i]) + prepared.initial.radius(i)).guess().log2();
        let sizes: Vec<f64> = (0..dim).map(size).chain([0.0]).collect();
        let weights = weigh(&rows, &sizes);
        let norm = weighted_norm(&rows, &weights).exponent().max(0) as f64;
        let size = |i: usize| weights[i].guess().log2();
        let accuracy = (0..dim).map(|i| size(i) - prepared.allowed(i, size(i))).fold(16.0, f64::max);
        // A series of `n` terms costs `n` sparse products; each halving saves some, for a dense one.
        let (size, entries) = (dim as f64 + 1.0, rows.iter().map(Vec::len).sum::<usize>() as f64);
        let doublings = norm + 1.0 + (accuracy * (entries / size / size).min(1.0)).sqrt().floor();
        // Bounds entry by entry see no cancellation, and so lose up to `√size` more in each squaring.
        // A time that is read back goes through the matrices one by one, and may lose as much again, twice.
        let passes = if prepared.problem.request.dense { 3.0 } else { 1.0 };
        let bits = accuracy + 24.0 + doublings + passes * norm * size.log2() / 2.0;
        let products = doublings * size.powi(3) + bits / (doublings - norm + 4.0) * size * (entries + size);
        // Each time that is read sums a series, and applies half of the matrices.
        let reads = monitor.table.as_ref().map_or(0.0, |table| table.times.len() as f64);
        let read = doublings / 2.0 * size * size + bits / (doublings - norm + 4.0) * (entries + size);
        let squaring = (products + reads * read) * (120.0 + (bits / 64.0).powi(2));
        let step =
            4000.0 + series_time(0.0, size + entries / 4.0, accuracy) + (0.4 * size.powi(3)).min(200.0 * entries);
        let kept = if prepared.problem.request.dense { doublings } else { 0.0 };
        let fits = (MATRICES + kept) * Self::bytes(dim, bits) <= monitor.memory_limit();
        if squaring > step * (norm - 2.0).exp2() || (!fits && norm < 40.0) {
            return None;
        }
        let bits = monitor.policy.unguarded.map_or(bits, |unguarded| unguarded.bits);
        Some(Self { weights, doublings: doublings as u32, bits })
    }

    /// About the memory of a matrix.
    fn bytes(dim: usize, bits: f64) -> f64 {
        (dim as f64 + 1.0).powi(2) * (bits / 8.0 + 80.0)
    }

    pub fn attempt(&self, prepared: &PreparedProblem, monitor: &mut Monitor) -> Result<Attempt, Interrupted> {
        let (bits, dim, problem) = (self.bits as u32, prepared.circuit.dim(), &prepared.problem);
        let (bytes, is_dense) = (Self::bytes(dim, bits.into()), problem.request.dense);
        monitor.reserve(MATRICES * bytes)?;
        let start: Vec<_> =
            (0..dim).map(|i| prepared.initial.ball(i, bits)).chain([BallMp::of(Rational::ONE, bits)]).collect();
        // Real numbers have been worked out further since the doublings were chosen.
        let matrix =
            |doublings: u32| rows(prepared, prepared.problem.span.signed() >> doublings).expect("the system is affine");
        let excess = weighted_norm(&matrix(self.doublings), &self.weights).exponent() + 1;
        let doublings = self.doublings + excess.max(0) as u32;
        monitor.begin_step()?;
        let generator = Generator::new(&matrix(doublings), &self.weights, bits);
        let mut powers = vec![generator.exponential(monitor)?];
        let (t0, span) = (problem.span.t0.exact_mid().to_f64(), ExtFloat::from_rational(&problem.span.signed()));
        let solution = |state: &[BallMp], done: u32| {
            prepared.state_after(problem.span.length() >> (doublings - done), balls(&state[..dim]), u64::from(done) + 1)
        };
        let (mut proved, mut record) = (None, Record::default());
        if prepared.holds_path() {
            record.judge(&problem.tolerance, &problem.y0, &problem.span.t0);
        }
        let mut double = || {
            for done in 0..=doublings {
                let power = &powers[powers.len() - 1];
                let state = power.apply(&start);
                let limit = Mag::pow2(MAX_SCALE);
                // Where the precision has run out, it is the radius that is large. Each squaring then
                // doubles its exponent, which no longer tells how many bits are missing.
                let is_tight = power.largest_radius().shift(8) < power.largest();
                let most = if is_tight { limit.shift(2 * MAX_SCALE) } else { Mag::pow2(LOST_BITS) };
                if power.largest() > most || state.iter().any(|value| value.mag() > limit) {
                    return Err(if is_tight { StopCause::TooLarge } else { StopCause::ErrorTooLarge });
                }
                if prepared.holds_path() && done < doublings {
                    let reached = solution(&state, done);
                    record.judge(&problem.tolerance, reached.values(), reached.time());
                }
                proved = Some((state, done));
                monitor.end_step();
                if done < doublings {
                    let t = t0 + span.shift(i64::from(done) - i64::from(doublings)).to_f64();
                    monitor.move_to(t, f64::from(done) / f64::from(doublings));
                    monitor.begin_step()?;
                    monitor.keep(if is_dense { bytes as usize } else { 0 })?;
                    let square = power.square(monitor)?;
                    powers.retain(|_| is_dense);
                    powers.push(square);
                }
            }
            Ok(())
        };
        let mut stop = double().err();
        let Some((state, done)) = proved else { return Ok(Attempt { stop, ..Attempt::default() }) };
        let image =
            (stop.is_none() && prepared.initial.has_box()).then(|| powers[powers.len() - 1].image(&prepared.initial));
        if is_dense {
            let powers = Powers::new(&prepared.initial, &start, generator, problem.span.length() >> doublings, powers);
            let (dense, excess) = Dense::squared(prepared, powers, self.bits, &state);
            record.dense = Some(dense.into());
            if stop.is_none() && excess > 0.0 && prepared.holds_path() {
                record.note_width(excess, &problem.span.t);
            }
            let reached = problem.span.length() >> (doublings - done);
            stop = Sampler::default().fill(prepared, &mut record, &reached, monitor).err().or(stop);
        }
        if stop.is_some() {
            return Ok(Attempt { last: Some(solution(&state, done)), stop, record, ..Attempt::default() });
        }
        let (end, linear) = image.unwrap_or((state, Vec::new()));
        Ok(Attempt {
            record,
            ..Attempt::ended(prepared.state_at_end(balls(&end[..dim]), &linear, u64::from(done) + 1))
        })
    }
}
