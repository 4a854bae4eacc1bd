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
    assert_eq!((with(":exercises"), with("b + J(R)"), with("Hint:")), (vec![1], vec![1], vec![1]));
    assert_eq!(with(":exercise ").len(), 3);
    assert!(cells[with(":exercise 2")[0]].1.ends_with("\nfunction(C, y - v)"));
    assert_eq!(cells[with(r"=h(P)\cdot h(Q)")[0]].0, "markdown");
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
