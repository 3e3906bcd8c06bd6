//! Keeps what is typed for the scene from also reaching a shell or a login prompt.

use std::fs::{self, File};
use std::{io, iter, process};

use nix::sys::termios::{self, FlushArg, LocalFlags, SetArg, SpecialCharacterIndices, Termios};
use nix::{libc, unistd};

use super::ioctl::{KeyboardMode, Terminal};
use super::{open_terminal, terminal_number};

/// What was changed, and its value before.
pub(super) enum Muting {
    /// The terminal is someone else's, who must see no key at all.
    Off(KeyboardMode),
    /// The terminal is ours, so nobody reads it. The kernel still acts on Ctrl+Alt+F2.
    Unread(File, libc::termios),
    /// We are a background job: the shell keeps its keyboard, as the only way to stop us.
    Untouched,
}

impl Muting {
    pub fn begin(terminal: &Terminal) -> io::Result<Self> {
        // `sudo` puts a pseudo-terminal between us and the console, so our ancestors count too.
        if !lineage().any(|process| process.terminal == Some(terminal.number)) {
            let before = terminal.keyboard_mode()?;
            terminal.set_keyboard_mode(KeyboardMode::OFF)?;
            // Off is what a killed predecessor leaves behind.
            return Ok(Self::Off(if before == KeyboardMode::OFF { KeyboardMode::UNICODE } else { before }));
        }
        let ours = open_terminal("/dev/tty").or_else(|_| terminal.file.try_clone())?;
        if unistd::tcgetpgrp(&ours) != Ok(unistd::getpgrp()) {
            return Ok(Self::Untouched);
        }
        let before = termios::tcgetattr(&ours)?;
        let mut muted = before.clone();
        muted.local_flags.remove(LocalFlags::ECHO);
        // Ctrl+C ends a command that was typed, but must not end the service.
        if unistd::getsid(None) == Ok(unistd::getpid()) {
            muted.local_flags.remove(LocalFlags::ISIG);
        }
        // These would stop or kill us with the console still hidden.
        for key in
            [SpecialCharacterIndices::VSUSP, SpecialCharacterIndices::VQUIT, SpecialCharacterIndices::VSTOP]
        {
            muted.control_chars[key as usize] = termios::_POSIX_VDISABLE;
        }
        termios::tcsetattr(&ours, SetArg::TCSANOW, &muted)?;
        Ok(Self::Unread(ours, before.into()))
    }

    pub fn end(&self, terminal: &Terminal) -> nix::Result<()> {
        match self {
            Self::Off(before) => terminal.set_keyboard_mode(*before),
            Self::Unread(ours, before) => {
                termios::tcflush(ours, FlushArg::TCIFLUSH)?;
                termios::tcsetattr(ours, SetArg::TCSANOW, &Termios::from(*before))
            }
            Self::Untouched => Ok(()),
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Process {
    parent: u32,
    /// Its controlling terminal, if that is a virtual one.
    pub terminal: Option<u8>,
}

impl Process {
    fn read(pid: u32) -> Option<Self> {
        Self::parse(&fs::read_to_string(format!("/proc/{pid}/stat")).ok()?)
    }

    fn parse(stat: &str) -> Option<Self> {
        // After the name, which may hold anything: state, parent, group, session, terminal.
        let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
        let parent = fields.nth(1)?.parse().ok()?;
        Some(Self { parent, terminal: fields.nth(2)?.parse().ok().and_then(terminal_number) })
    }
}

/// This process, its parent and so on, as far as they can be seen.
pub(super) fn lineage() -> impl Iterator<Item = Process> {
    iter::successors(Process::read(process::id()), |child| Process::read(child.parent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_virtual_terminal_counts_as_a_console() {
        let terminal =
            |device: u32| Process::parse(&format!("9 (a) b) S 1 9 9 {device} 9 0")).unwrap().terminal;
        let (tty7, serial, pseudo) = (0x407, 0x440, 0x8801);
        assert_eq!([tty7, serial, pseudo, 0].map(terminal), [Some(7), None, None, None]);
    }
}
