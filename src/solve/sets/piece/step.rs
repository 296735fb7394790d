//! The steps of a piece, and what becomes of one that is refused.

use super::region::FINEST_ACCURACY;
use super::{Change, Leg, MOST_DOUBTS, Piece, Worker};
use crate::number::pow2;
use crate::proof::{Cause, Doubt, StepPlan, Unsure, WideSet};
use crate::series::{Basis, DoubleCircuit, Expansion, Interrupt, LANES, Orders};
use crate::solve::sets::control::{Verdict, input_behind};
use crate::solve::sets::field::Field;
use crate::solve::sets::ledger::Failure;
use std::sync::Arc;

/// No step is shorter than `SHORTEST` of the time gone. At the start that counts as `EARLIEST`; for the sake of an event,
/// as `EARLIEST_DOUBT` of the span or of 1.
const SHORTEST: f64 = pow2(-40);
const EARLIEST: f64 = pow2(-300);
const EARLIEST_DOUBT: f64 = pow2(-20);

/// A step that was not taken: a guess at why, the node that is to blame, and the doubt if it is about an event.
struct Refusal {
    cause: Cause,
    node: Option<usize>,
    doubt: Option<Doubt>,
}

/// About the multiplications of vectors in a step.
fn work(circuit: &DoubleCircuit, basis: &Basis, orders: &Orders) -> usize {
    let (nodes, dim) = (circuit.nodes.len(), circuit.dim());
    let of_degree = |(degree, &count): (usize, &usize)| {
        let blocks = count.div_ceil(LANES);
        2 * basis.pairs(degree) * blocks * (blocks + 1)
            + (basis.block(degree).len() / LANES + 4) * count * (count + 8) / 4
    };
    nodes * (256 + orders.by_degree.iter().enumerate().map(of_degree).sum::<usize>() + 16 * dim) + dim * dim * dim
}

impl Worker<'_, '_> {
    /// The circuit for a step, whose memory and work are counted.
    pub(super) fn prepare(
        &mut self,
        field: &Field,
        set: &WideSet,
        orders: &Orders,
    ) -> Result<Arc<DoubleCircuit>, Failure> {
        let (basis, circuit) = (&self.problem.basis, field.circuit(set).ok_or(Failure::Stuck)?);
        let (bytes, work) = (Expansion::bytes(&circuit, basis, orders), work(&circuit, basis, orders));
        self.watch.ledger.take(self.prover.grow(bytes), true)?;
        self.watch.ledger.spend(work)?;
        self.watch.poll(work)?;
        Ok(circuit)
    }

    /// Hands out the crossings whose order is proved, up to one that stops the run.
    fn settle(&self, piece: &mut Piece, leg: &Leg) -> Result<(), Doubt> {
        while !piece.track.has_stopped
            && let Some(crossing) = piece.crossings.pop(leg.searches, &leg.end)?
        {
            let group = &self.problem.groups[leg.searches[crossing.search].function];
            let occurrences = group.count(crossing.rising != leg.is_backward, &mut piece.counts);
            piece.track.has_stopped = occurrences.iter().any(|occurrence| occurrence.1);
            piece.track.events.push(crossing);
        }
        if piece.track.has_stopped || !piece.is_done(&leg.end) { Ok(()) } else { piece.crossings.arrive(leg.searches) }
    }

