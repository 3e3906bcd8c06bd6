//! An affine map from a touchscreen's raw values to the panel: fitting it, and keeping it.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::Deserialize;

use super::config::Matrix;
use super::description::Description;
use crate::base::storage;
use crate::base::text_file::{Diagnostic, TextFile};
use crate::geometry::{Point, Rotation, Viewport};

const FOLDER: &str = "calibration";
const FORMAT: u32 = 1;
/// Three points fit any map exactly, so it takes a fourth to show a slip.
const FEWEST_SAMPLES: usize = 4;
/// The largest miss that a fit may leave, as a fraction of the panel's diagonal.
const LARGEST_MISS: f64 = 0.03;
/// Touches count as lying on a line above this squared correlation of x and y.
const COLLINEAR: f64 = 0.98;

/// A target, and what the touchscreen said when it was touched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sample {
    /// In the device's own units.
    pub raw: Point,
    /// In scene points.
    pub target: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FitError {
    #[error("calibration needs at least {FEWEST_SAMPLES} touches")]
    TooFew,
    #[error(
        "the touches lie on one spot or one line; if each target was touched, an axis of the panel is dead"
    )]
    Degenerate,
    #[error("the touches disagree by {0:.0} pixels; touch the middle of each target")]
    Inconsistent(f64),
}

/// Takes raw values to fractions of the unrotated panel, so it holds at any rotation, scale or mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Calibration(Matrix);

impl Calibration {
    /// The least-squares fit, unless the samples cannot be trusted.
    pub fn fit(samples: &[Sample], viewport: Viewport) -> Result<Self, FitError> {
        if samples.len() < FEWEST_SAMPLES {
            return Err(FitError::TooFew);
        }
        let sides = [viewport.panel.width, viewport.panel.height].map(f64::from);
        // Each row is raw x, raw y, and the target's fractions of the width and the height.
        let rows: Vec<[f64; 4]> = samples
            .iter()
            .map(|sample| {
                let [x, y] = on_panel(sample.target, viewport);
                [sample.raw.x.into(), sample.raw.y.into(), x / sides[0], y / sides[1]]
            })
            .collect();
        let mean = [0, 1, 2, 3].map(|i| rows.iter().map(|row| row[i]).sum::<f64>() / rows.len() as f64);
        let moment =
            |i: usize, j: usize| rows.iter().map(|row| (row[i] - mean[i]) * (row[j] - mean[j])).sum::<f64>();

        let (xx, xy, yy) = (moment(0, 0), moment(0, 1), moment(1, 1));
        let determinant = xx * yy - xy * xy;
        if determinant <= (1.0 - COLLINEAR) * xx * yy {
            return Err(FitError::Degenerate);
        }
        let solve = |out: usize| {
            let a = (moment(0, out) * yy - moment(1, out) * xy) / determinant;
            let b = (moment(1, out) * xx - moment(0, out) * xy) / determinant;
            [a, b, mean[out] - a * mean[0] - b * mean[1]]
        };
        let matrix = Matrix::try_from([solve(2), solve(3)].concat()).map_err(|_| FitError::Degenerate)?;

        let miss = |row: &[f64; 4]| {
            let [x, y] = matrix.apply([row[0], row[1]]);
            ((x - row[2]) * sides[0]).hypot((y - row[3]) * sides[1])
        };
        match rows.iter().map(miss).fold(0.0, f64::max) {
            worst if worst > LARGEST_MISS * sides[0].hypot(sides[1]) => Err(FitError::Inconsistent(worst)),
            _ => Ok(Self(matrix)),
        }
    }

    pub(super) fn apply(self, raw: [f64; 2]) -> [f64; 2] {
        self.0.apply(raw)
    }

    pub(super) fn load(state_folder: &Path, device: &Description) -> Result<Option<Self>, Diagnostic> {
        #[derive(Deserialize)]
        struct Version {
            format: toml::Spanned<u32>,
        }
        #[derive(Deserialize)]
        struct Contents {
            matrix: Matrix,
        }

        let path = file_of(state_folder, device);
        if matches!(path.try_exists(), Ok(false)) {
            return Ok(None);
        }
        let text_file = TextFile::read(&path, 1)?;
        let Version { format } = text_file.parse_toml()?;
        if *format.get_ref() > FORMAT {
            let cause = format!("a newer touchchain saved this; this one reads format {FORMAT}");
            return Err(text_file.error(format.span(), cause));
        }
        Ok(Some(Self(text_file.parse_toml::<Contents>()?.matrix)))
    }

    /// Returns the file's path.
    pub(super) fn save(self, state_folder: &Path, device: &Description) -> io::Result<PathBuf> {
        let text = format!(
            "# Raw values of \"{}\" to fractions of the panel, from `touchchain calibrate`.\n\
             format = {FORMAT}\nmatrix = {:?}\n",
            device.name, self.0.0
        );
        let path = file_of(state_folder, device);
        storage::write_atomically(&path, text.as_bytes())?;
        Ok(path)
    }

