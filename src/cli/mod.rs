//! The command line: scripts, `-e`, and the prompt.

mod assist;
mod bar;
mod history;
mod plain;
mod prompt;
mod signals;
mod stepper;
mod terminal;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering;

use clap::{ColorChoice, Parser};

use self::prompt::Prompt;
use crate::error::{Error, Kind, Result};
use crate::lang::{Session, on_deep_stack};
use crate::teach::{self, Document, Format, Walkthrough};
use crate::{builtins, files, interrupt, progress};

/// Computes on Jacobians of curves over finite fields, on their quotients, and with (l,l)-isogenies.
///
/// With no script it starts a prompt, or runs its piped input.
#[derive(Parser)]
#[command(name = "isocalc", version)]
struct Options {
    /// A script to run, or - for standard input
    #[arg(group = "lesson")]
    file: Option<PathBuf>,
    /// Run this code, after the script if there is one
    #[arg(short = 'e', long = "eval", value_name = "CODE", allow_hyphen_values = true)]
    code: Vec<String>,
    /// Stay at the prompt afterwards
    #[arg(short, long)]
    interactive: bool,
    /// List the walkthroughs, or step through one of them or any script
    #[arg(long, value_name = "NAME", num_args = 0..=1, conflicts_with_all = ["file", "code"], group = "lesson")]
    learn: Option<Option<String>>,
    /// Print the script or walkthrough with its output as a document
    #[arg(long, value_name = "FORMAT", requires = "lesson", conflicts_with_all = ["code", "interactive"])]
    export: Option<Format>,
    /// Fix the values of `random`
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// When to use colour; auto honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    color: ColorChoice,
    /// Print the reference manual of the builtins, as Markdown
    #[arg(long, exclusive = true)]
    reference: bool,
}

/// The exit status that a shell reports after Ctrl-C.
const INTERRUPTED: u8 = 130;

/// A session that writes to the standard streams.
struct Console {
    session: Session,
    colour_errors: bool,
}

impl Console {
    fn run(&mut self, name: &str, program: &str) -> Result<()> {
        let _bar = bar::Bar::start();
        self.session.run(name, program, &mut io::stdout())
    }

    /// Shows the error, and gives the exit status that it stands for.
    fn report(&self, error: &Error) -> u8 {
        let (text, status) = match error.kind() {
            Kind::OutputClosed => return 0,
            Kind::Interrupted => ("interrupted".to_string(), INTERRUPTED),
            _ => (error.render(self.colour_errors), 1),
        };
        let _pause = progress::pause();
        // There is nowhere left to report a failure of this.
        let _ = writeln!(io::stderr(), "{text}");
        status
    }
}

fn say(text: &str) -> Result<()> {
    writeln!(io::stdout(), "{text}").map_err(Error::output)
}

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
    let mut console =
        Console { session: Session::with_seed(options.seed), colour_errors: wants_colour(io::stderr().is_terminal()) };
    signals::survive_file_limit();
    let status = run(&options, &mut console);
    // Ctrl-C may also come after the last place that looks for it.
    if status == INTERRUPTED || interrupt::flag().load(Ordering::Relaxed) {
        signals::die_of_interrupt();
        return ExitCode::from(INTERRUPTED);
    }
    ExitCode::from(status)
}

fn run(options: &Options, console: &mut Console) -> u8 {
    if options.reference {
        return say(builtins::reference().trim_end()).map_or_else(|error| console.report(&error), |()| 0);
    }
    if options.learn.is_some() || options.export.is_some() {
        catch_interrupts(options.export.is_none() && is_at_terminal());
        return lesson(options, console).map_or_else(|error| console.report(&error), |()| 0);
    }
    let has_work = options.file.is_some() || !options.code.is_empty();
    let from_input = || files::read_from(io::stdin(), "standard input").map(|text| ("<stdin>".to_string(), text));
    let script = match &options.file {
        Some(path) if path.as_os_str() == "-" => Some(from_input()),
        Some(path) => Some(files::read(path).map(|text| (path.display().to_string(), text))),
        None => (!has_work && !options.interactive && !io::stdin().is_terminal()).then(from_input),
    };
    let programs: Vec<(String, String)> = match script.transpose() {
        Ok(script) => {
            script.into_iter().chain(options.code.iter().map(|code| ("<-e>".to_string(), code.clone()))).collect()
        }
        Err(error) => return console.report(&error),
    };
    let has_prompt = options.interactive || programs.is_empty();
    catch_interrupts(has_prompt);
    let outcome = programs.iter().try_for_each(|(name, text)| console.run(name, text));
    let status = outcome.map_or_else(|error| console.report(&error), |()| 0);
    if !has_prompt {
        return status;
    }
    match Prompt::new().and_then(|mut prompt| prompt.converse(console, programs.is_empty())) {
        Ok(()) => 0,
        Err(error) => console.report(&error),
    }
}

fn catch_interrupts(has_prompt: bool) {
    signals::catch_interrupts(interrupt::flag());
    if !has_prompt {
        signals::insist_on_interrupts(interrupt::flag());
    }
}

/// Whether someone can both read a lesson and answer it.
fn is_at_terminal() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// `--learn` and `--export`.
fn lesson(options: &Options, console: &mut Console) -> Result<()> {
    let source = match (options.learn.clone().flatten(), &options.file) {
        (Some(name), _) => teach::find(&name)?,
        (None, Some(path)) => teach::find(&path.display().to_string())?,
        (None, None) => return say(&teach::listing()),
    };
    let walkthrough = on_deep_stack(|| Walkthrough::new(&source))?;
    if let Some(format) = options.export {
        return say(Document::of_walkthrough(&walkthrough, &mut console.session)?.render(format).trim_end());
    }
    if is_at_terminal() {
        console.session.state.walkthrough = Some(walkthrough);
        return Prompt::new()?.converse(console, false);
    }
    say(&walkthrough.heading())?;
    walkthrough
        .script()
        .try_for_each(|(shown, source)| say(&shown).and_then(|()| console.run(&source.name, &source.text)))
}
