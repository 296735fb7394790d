//! The tables of monomials and the product kernel, against exponents and integers.

mod basis;
mod product;

use super::Basis;

/// The exponents of the monomial in each place; `None` where it only fills up.
fn exponents(basis: &Basis) -> Vec<Option<Vec<u32>>> {
    let len = basis.len(basis.degree());
    let mut all = vec![None; len];
    all[0] = Some(vec![0; basis.inputs()]);
    for input in 0..basis.inputs() {
        for multiple in basis.multiples(input, len) {
            all[multiple.index as usize].get_or_insert(vec![0; basis.inputs()])[input] = multiple.exponent;
        }
    }
    all
}

/// All ordered pairs of monomials of positive degree whose product has these exponents.
fn factorisations(all: &[Option<Vec<u32>>], product: &[u32]) -> Vec<[usize; 2]> {
    let cofactor = |a: usize| {
        let rest: Option<Vec<u32>> = product.iter().zip(all[a].as_ref()?).map(|(p, a)| p.checked_sub(*a)).collect();
        let rest = Some(rest?);
        Some([a, all.iter().position(|other| *other == rest).filter(|&b| b > 0)?])
    };
    (1..all.len()).filter_map(cofactor).collect()
}
