//! Checks what a panel needs, and names the fix for whatever is wrong. It changes nothing.

mod access;
mod backlight;
mod behaviour;
pub(super) mod command;
mod devices;
mod report;

use std::path::Path;

use nix::sys::statvfs::{FsFlags, statvfs};

use self::report::{Finding, Report};
use crate::input;
use crate::runtime::config::Config;
use crate::scene::Scene;

pub(crate) fn examine(
    config_file: Option<&Path>,
    scene_file: Option<&Path>,
    socket: Option<&Path>,
) -> Report {
    let mut report = Report::default();
    let (config, finding) = config(config_file);
    report.add("config", [finding]);
    report.add("scene", [scene(scene_file.or(config.scene.as_deref()))]);
    report.add("groups", access::groups());
    let (findings, daemon) = devices::display(&config.host.display);
    report.add("display", findings);
    report.add("backlight", [backlight::check(&config.host.display)]);
    report.add("touch", devices::inputs(&input::survey(&config.host.input), daemon));
    report.add("noise", behaviour::touchscreens(socket, daemon));
    report.add("state", [state(&config.state_folder)]);
    report
}

fn config(given: Option<&Path>) -> (Config, Finding) {
    match (Config::load(given), Config::locate(given)) {
        (Ok(config), Some(path)) => (config, Finding::Fine(path.display().to_string())),
        (Ok(config), None) => (config, Finding::Fine("there is no file, so the defaults apply".into())),
        (Err(error), _) => (
            Config::default(),
            Finding::fault(error, "correct the file. The checks below assume the defaults"),
        ),
    }
}

fn scene(file: Option<&Path>) -> Finding {
    let Some(file) = file else { return Finding::Fine("none is set, so the built-in one is shown".into()) };
    match Scene::load(file).and_then(Scene::check_pictures) {
        Ok(_) => Finding::Fine(file.display().to_string()),
        Err(error) => Finding::fault(error, "correct the file; a running daemon reloads it when it is saved"),
    }
}

fn state(folder: &Path) -> Finding {
    let name = folder.display();
    // The folder is made at the first save.
    match folder.ancestors().find_map(|path| statvfs(path).ok()) {
        Some(disk) if disk.flags().contains(FsFlags::ST_RDONLY) => {
            Finding::Note(format!("{name} is read-only, so values and calibrations are not saved"))
        }
        Some(disk) if disk.blocks() > 0 && disk.blocks_available() == 0 => Finding::fault(
            format!("the disk that holds {name} is full, so nothing is saved"),
            "free some space, for example with `sudo apt clean`",
        ),
        _ => Finding::Fine(name.to_string()),
    }
}
