//! Whole solves of random problems with no guard bits, in families. `docs/testing.md` has the method.
//!
//! The counts here add up to 2,500. `make campaign` runs fifty times as many.

mod case;
mod check;
mod inner;
mod wide;

use self::case::{Case, Recipe};
use self::check::{Finding, check};
use crate::Method;
use crate::proof::SetKind;
use crate::series::{Kernel, Scheme, Simd};
use crate::testing::blocks::{
    self, Block, CUBIC, DECAY, LINE, LOGISTIC, POLE, RELAXATION, SPIRAL, STILL, TANGENT, TWIST,
};
use crate::testing::{Random, fast_kernels, trials};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Checks `count` problems of [any](Recipe::any) recipe, as `adapt` leaves it, and prints a row of figures.
fn family(name: &str, count: u64, adapt: impl Fn(&mut Random, &mut Recipe)) -> Vec<Finding> {
    let (mut findings, salt) =
        (Vec::new(), name.bytes().fold(0, |salt: u64, byte| salt.rotate_left(7) ^ u64::from(byte)));
    trials(count, |seed| {
        let random = &mut Random::new(seed.int(0..=i64::MAX) as u64 ^ salt);
        let case = loop {
            let mut recipe = Recipe::any(random);
            adapt(random, &mut recipe);
            if let Some(case) = Case::new(random, recipe) {
                break case;
            }
        };
        let finding = catch_unwind(AssertUnwindSafe(|| check(random, &case)));
        findings.push(finding.unwrap_or_else(|_| panic!("{case}")));
    });
    let mut shares: Vec<f64> = findings.iter().filter_map(|finding| finding.nearest).collect();
    shares.sort_by(f64::total_cmp);
    assert!(shares.len() > findings.len() / 2, "only {} trials had anything to check", shares.len());
    let number = |test: fn(&Finding) -> bool| findings.iter().filter(|finding| test(finding)).count();
    println!(
        "{name}: {} problems, {} gave a ball, {} with no guard bits, {} met the tolerance; {} balls and {} inner ones; \
         error over radius at most {:.4}, median {:.1e}",
        findings.len(),
        number(|finding| finding.balls > 0),
        number(|finding| finding.balls > 0 && finding.is_unguarded),
        number(|finding| finding.is_done),
        findings.iter().map(|finding| finding.balls).sum::<usize>(),
        findings.iter().map(|finding| finding.inner_balls).sum::<usize>(),
        shares[shares.len() - 1],
        shares[shares.len() / 2],
    );
    findings
}

/// For spans that no run could step through.
fn assert_most_are_done(findings: &[Finding]) {
    let done = findings.iter().filter(|finding| finding.is_done).count();
    assert!(done > findings.len() / 2, "only {done} trials had anything to check");
}

/// The processor's own kernel of digits, or else the portable one.
fn digits() -> Kernel {
    fast_kernels().into_iter().rfind(|kernel| !kernel.has_multidouble()).unwrap()
}

/// Few variables and steps, for series that are long.
fn lengthen(random: &mut Random, recipe: &mut Recipe, bits: i64) {
    (recipe.bits, recipe.most_blocks, recipe.span) = (bits, 2, random.int(-4..=-1));
    recipe.blocks = vec![LOGISTIC, POLE, TANGENT, CUBIC, TWIST];
    recipe.options.policy.kernel = digits();
}

fn residues(random: &mut Random, recipe: &mut Recipe) {
    let bits = random.int(20..=700);
    lengthen(random, recipe, bits);
    let kernel = random.pick(&[Kernel::on(Simd::Portable), digits(), digits()]);
    recipe.options.policy.kernel = Kernel { scheme: Some(Scheme::Rns), ..kernel };
}

fn transform(random: &mut Random, recipe: &mut Recipe) {
    let bits = random.int(20..=500);
    lengthen(random, recipe, bits);
    let kernel = random.pick(&[Kernel::on(Simd::Portable), digits(), digits()]);
    let size = (random.pick(&[4, 8, 16]), random.pick(&[4, 8]), random.size(1..=4));
    recipe.options.policy.kernel = Kernel { scheme: Some(Scheme::fft(size)), ..kernel };
}

fn functions(_: &mut Random, recipe: &mut Recipe) {
    (recipe.blocks, recipe.most_blocks) = ([&blocks::FUNCTIONS[..], &[LOGISTIC, SPIRAL]].concat(), 2);
}

fn uncertain(random: &mut Random, recipe: &mut Recipe) {
    let (wide, narrow) = (random.int(-12..=-5), random.int(-60..=-12));
    recipe.width = Some(random.pick(&[wide, narrow]));
    // An excess has the radii rounded less, so that the inner balls come near the truth.
    recipe.options.excess = (recipe.width == Some(narrow) && narrow % 2 == 0).then(|| (1, 8).into());
}

