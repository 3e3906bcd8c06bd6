//! The daemon as a process: how soon it shows a scene, and in how much memory.

use std::fmt::Write as _;
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use anyhow::{Context, bail, ensure};

use crate::Figures;
use crate::scenes::{GRID, Screen};
use crate::timing::median;

const DEFAULT_SCENE: &str = include_str!("../../config/scene.toml");
const PATIENCE: Duration = Duration::from_secs(20);
const POLL: Duration = Duration::from_micros(200);
const STARTS: usize = 15;
/// Long enough for the default scene's readings to come in and be drawn.
const SETTLING: Duration = Duration::from_secs(5);

/// A headless daemon at 800x480, with all its files in one folder. Dropping it stops it.
pub struct Daemon {
    process: Child,
    started: Instant,
    folder: tempfile::TempDir,
}

impl Daemon {
    pub fn start(scene: &str) -> anyhow::Result<Self> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("scene.toml"), scene)?;
        fs::write(folder.path().join("config.toml"), "state_folder = \"state\"\n")?;
        let mut command = Command::new(program()?);
        command.args("run --headless --config config.toml --scene scene.toml --socket socket".split(' '));
        command
            .current_dir(&folder)
            .env_remove("NOTIFY_SOCKET")
            .env("TOUCHCHAIN_LOG", "warn")
            .stdin(Stdio::null());
        let started = Instant::now();
        Ok(Self { process: command.spawn().context("cannot start the daemon")?, started, folder })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Milliseconds from just before the start until the status counts a frame.
    pub fn first_frame(&mut self) -> anyhow::Result<f64> {
        let socket = self.path("socket");
        while frames_shown(&socket).unwrap_or(0) == 0 {
            if let Some(status) = self.process.try_wait()? {
                bail!("the daemon stopped: {status}");
            }
            ensure!(self.started.elapsed() < PATIENCE, "the daemon shows no frame");
            thread::sleep(POLL);
        }
        Ok(self.started.elapsed().as_secs_f64() * 1e3)
    }

    /// One of the sizes in the process's status, in MiB.
    pub fn memory(&self, field: &str) -> anyhow::Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let size =
            status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':')?.strip_suffix("kB"));
        Ok(size.with_context(|| format!("no {field}"))?.trim().parse::<f64>()? / 1024.0)
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        // It may have stopped already.
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// `TOUCHCHAIN_BINARY` names another build to measure, such as the package's.
fn program() -> io::Result<PathBuf> {
    match env::var_os("TOUCHCHAIN_BINARY") {
        Some(path) => std::path::absolute(path),
        None => Ok(env::current_exe()?.with_file_name("touchchain")),
    }
}

/// Sends one line to the control socket, and reads the reply.
pub fn ask(socket: &Path, request: &str) -> Option<serde_json::Value> {
    let mut stream = UnixStream::connect(socket).ok()?;
    stream.set_read_timeout(Some(PATIENCE)).ok()?;
    stream.write_all(format!("{request}\n").as_bytes()).ok()?;
    let reply = BufReader::new(stream).lines().next()?.ok()?;
    serde_json::from_str(&reply).ok()
}

pub fn frames_shown(socket: &Path) -> Option<u64> {
    ask(socket, r#"{"version":1,"command":"status"}"#)?["status"]["frames"].as_u64()
}

fn median_first_frame(scene: &str) -> anyhow::Result<f64> {
    Ok(median((0..STARTS).map(|_| Daemon::start(scene)?.first_frame()).collect::<Result<_, _>>()?))
}

/// A scene file of the grid, with this many touchable views.
fn grid_scene(views: i32) -> anyhow::Result<String> {
    let (screen, mut scene) = (Screen::SEVEN_INCH, String::from("format = 2\n"));
    for outer in 0..views / GRID.pow(2) {
        writeln!(scene, "[[view]]\nid = \"c{outer}\"\nframe = {:?}", screen.container(outer))?;
        for inner in 0..GRID.pow(2) {
            let (frame, color) = (screen.cell(inner), crate::scenes::cell_color(inner));
            writeln!(scene, "[[view]]\nparent = \"c{outer}\"\nframe = {frame:?}\ncolor = \"#{color:06x}\"")?;
            writeln!(scene, "on_tap = {{ send = \"cell\" }}")?;
        }
    }
    Ok(scene)
}

pub fn measure() -> anyhow::Result<Figures> {
    let mut figures =
        vec![("default scene: first frame, ms (at most 30)".into(), median_first_frame(DEFAULT_SCENE)?)];
    let mut daemon = Daemon::start(DEFAULT_SCENE)?;
    daemon.first_frame()?;
    thread::sleep(SETTLING);
    figures.push(("default scene: peak resident, MiB (at most 12)".into(), daemon.memory("VmHWM")?));
    figures.push(("default scene: of which not from files, MiB".into(), daemon.memory("RssAnon")?));
    drop(daemon);

    for views in [1_000, 10_000] {
        let scene = grid_scene(views)?;
        figures.push((format!("{views} views in a file: first frame, ms"), median_first_frame(&scene)?));
        let mut daemon = Daemon::start(&scene)?;
        daemon.first_frame()?;
        figures.push((format!("{views} views in a file: peak resident, MiB"), daemon.memory("VmHWM")?));
    }
    Ok(figures)
}
