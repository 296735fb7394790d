//! Filling the table of a solve in doubles, as an attempt reaches its times.

use super::cursor::Cursor;
use super::record::Record;
use crate::number::Ball;
use crate::series::Interrupt;
use crate::solve::api::{Verdict, exact, out_of_range};
use crate::solve::integrator::StopCause;
use crate::solve::problem::{Monitor, PreparedProblem, Problem, Table};
use rug::float::Round;
use rug::{Float, Rational};

/// About the work of reading one variable in doubles, and of reading it as a ball, as [`Interrupt`] counts it.
const QUICK_WORK: usize = 1 << 7;
const EXACT_WORK: usize = 1 << 13;

/// Once a state has missed the tolerance, no later one can be written. The attempt then only looks at one in each
/// step, to learn how much precision the next one needs.
#[derive(Debug, Default)]
pub struct Sampler {
    /// The number of the next time, and the time gone at it, from the first call on.
    next: Option<(usize, Rational)>,
    cursor: Option<Cursor>,
}

fn gone(problem: &Problem, t: f64) -> Rational {
    problem.span.gone(&Ball::exact(exact(t)))
}

/// The number of the times that have come once so much time has gone.
pub fn count_up_to(problem: &Problem, times: &[f64], reached: &Rational) -> usize {
    let is_backward = problem.span.is_backward();
    let back = if is_backward { Round::Up } else { Round::Down };
    let last = Float::with_val_round(53, problem.span.after(reached.clone()).exact_mid(), back).0.to_f64_round(back);
    times.partition_point(|&t| if is_backward { t >= last } else { t <= last })
}

impl Sampler {
    /// Whether a time that is still to be read may lie before `reached`. Without a table, any may.
    pub fn may_read(&self, reached: &Rational) -> bool {
        self.next.as_ref().is_none_or(|next| next.1 <= *reached)
    }

    /// Reads the times up to `reached` from the dense output of the record, and drops the steps that are then past.
    pub fn fill(
        &mut self,
        prepared: &PreparedProblem,
        record: &mut Record,
        reached: &Rational,
        monitor: &mut Monitor,
    ) -> Result<(), StopCause> {
        let Some(mut table) = monitor.table.take_if(|_| self.may_read(reached)) else { return Ok(()) };
        table.push_start(false);
        let (problem, first) = (&prepared.problem, self.next.as_ref().map_or(table.done, |next| next.0));
        let end = first + count_up_to(problem, &table.times[first..], reached);
        let result = self.read(problem, record, (&mut table, first..end), monitor);
        let next = table.times.get(end).map_or_else(|| problem.span.length() + 1, |&t| gone(problem, t));
        record.dense.iter_mut().for_each(|dense| dense.forget(&next, monitor));
        (self.next, monitor.table) = (Some((end, next)), Some(table));
        result
    }

    fn read(
        &mut self,
        problem: &Problem,
        record: &mut Record,
        (table, numbers): (&mut Table, std::ops::Range<usize>),
        monitor: &mut Monitor,
    ) -> Result<(), StopCause> {
        let (dim, last, mut is_at_rest) = (table.row.mid.len(), numbers.end.saturating_sub(1), false);
        for k in numbers {
            if k != table.done && k != last {
                continue;
            }
            let (t, dense) = (table.times[k], record.dense.as_deref().expect("a table comes with dense output"));
            let cursor = self.cursor.get_or_insert_with(|| Cursor::new(dense, &mut table.row));
            monitor.poll(dim * QUICK_WORK)?;
            if !is_at_rest && !cursor.read(dense, t, || gone(problem, t), &mut table.row) {
                monitor.poll(dim * EXACT_WORK)?;
                let (gone, tolerance) = (gone(problem, t), &problem.tolerance);
                let values = dense.at(&gone, Rational::ZERO, tolerance).expect("the time is exact");
                let (is_in_range, verdict) = (table.row.round(&values), tolerance.judge(&values));
                if !is_in_range && verdict == Verdict::Met {
                    if k != table.done {
                        continue;
                    }
                    table.refusal = Some(out_of_range(&values, t));
                    return Err(StopCause::TooLarge);
                }
                if !table.row.passes() {
                    let bits =
                        if let Verdict::Short(bits) | Verdict::Unsigned { bits, .. } = verdict { bits } else { 0.0 };
                    record.note_width(bits, &Ball::exact(exact(t)));
                    continue;
                }
                is_at_rest = dense.region(&gone, Rational::ZERO).is_some();
            }
            if k == table.done {
                table.push();
            }
        }
        Ok(())
    }
}
