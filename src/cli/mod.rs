//! The command line: scripts, `-e`, and the prompt.

mod bar;
mod console;
mod conversation;
mod input;
mod options;
mod prompt;
mod signals;
mod stepper;
mod terminal;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::ColorChoice;

use self::console::{Console, INTERRUPTED, say};
use self::conversation::converse;
use self::options::Options;
use self::signals::Ending;
use crate::builtins;
use crate::runtime::error::Result;
use crate::runtime::files;
use crate::runtime::stack::on_deep_stack;
use crate::session::Session;
use crate::teach::{self, Document, Walkthrough};

/// The `isocalc` command: reads the process's arguments and gives its exit status.
pub fn main() -> ExitCode {
    let options = Options::parse();
    let has_escapes = terminal::has_escapes();
    let wants_colour = |is_terminal: bool| match options.color {
        ColorChoice::Auto => {
            is_terminal && has_escapes && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        }
        choice => choice == ColorChoice::Always,
    };
    colored::control::set_override(wants_colour(io::stdout().is_terminal()));
    // A fault is caught and reported as an error.
    std::panic::set_hook(Box::new(|panic| {
        if std::env::var_os("RUST_BACKTRACE").is_some() {
            eprintln!("{panic}")
        }
    }));
    let colour_errors = wants_colour(io::stderr().is_terminal());
    let console = &mut Console { session: Session::with_seed(options.seed), colour_errors, width: None };
    signals::survive_file_limit();
    let ending = Ending::default();
    let status = run(&options, console, &ending).map_or_else(|error| console.report(&error), |()| 0);
    // Ctrl-C may also come after the last place that looks for it.
    if status == INTERRUPTED || ending.is_asked() {
        signals::die_of_interrupt();
        return ExitCode::from(INTERRUPTED);
    }
    ExitCode::from(status)
}

fn run(options: &Options, console: &mut Console, ending: &Ending) -> Result<()> {
    if options.reference {
        return say(builtins::reference().trim_end());
    }
    if options.learn.is_some() || options.export.is_some() {
        return lesson(options, console, ending);
    }
    let programs = programs(options)?;
    let has_prompt = options.interactive || programs.is_empty();
    ending.catch_interrupts(console.session.control(), has_prompt);
    let outcome = programs.iter().try_for_each(|(name, text)| console.run(name, text));
    if !has_prompt {
        return outcome;
    }
    if let Err(error) = outcome {
        console.report(&error);
    }
    converse(console, programs.is_empty())
}

/// The script and the code of `-e`, each with its name.
fn programs(options: &Options) -> Result<Vec<(String, String)>> {
    let from_input = || files::read_from(io::stdin(), "standard input").map(|text| ("<stdin>".to_string(), text));
    let script = match &options.file {
        Some(path) if path.as_os_str() == "-" => Some(from_input()?),
        Some(path) => Some((path.display().to_string(), files::read(path)?)),
        None if options.code.is_empty() && !options.interactive && !io::stdin().is_terminal() => Some(from_input()?),
        None => None,
    };
    Ok(script.into_iter().chain(options.code.iter().map(|code| ("<-e>".to_string(), code.clone()))).collect())
}

/// `--learn` and `--export`.
fn lesson(options: &Options, console: &mut Console, ending: &Ending) -> Result<()> {
    let source = match (options.learn.clone().flatten(), &options.file) {
        (Some(name), _) => teach::find(&name)?,
        (None, Some(path)) => teach::find(&path.display().to_string())?,
        (None, None) => return say(&teach::listing()),
    };
    let has_prompt = options.export.is_none() && terminal::is_attended();
    ending.catch_interrupts(console.session.control(), has_prompt);
    if has_prompt {
        console.session.state.lesson = Some(source);
        return converse(console, false);
    }
    let walkthrough = on_deep_stack(|| Walkthrough::new(&source))?;
    if let Some(format) = options.export {
        let document = console.session.controlled(|state| Document::of_walkthrough(&walkthrough, state))?;
        return say(document.render(format).trim_end());
    }
    say(&walkthrough.heading())?;
    walkthrough
        .script()
        .try_for_each(|(shown, source)| say(&shown).and_then(|()| console.run(&source.name, &source.text)))
}
