//! Output through `/dev/fb*`, for SPI panels that have no DRM card. It draws in place, so it can tear.

mod ioctl;

use std::fs::{self, File};
use std::io;
use std::path::Path;

use memmap2::{MmapMut, MmapOptions};

use self::ioctl::{Fixed, Variable};
use super::config::Backend;
use super::copy::{Layout, PixelFormat, copy};
use super::inventory::{CARD_FOLDER, FramebufferInfo, Origin, numbered};
use super::output::{Delivery, Description, Frame, Hardware, Output, Power};
use crate::geometry::PixelSize;

pub(super) struct Fbdev {
    file: File,
    /// Mapped, because SPI drivers then send only the rows that changed, where `write` sends them all.
    memory: MmapMut,
    visible: Visible,
    description: Description,
}

/// The part of the device's memory that is on the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Visible {
    start: usize,
    end: usize,
    layout: Layout,
}

impl Visible {
    fn of(variable: &Variable, fixed: &Fixed) -> Option<Self> {
        let format = format(variable)?;
        let size = PixelSize::new(variable.visible[0], variable.visible[1]);
        let [x, y, width, height, bytes] =
            [variable.pan[0], variable.pan[1], size.width, size.height, format.bytes() as u32]
                .map(u128::from);
        let pitch = match fixed.line_length {
            0 => u128::from(variable.virtual_size[0]) * bytes,
            given => given.into(),
        };
        let start = y * pitch + x * bytes;
        let end = start + height.checked_sub(1)? * pitch + width * bytes;
        let sane = width > 0 && width * bytes <= pitch && end <= fixed.memory_length.into();
        let layout = Layout { size, pitch: pitch.try_into().ok()?, format };
        sane.then_some(Self { start: start as usize, end: end as usize, layout })
    }
}

fn format(variable: &Variable) -> Option<PixelFormat> {
    let [red, green, blue, _] = variable.channels.map(|channel| (channel.offset, channel.length));
    match (variable.bits_per_pixel, red, green, blue) {
        (32, (16, 8), (8, 8), (0, 8)) => Some(PixelFormat::Xrgb8888),
        (32, (0, 8), (8, 8), (16, 8)) => Some(PixelFormat::Xbgr8888),
        (16, (11, 5), (5, 6), (0, 5)) => Some(PixelFormat::Rgb565),
        _ => None,
    }
}

fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).open(path)
}

fn driver(fixed: &Fixed) -> String {
    String::from_utf8_lossy(fixed.id.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

pub(super) fn describe(path: &Path) -> io::Result<FramebufferInfo> {
    let file = open(path)?;
    let (variable, fixed) = ioctl::query(&file)?;
    Ok(FramebufferInfo {
        driver: driver(&fixed),
        size: PixelSize::new(variable.visible[0], variable.visible[1]),
        bits_per_pixel: variable.bits_per_pixel,
        format: format(&variable),
        held: matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock)),
        origin: origin(path),
    })
}

fn origin(path: &Path) -> Origin {
    let parent = Path::new("/sys/class/graphics").join(path.file_name().unwrap_or_default()).join("device");
    if let Some(name) = numbered(&parent.join("drm"), "card").first().and_then(|card| card.file_name()) {
        Origin::Card(Path::new(CARD_FOLDER).join(name))
    } else if fs::read_link(parent.join("subsystem")).is_ok_and(|bus| bus.ends_with("spi")) {
        Origin::Spi
    } else {
        Origin::Other
    }
}

impl Fbdev {
    /// Takes the framebuffer in the size and format that it has.
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = open(path)?;
        // A framebuffer has no master, so this is how two of us keep out of each other's picture.
        file.try_lock().map_err(|_| io::Error::other("another program has just taken it"))?;
        let (variable, fixed) = ioctl::query(&file)?;
        let visible = Visible::of(&variable, &fixed)
            .ok_or_else(|| io::Error::other("its driver describes a picture that does not fit its memory"))?;
        #[allow(unsafe_code)]
        // SAFETY: the range lies in the device's memory. The console may write there too, but we never
        // read it, so the worst outcome is a wrong pixel.
        let memory = unsafe { MmapOptions::new().len(visible.end).map_mut(&file) }?;
        // The console may have blanked it. Not every driver has the call.
        let _ = ioctl::set_power(&file, Power::On);
        let Layout { size, format, .. } = visible.layout;
        let hardware = Hardware {
            device: path.into(),
            driver: driver(&fixed),
            connector: None,
            backend: Backend::Fbdev,
            format,
        };
        let description = Description { hardware: Some(hardware), ..Description::without_hardware(size) };
        Ok(Self { file, memory, visible, description })
    }
}

impl Output for Fbdev {
    fn describe(&self) -> &Description {
        &self.description
    }

    fn present(&mut self, frame: Frame<'_>) -> io::Result<Delivery> {
        // Nothing announces a change of depth, and a replaced device may take its memory with it.
        if !self.is_intact() {
            return Err(io::Error::other("the framebuffer has changed"));
        }
        let Visible { start, layout, .. } = self.visible;
        for &rect in frame.damage {
            copy(frame.picture, rect, frame.rotation, layout, &mut self.memory[start..]);
        }
        Ok(Delivery::Done)
    }

    fn set_power(&mut self, power: Power) -> io::Result<()> {
        ioctl::set_power(&self.file, power)
    }

    fn is_intact(&self) -> bool {
        ioctl::query(&self.file)
            .is_ok_and(|(variable, fixed)| Visible::of(&variable, &fixed) == Some(self.visible))
    }
}

impl Drop for Fbdev {
    fn drop(&mut self) {
        // Controls that stay on the glass would look as if they still worked.
        if self.is_intact() {
            self.memory[self.visible.start..].fill(0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ioctl::Channel;
    use super::*;

    fn panel() -> (Variable, Fixed) {
        let channels = [(11, 5), (5, 6), (0, 5), (0, 0)].map(|(offset, length)| Channel {
            offset,
            length,
            msb_right: 0,
        });
        let variable = Variable { visible: [480, 320], bits_per_pixel: 16, channels, ..Variable::default() };
        (variable, Fixed { line_length: 1024, memory_length: 1024 * 640, ..Fixed::default() })
    }

    #[test]
    fn the_drivers_pitch_and_panning_are_followed() {
        let (variable, fixed) = panel();
        let visible = Visible::of(&Variable { pan: [0, 320], ..variable }, &fixed).unwrap();
        let layout = Layout { size: PixelSize::new(480, 320), pitch: 1024, format: PixelFormat::Rgb565 };
        assert_eq!(visible, Visible { start: 320 * 1024, end: 639 * 1024 + 960, layout });
    }

    #[test]
    fn a_description_that_cannot_be_drawn_safely_is_refused() {
        let (variable, fixed) = panel();
        assert_eq!(Visible::of(&Variable { pan: [0, u32::MAX], ..variable }, &fixed), None);
        assert_eq!(Visible::of(&Variable { visible: [480, 0], ..variable }, &fixed), None);
        assert_eq!(Visible::of(&Variable { bits_per_pixel: 24, ..variable }, &fixed), None);
        assert_eq!(Visible::of(&variable, &Fixed { line_length: 480, ..fixed }), None);
    }
}
