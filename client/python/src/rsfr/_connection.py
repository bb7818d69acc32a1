"""A socket that a thread of its own keeps alive while the caller is busy elsewhere."""

import collections
import contextlib
import queue
import selectors
import socket
import ssl
import threading
import time

from . import _wire
from ._clock import TICK_S, RunningClock
from ._protocol import ClientMessage, Heartbeat

HEARTBEAT_S = 5.0
SILENCE_S = 15.0

_HEARTBEAT = _wire.frame(ClientMessage(heartbeat=Heartbeat()))
_MAX_FRAME_BYTES = 16 << 20
_CHUNK_BYTES = 1 << 16
_MAX_CHUNKS_HELD = 32
_WOULD_BLOCK = (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError)


class Connection:
    """Sends and receives frames. One thread calls, but any may close it.

    Only the background thread touches the socket, since TLS cannot be shared between threads.
    While the caller lags it stops reading, so that the server knows.
    """

    def __init__(self, connected: socket.socket, clock: RunningClock) -> None:
        self._clock = clock
        self._socket = connected
        self._waker, self._woken = socket.socketpair()
        for each in (connected, self._waker, self._woken):
            each.setblocking(False)
        self._outbox: collections.deque[memoryview] = collections.deque()
        self._inbox: queue.Queue[bytes | OSError] = queue.Queue()
        self._received = bytearray()
        self._closed = False
        self._sent_at = time.monotonic()
        self._heard_at = clock.now_s()
        self._thread = threading.Thread(target=self._run, name="rsfr-connection", daemon=True)
        self._thread.start()

    def send(self, frame: bytes) -> None:
        """Queues a frame. If it cannot be sent, receive() will raise."""
        self._outbox.append(memoryview(frame))
        self._wake()

    def receive(self, deadline: float | None) -> bytes | None:
        """Returns the next frame's body, or None at the deadline on time.monotonic()."""
        while (body := self._take_frame()) is None:
            try:
                wait_s = None if deadline is None else max(0.0, deadline - time.monotonic())
                chunk = self._inbox.get(timeout=wait_s)
            except queue.Empty:
                return None
            if isinstance(chunk, OSError):
                self._inbox.put(chunk)
                raise chunk
            self._received += chunk
            if self._inbox.qsize() >= _MAX_CHUNKS_HELD - 1:
                self._wake()
        return body

    def close(self) -> None:
        self._closed = True
        self._wake()
        self._thread.join()

    def _take_frame(self) -> bytes | None:
        try:
            size, start = _wire.read_varint(self._received, 0)
        except IndexError:
            return None
        if size > _MAX_FRAME_BYTES:
            raise ValueError("a frame is too large")
        if len(self._received) < start + size:
            return None
        body = bytes(self._received[start : start + size])
        del self._received[: start + size]
        return body

    def _wake(self) -> None:
        with contextlib.suppress(OSError):
            self._waker.send(b"\0")

    def _run(self) -> None:
        failure: OSError = ConnectionAbortedError("the connection was closed at this end")
        try:
            with self._socket, self._waker, self._woken, selectors.DefaultSelector() as selector:
                selector.register(self._woken, selectors.EVENT_READ)
                while not self._closed:
                    self._write()
                    self._wait(selector, reading=self._read())
        except OSError as lost:
            failure = lost
        finally:
            self._inbox.put(failure)

    def _write(self) -> None:
        if not self._outbox and time.monotonic() - self._sent_at >= HEARTBEAT_S:
            self._outbox.append(memoryview(_HEARTBEAT))
        try:
            while self._outbox:
                self._outbox[0] = self._outbox[0][self._socket.send(self._outbox[0]) :]
                self._sent_at = time.monotonic()
                if not self._outbox[0]:
                    self._outbox.popleft()
        except _WOULD_BLOCK:
            pass
        except OSError:
            # Reading goes on, because the server's last words may say why.
            self._outbox.clear()

    def _read(self) -> bool:
        """Reads what has come, and returns whether there is room for more."""
        while self._inbox.qsize() < _MAX_CHUNKS_HELD:
            try:
                chunk = self._socket.recv(_CHUNK_BYTES)
            except _WOULD_BLOCK:
                if self._clock.now_s() - self._heard_at > SILENCE_S:
                    raise TimeoutError(f"it sent nothing for {SILENCE_S:g} s") from None
                return True
            if not chunk:
                raise ConnectionError("it closed the connection")
            self._heard_at = self._clock.now_s()
            self._inbox.put(chunk)
        self._heard_at = self._clock.now_s()
        return False

    def _wait(self, selector: selectors.BaseSelector, reading: bool) -> None:
        events = selectors.EVENT_READ * reading | selectors.EVENT_WRITE * bool(self._outbox)
        if events:
            selector.register(self._socket, events)
        selector.select(min(TICK_S, HEARTBEAT_S / 10))
        if events:
            selector.unregister(self._socket)
        with contextlib.suppress(BlockingIOError):
            self._woken.recv(_CHUNK_BYTES)
