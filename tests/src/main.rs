//! The `beamwright` command, for the end-to-end tests.

fn main() -> std::process::ExitCode {
    beamwright::cli::main()
}
