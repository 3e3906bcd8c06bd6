//! The `touchchain` command.

fn main() -> std::process::ExitCode {
    touchchain::cli::main()
}
