//! What a name that nothing declares was probably meant to be.

use super::scope::{Meaning, Scope};
use crate::system::text::builtin;
use crate::system::text::characters::look;
use crate::system::text::fault::Fault;

/// What other languages put after a number to give its type.
const SUFFIXES: [&str; 5] = ["f", "f0", "l", "q0", "u"];

/// What stands beside a name.
#[derive(Clone, Copy)]
pub struct Setting {
    /// A `(` follows it.
    pub called: bool,
    /// It follows a number, with no space between.
    pub ends_number: bool,
}

/// The refusal of `name`.
pub fn unknown_name(scope: &Scope, name: &str, Setting { called, ends_number }: Setting, at: usize) -> Fault {
    let lower = name.to_lowercase();
    let refuse = |advice: &str| Fault::syntax(at, format!("unknown name `{name}`{advice}"));
    if name == "t" {
        return refuse(&format!("; the independent variable is `{}`", scope.time()));
    }
    let built_in = || builtin::names().filter(|name| !builtin::is_common_name(name));
    let known = || scope.names().chain(scope.has_state().then(|| scope.time())).chain(built_in());
    if let Some(other) = known().filter(|other| other.to_lowercase() == lower).min() {
        return refuse(&format!("; names are case-sensitive: did you mean `{other}`?"));
    }
    if let Some(other) = known().filter(|other| other.chars().map(look).eq(name.chars().map(look))).min() {
        return refuse(&format!("; it looks like `{other}`, but has another letter: write the two alike"));
    }
    if let Some(fault) = builtin::not_analytic(name, at).filter(|_| called) {
        return fault;
    }
    if let Some(spelling) = builtin::spelling(&lower).filter(|_| called) {
        return refuse(&format!("; write {spelling}"));
    }
    if ["nan", "inf", "infinity"].contains(&lower.as_str()) {
        return Fault::syntax(at, "expected a finite number");
    }
    if ends_number && name.starts_with('_') {
        return refuse("; write a number without separators or a suffix");
    }
    if ends_number && SUFFIXES.contains(&lower.as_str()) {
        return refuse(&format!("; write a number without a suffix, or give `{name}` a value"));
    }
    if ends_number && lower == "x10" {
        return refuse("; write a power of ten as in `1.5e3` or `1.5*10^3`");
    }
    if let Some(factors) = as_product(scope, name) {
        return refuse(&format!("; for a product, write `{}`", factors.join("*")));
    }
    if let Some(call) = as_call(scope, name, called) {
        return refuse(&format!("; for a function, write `{call}`"));
    }
    if let Some(variable) = name.strip_prefix('d')
        && let Some(Meaning::Variable { .. }) = scope.get(variable)
    {
        return refuse(&format!("; on a right-hand side, write the derivative as `{variable}'`"));
    }
    let (base, power) = name.split_at(name.trim_end_matches(|c| ('2'..='9').contains(&c)).len());
    match closest(name, scope.names().chain(builtin::names().filter(|_| called))) {
        _ if name == "e" => refuse("; Euler's number is `exp(1)`, and its power `exp(x)`"),
        Some(other) => refuse(&format!("; did you mean `{other}`?")),
        None if called => {
            let functions = builtin::functions().collect::<Vec<_>>().join(", ");
            let own = scope.names().next().map(|_| format!("; define another as `{name}(u) = ...`"));
            refuse(&format!("; the functions are {functions}{}", own.unwrap_or_default()))
        }
        None if power.len() == 1 && scope.get(base).is_some() => {
            refuse(&format!("; for a power, write `{base}^{power}`"))
        }
        None if scope.names().next().is_none() => refuse("; expected a number"),
        None if !scope.has_state() => refuse("; expected a number, or a parameter of the system"),
        None => refuse(&format!("; give it a value, `{name} = ...`, or an equation, `{name}' = ...`")),
    }
}

/// `sin(x)` for `sinx`, and `x*sin(...)` for an `xsin` that is `called`.
fn as_call(scope: &Scope, name: &str, called: bool) -> Option<String> {
    let declared = |part: &&str| scope.get(part).is_some() || *part == scope.time();
    builtin::functions().filter(|function| called || !builtin::is_common_name(function)).find_map(|function| {
        match called {
            true => name.strip_suffix(function).filter(declared).map(|factor| format!("{factor}*{function}(...)")),
            false => name.strip_prefix(function).filter(declared).map(|argument| format!("{function}({argument})")),
        }
    })
}

/// Declared names that spell `name` when written in a row.
fn as_product<'a>(scope: &Scope, name: &'a str) -> Option<Vec<&'a str>> {
    let mut splits: Vec<(usize, Vec<&str>)> = vec![(0, Vec::new())];
    for end in (1..=name.len()).filter(|&end| name.is_char_boundary(end)) {
        let is_known = |part: &str| {
            scope.get(part).is_some() || part == "π" || (part == scope.time() && name.chars().count() == 2)
        };
        if let Some((start, factors)) = splits.iter().find(|(start, _)| is_known(&name[*start..end])) {
            splits.push((end, [factors.as_slice(), &[&name[*start..end]]].concat()));
        }
    }
    splits
        .pop()
        .filter(|(end, factors)| *end == name.len() && factors.len() > 1 && factors != &[scope.time(); 2])
        .map(|split| split.1)
}

/// The candidate that a typing error would turn into `name`, if there is one.
pub fn closest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |name: &str| name.to_lowercase().chars().filter(|c| !"_[]".contains(*c)).collect::<Vec<_>>();
    let wanted = letters(name);
    let allowed = (wanted.len() / 3).min(2);
    let near = candidates
        .map(|other| (letters(other), other))
        .filter(|(other, _)| other.len().abs_diff(wanted.len()) <= allowed);
    let best = near.map(|(spelling, other)| (distance(&wanted, &spelling), other)).min();
    best.filter(|best| best.0 <= allowed).map(|best| best.1)
}

/// The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut older = Vec::new();
    let mut above: Vec<usize> = (0..=b.len()).collect();
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let edited = (above[j] + usize::from(a[i] != b[j])).min(above[j + 1] + 1).min(row[j] + 1);
            let swapped = i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j];
            row.push(if swapped { edited.min(older[j - 1] + 1) } else { edited });
        }
        older = std::mem::replace(&mut above, row);
    }
    above[b.len()]
}
