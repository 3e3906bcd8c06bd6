//! The format of `evemu-record`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Duration;

use evdev::{AbsoluteAxisCode as Abs, EventType};

use super::{LineError, Track, excerpt};
use crate::base::time::Timestamp;
use crate::input::description::{AxisInfo, Description};
use crate::input::raw::{RawEvent, Report};

/// Enough for every key, and no other mask is as long.
const LONGEST_MASK_BYTES: usize = 96;
const BYTES_PER_LINE: usize = 8;

pub(super) fn parse<'a>(lines: impl Iterator<Item = (&'a str, usize)>) -> Result<Track, LineError> {
    let mut reader = Reader::default();
    for (line, number) in lines {
        reader.line(line.trim()).map_err(|cause| (number, cause))?;
    }
    let Reader { mut track, properties, masks } = reader;
    track.device.properties = bits(&properties).collect();
    for (&kind, mask) in masks.iter().filter(|&(&kind, _)| kind != EventType::SYNCHRONIZATION.0) {
        track.device.codes.extend(bits(mask).map(|code| (kind, code)));
    }
    Ok(track)
}

fn bits(mask: &[u8]) -> impl Iterator<Item = u16> {
    (0..mask.len().min(LONGEST_MASK_BYTES) * 8)
        .filter(|bit| mask[bit / 8] >> (bit % 8) & 1 == 1)
        .map(|bit| bit as u16)
}

#[derive(Default)]
struct Reader {
    track: Track,
    properties: Vec<u8>,
    masks: BTreeMap<u16, Vec<u8>>,
}

impl Reader {
    fn line(&mut self, line: &str) -> Result<(), String> {
        let (tag, rest) = line.split_once(':').unwrap_or_default();
        let mut fields = Fields(rest.split('#').next().unwrap_or_default().split_whitespace());
        let device = &mut self.track.device;
        match tag {
            "E" => {
                let time = fields.next("a time such as 1.250000", seconds)?;
                let kind = fields.hex("an event type in hex")?;
                let code = fields.hex("an event code in hex")?;
                let report = Report::from_numbers(kind, code, fields.decimal("a value in decimal")?);
                self.track.events.push(RawEvent { time, report });
            }
            "N" => {
                device.set_name(rest);
                return Ok(());
            }
            "I" => {
                for part in &mut device.id {
                    *part = fields.hex("bus, vendor, product and version in hex")?;
                }
            }
            "P" => fields.bytes_into(&mut self.properties)?,
            "B" => fields.bytes_into_mask(&mut self.masks)?,
            "A" => {
                let axis = Abs(fields.hex("an axis code in hex")?);
                let (min, max) =
                    (fields.decimal("the axis's minimum")?, fields.decimal("the axis's maximum")?);
                let (fuzz, flat) = (fields.decimal("the axis's fuzz")?, fields.decimal("the axis's flat")?);
                let resolution =
                    if fields.is_empty() { 0 } else { fields.decimal("the axis's resolution")? };
                device.add_axis(axis, AxisInfo { min, max, fuzz, flat, resolution });
            }
            // The states of lights and switches.
            "L" | "S" => return Ok(()),
            _ => {
                return Err(format!(
                    "`{}` is not a line of an evemu or `libinput record` file",
                    excerpt(line)
                ));
            }
        }
        fields.0.next().map_or(Ok(()), |extra| Err(format!("unexpected `{}` at the end", excerpt(extra))))
    }
}

struct Fields<'a>(std::str::SplitWhitespace<'a>);

