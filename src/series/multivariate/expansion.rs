//! The candidate of one step, degree by degree, with the norms that its proof reads.

use super::basis::Basis;
use super::block::{Block, Centre};
use super::circuit::{DoubleCircuit, Operation};
use super::product::{Factor, convolve};
use crate::number::Primitive;
use crate::series::simd::{Buffer, Doubles, Integers, Job, LANES, Lanes, Simd};
use std::ops::Range;

/// The most orders in time.
pub const MOST_ORDER: usize = 24;
/// The place, among the norms of a node, of that of the sum of its first two orders.
pub const CHORD: usize = MOST_ORDER + 1;
const STRIDE: usize = MOST_ORDER + 2;
/// The vectors of monomials that go through the recurrence together.
const WIDE: usize = 4;

/// How many orders in time a node has; a variable has one more.
#[derive(Clone, Debug)]
pub struct Orders {
    /// For each degree in the inputs. They are positive, and never rise.
    pub by_degree: Vec<usize>,
    /// For the variational matrix: at most those of degree 0.
    pub variational: usize,
}

impl Orders {
    pub fn degree(&self) -> usize {
        self.by_degree.len() - 1
    }
}

/// What a step starts from.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    /// One for each variable, of at most the degree of the step.
    pub polynomials: &'a [Vec<f64>],
    /// The variational matrix, by rows of whole lanes.
    pub matrix: &'a [f64],
}

/// The columns of a series are the monomials, and then those of the variational matrix.
#[derive(Debug, Default)]
pub struct Expansion {
    /// The columns that are monomials, and all of them.
    monomials: usize,
    columns: usize,
    /// The degrees, and one more for the matrix.
    groups: usize,
    orders: usize,
    centre: Vec<f64>,
    /// By node, group and order: the sum of the sizes of a degree, or the Euclidean length of a row of the matrix.
    norms: Vec<f64>,
    /// By row of the circuit, order and column.
    rows: Vec<f64>,
    /// By factor, block of orders and monomial, with the highest degree that each factor has so far.
    factors: Buffer<Lanes>,
    highest: Vec<usize>,
    terms: Buffer<Lanes>,
    totals: Buffer<Lanes>,
}

/// The arguments of an expansion.
struct Work<'a> {
    expansion: &'a mut Expansion,
    circuit: &'a DoubleCircuit,
    basis: &'a Basis,
    start: Start<'a>,
    orders: &'a Orders,
    steps: [f64; MOST_ORDER],
}

impl Expansion {
    /// About the memory of the arrays for a step.
    pub fn bytes(circuit: &DoubleCircuit, basis: &Basis, orders: &Orders) -> usize {
        let (degree, columns) = (orders.degree(), basis.len(orders.degree()) + circuit.dim() + LANES);
        let rows = 2 * circuit.rows.len() * (orders.by_degree[0] + 1) * columns;
        let per_node = 2 * degree + 5 + (WIDE + 1) * LANES;
        8 * (rows + STRIDE * (circuit.factors.len() * basis.block(degree).start + circuit.nodes.len() * per_node))
    }

    /// Expands a step of length `h`. `value` gives a call at the centre; if it has none, its node is the error.
    pub fn expand(
        &mut self,
        (circuit, basis): (&DoubleCircuit, &Basis),
        start: Start,
        (h, orders): (f64, &Orders),
        value: impl FnMut(usize, Primitive, f64) -> Option<f64>,
    ) -> Result<(), usize> {
        let (nodes, degree) = (circuit.nodes.len(), orders.degree());
        assert!(orders.by_degree.is_sorted_by(|a, b| a >= b) && orders.by_degree[degree] > 0);
        assert!((1..=orders.by_degree[0]).contains(&orders.variational));
        assert!(start.polynomials.iter().all(|polynomial| polynomial.len() <= basis.len(degree)));
        (self.monomials, self.groups, self.orders) = (basis.len(degree), degree + 2, orders.by_degree[0] + 1);
        self.columns = self.monomials + circuit.dim().next_multiple_of(LANES);
        self.centre.resize(nodes * STRIDE, 0.0);
        self.norms.resize(nodes * self.groups * STRIDE, 0.0);
        self.rows.resize(self.rows.len().max(circuit.rows.len() * self.orders * self.columns), 0.0);
        self.factors.reserve([0.0; LANES], circuit.factors.len() * MOST_ORDER / LANES * basis.block(degree).start);
        self.terms.reserve([0.0; LANES], nodes * STRIDE * WIDE);
        self.totals.reserve([0.0; LANES], nodes * STRIDE);
        self.highest.clear();
        self.highest.resize(circuit.factors.len(), 0);
        let steps = std::array::from_fn(|k| h / (k + 1) as f64);
        let mut work = Work { expansion: self, circuit, basis, start, orders, steps };
        work.expand_centre(value)?;
        Simd::detect().run(work);
        Ok(())
    }

