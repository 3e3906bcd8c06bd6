//! A daemon in a folder of its own.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Output};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;
use tiny_skia::Pixmap;

/// Only a bound on how long a failure takes.
pub const PATIENCE: Duration = Duration::from_secs(60);

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10) + start.elapsed() / 10);
    }
}

pub struct Panel {
    folder: tempfile::TempDir,
    daemon: Option<Child>,
}

impl Panel {
    /// The config names the scene.
    pub fn new(scene: &str, config: &str) -> Self {
        let panel = Self { folder: tempfile::tempdir().unwrap(), daemon: None };
        panel.save("scene.toml", scene);
        panel.save("config.toml", &format!("scene = 'scene.toml'\nstate_folder = 'state'\n{config}"));
        panel
    }

    pub fn running(scene: &str, config: &str) -> Self {
        let mut panel = Self::new(scene, config);
        panel.start(&mut panel.run_command());
        panel
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Saves as editors do, by renaming.
    pub fn save(&self, name: &str, text: &str) {
        fs::write(self.path("draft"), text).unwrap();
        fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    pub fn run_command(&self) -> Command {
        let mut command = self.touchchain();
        command.args(["run", "--headless", "--config", "config.toml"]).env_remove("NOTIFY_SOCKET");
        command
    }

    /// Returns when the daemon answers.
    pub fn start(&mut self, command: &mut Command) {
        let [stdout, log] = ["stdout", "log"].map(|name| File::create(self.path(name)).unwrap());
        self.daemon = Some(command.stdout(stdout).stderr(log).spawn().unwrap());
        wait_until("the daemon answers", || {
            assert_eq!(self.daemon.as_mut().unwrap().try_wait().unwrap(), None, "the daemon exited");
            self.try_ctl(&["status"]).status.success()
        });
    }

    pub fn pid(&self) -> u32 {
        self.daemon.as_ref().unwrap().id()
    }

    pub fn stop(&mut self, signal: Signal) -> ExitStatus {
        kill(Pid::from_raw(self.pid().cast_signed()), signal).unwrap();
        self.daemon.take().unwrap().wait().unwrap()
    }

    #[track_caller]
    pub fn ctl(&self, arguments: &[&str]) -> String {
        let output = self.try_ctl(arguments);
        assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().trim_end().into()
    }

    /// The message of a request that must fail.
    #[track_caller]
    pub fn refusal(&self, arguments: &[&str]) -> String {
        let output = self.try_ctl(arguments);
        assert!(!output.status.success(), "{arguments:?} succeeded");
        String::from_utf8(output.stderr).unwrap()
    }

    pub fn status(&self) -> Value {
        serde_json::from_str(&self.ctl(&["status"])).unwrap()
    }

    pub fn screenshot(&self) -> Pixmap {
        self.ctl(&["screenshot", "screen.png"]);
        Pixmap::load_png(self.path("screen.png")).unwrap()
    }

    /// As 0xRRGGBB.
    pub fn color_at(&self, x: u32, y: u32) -> u32 {
        let pixel = self.screenshot().pixel(x, y).unwrap();
        u32::from_be_bytes([0, pixel.red(), pixel.green(), pixel.blue()])
    }

    fn try_ctl(&self, arguments: &[&str]) -> Output {
        self.touchchain().args(["ctl", "--socket", "socket"]).args(arguments).output().unwrap()
    }

    fn touchchain(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_touchchain"));
        command.current_dir(self.folder.path()).env("TOUCHCHAIN_SOCKET", self.path("socket"));
        command
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        if let Some(mut daemon) = self.daemon.take() {
            let _ = daemon.kill().and_then(|()| daemon.wait());
        }
        if std::thread::panicking() {
            eprintln!("--- the daemon's log ---\n{}", self.read("log"));
        }
    }
}
