//! Reading from ports, sockets and pipes alike.

use std::io::{self, Read};

/// One read, in which a time-out gives nothing and the end of the stream is an error.
pub(super) fn read_some(from: &mut impl Read) -> io::Result<Vec<u8>> {
    use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    let mut buffer = [0; 1024];
    match from.read(&mut buffer) {
        Ok(0) => Err(io::Error::other("the connection was closed")),
        Ok(count) => Ok(buffer[..count].to_vec()),
        Err(cause) if matches!(cause.kind(), TimedOut | WouldBlock | Interrupted) => Ok(Vec::new()),
        Err(cause) => Err(cause),
    }
}
