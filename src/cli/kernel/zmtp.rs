//! The listening side of ZeroMQ's wire protocol, ZMTP 3.0 (RFC 23) with no security mechanism, and with the
//! heartbeats of 3.1 (RFC 37). Each peer has a thread that reads from it and one that writes to it.
//!
//! That is all that a kernel needs. The crates for the whole protocol bring a C library or an asynchronous runtime, which
//! the first build cannot afford. A peer that breaks the protocol loses its connection, and nothing else happens.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::TcpListener;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::outbox::{Message, Outbox};
use crate::runtime::limits;

pub type Frames = Vec<Vec<u8>>;

/// The flags of a frame.
const MORE: u8 = 1;
const LONG: u8 = 2;
const COMMAND: u8 = 4;

/// How long a peer may take to greet.
const PATIENCE: Duration = Duration::from_secs(10);

/// The most frames in a message, and the most peers on a socket.
const FRAMES: usize = 1_000;
const PEERS: usize = 256;

pub enum Address {
    Tcp(String, u16),
    Ipc(PathBuf),
}

trait Stream: Read + Write + Send {
    /// Another handle on it.
    fn twin(&self) -> io::Result<Box<dyn Stream>>;
    fn limit_reads(&self, wait: Option<Duration>) -> io::Result<()>;
    fn close(&self);
}

macro_rules! stream {
    ($type:ty) => {
        impl Stream for $type {
            fn twin(&self) -> io::Result<Box<dyn Stream>> {
                Ok(Box::new(self.try_clone()?))
            }

            fn limit_reads(&self, wait: Option<Duration>) -> io::Result<()> {
                self.set_read_timeout(wait)
            }

            fn close(&self) {
                // It may be closed already.
                let _ = self.shutdown(std::net::Shutdown::Both);
            }
        }
    };
}

stream!(std::net::TcpStream);
#[cfg(unix)]
stream!(std::os::unix::net::UnixStream);

/// The other end of one connection.
#[derive(Clone, Default)]
pub struct Peer(Arc<Outbox>);

impl PartialEq for Peer {
    fn eq(&self, other: &Peer) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

fn encode(flags: u8, body: &[u8], bytes: &mut Vec<u8>) {
    match u8::try_from(body.len()) {
        Ok(length) => bytes.extend([flags, length]),
        Err(_) => bytes.extend([flags | LONG].into_iter().chain((body.len() as u64).to_be_bytes())),
    }
    bytes.extend_from_slice(body);
}

pub fn message(frames: &[Vec<u8>]) -> Message {
    let mut bytes = Vec::new();
    for (index, frame) in frames.iter().enumerate() {
        encode(if index + 1 < frames.len() { MORE } else { 0 }, frame, &mut bytes);
    }
    bytes.into()
}

fn command(parts: &[&[u8]]) -> Message {
    let mut bytes = Vec::new();
    encode(COMMAND, &parts.concat(), &mut bytes);
    bytes.into()
}

impl Peer {
    pub fn send(&self, message: Message) {
        self.0.push(message);
    }

    /// Waits for what was sent to be written, until the deadline.
    pub fn flush(&self, deadline: Instant) {
        self.0.flush(deadline.saturating_duration_since(Instant::now()));
    }

