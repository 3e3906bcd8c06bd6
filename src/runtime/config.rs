//! The config file. Each subsystem defines its own section, and this puts them together.

use std::env;
use std::path::{Path, PathBuf};

use nix::unistd::{AccessFlags, Uid, access};
use serde::Deserialize;
use toml::Spanned;

use crate::base::text_file::{Diagnostic, TextFile};
use crate::display::DisplayConfig;
use crate::input::{InputConfig, KeyboardConfig, MotionConfig, RemoteConfig, TouchConfig};
use crate::links::{CommandsConfig, MqttConfig};
use crate::runtime::host::{HostConfig, IdleConfig};
use crate::shell::{AppSection, ShellConfig, ShellSection};
use crate::ui::Thresholds;

pub(crate) const DEFAULT_PATH: &str = "/etc/touchchain/config.toml";
/// Names another file than the default, also for apps, which have no `--config`.
const PATH_VARIABLE: &str = "TOUCHCHAIN_CONFIG";
pub(crate) const SYSTEM_STATE_FOLDER: &str = "/var/lib/touchchain";
const FORMAT: i64 = 1;
const SIZE_LIMIT_MIB: u64 = 1;

#[derive(Clone, Debug)]
pub(crate) struct Config {
    pub scene: Option<PathBuf>,
    pub state_folder: PathBuf,
    pub host: HostConfig,
    pub gestures: Thresholds,
    pub shell: ShellConfig,
    pub commands: CommandsConfig,
    pub mqtt: Option<MqttConfig>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: i64,
    scene: Option<PathBuf>,
    state_folder: Option<PathBuf>,
    display: DisplayConfig,
    touch: TouchConfig,
    keyboard: KeyboardConfig,
    remote: RemoteConfig,
    motion: MotionConfig,
    idle: IdleConfig,
    gestures: Thresholds,
    shell: ShellSection,
    app: Vec<AppSection>,
    commands: CommandsConfig,
    mqtt: Option<MqttConfig>,
}

/// Read first, so that a newer file is refused for its format and not for a key that is new in it.
#[derive(Deserialize)]
struct Header {
    format: Option<Spanned<i64>>,
}

impl Config {
    /// The file that [`Self::load`] reads. Only the default one may be missing.
    pub fn locate(given: Option<&Path>) -> Option<PathBuf> {
        let default = || Some(PathBuf::from(DEFAULT_PATH)).filter(|path| path.try_exists().unwrap_or(true));
        given.map(Path::to_owned).or_else(|| path_from(PATH_VARIABLE)).or_else(default)
    }

    pub fn load(given: Option<&Path>) -> Result<Self, Diagnostic> {
        // Naming the null device is the usual way to ask for no settings.
        let path = Self::locate(given).filter(|path| path != Path::new("/dev/null"));
        let Some(path) = path else { return Ok(Self::default()) };
        Self::parse(&TextFile::read(&path, SIZE_LIMIT_MIB)?, path.parent().unwrap_or(Path::new("")))
    }

    /// For a command that runs once, whose config may come from a pipe.
    pub fn load_stream(path: &Path) -> Result<Self, Diagnostic> {
        Self::parse(&TextFile::read_stream(path, SIZE_LIMIT_MIB)?, path.parent().unwrap_or(Path::new("")))
    }

    /// Relative paths start from `folder`.
    pub fn parse(text_file: &TextFile, folder: &Path) -> Result<Self, Diagnostic> {
        if let Some(format) =
            text_file.parse_toml::<Header>()?.format.filter(|format| *format.get_ref() != FORMAT)
        {
            let cause =
                format!("this touchchain reads only config format {FORMAT}; a later format needs an upgrade");
            return Err(text_file.error(format.span(), cause));
        }
        let mut file: File = text_file.parse_toml()?;
        let shell =
            ShellConfig::new(std::mem::take(&mut file.shell), std::mem::take(&mut file.app), text_file)?;
        Ok(Self::assemble(file, shell, folder))
    }

    fn assemble(file: File, shell: ShellConfig, folder: &Path) -> Self {
        let File { display, touch, keyboard, remote, motion, idle, gestures, commands, mqtt, .. } = file;
        let state_folder = file.state_folder.map_or_else(default_state_folder, |path| folder.join(path));
        let input = InputConfig { touch, keyboard, remote, motion, state_folder: Some(state_folder.clone()) };
        Self {
            scene: file.scene.map(|path| folder.join(path)),
            state_folder,
            host: HostConfig { display, input, idle },
            gestures,
            shell,
            commands,
            mqtt,
        }
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::assemble(File::default(), ShellConfig::default(), Path::new(""))
    }
}

