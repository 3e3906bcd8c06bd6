//! The thread that keeps a connection to the broker.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::time::{Duration, Instant};

use rumqttc::{
    Client, ConnectReturnCode, ConnectionError, Event, LastWill, MqttOptions, Outgoing, Packet, QoS,
    StateError, SubscribeReasonCode, TlsError, Transport,
};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

use super::config::{MqttConfig, Security};
use super::inbox::{Change, Inbox, Loss};
use crate::links::feeds::LONGEST_PAYLOAD_BYTES;
use crate::source::read_limited;

const FIRST_RETRY: Duration = Duration::from_millis(500);
const LONGEST_RETRY: Duration = Duration::from_secs(30);
/// A connection that ends sooner does not reset the back-off: two panels of one name evict each other.
const STABLE_AFTER: Duration = Duration::from_secs(10);
/// Enough to subscribe to and announce the largest scene at once, twice over.
const QUEUED_REQUESTS: usize = 10_000;
/// The longest payload, the longest topic and their headers.
const LONGEST_OUTGOING_BYTES: usize = LONGEST_PAYLOAD_BYTES + (128 << 10);

/// Connects again and again, until the sender of `stop` is dropped.
pub(super) fn keep_connected(config: &MqttConfig, inbox: &Inbox, stop: &Receiver<()>) {
    let mut retry = FIRST_RETRY;
    loop {
        let started = Instant::now();
        let (loss, was_connected) = match options(config) {
            Ok(options) => match converse(options, inbox, stop) {
                Some(ending) => ending,
                None => return,
            },
            Err(why) => (Loss::Misconfigured(why), false),
        };
        inbox.post_change(Change::Lost(loss));
        if was_connected && started.elapsed() >= STABLE_AFTER {
            retry = FIRST_RETRY;
        }
        // So that a house full of panels does not come back in step.
        let jitter = 0.75 + f64::from(RandomState::new().hash_one(()) as u8) / 1024.0;
        if stop.recv_timeout(retry.mul_f64(jitter)) != Err(RecvTimeoutError::Timeout) {
            return;
        }
        retry = (retry * 2).min(LONGEST_RETRY);
    }
}

/// One connection from start to end: why it ended and whether it was ever up, or `None` if it was told to end.
///
/// Each has a client of its own. A client that reconnects would send what was queued or unconfirmed when the
/// line went down, and so switch a lamp long after the tap.
fn converse(options: MqttOptions, inbox: &Inbox, stop: &Receiver<()>) -> Option<(Loss, bool)> {
    let (client, mut connection) = Client::new(options, QUEUED_REQUESTS);
    connection.eventloop.network_options.set_tcp_nodelay(true);
    let mut was_connected = false;
    loop {
        match connection.recv().ok()? {
            Ok(Event::Incoming(Packet::ConnAck(_))) => {
                if stop.try_recv() == Err(TryRecvError::Disconnected) {
                    return None;
                }
                was_connected = true;
                inbox.post_change(Change::Connected(client.clone()));
            }
            Ok(Event::Outgoing(Outgoing::Disconnect)) => {
                // Closing with the broker's last words unread would reset the connection, and lose ours.
                while let Ok(Ok(_)) = connection.recv_timeout(FIRST_RETRY) {}
                return None;
            }
            Ok(event) => pass_on(event, inbox),
            Err(error) => {
                // What came in the same read as the fault tells which subscription brought it.
                connection.eventloop.state.events.drain(..).for_each(|event| pass_on(event, inbox));
                return Some((explain(error), was_connected));
            }
        }
    }
}

fn pass_on(event: Event, inbox: &Inbox) {
    match event {
        Event::Incoming(Packet::Publish(message)) => {
            inbox.post_message(&message.topic, &message.payload, message.retain);
        }
        Event::Incoming(Packet::SubAck(answer)) => {
            let granted = !answer.return_codes.contains(&SubscribeReasonCode::Failure);
            inbox.post_change(Change::Subscribed { granted });
        }
        Event::Incoming(Packet::UnsubAck(_)) => inbox.post_change(Change::Unsubscribed),
        _ => {}
    }
}

