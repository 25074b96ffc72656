//! A controller on a TCP port, for scripts and for one command after another.

use super::endpoint::read_some;
use super::{Link, Transport};
use crate::{Error, Result};
use std::convert::Infallible;
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

const TURN: Duration = Duration::from_millis(1);

/// Passes bytes between the controller and one client at a time, until the controller is lost.
pub(crate) fn serve(mut link: Link, listener: &TcpListener) -> Result<Infallible> {
    listener.set_nonblocking(true).map_err(Error::failed)?;
    loop {
        // Between clients, a timed scan goes on and late replies are dropped.
        link.transport.receive(TURN)?;
        match listener.accept().and_then(|(client, _)| prepare(client)) {
            Ok(mut client) => attend(&mut *link.transport, &mut client)?,
            Err(_) => std::thread::sleep(5 * TURN),
        }
    }
}

fn prepare(client: TcpStream) -> std::io::Result<TcpStream> {
    client.set_nonblocking(false)?;
    client.set_nodelay(true)?;
    client.set_read_timeout(Some(TURN))?;
    client.set_write_timeout(Some(Duration::from_secs(10)))?;
    Ok(client)
}

fn attend(controller: &mut dyn Transport, client: &mut TcpStream) -> Result<()> {
    while let Ok(bytes) = read_some(client) {
        controller.send(&bytes)?;
        loop {
            let reply = controller.receive(TURN)?;
            if reply.is_empty() || client.write_all(&reply).is_err() {
                break;
            }
        }
    }
    // A delimiter drops whatever the client left unfinished.
    controller.send(&[0])
}
