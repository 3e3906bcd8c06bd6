//! The machine's input devices, on the event loop.

mod device;
mod folder;
mod node;
mod recorder;
mod summary;

use std::io;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

use calloop::generic::Generic;
use calloop::timer::{TimeoutAction, Timer};
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};

pub(crate) use recorder::Recorder;
pub(crate) use summary::{DeviceSummary, survey};

use self::device::Device;
use self::folder::{Entry, FOLDER, Watch};
use super::calibration::Calibration;
use super::config::InputConfig;
use super::decoder::Decoder;
use super::description::Role;
use super::sink::{Decoded, Sink};
use super::touch::Mapping;
use crate::base::time::Timestamp;
use crate::geometry::Viewport;
use crate::hid::{DeviceId, TouchId};

/// How long a new node may stay closed to us before that is reported: udev needs a moment to set its group.
const UDEV_GRACE: Duration = Duration::from_secs(2);

/// How touches are placed. All but `Normal` serve calibration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TouchMode {
    /// By each device's saved calibration, read afresh, or else by the config.
    Normal,
    /// Positions are the device's own values, and no touch is rejected or clamped.
    Raw,
    /// This device uses a calibration that is not saved yet.
    Trial(DeviceId, Calibration),
}

/// A node that is not in use.
struct Unused {
    entry: Entry,
    /// Set if it is wanted but would not open, and so is tried again at every change.
    failure: Option<Failure>,
}

struct Failure {
    summary: DeviceSummary,
    /// None once it has been reported.
    report_at: Option<Timestamp>,
}

/// Every input device that the config has a use for, now or when it is plugged in.
pub(crate) struct Inputs<S: 'static> {
    handle: LoopHandle<'static, S>,
    config: InputConfig,
    sink: Sink,
    devices: Vec<(Device, RegistrationToken)>,
    unused: Vec<Unused>,
    watch: Option<RegistrationToken>,
    timer: Option<(Timestamp, RegistrationToken)>,
    mode: TouchMode,
    devices_opened: u32,
    is_suspended: bool,
}

