//! The layout of `src/`: what each module may use, and where `unsafe` may stand.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 6] = ["number", "system", "series", "proof", "solve", "ffi"];
const MOST_LOOSE_FILES: usize = 12;

/// A module, or an item in one, from the crate's root.
type Name = Vec<String>;

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name)
}

fn entries(path: &Path) -> Vec<PathBuf> {
    fs::read_dir(path).into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() { entries(&path).into_iter().flat_map(sources).collect() } else { vec![path] }
}

/// Each module of the product, with its code.
fn modules() -> Vec<(Name, String)> {
    let module = |path: PathBuf| {
        let relative = path.strip_prefix(folder("")).unwrap().to_str().unwrap().strip_suffix(".rs")?.to_owned();
        let name: Name = relative.split('/').filter(|part| !["mod", "lib"].contains(part)).map(String::from).collect();
        let text = fs::read_to_string(&path).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
        (!name.iter().any(|part| part.starts_with("test"))).then_some((name, code))
    };
    sources(folder("")).into_iter().filter_map(module).collect()
}

/// The text of the file that declares the children of a module; empty if it has none.
fn root_of(name: &[String]) -> String {
    let file = if name.is_empty() { "lib.rs".to_owned() } else { name.join("/") + "/mod.rs" };
    fs::read_to_string(folder(&file)).unwrap_or_default()
}

/// The paths of a tree such as `a::{b, c::D}`, which is taken from the front of `text`.
fn tree(text: &mut &str) -> Vec<Name> {
    *text = text.trim_start();
    let mut paths = Vec::new();
    if let Some(list) = text.strip_prefix('{') {
        *text = list;
        while !text.starts_with('}') {
            paths.extend(tree(text));
            *text = text[text.find([',', '}']).unwrap()..].trim_start_matches([',', ' ', '\n']);
        }
        *text = &text[1..];
        return paths;
    }
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    *text = rest.strip_prefix("::").unwrap_or(rest);
    let tails = if rest.starts_with("::") { tree(text) } else { vec![Name::new()] };
    tails.into_iter().map(|tail| [vec![word.to_owned()], tail].concat()).collect()
}

/// Where a name is defined, through any `pub use`.
fn definition(mut name: Name) -> Name {
    for depth in 0.. {
        let Some(item) = name.get(depth) else { break };
        let root = root_of(&name[..depth]).replace("pub(crate) use ", "pub use ");
        let mut passed_on = root.split("pub use ").skip(1).flat_map(|mut text| tree(&mut text));
        if let Some(path) = passed_on.find(|path| {
            path.len() > 1
                && path.last() == Some(item)
                && (depth + 1 == name.len() || item.starts_with(char::is_uppercase))
        }) {
            name = [&name[..depth], &path, &name[depth + 1..]].concat();
        }
    }
    name
}

/// The definitions of all that the code of a module names by `crate::` or `super::`.
fn uses(module: &Name, code: &str) -> Vec<Name> {
    let starts = ["crate::", "super::"].into_iter().flat_map(|word| code.match_indices(word)).map(|found| found.0);
    let paths = starts.filter(|&at| !code[..at].ends_with([':', '('])).flat_map(|at| tree(&mut &code[at..]));
    let absolute = |path: Name| {
        let up = path.iter().take_while(|part| *part == "super").count();
        if up == 0 { path[1..].to_vec() } else { [&module[..module.len() - up], &path[up..]].concat() }
    };
    paths.map(absolute).map(definition).collect()
}

/// The order that the opening comment of a module gives its children, if any.
fn order(name: &[String]) -> Option<Name> {
    if name.is_empty() {
        return Some(["error"].into_iter().chain(LAYERS).map(String::from).collect());
    }
    let comment: String = root_of(name).lines().map_while(|line| line.strip_prefix("//!")).collect();
    let list = comment.split_once("order `").or(comment.split_once("order is `"))?.1.split('.').next()?;
    Some(list.split('`').step_by(2).filter(|word| !word.is_empty()).map(String::from).collect())
}

#[test]
fn names_are_followed_to_their_definitions() {
    let module = ["solve", "api", "options"].map(String::from).to_vec();
    let found = uses(&module, "use crate::{Ball, proof::{ProvedState, widened}};\nsuper::super::Event::which(x)");
    let expected = [
        "number ball rational Ball",
        "proof state ProvedState",
        "proof step displacement widened",
        "solve api solution Event which",
    ];
    assert_eq!(found.iter().map(|name| name.join(" ")).collect::<Vec<_>>(), expected);
}

#[test]
fn each_module_uses_only_those_before_it() {
    LAYERS[..5].iter().for_each(|&layer| assert!(order(&[layer.to_owned()]).is_some(), "{layer} states no order"));
    for (module, code) in modules() {
        for used in uses(&module, &code) {
            let depth = module.iter().zip(&used).take_while(|(a, b)| a == b).count();
            let (Some(order), Some(user), Some(other)) = (order(&module[..depth]), module.get(depth), used.get(depth))
            else {
                continue;
            };
            let place = |child: &String| order.iter().position(|listed| listed == child);
            assert!(place(user).is_some(), "{module:?} is missing from the order of its folder");
            assert!(place(other) < place(user), "{module:?} uses {used:?}, which comes after it");
        }
    }
}

#[test]
fn the_proof_uses_no_estimate_and_no_guess_becomes_a_bound() {
    for (module, code) in modules() {
        let is_in = |layer: &str| module.first().is_some_and(|first| first == layer);
        for used in uses(&module, &code).iter().filter(|_| is_in("proof")) {
            assert!(!used.starts_with(&["series".to_owned(), "estimate".to_owned()]), "{module:?} uses {used:?}");
        }
        // These take a float on trust.
        for maker in ["Mag::new", "Mag::exactly", "BallF64::point", "Near::from_parts"] {
            assert!(!(is_in("solve") && code.contains(maker)), "{module:?} calls {maker}");
        }
    }
}

#[test]
fn folders_are_small_and_keep_their_tests_in_one_place() {
    for path in sources(folder("")) {
        let loose = entries(path.parent().unwrap()).iter().filter(|entry| entry.is_file()).count();
        assert!(loose <= MOST_LOOSE_FILES, "{} has {loose} loose files", path.parent().unwrap().display());
        let has_tests = fs::read_to_string(&path).unwrap().contains("#[test]");
        assert!(
            !has_tests || path.strip_prefix(folder("")).unwrap().iter().any(|part| part == "tests"),
            "{}",
            path.display()
        );
    }
}

#[test]
fn only_the_interface_and_the_kernels_allow_unsafe_code() {
    let allowing = |path: &PathBuf| fs::read_to_string(path).unwrap().contains("unsafe_code");
    let paths: Vec<_> = sources(folder("")).into_iter().filter(allowing).collect();
    assert!(paths.contains(&folder("ffi/mod.rs")));
    for path in paths {
        let is_allowed = ["ffi", "series/simd", "series/kernel"].iter().any(|name| path.starts_with(folder(name)));
        assert!(is_allowed, "{}", path.display());
    }
}
