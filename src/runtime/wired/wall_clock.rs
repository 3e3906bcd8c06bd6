//! Hears when the time of day jumps: the clock is set, as by NTP on a board with no RTC, or the zone changes.

use std::cell::Cell;
use std::io;
use std::os::fd::AsFd;
use std::rc::Rc;

use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};
use nix::sys::time::TimeSpec;
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};

/// The zone is a link that gets replaced, so it is its folder that must be watched.
const ZONE_FOLDER: &str = "/etc";
const ZONE_FILE: &str = "localtime";

/// Sets the flag that it gives after each jump, for as long as the loop lives.
pub(super) fn watch<S: 'static>(handle: &LoopHandle<'static, S>) -> Rc<Cell<bool>> {
    let jumped = Rc::new(Cell::new(false));
    if let Err(error) = listen(handle, clock_alarm(), was_set, jumped.clone()) {
        tracing::warn!("cannot hear when the time is set, so clocks may follow a minute late: {error}");
    }
    if let Err(error) = listen(handle, zone_watch(), has_new_zone, jumped.clone()) {
        tracing::warn!("cannot watch the time zone, so clocks may follow it some minutes late: {error}");
    }
    jumped
}

fn listen<S: 'static, F: AsFd + 'static>(
    handle: &LoopHandle<'static, S>,
    descriptor: nix::Result<F>,
    tells_of_jump: fn(&F) -> bool,
    jumped: Rc<Cell<bool>>,
) -> io::Result<()> {
    let source = Generic::new(descriptor?, Interest::READ, Mode::Level);
    let token = handle.insert_source(source, move |_, descriptor, _| {
        if tells_of_jump(descriptor) {
            jumped.set(true);
        }
        Ok(PostAction::Continue)
    });
    Ok(token.map(drop).map_err(|failure| failure.error)?)
}

/// A timer that exists to be cancelled. The kernel does that at every jump, whether or not it has expired.
fn clock_alarm() -> nix::Result<TimerFd> {
    let timer = TimerFd::new(ClockId::CLOCK_REALTIME, TimerFlags::TFD_NONBLOCK | TimerFlags::TFD_CLOEXEC)?;
    let latest_on_32_bits = Expiration::OneShot(TimeSpec::new(i32::MAX as _, 0));
    timer.set(
        latest_on_32_bits,
        TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET,
    )?;
    Ok(timer)
}

fn was_set(timer: &TimerFd) -> bool {
    timer.wait().is_ok()
}

fn zone_watch() -> nix::Result<Inotify> {
    let watch = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC)?;
    let changes = AddWatchFlags::IN_CREATE | AddWatchFlags::IN_MOVED_TO | AddWatchFlags::IN_CLOSE_WRITE;
    watch.add_watch(ZONE_FOLDER, changes)?;
    Ok(watch)
}

fn has_new_zone(watch: &Inotify) -> bool {
    // An overflow has no name, and may hide anything.
    let events = watch.read_events().unwrap_or_default();
    let has_changed = events.iter().any(|event| event.name.as_ref().is_none_or(|name| name == ZONE_FILE));
    if has_changed {
        // jiff would keep the old one for up to five minutes.
        jiff::tz::reset_system_time_zone_cache();
    }
    has_changed
}
