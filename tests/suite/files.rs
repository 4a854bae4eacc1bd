//! Writing files: nothing of the user's is lost.

use std::fs;

use crate::*;

const WRITERS: [(&str, &str); 5] = [
    ("notes.tex", "export(\"notes.tex\")"),
    ("notes.md", "export(\"notes.md\")"),
    ("points.svg", "plot(C, file = \"points.svg\")"),
    ("graph.svg", "plot(isogeny_graph(C, 3, radius = 0), file = \"graph.svg\")"),
    ("graph.dot", "plot(isogeny_graph(C, 3, radius = 0), file = \"graph.dot\")"),
];

fn program(constant: u32, writer: &str) -> String {
    format!("C = curve(GF(11), x^5 + {constant}); {writer}")
}

fn listing(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_file_that_someone_else_wrote_or_edited_is_kept() {
    for (name, writer) in WRITERS {
        let folder = tempfile::tempdir().unwrap();
        let read = |ending: &str| fs::read_to_string(folder.path().join(format!("{name}{ending}"))).unwrap();
        let write = |constant: u32| {
            let output = command(&["-e", &program(constant, writer)]).current_dir(&folder).output().unwrap();
            assert!(output.status.success() && output.stdout.is_empty());
            String::from_utf8(output.stderr).unwrap()
        };
        fs::write(folder.path().join(name), "Chapter 1").unwrap();
        assert!(write(1).contains(&format!("kept as {name}.bak")));
        assert_eq!(write(2), "");
        let edited = read("") + "An afterthought";
        assert!(edited.contains('2'));
        fs::write(folder.path().join(name), &edited).unwrap();
        assert!(write(3).contains(".bak2"));
        assert_eq!((read(".bak"), read(".bak2"), listing(folder.path()).len()), ("Chapter 1".to_string(), edited, 3));
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    for (name, writer) in WRITERS.into_iter().chain([("work.iso", "save(\"work.iso\")")]) {
        let folder = tempfile::tempdir().unwrap();
        printed(command(&["-e", &program(1, writer)]).current_dir(&folder));
        let own = fs::read_to_string(folder.path().join(name)).unwrap();
        for old in [own.clone(), own + "# edited\n"] {
            fs::write(folder.path().join(name), &old).unwrap();
            let output = limited("-f 0", &program(2, writer)).current_dir(&folder).output().unwrap();
            assert!(output.status.code() == Some(1) && String::from_utf8(output.stderr).unwrap().contains("too large"));
            assert_eq!(
                (fs::read_to_string(folder.path().join(name)).unwrap(), listing(folder.path())),
                (old, vec![name.into()])
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [link, real] = ["link.iso", "real.iso"].map(|name| folder.path().join(name));
    symlink("real.iso", &link).unwrap();
    assert_eq!(run(&format!("save({link:?})")), "");
    fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    assert_eq!(run(&format!("n = 5; save({link:?})")), "");
    assert!(link.is_symlink() && fs::read_to_string(&real).unwrap().contains("n = 5"));
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
