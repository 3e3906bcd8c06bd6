use calloop::LoopHandle;

use super::Screen;
use crate::display::error::{DisplayError, Fault};
use crate::geometry::PixelSize;

impl<S: AsMut<Self> + 'static> Screen<S> {
    /// A window on a desktop, in which the mouse is a finger. It appears with the first frame.
    #[cfg(feature = "window")]
    pub fn window(handle: &LoopHandle<'static, S>, size: PixelSize) -> Result<Self, DisplayError> {
        use std::os::fd::AsFd;

        use super::{Source, State};
        use crate::display::window::Preview;

        let preview = Preview::connect(size).map_err(no_window)?;
        let source = preview.as_fd().try_clone_to_owned().and_then(|descriptor| {
            Source::readable(handle, descriptor, |_, state| {
                let Self { attachment, events, .. } = state.as_mut();
                attachment.iter_mut().for_each(|attachment| attachment.output.take_events(events));
            })
        });
        let mut screen = Self::new(handle, State::Window);
        screen.attach(Box::new(preview), Some(source.map_err(no_window)?));
        Ok(screen)
    }

    /// Fails, so that callers need not know how the crate was built.
    #[cfg(not(feature = "window"))]
    pub fn window(_: &LoopHandle<'static, S>, _: PixelSize) -> Result<Self, DisplayError> {
        Err(no_window("this build leaves it out"))
    }
}

fn no_window(reason: impl ToString) -> DisplayError {
    DisplayError { fault: Fault::NoWindow, reasons: vec![reason.to_string()] }
}
