//! The families of wide sets: Taylor models of a low degree, which are not refined.

use super::case::Recipe;
use super::{family, functions};
use crate::solve::api::policy::Coarse;
use crate::testing::Random;
use crate::testing::blocks::{self, CUBIC, POLE, TANGENT};

/// The same as [`family`], for wide sets. Some must have inner balls.
fn wide_family(name: &str, count: u64, adapt: impl Fn(&mut Random, &mut Recipe)) {
    let findings = family(name, count, |random, recipe| {
        let (degree, accuracy) = (random.pick(&[1, 2, 2, 3, 5]), random.pick(&[0.1, 0.01, 1e-3]));
        recipe.options.policy.coarse = Some(Coarse { degree, accuracy });
        (recipe.bits, recipe.is_unguarded, recipe.width) = (20, false, Some(random.int(-7..=-2)));
        (recipe.most_blocks, recipe.span, recipe.is_slanted) = (2, random.int(-2..=0), random.one_in(3));
        recipe.options.excess = random.one_in(2).then(|| 1.into());
        adapt(random, recipe);
    });
    let inner: usize = findings.iter().map(|finding| finding.inner_balls).sum();
    assert!(inner > findings.len() / 4, "only {inner} inner balls had anything to check");
}

#[test]
fn of_polynomial_systems() {
    wide_family("wide sets", 100, |random, recipe| recipe.options.jacobian = random.one_in(10));
}

#[test]
fn with_functions() {
    wide_family("wide sets in functions", 60, |random, recipe| {
        let all = [&blocks::FUNCTIONS[..], &blocks::CANCELLING, &blocks::STEEP, &blocks::REMOVABLE].concat();
        (recipe.blocks, recipe.most_blocks, recipe.reals) = (all, 1, random.one_in(4));
    });
}

#[test]
fn with_dense_output() {
    wide_family("wide sets, dense output", 40, |_, recipe| (recipe.options.dense, recipe.shears) = (true, 1));
}

#[test]
fn with_events() {
    wide_family("wide sets, events", 60, |random, recipe| {
        (recipe.events, recipe.width, recipe.shears) = (random.size(1..=2), Some(random.int(-9..=-5)), 1);
    });
}

#[test]
fn towards_poles_and_limits() {
    wide_family("wide sets, early stops", 40, |random, recipe| {
        recipe.blocks = vec![POLE, TANGENT, CUBIC];
        if random.one_in(2) {
            functions(random, recipe);
        }
        (recipe.span, recipe.most_blocks, recipe.events) = (2, 1, usize::from(random.one_in(3)));
        recipe.options.step_limit = random.int(20..=120) as u64;
    });
}
