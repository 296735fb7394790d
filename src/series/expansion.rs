//! The Taylor series of one step, in fixed point.

use rug::{Integer, Rational};

use super::circuit::{Circuit, Gate};
use super::digits::{self, BITS};
use super::fixed::Fixed;
use super::kernel::Kernel;
use super::linear::Combination;
use super::planes::Planes;
use super::shape::{MAX_BITS, Shape};
use super::{Halt, Pulse};
use crate::number::{Mag, Near, floor_scaled, floor_shifted};

/// Why a series was not finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A coefficient did not fit the scale of its node.
    Overflow,
    Halted,
}

impl From<Halt> for Fault {
    fn from(_: Halt) -> Self {
        Self::Halted
    }
}

/// At order `N`: the candidate `P`, of degree `N`, and `N` coefficients of every other node.
#[derive(Debug)]
pub struct Series {
    kernel: Kernel,
    shape: Shape,
    order: usize,
    lengths: Vec<usize>,
    /// For each variable its equation, and for each sum the sum.
    combinations: Vec<Combination>,
    /// Bounds the rounding of each variable at order 0.
    start_error: Vec<Mag>,
    /// The latest coefficient of each node, and then the number 1, in rows of `width` digits.
    rows: Vec<i64>,
    width: usize,
    /// The rows of the variables: all of order 0, then all of order 1, and so on.
    history: Vec<i64>,
    /// `max_order + 1` coefficients for each node; only those of kept nodes are filled in.
    near: Vec<Near>,
    planes: Planes,
    scratch: Vec<i64>,
}

impl Series {
    pub fn new(circuit: &Circuit, kernel: Kernel) -> Self {
        Self {
            kernel,
            shape: Shape::default(),
            order: 0,
            lengths: Vec::new(),
            combinations: vec![Combination::default(); circuit.nodes()],
            start_error: vec![Mag::ZERO; circuit.dim()],
            rows: Vec::new(),
            width: 0,
            history: Vec::new(),
            near: Vec::new(),
            planes: Planes::new(circuit),
            scratch: Vec::new(),
        }
    }

    /// About how much memory a series of this shape takes.
    pub fn bytes(&self, shape: &Shape) -> f64 {
        let length = shape.lengths().next().unwrap_or(1);
        let (orders, width) = (shape.max_order as f64 + 1.0, length as f64 + 2.0);
        let (dim, nodes) = (self.start_error.len(), self.combinations.len());
        let history = 8.0 * dim as f64 * orders * (width / 2.0 + 2.0);
        let rest = nodes as f64 * (16.0 * orders + 8.0 * width);
        self.planes.bytes(shape.max_order, length) + history + rest
    }

    /// Begins the series through `state`, at order 0.
    pub fn start(&mut self, circuit: &Circuit, shape: &Shape, state: &[Fixed]) -> Result<(), Fault> {
        assert!((1..=MAX_BITS).contains(&shape.bits) && shape.max_order as i64 <= MAX_BITS);
        assert!(shape.decay >= 1);
        let mut scales = std::mem::take(&mut self.shape.scales);
        scales.clone_from(&shape.scales);
        self.shape = Shape { scales, ..*shape };
        self.order = 0;
        self.lengths.clear();
        self.lengths.extend(shape.lengths());
        let (length, nodes) = (self.lengths[0], circuit.nodes());
        self.width = length + 2;
        self.rows.resize((nodes + 1) * self.width, 0);
        self.rows[nodes * self.width..].fill(0);
        self.rows[nodes * self.width] = 1;
        self.near.resize(nodes * (shape.max_order + 1), Near::ZERO);
        self.planes.prepare(shape.max_order, length);
        self.history.clear();
        let digits = self.lengths.iter().map(|length| length + 2).sum::<usize>();
        self.history.reserve_exact(circuit.dim() * digits);
        self.load(state)?;
        self.combine(circuit)
    }

