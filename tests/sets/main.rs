//! Wide sets of initial values and parameters. The expected values are closed forms, or are in `cases.toml`, which names their sources.

#[path = "../along/runs.rs"]
mod runs;
#[allow(dead_code, reason = "shared with other folders, which use the rest")]
#[path = "../beyond/truth.rs"]
mod truth;

mod cases;
mod closed;
mod goals;
mod path;
mod scales;
mod stops;
mod sweeps;
mod threads;

use std::sync::LazyLock;

use pivp::{Ball, Options, Outcome, Solution};
use rug::Float;
use runs::{done, run};
use toml::{Table, Value};
use truth::{float, parts};

static FILE: LazyLock<Table> = LazyLock::new(|| include_str!("cases.toml").parse().unwrap());

/// The table of `cases.toml` that is of this kind and has this value for a key.
fn entry(kind: &str, key: &str, value: &str) -> &'static Value {
    FILE[kind].as_array().unwrap().iter().find(|entry| text(entry, key) == value).unwrap()
}

fn text<'a>(entry: &'a Value, key: &str) -> &'a str {
    entry[key].as_str().unwrap()
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect()
}

/// The ends of `[low, high]`.
fn ends(interval: &str) -> [Float; 2] {
    let (low, high) = interval.trim_matches(['[', ']']).split_once(", ").unwrap();
    [float(low), float(high)]
}

fn width(ball: &Ball) -> Float {
    parts(ball).1 * 2_u32
}

/// Solves a case with its excess, and with whatever else `change` asks for.
#[track_caller]
fn solve_case(name: &str, change: impl FnOnce(&mut Options)) -> Solution {
    let (case, mut options) = (entry("case", "name", name), Options::default());
    options.set_excess(text(case, "excess")).unwrap();
    change(&mut options);
    let span = (text(case, "t0"), text(case, "t"));
    done(run(text(case, "system"), &texts(&case["y0"]), span, text(case, "eps"), &options))
}

/// The case's hull lies between the inner and the outer balls, which are as close as its excess asks.
#[track_caller]
fn assert_sharp(name: &str, solution: &Solution) {
    let case = entry("case", "name", name);
    let [within, eps, excess] = ["within", "eps", "excess"].map(|key| float(text(case, key)));
    let hull = texts(&case["hull"]);
    assert_eq!(solution.values().len(), hull.len());
    for (index, (outer, hull)) in solution.values().iter().zip(hull).enumerate() {
        let (inner, hull) = (solution.inner(index), ends(hull));
        assert_covers(outer, &hull, &within);
        if let Some(inner) = inner {
            assert_inside(inner, &hull, &within);
        }
        let allowed = inner.map_or(float("0"), width) * (excess.clone() + 1_u32) + eps.clone() * 2_u32;
        assert!(width(outer) <= allowed, "{outer} is far wider than {inner:?}");
    }
}

/// The ball holds two values that are known to `within`.
#[track_caller]
fn assert_covers(ball: &Ball, [low, high]: &[Float; 2], within: &Float) {
    let (low, high) = (low.clone() + within, high.clone() - within);
    assert!(ball.lower() <= low && ball.upper() >= high, "{ball} misses some of [{low:.17}, {high:.17}]");
}

/// The ball lies between two values that are known to `within`.
#[track_caller]
fn assert_inside(ball: &Ball, [low, high]: &[Float; 2], within: &Float) {
    let (low, high) = (low.clone() - within, high.clone() + within);
    assert!(ball.lower() >= low && ball.upper() <= high, "{ball} leaves [{low:.17}, {high:.17}]");
}

fn sharp(share: &str) -> Options {
    let mut options = Options::default();
    options.set_excess(share).unwrap();
    options
}

#[track_caller]
fn too_wide(outcome: Outcome) -> (String, Solution) {
    match outcome {
        Outcome::Stopped(stop) if stop.reason() == pivp::Reason::TooWide => (stop.to_string(), stop.into_last()),
        Outcome::Stopped(stop) => panic!("{stop}"),
        _ => panic!("it has met the tolerance"),
    }
}

/// The true range of a component lies between its two balls, and the outer is at most `most` times as wide as that.
#[track_caller]
fn assert_hugs(solution: &Solution, index: usize, range: [Float; 2], most: f64) {
    let (outer, within) = (&solution.values()[index], float("1e-100"));
    assert_covers(outer, &range, &within);
    assert_inside(solution.inner(index).expect("there is an inner ball"), &range, &within);
    assert!(width(outer) <= (range[1].clone() - &range[0]) * most, "{outer} is too wide");
}