    /// Removes every device's calibration, and says how many there were.
    pub fn forget_all(state_folder: &Path) -> io::Result<usize> {
        let entries = match fs::read_dir(state_folder.join(FOLDER)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(0),
            entries => entries?,
        };
        let mut count = 0;
        for entry in entries {
            let path = entry?.path();
            if path.extension().is_some_and(|extension| extension == "toml") {
                fs::remove_file(path)?;
                count += 1;
            }
        }
        Ok(count)
    }
}

/// Undoes `Viewport::to_scene`.
fn on_panel(point: Point, viewport: Viewport) -> [f64; 2] {
    let [x, y] = [point.x, point.y].map(|value| f64::from(value * viewport.scale));
    let [last_x, last_y] = [viewport.panel.width, viewport.panel.height].map(|side| f64::from(side) - 1.0);
    match viewport.rotation {
        Rotation::None => [x, y],
        Rotation::Quarter => [last_x - y, x],
        Rotation::Half => [last_x - x, last_y - y],
        Rotation::ThreeQuarters => [y, last_y - x],
    }
}

fn file_of(state_folder: &Path, device: &Description) -> PathBuf {
    // Names such as "10-0038 generic ft5x06 (79)" carry a bus number and a chip byte that vary between boots.
    let varies = |word: &str| {
        let is_bus_address = word.split_once('-').is_some_and(|(bus, _)| bus.parse::<u8>().is_ok());
        is_bus_address || word.len() == 4 && word.starts_with('(') && word.ends_with(')')
    };
    let words = device.name.split_whitespace().filter(|word| !varies(word));
    let words = words.flat_map(|word| word.split(|c: char| !c.is_ascii_alphanumeric()));
    let mut name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-").to_lowercase();
    name.truncate(100);
    let [_, vendor, product, _] = device.id;
    state_folder.join(FOLDER).join(format!("{vendor:04x}-{product:04x}-{name}.toml"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::touch::Mapping;

    /// A panel whose axes are transposed, one of them backwards, and offset.
    fn raw_at(x: f32, y: f32) -> Point {
        Point::new(3900.0 - y * 7.0, 200.0 + x * 4.0)
    }

    fn samples(viewport: Viewport) -> Vec<Sample> {
        [(80.0, 48.0), (720.0, 48.0), (720.0, 432.0), (80.0, 432.0), (400.0, 240.0)]
            .map(|(x, y)| Sample { raw: raw_at(x, y), target: viewport.to_scene(Point::new(x, y)) })
            .into()
    }

    fn named(name: &str) -> Description {
        Description { name: name.into(), ..Description::default() }
    }

    #[test]
    fn a_fit_made_at_any_rotation_places_a_touch_that_was_not_a_sample() {
        for degrees in [0, 90, 180, 270] {
            let turned =
                Viewport { rotation: degrees.try_into().unwrap(), scale: 2.0, ..Viewport::default() };
            let mapping = Mapping::Calibrated(Calibration::fit(&samples(turned), turned).unwrap());
            let raw = raw_at(13.0, 470.0);
            let placed = mapping.place([raw.x as i32, raw.y as i32], Viewport::default()).unwrap();
            assert!(placed.distance(Point::new(13.0, 470.0)) < 0.01, "{placed:?} at {degrees}");
        }
    }

    #[test]
    fn too_few_touches_a_dead_axis_and_a_slip_are_refused() {
        let viewport = Viewport::default();
        let mut touches = samples(viewport);
        assert_eq!(Calibration::fit(&touches[..3], viewport), Err(FitError::TooFew));
        touches[1].raw = raw_at(560.0, 120.0);
        assert!(matches!(Calibration::fit(&touches, viewport), Err(FitError::Inconsistent(_))));
        touches.iter_mut().for_each(|touch| touch.raw.y = 4095.0);
        assert_eq!(Calibration::fit(&touches, viewport), Err(FitError::Degenerate));
    }

    #[test]
    fn a_saved_calibration_follows_its_device_to_another_bus_until_it_is_forgotten() {
        let folder = tempfile::tempdir().unwrap();
        let calibration = Calibration::fit(&samples(Viewport::default()), Viewport::default()).unwrap();
        calibration.save(folder.path(), &named("10-0038 generic ft5x06 (79)")).unwrap();
        let load = |name| Calibration::load(folder.path(), &named(name)).unwrap();
        assert_eq!(load("4-0038 generic ft5x06 (00)"), Some(calibration));
        assert_eq!(load("ADS7846 Touchscreen"), None);
        assert_eq!(Calibration::forget_all(folder.path()).unwrap(), 1);
        assert_eq!(load("4-0038 generic ft5x06 (00)"), None);
    }

    #[test]
    fn a_newer_format_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let device = named("../panel");
        storage::write_atomically(&file_of(folder.path(), &device), b"format = 2\nmatrix = 'mesh'").unwrap();
        let error = Calibration::load(folder.path(), &device).unwrap_err().to_string();
        assert!(error.contains("0000-0000-panel.toml:1:") && error.contains("newer"), "{error}");
    }
}
