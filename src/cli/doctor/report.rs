//! What the checks found, and how it is printed.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Finding {
    Fine(String),
    /// Worth knowing, but nothing that keeps the panel from working.
    Note(String),
    Fault {
        what: String,
        fix: String,
    },
}

impl Finding {
    pub fn fault(what: impl ToString, fix: impl Into<String>) -> Self {
        Self::Fault { what: what.to_string(), fix: fix.into() }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Report(Vec<(&'static str, Finding)>);

impl Report {
    pub(super) fn add(&mut self, subject: &'static str, findings: impl IntoIterator<Item = Finding>) {
        self.0.extend(findings.into_iter().map(|finding| (subject, finding)));
    }

    pub fn faults(&self) -> usize {
        self.0.iter().filter(|(_, finding)| matches!(finding, Finding::Fault { .. })).count()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (subject, finding) in &self.0 {
            let (mut verdict, text) = match finding {
                Finding::Fine(text) => ("ok", text.clone()),
                Finding::Note(text) => ("note", text.clone()),
                Finding::Fault { what, fix } => ("FAULT", format!("{}\nfix: {fix}", what.trim_end())),
            };
            let mut subject = *subject;
            for line in text.lines() {
                writeln!(f, "{verdict:<6} {subject:<10} {line}")?;
                (verdict, subject) = ("", "");
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_is_counted_and_printed_with_its_fix_below() {
        let mut report = Report::default();
        report.add("backlight", [Finding::Note("none".into())]);
        report.add("touch", [Finding::fault("gone", "plug it in")]);
        assert_eq!(report.faults(), 1);
        let expected =
            ["note   backlight  none", "FAULT  touch      gone", "                  fix: plug it in"];
        assert_eq!(report.to_string().lines().collect::<Vec<_>>(), expected);
    }
}