    /// Tries a step to the time gone `end`, and takes it if it will do.
    fn try_step(
        &mut self,
        piece: &mut Piece,
        (leg, end): (&Leg, f64),
        circuit: &DoubleCircuit,
    ) -> Result<Result<Option<Change>, Refusal>, Failure> {
        let (basis, start, mut control) = (&self.problem.basis, piece.gone, piece.control.clone());
        let (orders, scales) = (&piece.control.pace.orders, &piece.control.units);
        let plan = StepPlan { times: [start, end], is_backward: leg.is_backward, orders, scales };
        let step = match self.prover.step((circuit, basis), &piece.set, plan, &mut self.watch)? {
            Ok(step) => step,
            Err(obstacle) => return Ok(Err(Refusal { cause: obstacle.cause, node: obstacle.argument, doubt: None })),
        };
        match control.judge(&step, &self.watch.ledger.goal) {
            Verdict::Take => {}
            Verdict::Repeat => {
                piece.control = control;
                return Ok(Ok(None));
            }
            Verdict::Halve(input) => return Ok(Ok(Some(Change::Halve(Some(input))))),
            Verdict::Lost => return Ok(Ok(Some(Change::Lost))),
        }
        let (mut crossings, passages) = match piece.crossings.after(leg.searches, &step, &mut self.watch)? {
            Ok(found) => found,
            Err(Unsure { doubt, cause, row }) => {
                return Ok(Err(Refusal { cause, node: Some(circuit.rows[row]), doubt: Some(doubt) }));
            }
        };
        let set = step.set_at(1.0, 0..circuit.dim(), &[]);
        let is_kept = leg.keep.is_some_and(|[from, to]| start <= to && from <= end);
        let segment = (is_kept || end >= leg.horizon).then(|| Arc::new(step.segment()));
        for passage in passages {
            let doubt = Some(Doubt::Touch(leg.searches[passage.search].function));
            match self.land(passage, piece, leg)? {
                Ok(crossing) => crossings.add(crossing),
                Err(cause) => return Ok(Err(Refusal { cause, node: None, doubt })),
            }
        }
        if let Some(segment) = segment {
            self.watch.ledger.take(segment.bytes(), is_kept)?;
            if is_kept {
                piece.track.kept.push(segment.clone());
            }
            piece.track.last = Some(segment);
        }
        (piece.gone, piece.set, piece.control, piece.crossings) = (end, set, control, crossings);
        (piece.track.steps, piece.track.strain) = (piece.track.steps + 1, piece.control.strain);
        self.watch.monitor.iter_mut().for_each(|monitor| monitor.end_step());
        Ok(Ok(self.settle(piece, leg).err().map(Change::Unsure)))
    }

    /// Shortens a step of this length that was refused, unless the piece has to change.
    fn after_refusal(
        &self,
        piece: &mut Piece,
        (Refusal { cause, node, doubt }, length): (Refusal, f64),
        (leg, circuit): (&Leg, &DoubleCircuit),
    ) -> Result<Option<Change>, Failure> {
        let (region, earliest) = (&mut piece.track.region, EARLIEST_DOUBT * leg.end.outer[1].min(1.0));
        match (cause, doubt) {
            (Cause::Length, _) if doubt.is_none() || length > 4.0 * SHORTEST * piece.gone.max(earliest) => {
                piece.control.pace.length = length / 2.0;
                Ok(None)
            }
            (Cause::Error, _) if doubt.is_none() || region.accuracy > FINEST_ACCURACY => Ok(Some(Change::Lost)),
            (_, Some(doubt)) if region.doubts >= MOST_DOUBTS => Err(Failure::Doubt(doubt)),
            _ => {
                region.doubts += u32::from(doubt.is_some());
                let input = |node| input_behind(node, (circuit, &self.problem.basis), self.prover, &piece.set);
                Ok(Some(Change::Halve(node.and_then(input))))
            }
        }
    }

    /// Steps to the horizon, unless the piece has to change.
    pub(super) fn advance(&mut self, piece: &mut Piece, leg: &Leg) -> Result<Option<Change>, Failure> {
        while piece.gone < leg.horizon && !piece.is_done(&leg.end) {
            self.watch.monitor.as_mut().map_or(Ok(()), |monitor| monitor.begin_step())?;
            let (start, length, last) = (piece.gone, piece.control.pace.length, leg.end.outer[1]);
            if length <= SHORTEST * start.max(EARLIEST) {
                return Err(Failure::Stuck);
            }
            // No sliver is left for a last step.
            let end = if start + length * 1.0625 < last { start + length } else { last };
            piece.set.truncate(&self.problem.basis, piece.control.pace.orders.degree());
            let circuit = self.prepare(leg.field, &piece.set, &piece.control.pace.orders)?;
            let change = match self.try_step(piece, (leg, end), &circuit)? {
                Ok(change) => change,
                Err(refusal) => self.after_refusal(piece, (refusal, end - start), (leg, &circuit))?,
            };
            if change.is_some() {
                return Ok(change);
            }
        }
        Ok(None)
    }
}
