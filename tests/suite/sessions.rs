//! A saved session gives the same values again: from any folder, with no other file, and in every later version.

use std::fs;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::*;

#[test]
fn a_saved_session_replays_to_the_same_values() {
    let folder = tempfile::tempdir().unwrap();
    let [saved, loaded] = ["saved.iso", "loaded.iso"].map(|name| folder.path().join(name));
    std::fs::write(&loaded, "K = GF(1009)\nfn twice(v) = 2*v").unwrap();
    let mut session = Session::with_seed(7);
    for program in [
        &format!("load({loaded:?})"),
        "a = random(K)",
        "for i in 1..3 { a = random(K); 1/(2 - i); }",
        "twice(random(K));",
        "c = _",
    ] {
        run_in(&mut session, "test", program);
    }
    assert_eq!(run_in(&mut session, "test", &format!("save({saved:?})")), "");
    assert!(run_in(&mut session, "test", &format!("save({loaded:?})")).contains("is not a saved session"));
    std::fs::remove_file(loaded).unwrap();
    let question = "[a, c, random(K)]";
    assert_eq!(
        printed(&mut command(&[saved.to_str().unwrap(), "-e", question])),
        run_in(&mut session, "test", question)
    );
}

/// The variables, and the state of the generator.
const STATE: &str = "print([a, b, c, _, random(GF(1000003))])";

/// Statements, in which `DIR` stands for the session's folder. Some fail.
const STATEMENTS: &str = r#"a = random(1..1000) + b
b = [random(K), a][1] + 1
random(1..1000);
c = _
a = 5; 1/0
for i in 1..3 { b = random(1..9); 1/(2 - i); }
seed(b)
load("DIR/lib/outer.iso")
load("DIR/lib/" + "inner.iso");
load("DIR/lib/" + ["inner.iso", "outer.iso", "saving.iso"][random(0..2)])
for i in 1..3 { load("DIR/lib/inner.iso"); c = c + i }
fn fetch(name) { load("DIR/lib/" + name + ".iso"); random(1..1000) }
c = fetch("outer") + fetch("inner")
alias = load; alias("DIR/lib/inner.iso")
load("DIR/lib/failing.iso")
load("DIR/lib/saving.iso")
if true { load("DIR/lib/saving.iso") }
save("DIR/work.iso")
for i in 1..2 { a = a + random(1..9); save("DIR/work.iso") }
if a > 0 { b = b + 1; save("DIR/other.iso"); export("DIR/notes.md") }
load("DIR/work.iso")
for i in 1..2 { load("DIR/other.iso") }
plot(curve(K, x^5 + 1), file = "DIR/points.svg")
fn help(n) = n + random(1..9)
fn variables() = random(1..1000)
help(3)
help(string(random(GF(1000003))))
variables()
?Baillie
learn("DIR/lib/lesson.iso")
if b > 0 { learn("DIR/lib/lesson.iso") }"#;

const LIBRARY: [(&str, &str); 5] = [
    ("inner", "# A comment with \"quotes\" and a \\.\nb = b + random(1..9) + len(\"\\\\\\n\")  # and one more"),
    ("outer", "a = a + 1; load(\"inner.iso\"); c = a\nif c > 0 { load(\"inner.iso\") }"),
    ("saving", "c = random(1..1000)\nsave(\"DIR/work.iso\")\nc = c + 1"),
    ("failing", "a = 0\nload(\"inner.iso\")\nnope"),
    ("lesson", "# A lesson\n\n# Draw.\nc = random(1..1000)\n\n# Add.\nload(\"inner.iso\")"),
];

/// Ways to end, each of which saves to `FINAL` and prints the state as it is at that moment.
const ENDINGS: [&str; 4] = [
    "save(FINAL); STATE",
    "for i in 1..3 { a = a + random(1..9); if i < 3 { save(FINAL) }; if i == 2 { STATE } }",
    "fn finish() { save(FINAL); STATE; 1 }; a = a + finish()",
    "load(\"DIR/lib/ending.iso\")",
];