/// Adds real numbers, uncertain ones and dense output to some of the problems.
fn season(random: &mut Random, recipe: &mut Recipe) {
    (recipe.reals, recipe.options.dense) = (random.one_in(4), random.one_in(6));
    if random.one_in(4) {
        uncertain(random, recipe);
    }
}

#[test]
fn in_multi_doubles() {
    family("limbs", 120, |random, recipe| {
        recipe.options.policy.kernel = Kernel::best();
        recipe.bits += random.pick(&[0, 0, 90]);
    });
}

#[test]
fn in_digits() {
    family("AVX2 digits", 120, |random, recipe| {
        recipe.options.policy.kernel = digits();
        recipe.bits += random.pick(&[0, 0, 0, 220]);
    });
}

#[test]
fn on_the_portable_kernel() {
    family("portable digits", 100, |random, recipe| {
        recipe.options.policy.kernel = Kernel::on(Simd::Portable);
        recipe.bits += random.pick(&[0, 0, 0, 0, 0, 400]);
    });
}

#[test]
fn by_karatsuba() {
    family("Karatsuba", 30, |random, recipe| {
        let bits = random.int(540..=900);
        lengthen(random, recipe, bits);
    });
}

#[test]
fn in_a_residue_number_system() {
    family("residues", 50, residues);
}

#[test]
fn over_small_transforms() {
    family("transform, small tiles", 50, transform);
}

#[test]
fn at_high_precision() {
    family("from 1,000 bits", 6, |random, recipe| {
        let (residues, transform) = (random.int(1000..=2400), random.int(4100..=4300));
        let bits = random.pick(&[residues, residues, transform]);
        lengthen(random, recipe, bits);
    });
}

#[test]
fn with_threads() {
    family("threads", 24, |random, recipe| {
        random.pick::<fn(&mut Random, &mut Recipe)>(&[residues, transform])(random, recipe);
        recipe.options.threads.count = random.size(2..=3);
    });
}

#[test]
fn in_the_ellipsoid() {
    family("ellipsoid", 100, |random, recipe| {
        (recipe.options.policy.error_set, recipe.most_blocks) = (Some(SetKind::Ellipsoid), 6);
        if random.one_in(3) {
            (recipe.blocks, recipe.most_blocks, recipe.span) = (vec![TWIST], 2, random.int(1..=3));
        }
    });
}

#[test]
fn in_the_logarithmic_norm() {
    family("logarithmic norm", 100, |random, recipe| {
        (recipe.options.policy.error_set, recipe.most_blocks) = (Some(SetKind::LogNorm), random.pick(&[2, 4, 16]));
    });
}

#[test]
fn of_random_programs() {
    family("random programs", 60, |random, recipe| {
        (recipe.blocks, recipe.bits, recipe.span) = (Vec::new(), recipe.bits.min(140), random.int(-6..=-2));
    });
}

#[test]
fn by_the_papers_method() {
    family("the paper's method", 80, |random, recipe| {
        (recipe.options.method, recipe.most_blocks, recipe.shears) = (Method::PoulyGraca, 2, 1);
        (recipe.span, recipe.options.step_limit) = (random.int(-6..=-1), 60);
    });
}

#[test]
fn backward() {
    family("backward", 80, |_, recipe| recipe.backward = true);
}

#[test]
fn to_a_relative_tolerance() {
    family("relative tolerance", 100, |random, recipe| {
        (recipe.relative, recipe.units) = (true, random.pick(&[0, 40, 1200]));
    });
}

#[test]
fn by_squaring() {
    assert_most_are_done(&family("squaring", 120, |random, recipe| {
        season(random, recipe);
        (recipe.blocks, recipe.shears) = (vec![LINE, DECAY, RELAXATION, SPIRAL, SPIRAL], 1);
        recipe.span = random.int(12..=40);
        recipe.damping = Some(-recipe.span + random.pick(&[-8, 0, 3, 12]));
        recipe.bits += recipe.span;
        recipe.width = recipe.width.map(|width| width - recipe.span);
    }));
}

#[test]
fn into_trapping_regions() {
    assert_most_are_done(&family("traps", 80, |random, recipe| {
        season(random, recipe);
        (recipe.blocks, recipe.most_blocks) = (vec![LOGISTIC, LOGISTIC, LOGISTIC, RELAXATION, SPIRAL, STILL], 2);
        (recipe.span, recipe.damping) = (random.pick(&[6, 7, 8, 12, 40]), Some(0));
        recipe.bits = random.int(12..=90);
    }));
}

#[test]
fn from_rest_points() {
    family("rest points", 60, |random, recipe| {
        (recipe.blocks, recipe.most_blocks) = (vec![STILL, DECAY, LOGISTIC, POLE, TWIST, RELAXATION, TANGENT], 4);
        (recipe.zeros, recipe.reals) = (true, random.one_in(4));
    });
}