    /// The value of a node at the centre of the inputs and the start of the step.
    pub fn value(&self, node: usize) -> f64 {
        self.centre[node * STRIDE]
    }

    /// The norms of a node by order, as they were rounded: those of one degree, or with one more those of the matrix.
    /// Only the node's own orders are set, and above degree 0 its [`CHORD`].
    #[inline(always)]
    pub fn norms(&self, node: usize, group: usize) -> &[f64] {
        &self.norms[(node * self.groups + group) * STRIDE..][..STRIDE]
    }

    /// One order of a row of the circuit: its monomials, and its row of the matrix. Only those that have this order are set.
    pub fn row(&self, row: usize, order: usize) -> (&[f64], &[f64]) {
        self.rows[(row * self.orders + order) * self.columns..][..self.columns].split_at(self.monomials)
    }
}

fn dot<'a>(left: impl Iterator<Item = f64>, right: impl DoubleEndedIterator<Item = &'a f64>) -> f64 {
    left.zip(right.rev()).map(|(a, b)| a * b).sum()
}

#[inline(always)]
fn add_size<V: Doubles>(sum: V, term: V, is_squared: bool) -> V {
    if is_squared { sum.plus_product(term, term) } else { sum + term.abs() }
}

impl Work<'_> {
    /// The orders of a node, given those of its group.
    #[inline(always)]
    fn count(&self, node: usize, orders: usize) -> usize {
        orders + usize::from(node < self.circuit.dim())
    }

    /// Degree 0. A call follows `W' = c·G·U'`.
    fn expand_centre(&mut self, mut value: impl FnMut(usize, Primitive, f64) -> Option<f64>) -> Result<(), usize> {
        let (circuit, centre, orders) = (self.circuit, &mut self.expansion.centre, self.orders.by_degree[0]);
        for (variable, polynomial) in self.start.polynomials.iter().enumerate() {
            centre[variable * STRIDE] = polynomial[0];
        }
        for k in 0..orders {
            for (node, operation) in circuit.nodes.iter().enumerate().skip(circuit.dim()) {
                let series = |node: usize| &centre[node * STRIDE..][..k + 1];
                centre[node * STRIDE + k] = match *operation {
                    Operation::Variable => unreachable!("the variables come first"),
                    Operation::Sum { constant, ref terms, .. } => {
                        let first = if k == 0 { constant } else { 0.0 };
                        terms.iter().fold(first, |sum, &(c, other)| sum + c * centre[other * STRIDE + k])
                    }
                    Operation::Product(a, b) => dot(series(a).iter().copied(), series(b).iter()),
                    Operation::Call(call) if k == 0 => {
                        value(node, call.function, series(call.argument)[0]).ok_or(node)?
                    }
                    Operation::Call(call) => {
                        let rates = series(call.argument).iter().enumerate().skip(1).map(|(i, u)| i as f64 * u);
                        call.coefficient * dot(rates, series(call.slope)[..k].iter()) / k as f64
                    }
                };
            }
            for (variable, &equation) in circuit.equations.iter().enumerate() {
                centre[variable * STRIDE + k + 1] = centre[equation * STRIDE + k] * self.steps[k];
            }
        }
        for node in 0..circuit.nodes.len() {
            let (count, Expansion { centre, norms, groups, .. }) = (self.count(node, orders), &mut *self.expansion);
            let slots = norms[node * *groups * STRIDE..][..count].iter_mut();
            slots.zip(&centre[node * STRIDE..]).for_each(|(norm, term)| *norm = term.abs());
        }
        for (row, &node) in circuit.rows.iter().enumerate() {
            for k in 0..self.count(node, orders) {
                let Expansion { centre, rows, orders, columns, .. } = &mut *self.expansion;
                let term = centre[node * STRIDE + k];
                rows[(row * *orders + k) * *columns..][..LANES].copy_from_slice(&[term, 0.0, 0.0, 0.0]);
            }
        }
        Ok(())
    }

    /// The orders of a degree, or of the matrix.
    #[inline(always)]
    fn orders_of(&self, group: usize) -> usize {
        self.orders.by_degree.get(group).copied().unwrap_or(self.orders.variational)
    }

    /// The columns from `first` on, which belong to one group.
    #[inline(always)]
    fn expand_block<V: Doubles, const WIDTH: usize>(&mut self, group: usize, first: usize) {
        let (circuit, orders, degree) = (self.circuit, self.orders_of(group), self.orders.degree());
        let Expansion { monomials, columns, orders: depth, centre, rows, factors, highest, terms, totals, .. } =
            &mut *self.expansion;
        let (dim, is_matrix, stride) = (circuit.dim(), group > degree, self.basis.block(degree).start);
        let mut block = Block::<WIDTH> { terms: terms.as_chunks_mut().0, orders };
        let factor = |number: usize| number * MOST_ORDER / LANES * stride;
        for (node, operation) in circuit.nodes.iter().enumerate() {
            let series = block.series_mut(node);
            match operation {
                Operation::Variable => {
                    let source = if is_matrix {
                        &self.start.matrix[node * (*columns - *monomials) + first - *monomials..]
                    } else {
                        self.start.polynomials[node].get(first..).unwrap_or_default()
                    };
                    series[0] = source.as_chunks().0.first_chunk().copied().unwrap_or([[0.0; LANES]; WIDTH]);
                }
                Operation::Sum { .. } => {}
                Operation::Product(..) | Operation::Call(_) => {
                    let [a, b] = circuit.operands[node];
                    if is_matrix || highest[a].min(highest[b]) == 0 || highest[a] + highest[b] < group {
                        series.fill([[0.0; LANES]; WIDTH]);
                        continue;
                    }
                    let pair = [a, b].map(|number| Factor { vectors: &factors[factor(number)..], stride });
                    for lane in 0..WIDTH {
                        let (place, out) = ((first + LANES * lane, orders), &mut series.as_flattened_mut()[lane..]);
                        if a == b {
                            convolve::<V, true>(self.basis, pair, place, (out, WIDTH));
                        } else {
                            convolve::<V, false>(self.basis, pair, place, (out, WIDTH));
                        }
                    }
                }
            }
        }
        block.solve::<V>(circuit, Centre { terms: centre, stride: STRIDE }, group, &self.steps);

        for node in 0..circuit.nodes.len() {
            let series = &block.series(node)[..orders + usize::from(node < dim)];
            let (chord, totals) = totals[node * (orders + 2)..].split_first_mut().expect("there is room for each node");
            for (total, terms) in totals.iter_mut().zip(series) {
                let mut sum = V::load(total);
                for term in terms {
                    sum = add_size(sum, V::load(term), is_matrix);
                }
                *total = sum.lanes();
            }
            let mut sum = V::load(chord);
            for (first, second) in series[0].iter().zip(series[..orders].get(1).unwrap_or(&[[0.0; LANES]; WIDTH])) {
                sum = add_size(sum, V::load(first) + V::load(second), is_matrix);
            }
            *chord = sum.lanes();
        }
        for (row, &node) in circuit.rows.iter().enumerate() {
            for (k, terms) in block.series(node)[..orders + usize::from(node < dim)].iter().enumerate() {
                rows[(row * *depth + k) * *columns + first..][..WIDTH * LANES].copy_from_slice(terms.as_flattened());
            }
        }
        let read = self.orders.by_degree.get(group + 1).map_or(0, |orders| orders.div_ceil(LANES));
        for (number, &(node, is_weighted)) in circuit.factors.iter().enumerate() {
            let (series, weight) = (&block.series(node)[..orders], if is_weighted { group as f64 } else { 1.0 });
            for (i, four) in series.chunks(LANES).take(read).enumerate() {
                for lane in 0..WIDTH {
                    let mut vectors = [V::splat(0.0); LANES];
                    for (vector, terms) in vectors.iter_mut().zip(four) {
                        *vector = V::load(&terms[lane]) * V::splat(weight);
                    }
                    let slots = &mut factors[factor(number) + i * stride + first + LANES * lane..][..LANES];
                    for (slot, vector) in slots.iter_mut().zip(V::transpose(vectors)) {
                        *slot = vector.lanes();
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn expand_group<V: Doubles>(&mut self, group: usize, mut columns: Range<usize>) {
        let (nodes, orders, is_matrix) =
            (self.circuit.nodes.len(), self.orders_of(group), group > self.orders.degree());
        self.expansion.totals[..nodes * (orders + 2)].fill([0.0; LANES]);
        while columns.len() >= WIDE * LANES {
            self.expand_block::<V, WIDE>(group, columns.start);
            columns.start += WIDE * LANES;
        }
        if columns.len() >= 2 * LANES {
            self.expand_block::<V, 2>(group, columns.start);
            columns.start += 2 * LANES;
        }
        if !columns.is_empty() {
            self.expand_block::<V, 1>(group, columns.start);
        }
        let Expansion { norms, totals, groups, highest, .. } = &mut *self.expansion;
        for node in 0..nodes {
            let norms = &mut norms[(node * *groups + group) * STRIDE..][..STRIDE];
            for (place, &[a, b, c, d]) in [CHORD].into_iter().chain(0..orders + 1).zip(&totals[node * (orders + 2)..]) {
                let total = (a + b) + (c + d);
                norms[place] = if is_matrix { total.sqrt() } else { total };
            }
        }
        for (highest, &(node, _)) in highest.iter_mut().zip(&self.circuit.factors) {
            if norms[(node * *groups + group) * STRIDE..][..orders].iter().any(|&norm| norm != 0.0) {
                *highest = group;
            }
        }
    }
}

impl Job for Work<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Doubles, I: Integers>(mut self) {
        for group in 1..self.expansion.groups {
            let is_matrix = group > self.orders.degree();
            let matrix = self.expansion.monomials..self.expansion.columns;
            self.expand_group::<V>(group, if is_matrix { matrix } else { self.basis.block(group) });
        }
    }
}
