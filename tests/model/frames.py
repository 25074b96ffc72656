"""The binary protocol, as far as the tests need it, written from docs/protocol.md."""

import struct
import zlib

HELLO, STATUS, CODES, PATTERN, FIGURES, TEMPERATURE, HORN = range(7)
BEGIN, ELEMENTS, CORRECTIONS, COMMIT, STEER, TUNE, TRANSMIT, SET_CODES = range(7, 15)
STORE, CLEAR_TABLE, RECALL, SCAN, STEP, SAVE, FORGET, RESTART = range(15, 23)
DONE = b"\x00"
# The mark and the version, without and with the bit of an attached host.
HEADS = (b"\xb7\x01", b"\xb7\x81")


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def varints(data):
    numbers, number, shift = [], 0, 0
    for byte in data:
        number, shift = number | (byte & 127) << shift, shift + 7
        if byte < 128:
            numbers.append(number)
            number = shift = 0
    return numbers


def angle(degrees):
    units = round(degrees * 1e6)
    return varint(2 * units if units >= 0 else -2 * units - 1)


def beam(theta, phi=0, *, focus=None, difference=None, nulls=()):
    """A beam's bytes. `difference` is 0 for x or 1 for y, and `nulls` holds pairs of θ and φ."""
    parts = [angle(theta), angle(phi), b"\x01" + struct.pack("<d", focus) if focus else b"\x00"]
    parts.append(b"\x00" if difference is None else bytes([1, difference]))
    return b"".join([*parts, varint(len(nulls)), *(angle(degrees) for null in nulls for degrees in null)])


def codes(reply):
    """The phase and gain codes in a reply, or None if it is of another kind."""
    numbers = varints(reply[1:])[1:]
    return list(zip(numbers[::2], numbers[1::2], strict=True)) if reply[0] == 4 else None


def encode(sequence, message):
    plain = HEADS[0] + struct.pack("<I", sequence) + message
    stuffed = bytearray()
    for run in (plain + struct.pack("<I", zlib.crc32(plain))).split(b"\0"):
        while len(run) >= 254:
            stuffed += b"\xff" + run[:254]
            run = run[254:]
        stuffed += bytes([len(run) + 1]) + run
    return b"\0" + stuffed + b"\0"


def decode(stuffed):
    """The sequence number and the message of the bytes between two zeros, or None if they are no frame."""
    plain, at = bytearray(), 0
    while at < len(stuffed):
        length = stuffed[at]
        plain += stuffed[at + 1 : at + length]
        at += length
        if length < 255 and at < len(stuffed):
            plain.append(0)
    if not plain.startswith(HEADS) or struct.pack("<I", zlib.crc32(plain[:-4])) != plain[-4:]:
        return None
    return int.from_bytes(plain[2:6], "little"), bytes(plain[6:-4])


def take(stream):
    """Removes everything up to the last zero from a bytearray, and returns the frames in it."""
    *whole, rest = stream.split(b"\0")
    stream[:] = rest
    return [frame for frame in map(decode, whole) if frame]
