//! The prompt and a walkthrough, through a real pseudo-terminal.

use rexpect::session::PtySession;

use crate::*;

struct Terminal(PtySession);

impl Terminal {
    fn start(arguments: &[&str], history: &Path) -> Terminal {
        let mut command = Command::new(BINARY);
        command.args(["--color", "never"]).args(arguments).env("ISOCALC_HISTORY", history).env("TERM", "xterm");
        command.env("ISOCALC_PROGRESS", "");
        Terminal(rexpect::session::spawn_command(command, Some(60_000)).unwrap())
    }

    /// Runs a line of the shell in a folder, where `$0` is isocalc and the history is `history`.
    fn shell(line: &str, kind: &str, folder: &Path) -> Terminal {
        let mut command = Command::new("sh");
        command.args(["-c", line, BINARY]).current_dir(folder).env_remove("NO_COLOR");
        command.env("ISOCALC_HISTORY", "history").env("ISOCALC_PROGRESS", "progress").env("TERM", kind);
        Terminal(rexpect::session::spawn_command(command, Some(60_000)).unwrap())
    }

    fn expect(&mut self, text: &str) -> &mut Terminal {
        // rexpect reads each byte as one character.
        self.0.exp_string(&text.bytes().map(char::from).collect::<String>()).unwrap();
        self
    }

    fn press(&mut self, keys: &str) -> &mut Terminal {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        self
    }

    /// Waits until the line editor takes input, which it announces by turning on bracketed paste.
    fn enter(&mut self, keys: &str) -> &mut Terminal {
        self.expect("\x1b[?2004h").press(keys)
    }
}

#[test]
fn the_prompt_continues_completes_hints_and_survives() {
    let history = tempfile::NamedTempFile::new().unwrap();
    let mut terminal = Terminal::start(&[], history.path());
    terminal.enter("fn cube(n) {\r").press("n^3 }\r").enter("r = record(first = cube(111))\r");
    terminal.enter("r.fi\t\r").expect("1367631");
    terminal.enter("is_pri\t(").expect("# is_prime(n)").press("\x03");
    terminal.enter("?Baillie\r").expect("Whether n is prime");
    terminal.enter("1/0\r").expect("division by zero");
    terminal.enter("(x + 1)/(x + 2)\r").expect("─────");
    terminal.enter("1..1000\r").expect("1000 entries");
    terminal.enter("while true { }\r").expect("░").press("\x03").expect("interrupted");
    terminal.enter("r.first + 1\r").expect("1367632").enter("\x04").0.exp_eof().unwrap();
    Terminal::start(&[], history.path()).enter("\x1b[A").expect("r.first + 1");
}

#[test]
fn a_walkthrough_waits_goes_back_and_checks_answers() {
    let (history, script) = (tempfile::NamedTempFile::new().unwrap(), tempfile::NamedTempFile::new().unwrap());
    let lesson = "# Squares\n\n# First a number.\nn = 12\n\n# Exercise: Square it.\n# Hint: Multiply.\ns = n^2\n\n\
        # Exercise: Give a root of s.\n# Check: answer^2 == s\nr = n\n\n# Their sum.\nr + s\n";
    std::fs::write(&script, lesson).unwrap();
    let mut terminal = Terminal::start(&["--learn", script.path().to_str().unwrap()], history.path());
    terminal.expect("First a number.").enter("\r").expect("Square it.");
    terminal.enter(":back\r").expect("First a number.").enter("3\r").expect("Square it.");
    terminal.enter("144\r").expect("Not that.").enter(":hint\r").expect("Multiply.");
    terminal.enter(":prompt\r").enter("n + 1000\r").expect("1123").enter(":resume\r").expect("Square it.");
    terminal.enter("123*n\r").expect("Right.").enter("-123\r").expect("Right.");
    terminal.expect("Their sum.").enter("\r").expect("15006").expect("That is the end.");
}

#[test]
fn lines_that_arrive_together_all_run() {
    let history = tempfile::NamedTempFile::new().unwrap();
    let mut terminal = Terminal::start(&[], history.path());
    terminal.enter("n = 1111\rfn twice(k) {\r2*k }\rn = twice(n)\rn + 1\r").expect("2223");
    // More than the line editor reads at once.
    terminal.enter(&format!("{}n*1000\r", "n = n + 1\r".repeat(150))).expect("2372000");
}

