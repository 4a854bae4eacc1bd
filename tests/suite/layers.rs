//! Each layer of the crate uses only those before it in `src/lib.rs`.

use crate::*;

fn sources(place: &Path) -> Vec<PathBuf> {
    if place.is_dir() {
        return std::fs::read_dir(place).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    place.extension().is_some_and(|ending| ending == "rs").then(|| place.to_path_buf()).into_iter().collect()
}

/// What a source names at the top of the crate: by `crate::`, or by as many `super::` as it is deep.
fn named(source: &str, depth: usize) -> Vec<String> {
    let code: Vec<&str> = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join(" ").replace(&"super::".repeat(depth), "crate::");
    let first_word =
        |text: &str| text.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap().to_string();
    let names = |rest: &str| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').map(first_word).collect(),
        None => vec![first_word(rest)],
    };
    code.split("crate::").skip(1).flat_map(names).collect()
}

#[test]
fn every_way_to_name_a_layer_is_seen() {
    let source =
        "use crate::{cli, lang::Value};\n// crate::teach\nfn f() { super::super::builtins::all(); super::near() }";
    assert_eq!(named(source, 2), ["cli", "lang", "builtins"]);
}

#[test]
fn no_layer_uses_one_above_it() {
    let root = std::fs::read_to_string(path("src/lib.rs")).unwrap();
    let declared =
        root.lines().filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'));
    let layers: Vec<&str> = declared.filter(|name| *name != "testing").collect();
    assert_eq!(layers[..2], ["runtime", "algebra"]);
    for (height, layer) in layers.iter().enumerate() {
        for file in sources(&path(&format!("src/{layer}"))) {
            let depth = file.strip_prefix(path("src")).unwrap().iter().count() - usize::from(file.ends_with("mod.rs"));
            let source = std::fs::read_to_string(&file).unwrap();
            // A module of tests is one deeper.
            let (code, tests) = source.split_once("mod tests {").unwrap_or((&source, ""));
            for name in [named(code, depth), named(tests, depth + 1)].concat() {
                assert!(name == "testing" || layers[..=height].contains(&&*name), "{} uses {name}", file.display());
            }
        }
    }
}

#[test]
fn no_table_of_builtins_uses_another() {
    let files = sources(&path("src/builtins"));
    let read = |file: &PathBuf| std::fs::read_to_string(file).unwrap();
    let tables = files.iter().filter(|file| read(file).contains("pub static TOPIC:"));
    let tables: Vec<&str> = tables.map(|file| file.file_stem().unwrap().to_str().unwrap()).collect();
    assert!(tables.len() > 10);
    for file in files.iter().filter(|file| !file.ends_with("builtins/mod.rs")) {
        let source = read(file).replace("crate::builtins::", "super::").replace("crate::", "");
        let used = named(&source, 1);
        assert!(used.iter().all(|name| !tables.contains(&&**name)), "{} uses {used:?}", file.display());
    }
}
