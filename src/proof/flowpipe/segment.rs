//! One step of a flowpipe as it is kept, and its models over a window of time.

use super::bounds::{norm, roundings, up};
use super::model::BoxModel;
use crate::series::Basis;
use rug::float::Round;
use rug::{Float, Rational};

/// The times gone that are asked for, for each choice of the inputs.
#[derive(Clone, Copy, Debug)]
pub struct SetWindow {
    /// All lie between these.
    pub outer: [f64; 2],
    /// If these are in order, each time between them is asked for. Otherwise some time between them is.
    pub inner: [f64; 2],
}

impl SetWindow {
    pub fn at(gone: f64) -> Self {
        Self { outer: [gone; 2], inner: [gone; 2] }
    }

    /// From exact ends. `None` beyond the largest double.
    pub fn new([first, last]: [Rational; 2], [from, to]: [Rational; 2]) -> Option<Self> {
        let rounded = |x: Rational, round| Float::with_val_round(53, x, round).0.to_f64_round(round);
        let outer = [rounded(first, Round::Down), rounded(last, Round::Up)];
        let inner = [rounded(from, Round::Up), rounded(to, Round::Down)];
        outer.iter().chain(&inner).all(|end| end.is_finite()).then_some(Self { outer, inner })
    }
}

/// Models in which the time runs from 0 to 1, as the time gone does from `start` to `end`.
#[derive(Debug)]
pub struct Segment {
    pub start: f64,
    pub end: f64,
    pub(super) rows: Vec<BoxModel>,
}

impl BoxModel {
    /// Drops high degrees and orders that add at most a quarter to the remainder.
    pub(super) fn trimmed(mut self, basis: &Basis) -> Self {
        let (share, mut dropped, mut least) = (self.remainder / (4 * self.orders.len()) as f64, 0.0, 0);
        for (k, order) in self.orders.iter_mut().enumerate().rev() {
            let mut own = 0.0;
            for block in (usize::from(k == 0)..=basis.degree()).rev().map(|degree| basis.block(degree)) {
                let Some(size) = order.get(block.clone()).map(norm) else { continue };
                if block.start < least || own + size > share {
                    break;
                }
                own += size;
                order.truncate(block.start);
            }
            order.shrink_to_fit();
            (dropped, least) = (dropped + own, order.len());
        }
        self.orders.retain(|order| !order.is_empty());
        Self { remainder: up(self.remainder + dropped), ..self }
    }

    /// Bounds the polynomial's derivative by the time.
    fn speed(&self) -> f64 {
        up(self.orders.iter().enumerate().skip(1).map(|(k, order)| k as f64 * norm(order)).sum())
    }

    /// The model for the times from `from` to `to` in [0, 1], each of which may be off by three roundings.
    pub(super) fn during(&self, basis: &Basis, [from, to]: [f64; 2]) -> Self {
        let mut model =
            Self { orders: self.orders.clone(), remainder: up(self.remainder + roundings(6) * self.speed()) };
        model.substitute(basis, basis.inputs(), [(from + to) / 2.0, (to - from) / 2.0]);
        model
    }
}

impl Segment {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.rows.iter().map(BoxModel::bytes).sum::<usize>()
    }

    /// The constant term of each row.
    pub fn centres(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().map(BoxModel::centre)
    }

    pub fn meets(&self, [from, to]: [f64; 2]) -> bool {
        self.start <= to && from <= self.end
    }

    /// A row over the part of a window that it [meets](Self::meets). At each point of the cube, the value at some time
    /// that is asked for is within the second result of that model.
    pub fn during(&self, basis: &Basis, row: usize, window: &SetWindow) -> (BoxModel, f64) {
        let (model, length, [first, last]) = (&self.rows[row], self.end - self.start, window.inner);
        let [from, to] = [window.outer[0].max(self.start), window.outer[1].min(self.end)];
        let distance = if first <= last && self.meets([first, last]) {
            (first - from).max(to - last).max(0.0)
        } else if first > last && self.start <= last && first <= self.end {
            (first - from).max(to - last)
        } else {
            f64::INFINITY
        };
        let times = [from, to].map(|time| ((time - self.start) / length).min(1.0));
        (model.during(basis, times), up(distance / length * model.speed()))
    }
}
