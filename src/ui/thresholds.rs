use std::time::Duration;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

/// Every distance, time and speed that tells one gesture from another.
///
/// Distances are scene points on the screen, whatever the view's transform. In a file, times are seconds.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Thresholds {
    /// How far a finger may move and still tap.
    #[serde(deserialize_with = "positive")]
    pub tap_drift: f32,
    /// How long a finger may stay down and still tap.
    #[serde(deserialize_with = "seconds")]
    pub tap_duration: Duration,
    /// The longest wait from lifting to landing between the taps of a double tap.
    #[serde(deserialize_with = "seconds")]
    pub tap_gap: Duration,
    /// How far apart the taps of a double tap may land.
    #[serde(deserialize_with = "positive")]
    pub tap_distance: f32,
    /// How long a long press takes.
    #[serde(deserialize_with = "seconds")]
    pub long_press: Duration,
    /// How far a finger may move before a long press begins.
    #[serde(deserialize_with = "positive")]
    pub long_press_drift: f32,
    /// How far fingers move before a pan, a scroll or a pinch begins.
    #[serde(deserialize_with = "positive")]
    pub pan_slop: f32,
    /// How many degrees fingers turn before a rotation begins.
    #[serde(deserialize_with = "positive")]
    pub rotation_slop: f32,
    /// How far a swipe goes, and how far it may stray sideways.
    #[serde(deserialize_with = "positive")]
    pub swipe_distance: f32,
    /// How long a swipe may take.
    #[serde(deserialize_with = "seconds")]
    pub swipe_duration: Duration,
    /// How near the screen's edge an edge pan starts.
    #[serde(deserialize_with = "positive")]
    pub edge_width: f32,
    /// How far outside a control a finger that is already on it still counts as inside.
    #[serde(deserialize_with = "positive")]
    pub tracking_margin: f32,
    /// How long a scroll view keeps a touch from its content, in case it turns into a scroll.
    #[serde(deserialize_with = "seconds")]
    pub content_delay: Duration,
    /// The slowest release that flings, in points per second.
    #[serde(deserialize_with = "positive")]
    pub slowest_fling: f32,
    /// The fastest that a fling starts, in points per second.
    #[serde(deserialize_with = "positive")]
    pub fastest_fling: f32,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            tap_drift: 10.0,
            tap_duration: Duration::from_millis(1500),
            tap_gap: Duration::from_millis(350),
            tap_distance: 60.0,
            long_press: Duration::from_millis(500),
            long_press_drift: 10.0,
            pan_slop: 10.0,
            rotation_slop: 10.0,
            swipe_distance: 50.0,
            swipe_duration: Duration::from_millis(500),
            edge_width: 24.0,
            tracking_margin: 70.0,
            content_delay: Duration::from_millis(150),
            slowest_fling: 50.0,
            fastest_fling: 8000.0,
        }
    }
}

fn positive<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f32, D::Error> {
    let number = f32::deserialize(deserializer)?;
    (0.0..=1e6).contains(&number).then_some(number).ok_or_else(|| Error::custom("must be from 0 to 1000000"))
}

fn seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Duration, D::Error> {
    let seconds = f64::deserialize(deserializer)?;
    (0.0..=60.0)
        .contains(&seconds)
        .then(|| Duration::from_secs_f64(seconds))
        .ok_or_else(|| Error::custom("must be from 0 to 60 seconds"))
}
