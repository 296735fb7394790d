//! One piece of the inputs: its steps, its halves and its events.

use super::chain::Chain;
use super::control::{Control, HALVED, Strain, Verdict, input_behind, size};
use super::field::Field;
use super::ledger::{Failure, Watch};
use super::problem::WideProblem;
use crate::number::pow2;
use crate::proof::{BoxModel, Cause, Crossing, Doubt, Extremes, Passage, Prover, Segment, SetCrossings};
use crate::proof::{SetSearch, SetWindow, StepPlan, Unsure, WideSet};
use crate::series::{DoubleCircuit, Expansion, Interrupt, LANES, Orders};
use std::sync::Arc;

/// A first run has the accuracy of a series with the ratio `FIRST_RATIO`, cut at the usual degree. The finest is what
/// rounding allows.
const FIRST_RATIO: f64 = 1.0 / 3.0;
const FINEST_ACCURACY: f64 = 1e-15;
/// No run is made so much finer that it has more than about `1/GAIN` times the pieces.
const GAIN: f64 = 0.25;
/// The first step that is tried.
const FIRST_STEP: f64 = 0.125;
/// A piece that is lost begins again with an accuracy `RETRY` times as fine.
const RETRY: f64 = 1e-3;
/// No part of an input is narrower than `NARROWEST` of it, and no step shorter than `SHORTEST` of the time gone.
const NARROWEST: f64 = pow2(-40);
const SHORTEST: f64 = pow2(-40);
/// A set is a point once its radii are `POINT` of what they were, or mere rounding.
const POINT: f64 = pow2(-30);
/// A piece is halved at most `MOST_DOUBTS` times for the sake of its events.
const MOST_DOUBTS: u32 = 16;
/// On its way to a section it is cut into at most `MOST_LANDINGS` parts.
const MOST_LANDINGS: usize = 16;

/// A box in the inputs, and how it is followed.
#[derive(Clone, Debug)]
pub struct Region {
    /// The midpoint and the radius of each input's part of [-1, 1].
    pub parts: Arc<[[f64; 2]]>,
    pub accuracy: f64,
    doubts: u32,
}

/// The states at a crossing: for each of some parts, a model of each variable, of `κ` and of the time since `t0`.
pub type Landing = Arc<Vec<Vec<BoxModel>>>;

/// What a piece leaves behind.
#[derive(Clone, Debug)]
pub struct Track {
    pub region: Region,
    pub steps: u64,
    /// The steps in the window that is kept, and the one that reached the last horizon.
    pub kept: Chain<Arc<Segment>>,
    pub last: Option<Arc<Segment>>,
    pub events: Chain<Crossing<Landing>>,
    pub has_stopped: bool,
    /// That of its control.
    strain: Strain,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub track: Track,
    pub gone: f64,
    pub set: WideSet,
    pub control: Control,
    pub crossings: SetCrossings<Landing>,
    /// The occurrences of each of the caller's events.
    pub counts: Vec<u64>,
}

/// How far pieces are to go, along which field.
#[derive(Clone, Copy)]
pub struct Leg<'a> {
    pub field: &'a Field,
    pub searches: &'a [SetSearch],
    pub is_backward: bool,
    /// No step goes beyond the `end`, and none starts beyond the `horizon`.
    pub end: SetWindow,
    pub horizon: f64,
    /// The steps that meet these times gone are kept.
    pub keep: Option<[f64; 2]>,
    pub may_hand_over: bool,
}

/// A failure, with the region that seems to be behind it and the time gone that this had reached.
#[derive(Clone, Debug)]
pub struct Stop {
    pub failure: Failure,
    pub region: Region,
    pub gone: f64,
}

/// Why a piece does not go on as it is.
enum Change {
    /// Its set is cut along this input.
    Halve(Option<usize>),
    /// It begins again, more accurately.
    Lost,
    /// It begins again, in two halves.
    Unsure(Doubt),
}

/// Moves pieces on one thread.
pub struct Worker<'a, 'b> {
    pub problem: &'a WideProblem,
    pub prover: &'a mut Prover,
    pub watch: Watch<'a, 'b>,
}

impl Region {
    pub fn whole(problem: &WideProblem, strictness: f64) -> Self {
        let accuracy = FIRST_RATIO.powi(problem.usual_degree as i32 + 1) * strictness / HALVED;
        Self { parts: vec![[0.0, 1.0]; problem.basis.inputs()].into(), accuracy, doubts: 0 }
    }

    /// One choice of the inputs.
    pub fn point(&self, inputs: impl Iterator<Item = f64>) -> Self {
        Self { parts: inputs.map(|input| [input, 0.0]).collect(), accuracy: FINEST_ACCURACY, doubts: 0 }
    }

    /// The input to halve, which is the widest unless one is given, and the two halves.
    fn halves(&self, input: Option<usize>) -> Option<(usize, [Self; 2])> {
        let widest = || (0..self.parts.len()).max_by(|&a, &b| self.parts[a][1].total_cmp(&self.parts[b][1]));
        let input = input.or_else(widest).filter(|&input| self.parts[input][1] > NARROWEST)?;
        let half = |side: f64| {
            let (mut parts, [mid, radius]) = (self.parts.to_vec(), self.parts[input]);
            parts[input] = [mid + side * radius / 2.0, radius / 2.0];
            Self { parts: parts.into(), ..self.clone() }
        };
        Some((input, [-1.0, 1.0].map(half)))
    }
}