fn explain(error: ConnectionError) -> Loss {
    use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
    match error {
        ConnectionError::MqttState(StateError::Deserialization(
            rumqttc::Error::PayloadSizeLimitExceeded(_),
        )) => Loss::OversizedMessage,
        ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized) => {
            Loss::Misconfigured("the broker refused the login; check mqtt.user and mqtt.password_file".into())
        }
        ConnectionError::Tls(TlsError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
            Loss::Misconfigured(format!("TLS failed; check mqtt.host, mqtt.ca_file and the clock: {error}"))
        }
        // Its own message would quote the packet, and a port that echoes sends back the password.
        ConnectionError::NotConnAck(_) => {
            Loss::Misconfigured("what answers is no broker; check mqtt.port".into())
        }
        ConnectionError::MqttState(StateError::AwaitPingResp) => {
            Loss::Unreachable("it stopped answering".into())
        }
        ConnectionError::Io(error) => Loss::Unreachable(error.to_string()),
        ConnectionError::MqttState(error) => Loss::Unreachable(error.to_string()),
        error => Loss::Unreachable(error.to_string()),
    }
}

/// Files are read for each attempt, so that mending one needs no restart.
fn options(config: &MqttConfig) -> Result<MqttOptions, String> {
    let mut options = MqttOptions::new(config.client_id(), &config.host, config.port);
    options
        .set_keep_alive(config.keep_alive)
        .set_max_packet_size(LONGEST_PAYLOAD_BYTES, LONGEST_OUTGOING_BYTES);
    options.set_last_will(LastWill::new(config.availability_topic(), super::OFFLINE, QoS::AtLeastOnce, true));
    if let Some(user) = &config.user {
        let password = config.password_file.as_deref().map(read_password).transpose()?;
        options.set_credentials(user, password.unwrap_or_default());
    }
    let roots = match &config.security {
        Security::Plain => return Ok(options),
        Security::SystemRoots => rustls_native_certs::load_native_certs().certs,
        Security::CaFile(path) => {
            let pem = read_limited(path, 4).map_err(|error| format!("mqtt.ca_file: {error}"))?;
            CertificateDer::pem_slice_iter(&pem).map_while(Result::ok).collect()
        }
    };
    options.set_transport(Transport::tls_with_config(tls(roots)?.into()));
    Ok(options)
}

fn read_password(path: &Path) -> Result<String, String> {
    let bytes = read_limited(path, 1).map_err(|error| format!("mqtt.password_file: {error}"))?;
    let text = String::from_utf8(bytes).ok().filter(|text| text.len() <= usize::from(u16::MAX));
    let text = text.ok_or("mqtt.password_file must hold UTF-8 text of under 64 KiB")?;
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into())
}

fn tls(certificates: Vec<CertificateDer<'static>>) -> Result<rustls::ClientConfig, String> {
    let mut roots = rustls::RootCertStore::empty();
    roots.add_parsable_certificates(certificates);
    if roots.is_empty() {
        return Err(
            "no certificate to trust; point mqtt.ca_file at a PEM file, or install ca-certificates".into()
        );
    }
    #[allow(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but is small and cross-builds easily"
    )]
    let provider = rustls::crypto::ring::default_provider();
    let builder = rustls::ClientConfig::builder_with_provider(Arc::new(provider));
    let builder = builder.with_safe_default_protocol_versions().map_err(|error| error.to_string())?;
    Ok(builder.with_root_certificates(roots).with_no_client_auth())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_password_loses_only_what_an_editor_added() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "\u{feff} open sesame \r\n").unwrap();
        assert_eq!(read_password(file.path()).unwrap(), " open sesame ");
    }

    #[test]
    fn a_ca_file_with_no_certificate_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let config = toml::from_str(&format!("host = 'broker'\nca_file = {:?}", file.path())).unwrap();
        assert!(options(&config).unwrap_err().contains("no certificate to trust"));
    }
}