    /// Only a PING needs an answer. After its name come two bytes for a time to live, and a context of at most 16.
    fn obey(&self, body: &[u8]) {
        if let Some([_, _, context @ ..]) = body.strip_prefix(b"\x04PING") {
            self.send(command(&[b"\x04PONG", &context[..context.len().min(16)]]));
        }
    }
}

fn require(condition: bool) -> io::Result<()> {
    if condition { Ok(()) } else { Err(ErrorKind::InvalidData.into()) }
}

/// The flags and the body. Memory is taken as the bytes arrive, and not on the word of the peer.
fn read_frame(reader: &mut dyn Read, room: u64) -> io::Result<(u8, Vec<u8>)> {
    let (mut flags, mut length) = ([0], [0; 8]);
    reader.read_exact(&mut flags)?;
    reader.read_exact(&mut length[if flags[0] & LONG == 0 { 7 } else { 0 }..])?;
    let (length, mut body) = (u64::from_be_bytes(length), Vec::new());
    require(length <= room)?;
    reader.take(length).read_to_end(&mut body)?;
    require(body.len() as u64 == length).map(|()| (flags[0], body))
}

fn read_message(reader: &mut dyn Read, peer: &Peer) -> io::Result<Frames> {
    let (mut frames, mut room) = (Vec::new(), 2 * limits::SCRIPT_BYTES);
    loop {
        let (flags, body) = read_frame(reader, room)?;
        if flags & COMMAND != 0 {
            peer.obey(&body);
            continue;
        }
        room -= body.len() as u64;
        frames.push(body);
        require(frames.len() <= FRAMES)?;
        if flags & MORE == 0 {
            return Ok(frames);
        }
    }
}

fn greet(stream: &mut dyn Stream, socket_type: &str) -> io::Result<()> {
    let mut greeting = [0; 64];
    (greeting[0], greeting[9], greeting[10]) = (0xFF, 0x7F, 3);
    greeting[12..16].copy_from_slice(b"NULL");
    stream.write_all(&greeting)?;
    stream.read_exact(&mut greeting)?;
    require(greeting[0] == 0xFF && greeting[9] & 1 == 1 && greeting[10] >= 3 && greeting[12..17] == *b"NULL\0")?;
    let length = (socket_type.len() as u32).to_be_bytes();
    stream.write_all(&command(&[b"\x05READY\x0bSocket-Type", &length, socket_type.as_bytes()]))?;
    let (flags, body) = read_frame(stream, 1 << 16)?;
    require(flags & COMMAND != 0 && body.starts_with(b"\x05READY"))
}

/// Is given each message of a peer, and `None` when the peer has gone.
pub type Handler = dyn Fn(&Peer, Option<Frames>) + Send + Sync;

fn converse(mut stream: Box<dyn Stream>, socket_type: &str, handler: &Handler) -> io::Result<()> {
    stream.limit_reads(Some(PATIENCE))?;
    greet(&mut *stream, socket_type)?;
    stream.limit_reads(None)?;
    let peer = Peer::default();
    let (outbox, mut writer) = (peer.0.clone(), stream.twin()?);
    // Whichever thread ends first closes the stream, which ends the other.
    thread::Builder::new().spawn(move || {
        outbox.deliver(&mut writer);
        writer.close();
    })?;
    let mut reader = BufReader::new(stream);
    while let Ok(frames) = read_message(&mut reader, &peer) {
        handler(&peer, Some(frames));
    }
    peer.0.close();
    reader.get_ref().close();
    handler(&peer, None);
    Ok(())
}

type Accept = Box<dyn Fn() -> io::Result<Box<dyn Stream>> + Send>;

fn bind(address: &Address) -> io::Result<Accept> {
    match address {
        Address::Tcp(host, port) => {
            let listener = TcpListener::bind((&**host, *port))?;
            Ok(Box::new(move || {
                let (stream, _) = listener.accept()?;
                stream.set_nodelay(true)?;
                Ok(Box::new(stream))
            }))
        }
        #[cfg(unix)]
        Address::Ipc(path) => {
            use std::os::unix::{fs::FileTypeExt, net};
            // Before a restart, the socket was that of the last kernel.
            let is_socket = path.symlink_metadata().is_ok_and(|file| file.file_type().is_socket());
            if is_socket && net::UnixStream::connect(path).is_err() {
                std::fs::remove_file(path)?;
            }
            let listener = net::UnixListener::bind(path)?;
            Ok(Box::new(move || Ok(Box::new(listener.accept()?.0))))
        }
        #[cfg(not(unix))]
        Address::Ipc(_) => Err(ErrorKind::Unsupported.into()),
    }
}

/// Binds a socket of the type "ROUTER", "PUB" or "REP", and serves it for as long as the process lives.
pub fn listen(address: &Address, socket_type: &'static str, handler: Arc<Handler>) -> io::Result<()> {
    let accept = bind(address)?;
    let peers = Arc::new(AtomicUsize::new(0));
    let serve = move || {
        loop {
            let Some(stream) = accept().ok().filter(|_| peers.load(Ordering::Relaxed) < PEERS) else {
                thread::sleep(Duration::from_millis(10));
                continue;
            };
            let (handler, peers) = (handler.clone(), peers.clone());
            // Whatever fails here costs that peer its connection.
            let _ = thread::Builder::new().spawn(move || {
                peers.fetch_add(1, Ordering::Relaxed);
                let _ = converse(stream, socket_type, &*handler);
                peers.fetch_sub(1, Ordering::Relaxed);
            });
        }
    };
    thread::Builder::new().spawn(serve).map(drop)
}
