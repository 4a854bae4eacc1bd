//! Jupyter's messages, in version 5.3 of its protocol: the connection file, signatures, replies and broadcasts.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime};

use hmac_sha256::HMAC;
use serde_json::{Value as Json, json};

use super::outbox::Message;
use super::zmtp::{self, Address, Frames, Handler, Peer};
use crate::runtime::error::Result;
use crate::runtime::files;
use crate::runtime::items::Gather;
use crate::runtime::parallel::lock;

pub const VERSION: &str = "5.3";

const DELIMITER: &[u8] = b"<IDS|MSG>";

/// The signatures that are kept, so that a message is not taken twice.
const REMEMBERED: usize = 1 << 12;

/// How long the last messages may take to leave, before the process ends.
const LINGER: Duration = Duration::from_secs(1);

pub struct Request {
    peer: Peer,
    /// The frames that lead a reply back.
    route: Frames,
    header: Json,
    pub metadata: Json,
    pub content: Json,
}

impl Request {
    pub fn kind(&self) -> &str {
        self.header["msg_type"].as_str().unwrap_or_default()
    }
}

pub struct Wire {
    connection: Json,
    session: String,
    sent: AtomicU64,
    seen: Mutex<VecDeque<Vec<u8>>>,
    /// Each with the prefix of the topics that it wants.
    subscribers: Mutex<Vec<(Peer, Vec<u8>)>>,
}

impl Wire {
    pub fn new(path: &Path) -> Result<Wire> {
        let mend = "Jupyter writes it and starts the kernel, after `isocalc --install-kernel`";
        let connection: Json = files::read(path)?
            .parse()
            .map_err(|failure| error!("{} is no connection file: {failure}", path.display(); "{mend}"))?;
        let (Some(key), Some(_)) = (connection["key"].as_str(), connection["ip"].as_str()) else {
            bail!("the connection file {} needs a `key` and an `ip`", path.display(); "{mend}");
        };
        if !key.is_empty() && connection["signature_scheme"].as_str().is_some_and(|scheme| scheme != "hmac-sha256") {
            bail!("the signature scheme is {}, and isocalc knows only hmac-sha256", connection["signature_scheme"]);
        }
        if !connection["curve_secretkey"].is_null() {
            bail!("the connection file asks for encryption, which isocalc does not have"; "use the `ipc` transport in its place");
        }
        let session = format!("{:016x}", RandomState::new().hash_one(SystemTime::now()));
        Ok(Wire { connection, session, sent: 0.into(), seen: Mutex::default(), subscribers: Mutex::default() })
    }

    /// Binds the address that the connection file names for a channel, and no other.
    pub fn listen(&self, channel: &str, socket_type: &'static str, handler: Arc<Handler>) -> Result<()> {
        let (ip, name) = (self.connection["ip"].as_str().unwrap_or_default(), format!("{channel}_port"));
        let port = self.connection[&name].as_u64().and_then(|port| u16::try_from(port).ok()).filter(|&port| port > 0);
        let Some(port) = port else { bail!("the connection file has no valid `{name}`") };
        let address = match self.connection["transport"].as_str().unwrap_or("tcp") {
            "tcp" => Address::Tcp(if ip == "*" { "0.0.0.0" } else { ip.trim_matches(['[', ']']) }.to_string(), port),
            "ipc" => Address::Ipc(format!("{ip}-{port}").into()),
            other => bail!("the transport is `{other}`, and isocalc knows only tcp and ipc"),
        };
        zmtp::listen(&address, socket_type, handler)
            .map_err(|failure| error!("the {channel} channel cannot be bound to {ip}, port {port}: {failure}"))
    }

    /// In hexadecimal, and empty if there is no key.
    fn signature(&self, parts: &[Vec<u8>]) -> Vec<u8> {
        let Some(key) = self.connection["key"].as_str().filter(|key| !key.is_empty()) else { return Vec::new() };
        HMAC::mac(parts.concat(), key).iter().flat_map(|byte| format!("{byte:02x}").into_bytes()).gather()
    }