#[test]
fn towards_poles_and_limits() {
    family("early stops", 60, |random, recipe| {
        (recipe.blocks, recipe.most_blocks) = (vec![POLE, TANGENT, CUBIC], 2);
        if random.one_in(2) {
            functions(random, recipe);
        }
        (recipe.span, recipe.options.step_limit) = (2, random.int(1..=60) as u64);
    });
}

#[test]
fn with_elementary_functions() {
    family("elementary functions", 100, functions);
}

#[test]
fn with_functions_that_would_cancel() {
    family("functions that would cancel", 20, |random, recipe| {
        (recipe.blocks, recipe.most_blocks) = (blocks::CANCELLING.to_vec(), 2);
        if random.one_in(3) {
            uncertain(random, recipe);
        }
    });
}

/// Lets the slack of the model be the largest error of some problems, and adds other features.
fn coarsen(random: &mut Random, recipe: &mut Recipe) {
    season(random, recipe);
    (recipe.most_blocks, recipe.shears, recipe.span) = (random.size(1..=2), 1, random.int(-2..=1));
    recipe.model_bits = random.pick(&[None, Some(0), Some(0), Some(-40)]);
    (recipe.options.jacobian, recipe.events) = (random.one_in(8), usize::from(random.one_in(6)));
}

#[test]
fn through_pulses_and_switches() {
    family("pulses and switches", 60, |random, recipe| {
        coarsen(random, recipe);
        recipe.blocks = blocks::STEEP.into();
    });
}

#[test]
fn through_removable_singularities() {
    family("removable singularities", 50, |random, recipe| {
        coarsen(random, recipe);
        (recipe.blocks, recipe.zeros) = (blocks::REMOVABLE.into(), random.one_in(3));
    });
}

#[test]
fn with_functions_of_uncertain_inputs() {
    family("functions of uncertain inputs", 30, |random, recipe| {
        functions(random, recipe);
        uncertain(random, recipe);
    });
}

#[test]
fn with_functions_in_events() {
    family("functions in events", 40, |random, recipe| {
        (recipe.events, recipe.wrapper) = (1, random.pick(&["atan", "expm1", "sinh", "tanh"]));
        if random.one_in(2) {
            functions(random, recipe);
        }
    });
}

#[test]
fn into_the_equilibria_of_functions() {
    assert_most_are_done(&family("traps of functions", 20, |random, recipe| {
        season(random, recipe);
        let decays = |block: &Block| ["A*sin(U)", "A*tanh(U)", "A*sinh(U)", "A*U*log(U)"].contains(&block.rates[0]);
        (recipe.blocks, recipe.most_blocks) = (blocks::FUNCTIONS.into_iter().filter(decays).collect(), 2);
        (recipe.span, recipe.damping) = (random.pick(&[7, 8, 12, 40]), Some(0));
        recipe.bits = random.int(16..=90);
    }));
}

#[test]
fn under_a_forcing_that_settles() {
    assert_most_are_done(&family("traps under a forcing", 20, |random, recipe| {
        season(random, recipe);
        (recipe.blocks, recipe.most_blocks) = (blocks::SETTLING.into(), 2);
        (recipe.span, recipe.damping) = (random.pick(&[7, 8, 12, 40]), Some(0));
        recipe.bits = random.int(16..=90);
    }));
}

#[test]
fn with_real_constants() {
    family("real constants", 80, |_, recipe| recipe.reals = true);
}

#[test]
fn from_uncertain_inputs() {
    let findings = family("uncertain inputs", 100, uncertain);
    let inner: usize = findings.iter().map(|finding| finding.inner_balls).sum();
    assert!(inner > findings.len() / 4, "only {inner} inner balls had anything to check");
}

#[test]
fn with_dense_output() {
    family("dense output", 60, |_, recipe| recipe.options.dense = true);
}

#[test]
fn with_events() {
    family("events", 60, |random, recipe| recipe.events = random.size(1..=2));
}

#[test]
fn with_events_near_the_start() {
    family("events near the start", 60, |random, recipe| {
        (recipe.events, recipe.starts_near, recipe.reals) = (1, true, random.one_in(4));
        if random.one_in(2) {
            uncertain(random, recipe);
        }
    });
}

#[test]
fn with_the_jacobian() {
    family("Jacobian", 50, |_, recipe| (recipe.options.jacobian, recipe.most_blocks) = (true, 2));
}

fn mix(random: &mut Random, recipe: &mut Recipe) {
    season(random, recipe);
    if random.one_in(3) {
        functions(random, recipe);
    }
    (recipe.most_blocks, recipe.zeros, recipe.relative) = (2, random.one_in(4), random.one_in(4));
    (recipe.options.jacobian, recipe.events) = (random.one_in(6), usize::from(random.one_in(4)));
}

#[test]
fn with_features_mixed() {
    family("features mixed", 70, mix);
}

#[test]
fn as_shipped() {
    family("features mixed, no knobs", 40, |random, recipe| {
        mix(random, recipe);
        (recipe.options.policy, recipe.is_unguarded) = Default::default();
    });
}
