//! A TCP proxy between a worker and its coordinator, which cuts or stalls connections.

use crate::common::Sandbox;
use crate::process::Process;
use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use syncolor_proto::Access;

/// What befalls a connection.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    Sound,
    /// It is closed after so many bytes from the worker.
    Cut(usize),
    /// It stays open, but carries nothing either way after so many bytes from the worker.
    Stall(usize),
}

/// Its threads last as long as the tests' process.
pub(crate) struct Proxy {
    /// Both sockets of every connection so far, which keeps the stalled ones open.
    links: Arc<Mutex<Vec<[TcpStream; 2]>>>,
}

impl Proxy {
    /// Stands before the coordinator of `state`, and starts a worker behind it. `fate` takes the
    /// number of a connection.
    pub(crate) fn with_worker(sandbox: &Sandbox, fate: fn(usize) -> Fate) -> (Self, Process) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut access = Access::read(&sandbox.path("state/access.json")).unwrap();
        let target = access.addresses.remove(0);
        access.addresses = vec![listener.local_addr().unwrap().to_string()];
        access.write(&sandbox.path("proxied.json")).unwrap();

        let proxy = Self { links: Arc::default() };
        let links = Arc::clone(&proxy.links);
        thread::spawn(move || {
            for (number, worker) in listener.incoming().flatten().enumerate() {
                let Ok(coordinator) = TcpStream::connect(&target) else { return };
                let copy = |socket: &TcpStream| socket.try_clone().unwrap();
                let stalled = Arc::new(AtomicBool::new(false));
                let directions =
                    [(&worker, &coordinator, fate(number)), (&coordinator, &worker, Fate::Sound)];
                let mut links = links.lock().unwrap();
                for (from, to, fate) in directions {
                    let (from, to, stalled) = (copy(from), copy(to), Arc::clone(&stalled));
                    thread::spawn(move || pump(from, to, fate, &stalled));
                }
                links.push([worker, coordinator]);
            }
        });
        (proxy, sandbox.start("worker --access proxied.json --threads 1 --name proxied"))
    }

    pub(crate) fn connections(&self) -> usize {
        self.links.lock().unwrap().len()
    }

    /// Closes every connection now.
    pub(crate) fn cut(&self) {
        self.links.lock().unwrap().iter().flatten().for_each(close);
    }
}

fn close(socket: &TcpStream) {
    // It may be closed already.
    let _ = socket.shutdown(Shutdown::Both);
}

fn pump(mut from: TcpStream, mut to: TcpStream, fate: Fate, stalled: &AtomicBool) {
    let mut left = match fate {
        Fate::Sound => usize::MAX,
        Fate::Cut(bytes) | Fate::Stall(bytes) => bytes,
    };
    let (_, mut buffer) = (to.set_nodelay(true), [0; 4096]);
    while left > 0
        && let Ok(count @ 1..) = from.read(&mut buffer[..left.min(4096)])
        && !stalled.load(Ordering::SeqCst)
        && to.write_all(&buffer[..count]).is_ok()
    {
        left -= count;
    }
    if left == 0 && matches!(fate, Fate::Stall(_)) {
        stalled.store(true, Ordering::SeqCst);
    }
    if !stalled.load(Ordering::SeqCst) {
        [from, to].iter().for_each(close);
    }
}
