//! A program without products, as a matrix.

use std::collections::BTreeMap;

use rug::Rational;

use super::program::{Node, Program, Sum};

/// The entries of each equation that are not zero, by column; the constant is in column `dim`.
/// `None` if the program has a product.
pub fn affine_rows(program: &Program) -> Option<Vec<Vec<(usize, Rational)>>> {
    if program.nodes.iter().any(|node| matches!(node, Node::Product(..))) {
        return None;
    }
    let flatten = |sum: &Sum, rows: &[Vec<(usize, Rational)>]| {
        let mut row = BTreeMap::from([(program.dim(), sum.constant.clone())]);
        for (c, node) in &sum.terms {
            for (column, entry) in &rows[*node] {
                *row.entry(*column).or_default() += Rational::from(c * entry);
            }
        }
        row.into_iter().filter(|(_, entry)| !entry.is_zero()).collect()
    };
    let mut rows = Vec::new();
    for (index, node) in program.nodes.iter().enumerate() {
        rows.push(match node {
            Node::Sum(sum) => flatten(sum, &rows),
            _ => vec![(index, Rational::from(1))],
        });
    }
    Some(program.equations.iter().map(|equation| flatten(equation, &rows)).collect())
}
