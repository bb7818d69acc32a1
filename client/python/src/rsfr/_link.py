"""Where the server is, and a link to it that replaces itself when it is lost."""

import contextlib
import logging
import os
import random
import socket
import ssl
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from . import _connection, _wire
from ._clock import TICK_S, RunningClock
from ._connection import Connection
from ._messages import ErrorCode
from ._protocol import ClientMessage, Error, FeedOpened, ServerMessage, Subscribed

T = TypeVar("T")

_log = logging.getLogger("rsfr")
# A time-out is spent in several waits, so that a stall of this process uses up only one of them.
_CONNECT_WAITS, _CONNECT_WAIT_S = 2, 5.0
_FIRST_DELAY_S = 0.05
_LONGEST_DELAY_S = 2.0
_PERMANENT = (ErrorCode.BAD_FRAME, ErrorCode.BAD_REQUEST, ErrorCode.UNAUTHORIZED)


@dataclass(frozen=True)
class Server:
    """Where a server is, and how to get in.

    `tls` trusts the system's authorities, and `tls_ca` those in a PEM file. `tls_cert` and
    `tls_key` are a client certificate. Each of the four turns TLS on. A lost connection is retried
    for `retry_s` seconds; a first connection is never retried.
    """

    host: str = "127.0.0.1"
    port: int = 7710
    token: str = field(default="", repr=False, kw_only=True)
    tls: bool = field(default=False, kw_only=True)
    tls_ca: str | os.PathLike[str] | None = field(default=None, kw_only=True)
    tls_cert: str | os.PathLike[str] | None = field(default=None, kw_only=True)
    tls_key: str | os.PathLike[str] | None = field(default=None, kw_only=True)
    retry_s: float = field(default=60.0, kw_only=True)

    def __post_init__(self) -> None:
        if self.tls_key and not self.tls_cert:
            raise ValueError("tls_key needs tls_cert")

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class RefusedError(ConnectionError):
    """The server sent a fatal error, and closed the connection."""

    def __init__(self, message: str, code: ErrorCode = ErrorCode.UNSPECIFIED) -> None:
        super().__init__(message)
        self.code = code


def printable(text: str) -> str:
    """Keeps a peer's text from steering a terminal or forging a line in a log."""
    return "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in text)


