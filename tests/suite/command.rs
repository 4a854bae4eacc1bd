//! The command line: its ways to run a program, and its exit statuses.

use std::io::{BufRead, BufReader, Write};

use crate::*;

fn status(arguments: &[&str]) -> Option<i32> {
    command(arguments).output().unwrap().status.code()
}

/// `.ci/cross` runs this where `usize` has 32 bits.
#[test]
fn numbers_beyond_32_bits_do_not_wrap_around() {
    let draw = "random(1..10^6)";
    let seeded = printed(&mut command(&["--seed", "1099511627776", "-e", draw]));
    assert_eq!(run(&format!("seed(2^40); {draw}")), seeded);
    assert!(run("a = [1..2^16 - 1]; len([a for i in 1..2^16])").contains("more than 10000000 entries"));
}

#[test]
fn statuses_tell_errors_from_bad_usage() {
    assert_eq!(status(&["-e", "assert(1 == 1)"]), Some(0));
    assert_eq!(status(&["-e", "assert(1 == 2)"]), Some(1));
    assert_eq!(status(&["-e", "1 +"]), Some(1));
    assert_eq!(status(&["no such file.iso"]), Some(1));
    assert_eq!(status(&["--learn", "no such walkthrough"]), Some(1));
    assert_eq!(status(&["--seed", "many"]), Some(2));
    assert_eq!(status(&["--export", "latex"]), Some(2));
}

#[test]
fn results_and_errors_go_to_their_own_streams() {
    let output = command(&["-e", "-1; 2\n3;\nz = 4\nnope"]).output().unwrap();
    assert_eq!(output.stdout, b"2\n");
    assert!(String::from_utf8(output.stderr).unwrap().starts_with("error: unknown name `nope`\n --> <-e>:4:1"));
    assert!(command(&["--color", "always", "-e", "nope"]).output().unwrap().stderr.starts_with(b"\x1b["));
}

fn piped(arguments: &[&str], input: &str) -> Output {
    let mut child =
        command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn piped_input_is_a_script_unless_the_prompt_is_asked_for() {
    let script = piped(&[], "1 + 1\nnope\n3\n");
    assert_eq!((script.status.code(), &script.stdout[..]), (Some(1), &b"2\n"[..]));
    let prompt = piped(&["-i", "-e", "a = 5"], "nope\na + 1\n");
    assert_eq!((prompt.status.code(), &prompt.stdout[..]), (Some(0), &b"6\n"[..]));
}

#[test]
fn output_depends_on_the_seed_and_not_on_the_threads() {
    let program = "J = jacobian(curve(GF(1099511629409), x^5 + 1))\n\
        rational_maps(isogeny(kernel(J, 61, [1099511629410/61*random(J) for i in 1..2]))).T; print(_, random(J))";
    let with = |seed: &str, threads: &str| {
        printed(command(&["--seed", seed, "-e", program]).env("RAYON_NUM_THREADS", threads))
    };
    assert_eq!(with("1", "1"), with("1", "3"));
    assert_ne!(with("1", "1"), with("2", "1"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = command(&["-e", "while true { 1 }"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "1");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn input_that_ends_inside_a_statement_is_an_error() {
    for unfinished in ["fn f(a) {\n a", "1 +", "[1,\n2\n"] {
        let output = piped(&["-i"], &format!("6*7\n{unfinished}"));
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b"42\n"[..]));
        assert!(output.stderr.starts_with(b"error: "));
    }
    assert_eq!(piped(&["-i"], "fn f(a) {\r\n 2*a }\r\nf(4)").stdout, b"8\n");
}

#[cfg(unix)]
#[test]
fn an_interrupted_script_dies_of_the_signal_wherever_it_waits() {
    use std::os::unix::process::ExitStatusExt;
    let folder = tempfile::tempdir().unwrap();
    printed(Command::new("mkfifo").arg("pipe.md").current_dir(&folder));
    for wait in ["while true { }", "load(\"pipe.md\")", "export(\"pipe.md\")", "while true { print(2^1000) }"] {
        let mut command = command(&["-e", &format!("print(1); {wait}")]);
        let mut child = command.current_dir(&folder).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        output.read_line(&mut String::new()).unwrap();
        printed(Command::new("sh").args(["-c", &format!("sleep 0.2; kill -INT {}", child.id())]));
        assert_eq!(child.wait().unwrap().signal(), Some(2), "{wait}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn little_address_space_is_enough() {
    let program = "fn depth(n) = if n == 0 { 0 } else { 1 + (((depth(n - 1)))) }\ndepth(1990)\n\
        J = jacobian(curve(GF(1099511629409), x^5 + 1))\n\
        degree(isogeny(kernel(J, 61, [1099511629410/61*random(J) for i in 1..2])))";
    assert_eq!(printed(limited("-v 500000", program).env("RAYON_NUM_THREADS", "64")), "1990\n3721\n");
}

#[test]
fn points_that_are_compared_as_divisors_get_one_note() {
    let notes = |comparisons: &str| {
        let program = format!("C = curve(GF(11), x^3 + x + 1); P = C(6, 5); {comparisons}");
        String::from_utf8(command(&["-e", &program]).output().unwrap().stderr)
            .unwrap()
            .matches("elliptic_curve(C)")
            .count()
    };
    for mistake in ["7*P == 0", "0 != 7*P", "2*P == C(0, 1)", "2*P in points(C)", "7*P == 0; 14*P == 0"] {
        assert_eq!(notes(mistake), 1, "{mistake}");
    }
    assert_eq!(notes("P == C(6, 6); 7*jacobian(C)(P) == 0; D = curve(GF(11), x^5 + 1); 5*D(0, 1) == 0"), 0);
}