impl Track {
    /// What is to be followed in its place, for errors about `factor` times as large: the region with a finer accuracy, or
    /// its halves where the degree would not do. There are then some few times as many pieces. `None` at the finest accuracy.
    pub fn finer(&self, problem: &WideProblem, factor: f64) -> Option<Vec<Region>> {
        let (region, (strain, input)) = (&self.region, self.strain);
        let gain = GAIN.powf((problem.usual_degree + 1) as f64 / problem.basis.inputs() as f64);
        let least = gain * strain.max((gain * gain).min(GAIN));
        let accuracy = (region.accuracy * factor.max(least).min(0.5)).max(FINEST_ACCURACY);
        let finer = (accuracy < region.accuracy).then(|| Region { accuracy, ..region.clone() })?;
        let halves = finer.halves(input).filter(|_| factor < strain * gain);
        Some(halves.map_or_else(|| vec![finer], |halves| halves.1.to_vec()))
    }
}

impl Piece {
    pub fn is_done(&self, end: &SetWindow) -> bool {
        self.track.has_stopped || self.gone >= end.outer[1]
    }

    /// Whether it has shrunk to a point, for which the linear box will do.
    pub fn is_point(&self) -> bool {
        let is_point = |(i, row): (usize, &Vec<f64>)| {
            self.set.error(i) + size(&row[1..]) < POINT * self.control.peak(i) + NARROWEST * row[0].abs()
        };
        self.set.polynomials().iter().enumerate().all(is_point)
    }

    /// About its memory, with two steps for the horizons.
    pub fn bytes(&self) -> usize {
        let rows = self.set.polynomials();
        let steps = 2 * self.track.last.as_ref().map_or(0, |last| last.bytes());
        1024 + steps + rows.iter().map(|row| 8 * (row.len() + rows.len() + 16)).sum::<usize>()
    }
}

/// About the multiplications of vectors in a step.
fn work(circuit: &DoubleCircuit, problem: &WideProblem, orders: &Orders) -> usize {
    let (basis, nodes, dim) = (&problem.basis, circuit.nodes.len(), circuit.dim());
    let of_degree = |(degree, &count): (usize, &usize)| {
        let blocks = count.div_ceil(LANES);
        2 * basis.pairs(degree) * blocks * (blocks + 1)
            + (basis.block(degree).len() / LANES + 4) * count * (count + 8) / 4
    };
    nodes * (256 + orders.by_degree.iter().enumerate().map(of_degree).sum::<usize>() + 16 * dim) + dim * dim * dim
}

impl Worker<'_, '_> {
    fn circuit(&mut self, field: &Field, set: &WideSet, orders: &Orders) -> Result<Arc<DoubleCircuit>, Failure> {
        let circuit = field.circuit(set).ok_or(Failure::Stuck)?;
        let more = self.prover.grow(Expansion::bytes(&circuit, &self.problem.basis, orders));
        self.watch.ledger.take(more, true)?;
        Ok(circuit)
    }

    fn piece(&self, region: Region, (set, control): (WideSet, Control), leg: &Leg) -> Piece {
        let (kept, last, events) = Default::default();
        let counts = self.problem.no_occurrences();
        let track = Track { region, steps: 0, kept, last, events, has_stopped: false, strain: control.strain };
        Piece { track, gone: 0.0, set, control, crossings: SetCrossings::new(leg.searches), counts }
    }