fn default_state_folder() -> PathBuf {
    // systemd separates several with colons.
    let from_systemd = path_from("STATE_DIRECTORY").and_then(|folders| env::split_paths(&folders).next());
    let is_system = Uid::effective().is_root() || access(SYSTEM_STATE_FOLDER, AccessFlags::W_OK).is_ok();
    let users = || path_from("XDG_STATE_HOME").or_else(|| Some(path_from("HOME")?.join(".local/state")));
    from_systemd
        .or_else(|| users().filter(|_| !is_system).map(|folder| folder.join("touchchain")))
        .unwrap_or_else(|| SYSTEM_STATE_FOLDER.into())
}

fn path_from(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::os::fd::AsRawFd;

    use super::*;

    fn parse(text: &str) -> Result<Config, String> {
        Config::parse(&TextFile::new("config.toml", text), Path::new("/etc/panel"))
            .map_err(|error| error.to_string())
    }

    #[test]
    fn paths_start_from_the_files_folder() {
        let config = parse("scene = 'home.toml'\nstate_folder = '/srv/state'").unwrap();
        assert_eq!(config.scene.as_deref(), Some(Path::new("/etc/panel/home.toml")));
        assert_eq!(config.host.input.state_folder.as_deref(), Some(Path::new("/srv/state")));
    }

    #[test]
    fn the_null_device_is_no_settings_and_a_pipe_is_read_only_as_a_stream() {
        assert!(Config::load(Some(Path::new("/dev/null"))).unwrap().scene.is_none());

        let (reader, mut writer) = std::io::pipe().unwrap();
        writer.write_all(b"scene = '/srv/piped.toml'").unwrap();
        drop(writer);
        let path = PathBuf::from(format!("/proc/self/fd/{}", reader.as_raw_fd()));
        assert!(Config::load(Some(&path)).unwrap_err().to_string().contains("pipe"));
        assert_eq!(Config::load_stream(&path).unwrap().scene, Some("/srv/piped.toml".into()));
    }

    /// The shipped file, with its commented keys switched on.
    fn shipped_in_full() -> String {
        let is_setting = |line: &&str| line.starts_with(|c: char| c == '[' || c.is_ascii_lowercase());
        let lines = include_str!("../../config/config.toml").lines().map(|line| line.trim_start_matches('#'));
        lines.filter(is_setting).flat_map(|line| [line, "\n"]).collect()
    }

    #[test]
    fn the_shipped_file_loads_as_it_is_and_with_every_key_switched_on() {
        let (shipped, full) =
            (parse(include_str!("../../config/config.toml")).unwrap(), parse(&shipped_in_full()).unwrap());
        assert_eq!(shipped.scene.as_deref(), Some(Path::new("/etc/panel/scene.toml")));
        assert!(shipped.mqtt.is_none() && full.mqtt.is_some());
        assert_eq!((full.gestures, full.host.idle, full.commands), Default::default());
    }

    #[test]
    fn the_shipped_file_shows_every_key() {
        let shipped: toml::Table = shipped_in_full().parse().unwrap();
        let sections =
            shipped.iter().filter_map(|(name, value)| Some((format!("[{name}]"), value.as_table()?)));
        for (header, table) in sections.chain([(String::new(), &shipped)]) {
            // Refusing an unknown key, serde lists the known ones.
            let refusal = toml::from_str::<File>(&format!("{header}\nunknown = 1")).err().unwrap();
            let keys: Vec<&str> = refusal.message().split('`').skip(3).step_by(2).collect();
            assert!(!keys.is_empty() && keys.iter().all(|key| table.contains_key(*key)), "{header} {keys:?}");
        }
    }

    #[test]
    fn each_mistake_gets_its_line_and_cause() {
        let app = "[[app]]\nname = 'paint'\nrun = ['paint']";
        let cases = [
            ("hologram = true\nformat = 2".into(), 2, "only config format 1"),
            ("\n[dispaly]".into(), 2, "did you mean `display`?"),
            ("[idle]\nbrightness = 140".into(), 2, "from 1 to 100"),
            ("[idle]\nblank_after = -1".into(), 2, "0 for never"),
            ("[idle]\ndim_after = nan".into(), 2, "0 for never"),
            ("[gestures]\nlong_press = 'long'".into(), 2, "expected a number"),
            ("[[app]]\nname = 'paint'\nrun = []".into(), 3, "needs a program"),
            ("[[app]]\nname = 'a/b'\nrun = ['x']".into(), 2, "letters"),
            (format!("{app}\n{app}"), 5, "already has this name"),
            (format!("{app}\n[shell]\nkiosk = 'pain'"), 5, "did you mean `paint`?"),
        ];
        for (text, line, cause) in cases {
            let error = parse(&text).unwrap_err();
            assert!(error.starts_with(&format!("config.toml:{line}:")) && error.contains(cause), "{error}");
        }
    }
}
