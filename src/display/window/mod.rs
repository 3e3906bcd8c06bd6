//! A window under X11 or Wayland that stands in for a panel. It always shows the picture upright.

mod keys;
mod mouse;
mod pane;

use std::collections::VecDeque;
use std::error::Error;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use winit::application::ApplicationHandler;
use winit::event::{ElementState, MouseButton, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::ModifiersState;
use winit::platform::pump_events::{EventLoopExtPumpEvents, PumpStatus};
use winit::platform::x11::EventLoopBuilderExtX11;
use winit::window::WindowId;

use self::mouse::{Contacts, Grip, Mouse};
use self::pane::Pane;
use super::output::{Delivery, Description, Frame, Output};
use super::{PointerFrame, ScreenEvent};
use crate::base::bitmap::Bitmap;
use crate::base::time::Timestamp;
use crate::geometry::{PixelSize, Point, Rotation};
use crate::hid::Phase;

pub(super) struct Preview {
    contents: Contents,
    desktop: EventLoop<()>,
}

struct Contents {
    description: Description,
    /// Opened by the first frame, which tells which way up the panel is used.
    pane: Option<Pane>,
    /// The last frame, for when the desktop asks for it again.
    picture: Option<Bitmap>,
    rotation: Rotation,
    needs_showing: bool,
    mouse: Mouse,
    modifiers: ModifiersState,
    events: VecDeque<ScreenEvent>,
}

impl Preview {
    /// Connects to the desktop. A process can do so only once.
    pub fn connect(panel: PixelSize) -> Result<Self, String> {
        if ["WAYLAND_DISPLAY", "WAYLAND_SOCKET", "DISPLAY"]
            .iter()
            .all(|name| std::env::var_os(name).is_none())
        {
            return Err("neither WAYLAND_DISPLAY nor DISPLAY is set".into());
        }
        // winit panics if one of the libraries that it loads is missing.
        let desktop = std::panic::catch_unwind(|| EventLoop::builder().with_any_thread(true).build())
            .map_err(|_| "a library is missing, probably libxkbcommon-x11")?
            // Its errors begin with the place in its code where they arose.
            .map_err(|error| error.to_string().rsplit(": ").next().unwrap_or_default().to_owned())?;
        let contents = Contents {
            description: Description::without_hardware(panel),
            pane: None,
            picture: None,
            rotation: Rotation::None,
            needs_showing: false,
            mouse: Mouse::default(),
            modifiers: ModifiersState::empty(),
            events: VecDeque::new(),
        };
        Ok(Self { contents, desktop })
    }

    fn pump(&mut self) {
        if let PumpStatus::Exit(_) = self.desktop.pump_app_events(Some(Duration::ZERO), &mut self.contents) {
            self.contents.events.push_back(ScreenEvent::Closed);
        }
    }
}

impl AsFd for Preview {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.desktop.as_fd()
    }
}

impl Output for Preview {
    fn describe(&self) -> &Description {
        &self.contents.description
    }

    fn present(&mut self, Frame { picture, rotation, .. }: Frame<'_>) -> io::Result<Delivery> {
        let contents = &mut self.contents;
        if std::mem::replace(&mut contents.rotation, rotation) != rotation {
            contents.pane.iter().for_each(|pane| pane.resize(picture.size()));
        }
        contents.picture = Some(picture.clone());
        contents.needs_showing = true;
        Ok(Delivery::Done)
    }

    fn take_events(&mut self, events: &mut VecDeque<ScreenEvent>) {
        self.pump();
        // Showing waits for the desktop's answer, and may read events that then make no descriptor ready.
        while self.contents.show() {
            self.pump();
        }
        events.append(&mut self.contents.events);
    }
}

impl Contents {
    /// Shows the picture if that is due, and tells whether it was.
    fn show(&mut self) -> bool {
        let (Some(pane), Some(picture)) = (&mut self.pane, &self.picture) else { return false };
        let is_due = std::mem::take(&mut self.needs_showing);
        if is_due && let Err(error) = pane.show(picture) {
            self.give_up(&*error);
        }
        is_due
    }

    fn give_up(&mut self, error: &dyn Error) {
        tracing::error!("the desktop refused the preview window: {error}");
        self.picture = None;
        self.events.push_back(ScreenEvent::Closed);
    }

    fn report(&mut self, mut contacts: Contacts) {
        if contacts.is_empty() {
            return;
        }
        for contact in &mut contacts {
            contact.position = on_panel(contact.position, self.rotation, self.description.size);
        }
        self.events.push_back(ScreenEvent::Pointer(PointerFrame { time: Timestamp::now(), contacts }));
    }
}

impl ApplicationHandler for Contents {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn about_to_wait(&mut self, desktop: &ActiveEventLoop) {
        if let (None, Some(picture)) = (&self.pane, &self.picture) {
            match Pane::open(desktop, picture.size()) {
                Ok(pane) => self.pane = Some(pane),
                Err(error) => self.give_up(&*error),
            }
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(pane) = &mut self.pane else { return };
        let mut contacts = Contacts::new();
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => {
                self.events.push_back(ScreenEvent::Closed)
            }
            WindowEvent::RedrawRequested => self.needs_showing = true,
            WindowEvent::ScaleFactorChanged { scale_factor, mut inner_size_writer } => {
                pane.set_scale_factor(scale_factor);
                let _ = inner_size_writer
                    .request_inner_size(pane.size_for(self.rotation.turn(self.description.size)));
            }
            WindowEvent::Resized(_) => {
                let size = self.rotation.turn(pane.picture_size());
                if std::mem::replace(&mut self.description.size, size) != size {
                    self.events.push_back(ScreenEvent::Attached { size, orientation: Rotation::None });
                }
            }
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => {
                self.events
                    .extend(keys::translate(&event, self.modifiers, Timestamp::now()).map(ScreenEvent::Key));
            }
            WindowEvent::CursorMoved { position, .. } => {
                contacts = self.mouse.move_to(pane.to_picture(position))
            }
            WindowEvent::MouseInput {
                state,
                button: button @ (MouseButton::Left | MouseButton::Right),
                ..
            } => {
                let pinches = button == MouseButton::Right || self.modifiers.control_key();
                contacts = match state {
                    ElementState::Pressed => {
                        self.mouse.press(if pinches { Grip::Pinch } else { Grip::OneFinger })
                    }
                    ElementState::Released => self.mouse.release(Phase::Ended),
                };
            }
            WindowEvent::Focused(false) => contacts = self.mouse.release(Phase::Cancelled),
            _ => {}
        }
        self.report(contacts);
    }
}

/// Where a finger would have to be on the real panel to touch this point of the upright picture.
fn on_panel(Point { x, y }: Point, rotation: Rotation, panel: PixelSize) -> Point {
    let (last_x, last_y) = (panel.width as f32 - 1.0, panel.height as f32 - 1.0);
    match rotation {
        Rotation::None => Point::new(x, y),
        Rotation::Quarter => Point::new(last_x - y, x),
        Rotation::Half => Point::new(last_x - x, last_y - y),
        Rotation::ThreeQuarters => Point::new(y, last_y - x),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Viewport;

    #[test]
    fn a_click_reaches_the_scene_point_under_it_at_every_rotation() {
        for rotation in [Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters] {
            let viewport = Viewport { panel: PixelSize::new(720, 1280), rotation, scale: 1.0 };
            let click = Point::new(30.0, 500.0);
            assert_eq!(viewport.to_scene(on_panel(click, rotation, viewport.panel)), click);
        }
    }
}
