//! The thread that keeps a connection to the broker.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rumqttc::{
    Client, ConnectReturnCode, ConnectionError, Event, MqttOptions, Outgoing, Packet, Publish, QoS,
    StateError, SubscribeReasonCode, TlsError,
};

use super::config::MqttConfig;
use super::inbox::{Change, Inbox, Loss};
use super::ledger::Ledger;
use super::lock;
use super::options::options;
use super::routes::Delivery;
use super::session::Session;
use super::subscriptions::Verdict;
use crate::base::thread::spawn;

const FIRST_RETRY: Duration = Duration::from_millis(500);
const LONGEST_RETRY: Duration = Duration::from_secs(30);
/// A connection that ends sooner does not reset the back-off: two daemons of one name evict each other.
const STABLE_AFTER: Duration = Duration::from_secs(10);
/// Enough to subscribe to and announce the largest scene at once, twice over.
const QUEUED_REQUESTS: usize = 10_000;
const EXIT_PATIENCE: Duration = Duration::from_secs(1);

/// Dropping it ends the attempts to connect.
pub(super) struct Thread {
    _keep_trying: Sender<()>,
    ending: Ending,
}

/// Closes when the thread ends.
pub(super) struct Ending(Receiver<()>);

impl Thread {
    pub fn start(config: MqttConfig, inbox: Arc<Inbox>) -> io::Result<Self> {
        let ((keep_trying, stop), (running, ended)) = (mpsc::channel(), mpsc::channel());
        spawn("mqtt", move || {
            keep_connected(&config, &inbox, &stop);
            drop(running);
        })?;
        Ok(Self { _keep_trying: keep_trying, ending: Ending(ended) })
    }

    /// A connection that is up lasts until its session disconnects.
    pub fn stop(self) -> Ending {
        self.ending
    }
}

impl Ending {
    pub fn wait(self) {
        let _ = self.0.recv_timeout(EXIT_PATIENCE);
    }
}

/// How one attempt went.
enum End {
    Stopped,
    IdRejected(Loss),
    NeverUp(Loss),
    Lost(Loss),
}

/// Connects again and again, until the sender of `stop` is dropped.
fn keep_connected(config: &MqttConfig, inbox: &Inbox, stop: &Receiver<()>) {
    let attempt = |client_id: String| match options(config, &client_id) {
        Ok(options) => converse(options, inbox, stop),
        Err(why) => End::NeverUp(Loss::Misconfigured(why)),
    };
    let mut retry = FIRST_RETRY;
    loop {
        let started = Instant::now();
        let end = match attempt(config.client_id()) {
            End::IdRejected(_) => attempt(config.plain_client_id()),
            end => end,
        };
        if matches!(end, End::Lost(_)) && started.elapsed() >= STABLE_AFTER {
            retry = FIRST_RETRY;
        }
        let (End::IdRejected(loss) | End::NeverUp(loss) | End::Lost(loss)) = end else { return };
        inbox.post_change(Change::Lost(loss));
        // So that a house full of daemons does not come back in step.
        let jitter = 0.75 + f64::from(RandomState::new().hash_one(()) as u8) / 1024.0;
        if stop.recv_timeout(retry.mul_f64(jitter)) != Err(RecvTimeoutError::Timeout) {
            return;
        }
        retry = (retry * 2).min(LONGEST_RETRY);
    }
}

