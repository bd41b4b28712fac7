//! From arguments to library calls, one file to a command.

mod blend;
mod check;
mod compare;
mod explain;
mod export;
mod grade;
mod learn;
mod lsp;
mod new;
mod publish;
mod render;
mod shared;
mod submit;
mod terminal;
mod view;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::terminal::{Terminal, print};
use crate::base::{DiagnosticKind, Result};

const EXAMPLES: &str = "Examples:
  pellucid learn 1                            start the course
  pellucid scene.rhai                         a window that follows every save
  pellucid render scene.rhai -o scene.png     a picture, with no display
  pellucid render model.glb -o model.png      a model needs no script
  pellucid explain scene.rhai --pixel 400,300 why this pixel has this colour

Exit codes:
  0  done
  1  the script or one of its files is at fault
  2  usage
  3  no graphics device or display, or it failed
  4  an output could not be written
  5  images differ";

/// A scripting-driven rendering sandbox: Rhai scenes, OpenGL's blend arithmetic, exact transparency.
#[derive(Parser)]
#[command(name = "pellucid", version, after_help = EXAMPLES, arg_required_else_help = true, args_override_self = true)]
#[command(override_usage = "pellucid <SCRIPT> [OPTIONS]\n       pellucid <COMMAND> [OPTIONS]")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Show only errors
    #[arg(long, short, global = true, conflicts_with = "verbose", help_heading = "Messages")]
    quiet: bool,
    /// Also show the adapter, timings and files written
    #[arg(long, short, global = true, help_heading = "Messages")]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Show a script, a model or a shader in a window that follows every save
    View(view::Args),
    /// Draw an image, a sequence, a video or a sweep, with no display
    Render(render::Args),
    /// Run a script that calls render() and save() itself
    Run(check::RunArgs),
    /// Report a script's errors and warnings; needs no device unless the script renders
    Check(check::Args),
    /// Say why a pixel has its colour
    Explain(explain::Args),
    /// Save a scene as a GLB, OBJ, PLY or STL model; needs no device
    Export(export::Args),
    /// Work out one blend, and show its state as code for other systems
    Blend(blend::Args),
    /// Compare two images or two folders of them
    Compare(compare::Args),
    /// Start a project: a commented scene, and definitions for editors
    New(new::Args),
    /// List the course, or copy a lesson here and open it
    Learn(learn::Args),
    /// Judge students' scripts by a lesson's tasks
    Grade(grade::Args),
    /// Write a static web site, in which scripts, lessons and shaders run and can be edited
    Publish(publish::Args),
    /// Serve an editor as its language server, over standard input and output
    Lsp(lsp::Args),
    /// Send a render to Slurm as a job array
    Submit(submit::Args),
    /// Print the script reference as Markdown
    Reference,
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  pellucid completions bash > ~/.local/share/bash-completion/completions/pellucid"
    )]
    Completions {
        /// The shell to write them for
        shell: clap_complete::Shell,
    },
}

fn exit_code(kind: DiagnosticKind) -> u8 {
    match kind {
        DiagnosticKind::Warning | DiagnosticKind::Input => 1,
        DiagnosticKind::Usage => 2,
        DiagnosticKind::Device => 3,
        DiagnosticKind::Output => 4,
        DiagnosticKind::Mismatch => 5,
    }
}

/// `pellucid scene.rhai` means `pellucid view scene.rhai`.
fn with_default_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let command = Cli::command();
    let is_command = |word: &OsString| word == "help" || command.find_subcommand(word).is_some();
    let is_file =
        |word: &OsString| word.to_string_lossy().contains(['.', '/', '\\']) || std::path::Path::new(word).is_file();
    if arguments.iter().skip(1).find(|word| is_command(word) || is_file(word)).is_some_and(|first| !is_command(first))
        && arguments.get(1).is_some_and(|first| is_file(first) || first.to_string_lossy().starts_with('-'))
    {
        arguments.insert(1, "view".into());
    }
    arguments
}

/// Runs the `pellucid` command with this process's arguments.
pub fn main() -> ExitCode {
    let parsed = Cli::command().try_get_matches_from(with_default_command(std::env::args_os().collect()));
    let (cli, matches) = match parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches))) {
        Ok(parsed) => parsed,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
        }
    };
    let terminal = Terminal::new(cli.quiet, cli.verbose);
    match run(cli.command, &matches, &terminal) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal.report(&error);
            ExitCode::from(exit_code(error.kind()))
        }
    }
}

fn run(command: Command, matches: &clap::ArgMatches, terminal: &Terminal) -> Result<()> {
    match command {
        Command::View(args) => view::run(args, terminal),
        Command::Render(args) => render::run(args, terminal),
        Command::Run(args) => check::run_script(args, terminal),
        Command::Check(args) => check::run(args, terminal),
        Command::Explain(args) => explain::run(args, terminal),
        Command::Export(args) => export::run(args, terminal),
        Command::Blend(args) => blend::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::New(args) => new::run(&args, terminal),
        Command::Learn(args) => learn::run(args, terminal),
        Command::Submit(args) => submit::run(args, matches.subcommand().map_or(matches, |(_, own)| own), terminal),
        Command::Grade(args) => grade::run(args, terminal),
        Command::Publish(args) => publish::run(args, terminal),
        Command::Lsp(args) => lsp::run(args),
        Command::Reference => print(&crate::script::manual_page()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pellucid", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}
