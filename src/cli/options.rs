//! The arguments of the command.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, ColorChoice, Command, value_parser};

use crate::runtime::items::Gather;
use crate::teach::Format;

pub struct Options {
    /// The file that starts the command.
    pub command: Option<PathBuf>,
    pub file: Option<PathBuf>,
    pub code: Vec<String>,
    /// Those after `--`.
    pub arguments: Vec<String>,
    pub interactive: bool,
    /// With no name, the list of walkthroughs.
    pub learn: Option<Option<String>>,
    pub export: Option<Export>,
    /// The folder for what is exported.
    pub output: Option<PathBuf>,
    pub seed: u64,
    pub color: ColorChoice,
    pub reference: bool,
    pub install_kernel: bool,
    /// The connection file that Jupyter gives.
    pub kernel: Option<PathBuf>,
}

#[derive(Clone, Copy)]
pub enum Export {
    Handout(Format),
    Notebook,
}

const ABOUT: &str = "Computes on Jacobians of curves over finite fields, on their quotients, and with (l,l)-isogenies";

fn command() -> Command {
    let option = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    let flag = |name: &'static str, help: &'static str| Arg::new(name).long(name).action(ArgAction::SetTrue).help(help);
    let formats = PossibleValuesParser::new(["markdown", "latex", "notebook"]).map(|name| match &*name {
        "markdown" => Export::Handout(Format::Markdown),
        "latex" => Export::Handout(Format::Latex),
        _ => Export::Notebook,
    });
    let arguments = [
        Arg::new("file")
            .value_name("FILE")
            .help("A script to run, or - for standard input")
            .value_parser(value_parser!(PathBuf))
            .group("lesson"),
        Arg::new("arguments")
            .value_name("ARGUMENT")
            .help("Strings for the script, which arguments() gives")
            .num_args(0..)
            .last(true)
            .value_parser(value_parser!(OsString)),
        option("eval", "CODE", "Run this code, after the script if there is one")
            .short('e')
            .action(ArgAction::Append)
            .allow_hyphen_values(true),
        flag("interactive", "Stay at the prompt afterwards").short('i'),
        option("learn", "NAME", "List the walkthroughs, or step through one of them or any script")
            .num_args(0..=1)
            .conflicts_with_all(["file", "eval"])
            .group("lesson"),
        option(
            "export",
            "FORMAT",
            "Print the script or walkthrough with its output as a document, or as a Jupyter notebook",
        )
        .value_parser(formats)
        .requires("lesson")
        .conflicts_with_all(["eval", "interactive"]),
        option("output", "FOLDER", "With --export notebook --learn all, write the whole course into this folder")
            .value_parser(value_parser!(PathBuf))
            .requires("export"),
        option("seed", "N", "Fix the values of `random`").value_parser(value_parser!(u64)).default_value("0"),
        option("color", "WHEN", "When to use colour; auto honours NO_COLOR")
            .value_parser(value_parser!(ColorChoice))
            .default_value("auto"),
        flag("reference", "Print the reference manual of the builtins, as Markdown").exclusive(true),
        flag("install-kernel", "Register isocalc with Jupyter, for this user").exclusive(true),
        option("kernel", "FILE", "Run as a Jupyter kernel, with this connection file")
            .value_parser(value_parser!(PathBuf))
            .conflicts_with_all(["lesson", "eval", "interactive"]),
    ];
    Command::new("isocalc")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .long_about(format!("{ABOUT}.\n\nWith no script it starts a prompt, or runs its piped input."))
        .args(arguments)
}

/// A client may append arguments of its own to the command of a kernel, as `jupyter run` does its scripts. So the
/// longest beginning that starts a kernel counts, and the rest is ignored.
fn of_kernel(arguments: &[OsString]) -> Option<ArgMatches> {
    // The command, and `--kernel`, `--seed` and `--color` with their values.
    const MOST: usize = 7;
    let own = &arguments[..arguments.len().min(MOST)];
    own.iter().find(|argument| argument.as_encoded_bytes().starts_with(b"--kernel"))?;
    let mut beginnings = (1..=own.len()).rev().filter_map(|end| command().try_get_matches_from(&own[..end]).ok());
    beginnings.find(|given| given.contains_id("kernel"))
}

/// With no program before `--`, the first word after it is the script, whose name may start with a dash.
fn with_script_first(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let Some(dashes) = arguments.iter().position(|own| own == "--").filter(|dashes| dashes + 1 < arguments.len())
    else {
        return arguments;
    };
    let before = command().try_get_matches_from(&arguments[..dashes]);
    if !before.is_ok_and(|given| ["file", "eval", "learn"].iter().any(|name| given.contains_id(name))) {
        arguments.swap(dashes, dashes + 1);
        if arguments[dashes] != "-" && arguments[dashes].as_encoded_bytes().starts_with(b"-") {
            arguments[dashes] = PathBuf::from(".").join(&arguments[dashes]).into();
        }
    }
    arguments
}

impl Options {
    /// Ends the process after `--help`, `--version` or bad usage.
    pub fn parse(arguments: Vec<OsString>, file: Option<PathBuf>) -> Options {
        let given = of_kernel(&arguments).unwrap_or_else(|| command().get_matches_from(with_script_first(arguments)));
        Options {
            command: file,
            file: given.get_one("file").cloned(),
            code: given.get_many("eval").into_iter().flatten().cloned().gather(),
            arguments: given
                .get_many::<OsString>("arguments")
                .into_iter()
                .flatten()
                .map(|own| own.to_string_lossy().into())
                .gather(),
            interactive: given.get_flag("interactive"),
            learn: given.contains_id("learn").then(|| given.get_one("learn").cloned()),
            export: given.get_one("export").copied(),
            output: given.get_one("output").cloned(),
            seed: given.get_one("seed").copied().unwrap_or_default(),
            color: given.get_one("color").copied().unwrap_or_default(),
            reference: given.get_flag("reference"),
            install_kernel: given.get_flag("install-kernel"),
            kernel: given.get_one("kernel").cloned(),
        }
    }
}
