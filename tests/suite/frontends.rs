//! Driving a session as another front end would.

use std::sync::mpsc;

use isocalc::{Frontend, Output};

use crate::*;

/// Keeps the kind of each piece of output, with its rich form and its text.
#[derive(Default)]
struct Page {
    is_rich: bool,
    width: Option<usize>,
    pieces: Vec<(&'static str, String, String)>,
}

impl Frontend for Page {
    fn show(&mut self, output: Output) -> std::io::Result<()> {
        let (kind, rich, text) = match output {
            Output::Text(text) => ("text", "", text),
            Output::Latex { latex, text } => ("latex", latex, text),
            Output::Svg { svg, text } => ("svg", svg, text),
            Output::Note(text) => ("note", "", text),
            Output::Value(text) => ("value", "", text),
            other => ("other", "", other.text()),
        };
        self.pieces.push((kind, rich.to_string(), text.to_string()));
        Ok(())
    }

    fn is_rich(&self) -> bool {
        self.is_rich
    }

    fn width(&self) -> Option<usize> {
        self.width
    }
}

fn shown(mut page: Page, program: &str) -> Vec<(&'static str, String, String)> {
    Session::new().run_with("cell", program, &mut page).unwrap();
    page.pieces
}

#[test]
fn output_comes_by_kind() {
    let program = "print(1/2)\n(x + 1)/x^2\n\"words\"\nplot(curve(GF(7), x^5 + 1))\ntime(3);";
    let kinds = |pieces: &[(&'static str, String, String)]| pieces.iter().map(|piece| piece.0).collect::<Vec<_>>();
    let rich = shown(Page { is_rich: true, ..Page::default() }, program);
    let plain = shown(Page::default(), program);
    assert_eq!(kinds(&rich), ["text", "latex", "value", "svg", "note"]);
    assert_eq!(kinds(&plain), ["text", "text", "text", "text", "note"]);
    assert!(rich[1].1 == r"\frac{x + 1}{x^{2}}" && rich[3].1.starts_with("<svg"));
    assert!((0..4).all(|index| rich[index].2 == plain[index].2));
    assert!(shown(Page { width: Some(40), ..Page::default() }, program)[1].2.contains("─────"));
    // This one is too large for characters.
    assert_eq!(shown(Page { is_rich: true, ..Page::default() }, "plot(curve(GF(211), x^5 + 1))")[0].0, "svg");
}

#[test]
fn an_error_has_its_place_and_its_mend() {
    let error = Session::new().run_with("cell", "1\r\né = 2 + isogeni", &mut Page::default()).unwrap_err();
    let place = error.location().unwrap();
    assert_eq!((place.name, place.text, place.start, place.end), ("cell", "isogeni", (2, 9), (2, 16)));
    assert_eq!((error.mend(), error.is_interruption()), (Some("did you mean `isogeny`?"), false));
}

#[test]
fn words_and_statements_are_completed() {
    let mut session = Session::new();
    run_in(&mut session, "test", "is_mine = record(first = 1, field = 2)");
    let complete = |typed: &str| {
        let completion = session.complete(typed);
        (completion.start, completion.candidates.join(" "))
    };
    assert_eq!(complete("1 + is_s"), (4, "is_split is_square is_supersingular".to_string()));
    assert_eq!(complete("2is_m"), (1, "is_mine".to_string()));
    assert_eq!(complete("is_mine.fi"), (8, "field first".to_string()));
    assert_eq!(complete("load(“examples/c"), (8, "examples/course.iso examples/course/".to_string()));
    assert!(session.help("dual").starts_with("dual(phi)") && session.help("").contains("kummer_map"));
    assert_eq!(
        ["1 +", "f(1,", "for i in 1..2 {", "1 + 1", "1 )", ""].map(Session::is_complete),
        [false, false, false, true, true, true]
    );
}

/// Tells when the program has printed, and so has started.
struct Signal(mpsc::Sender<()>);

impl Frontend for Signal {
    fn show(&mut self, _: Output) -> std::io::Result<()> {
        self.0.send(()).map_err(std::io::Error::other)
    }
}

#[test]
fn sessions_are_stopped_and_watched_apart() {
    // The first spends its time on several threads, in a task with progress.
    let programs = [
        "p = 10090*2^40 - 1; while not is_prime(p) { p = p + 10090 }\n\
        J = jacobian(curve(GF(p), x^5 + 1)); V = kernel(J, 1009, [(p + 1)/1009*random(J) for i in 1..2])\n\
        n = 1; print(); while true { n = 2; isogeny(V); }",
        "n = 1; print(); while true { n = 2 }",
    ];
    let [(summing, first), (looping, second)] = programs.map(|program| {
        let mut session = Session::new();
        let control = session.control();
        let (sender, started) = mpsc::channel();
        let thread = std::thread::spawn(move || {
            let error = session.run_with("cell", program, &mut Signal(sender)).unwrap_err();
            assert!(error.is_interruption(), "{error}");
            session
        });
        started.recv().unwrap();
        (control, thread)
    });
    while summing.progress().is_none_or(|progress| progress.label != "summing over the kernel") {
        assert!(looping.progress().is_none() && !first.is_finished());
        std::thread::yield_now();
    }
    summing.interrupt();
    let mut session = first.join().unwrap();
    // With nothing running there is nothing to stop, and the other session has not noticed.
    summing.interrupt();
    assert_eq!(run_in(&mut session, "test", "n"), "1\n");
    assert!(summing.progress().is_none() && !second.is_finished());
    looping.interrupt();
    second.join().unwrap();
}
