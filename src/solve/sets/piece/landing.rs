//! The flow of a piece to a section.

use super::{Change, Landing, Leg, Piece, Worker};
use crate::proof::{BoxModel, Cause, Crossing, Extremes, Passage, SetWindow};
use crate::solve::sets::ledger::Failure;

/// On its way to a section a piece is cut into at most `MOST_LANDINGS` parts.
const MOST_LANDINGS: usize = 16;
/// The times of a crossing are bounded to `TIME_ACCURACY` of their range, in at most `TIME_PARTS` parts.
const TIME_ACCURACY: f64 = 1.0 / 64.0;
const TIME_PARTS: usize = 16;

impl Worker<'_, '_> {
    /// Follows the flow to a section from a passage. That may fail, as it does near a touch.
    pub(super) fn land(
        &mut self,
        passage: Passage,
        from: &Piece,
        leg: &Leg,
    ) -> Result<Result<Crossing<Landing>, Cause>, Failure> {
        let (problem, Passage { search, rising, mut set }) = (self.problem, passage);
        let (field, end, time) = (&problem.sections[search], SetWindow::at(1.0), set.polynomials().len() - 1);
        let section = Leg {
            field,
            searches: &[],
            is_backward: false,
            end,
            horizon: f64::INFINITY,
            keep: None,
            may_hand_over: false,
        };
        let control = from.control.to_section(&problem.basis, &mut set);
        let (mut open, mut parts) =
            (vec![Piece::new(problem, from.track.region.clone(), (set, control), &section)], Vec::new());
        let mut times = Extremes::new(&problem.basis);
        while let Some(mut piece) = open.pop() {
            match self.advance(&mut piece, &section) {
                Ok(None) => {
                    let models = piece.set.models(&problem.basis);
                    self.watch.ledger.take(models.iter().map(BoxModel::bytes).sum(), true)?;
                    times.add(models[time].clone(), 0.0, 0);
                    parts.push(models);
                }
                Ok(Some(Change::Halve(input))) if parts.len() + open.len() < MOST_LANDINGS => {
                    open.extend(self.halves(piece, input)?);
                }
                Ok(Some(Change::Lost)) => return Ok(Err(Cause::Error)),
                Ok(Some(_)) | Err(Failure::Stuck) => return Ok(Err(Cause::Width)),
                Err(failure) => return Err(failure),
            }
        }
        let [low, high] = times.nominal();
        let [low, high] = times.search(TIME_ACCURACY * (high - low).abs(), TIME_PARTS, &mut self.watch)?.outer;
        let times = if leg.is_backward { [-high, -low] } else { [low, high] };
        Ok(Ok(Crossing { search, rising, times, states: parts.into() }))
    }
}