#[test]
fn a_dumb_terminal_gets_the_commands_of_a_lesson_and_no_escape_code() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("lesson.iso"),
        "# One.\nn = 12\n\n# Exercise: Square it.\ns = n^2\n\n# Three.\nn + s\n",
    )
    .unwrap();
    let mut terminal = Terminal::shell("exec $0 --learn lesson.iso", "dumb", folder.path());
    terminal.press("\rnope\r(100 +\r44)\r\r\x04");
    let screen = terminal.0.exp_eof().unwrap();
    for part in ["[1/3]> n = 12", "unknown name", "Right.", "[3/3]> n + s", "156", "That is the end."] {
        assert!(screen.contains(part) && !screen.contains('\x1b'), "{part} in {screen}");
    }
}

#[test]
fn the_prompt_stays_on_the_screen_when_the_results_go_to_a_file() {
    for kind in ["xterm", "dumb"] {
        let folder = tempfile::tempdir().unwrap();
        let mut terminal = Terminal::shell("exec $0 > log", kind, folder.path());
        terminal.expect("starts the course").expect("> ").press("6*7\rquit\r").0.exp_eof().unwrap();
        assert_eq!(std::fs::read_to_string(folder.path().join("log")).unwrap(), "42\n");
    }
}

#[test]
fn a_blocked_load_stops_and_the_pipe_can_be_read_later() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::shell("mkfifo pipe; exec $0", "xterm", folder.path());
    terminal.enter("n = 1110; load(\"pipe\")\r").expect("░").press("\x03").expect("interrupted");
    terminal.enter("load(\"pipe\")\r");
    std::fs::write(folder.path().join("pipe"), "n + 1").unwrap();
    terminal.expect("1111");
}

#[test]
fn a_damaged_or_older_history_is_read_and_continued() {
    let files: [(&[u8], &[u8]); 4] = [
        (b"#V2\n# caf\xe9\n\"a\\\\nb\"\n", b"#V2\n# caf\xe9\n\"a\\\\nb\"\n"),
        (b"#V2\n\"a\\\\nb\"", b"#V2\n\"a\\\\nb\"\n"),
        (b"\xef\xbb\xbf#V2\r\n\"a\\\\nb\"\r\n", b"#V2\n\"a\\\\nb\"\n"),
        (b"\"a\\nb\"\n", b"#V2\n\"a\\\\nb\"\n"),
    ];
    for (before, kept) in files {
        let history = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&history, before).unwrap();
        let mut terminal = Terminal::start(&[], history.path());
        terminal.enter("\x1b[A").expect("\"a\\nb\"").press("\x15(1 +\r1)\r").enter("\x04").0.exp_eof().unwrap();
        assert_eq!(std::fs::read(history.path()).unwrap(), [kept, b"(1 +\\n1)\n"].concat());
    }
}

#[test]
fn the_steps_taken_at_the_prompt_are_saved() {
    let folder = tempfile::tempdir().unwrap();
    for start in ["steps(V = W)", "if true { steps(W) }"] {
        let mut terminal = Terminal::shell("exec $0 --color never", "dumb", folder.path());
        terminal.press(&format!("load(\"demo\"); W = V; V = 0\r{start}\r\r\r\r:prompt\r"));
        terminal.press("save(\"work.iso\"); print(\"is\", Phi(b), random(K))\rquit\r");
        let screen = terminal.0.exp_eof().unwrap();
        let again = printed(command(&["work.iso", "-e", "print(\"is\", Phi(b), random(K))"]).current_dir(&folder));
        assert!(screen.contains(again.lines().last().unwrap()), "{screen}\n{again}");
    }
}

#[test]
fn leaving_a_lesson_returns_to_where_it_was_started() {
    let history = tempfile::NamedTempFile::new().unwrap();
    let mut terminal = Terminal::start(&[], history.path());
    terminal.enter("mine = 1110\r").enter(":next\r").expect("Why quotients").expect("returns to the prompt");
    terminal.enter("?isogeny graph\r").expect("whose vertices").enter("\x04").expect("You are at the prompt");
    terminal
        .enter(":resume\r")
        .enter(":next\r")
        .expect("not finished")
        .enter(":next\r")
        .expect("Fields and curves")
        .enter(":quit\r");
    terminal.enter(":help\r").expect(":lessons").enter("mine + 1\r").expect("1111");
    Terminal::start(&["--learn", "0"], history.path()).expect("leaves isocalc").enter("\x04").0.exp_eof().unwrap();
}