#[test]
fn random_sessions_replay_to_the_same_values() {
    let statements: Vec<&str> = STATEMENTS.lines().collect();
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for seed in 0..150 {
        let (home, elsewhere) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let saved = elsewhere.path().join("saved.iso");
        let place = |text: &str| {
            let folder = home.path().to_str().unwrap().replace('\\', "/");
            text.replace("DIR", &folder).replace("FINAL", &format!("{saved:?}")).replace("STATE", STATE)
        };
        fs::create_dir(home.path().join("lib")).unwrap();
        for (name, text) in LIBRARY.into_iter().chain([("ending", "load(\"outer.iso\"); save(FINAL); STATE; a = 0")]) {
            fs::write(home.path().join(format!("lib/{name}.iso")), place(text)).unwrap();
        }
        let mut session = Session::with_seed(seed);
        run_in(&mut session, "test", "K = GF(11); [a, b, c] = [1, 2, 3]; 0");
        let typed: Vec<&str> =
            (0..random.random_range(1..14)).map(|_| *statements.choose(&mut random).unwrap()).collect();
        for statement in &typed {
            assert!(!run_in(&mut session, "test", &place(statement)).contains("please report"));
        }
        let expected = run_in(&mut session, "test", &place(ENDINGS[seed as usize % ENDINGS.len()]));
        home.close().unwrap();

        // The second round opens what the first one saved again.
        for _ in 0..2 {
            let (text, mut again) = (fs::read_to_string(&saved).unwrap(), Session::new());
            let output = run_in(&mut again, "test", &format!("load({saved:?})"));
            assert!(!output.contains("error:") && fs::read_to_string(&saved).unwrap() == text, "{output}\n{text}");
            assert_eq!(
                run_in(&mut again, "test", &format!("save({saved:?}); {STATE}")),
                expected,
                "{typed:#?}\n{text}"
            );
        }
    }
}

#[test]
fn the_first_format_opens_without_cutting_itself_short() {
    let folder = tempfile::tempdir().unwrap();
    let text =
        "# A saved isocalc session.\nseed(0)\na = 1\nif true { save(\"work.iso\") }\nsave(\"work.iso\")\nb = 2\n";
    fs::write(folder.path().join("work.iso"), text).unwrap();
    assert_eq!(printed(command(&["work.iso", "-e", "a + b"]).current_dir(&folder)), "3\n");
    assert_eq!(fs::read_to_string(folder.path().join("work.iso")).unwrap(), text);
}

/// `UPDATE=1` does not rewrite this one.
#[test]
fn a_seed_gives_the_values_that_it_always_gave() {
    let [script, values] =
        ["tests/transcripts/seeds.iso", "tests/snapshots/seeds.txt"].map(|name| fs::read_to_string(path(name)));
    assert_eq!(run(&script.unwrap()), values.unwrap());
}

#[test]
fn a_session_of_version_1_finds_the_variables_of_its_lessons_and_steps() {
    let folder = tempfile::tempdir().unwrap();
    let saved = "# A saved isocalc session.\nseed(0)\nlearn(\"eta\")\nfirst = f(7*b) + f(y0)\n\
        U = kernels(jacobian(curve(GF(7), x^6 + x^2 + x + 3)), 3)[0];\nsteps(U)\nsecond = Phi(random(jacobian(curve(V))))\n";
    fs::write(folder.path().join("old.iso"), saved).unwrap();
    // The values are those that the first release gives, also once it has been saved again.
    for (file, then) in [("old.iso", "save(\"again.iso\")"), ("again.iso", "")] {
        let output = printed(command(&[file, "-e", then, "-e", "print(first, second)"]).current_dir(&folder));
        assert_eq!(output.lines().last(), Some("145 2*a^5 + 6*a^2 + 3*a + 6"));
    }
}
