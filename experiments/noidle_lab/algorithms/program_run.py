"""Runs a program once: picks the job orders out of its output, and stops it at its limit."""

import math
import os
import pty
import re
import select
import shlex
import signal
import subprocess
import time
import tty
from collections import deque
from contextlib import suppress
from pathlib import Path

import psutil

from noidle_lab.algorithms.protocol import Reporter, RunFailed

_POLL_SECONDS = 0.002
_SECONDS_TO_TERMINATE, _SECONDS_TO_KILL = 0.4, 0.7  # after it was first asked to stop
_LOG_BYTES, _BYTES_IN_MESSAGE = 4000, 400
_MOST_BYTES_WAITING, _BYTES_PER_LINE = 1 << 20, 100  # beyond that, the program has to wait
_LARGEST_SOLUTION = 64 << 20
_IN_AN_ORDER = b"0123456789 \t,;[](){}<>"
_COLOURS = re.compile(rb"\x1b\[[0-9;]*[A-Za-z]")


def order_in(line: bytes, jobs: int) -> list[int] | None:
    """The order that ends this line, counted from 0, if it ends in one from 0 or from 1."""
    numbers = _last_numbers(line)[-jobs:]
    if len(numbers) < jobs or max(map(len, numbers)) > 18:
        return None
    order = list(map(int, numbers))
    first = min(order)
    is_order = first in (0, 1) and sorted(order) == list(range(first, first + jobs))
    return [job - first for job in order] if is_order else None


def _last_numbers(line: bytes) -> list[bytes]:
    head = line.rstrip(_IN_AN_ORDER)
    tail = line[len(head) :]
    if head.endswith((b".", b"-")):  # the rest of a decimal or negative number
        tail = tail.lstrip(b"0123456789")
    return re.findall(rb"\d+", tail)


