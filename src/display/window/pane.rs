//! The desktop's window and the pixels in it.

use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;

use softbuffer::{Context, Surface};
use winit::dpi::{PhysicalPosition, PhysicalSize};
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use crate::base::bitmap::Bitmap;
use crate::geometry::{PixelSize, Point};

pub(super) struct Pane {
    surface: Surface<Rc<Window>, Rc<Window>>,
    /// Desktop pixels to a panel pixel. It is whole, so that a dense screen shows the panel's pixels as they are.
    zoom: u32,
}

impl Pane {
    pub fn open(desktop: &ActiveEventLoop, size: PixelSize) -> Result<Self, Box<dyn Error>> {
        let attributes = Window::default_attributes()
            .with_title("touchchain")
            .with_inner_size(PhysicalSize::new(size.width, size.height));
        let window = Rc::new(desktop.create_window(attributes)?);
        let factor = window.scale_factor();
        let mut pane = Self { surface: Surface::new(&Context::new(window.clone())?, window)?, zoom: 1 };
        pane.set_scale_factor(factor);
        if pane.zoom > 1 {
            pane.resize(size);
        }
        Ok(pane)
    }

    pub fn set_scale_factor(&mut self, factor: f64) {
        self.zoom = (factor.round() as u32).max(1);
    }

    pub fn resize(&self, picture: PixelSize) {
        let _ = self.surface.window().request_inner_size(self.size_for(picture));
    }

    pub fn size_for(&self, picture: PixelSize) -> PhysicalSize<u32> {
        PhysicalSize::new(picture.width * self.zoom, picture.height * self.zoom)
    }

    /// The size of the picture that fills the window.
    pub fn picture_size(&self) -> PixelSize {
        let PhysicalSize { width, height } = self.surface.window().inner_size();
        let side = |side: u32| (side / self.zoom).clamp(1, PixelSize::LONGEST_SIDE);
        PixelSize::new(side(width), side(height))
    }

    pub fn to_picture(&self, position: PhysicalPosition<f64>) -> Point {
        Point::new(position.x as f32 / self.zoom as f32, position.y as f32 / self.zoom as f32)
    }

    /// While the window is being resized the picture may not fit. It is then cut off, or edged with black.
    pub fn show(&mut self, picture: &Bitmap) -> Result<(), Box<dyn Error>> {
        let size = self.surface.window().inner_size();
        let (Some(width), Some(height)) = (NonZeroU32::new(size.width), NonZeroU32::new(size.height)) else {
            return Ok(());
        };
        self.surface.resize(width, height)?;
        let mut buffer = self.surface.buffer_mut()?;
        buffer.fill(0);
        let (zoom, stride) = (self.zoom as usize, size.width as usize);
        for (band, row) in
            buffer.chunks_mut(stride * zoom).zip(picture.pixels().chunks(picture.size().width as usize))
        {
            for line in band.chunks_mut(stride) {
                line.chunks_mut(zoom).zip(row).for_each(|(block, pixel)| block.fill(pixel & 0x00ff_ffff));
            }
        }
        Ok(buffer.present()?)
    }
}
