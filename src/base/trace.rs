//! The trace: one JSON line for each thing that happens to a touch.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

use serde::{Serialize, Serializer};

use crate::base::time::Timestamp;
use crate::base::value::Value;

/// Where trace lines go, if anywhere. Clones write to the same place.
#[derive(Clone, Default)]
pub(crate) struct Trace(Option<Rc<RefCell<Sink>>>);

struct Sink {
    output: Box<dyn Write>,
    start: Timestamp,
    line: Vec<u8>,
    failure: Option<io::Error>,
    /// A failed write may have left half a line behind.
    torn: bool,
    concealing: bool,
    concealed_contacts: Vec<u64>,
}

/// A coordinate, written to a hundredth of a point.
#[derive(Clone, Copy)]
pub(crate) struct Rounded(pub f32);

impl Serialize for Rounded {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::Number((f64::from(self.0) * 100.0).round() / 100.0).serialize(serializer)
    }
}

impl Trace {
    /// A trace that goes nowhere and costs nothing.
    pub fn off() -> Self {
        Self(None)
    }

    /// A trace whose times count from `start`. Each line is flushed.
    pub fn new(output: impl Write + 'static, start: Timestamp) -> Self {
        Self(Some(Rc::new(RefCell::new(Sink {
            output: Box::new(output),
            start,
            line: Vec::new(),
            failure: None,
            torn: false,
            concealing: false,
            concealed_contacts: Vec::new(),
        }))))
    }

    /// A trace to the file that `--trace` names, with `-` for standard output.
    pub fn open(path: &Path, start: Timestamp) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::new(io::stdout(), start));
        }
        let explained = |error: io::Error| {
            io::Error::new(error.kind(), format!("cannot write the trace to {}: {error}", path.display()))
        };
        Ok(Self::new(File::create(path).map_err(explained)?, start))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Writes `{"type": kind, "t": .., ..fields}`.
    pub fn write(&self, kind: &str, time: Timestamp, fields: impl Serialize) {
        #[derive(Serialize)]
        struct Line<'a, F> {
            r#type: &'a str,
            t: f64,
            #[serde(flatten)]
            fields: F,
        }
        let Some(sink) = &self.0 else { return };
        let sink = &mut *sink.borrow_mut();
        sink.line.clear();
        if sink.torn {
            sink.line.push(b'\n');
        }
        let t = (time - sink.start).as_micros() as f64 / 1e6;
        let written = serde_json::to_writer(&mut sink.line, &Line { r#type: kind, t, fields })
            .map_err(io::Error::from)
            .and_then(|()| {
                sink.line.push(b'\n');
                sink.output.write_all(&sink.line)?;
                sink.output.flush()
            });
        sink.torn = written.is_err();
        if let Err(error) = written {
            sink.failure.get_or_insert(error);
        }
    }

    /// Whether a line that tells where the contact with this number is may be written, and would go anywhere.
    pub fn shows_contact(&self, contact: u64) -> bool {
        self.0
            .as_ref()
            .map(|sink| sink.borrow())
            .is_some_and(|sink| !sink.concealing && !sink.concealed_contacts.contains(&contact))
    }

    /// A contact that lands while a secret is being typed stays concealed until it ends.
    pub fn begin_contact(&self, contact: u64) {
        if let Some(mut sink) = self.0.as_ref().map(|sink| sink.borrow_mut()).filter(|sink| sink.concealing) {
            sink.concealed_contacts.push(contact);
        }
    }

    pub fn conceals_contact(&self, contact: u64) -> bool {
        self.0.as_ref().is_some_and(|sink| sink.borrow().concealed_contacts.contains(&contact))
    }

    pub fn end_contact(&self, contact: u64) {
        if let Some(sink) = &self.0 {
            sink.borrow_mut().concealed_contacts.retain(|&other| other != contact);
        }
    }

    /// While a secret is being typed, where the fingers land would give it away.
    pub fn conceal_new_contacts(&self, concealing: bool) {
        if let Some(sink) = &self.0 {
            sink.borrow_mut().concealing = concealing;
        }
    }

    /// The first error since this was last asked. Writing is tried again with every line.
    pub fn take_failure(&self) -> Option<io::Error> {
        self.0.as_ref()?.borrow_mut().failure.take()
    }
}

/// A trace's output in memory. Clones share it.
#[derive(Clone, Default)]
pub(crate) struct Transcript(Rc<RefCell<Vec<u8>>>);

impl Transcript {
    /// What was written since this was last called.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

impl Write for Transcript {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