class ProgramRun:
    """`solution` is a file that it may write orders to. It is asked to stop at `stop_at`."""

    def __init__(
        self,
        words: list[str],
        jobs: int,
        report: Reporter,
        solution: Path | None,
        stop_at: float | None,
    ) -> None:
        self._words, self._jobs, self._report, self._solution = words, jobs, report, solution
        self._stop_at = math.inf if stop_at is None else stop_at
        self._longest_line = (1 << 16) + 32 * jobs
        self._unfinished = self._log = b""
        self._solution_seen: object = None
        self._waiting: deque[tuple[bytes, float]] = deque()  # lines, with their arrival
        self._waiting_bytes = self._status = 0
        self._has_order = self._was_stopped = False
        self._other_length = 0  # of the last line that was an order, but of another length

    def run(self) -> None:
        # On a terminal, C and most languages write each line at once. To a pipe they do not.
        ours, theirs = pty.openpty()
        tty.setraw(theirs)
        try:
            program = subprocess.Popen(
                self._words, stdin=subprocess.DEVNULL, stdout=theirs, stderr=theirs
            )
        except OSError as error:
            raise self._failure(f"did not start ({error.strerror}{self._hint()})") from None
        self._was_stopped = self._follow(program, ours)
        self._status = program.returncode
        self._take(b"\n")
        self._look_at_solution()

    def finish(self) -> None:
        """Score the lines that are still waiting, and raise if the run has failed."""
        while self._waiting:
            self._score_a_line()
        was_stopped = self._was_stopped
        self._report.log = self._log.decode(errors="replace").strip()
        if (status := self._status) and not was_stopped:
            name = f"died of signal {-status} ({signal.strsignal(-status)})" if status < 0 else ""
            raise self._failure(name or f"exited with status {status}")
        if not self._has_order:
            cause = f"gave no order of the {self._jobs} jobs"
            cause += " before it was stopped at the time limit" if was_stopped else ""
            cause += f", but one of {self._other_length}" if self._other_length else ""
            cause += " (does it flush its output?)" if was_stopped and not self._log else ""
            raise self._failure(cause)

    def _follow(self, program: "subprocess.Popen[bytes]", output: int) -> bool:
        """Until it and its children have ended. True if they had to be asked to."""
        stop_at = time.perf_counter() + self._stop_at
        signals = [
            (stop_at, signal.SIGINT),
            (stop_at + _SECONDS_TO_TERMINATE, signal.SIGTERM),
            (stop_at + _SECONDS_TO_KILL, signal.SIGKILL),
        ]
        asked: list[psutil.Process] = []
        ended_at = math.inf
        while time.perf_counter() < ended_at + 0.1:  # a child that it left may go on writing
            # A wrapper may end at the signal while the program inside it still prints its order.
            if ended_at == math.inf and program.poll() is not None and not any(map(_runs, asked)):
                ended_at = time.perf_counter()
            # Reading comes before scoring, or a burst of orders would be stamped too late.
            wait = 0 if self._waiting or ended_at < math.inf else _POLL_SECONDS
            has_room = self._waiting_bytes < _MOST_BYTES_WAITING
            if has_room and select.select([output], [], [], wait)[0]:
                self._take(os.read(output, 1 << 16))
            elif self._waiting and (ended_at == math.inf or not has_room):
                self._score_a_line()
            elif ended_at < math.inf:
                break
            self._look_at_solution()
            if signals and time.perf_counter() >= signals[0][0] and ended_at == math.inf:
                asked, number = psutil.Process().children(recursive=True), signals.pop(0)[1]
                for process in asked:
                    with suppress(psutil.Error):
                        process.send_signal(_heeded(process, number))
        return bool(asked)

    def _take(self, output: bytes) -> None:
        *lines, rest = (self._unfinished + output).replace(b"\r", b"\n").split(b"\n")
        self._unfinished = rest[-self._longest_line :]
        now = time.perf_counter()
        self._waiting += [(line, now) for line in lines if line]
        self._waiting_bytes += sum(len(line) + _BYTES_PER_LINE for line in lines if line)

    def _score_a_line(self) -> None:
        line, arrival = self._waiting.popleft()
        self._waiting_bytes -= len(line) + _BYTES_PER_LINE
        if not self._offer(line, arrival):
            self._log = (self._log + b"\n" + line)[-_LOG_BYTES:]

    def _offer(self, line: bytes, arrival: float | None = None) -> bool:
        line = _COLOURS.sub(b"", line)
        if order := order_in(line, self._jobs):
            self._has_order = True
            self._report(order, age=time.perf_counter() - arrival if arrival else 0.0)
        elif not self._has_order:
            count = len(_last_numbers(line))
            self._other_length = (
                count if count > 1 and order_in(line, count) else self._other_length
            )
        return bool(order)

    def _look_at_solution(self) -> None:
        if self._solution is None or not self._solution.exists():
            return
        with suppress(OSError), self._solution.open("rb") as file:
            status = os.fstat(file.fileno())
            if status.st_size > _LARGEST_SOLUTION + self._longest_line:
                raise self._failure("writes to its solution file without end")
            if (seen := (status.st_mtime_ns, status.st_size)) != self._solution_seen:
                self._solution_seen = seen
                file.seek(max(status.st_size - self._longest_line, 0))
                lines = file.read(self._longest_line).splitlines()
                if not any(self._offer(line) for line in reversed(lines)):
                    self._offer(b" ".join(lines))  # a job on each line

    def _hint(self) -> str:
        name = self._words[0]
        return f"; did you mean ./{name}?" if "/" not in name and Path(name).is_file() else ""

    def _failure(self, cause: str) -> RunFailed:
        end = " / ".join(
            self._log[-_BYTES_IN_MESSAGE:].decode(errors="replace").strip().split("\n")
        )
        end = "".join(character if character.isprintable() else " " for character in end)
        output = f"Its output ends: {end}" if end else "It printed nothing else."
        return RunFailed(f"`{shlex.join(self._words)}` {cause}. {output}")


def _runs(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def _heeded(process: psutil.Process, number: signal.Signals) -> signal.Signals:
    """SIGTERM in place of a SIGINT that would only kill a program which handles the former."""
    with suppress(OSError, IndexError):  # only Linux tells
        status = Path(f"/proc/{process.pid}/status").read_text()
        handled = int(re.findall(r"SigCgt:\s*(\w+)", status)[0], 16) << 1
        if number == signal.SIGINT and handled >> signal.SIGTERM & 1 > handled >> number & 1:
            return signal.SIGTERM
    return number
