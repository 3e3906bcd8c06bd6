//! Keeps the text console off the screen for as long as a [`Console`] lives.

mod ioctl;
mod keyboard;
mod signals;

use std::fs::{self, File};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};

use nix::libc;
use nix::sys::stat::{major, minor};

use self::ioctl::{Drawing, Switching, Terminal};
use self::keyboard::Muting;
pub(super) use self::signals::{Switch, Switches};

/// Dropping it gives the console back, which an unwinding panic does too.
pub(super) struct Console {
    terminal: Terminal,
    muting: Muting,
    /// The terminal that was in front before, which may have the login prompt.
    displaced: Option<u8>,
}

impl Console {
    /// Takes our own virtual terminal and brings it to the front. Without one, it takes the one in
    /// front, which needs root. `Switches` must be listened to, or a switch away never completes.
    pub fn take(_: &Switches) -> io::Result<Self> {
        let terminal = own_terminal().map_or_else(front_terminal, Ok)?;
        terminal.set_drawing(Drawing::Graphics)?;
        let mut console = Self { terminal, muting: Muting::Untouched, displaced: front_number() };
        console.muting = Muting::begin(&console.terminal)?;
        console
            .terminal
            .set_switching(Switching::Announced { leaving: signals::LEAVING, back: signals::BACK })?;
        console.terminal.switch_to(console.terminal.number)?;
        Ok(console)
    }

    /// Lets an announced switch go ahead. False if none was announced, and someone else sent the signal.
    pub fn allow_switch(&self) -> bool {
        self.terminal.allow_switch().is_ok()
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        let displaced = self.displaced.filter(|_| front_number() == Some(self.terminal.number));
        // Text, not what we found: that may be what a killed predecessor left.
        let results = [
            self.terminal.set_switching(Switching::Automatic),
            self.muting.end(&self.terminal),
            self.terminal.set_drawing(Drawing::Text),
            displaced.map_or(Ok(()), |number| self.terminal.switch_to(number)),
        ];
        if let Some(error) = results.into_iter().find_map(Result::err) {
            tracing::warn!("cannot give tty{} back: {error}", self.terminal.number);
        }
    }
}

fn terminal_number(device: u64) -> Option<u8> {
    (major(device) == 4 && (1..=63).contains(&minor(device))).then(|| minor(device) as u8)
}

fn open_terminal(path: &str) -> io::Result<File> {
    File::options().read(true).write(true).custom_flags(libc::O_NOCTTY).open(path)
}

/// The one that systemd or a login gave us. A service may not be allowed to open it by name.
fn own_terminal() -> Option<Terminal> {
    let standard_input = || {
        let file = File::from(io::stdin().as_fd().try_clone_to_owned().ok()?);
        Some(Terminal { number: terminal_number(file.metadata().ok()?.rdev())?, file })
    };
    standard_input().or_else(|| {
        Some(Terminal {
            number: keyboard::lineage().next()?.terminal?,
            file: open_terminal("/dev/tty").ok()?,
        })
    })
}

fn front_number() -> Option<u8> {
    fs::read_to_string("/sys/class/tty/tty0/active").ok()?.trim().strip_prefix("tty")?.parse().ok()
}

fn front_terminal() -> io::Result<Terminal> {
    let number = front_number().ok_or(io::ErrorKind::NotFound)?;
    Ok(Terminal { file: open_terminal(&format!("/dev/tty{number}"))?, number })
}
