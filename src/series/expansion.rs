//! The Taylor series of one step, in rows of digits.

use rug::Integer;

use super::circuit::{Circuit, Gate};
use super::digits::{self, BITS};
use super::fixed::Fixed;
use super::kernel::Kernel;
use super::linear::Combination;
use super::packed::Packed;
use super::products::Products;
use super::shape::Shape;
use super::table::Table;
use super::{Fault, Pulse};
use crate::number::Mag;

#[derive(Debug)]
pub struct Expansion {
    pub table: Table,
    kernel: Kernel,
    lengths: Vec<usize>,
    /// For each variable its equation, and for each sum the sum.
    combinations: Vec<Combination>,
    /// The latest coefficient of each node, and then the number 1, in rows of `width` digits.
    rows: Vec<i64>,
    width: usize,
    /// The rows of the variables: all of order 0, then all of order 1, and so on.
    history: Vec<i64>,
    pub products: Products,
    /// The memory above which the products do without a transform.
    pub allowance: f64,
    scratch: Vec<i64>,
}

impl Expansion {
    pub fn new(circuit: &Circuit, kernel: Kernel) -> Self {
        Self {
            kernel,
            table: Table::new(circuit),
            lengths: Vec::new(),
            combinations: vec![Combination::default(); circuit.nodes()],
            rows: Vec::new(),
            width: 0,
            history: Vec::new(),
            products: Products::new(circuit, kernel),
            allowance: f64::INFINITY,
            scratch: Vec::new(),
        }
    }

    /// About how much memory a series of this shape takes.
    pub fn bytes(&self, shape: &Shape) -> f64 {
        let rows = self.bytes_of_rows(shape);
        rows + self.products.bytes(shape, self.allowance - rows)
    }

    fn bytes_of_rows(&self, shape: &Shape) -> f64 {
        let length = shape.lengths().next().unwrap_or(1);
        let (orders, width) = (shape.max_order as f64 + 1.0, length as f64 + 2.0);
        let (dim, nodes) = (self.table.dim(), self.combinations.len());
        let history = 8.0 * dim as f64 * orders * (width / 2.0 + 2.0);
        let rest = nodes as f64 * (16.0 * orders + 8.0 * width);
        history + rest
    }

    /// Begins the series through `state`, at order 0.
    pub fn start(&mut self, circuit: &Circuit, shape: &Shape, state: &[Fixed]) -> Result<(), Fault> {
        self.table.reset(shape);
        self.lengths.clear();
        self.lengths.extend(shape.lengths());
        let (length, nodes) = (self.lengths[0], circuit.nodes());
        self.width = length + 2;
        self.rows.resize((nodes + 1) * self.width, 0);
        self.rows[nodes * self.width..].fill(0);
        self.rows[nodes * self.width] = 1;
        self.products.prepare(circuit, shape, &self.lengths, self.allowance - self.bytes_of_rows(shape));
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
            let scale = self.table.shape.scales[i];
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
            self.table.start_error[i] = copy.rounding(1).shift(scale - self.table.shape.bits);
        }
        self.admit_variables(length);
        Ok(())
    }

    /// Folds the step and the scales into the sums and the equations.
    fn combine(&mut self, circuit: &Circuit) -> Result<(), Fault> {
        let Shape { step, decay, .. } = self.table.shape;
        let (scales, width, length) = (&self.table.shape.scales, self.width, self.lengths[0]);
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
        let k = self.table.order;
        let digits = &self.rows[node * self.width + 1..][..length];
        self.products.store(node, k, digits);
        self.table.set(node, k, digits::near(digits, self.table.exponent(node, k) - BITS));
    }

    /// Takes the variables at the present order from the end of the history.
    #[inline(always)]
    fn admit_variables(&mut self, length: usize) {
        let dim = self.table.dim();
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
                while self.table.order < order {
                    // Short rows get code of their own, with the loops over digits unrolled.
                    match self.lengths[self.table.order] {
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
        let (k, width) = (self.table.order, length + 2);
        for (node, gate) in circuit.gates() {
            let at = node * self.width;
            if let Gate::Product(a, b) = *gate {
                let row = &mut self.rows[at..][..width];
                let work = self.products.multiply(node, (a, b), k, row);
                digits::carry(row);
                pulse.beat(work)?;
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
        self.products.advance(k + 1, pulse)?;
        self.table.order += 1;
        self.admit_variables(next);
        Ok(())
    }

    /// The rounding of a node over all orders, in units of `2^(scale - bits)`.
    #[inline(always)]
    pub fn rounding(&self, node: usize, is_product: bool) -> Mag {
        // The `k + 1` terms of a product drop `(length + 2)/4` units each: see `Shape::lengths`.
        if is_product { Mag::count(self.table.order) } else { self.combinations[node].rounding(self.table.order) }
    }

    /// The rows of variable `i`, by rising order.
    #[inline(always)]
    fn rows_of(&self, i: usize) -> impl Iterator<Item = &[i64]> {
        let dim = self.table.dim();
        self.lengths[..=self.table.order].iter().scan(0, move |start, length| {
            let row = &self.history[*start + i * (length + 2)..][..length + 2];
            *start += dim * (length + 2);
            Some(row)
        })
    }

    pub fn exact(&self, i: usize) -> Vec<(Integer, i64)> {
        let unit = |k: usize, row: &[i64]| self.table.exponent(i, k) - BITS * (row.len() as i64 - 1);
        self.rows_of(i).enumerate().map(|(k, row)| (digits::to_integer(row), unit(k, row))).collect()
    }

    pub fn pack(&self, i: usize, packed: &mut Packed) {
        for (k, row) in self.rows_of(i).enumerate() {
            packed.push(row.iter().rev().copied(), BITS, self.table.exponent(i, k) - BITS * (row.len() as i64 - 1));
        }
    }

    pub fn end(&self, i: usize, value: &mut Fixed) {
        let decay = self.table.shape.decay as usize;
        let place = |k: usize| decay * k / BITS as usize + 1;
        let reach = |(k, length): (usize, &usize)| place(k) + length + 2;
        let width = self.lengths[..=self.table.order].iter().enumerate().map(reach).max();
        value.exponent = self.table.shape.scales[i];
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

    #[cfg(test)]
    pub fn latest(&self, node: usize) -> rug::Rational {
        super::tests::worth(&self.rows[node * self.width..][..self.lengths[self.table.order - 1] + 2])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::dyadic;
    use crate::series::Step;
    use crate::testing::{program, value};

    /// With a decay of a whole digit, every order adds the most that it can to the same digits.
    #[test]
    fn the_end_of_a_long_series_of_extreme_digits_is_exact() {
        let circuit = Circuit::new(&program("y' = 0"));
        let mut series = Expansion::new(&circuit, Kernel::Portable);
        let step = Step { mantissa: 1, exponent: 0 };
        let shape = Shape { step, decay: BITS, bits: 300 * BITS, scales: vec![2], max_order: 290 };
        series.start(&circuit, &shape, &[Fixed::new(&1.into(), 0)]).unwrap();
        series.extend(&circuit, shape.max_order, &mut ()).unwrap();
        series.history.fill(1 << (BITS - 1));
        let mut end = Fixed::default();
        series.end(0, &mut end);
        assert_eq!(value(&end), series.exact(0).into_iter().map(|(m, e)| dyadic(m, e)).sum::<rug::Rational>());
    }
}
