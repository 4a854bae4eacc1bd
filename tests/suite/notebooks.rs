//! Exported notebooks and the registration of the kernel. `tests/jupyter` talks to the kernel itself.

use serde_json::{Value as Json, json};

use crate::*;

fn cells(arguments: &[&str]) -> Vec<(String, String)> {
    let notebook: Json = serde_json::from_str(&printed(command(&["--export", "notebook"]).args(arguments))).unwrap();
    let text = |cell: &Json| cell["source"].as_array().unwrap().iter().map(|line| line.as_str().unwrap()).collect();
    notebook["cells"]
        .as_array()
        .unwrap()
        .iter()
        .map(|cell| (cell["cell_type"].as_str().unwrap().into(), text(cell)))
        .collect()
}

#[test]
fn a_lesson_has_its_solutions_in_one_cell_and_its_formulas_typeset() {
    let cells = cells(&["--learn", "eta"]);
    let with = |text: &str| Vec::from_iter((0..cells.len()).filter(|&index| cells[index].1.contains(text)));
    assert_eq!((with(":exercises"), with("2*b + J(R)"), with("Hint:")), (vec![1], vec![1], vec![1]));
    assert_eq!(with(":exercise ").len(), 2);
    assert_eq!(cells[with(r"J(P_{1})+J(P_{2})=")[0]].0, "markdown");
    assert!(cells[0].1.starts_with("# Lesson 4: ") && with("## Part ").len() == 2);
}

#[test]
fn the_whole_course_is_written_and_a_changed_notebook_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let export =
        || printed(command(&["--export", "notebook", "--learn", "all", "--output", "new/course"]).current_dir(&folder));
    let file = |name: &str| folder.path().join("new/course").join(name);
    assert!(export().contains("18 lessons"));
    assert!(std::fs::read_to_string(file("index.ipynb")).unwrap().contains("(17-kani.ipynb)"));
    assert!(std::fs::read_to_string(file("09-intersection.ipynb")).unwrap().contains("[lesson 6](06-sections.ipynb)"));
    std::fs::write(file("04-eta.ipynb"), "my answers").unwrap();
    assert_eq!(export().matches(".bak").count(), 1);
    assert_eq!(std::fs::read_to_string(file("04-eta.ipynb.bak")).unwrap(), "my answers");
    for arguments in ["notebook --learn all", "latex --learn all --output x", "notebook --learn eta --output x"] {
        let output = command(&["--export"]).args(arguments.split(' ')).current_dir(&folder).output().unwrap();
        assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("--output FOLDER"));
    }
}

#[test]
fn a_wide_value_is_typeset_on_several_lines_or_not_at_all() {
    struct Page(Vec<String>);
    impl isocalc::Frontend for Page {
        fn show(&mut self, output: isocalc::Output) -> std::io::Result<()> {
            self.0.push(if let isocalc::Output::Latex { latex, .. } = output { latex.into() } else { String::new() });
            Ok(())
        }

        fn is_rich(&self) -> bool {
            true
        }
    }
    let mut page = Page(Vec::new());
    let program = "[x, 2]\n(x + 1)^20\n[(x + 1)^7, (x + 2)^7]\n(x + 1)^20/(x + 2)\n1..60\n10^200";
    Session::new().run_with("cell", program, &mut page).unwrap();
    let breaks = Vec::from_iter(page.0.iter().map(|latex| latex.matches(r"\\").count()));
    assert!(
        breaks[0] == 0 && breaks[2] == 1 && breaks[1..5].iter().all(|count| (1..5).contains(count)),
        "{:?}",
        page.0
    );
    assert!(page.0[2].contains(r",  \\ &x^{7}") && page.0[3].starts_with(r"\frac{\begin") && page.0[5].is_empty());
}

#[test]
fn the_comments_of_a_script_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("price.iso");
    std::fs::write(&script, "# Pay $5 or $6 <b>now</b>, \\(x\\).\n#\n#     a = $b$\nrandom(1..9)\n").unwrap();
    let cells = cells(&[script.to_str().unwrap(), "--seed", "7"]);
    let prose =
        "Pay <span>&#36;</span>5 or <span>&#36;</span>6 \\<b\\>now\\</b\\>, <span>&#92;</span>(x<span>&#92;</span>).";
    let sources = Vec::from_iter(cells[1..].iter().map(|(_, source)| source));
    assert_eq!(sources, ["seed(7)", &format!("{prose}\n\n```\na = $b$\n```"), "random(1..9)"]);
}

#[test]
fn the_kernel_is_registered_where_jupyter_looks() {
    let folder = tempfile::tempdir().unwrap();
    for _ in 0..2 {
        printed(command(&["--install-kernel"]).env("JUPYTER_DATA_DIR", folder.path()));
    }
    let text = std::fs::read_to_string(folder.path().join("kernels/isocalc/kernel.json")).unwrap();
    let arguments = &serde_json::from_str::<Json>(&text).unwrap()["argv"];
    assert_eq!(
        Path::new(arguments[0].as_str().unwrap()).canonicalize().unwrap(),
        Path::new(BINARY).canonicalize().unwrap()
    );
    assert_eq!((&arguments[1], &arguments[2]), (&json!("--kernel"), &json!("{connection_file}")));
}

#[test]
fn what_a_client_appends_to_the_command_of_the_kernel_is_ignored() {
    let failure = |arguments: &[&str]| String::from_utf8(command(arguments).output().unwrap().stderr).unwrap();
    for kernel in [&["--kernel", "nonesuch.json"][..], &["--seed", "3", "--kernel=nonesuch.json"]] {
        for appended in
            ["a.iso b.iso", "--debug", "-f x", "-i", "-e 1", "--App.name=x", "--seed x", "--kernel=y", "-- -"]
        {
            let arguments = Vec::from_iter(kernel.iter().copied().chain(appended.split(' ')));
            assert!(failure(&arguments).contains("cannot read nonesuch.json"), "{arguments:?}");
        }
    }
    assert!(failure(&["a.iso", "--kernel", "nonesuch.json"]).contains("cannot be used with"));
}

#[test]
fn a_bad_connection_file_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        ("{", "is no connection file"),
        ("[]", "needs a `key` and an `ip`"),
        (r#"{"key": "k", "ip": "127.0.0.1", "signature_scheme": "hmac-md5"}"#, "knows only hmac-sha256"),
        (r#"{"key": "k", "ip": "127.0.0.1", "iopub_port": 0}"#, "no valid `iopub_port`"),
        (r#"{"key": "k", "ip": "127.0.0.1", "iopub_port": 1, "transport": "udp"}"#, "knows only tcp and ipc"),
    ];
    for (text, cause) in cases {
        let file = folder.path().join("connection.json");
        std::fs::write(&file, text).unwrap();
        let output = command(&["--kernel", file.to_str().unwrap()]).output().unwrap();
        assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(cause), "{text}");
    }
}
