"""The calls that the API sends to a computing process, and that process's loop."""

import os
import pickle
import socket
import struct
import time
import traceback
from typing import Any, NamedTuple

from fuzzlife.errors import FuzzlifeError
from service.settings import Settings

# Each message is a pickle, after its length. Both ends are our own processes.
LENGTH = struct.Struct("!Q")


class Reply(NamedTuple):
    value: Any
    error: Exception | None
    # The processor time that the process has used since it began.
    cpu_seconds: float


def pack(message: object) -> bytes:
    pickled = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(pickled)) + pickled


def answer_calls(connection: socket.socket, settings: Settings) -> None:
    """Greets the API with this process's id, and then answers its calls until it disconnects."""
    connection.sendall(pack(Reply(os.getpid(), None, time.process_time())))
    with connection.makefile("rb") as incoming:
        while header := incoming.read(LENGTH.size):
            connection.sendall(_answer(incoming.read(*LENGTH.unpack(header)), settings))


def _answer(call: bytes, settings: Settings) -> bytes:
    error: Exception
    try:
        function, arguments = pickle.loads(call)
        return pack(Reply(function(*arguments, settings), None, time.process_time()))
    except FuzzlifeError as refusal:
        error = refusal
    except Exception:  # A pickle would lose the traceback, which the API's log needs.
        error = RuntimeError(traceback.format_exc())
    return pack(Reply(None, error, time.process_time()))