/// One connection from start to end.
///
/// Each has a client of its own. A client that reconnects would send what was queued or unconfirmed when the
/// line went down, and so switch a lamp long after the tap.
fn converse(options: MqttOptions, inbox: &Inbox, stop: &Receiver<()>) -> End {
    let (client, mut connection) = Client::new(options, QUEUED_REQUESTS);
    connection.eventloop.network_options.set_tcp_nodelay(true);
    // The first event is the broker's acceptance.
    match connection.recv() {
        Ok(Ok(_)) if stop.try_recv() != Err(TryRecvError::Disconnected) => {}
        Ok(Err(error @ ConnectionError::ConnectionRefused(ConnectReturnCode::BadClientId))) => {
            return End::IdRejected(explain(error));
        }
        Ok(Err(error)) => return End::NeverUp(explain(error)),
        Ok(Ok(_)) | Err(_) => return End::Stopped,
    }
    let mut listener = Listener { inbox, ledger: Arc::default(), unreleased: HashSet::new() };
    inbox.post_change(Change::Connected(Session::new(client, listener.ledger.clone())));
    while let Ok(event) = connection.recv() {
        match event {
            Ok(Event::Outgoing(Outgoing::Disconnect)) => {
                // Nothing may follow it, not even a ping.
                connection.eventloop.mqtt_options.set_keep_alive(Duration::ZERO);
                // Closing with the broker's last words unread would reset the connection, and lose ours.
                while let Ok(Ok(_)) = connection.recv_timeout(FIRST_RETRY) {}
                break;
            }
            Ok(event) => {
                if let Err(why) = listener.hear(event) {
                    return End::Lost(Loss::Unreachable(why.into()));
                }
            }
            Err(error) => {
                // What came in the same read as the fault tells which subscriptions are clear of it.
                let _ =
                    connection.eventloop.state.events.drain(..).try_for_each(|event| listener.hear(event));
                return End::Lost(explain(error));
            }
        }
    }
    End::Stopped
}

/// Passes on what happens on one connection.
struct Listener<'a> {
    inbox: &'a Inbox,
    ledger: Arc<Mutex<Ledger>>,
    /// The ids of QoS 2 messages that the broker may still repeat. rumqttc would deliver them again.
    unreleased: HashSet<u16>,
}

impl Listener<'_> {
    /// Fails if the connection has to end.
    fn hear(&mut self, event: Event) -> Result<(), &'static str> {
        match event {
            Event::Outgoing(
                Outgoing::Publish(id @ 1..) | Outgoing::Subscribe(id) | Outgoing::Unsubscribe(id),
            ) => {
                lock(&self.ledger).note_sent(id);
            }
            Event::Outgoing(Outgoing::PingReq) if lock(&self.ledger).is_stuck() => {
                return Err("it left a request unanswered");
            }
            Event::Incoming(Packet::Publish(message)) => return self.deliver(&message),
            Event::Incoming(Packet::PubRel(release)) => drop(self.unreleased.remove(&release.pkid)),
            Event::Incoming(Packet::SubAck(answer)) => {
                let is_refusal = answer.return_codes.contains(&SubscribeReasonCode::Failure);
                self.answer(answer.pkid, if is_refusal { Verdict::Refused } else { Verdict::Granted });
            }
            Event::Incoming(Packet::UnsubAck(answer)) => self.answer(answer.pkid, Verdict::Granted),
            Event::Incoming(Packet::PubAck(answer)) => self.answer(answer.pkid, Verdict::Granted),
            _ => {}
        }
        Ok(())
    }

    fn deliver(&mut self, message: &Publish) -> Result<(), &'static str> {
        if message.topic.contains('\0') {
            return Err("it sent a topic with a NUL in it");
        }
        if message.qos != QoS::ExactlyOnce || self.unreleased.insert(message.pkid) {
            let delivery = if message.retain { Delivery::Retained } else { Delivery::Live };
            self.inbox.post_message(&message.topic, &message.payload, delivery);
        }
        Ok(())
    }

    fn answer(&self, id: u16, verdict: Verdict) {
        let serial = lock(&self.ledger).note_answer(id);
        if let Some(serial) = serial {
            self.inbox.post_change(Change::Answered(serial, verdict));
        }
    }
}

fn explain(error: ConnectionError) -> Loss {
    use ConnectReturnCode::{BadClientId, BadUserNamePassword, NotAuthorized, RefusedProtocolVersion};
    match error {
        ConnectionError::MqttState(StateError::Deserialization(
            rumqttc::Error::PayloadSizeLimitExceeded(_),
        )) => Loss::OversizedMessage,
        ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized) => {
            Loss::Misconfigured("the broker refused the login; check mqtt.user and mqtt.password_file".into())
        }
        ConnectionError::ConnectionRefused(BadClientId) => {
            Loss::Misconfigured("the broker refused the client id; check mqtt.name".into())
        }
        ConnectionError::ConnectionRefused(RefusedProtocolVersion) => {
            Loss::Misconfigured("the broker does not speak MQTT 3.1.1".into())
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
