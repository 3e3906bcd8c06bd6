//! One man page for the command and all its subcommands.

use std::io::{self, Write};

use clap::{Command, CommandFactory};
use clap_mangen::Man;

const CLOSING_SECTIONS: &str = r".SH ENVIRONMENT
.TP
.B TOUCHCHAIN_SOCKET
The path of the control socket.
.TP
.B TOUCHCHAIN_LOG
How much to log: off, error, warn, info (the default) or debug.
.SH FILES
.TP
.I /etc/touchchain/config.toml
The settings, each explained in a comment.
.TP
.I /var/lib/touchchain
The calibration and saved values.
.TP
.I /usr/share/doc/touchchain
The full documentation.
";

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args) -> anyhow::Result<()> {
    let mut command = super::Cli::command().disable_help_subcommand(true);
    command.build();
    let (man, out) = (Man::new(command.clone()), &mut io::stdout().lock());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    describe_subcommands(&command, out)?;
    Ok(out.write_all(CLOSING_SECTIONS.as_bytes())?)
}

fn describe_subcommands(parent: &Command, out: &mut impl Write) -> io::Result<()> {
    for command in parent.get_subcommands().filter(|command| !command.is_hide_set()) {
        writeln!(out, ".SS {}", command.get_bin_name().unwrap_or(command.get_name()))?;
        let (man, mut sections) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        // What would be the sections of a page of its own become paragraphs.
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
        describe_subcommands(command, out)?;
    }
    Ok(())
}
