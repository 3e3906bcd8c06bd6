//! What every kind of output has in common.

use std::collections::VecDeque;
use std::fmt;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

use serde::{Serialize, Serializer};

use super::ScreenEvent;
use super::config::Backend;
use super::copy::PixelFormat;
use super::kms::Card;
use crate::base::bitmap::Bitmap;
use crate::geometry::{PixelRect, PixelSize, Rotation};

/// The pace of outputs that have no refresh rate of their own.
pub(super) const SIXTY_HERTZ: Duration = Duration::from_micros(16_667);

/// Whether the panel itself is powered, as opposed to its backlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Power {
    On,
    Off,
}

/// An upright picture that fits the output once it is turned.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub picture: &'a Bitmap,
    /// What differs from the frame before. It may reach outside the picture.
    pub damage: &'a [PixelRect],
    pub rotation: Rotation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delivery {
    Done,
    /// The card sends an event once the frame is on the panel.
    AwaitsFlip,
}

pub(super) trait Output {
    fn describe(&self) -> &Description;

    /// An error means that the output is of no more use.
    fn present(&mut self, frame: Frame<'_>) -> io::Result<Delivery>;

    fn set_power(&mut self, _: Power) -> io::Result<()> {
        Ok(())
    }

    /// Called after each frame, and when a window's descriptor is ready.
    fn take_events(&mut self, _: &mut VecDeque<ScreenEvent>) {}

    /// Whether the device is still there, and still as described.
    fn is_intact(&self) -> bool {
        true
    }

    fn card(&self) -> Option<&Card> {
        None
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Description {
    #[serde(serialize_with = "as_text")]
    pub size: PixelSize,
    #[serde(rename = "refresh_hz", serialize_with = "as_hertz")]
    pub period: Duration,
    #[serde(skip)]
    pub orientation: Rotation,
    #[serde(flatten)]
    pub hardware: Option<Hardware>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Hardware {
    pub device: PathBuf,
    pub driver: String,
    pub connector: Option<String>,
    pub backend: Backend,
    pub format: PixelFormat,
}

impl Description {
    pub fn without_hardware(size: PixelSize) -> Self {
        Self { size, period: SIXTY_HERTZ, orientation: Rotation::None, hardware: None }
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {} Hz", self.size, hertz(self.period))?;
        let Some(Hardware { device, driver, connector, backend, format }) = &self.hardware else {
            return Ok(());
        };
        let connector = connector.as_ref().map(|name| format!("{name} of ")).unwrap_or_default();
        let how = format!("{backend:?}, {format:?}").to_lowercase();
        write!(f, " on {connector}{} ({driver}, {how})", device.display())
    }
}

fn hertz(period: Duration) -> f64 {
    (100.0 / period.as_secs_f64()).round() / 100.0
}

fn as_text<S: Serializer>(size: &PixelSize, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(size)
}

fn as_hertz<S: Serializer>(period: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(hertz(*period))
}

/// Shows nothing. The owner's picture is the only copy.
pub(super) struct Headless(pub Description);

impl Output for Headless {
    fn describe(&self) -> &Description {
        &self.0
    }

    fn present(&mut self, _: Frame<'_>) -> io::Result<Delivery> {
        Ok(Delivery::Done)
    }
}