    /// `None` for a message that is malformed, is not signed with the key, or has come before.
    pub fn receive(&self, peer: &Peer, mut route: Frames) -> Option<Request> {
        let frames = route.split_off(route.iter().position(|frame| frame == DELIMITER)?);
        let (given, parts) = (frames.get(1)?, frames.get(2..6)?);
        let expected = self.signature(parts);
        if !expected.is_empty() {
            // The time that this takes does not tell where they differ.
            let difference = given.iter().zip(&expected).fold(0, |bits, (a, b)| std::hint::black_box(bits | (a ^ b)));
            let mut seen = lock(&self.seen);
            (difference == 0 && given.len() == expected.len() && !seen.contains(&expected)).then_some(())?;
            seen.truncate(REMEMBERED);
            seen.push_front(expected);
        }
        let [header, metadata, content] =
            [0, 2, 3].map(|i| str::from_utf8(&parts[i]).ok()?.parse().ok().filter(Json::is_object));
        Some(Request {
            peer: peer.clone(),
            route,
            header: header?,
            metadata: metadata.unwrap_or_default(),
            content: content?,
        })
    }

    /// A name that no other message or display has.
    pub fn new_id(&self) -> String {
        format!("{}-{}", self.session, self.sent.fetch_add(1, Ordering::Relaxed))
    }

    fn message(&self, route: &[Vec<u8>], parent: &Request, kind: &str, content: &Json) -> Message {
        let date = humantime::format_rfc3339_micros(SystemTime::now().max(SystemTime::UNIX_EPOCH)).to_string();
        let header = json!({
            "msg_id": self.new_id(), "session": self.session, "username": "isocalc", "date": date, "msg_type": kind, "version": VERSION,
        });
        let parts = [&header, &parent.header, &json!({}), content].map(|part| part.to_string().into_bytes());
        zmtp::message(&[route, &[DELIMITER.to_vec(), self.signature(&parts)], &parts].concat())
    }

    pub fn reply(&self, request: &Request, content: &Json) {
        let kind = request.kind().replace("_request", "_reply");
        request.peer.send(self.message(&request.route, request, &kind, content));
    }

    /// Tells every subscriber. The kind is the topic.
    pub fn publish(&self, parent: &Request, kind: &str, content: &Json) {
        let message = self.message(&[kind.into()], parent, kind, content);
        let mut told = Vec::new();
        for (peer, prefix) in lock(&self.subscribers).iter() {
            if kind.as_bytes().starts_with(prefix) && !told.contains(peer) {
                peer.send(message.clone());
                told.push(peer.clone());
            }
        }
    }

    /// Gives the reply to a last request, and what has been published, a moment to leave.
    pub fn linger(&self, request: &Request) {
        let deadline = Instant::now() + LINGER;
        request.peer.flush(deadline);
        let subscribers = lock(&self.subscribers).clone();
        subscribers.iter().for_each(|(peer, _)| peer.flush(deadline));
    }

    /// A subscriber sends a 1 or a 0, and then the prefix that it wants or no longer wants.
    pub fn subscription(&self, peer: &Peer, message: Option<Frames>) {
        let mut subscribers = lock(&self.subscribers);
        let Some(frames) = message else { return subscribers.retain(|(own, _)| own != peer) };
        let Some((wish, prefix)) = frames[0].split_first().filter(|(_, prefix)| prefix.len() < 256) else { return };
        subscribers.retain(|(own, wanted)| own != peer || wanted != prefix);
        if *wish == 1 && subscribers.len() < REMEMBERED {
            subscribers.push((peer.clone(), prefix.to_vec()));
        }
    }

    /// Does the work of a request between the two statuses that frame it.
    pub fn while_busy(&self, request: &Request, work: &mut dyn FnMut()) {
        self.publish(request, "status", &json!({"execution_state": "busy"}));
        work();
        self.publish(request, "status", &json!({"execution_state": "idle"}));
    }
}
