//! Starting pieces, and taking them to a horizon as halves or anew.

use super::{Change, Leg, MOST_DOUBTS, Piece, Region, Stop};
use crate::number::pow2;
use crate::proof::{Prover, StepPlan, WideSet};
use crate::series::Orders;
use crate::solve::sets::control::{Control, input_behind};
use crate::solve::sets::ledger::{Failure, Watch};
use crate::solve::sets::problem::WideProblem;

/// The first step that is tried.
const FIRST_STEP: f64 = 0.125;
/// A piece that is lost begins again with an accuracy `RETRY` times as fine.
const RETRY: f64 = 1e-3;
/// An initial value need not be more accurate than `ROUNDING` of its size.
const ROUNDING: f64 = pow2(-50);

/// Moves pieces on one thread.
pub struct Worker<'a, 'b> {
    pub problem: &'a WideProblem,
    pub prover: &'a mut Prover,
    pub watch: Watch<'a, 'b>,
}

impl Worker<'_, '_> {
    /// Adds the pieces that cover a region at `t0`. It is halved until its initial values are accurate.
    pub fn start(&mut self, region: Region, leg: &Leg, pieces: &mut Vec<Piece>) -> Result<(), Failure> {
        let (problem, mut regions) = (self.problem, vec![region]);
        let (basis, units) = (&problem.basis, vec![1.0; problem.basis.inputs()]);
        let degree = if problem.start.is_affine() { 1 } else { problem.usual_degree };
        let orders = &Orders { by_degree: vec![1; degree + 1], variational: 1 };
        while let Some(region) = regions.pop() {
            let inputs = WideSet::of_inputs(basis, &region.parts);
            let circuit = self.prepare(&problem.start, &inputs, orders)?;
            let rows = (circuit.dim()..circuit.rows.len()).step_by(2);
            let plan = StepPlan { times: [0.0, 1.0], is_backward: false, orders, scales: &units };
            let node = match self.prover.step((&circuit, basis), &inputs, plan, &mut self.watch)? {
                Err(obstacle) => obstacle.argument,
                Ok(step) => {
                    let losses = step.losses();
                    let allowed =
                        |row: usize| region.accuracy * step.sizes(row).spread + ROUNDING * step.sizes(row).whole;
                    let Some(row) = rows.clone().find(|&row| losses[row][1] > allowed(row)) else {
                        let (mut set, length) = (step.set_at(0.0, rows, &[]), leg.end.outer[1].min(FIRST_STEP));
                        let control = Control::new((basis, problem.usual_degree), &mut set, region.accuracy, length);
                        pieces.push(Piece::new(problem, region, (set, control), leg));
                        continue;
                    };
                    Some(circuit.rows[row])
                }
            };
            let input = node.and_then(|node| input_behind(node, (&circuit, basis), self.prover, &inputs));
            regions.extend(region.halves(input).filter(|_| node.is_some()).ok_or(Failure::Stuck)?.1);
            self.watch.ledger.add_piece()?;
        }
        Ok(())
    }

    pub(super) fn halves(&mut self, piece: Piece, input: Option<usize>) -> Result<[Piece; 2], Failure> {
        let basis = &self.problem.basis;
        let input = input.or_else(|| piece.control.widest_input(basis, &piece.set));
        let (input, regions) = piece.track.region.halves(input).ok_or(Failure::Stuck)?;
        self.watch.ledger.take(piece.bytes(), false)?;
        let mut halves = [piece.clone(), piece.clone()];
        for (side, (half, region)) in halves.iter_mut().zip(regions).enumerate() {
            half.track.region = region;
            half.set.halve(basis, input, side == 1);
            half.control.halved(&piece.set, &half.set);
        }
        Ok(halves)
    }

    /// Adds to the `open` pieces those that take the place of one.
    fn replace(&mut self, piece: Piece, change: Change, leg: &Leg, open: &mut Vec<Piece>) -> Result<(), Failure> {
        let mut region = piece.track.region.clone();
        let failure = match change {
            Change::Halve(input) => {
                self.watch.ledger.add_piece()?;
                return self.halves(piece, input).map(|halves| open.extend(halves));
            }
            Change::Lost => match piece.track.finer(self.problem, RETRY) {
                Some(regions) => {
                    regions[1..].iter().try_for_each(|_| self.watch.ledger.add_piece())?;
                    return regions.into_iter().try_for_each(|region| self.start(region, leg, open));
                }
                None => Failure::Stuck,
            },
            Change::Unsure(doubt) => Failure::Doubt(doubt),
        };
        region.doubts += 1;
        let halves = region.halves(piece.control.widest_input(&self.problem.basis, &piece.set));
        let (_, halves) = halves.filter(|_| region.doubts <= MOST_DOUBTS).ok_or(failure)?;
        self.watch.ledger.add_piece()?;
        halves.into_iter().try_for_each(|half| self.start(half, leg, open))
    }

    /// Takes a piece to the horizon, as one or more.
    pub fn follow(&mut self, piece: Piece, leg: &Leg) -> Result<Vec<Piece>, Stop> {
        let (mut open, mut arrived) = (vec![piece], Vec::new());
        while let Some(mut piece) = open.pop() {
            let advanced = self.advance(&mut piece, leg);
            let (region, gone) = (piece.track.region.clone(), piece.gone.min(piece.crossings.settled_until()));
            let result = advanced.and_then(|change| match change {
                Some(change) => self.replace(piece, change, leg, &mut open),
                None => {
                    arrived.push(piece);
                    Ok(())
                }
            });
            result.map_err(|failure| Stop { failure, region, gone })?;
        }
        Ok(arrived)
    }
}
