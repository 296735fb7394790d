//! A program whose only products are with constants, as a matrix.

use std::collections::BTreeMap;

use rug::Rational;

use super::Moving;
use super::program::{Node, Program, Sum};
use crate::number::Ball;
use crate::number::limits::length;

type Row = Vec<(usize, Ball)>;

/// The entries of each equation that may be other than zero, by column; the constant is in column
/// `dim`. `None` if the program multiplies two things that move.
pub fn affine_rows(moving: &Moving) -> Option<Vec<Row>> {
    let (program, dim) = (&moving.program, moving.program.dim());
    let mut moves = Vec::with_capacity(program.nodes.len());
    for node in &program.nodes {
        moves.push(match *node {
            Node::Product(a, b) if moves[a] && moves[b] => return None,
            _ => *node == Node::Variable || node.operands().any(|operand| moves[operand]),
        });
    }
    let flatten = |sum: &Sum, slack: &Rational, rows: &[Row]| {
        let mut row = BTreeMap::from([(dim, Ball::new(sum.constant.clone(), slack.clone()))]);
        for (c, node) in &sum.terms {
            for (column, entry) in &rows[*node] {
                let term = entry.times(&Ball::exact(c.clone()));
                let total = row.remove(column).into_iter().fold(term, |term, before| term.plus(&before));
                row.insert(*column, total);
            }
        }
        row.into_iter().filter(|(_, entry)| !entry.size().is_zero()).collect()
    };
    let mut rows: Vec<Row> = Vec::new();
    for (index, node) in program.nodes.iter().enumerate() {
        rows.push(match *node {
            Node::Variable => vec![(index, Ball::exact(1.into()))],
            Node::Sum(ref sum) => flatten(sum, moving.slacks.get(index - dim).unwrap_or(Rational::ZERO), &rows),
            Node::Product(a, b) => {
                let (constant, other) = if moves[a] { (&rows[b], &rows[a]) } else { (&rows[a], &rows[b]) };
                constant.iter().flat_map(|c| other.iter().map(|(column, entry)| (*column, entry.times(&c.1)))).collect()
            }
        });
    }
    Some(program.equations.iter().map(|equation| flatten(equation, Rational::ZERO, &rows)).collect())
}

/// About the bits that [`affine_rows`] makes, with those of a product of its result with `factor`.
/// Nested sums multiply their coefficients, so this can be far more than the program holds.
pub fn affine_bits(program: &Program, factor: &Rational) -> f64 {
    // The entries of a row, and the bits of its longest.
    let flatten = |sum: &Sum, rows: &[(f64, f64)]| {
        sum.terms.iter().fold((1.0, length(&sum.constant) as f64), |(entries, bits): (f64, f64), (c, node)| {
            ((entries + rows[*node].0).min(program.dim() as f64 + 1.0), bits.max(length(c) as f64 + rows[*node].1))
        })
    };
    let mut rows: Vec<(f64, f64)> = Vec::new();
    for node in &program.nodes {
        rows.push(match *node {
            Node::Variable => (1.0, 0.0),
            Node::Sum(ref sum) => flatten(sum, &rows),
            Node::Product(a, b) => (rows[a].0.max(rows[b].0), rows[a].1 + rows[b].1),
        });
    }
    let equations = program.equations.iter().map(|equation| flatten(equation, &rows));
    let scaled = equations.map(|(entries, bits)| (entries, bits + length(factor) as f64));
    scaled.chain(rows.iter().copied()).map(|(entries, bits)| entries * (bits + 256.0)).sum()
}
