use crate::System;
use crate::system::Conserved;
use rug::Rational;

#[test]
fn a_damped_grid_has_one_law_however_its_sines_are_compiled() {
    for n in [4, 10, 20] {
        let node = |i: usize| {
            let flows: Vec<_> = (0..n).filter(|&j| j != i).map(|j| format!("sin(x{j} - x{i})")).collect();
            format!("x{i}'' = {} - x{i}'/2 + 2*({})", [1, -1][i % 2], flows.join(" + "))
        };
        let system = System::parse(&(0..n).map(node).collect::<Vec<_>>().join("; ")).unwrap();
        let conserved = Conserved::find(system.program(), &vec![Rational::new(); 2 * n]);
        assert_eq!(conserved.map(|conserved| conserved.variables.len()), Some(2 * n - 1), "{n} nodes");
    }
}
