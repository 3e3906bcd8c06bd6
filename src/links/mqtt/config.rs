//! The `[mqtt]` section of the config file.

use std::path::PathBuf;
use std::time::Duration;

use serde::Deserialize;

use super::topic;

/// Which broker to join, and under which name.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Section")]
pub(crate) struct MqttConfig {
    pub(super) host: String,
    pub(super) port: u16,
    pub(super) user: Option<String>,
    pub(super) password_file: Option<PathBuf>,
    pub(super) security: Security,
    pub(super) name: String,
    pub(super) base_topic: String,
    /// Home Assistant's prefix, if discovery is on.
    pub(super) discovery_prefix: Option<String>,
    pub(super) keep_alive: Duration,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Security {
    Plain,
    SystemRoots,
    CaFile(PathBuf),
}

impl MqttConfig {
    /// The same broker, under a client id and topics that are neither the daemon's nor another app's.
    pub fn for_app(self, app: &str) -> Self {
        let base_topic = format!("{}/app/{}", self.base_topic, topic::level(app));
        Self { name: format!("{} {app}", self.name), base_topic, ..self }
    }

    pub(super) fn availability_topic(&self) -> String {
        format!("{}/status", self.base_topic)
    }

    /// Names the daemon to the broker and to Home Assistant.
    pub(super) fn client_id(&self) -> String {
        format!("touchchain-{}", topic::identifier(&self.name))
    }

    /// For a broker that takes only what all must take: up to 23 letters and digits.
    pub(super) fn plain_client_id(&self) -> String {
        format!("touchchain{:08x}", topic::stable_hash(&self.name))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Section {
    host: Host,
    port: Option<std::num::NonZeroU16>,
    user: Option<Name>,
    password_file: Option<AbsolutePath>,
    tls: Option<bool>,
    ca_file: Option<AbsolutePath>,
    name: Option<Name>,
    base_topic: Option<Prefix>,
    #[serde(default)]
    discovery: bool,
    discovery_prefix: Option<Prefix>,
    keep_alive_seconds: Option<KeepAlive>,
}

impl TryFrom<Section> for MqttConfig {
    type Error = &'static str;

    fn try_from(section: Section) -> Result<Self, Self::Error> {
        let security = match (section.tls, section.ca_file) {
            (Some(false), Some(_)) => return Err("`ca_file` is of no use with `tls = false`; remove one"),
            (_, Some(file)) => Security::CaFile(file.0),
            (Some(true), None) => Security::SystemRoots,
            (_, None) => Security::Plain,
        };
        if section.password_file.is_some() && section.user.is_none() {
            return Err("`password_file` needs a `user`");
        }
        let name = section.name.map_or_else(hostname, |name| name.0);
        let prefix = section.discovery_prefix.map_or_else(|| "homeassistant".into(), |prefix| prefix.0);
        Ok(Self {
            host: section.host.0,
            port: section.port.map_or(if security == Security::Plain { 1883 } else { 8883 }, Into::into),
            user: section.user.map(|user| user.0),
            password_file: section.password_file.map(|file| file.0),
            security,
            base_topic: section
                .base_topic
                .map_or_else(|| format!("touchchain/{}", topic::level(&name)), |base| base.0),
            name,
            discovery_prefix: section.discovery.then_some(prefix),
            keep_alive: Duration::from_secs(section.keep_alive_seconds.map_or(10, |seconds| seconds.0)),
        })
    }
}

fn hostname() -> String {
    let name = nix::unistd::gethostname().ok().and_then(|name| name.into_string().ok());
    name.filter(|name| !name.is_empty()).unwrap_or_else(|| "panel".into())
}

/// Declares a setting that is checked as it is read, so that the error points at its line.
macro_rules! checked {
    ($name:ident($type:ty = $type_name:literal), |$value:ident| $valid:expr, $expected:literal) => {
        #[derive(Deserialize)]
        #[serde(try_from = $type_name)]
        struct $name($type);

        impl TryFrom<$type> for $name {
            type Error = &'static str;

            fn try_from($value: $type) -> Result<Self, Self::Error> {
                if $valid { Ok(Self($value)) } else { Err($expected) }
            }
        }
    };
}

checked!(
    Host(String = "String"),
    |host| host.parse::<std::net::IpAddr>().is_ok()
        || !(host.is_empty() || host.contains([':', '/', ' ', '@'])),
    "expected a host name or an address alone; `port`, `tls` and `user` are keys of their own"
);
checked!(
    Name(String = "String"),
    |name| (1..=256).contains(&name.len()) && !name.contains(char::is_control),
    "expected from 1 to 256 bytes on one line"
);
checked!(
    Prefix(String = "String"),
    |prefix| prefix.len() <= 256 && topic::check_name(&prefix).is_ok() && !prefix.ends_with('/'),
    "expected a topic of at most 256 bytes, with no + or # and no / at its end"
);
checked!(AbsolutePath(PathBuf = "PathBuf"), |path| path.is_absolute(), "expected a path that starts with /");
checked!(KeepAlive(u64 = "u64"), |seconds| (1..=3600).contains(&seconds), "expected from 1 to 3600 seconds");

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_app_shares_no_client_id_or_topic_with_the_daemon() {
        let daemon: MqttConfig = toml::from_str("host = 'broker'\nname = 'hall'").unwrap();
        let app = daemon.clone().for_app("oven");
        assert_ne!(app.client_id(), daemon.client_id());
        assert_ne!(app.plain_client_id(), daemon.plain_client_id());
        assert_eq!(app.availability_topic(), "touchchain/hall/app/oven/status");
    }
    use crate::base::text_file::TextFile;

    fn parse(text: &str) -> Result<MqttConfig, String> {
        TextFile::new("config", text).parse_toml().map_err(|error| error.to_string())
    }

    #[test]
    fn a_host_is_enough_and_a_ca_file_turns_on_tls() {
        let plain = parse("host = '::1'\nname = 'Hall #2'").unwrap();
        assert_eq!((plain.port, &plain.security, &plain.discovery_prefix), (1883, &Security::Plain, &None));
        assert_eq!(plain.availability_topic(), "touchchain/Hall %232/status");
        let secure = parse("host = 'broker'\nca_file = '/ca.pem'").unwrap();
        assert_eq!((secure.port, secure.security), (8883, Security::CaFile("/ca.pem".into())));
    }

    #[test]
    fn a_bad_setting_is_refused_with_its_line() {
        let bad =
            ["port = 0", "base_topic = 'a/#'", "ca_file = 'ca.pem'", "keep_alive_seconds = 0", "name = ''"];
        for setting in bad {
            assert!(
                parse(&format!("host = 'broker'\n{setting}")).unwrap_err().contains("config:2"),
                "{setting}"
            );
        }
        assert!(parse("host = 'mqtt://broker:1883'").unwrap_err().contains("keys of their own"));
        assert!(parse("host = 'a'\npassword_file = '/p'").unwrap_err().contains("needs a `user`"));
        assert!(parse("host = 'a'\ntls = false\nca_file = '/ca'").unwrap_err().contains("remove one"));
    }
}
