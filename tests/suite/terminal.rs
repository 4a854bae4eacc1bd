//! The prompt and a walkthrough, through a real pseudo-terminal.

use rexpect::session::PtySession;

use crate::*;

struct Terminal(PtySession);

impl Terminal {
    fn start(arguments: &[&str], history: &Path) -> Terminal {
        let mut command = Command::new(BINARY);
        command.args(["--color", "never"]).args(arguments).env("ISOCALC_HISTORY", history).env("TERM", "xterm");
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
