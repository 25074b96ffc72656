//! The command line. Each command parses, calls the library and fills a report.

mod aperture;
mod beam;
mod calibrate;
mod convert;
mod device;
mod grid;
mod horn;
mod init;
mod inspect;
mod out;
mod pattern;
mod pulse;
mod reflector;
mod report;
mod steer;
mod sweep;
mod synth;
mod target;
mod tolerance;
mod verify;
mod waves;

use crate::progress::{self, Otherwise};
use crate::{Error, Result};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use out::Out;
use report::Report;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

/// Steer, calibrate and verify phased arrays; analyse horns, apertures and reflectors.
///
/// Angles are in degrees. Lengths and frequencies carry a unit: 14mm, 5.5lambda, 10GHz.
/// Exit status: 0 success, 1 a check failed or the device did not answer, 2 bad input.
#[derive(Debug, Parser)]
#[command(name = "beamwright", bin_name = "beamwright", version, max_term_width = 100)]
#[command(after_help = "Examples:
  beamwright init array.toml
  beamwright pattern array.toml --theta 30 --out beam.png
  beamwright verify array.toml")]
struct Cli {
    /// Print one JSON object instead of a summary
    #[arg(long, global = true, display_order = 900)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Init(init::Args),
    Steer(steer::Args),
    Pattern(Box<pattern::Args>),
    Sweep(Box<sweep::Args>),
    Verify(verify::Args),
    Device(device::Args),
    Calibrate(calibrate::Args),
    Synth(Box<synth::Args>),
    Tolerance(Box<tolerance::Args>),
    Horn(Box<horn::Args>),
    Aperture(Box<aperture::Args>),
    Pulse(Box<pulse::Args>),
    Reflector(Box<reflector::Args>),
    Waves(Box<waves::Args>),
    Inspect(inspect::Args),
    Convert(convert::Args),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Examples:\n  beamwright completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(&self, report: &mut Report) -> Result<()> {
        match self {
            Self::Init(args) => args.run(report),
            Self::Steer(args) => args.run(report),
            Self::Pattern(args) => args.run(report),
            Self::Sweep(args) => args.run(report),
            Self::Verify(args) => args.run(report),
            Self::Device(args) => args.run(report),
            Self::Calibrate(args) => args.run(report),
            Self::Synth(args) => args.run(report),
            Self::Tolerance(args) => args.run(report),
            Self::Horn(args) => args.run(report),
            Self::Aperture(args) => args.run(report),
            Self::Pulse(args) => args.run(report),
            Self::Reflector(args) => args.run(report),
            Self::Waves(args) => args.run(report),
            Self::Inspect(args) => args.run(report),
            Self::Convert(args) => args.run(report),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "beamwright", &mut script);
                let script = String::from_utf8_lossy(&script);
                report.line(&script);
                report.data("script", script);
                Ok(())
            }
        }
    }
}

/// Lets the value of every flag begin with a minus, as in `--at -20,45` or `--z -3mm`.
fn accept_negative_values(command: clap::Command) -> clap::Command {
    command.mut_subcommands(accept_negative_values).mut_args(|arg| {
        let takes_one_value = !arg.is_positional()
            && arg.get_action().takes_values()
            && arg.get_num_args().is_none_or(|count| count.max_values() == 1);
        if takes_one_value { arg.allow_hyphen_values(true) } else { arg }
    })
}

/// Begins the examples of each command with the line that writes their files, if they name any.
fn offer_examples(command: clap::Command) -> clap::Command {
    let command = command.mut_subcommands(offer_examples);
    match command.get_after_help().map(ToString::to_string) {
        Some(help) if help.contains("examples/") => command.after_help(help.replacen(
            "Examples:\n",
            "Examples:\n  beamwright init --example all\n",
            1,
        )),
        _ => command,
    }
}

/// Runs the command that the process was given, and returns its exit status.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// Runs the command with these `arguments`, of which the first names the program, and returns its
/// exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut grammar = offer_examples(accept_negative_values(Cli::command()));
    let parsed = grammar
        .try_get_matches_from_mut(arguments)
        .and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let (cli, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let mut report = Report::default();
    let is_open_ended = matches!(&cli.command, Command::Device(args) if args.serves());
    let shown = progress::show(if is_open_ended { Otherwise::Rest } else { Otherwise::Spin });
    let _guard = crate::output::InputGuard::new();
    let outcome = cli.command.run(&mut report);
    drop(shown);
    if let Err(error) = &outcome {
        report = Report::default();
        report.fail(in_flags(error, &grammar, &matches));
    }

    let mut stdout = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let printed =
        if cli.json { report.write_json(&mut stdout) } else { report.write_summary(&mut stdout) };
    // A reader that has seen enough, such as `head`, is no failure.
    match printed.and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            report.fail(format!("cannot print the result: {cause}"));
        }
        _ => {}
    }
    for (kind, messages) in [("warning", report.warnings()), ("error", report.failures())] {
        for message in messages {
            let _ = writeln!(io::stderr(), "{kind}: {message}");
        }
    }
    match outcome {
        Err(error) if error.is_bad_input() => 2,
        _ => u8::from(!report.failures().is_empty()),
    }
}

/// The message of `error`, with the library's names of arguments spelt as the flags of the
/// command that ran.
fn in_flags(error: &Error, command: &clap::Command, matches: &clap::ArgMatches) -> String {
    let inner =
        matches.subcommand().and_then(|(name, m)| Some((command.find_subcommand(name)?, m)));
    if let Some((command, matches)) = inner {
        return in_flags(error, command, matches);
    }
    let flag = |name: &str| {
        let spelt = name.replace('_', "-");
        let find =
            |name| command.get_arguments().filter_map(clap::Arg::get_long).find(|&l| l == name);
        // A list such as `nulls` comes from a repeated flag such as `--null`.
        let long = find(&spelt[..]).or_else(|| find(spelt.strip_suffix('s')?));
        long.map(|long| format!("--{long}"))
    };
    error.clone().respelt(flag).to_string()
}
