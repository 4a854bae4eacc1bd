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
    for file in
        files("examples", "iso").into_iter().filter(|file| !file.ends_with("demo.iso") && !file.ends_with("course.iso"))
    {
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
        let program = "given = V; steps(V); assert(field(V) == field(given) and V == given and phi == isogeny(V))";
        assert!(!assert_snapshot(&format!("steps_{name}.txt"), &["-e", setup, "-e", program]).contains("\nfalse\n"));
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
        G.edges[0]\nexport(\"session.md\")\n\
        C = curve(GF(13), x^5 + x); J = jacobian(C); b = J(C(9, 8)) + J(C(3, 5)); c = J(C(8, 4)) + J(C(10, 1))\n\
        plot([b, c], file = \"chord.svg\"); plot(eta(cycle(b) + cycle(-b), c), file = \"eta.svg\")\n\
        G = isogeny_class(elliptic_curve(QQ, [1, 0, 1, 4, -6])); plot(G, file = \"class.svg\"); plot(G, file = \"class.dot\")";
    printed(command(&["-e", program]).current_dir(&folder));
    for name in ["points.svg", "chord.svg", "eta.svg", "graph.svg", "graph.dot", "class.svg", "class.dot", "session.md"]
    {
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

#[test]
fn the_steps_leave_another_kernel_in_v_alone() {
    let program = "load(\"demo\"); other = kernels(jacobian(curve(GF(211), x^5 + 7*x^3 + 2*x + 11)), 5)\n\
        steps(other[0]); assert(T1 in V and codomain(phi) == codomain(isogeny(other[0])))";
    assert!(!printed(&mut command(&["-e", program])).contains("\nfalse\n"));
}

#[test]
fn the_advice_for_a_curve_with_no_kernel_is_true() {
    let mut session = Session::new();
    let mut run = |program: &str| run_in(&mut session, "test", program).replace('\n', " ");
    let mut seen = 0;
    for k in 1..12 {
        let advice = run(&format!("J = jacobian(curve(GF(17), x^5 + x^2 + {k}*x)); explain(kernels(J, 3))"));
        let Some((_, rest)) = advice.split_once("There is one for l = ") else { continue };
        let l = rest.split([',', '.']).next().unwrap();
        let degree = rest.split_once("field(J), ").unwrap().1.split(')').next().unwrap();
        let count = "fn count(n) = len(kernels(base_change(J, extension(field(J), n)), 3))\n";
        assert_eq!(
            run(&format!("{count}count({degree}) > 0 and sum([count(n) for n in 1..{degree} - 1]) == 0")),
            "true "
        );
        if l == "5" {
            assert_eq!(run("len(kernels(J, 5)) > 0"), "true ");
        }
        assert!(run("kernels(J, 3)[0]").contains("Frobenius polynomial"));
        seen += 1;
    }
    assert!(seen >= 3);
}

#[test]
fn the_picture_of_a_jacobian_has_each_point_of_the_curve_once() {
    for f in ["x^5 + x", "x^5 + 3*x + 1", "x^3 + x + 1", "x^6 + x + 3"] {
        let setup = format!("C = curve(GF(13), {f})");
        let picture = printed(&mut command(&["-e", &setup, "-e", "plot(jacobian(C))"]));
        let cells = picture.lines().filter_map(|line| line.split_once('|')).map(|(_, row)| row.matches('W').count());
        let count = printed(&mut command(&["-e", &setup, "-e", "if genus(C) == 1 { 1 } else { len(points(C)) }"]));
        assert_eq!(cells.sum::<usize>().to_string(), count.trim(), "{picture}");
    }
}