    /// Rounds the state to the scales of this step.
    fn load(&mut self, state: &[Fixed]) -> Result<(), Fault> {
        let length = self.lengths[0];
        for (i, value) in state.iter().enumerate() {
            let scale = self.shape.scales[i];
            let zeros = value.row.iter().take_while(|&&digit| digit == 0).count();
            let row = &value.row[zeros..];
            let shift = value.exponent - BITS * zeros as i64 - scale;
            if shift > 0 && !row.is_empty() {
                return Err(Fault::Overflow);
            }
            let copy = &mut self.combinations[i];
            copy.set_shift(shift.min(0));
            self.scratch.resize(copy.room(length), 0);
            let rounded = copy.apply((row, row.len()), true, 1, length, &mut self.scratch)?;
            self.history.extend_from_slice(rounded);
            self.start_error[i] = copy.rounding(1).shift(scale - self.shape.bits);
        }
        self.admit_variables(length);
        Ok(())
    }

    /// Folds the step and the scales into the sums and the equations.
    fn combine(&mut self, circuit: &Circuit) -> Result<(), Fault> {
        let Shape { step, decay, .. } = self.shape;
        let (scales, width, length) = (&self.shape.scales, self.width, self.lengths[0]);
        let source = |node: Option<usize>| match node {
            Some(node) => (node * width, scales[node]),
            None => (circuit.nodes() * width, 0),
        };
        for (i, equation) in circuit.equations.iter().enumerate() {
            let factor = (step.mantissa, step.exponent + decay - scales[i]);
            self.combinations[i].set(equation, factor, length, source)?;
        }
        for (node, gate) in circuit.gates() {
            match gate {
                Gate::Sum(sum) => {
                    self.combinations[node].set(sum, (1, -scales[node]), length, source)?;
                }
                Gate::Product(a, b) => assert_eq!(scales[node], scales[*a] + scales[*b]),
            }
        }
        let room = self.combinations.iter().map(|sum| sum.room(length)).max();
        self.scratch.resize(room.unwrap_or(0), 0);
        Ok(())
    }

    /// Makes the row of a kept node, at the present order, known to the products and the proof.
    #[inline(always)]
    fn admit(&mut self, node: usize, length: usize) {
        let k = self.order;
        let digits = &self.rows[node * self.width + 1..][..length];
        self.planes.store(node, k, digits);
        let exponent = self.shape.scales[node] - self.shape.decay * k as i64 - BITS;
        self.near[node * (self.shape.max_order + 1) + k] = digits::near(digits, exponent);
    }

    /// Takes the variables at the present order from the end of the history.
    #[inline(always)]
    fn admit_variables(&mut self, length: usize) {
        let dim = self.start_error.len();
        let start = self.history.len() - dim * (length + 2);
        for i in 0..dim {
            let row = &self.history[start + i * (length + 2)..][..length + 2];
            self.rows[i * self.width..][..length + 2].copy_from_slice(row);
            self.admit(i, length);
        }
    }

    /// Raises the order to `order`, which is at most the shape's `max_order`.
    pub fn extend(&mut self, circuit: &Circuit, order: usize, pulse: &mut impl Pulse) -> Result<(), Fault> {
        self.kernel.with_vectors(
            #[inline(always)]
            || {
                while self.order < order {
                    // Short rows get code of their own, with the loops over digits unrolled.
                    match self.lengths[self.order] {
                        1 => self.raise(circuit, 1, pulse),
                        2 => self.raise(circuit, 2, pulse),
                        3 => self.raise(circuit, 3, pulse),
                        4 => self.raise(circuit, 4, pulse),
                        5 => self.raise(circuit, 5, pulse),
                        6 => self.raise(circuit, 6, pulse),
                        length => self.raise(circuit, length, pulse),
                    }?;
                }
                Ok(())
            },
        )
    }

    /// Computes the gates at the present order, in rows of `length`, and the variables at the next.
    #[inline(always)]
    fn raise(&mut self, circuit: &Circuit, length: usize, pulse: &mut impl Pulse) -> Result<(), Fault> {
        let (k, width) = (self.order, length + 2);
        for (node, gate) in circuit.gates() {
            let at = node * self.width;
            if let Gate::Product(a, b) = *gate {
                let row = &mut self.rows[at..][..width];
                row.fill(0);
                self.kernel.dot(self.planes.dot(node, (a, b), k, length), row);
                digits::carry(row);
                pulse.beat((k + 16) * length * length / 8 + 16)?;
            } else {
                let sum = &self.combinations[node];
                let row = sum.apply((&self.rows, width), k == 0, 1, length, &mut self.scratch)?;
                self.rows[at..][..width].copy_from_slice(row);
                pulse.beat(sum.work(length))?;
                self.admit(node, length);
            }
        }
        let next = self.lengths[k + 1];
        for equation in &self.combinations[..circuit.dim()] {
            let rows = (&self.rows[..], width);
            let row = equation.apply(rows, k == 0, k as u64 + 1, next, &mut self.scratch)?;
            self.history.extend_from_slice(row);
            pulse.beat(equation.work(length))?;
        }
        self.order += 1;
        self.admit_variables(next);
        Ok(())
    }

    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    #[inline(always)]
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    #[inline(always)]
    pub fn order(&self) -> usize {
        self.order
    }

