//! The `[shell]` and `[[app]]` sections of the config file.

use serde::Deserialize;
use toml::Spanned;

use crate::base::text_file::{Diagnostic, TextFile, unknown_name};

const LONGEST_NAME: usize = 64;

/// `[shell]`
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ShellSection {
    home_swipe: Option<bool>,
    kiosk: Option<Spanned<String>>,
}

/// `[[app]]`
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct AppSection {
    name: Spanned<String>,
    run: Spanned<Vec<String>>,
}

/// An app that can be launched.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Listing {
    pub name: String,
    pub program: String,
    pub arguments: Vec<String>,
}

/// Both sections, checked against each other.
#[derive(Clone, Debug, Default)]
pub(crate) struct ShellConfig {
    pub(super) apps: Vec<Listing>,
    pub(super) kiosk: Option<String>,
    home_swipe: Option<bool>,
}

impl ShellConfig {
    pub fn new(
        shell: ShellSection,
        sections: Vec<AppSection>,
        text_file: &TextFile,
    ) -> Result<Self, Diagnostic> {
        let mut apps: Vec<Listing> = Vec::new();
        for AppSection { name, run } in sections {
            check_name(name.get_ref()).map_err(|cause| text_file.error(name.span(), cause))?;
            if apps.iter().any(|app| app.name == *name.get_ref()) {
                return Err(text_file.error(name.span(), "another app already has this name"));
            }
            let Some((program, arguments)) =
                run.get_ref().split_first().filter(|(first, _)| !first.is_empty())
            else {
                return Err(text_file.error(run.span(), "`run` needs a program, and then any arguments"));
            };
            apps.push(Listing {
                name: name.into_inner(),
                program: program.clone(),
                arguments: arguments.into(),
            });
        }
        let names = || apps.iter().map(|app| app.name.as_str());
        if let Some(kiosk) = &shell.kiosk
            && !names().any(|name| name == kiosk.get_ref())
        {
            return Err(text_file.error(kiosk.span(), unknown_name("app", kiosk.get_ref(), names())));
        }
        Ok(Self { apps, kiosk: shell.kiosk.map(Spanned::into_inner), home_swipe: shell.home_swipe })
    }

    pub(super) fn has_home_swipe(&self) -> bool {
        self.home_swipe.unwrap_or(self.kiosk.is_none())
    }
}

/// Names reach the log and the screen, so they are short and plain.
pub(super) fn check_name(name: &str) -> Result<(), String> {
    let is_plain = |c: char| c.is_alphanumeric() || "-_. ".contains(c);
    if (1..=LONGEST_NAME).contains(&name.chars().count()) && name.chars().all(is_plain) {
        return Ok(());
    }
    Err(format!("an app's name is 1 to {LONGEST_NAME} letters, digits, spaces, dots, hyphens or underscores"))
}
