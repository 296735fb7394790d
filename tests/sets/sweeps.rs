//! With default options and a tolerance out of reach, a box of any radius arrives near its true width.

use pivp::Reason;

use super::*;

fn check(name: &str) {
    let sweep = entry("sweep", "name", name);
    for (radius, hull) in sweep["hulls"].as_table().unwrap() {
        let y0: Vec<_> = texts(&sweep["centre"]).iter().map(|mid| format!("{mid} +/- {radius}")).collect();
        let y0: Vec<_> = y0.iter().map(String::as_str).collect();
        let outcome = run(text(sweep, "system"), &y0, ("0", text(sweep, "t")), "1e-30", &Options::default());
        let Outcome::Stopped(stopped) = outcome else { panic!("the set is wider than eps") };
        assert!(stopped.reason() == Reason::TooWide && stopped.last().arrived(), "{stopped}");
        assert_eq!(stopped.last().values().len(), y0.len());
        for (ball, hull) in stopped.last().values().iter().zip(texts(hull)) {
            assert_covers(ball, &ends(hull), &float(text(sweep, "within")));
            let [low, high] = ends(hull);
            assert!(width(ball) <= (high - low) * float("1.3"), "{ball} is far wider than {hull}");
        }
    }
}

#[test]
fn rossler() {
    check("rossler");
}

#[test]
fn van_der_pol() {
    check("van-der-pol");
}

#[test]
fn pendulum() {
    check("pendulum");
}

#[test]
fn lorenz() {
    check("lorenz");
}