impl Fields<'_> {
    fn is_empty(&self) -> bool {
        self.0.clone().next().is_none()
    }

    fn next<T>(&mut self, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T, String> {
        let field = self.0.next().ok_or_else(|| format!("the line is cut short: expected {what}"))?;
        parse(field).ok_or_else(|| format!("expected {what}, found `{}`", excerpt(field)))
    }

    fn hex(&mut self, what: &str) -> Result<u16, String> {
        self.next(what, |field| u16::from_str_radix(field, 16).ok())
    }

    fn decimal(&mut self, what: &str) -> Result<i32, String> {
        self.next(what, |field| field.parse().ok())
    }

    fn bytes_into(&mut self, mask: &mut Vec<u8>) -> Result<(), String> {
        while !self.is_empty() {
            mask.push(self.next("a byte in hex", |field| u8::from_str_radix(field, 16).ok())?);
        }
        Ok(())
    }

    fn bytes_into_mask(&mut self, masks: &mut BTreeMap<u16, Vec<u8>>) -> Result<(), String> {
        let kind = self.hex("an event type in hex")?;
        self.bytes_into(masks.entry(kind).or_default())
    }
}

fn seconds(field: &str) -> Option<Timestamp> {
    let (whole, fraction) = field.split_once('.')?;
    if fraction.is_empty() || !fraction.bytes().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let digits = fraction.bytes().chain(std::iter::repeat(b'0')).take(6);
    let micros = digits.fold(0, |micros, digit| micros * 10 + u64::from(digit - b'0'));
    Some(Timestamp::from_micros(whole.parse::<u64>().ok()?.checked_mul(1_000_000)?.checked_add(micros)?))
}

pub(in crate::input) fn write_description(out: &mut impl Write, device: &Description) -> io::Result<()> {
    let [bus, vendor, product, version] = device.id;
    // The tools take the first line to mean that each axis has a resolution.
    writeln!(out, "# EVEMU 1.3\n# Recorded by touchchain {}", env!("CARGO_PKG_VERSION"))?;
    writeln!(out, "N: {}", if device.name.is_empty() { "unnamed" } else { &device.name })?;
    writeln!(out, "I: {bus:04x} {vendor:04x} {product:04x} {version:04x}")?;
    write_mask(out, "P:", device.properties.iter().copied())?;

    let mut kinds: Vec<u16> = device.codes.iter().map(|&(kind, _)| kind).collect();
    kinds.dedup();
    write_mask(out, "B: 00", kinds.iter().copied().chain([EventType::SYNCHRONIZATION.0]))?;
    for kind in kinds {
        let codes = device.codes.range((kind, 0)..=(kind, u16::MAX)).map(|&(_, code)| code);
        write_mask(out, &format!("B: {kind:02x}"), codes)?;
    }
    for (code, AxisInfo { min, max, fuzz, flat, resolution }) in &device.axes {
        writeln!(out, "A: {code:02x} {min} {max} {fuzz} {flat} {resolution}")?;
    }
    Ok(())
}

fn write_mask(out: &mut impl Write, prefix: &str, bits: impl Iterator<Item = u16>) -> io::Result<()> {
    let mut mask = vec![0u8; BYTES_PER_LINE];
    for bit in bits.map(usize::from) {
        mask.resize(mask.len().max((bit / 8 + 1).next_multiple_of(BYTES_PER_LINE)), 0);
        mask[bit / 8] |= 1 << (bit % 8);
    }
    for line in mask.chunks(BYTES_PER_LINE) {
        write!(out, "{prefix}")?;
        line.iter().try_for_each(|byte| write!(out, " {byte:02x}"))?;
        writeln!(out)?;
    }
    Ok(())
}

pub(in crate::input) fn write_event(
    out: &mut impl Write,
    elapsed: Duration,
    report: Report,
) -> io::Result<()> {
    let (kind, code, value) = report.numbers();
    write!(out, "E: {}.{:06} {kind:04x} {code:04x} {value:04}", elapsed.as_secs(), elapsed.subsec_micros())?;
    match report {
        Report::Axis(axis, _) => writeln!(out, "\t# {axis:?}"),
        Report::Key(key, _) => writeln!(out, "\t# {key:?}"),
        Report::EndOfFrame => writeln!(out, "\t# SYN_REPORT"),
        Report::EndOfContact => writeln!(out, "\t# SYN_MT_REPORT"),
        Report::Overflow => writeln!(out, "\t# SYN_DROPPED"),
        Report::Other(..) => writeln!(out),
    }
}