    /// Adds the pieces that cover a region at `t0`. It is halved until its initial values are accurate.
    pub fn start(&mut self, region: Region, leg: &Leg, pieces: &mut Vec<Piece>) -> Result<(), Failure> {
        let (problem, mut regions) = (self.problem, vec![region]);
        let (basis, units) = (&problem.basis, vec![1.0; problem.basis.inputs()]);
        let degree = if problem.start.is_affine() { 1 } else { problem.usual_degree };
        let orders = &Orders { by_degree: vec![1; degree + 1], variational: 1 };
        while let Some(region) = regions.pop() {
            let inputs = WideSet::of_inputs(basis, &region.parts);
            let circuit = self.circuit(&problem.start, &inputs, orders)?;
            self.watch.ledger.spend(work(&circuit, problem, orders))?;
            let rows = (circuit.dim()..circuit.rows.len()).step_by(2);
            let plan = StepPlan { times: [0.0, 1.0], is_backward: false, orders, scales: &units };
            let node = match self.prover.step((&circuit, basis), &inputs, plan, &mut self.watch)? {
                Err(obstacle) => obstacle.argument,
                Ok(step) => {
                    let losses = step.losses();
                    let allowed =
                        |row: usize| region.accuracy * step.sizes(row).spread + pow2(-50) * step.sizes(row).whole;
                    let Some(row) = rows.clone().find(|&row| losses[row][1] > allowed(row)) else {
                        let (mut set, length) = (step.set_at(0.0, rows, &[]), leg.end.outer[1].min(FIRST_STEP));
                        let control = Control::new((basis, problem.usual_degree), &mut set, region.accuracy, length);
                        pieces.push(self.piece(region, (set, control), leg));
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

    /// Follows the flow to a section from a passage. That may fail, as it does near a touch.
    fn land(&mut self, passage: Passage, from: &Piece, leg: &Leg) -> Result<Result<Crossing<Landing>, Cause>, Failure> {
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
        let (mut open, mut parts) = (vec![self.piece(from.track.region.clone(), (set, control), &section)], Vec::new());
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
        let [low, high] = times.search((high - low).abs() / 64.0, 16, &mut self.watch)?.outer;
        let times = if leg.is_backward { [-high, -low] } else { [low, high] };
        Ok(Ok(Crossing { search, rising, times, states: parts.into() }))
    }

    fn halves(&mut self, piece: Piece, input: Option<usize>) -> Result<[Piece; 2], Failure> {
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

    /// Tries one step, and takes it if it will do.
    fn try_step(&mut self, piece: &mut Piece, leg: &Leg) -> Result<Option<Change>, Failure> {
        let (problem, start, last) = (self.problem, piece.gone, leg.end.outer[1]);
        let (basis, circuit) = (&problem.basis, self.circuit(leg.field, &piece.set, &piece.control.pace.orders)?);
        let end = Some(start + piece.control.pace.length)
            .filter(|end| end + piece.control.pace.length / 16.0 < last)
            .unwrap_or(last);
        if end < last && end - start <= SHORTEST * start.max(pow2(-200)) {
            return Err(Failure::Stuck);
        }
        let (orders, scales) = (&piece.control.pace.orders.clone(), &piece.control.units.clone());
        piece.set.truncate(basis, orders.degree());
        let work = work(&circuit, problem, orders);
        self.watch.ledger.spend(work)?;
        self.watch.poll(work)?;
        let plan = StepPlan { times: [start, end], is_backward: leg.is_backward, orders, scales };
        let (cause, node, doubt) = 'refused: {
            let step = match self.prover.step((&circuit, basis), &piece.set, plan, &mut self.watch)? {
                Ok(step) => step,
                Err(obstacle) => break 'refused (obstacle.cause, obstacle.argument, None),
            };
            let mut control = piece.control.clone();
            match control.judge(&step, &self.watch.ledger.goal) {
                Verdict::Take => {}
                Verdict::Repeat => {
                    piece.control = control;
                    return Ok(None);
                }
                Verdict::Halve(input) => return Ok(Some(Change::Halve(Some(input)))),
                Verdict::Lost => return Ok(Some(Change::Lost)),
            }
            let (mut crossings, passages) = match piece.crossings.after(leg.searches, &step, &mut self.watch)? {
                Ok(found) => found,
                Err(Unsure { doubt, cause, row }) => break 'refused (cause, Some(circuit.rows[row]), Some(doubt)),
            };
            let set = step.set_at(1.0, 0..circuit.dim(), &[]);
            let is_kept = leg.keep.is_some_and(|[from, to]| start <= to && from <= end);
            let segment = (is_kept || end >= leg.horizon).then(|| Arc::new(step.segment()));
            for passage in passages {
                let doubt = Doubt::Touch(leg.searches[passage.search].function);
                match self.land(passage, piece, leg)? {
                    Ok(crossing) => crossings.add(crossing),
                    Err(cause) => break 'refused (cause, None, Some(doubt)),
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
            return Ok(self.settle(piece, leg).err().map(Change::Unsure));
        };
        piece.control.pace.length = (end - start) / 2.0;
        let is_short = piece.control.pace.length <= SHORTEST * start.max(pow2(-20) * last.min(1.0));
        match (cause, doubt) {
            (Cause::Length, None) => Ok(None),
            (Cause::Length, Some(_)) if !is_short => Ok(None),
            (Cause::Error, None) => Ok(Some(Change::Lost)),
            (Cause::Error, Some(_)) if piece.track.region.accuracy > FINEST_ACCURACY => Ok(Some(Change::Lost)),
            (_, Some(doubt)) if piece.track.region.doubts >= MOST_DOUBTS => Err(Failure::Doubt(doubt)),
            _ => {
                piece.track.region.doubts += u32::from(doubt.is_some());
                piece.control.pace.length *= 2.0;
                let input = node.and_then(|node| input_behind(node, (&circuit, basis), self.prover, &piece.set));
                Ok(Some(Change::Halve(input)))
            }
        }
    }

    /// Steps to the horizon, unless the piece has to change.
    fn advance(&mut self, piece: &mut Piece, leg: &Leg) -> Result<Option<Change>, Failure> {
        while piece.gone < leg.horizon && !piece.is_done(&leg.end) {
            self.watch.monitor.as_mut().map_or(Ok(()), |monitor| monitor.begin_step())?;
            if let Some(change) = self.try_step(piece, leg)? {
                return Ok(Some(change));
            }
        }
        Ok(None)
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