class Link:
    """One thread calls, but any may close it.

    After a lost connection it sends request() on a new one. The server's answer to each request
    is among the messages that receive() returns, except for the first, which is `answer`.
    """

    def __init__(self, server: Server, request: Callable[[], ClientMessage]) -> None:
        self._server = server
        self._request = request
        self._closed = threading.Event()
        self._clock = RunningClock()
        self._linked_at = self._clock.now_s()
        self._lost_at: float | None = None
        self._first_refusal_at: float | None = None
        self._retry_at = 0.0
        self._delay_s = _FIRST_DELAY_S
        self.answer = self._dial()

    @property
    def closed(self) -> bool:
        return self._closed.is_set()

    def send(self, frame: bytes) -> None:
        self._connection.send(frame)

    def receive(self, deadline: float | None) -> object | None:
        """Returns the next message, or None at the deadline or once closed."""
        while not self.closed:
            try:
                if self._lost_at is not None:
                    return self._redial(deadline)
                if (message := self._next(deadline)) is not None:
                    self._forget_failures()
                return message
            except ConnectionError as failure:
                self._connection.close()
                self._back_off(failure)
        return None

    def close(self) -> None:
        self._closed.set()
        self._connection.close()

    def _forget_failures(self) -> None:
        """For a connection that has proved itself. Being accepted is not enough for that."""
        self._delay_s, self._first_refusal_at = _FIRST_DELAY_S, None

    def _back_off(self, failure: ConnectionError) -> None:
        if self.closed:
            return
        now = self._clock.now_s()
        code = failure.code if isinstance(failure, RefusedError) else None
        first = self._lost_at is None
        since = self._lost_at = now if self._lost_at is None else self._lost_at
        if first and now - self._linked_at >= _connection.SILENCE_S:
            self._forget_failures()
        if first and code not in (None, ErrorCode.SHUTTING_DOWN):
            # A server that accepts each connection and then refuses its work is not tried for ever.
            since = self._first_refusal_at = self._first_refusal_at or now
        if code in _PERMANENT or now - since >= self._server.retry_s:
            self.close()
            raise failure
        if first:
            _log.warning("%s; reconnecting", failure)
        # The jitter keeps the clients of a restarted server from coming back all at once.
        self._retry_at = time.monotonic() + random.uniform(self._delay_s / 2, self._delay_s)
        self._delay_s = min(2 * self._delay_s, _LONGEST_DELAY_S)

    def _redial(self, deadline: float | None) -> object | None:
        until = self._retry_at if deadline is None else min(self._retry_at, deadline)
        while (left_s := until - time.monotonic()) > 0 and not self.closed:
            self._closed.wait(min(left_s, TICK_S))
            self._clock.now_s()
        if self.closed or until < self._retry_at:
            return None
        answer = self._dial()
        self._lost_at, self._linked_at = None, self._clock.now_s()
        _log.info("reconnected to %s", self._server)
        if self.closed:
            self._connection.close()
        return answer

    def _dial(self) -> object:
        request = self._request()
        frame = _wire.frame(request)
        self._connection = Connection(self._connect(), self._clock)
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(self._connection.close)
            self._connection.send(frame)
            answer = self._next(None, hint="; check the port, and whether it needs TLS")
            if not isinstance(answer, FeedOpened if request.open_feed else Subscribed):
                raise ConnectionError(f"{self._server} does not answer as an rsfr server does")
            on_failure.pop_all()
        return answer

    def _connect(self) -> socket.socket:
        server = self._server
        try:
            context = _tls_context(server)
        except OSError as cause:
            files = ", ".join(str(f) for f in (server.tls_ca, server.tls_cert, server.tls_key) if f)
            raise ConnectionError(f"cannot set up TLS from {files}: {cause}") from cause
        try:
            address = (server.host, server.port)
            plain = self._patiently(lambda: socket.create_connection(address, _CONNECT_WAIT_S))
            plain.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return self._secure(plain, context) if context else plain
        except OSError as cause:
            raise ConnectionError(f"cannot connect to {server}: {cause}") from cause

    def _secure(self, plain: socket.socket, context: ssl.SSLContext) -> socket.socket:
        secure = context.wrap_socket(
            plain, server_hostname=self._server.host, do_handshake_on_connect=False
        )
        try:
            self._patiently(secure.do_handshake)
        except BaseException:
            secure.close()
            raise
        return secure

    def _patiently(self, wait: Callable[[], T]) -> T:
        for _ in range(_CONNECT_WAITS):
            try:
                return wait()
            except TimeoutError:
                self._clock.now_s(longest_step_s=_CONNECT_WAIT_S)
        raise TimeoutError("timed out")

    def _next(self, deadline: float | None, hint: str = "") -> object | None:
        message = None
        try:
            while message is None and (body := self._connection.receive(deadline)) is not None:
                message = _wire.decode(ServerMessage, body).content()
        except (OSError, ValueError) as cause:
            raise ConnectionError(f"lost {self._server}: {cause}{hint}") from cause
        if isinstance(message, Error) and message.fatal:
            raise RefusedError(f"{self._server} says: {printable(message.message)}", message.code)
        return message


def _tls_context(server: Server) -> ssl.SSLContext | None:
    """Reads the files anew, so that a reconnection picks up a renewed certificate."""
    if not (server.tls or server.tls_ca or server.tls_cert):
        return None
    context = ssl.create_default_context(cafile=server.tls_ca)
    if server.tls_cert:
        context.load_cert_chain(server.tls_cert, server.tls_key)
    return context
