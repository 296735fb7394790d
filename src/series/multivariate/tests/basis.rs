use super::{Basis, exponents, factorisations};
use std::collections::BTreeSet;

fn bases() -> impl Iterator<Item = Basis> {
    [(1, 1), (1, 12), (2, 2), (2, 9), (3, 7), (4, 4), (5, 5), (9, 2), (17, 1)]
        .into_iter()
        .map(|(m, p)| Basis::new(m, p))
}

#[test]
fn each_monomial_has_one_place_in_its_degree() {
    for basis in bases() {
        let (all, inputs) = (exponents(&basis), basis.inputs());
        for degree in 0..=basis.degree() {
            let own: Vec<_> = all[basis.block(degree)].iter().flatten().collect();
            let count = (1..=degree).fold(1, |count, k| count * (inputs + k - 1) / k);
            assert_eq!([own.len(), own.iter().collect::<BTreeSet<_>>().len()], [count; 2]);
            assert!(own.iter().all(|powers| powers.iter().sum::<u32>() as usize == degree));
            assert_eq!(basis.block(degree).len(), count.next_multiple_of(4));
        }
        assert!((0..inputs).all(|input| all[basis.block(1).start + input].as_ref().unwrap()[input] == 1));
    }
}

#[test]
fn quotients_and_squares_agree_with_the_exponents() {
    for basis in bases() {
        let all = exponents(&basis);
        for input in 0..basis.inputs() {
            for multiple in basis.multiples(input, all.len()) {
                let mut powers = all[multiple.quotient as usize].clone().unwrap();
                powers[input] += 1;
                assert_eq!(Some(powers), all[multiple.index as usize]);
            }
            assert_eq!(basis.multiples(input, basis.len(1)).len(), 1);
        }
        for (powers, &is_square) in all.iter().zip(basis.squares()) {
            assert_eq!(is_square, powers.iter().flatten().all(|power| power % 2 == 0));
        }
    }
}

#[test]
fn every_factorisation_is_listed_once() {
    for basis in bases() {
        let all = exponents(&basis);
        for (index, powers) in all.iter().enumerate() {
            let (pairs, root) = basis.factors(index);
            let both_ways = pairs.iter().flat_map(|&[a, b]| [[a as usize, b as usize], [b as usize, a as usize]]);
            let mut listed: Vec<_> = both_ways.chain(root.map(|root| [root; 2])).collect();
            listed.sort_unstable();
            assert_eq!(listed, powers.as_ref().map_or(Vec::new(), |powers| factorisations(&all, powers)));
            let Some(powers) = powers else { continue };
            let divisors: u32 = powers.iter().map(|power| power + 1).product();
            assert!(divisors as usize <= basis.most_divisors(powers.iter().sum::<u32>() as usize));
        }
    }
}
