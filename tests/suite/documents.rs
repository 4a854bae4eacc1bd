//! Every example in the manual, the help, `examples/` and the course is run, and its output compared.

use crate::*;

/// The Markdown with each transcript run again. A transcript is a fenced block that starts with `> `. An input goes on
/// while a bracket is open, and the blocks of a page share one session.
fn replayed(markdown: &str) -> String {
    let mut session = Session::new();
    let mut replay = |block: &str| {
        let (mut lines, mut text) = (block.lines(), String::from("\n"));
        while let Some(first) = lines.find_map(|line| line.strip_prefix("> ")) {
            let mut input = first.to_string();
            while input.matches('{').count() > input.matches('}').count() {
                input.extend(["\n", lines.next().unwrap()]);
            }
            text.extend(["> ", &input, "\n", &run_in(&mut session, "<prompt>", &input)]);
        }
        text
    };
    let parts = markdown.split("```").enumerate();
    let parts: Vec<_> = parts
        .map(|(index, part)| if index % 2 == 1 && part.starts_with("\n> ") { replay(part) } else { part.to_string() })
        .collect();
    parts.join("```")
}

fn assert_replays(pages: impl IntoIterator<Item = PathBuf>) {
    for page in pages {
        assert_file_is(&page, &replayed(&std::fs::read_to_string(&page).unwrap()));
    }
}

#[test]
fn the_transcripts_in_the_manual_are_true() {
    assert_replays(
        files("docs", "md").into_iter().filter(|page| !page.ends_with("builtins.md")).chain([path("README.md")]),
    );
}

#[test]
fn errors_give_their_place_cause_and_mend() {
    assert_replays(files("tests/transcripts", "md"));
}

#[test]
fn the_reference_is_made_from_the_help() {
    let reference = printed(&mut command(&["--reference"]));
    assert!(!reference.contains("error:"));
    assert_file_is(&path("docs/builtins.md"), &reference);
}

fn assert_snapshot(name: &str, arguments: &[&str]) -> String {
    let output = printed(&mut command(arguments));
    assert_file_is(&path(&format!("tests/snapshots/{name}")), &output);
    output
}

#[test]
fn the_examples_print_what_they_did() {
    for file in files("examples", "iso").into_iter().filter(|file| !file.ends_with("demo.iso")) {
        assert_snapshot(&format!("example_{}.txt", file.file_stem().unwrap().display()), &[file.to_str().unwrap()]);
    }
}

#[test]
fn the_course_plays_straight_through() {
    let listing = printed(&mut command(&["--learn"]));
    for file in files("examples/course", "iso") {
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert!(listing.contains(name));
        assert!(!assert_snapshot(&format!("course_{name}.txt"), &["--learn", name]).contains("\nfalse\n"));
    }
}

#[test]
fn the_stages_run_on_any_kernel() {
    let kernels = [
        ("paper", "load(\"demo\")"),
        ("small_sextic", "V = kernels(jacobian(curve(GF(7), x^6 + x^2 + x + 3)), 3)[0]"),
        ("product", "V = [V for V in kernels(jacobian(curve(GF(29^2), x^5 + 1)), 3) if is_split(isogeny(V))][0]"),
    ];
    for (name, setup) in kernels {
        assert!(!assert_snapshot(&format!("steps_{name}.txt"), &["-e", setup, "-e", "steps(V)"]).contains("\nfalse\n"));
    }
}

#[test]
fn exported_text_stays_text() {
    let script = path("tests/transcripts/awkward_text.iso");
    let markdown = assert_snapshot("awkward_text.md", &["--export", "markdown", script.to_str().unwrap()]);
    assert!(markdown.contains("\\<b\\>") && markdown.contains("\n````\n"));
    let latex = assert_snapshot("awkward_text.tex", &["--export", "latex", script.to_str().unwrap()]);
    assert!(latex.matches("\\end{document}").count() == 1 && !latex.contains("\\input"));
}

#[test]
fn pictures_and_sessions_are_written_to_files() {
    let folder = tempfile::tempdir().unwrap();
    let program = "C = curve(GF(13), x^5 + 3*x + 1)\nplot(divisor(function(C, y - 2*x - 9)), file = \"points.svg\")\n\
        G = isogeny_graph(curve(GF(1009), x^5 + 3*x^2 + 30*x + 4), 3)\nplot(G, file = \"graph.svg\"); plot(G, file = \"graph.dot\")\n\
        G.edges[0]\nexport(\"session.md\")";
    printed(command(&["-e", program]).current_dir(&folder));
    for name in ["points.svg", "graph.svg", "graph.dot", "session.md"] {
        assert_file_is(
            &path(&format!("tests/snapshots/{name}")),
            &std::fs::read_to_string(folder.path().join(name)).unwrap(),
        );
    }
}

#[test]
fn the_modules_that_the_manual_names_exist() {
    for page in files("docs", "md") {
        let text = std::fs::read_to_string(&page).unwrap();
        for name in text.split('`').filter(|word| word.ends_with(".rs") && !word.contains(' ')) {
            let is_there = ["", "src/", "src/isogeny/"].iter().any(|folder| path(&format!("{folder}{name}")).exists());
            assert!(is_there, "{} names {name}", page.display());
        }
    }
}
