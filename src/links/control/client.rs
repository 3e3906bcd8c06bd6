//! The blocking end of the control socket, for `ctl`.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Duration;

use super::address::connect;
use super::protocol::{Fields, Reply, Request, request_line, watch_line};

const PATIENCE: Duration = Duration::from_secs(30);
/// Room for a screenshot of noise on a 4K display.
const LONGEST_REPLY_BYTES: u64 = 64 << 20;

pub(crate) struct Client(BufReader<UnixStream>);

impl Client {
    /// Connects to the daemon at `path`, or else wherever one is found.
    pub fn connect(path: Option<&Path>) -> io::Result<Self> {
        let stream = connect(path)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        Ok(Self(BufReader::new(stream)))
    }

    /// A refusal is an error that holds the daemon's words.
    pub fn ask(&mut self, request: &Request) -> io::Result<Reply> {
        self.exchange(&request_line(request))
    }

    /// Hands each line of the stream to `each`, newline included, until that or the connection fails.
    pub fn watch(mut self, mut each: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        self.exchange(&watch_line())?;
        self.0.get_ref().set_read_timeout(None)?;
        loop {
            let line = self.read_line()?;
            if let Some(why) = Fields::parse(&line).map_err(io::Error::other)?.refusal() {
                return Err(io::Error::other(why));
            }
            each(&line)?;
        }
    }

    fn exchange(&mut self, line: &[u8]) -> io::Result<Reply> {
        // If the daemon hung up on us, its reason is waiting to be read.
        let _ = self.0.get_mut().write_all(line);
        Fields::parse(&self.read_line()?).and_then(Fields::into_reply).map_err(io::Error::other)
    }

    fn read_line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        match self.0.by_ref().take(LONGEST_REPLY_BYTES).read_until(b'\n', &mut line) {
            Ok(_) if line.ends_with(b"\n") => Ok(line),
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                Err(io::Error::other(format!("the daemon did not answer in {} s", PATIENCE.as_secs())))
            }
            Ok(_) | Err(_) => Err(io::Error::other("the daemon closed the connection")),
        }
    }
}
