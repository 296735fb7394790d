//! A program whose only products are with constants, as a matrix.

use std::collections::BTreeMap;

use rug::Rational;

use super::Moving;
use super::program::{Node, Sum};
use crate::number::Ball;

type Row = Vec<(usize, Ball)>;

/// The entries of each equation that may be other than zero, by column; the constant is in column
/// `dim`. `None` if the program multiplies two things that move.
pub fn affine_rows(moving: &Moving) -> Option<Vec<Row>> {
    let (program, dim) = (&moving.program, moving.program.dim());
    let mut moves = Vec::with_capacity(program.nodes.len());
    for node in &program.nodes {
        moves.push(match *node {
            Node::Product(a, b) if moves[a] && moves[b] => return None,
            _ => *node == Node::Variable || node.operands().into_iter().any(|operand| moves[operand]),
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