impl<S: AsMut<Self> + 'static> Inputs<S> {
    /// Opens what is there and watches for more. Having no device is not an error.
    pub fn new(handle: LoopHandle<'static, S>, config: InputConfig, viewport: Viewport) -> Self {
        let mut inputs = Self::without_devices(handle, viewport);
        inputs.config = config;
        match inputs.watch_folder() {
            Ok(token) => inputs.watch = Some(token),
            Err(error) => tracing::warn!(
                "cannot watch {FOLDER}, so devices plugged in later will be missed: {error}; \
                 check the fs.inotify limits with sysctl"
            ),
        }
        inputs.scan();
        if inputs.devices().iter().all(|device| !device.roles.contains(&Role::Touch)) {
            tracing::info!("no touchscreen yet; waiting for one");
        }
        inputs
    }

    /// Opens nothing, and only hands out touch ids.
    pub fn without_devices(handle: LoopHandle<'static, S>, viewport: Viewport) -> Self {
        Self {
            handle,
            config: InputConfig::default(),
            sink: Sink::new(viewport),
            devices: Vec::new(),
            unused: Vec::new(),
            watch: None,
            timer: None,
            mode: TouchMode::Normal,
            devices_opened: 0,
            is_suspended: false,
        }
    }

    pub fn next_decoded(&mut self) -> Option<Decoded> {
        self.sink.queue.pop_front()
    }

    /// An id for a touch that comes from no device.
    pub fn next_touch_id(&mut self) -> TouchId {
        self.sink.next_touch_id()
    }

    /// A change cancels the touches in progress, which would otherwise jump.
    pub fn set_viewport(&mut self, viewport: Viewport) {
        if std::mem::replace(&mut self.sink.viewport, viewport) != viewport {
            self.cancel_all(Timestamp::now());
        }
    }

    /// Cancels touches and shakes, and releases keys. Fingers that stay down are ignored until they lift.
    pub fn cancel_all(&mut self, now: Timestamp) {
        for (device, _) in &mut self.devices {
            device.decoder.cancel(now, &mut self.sink);
        }
        self.set_timer();
    }

    /// Leaves the devices to whoever has the screen, until `resume`.
    pub fn suspend(&mut self, now: Timestamp) {
        self.is_suspended = true;
        self.cancel_all(now);
        self.on_each_device(|device| device.node.set_grabbed(false));
    }

    pub fn resume(&mut self) {
        if std::mem::take(&mut self.is_suspended) {
            self.on_each_device(Device::start);
        }
    }

    /// The devices in use, and those that should be but would not open.
    pub fn devices(&self) -> Vec<DeviceSummary> {
        let failed = self.unused.iter().filter_map(|node| Some(node.failure.as_ref()?.summary.clone()));
        self.devices
            .iter()
            .map(|(device, _)| device.summary(&self.config, self.sink.viewport.panel))
            .chain(failed)
            .collect()
    }

    /// Cancels the touches in progress, and places later ones another way.
    pub fn set_touch_mode(&mut self, mode: TouchMode, now: Timestamp) {
        self.cancel_all(now);
        self.mode = mode;
        for (device, _) in &mut self.devices {
            remap(device, mode, &self.config);
        }
    }

    /// Keeps a calibration for good, and returns its file. It applies from the next `TouchMode::Normal`.
    pub fn save_calibration(&self, id: DeviceId, calibration: Calibration) -> io::Result<PathBuf> {
        let folder =
            self.config.state_folder.as_deref().ok_or(io::Error::other("there is no state folder"))?;
        let device = self.devices.iter().find(|(device, _)| device.id == id);
        let (device, _) = device.ok_or(io::Error::other("the touchscreen was unplugged"))?;
        calibration.save(folder, &device.node.description)
    }

    fn watch_folder(&self) -> io::Result<RegistrationToken> {
        let source = Generic::new(Watch::new(Path::new(FOLDER))?, Interest::READ, Mode::Level);
        let token = self.handle.insert_source(source, |_, watch, state: &mut S| {
            if watch.has_changed() {
                state.as_mut().scan();
            }
            Ok(PostAction::Continue)
        });
        Ok(token.map_err(|error| error.error)?)
    }

    fn scan(&mut self) {
        let mut before = std::mem::take(&mut self.unused);
        for entry in folder::list(Path::new(FOLDER)) {
            if self.devices.iter().any(|(device, _)| device.entry.number == entry.number) {
                continue;
            }
            let known =
                before.iter().position(|node| node.entry == entry).map(|index| before.swap_remove(index));
            let report_at = match known.map(|node| node.failure) {
                None => Some(Timestamp::now() + UDEV_GRACE),
                Some(Some(failure)) => failure.report_at,
                Some(None) => {
                    self.unused.push(Unused { entry, failure: None });
                    continue;
                }
            };
            let failure =
                match Device::open(DeviceId(self.devices_opened.wrapping_add(1)), &entry, &self.config)
                    .and_then(|device| device.map(|device| self.adopt(device)).transpose())
                {
                    Ok(Some(())) => continue,
                    Ok(None) => None,
                    Err(error) => Some(DeviceSummary::unopened(&entry, &error, &self.config))
                        .filter(|summary| summary.problem.is_some())
                        .map(|summary| Failure { summary, report_at }),
                };
            self.unused.push(Unused { entry, failure });
        }
        self.set_timer();
    }

    fn adopt(&mut self, mut device: Device) -> io::Result<()> {
        if self.mode != TouchMode::Normal {
            remap(&mut device, self.mode, &self.config);
        }
        if !self.is_suspended {
            device.start()?;
        }
        let id = device.id;
        let source = Generic::new(device.node.as_fd().try_clone_to_owned()?, Interest::READ, Mode::Level);
        let token = self.handle.insert_source(source, move |_, _, state: &mut S| {
            state.as_mut().on_readable(id);
            Ok(PostAction::Continue)
        });
        let token = token.map_err(|error| error.error)?;
        let note = if device.decoder.is_calibrated() { ", placed by its saved calibration" } else { "" };
        let roles = Role::list(&self.config.roles(&device.node.description));
        tracing::info!("using the {} for {roles}{note}", device.label());
        self.devices_opened = id.0;
        self.devices.push((device, token));
        Ok(())
    }

    fn on_readable(&mut self, id: DeviceId) {
        self.read(id);
        self.set_timer();
    }

    fn read(&mut self, id: DeviceId) {
        let Some(index) = self.devices.iter().position(|(device, _)| device.id == id) else { return };
        let device = &mut self.devices[index].0;
        let outcome =
            if self.is_suspended { device.node.read(|_| {}).map(drop) } else { device.pump(&mut self.sink) };
        if let Err(error) = outcome {
            self.close(index, &error);
            // Its successor may have taken the same device number already, and been passed over as a twin.
            self.scan();
        }
    }

    fn on_each_device(&mut self, act: impl Fn(&mut Device) -> io::Result<()>) {
        let count = self.devices.len();
        for index in (0..count).rev() {
            if let Err(error) = act(&mut self.devices[index].0) {
                self.close(index, &error);
            }
        }
        if self.devices.len() < count {
            self.scan();
        }
    }

    fn close(&mut self, index: usize, cause: &io::Error) {
        let (mut device, token) = self.devices.remove(index);
        self.handle.remove(token);
        device.decoder.cancel(Timestamp::now(), &mut self.sink);
        if cause.raw_os_error() == Some(nix::libc::ENODEV) {
            tracing::info!("the {} was unplugged", device.label());
        } else {
            tracing::warn!("the {} failed, and is opened again: {cause}", device.label());
        }
    }

    /// Keeps a timer for the earliest deadline, and none if there is none.
    fn set_timer(&mut self) {
        let reports = self.unused.iter().filter_map(|node| node.failure.as_ref()?.report_at);
        let deadline =
            self.devices.iter().filter_map(|(device, _)| device.decoder.deadline()).chain(reports).min();
        // A timer that is too early sets the next one, which is cheaper than moving it at every jolt.
        if deadline.zip(self.timer).is_some_and(|(deadline, (set_for, _))| set_for <= deadline) {
            return;
        }
        if let Some((_, token)) = self.timer.take() {
            self.handle.remove(token);
        }
        self.timer = deadline.and_then(|deadline| {
            let timer = Timer::from_duration(deadline - Timestamp::now());
            let token = self.handle.insert_source(timer, |_, (), state: &mut S| {
                state.as_mut().on_timer();
                TimeoutAction::Drop
            });
            Some((deadline, token.ok()?))
        });
    }

    fn on_timer(&mut self) {
        self.timer = None;
        let now = Timestamp::now();
        // What the kernel has queued comes first, or a late loop would take a phantom for a finger that stays.
        while let Some((device, _)) =
            self.devices.iter().find(|(device, _)| device.decoder.deadline().is_some_and(|due| due <= now))
        {
            let id = device.id;
            self.read(id);
            if let Some((device, _)) = self.devices.iter_mut().find(|(device, _)| device.id == id) {
                device.decoder.expire(now, &mut self.sink);
            }
        }
        if self.unused.iter().any(|node| node.failure.as_ref().is_some_and(|failure| failure.is_due(now))) {
            self.scan();
        }
        for failure in self.unused.iter_mut().filter_map(|node| node.failure.as_mut()) {
            if let (true, Some(problem)) = (failure.is_due(now), &failure.summary.problem) {
                tracing::warn!("{problem}");
                failure.report_at = None;
            }
        }
        self.set_timer();
    }
}

impl Failure {
    fn is_due(&self, now: Timestamp) -> bool {
        self.report_at.is_some_and(|time| time <= now)
    }
}

fn remap(device: &mut Device, mode: TouchMode, config: &InputConfig) {
    if let Some(touchscreen) = device.decoder.touchscreen_mut() {
        touchscreen.set_mapping(match mode {
            TouchMode::Raw => Mapping::Raw,
            TouchMode::Trial(id, calibration) if id == device.id => Mapping::Calibrated(calibration),
            TouchMode::Normal | TouchMode::Trial(..) => {
                Decoder::usual_mapping(&device.node.description, config)
            }
        });
    }
}

impl<S> Drop for Inputs<S> {
    fn drop(&mut self) {
        let devices = self.devices.iter().map(|&(_, token)| token);
        for token in devices.chain(self.watch).chain(self.timer.map(|(_, token)| token)) {
            self.handle.remove(token);
        }
    }
}
