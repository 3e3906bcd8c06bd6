//! The released scenes and their recordings.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Arc, Mutex, OnceLock};

use tempfile::TempDir;

use crate::outcome::Outcome;

pub struct Sample {
    pub name: String,
    folder: PathBuf,
}

/// One recording, at one size.
pub struct Case {
    /// Such as `home/lights-800x480`.
    pub name: String,
    recording: PathBuf,
}

impl Sample {
    pub fn all() -> Vec<Self> {
        let folders = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/samples"));
        folders.into_iter().map(|folder| Self { name: stem(&folder).into(), folder }).collect()
    }

    pub fn scenes(&self) -> Vec<PathBuf> {
        self.files("toml")
    }

    /// The release had no look for an unknown value. `known.toml` is the scene with an `initial` for each such value.
    pub fn scene_with_known_values(&self) -> PathBuf {
        let known = self.folder.join("known.toml");
        if known.exists() { known } else { self.folder.join("scene.toml") }
    }

    pub fn cases(&self) -> Vec<Case> {
        let case =
            |recording: PathBuf| Case { name: format!("{}/{}", self.name, stem(&recording)), recording };
        self.files("evemu").into_iter().map(case).collect()
    }

    /// A folder in which a scene finds the same pictures.
    pub fn copy(&self) -> TempDir {
        let copy = tempfile::tempdir().unwrap();
        for picture in self.files("png") {
            fs::copy(&picture, copy.path().join(picture.file_name().unwrap())).unwrap();
        }
        copy
    }

    fn files(&self, extension: &str) -> Vec<PathBuf> {
        entries(&self.folder)
            .into_iter()
            .filter(|path| path.extension() == Some(extension.as_ref()))
            .collect()
    }
}

impl Case {
    pub fn released(&self) -> Outcome {
        let read = |extension| fs::read(self.recording.with_extension(extension)).unwrap();
        Outcome::new(&read("jsonl"), &read("png"))
    }

    /// Both tests replay the originals, so each result is kept for as long as its scene's text is the same.
    pub fn replay(&self, scene: &Path) -> Outcome {
        type TraceAndPicture = Arc<OnceLock<(Vec<u8>, Vec<u8>)>>;
        static KEPT: Mutex<BTreeMap<(String, Vec<u8>), TraceAndPicture>> = Mutex::new(BTreeMap::new());
        let key = (self.name.clone(), fs::read(scene).unwrap());
        let kept = KEPT.lock().unwrap().entry(key).or_default().clone();
        let (trace, picture) = kept.get_or_init(|| self.replay_afresh(scene));
        Outcome::new(trace, picture)
    }

    fn replay_afresh(&self, scene: &Path) -> (Vec<u8>, Vec<u8>) {
        let picture = tempfile::NamedTempFile::new().unwrap();
        let size = self.name.rsplit('-').next().unwrap();
        let words = ["replay", "--size", size, "--trace", "-"].map(OsStr::new);
        let paths = [&*self.recording, "--scene".as_ref(), scene, "--png".as_ref(), picture.path()];
        let output = touchchain(words.into_iter().chain(paths.map(Path::as_os_str)));
        (output.stdout, fs::read(picture.path()).unwrap())
    }
}

pub fn touchchain<'a>(arguments: impl IntoIterator<Item = &'a OsStr>) -> Output {
    let output = Command::new(env!("CARGO_BIN_EXE_touchchain")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}
