//! The format of `libinput record`. It is YAML, but always laid out one way, so it is read line by line:
//! that keeps line numbers, and takes the files of a tool that does not quote device names properly.

use std::str::FromStr;
use std::time::Duration;

use evdev::{AbsoluteAxisCode as Abs, EventType};

use super::{LineError, Track, excerpt};
use crate::base::time::Timestamp;
use crate::input::description::AxisInfo;
use crate::input::raw::{RawEvent, Report};

const VERSION: &str = "1";
const MOST_DEVICES: usize = 256;

pub(super) fn parse<'a>(lines: impl Iterator<Item = (&'a str, usize)>) -> Result<Vec<Track>, LineError> {
    let mut tracks = Vec::new();
    // The keys that enclose the present line, and the column of each.
    let (mut path, mut columns) = (Vec::new(), Vec::new());
    for (line, number) in lines {
        let content = line.trim_start_matches([' ', '\t', '-']);
        let column = line.len() - content.len();
        let is_item = line[..column].contains('-');
        let depth = columns.partition_point(|&outer| outer < column);
        path.truncate(depth);
        columns.truncate(depth);

        let mut value = content;
        if let Some((key, rest)) = content.split_once(':').filter(|_| !content.starts_with(['[', '{'])) {
            path.push(key);
            columns.push(column);
            value = rest;
        }
        if is_item && matches!(path[..], ["devices", _]) {
            if tracks.len() == MOST_DEVICES {
                return Err((number, format!("a recording may hold at most {MOST_DEVICES} devices")));
            }
            tracks.push(Track::default());
        }
        take(&path, value.trim(), tracks.last_mut()).map_err(|cause| (number, cause))?;
    }
    Ok(tracks)
}

fn take(path: &[&str], value: &str, track: Option<&mut Track>) -> Result<(), String> {
    let bare = value.split('#').next().unwrap_or_default().trim();
    if path == ["version"] && bare != VERSION {
        return Err(format!(
            "this is version {} of libinput's format; only {VERSION} is known",
            excerpt(bare)
        ));
    }
    let (Some(Track { device, events }), ["devices", path @ ..]) = (track, path) else { return Ok(()) };
    match *path {
        ["evdev", "name"] => device.set_name(value.trim_matches('"')),
        ["evdev", "id"] => device.id = array(bare, "[bus, vendor, product, version]")?,
        ["evdev", "properties"] => device.properties.extend(list::<u16>(bare)?),
        ["evdev", "codes", kind] => {
            let kind = number(kind)?;
            if kind != EventType::SYNCHRONIZATION.0 {
                device.codes.extend(list(bare)?.into_iter().map(|code| (kind, code)));
            }
        }
        ["evdev", "absinfo", axis] => {
            let [min, max, fuzz, flat, resolution] = array(bare, "[min, max, fuzz, flat, resolution]")?;
            device.add_axis(Abs(number(axis)?), AxisInfo { min, max, fuzz, flat, resolution });
        }
        ["events", "evdev"] if !bare.is_empty() => {
            let [seconds, micros, kind, code, value]: [&str; 5] =
                items(bare)?.try_into().map_err(|_| "expected [seconds, microseconds, type, code, value]")?;
            let time = Timestamp::from_micros(number(micros)?) + Duration::from_secs(number(seconds)?);
            let report = Report::from_numbers(number(kind)?, number(code)?, number(value)?);
            events.push(RawEvent { time, report });
        }
        // The format asks readers to pass over what they do not know.
        _ => {}
    }
    Ok(())
}

fn number<T: FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("`{}` is not a whole number in the range that fits here", excerpt(text)))
}

fn items(text: &str) -> Result<Vec<&str>, String> {
    let inside = text.strip_prefix('[').and_then(|text| text.strip_suffix(']'));
    let inside = inside.ok_or_else(|| format!("expected a list in brackets, found `{}`", excerpt(text)))?;
    Ok(inside.split(',').map(str::trim).filter(|item| !item.is_empty()).collect())
}

fn list<T: FromStr>(text: &str) -> Result<Vec<T>, String> {
    items(text)?.into_iter().map(number).collect()
}

fn array<T: FromStr, const N: usize>(text: &str, shape: &str) -> Result<[T; N], String> {
    list(text)?.try_into().map_err(|_| format!("expected {shape}"))
}
