//! Facts about this machine, from /proc and /sys.

use std::collections::HashSet;
use std::fs;
use std::net::IpAddr;
use std::time::Duration;

use nix::net::if_::InterfaceFlags;

use crate::base::value::Value;
use crate::base::wiring::SystemReading;

/// How often a reading is worth taking.
pub(super) fn interval(reading: SystemReading) -> Duration {
    use SystemReading::*;
    Duration::from_secs(match reading {
        Cpu | Load | Memory | Temperature => 2,
        Address | Uptime | Disk => 10,
        Hostname | Model => 60,
    })
}

#[derive(Default)]
pub(super) struct Sampler {
    /// The processors' busy and total ticks at the last reading.
    ticks: (u64, u64),
    had: HashSet<SystemReading>,
}

impl Sampler {
    pub fn read(&mut self, reading: SystemReading) -> Option<Value> {
        self.measure(reading).inspect(|_| _ = self.had.insert(reading))
    }

    pub fn has_had(&self, reading: SystemReading) -> bool {
        self.had.contains(&reading)
    }

    fn measure(&mut self, reading: SystemReading) -> Option<Value> {
        Some(match reading {
            SystemReading::Hostname => nix::unistd::gethostname().ok()?.to_string_lossy().as_ref().into(),
            SystemReading::Model => model().into(),
            SystemReading::Address => address().map_or("no network".into(), |ip| ip.to_string().into()),
            SystemReading::Uptime => spell_uptime(first_number("/proc/uptime")? as u64).into(),
            SystemReading::Cpu => self.busy_percent(&text("/proc/stat")?)?.into(),
            SystemReading::Load => first_number("/proc/loadavg")?.into(),
            SystemReading::Memory => memory_percent(&text("/proc/meminfo")?)?.into(),
            SystemReading::Disk => disk_percent()?.into(),
            SystemReading::Temperature => {
                ((first_number("/sys/class/thermal/thermal_zone0/temp")? / 100.0).round() / 10.0).into()
            }
        })
    }

    /// Since the last reading, or since boot.
    fn busy_percent(&mut self, stat: &str) -> Option<f64> {
        // The columns after the eighth count guests, whose time is in the first two already.
        let columns = stat.lines().next()?.split_whitespace().skip(1).take(8);
        let ticks: Vec<u64> = columns.map(|column| column.parse().ok()).collect::<Option<_>>()?;
        let total: u64 = ticks.iter().sum();
        let busy = total - ticks.get(3..5)?.iter().sum::<u64>();
        let (last_busy, last_total) = std::mem::replace(&mut self.ticks, (busy, total));
        percent(busy.saturating_sub(last_busy) as f64, total.saturating_sub(last_total) as f64)
    }
}

fn text(path: &str) -> Option<String> {
    fs::read_to_string(path).ok()
}

fn first_number(path: &str) -> Option<f64> {
    text(path)?.split_whitespace().next()?.parse().ok()
}

/// Whole, so that a label is not redrawn for a change that nobody cares about.
fn percent(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| (100.0 * part / whole).round().clamp(0.0, 100.0))
}

fn model() -> String {
    let names = ["/sys/firmware/devicetree/base/model", "/sys/class/dmi/id/product_name"].map(text);
    let mut names = names.iter().flatten().map(|name| name.trim_matches(['\0', '\n', ' ']));
    names
        .find(|name| !name.is_empty())
        .map_or_else(|| format!("Linux on {}", std::env::consts::ARCH), Into::into)
}

/// IPv4 where there is a choice, since it is the one that people type.
fn address() -> Option<IpAddr> {
    let usable = |flags: InterfaceFlags| {
        flags.contains(InterfaceFlags::IFF_RUNNING) && !flags.contains(InterfaceFlags::IFF_LOOPBACK)
    };
    let interfaces = nix::ifaddrs::getifaddrs().ok()?.filter(|interface| usable(interface.flags));
    let addresses = interfaces.filter_map(|interface| {
        let address = interface.address?;
        let v6 = address.as_sockaddr_in6().map(|v6| v6.ip()).filter(|ip| !ip.is_unicast_link_local());
        address.as_sockaddr_in().map(|v4| IpAddr::from(v4.ip())).or(v6.map(IpAddr::from))
    });
    addresses.min_by_key(IpAddr::is_ipv6)
}

fn spell_uptime(seconds: u64) -> String {
    match (seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60) {
        (0, 0, minutes) => format!("{minutes} min"),
        (0, hours, minutes) => format!("{hours} h {minutes} min"),
        (days, hours, _) => format!("{days} d {hours} h"),
    }
}

fn memory_percent(meminfo: &str) -> Option<f64> {
    let field = |name| -> Option<f64> {
        meminfo.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
    };
    let total = field("MemTotal:")?;
    percent(total - field("MemAvailable:")?, total)
}

/// As `df` counts: the blocks kept for root are neither used nor free.
fn disk_percent() -> Option<f64> {
    let disk = nix::sys::statvfs::statvfs("/").ok()?;
    let used = disk.blocks().saturating_sub(disk.blocks_free()) as f64;
    percent(used, used + disk.blocks_available() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_processor_is_measured_between_two_readings() {
        let mut sampler = Sampler::default();
        assert_eq!(sampler.busy_percent("cpu  10 0 10 70 10 0 0 0 5 0\ncpu0 1"), Some(20.0));
        assert_eq!(sampler.busy_percent("cpu  80 0 15 95 10 0 0 0 9 0"), Some(75.0));
        assert_eq!(sampler.busy_percent("cpu  80 0 15 95 10 0 0 0 9 0"), None);
        assert_eq!(sampler.busy_percent("cpu 1"), None);
    }

    #[test]
    fn caches_do_not_count_as_used_memory() {
        assert_eq!(memory_percent("MemTotal: 1000 kB\nMemFree: 100 kB\nMemAvailable:  750 kB\n"), Some(25.0));
    }

    #[test]
    fn uptime_is_spelt_in_its_two_largest_units() {
        assert_eq!([59, 3720, 273_600].map(spell_uptime), ["0 min", "1 h 2 min", "3 d 4 h"]);
    }
}
