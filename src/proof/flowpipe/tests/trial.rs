//! The candidate of a step from a random set, with the polynomial of every node.

use super::{Draw, direction, dot, float, horner, monomials, point};
use crate::proof::flowpipe::calls::{self, CallBounds};
use crate::proof::flowpipe::remainder::{Measured, Remainder};
use crate::proof::flowpipe::sizes::Norms;
use crate::series::{Basis, DoubleCircuit, Expansion, LANES, Orders, Start};
use crate::testing::Random;
use rug::Float;

/// The states `polynomials(b) + matrix·e + v`, with `|v| <= residual`.
#[derive(Debug)]
pub struct Initial {
    pub basis: Basis,
    pub polynomials: Vec<Vec<f64>>,
    pub matrix: Vec<Vec<f64>>,
    pub residual: Vec<f64>,
}

/// A choice of `b`, as its monomials, and of `e` and the time.
pub struct Place {
    pub monomials: Vec<Float>,
    pub e: Vec<Float>,
    pub s: Float,
}

impl Initial {
    /// Each part of the set has one of the sizes, or none.
    pub fn new(random: &mut Random, draw: Draw, centres: &[f64], sizes: &[f64]) -> Self {
        let (basis, dim) = (Basis::new(random.pick(&[1, 1, 2]), random.size(1..=4)), centres.len());
        let [spread, frame, residual] =
            [(); 3].map(|()| if random.one_in(2) { Draw { size: 0.0, ..draw } } else { draw.sized(random, sizes) });
        let (mut polynomials, mut matrix) = (Vec::new(), vec![vec![0.0; dim]; dim]);
        for &centre in centres {
            let degree = random.pick(&[1, basis.degree()]);
            polynomials.push([&[centre], &spread.polynomial(random, &basis, degree)[1..]].concat());
        }
        matrix.iter_mut().flatten().for_each(|entry| *entry = frame.sparse(random));
        Self { basis, polynomials, matrix, residual: (0..dim).map(|_| residual.sparse(random).abs()).collect() }
    }

    pub fn orders(&self, random: &mut Random) -> Orders {
        let mut by_degree = vec![random.pick(&[1, 1, 2, 2, 3, 5, 9, 22])];
        for degree in 0..self.basis.degree() {
            let fewer = random.size(1..=by_degree[degree]);
            by_degree.push(random.pick(&[fewer, by_degree[degree], by_degree[degree]]));
        }
        let fewer = random.size(1..=by_degree[0]);
        Orders { variational: random.pick(&[fewer, by_degree[0]]), by_degree }
    }

    pub fn place(&self, random: &mut Random) -> Place {
        let (row, any) = (random.pick(&self.matrix), random.double().abs());
        let monomials = monomials(&self.basis, &point(random, self.basis.inputs()));
        Place { monomials, e: direction(random, &row), s: float(random.pick(&[1.0, 1.0, 1.0, 0.0, any])) }
    }

    pub fn state(&self, random: &mut Random, place: &Place) -> Vec<Float> {
        let rows = point(random, self.residual.len()).into_iter().enumerate();
        let state = rows.map(|(i, v)| {
            v * self.residual[i] + dot(&self.polynomials[i], &place.monomials) + dot(&self.matrix[i], &place.e)
        });
        state.collect()
    }
}

pub struct Trial {
    /// All its nodes are rows.
    pub circuit: DoubleCircuit,
    /// The nodes of the outputs' values.
    pub outputs: Vec<usize>,
    pub initial: Initial,
    pub h: f64,
    orders: Orders,
    pub expansion: Expansion,
    pub norms: Norms,
    pub calls: Vec<CallBounds>,
}

impl Trial {
    /// `None` if a call has no value at the centre.
    pub fn new(random: &mut Random, mut circuit: DoubleCircuit, initial: Initial, h: f64) -> Option<Self> {
        let (dim, nodes, orders) = (circuit.dim(), circuit.nodes.len(), initial.orders(random));
        let outputs = circuit.rows[dim..].iter().copied().step_by(2).collect();
        circuit.rows = (0..nodes).collect();
        let filled = |row: &Vec<f64>| [row.clone(), vec![0.0; dim.next_multiple_of(LANES) - dim]].concat();
        let matrix: Vec<f64> = initial.matrix.iter().flat_map(filled).collect();
        let (mut expansion, mut norms, mut calls) = (Expansion::default(), Norms::default(), Vec::new());
        let mut errors = vec![0.0; nodes];
        let value = |node: usize, function, x| {
            calls::value(function, x).inspect(|value| errors[node] = value[1]).map(|value| value[0])
        };
        let start = Start { polynomials: &initial.polynomials, matrix: &matrix };
        expansion.expand((&circuit, &initial.basis), start, (h, &orders), value).ok()?;
        norms.measure((&circuit, &initial.basis), &expansion, &orders).then_some(())?;
        calls::bound(&circuit, &expansion, &norms, &errors, &mut calls);
        Some(Self { circuit, outputs, initial, h, orders, expansion, norms, calls })
    }

    pub fn remainder(&self) -> Option<Remainder> {
        let (Self { circuit, expansion, norms, calls, .. }, mut remainder) = (self, Remainder::default());
        let measured = Measured { circuit, expansion, norms, calls, length: self.h.abs() };
        remainder.enclose(measured, &self.initial.residual).ok().map(|()| remainder)
    }

    /// The polynomial of a node, with so many `extra` orders.
    pub fn polynomial(&self, node: usize, extra: usize, (monomials, s): (&[Float], &Float)) -> Float {
        let counts = &self.orders.by_degree;
        let order = |k: usize| {
            let degree = counts.iter().rposition(|count| k < count + extra).unwrap();
            dot(&self.expansion.row(node, k).0[..self.initial.basis.len(degree)], monomials)
        };
        horner((0..counts[0] + extra).map(order), s)
    }

    /// Its row of the variational matrix.
    pub fn row(&self, node: usize, extra: usize, s: &Float) -> Vec<Float> {
        let orders = 0..self.orders.variational + extra;
        let column = |j: usize| horner(orders.clone().map(|k| float(self.expansion.row(node, k).1[j])), s);
        (0..self.circuit.dim()).map(column).collect()
    }

    /// `U + T·e`.
    pub fn linear_model(&self, node: usize, extra: usize, Place { monomials, e, s }: &Place) -> Float {
        let row = self.row(node, extra, s).into_iter().zip(e);
        row.fold(self.polynomial(node, extra, (monomials, s)), |sum, (entry, e)| sum + entry * e)
    }
}