    /// The coefficients of a kept node: `order + 1` for a variable, `order` for a sum.
    #[inline(always)]
    pub fn coefficients(&self, node: usize) -> &[Near] {
        let count = self.order + usize::from(node < self.start_error.len());
        &self.near[node * (self.shape.max_order + 1)..][..count]
    }

    /// Bounds `|P(0) - state|` for each variable.
    pub fn start_error(&self) -> &[Mag] {
        &self.start_error
    }

    /// Bounds, summed over the orders, how far a gate's coefficients are from the exact product or
    /// sum of its operands' coefficients. For a variable, how far `(k + 1) · c_(k+1)` is from `h`
    /// times its equation.
    #[inline(always)]
    pub fn rounding(&self, node: usize, is_product: bool) -> Mag {
        // The `k + 1` terms of a product drop `(length + 2)/4` units each: see `Shape::lengths`.
        let units = if is_product { Mag::count(self.order) } else { self.combinations[node].rounding(self.order) };
        units.shift(self.shape.scales[node] - self.shape.bits)
    }

    /// The rows of variable `i`, by rising order.
    #[inline(always)]
    fn rows_of(&self, i: usize) -> impl Iterator<Item = &[i64]> {
        let dim = self.start_error.len();
        self.lengths[..=self.order].iter().scan(0, move |start, length| {
            let row = &self.history[*start + i * (length + 2)..][..length + 2];
            *start += dim * (length + 2);
            Some(row)
        })
    }

    /// The coefficients of `P[i]` as `mantissa · 2^exponent`, by rising order.
    pub fn exact(&self, i: usize) -> impl Iterator<Item = (Integer, i64)> {
        self.rows_of(i).zip(0..).map(move |(row, k)| {
            let unit = self.shape.scales[i] - self.shape.decay * k - BITS * (row.len() as i64 - 1);
            (digits::to_integer(row), unit)
        })
    }

    /// Sets `value` to `P[i](1)`, exactly.
    pub fn end(&self, i: usize, value: &mut Fixed) {
        let decay = self.shape.decay as usize;
        let place = |k: usize| decay * k / BITS as usize + 1;
        let reach = |(k, length): (usize, &usize)| place(k) + length + 2;
        let width = self.lengths[..=self.order].iter().enumerate().map(reach).max();
        value.exponent = self.shape.scales[i];
        value.row.clear();
        value.row.resize(width.unwrap_or(0), 0);
        for (k, row) in self.rows_of(i).enumerate() {
            let shift = BITS as usize * place(k) - decay * k;
            for (slot, digit) in value.row[place(k)..].iter_mut().zip(row) {
                *slot += digit << shift;
            }
            // Each order adds at most 2^55 to a digit.
            if k % 128 == 127 {
                digits::carry(&mut value.row);
            }
        }
        digits::carry(&mut value.row);
    }

    /// `P[i](s)` for `0 <= s <= 1`, and a bound on its rounding.
    ///
    /// Horner's rule cuts twice at each order, by under a unit. The partial sums are below
    /// `2^(scale + 1)`, so cutting `s` adds under two more.
    pub fn at(&self, i: usize, s: &Rational, pulse: &mut impl Pulse) -> Result<(Fixed, Mag), Halt> {
        let bits = self.shape.bits;
        let unit = self.shape.scales[i] - bits;
        let s = floor_scaled(s, bits);
        let mut sum = Integer::new();
        for (mantissa, exponent) in self.exact(i).collect::<Vec<_>>().into_iter().rev() {
            sum = floor_shifted(sum * &s, -bits) + floor_shifted(mantissa, exponent - unit);
            pulse.beat(self.width * self.width / 4)?;
        }
        let error = Mag::count(4 * (self.order + 1)).shift(unit);
        Ok((Fixed::new(&sum, unit), error))
    }
}

#[cfg(test)]
mod tests;
