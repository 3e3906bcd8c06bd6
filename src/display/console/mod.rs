//! Keeps the text console off the screen for as long as a [`Console`] lives.

mod abort;
mod ioctl;
mod keyboard;
mod signals;

use std::fs::{self, File};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::sync::Arc;

use nix::libc;
use nix::sys::stat::{major, minor};

use self::abort::AbortGuard;
use self::ioctl::{Drawing, Switching, Terminal};
use self::keyboard::Muting;
pub(super) use self::signals::{Switch, Switches};

/// Dropping it gives the console back, and so does an abort.
pub(super) struct Console {
    claim: Arc<Claim>,
    /// The terminal that was in front before, which may have the login prompt.
    displaced: Option<u8>,
    _on_abort: Option<AbortGuard>,
}

/// A terminal, and what was done to its keyboard.
struct Claim {
    terminal: Terminal,
    muting: Muting,
}

impl Claim {
    /// Tries every step, and returns the first error. A signal handler calls it, so it must not allocate.
    fn release(&self) -> nix::Result<()> {
        let switching = self.terminal.set_switching(Switching::Automatic);
        let keyboard = self.muting.end(&self.terminal);
        // Text, not what we found: that may be what a killed predecessor left.
        let drawing = self.terminal.set_drawing(Drawing::Text);
        switching.and(keyboard).and(drawing)
    }
}

impl Console {
    /// Takes our own virtual terminal and brings it to the front. Without one, it takes the one in
    /// front, which needs root. `Switches` must be listened to, or a switch away never completes.
    pub fn take(_: &Switches) -> io::Result<Self> {
        let terminal = own_terminal().map_or_else(front_terminal, Ok)?;
        terminal.set_drawing(Drawing::Graphics)?;
        let muting = Muting::begin(&terminal).inspect_err(|_| _ = terminal.set_drawing(Drawing::Text))?;
        let claim = Arc::new(Claim { terminal, muting });
        let on_abort = AbortGuard::new(claim.clone()).ok();
        let console = Self { claim, displaced: front_number(), _on_abort: on_abort };
        let terminal = &console.claim.terminal;
        terminal.set_switching(Switching::Announced { leaving: signals::LEAVING, back: signals::BACK })?;
        terminal.switch_to(terminal.number)?;
        Ok(console)
    }

    /// Lets an announced switch go ahead. False if none was announced, and someone else sent the signal.
    pub fn allow_switch(&self) -> bool {
        self.claim.terminal.allow_switch().is_ok()
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        let terminal = &self.claim.terminal;
        let displaced = self.displaced.filter(|_| front_number() == Some(terminal.number));
        let released = self.claim.release();
        let switched = displaced.map_or(Ok(()), |number| terminal.switch_to(number));
        if let Err(error) = released.and(switched) {
            tracing::warn!("cannot give tty{} back: {error}", terminal.number);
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
