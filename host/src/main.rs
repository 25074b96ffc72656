//! The `beamwright` command.

fn main() -> std::process::ExitCode {
    beamwright::cli::main()
}