#[test]
fn a_finished_lesson_is_remembered_and_exported_with_its_prose() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("progress"), "start").unwrap();
    let mut terminal = Terminal::shell("exec $0 --color never", "dumb", folder.path());
    terminal.press(":next\r\r\r\r\r\rlen(points(curve(K, 2*f)))\r10\r18\r\r\r\r178\r\r\r\r");
    terminal.press("(x + 1)^60\rexport(\"notes.md\")\rquit\r");
    let screen = terminal.0.exp_eof().unwrap();
    for part in ["without `curve`", "the count for C", "square of the sum", "`divisors`", "shortened", "wrote notes.md"]
    {
        assert!(screen.contains(part), "{part} in {screen}");
    }
    let notes = std::fs::read_to_string(folder.path().join("notes.md")).unwrap();
    for part in ["is called the twist", "![picture 1]", "our check on the quotient", "118264581564861424*x^30"] {
        assert!(notes.contains(part), "{part} in {notes}");
    }
    let listing = printed(command(&["--learn"]).env("ISOCALC_PROGRESS", folder.path().join("progress")));
    assert!(listing.contains("done  1  fields") && listing.contains("next  2  divisors"), "{listing}");
}

#[test]
fn saved_work_opens_quietly_at_the_prompt_and_writes_no_picture() {
    let folder = tempfile::tempdir().unwrap();
    let work = "# A saved isocalc session.\nn = 1110\nn*7\nplot(curve(GF(7), x^5 + 1), file = \"c.svg\")\n";
    std::fs::write(folder.path().join("work.iso"), work).unwrap();
    for (line, keys) in [("exec $0", "load(\"work.iso\")\r"), ("exec $0 -i work.iso", "")] {
        let mut terminal = Terminal::shell(line, "dumb", folder.path());
        let screen = terminal.press(keys).press("n + 1\rquit\r").0.exp_eof().unwrap();
        assert!(screen.contains("opened work.iso") && screen.contains("1111") && !screen.contains("7770"), "{screen}");
        assert!(!folder.path().join("c.svg").exists());
    }
}

#[test]
fn the_echo_uses_the_names_of_classes_and_print_does_not() {
    let history = tempfile::NamedTempFile::new().unwrap();
    let mut terminal = Terminal::start(&[], history.path());
    terminal.enter("load(\"demo\"); F = eta(cycle(b) + cycle(T1), 5*b); F\r").expect("W[b] + W[T1] - W[b + T1] - W");
    terminal.enter("print(F)\r").expect("W[(u^2 + 247*u + 67, 261*u + 599)]");
}

#[test]
fn a_part_is_remembered_and_can_be_gone_on_from() {
    let folder = tempfile::tempdir().unwrap();
    let take = |keys: &str| {
        Terminal::shell("exec $0 --color never --learn fields", "dumb", folder.path()).press(keys).0.exp_eof().unwrap()
    };
    assert!(take("\r\r\r\r\r18\r:quit\r").contains("good place to stop"));
    assert_eq!(std::fs::read_to_string(folder.path().join("progress")).unwrap(), "fields/1\n");
    let listing = printed(command(&["--learn"]).env("ISOCALC_PROGRESS", folder.path().join("progress")));
    assert!(listing.contains("1 of 2 done"), "{listing}");
    let screen = take(":part 3\r:part 2\r\r:back\r:back\r:quit\r");
    for part in ["`:part 2` goes on", "from 1 to 2", "x^4 - 4*x^3"] {
        assert!(screen.contains(part), "{part} in {screen}");
    }
    assert!(screen.split("x^4 - 4*x^3").last().unwrap().contains("[6/"), "{screen}");
}

#[test]
fn a_wrong_mend_is_offered_again_and_nothing_is_cut_inside_a_word() {
    let folder = tempfile::tempdir().unwrap();
    let long = ["next_prime(1000)"; 9].join(" + ");
    let lesson = format!("# Exercise: Mend it.\n# Start: next_prime(10) + 1\nnext_prime(10) + 3\n\n# Long.\n{long}\n");
    std::fs::write(folder.path().join("lesson.iso"), lesson).unwrap();
    let mut terminal = Terminal::shell("COLUMNS=50 exec $0 --color never --learn lesson.iso", "dumb", folder.path());
    let screen = terminal.press("next_prime(10) + 2\r7*7\r14\r\rnonesuch(1)\rquit\r").0.exp_eof().unwrap();
    assert_eq!(screen.matches("answer> next_prime(10) + 2").count(), 2, "{screen}");
    assert!(screen.contains("9081") && screen.contains("That is the end."), "{screen}");
    let lines = screen.lines().filter(|line| line.contains("next_prime(1000)") || line.contains("help:"));
    assert!(lines.clone().count() > 3 && lines.clone().all(|line| line.trim_end().len() <= 50), "{screen}");
}
