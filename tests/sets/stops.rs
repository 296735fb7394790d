//! Sets that cannot be enclosed, and limits.

use super::*;
use pivp::Reason;
use std::ops::ControlFlow;

const LORENZ: &str = "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z";
const BOX: [&str; 3] = ["-15.8 +/- 0.01", "-17.48 +/- 0.01", "35.64"];

/// The state holds two corners of the box, which are solved on their own.
#[track_caller]
fn assert_holds_corners(last: &Solution) {
    for corner in [["-15.81", "-17.47", "35.64"], ["-15.79", "-17.49", "35.64"]] {
        let point = done(run(LORENZ, &corner, ("0", &last.time().mid()), "1e-20", &Options::default()));
        assert!(last.values().iter().zip(point.values()).all(|(ball, point)| ball.contains(&point.lower())));
    }
}

#[test]
fn a_set_is_followed_to_just_before_a_part_of_it_blows_up() {
    for options in [Options::default(), sharp("0.1")] {
        let (message, last) = too_wide(run("y' = y^2", &["[0.9, 1.1]"], ("0", "1"), "1e-6", &options));
        assert!(message.contains("some solutions seem to blow up near t = 0.909"), "{message}");
        let t = parts(last.time()).0;
        assert!(!last.arrived() && t > 0.85);
        ["0.9", "1.1"].iter().for_each(|y| truth::assert_holds(&last.values()[0], &(float(y).recip() - &t).recip()));
    }
}

#[test]
fn the_edge_that_a_part_reaches_is_named() {
    let (message, last) = too_wide(run("y' = -sqrt(y)", &["[1, 4]"], ("0", "3"), "1e-6", &sharp("0.1")));
    assert!(message.contains("`sqrt(y)` seems to reach the edge of its domain near t = 2"), "{message}");
    let half = parts(last.time()).0 / 2_u32;
    assert!(half > 0.9);
    [1_u32, 2].iter().for_each(|root| truth::assert_holds(&last.values()[0], &(root - half.clone()).square()));
}

#[test]
fn chaos_ends_after_a_bounded_effort_and_the_same_on_threads() {
    let mut options = Options::default();
    options.set_dense(true);
    let (message, last) = too_wide(run(LORENZ, &BOX, ("0", "1000"), "1e-6", &options));
    assert!(
        message.contains("as chaos or a long shear does, beyond 512 pieces") && parts(last.time()).0 > 3,
        "{message}"
    );
    assert_holds_corners(&last);
    assert_holds_corners(&too_wide(last.at("2").unwrap()).1);
    options.set_threads(2);
    assert_eq!(too_wide(run(LORENZ, &BOX, ("0", "1000"), "1e-6", &options)).0, message);
}

#[test]
fn each_limit_leaves_a_proved_state() {
    type Limit = fn(&mut Options);
    let limits: [(Reason, Limit); 4] = [
        (Reason::StepLimit, |options| options.set_step_limit(2000)),
        (Reason::MemoryLimit, |options| options.set_memory_limit(3 << 20)),
        (Reason::TimeLimit, |options| options.set_time_limit(0.2).unwrap()),
        (Reason::Cancelled, |options| {
            options.set_threads(2);
            options.set_progress(|t, _| if t > 4.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
        }),
    ];
    for (reason, limit) in limits {
        let mut options = sharp("0.1");
        options.set_dense(true);
        limit(&mut options);
        let Outcome::Stopped(stop) = run(LORENZ, &BOX, ("0", "1000"), "1e-6", &options) else { panic!() };
        assert_eq!(stop.reason(), reason, "{stop}");
        assert_holds_corners(stop.last());
    }
}
