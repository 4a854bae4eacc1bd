//! The command line: scripts, `-e`, the prompt, and the Jupyter kernel.

mod bar;
mod console;
mod conversation;
mod input;
mod kernel;
mod options;
mod progress;
mod prompt;
mod signals;
mod stepper;
mod terminal;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ColorChoice;

use self::console::{Console, INTERRUPTED, say};
use self::conversation::converse;
use self::options::{Export, Options};
use self::signals::Ending;
use crate::builtins;
use crate::lang::Value;
use crate::runtime::error::Result;
use crate::runtime::files;
use crate::runtime::items::Gather;
use crate::runtime::stack::on_deep_stack;
use crate::session::Session;
use crate::teach::{Document, Walkthrough, course, course_notebooks, notebook};

/// The `isocalc` command: reads the process's arguments and gives its exit status.
pub fn main() -> ExitCode {
    ExitCode::from(command(std::env::args_os().gather(), std::env::current_exe().ok()))
}

/// The same for these arguments, of which the first is its name, and for the file that starts it.
pub(crate) fn command(arguments: Vec<OsString>, file: Option<PathBuf>) -> u8 {
    let options = Options::parse(arguments, file);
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
        return INTERRUPTED;
    }
    status
}

/// The path in an environment variable, unless that is empty.
fn variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The file that a variable names, where empty means none, or else one in the user's folder for state.
fn state_file(name: &str, setting: &str) -> Option<PathBuf> {
    if std::env::var_os(setting).is_some() {
        return variable(setting);
    }
    let folder = variable("XDG_STATE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(".local/state")));
    Some(folder?.join("isocalc").join(name))
}

fn run(options: &Options, console: &mut Console, ending: &Ending) -> Result<()> {
    if options.reference {
        return say(builtins::reference().trim_end());
    }
    if options.install_kernel {
        return kernel::install(options.command.as_deref());
    }
    if let Some(connection) = &options.kernel {
        ending.catch_interrupts(console.session.control(), true);
        return kernel::serve(connection, &mut console.session);
    }
    console.session.state.arguments = options.arguments.clone();
    if options.learn.is_some() || options.export.is_some() {
        return lesson(options, console, ending);
    }
    let programs = programs(options)?;
    let has_prompt = options.interactive || programs.is_empty();
    ending.catch_interrupts(console.session.control(), has_prompt);
    let outcome = programs.iter().try_for_each(|(name, text)| {
        if !(has_prompt
            && terminal::is_attended()
            && text.starts_with(builtins::SAVED_SESSION)
            && Path::new(name).is_file())
        {
            return console.run(name, text);
        }
        // Saved work opens as it does from the prompt.
        console.width = Some(80);
        console.run("<prompt>", &format!("load({})", Value::text(&**name)))
    });
    if !has_prompt {
        return outcome;
    }
    if let Err(error) = outcome {
        console.report(&error);
    }
    converse(console, programs.is_empty(), None)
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
    Ok(script.into_iter().chain(options.code.iter().map(|code| ("<-e>".to_string(), code.clone()))).gather())
}

/// A notebook that someone has worked in since it was written is first copied.
fn export_course(folder: &Path, seed: u64) -> Result<()> {
    let notebooks = on_deep_stack(|| course_notebooks(seed))?;
    std::fs::create_dir_all(folder)
        .map_err(|failure| error!("cannot make the folder {}: {failure}", folder.display()))?;
    for (name, text) in &notebooks {
        if let Some(copy) = files::write_data_keeping_copy(&folder.join(name), &format!("{text}\n"))? {
            say(&format!("{name} had been changed, and is kept as {}", copy.display()))?;
        }
    }
    say(&format!("wrote {} lessons; open {}", notebooks.len() - 1, folder.join("index.ipynb").display()))
}

/// `--learn` and `--export`.
fn lesson(options: &Options, console: &mut Console, ending: &Ending) -> Result<()> {
    let is_all = matches!(&options.learn, Some(Some(name)) if name == "all");
    let whole = "`isocalc --export notebook --learn all --output FOLDER` writes the whole course";
    match (&options.output, options.export) {
        (Some(folder), Some(Export::Notebook)) if is_all => return export_course(folder, options.seed),
        (Some(_), _) => {
            bail!("`--output` is only for the notebooks of the whole course"; "{whole}, and `> FILE` keeps any other export")
        }
        (None, _) if is_all && !Path::new("all").is_file() => {
            bail!("the whole course is written as notebooks, into a folder"; "{whole}")
        }
        (None, _) => {}
    }
    let source = match (options.learn.clone().flatten(), &options.file) {
        (Some(name), _) => course::find(&name)?,
        (None, Some(path)) => course::find(&path.display().to_string())?,
        (None, None) => return say(&course::listing(&progress::finished())),
    };
    let has_prompt = options.export.is_none() && terminal::is_attended();
    ending.catch_interrupts(console.session.control(), has_prompt);
    if has_prompt {
        return converse(console, false, Some(source));
    }
    let walkthrough = on_deep_stack(|| Walkthrough::new(&source))?;
    console.session.state.is_teaching = true;
    match options.export {
        Some(Export::Handout(format)) => {
            let document = console.session.controlled(|state| Document::of_walkthrough(&walkthrough, state))?;
            return say(document.render(format).trim_end());
        }
        Some(Export::Notebook) => return say(&notebook(&walkthrough, options.seed)),
        None => say(&walkthrough.heading())?,
    }
    let scenes = walkthrough.script();
    scenes.iter().try_for_each(|scene| {
        say(&scene.on_screen()).and_then(|()| console.run(&scene.source.name, &scene.source.text))
    })
}
