"""Starts `run-experiment`, turns errors into exit statuses, and ends it quickly on Ctrl-C."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from argparse import Namespace

    from noidle_lab.command.screen import Screen

_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130
_SECONDS_TO_WIND_DOWN = 1
_HOW_TO_GO_ON = (
    "\nInterrupted. Finished runs are stored: the same command continues, "
    "and with --plot-only it reports on them.\n"
)


def main(words: Sequence[str] | None = None) -> int:
    with _Interruption() as interruption:
        try:
            return _run(words, interruption)
        except KeyboardInterrupt:
            return _INTERRUPTED


def _run(words: Sequence[str] | None, interruption: "_Interruption") -> int:
    # Imports are late, so that Ctrl-C is handled from the start and --help is quick.
    from noidle_lab.command.arguments import parse_arguments

    flags = parse_arguments(words)
    if flags.against_commit is not None:
        interruption.farewell = "\nInterrupted.\n"  # it stores no runs

    from noidle import InputError
    from noidle_lab.command.screen import Screen

    gc.set_threshold(50_000)  # a large plan is many lasting objects, not worth scanning often
    screen = Screen()
    try:
        return 0 if _passes(flags, screen) else _FAILED
    except InputError as error:
        screen.refuse(f"run-experiment: {error}")
        return _BAD_INPUT


def _passes(flags: "Namespace", screen: "Screen") -> bool:
    if flags.against_commit is not None:
        from noidle_lab.command.against_commit import passes_against_commit

        return passes_against_commit(flags, screen)

    from noidle_lab.command.call import run_experiments
    from noidle_lab.command.dry_run import dry_run
    from noidle_lab.command.options import Options

    options = Options(
        out=flags.out,
        jobs=flags.jobs,
        settings=flags.settings,
        fresh=flags.fresh,
        redo=flags.redo,
        measure_anew=flags.against is not None,
        plot_only=flags.plot_only,
        no_time=flags.no_time,
        scheduler=flags.scheduler,
    )
    if flags.dry_run:
        dry_run(flags.configs, options, screen)
        return True
    if flags.against is None:
        return all(result.passed for result in run_experiments(flags.configs, options, screen))

    from noidle_lab.regression import compare, load_baseline

    baseline = load_baseline(flags.against)  # first: it may be the folder that is to be written
    (result,) = run_experiments(flags.configs, options, screen)
    comparison = compare(baseline, result.folder, not flags.no_time)
    comparison.show(screen.results)
    return result.passed and not comparison.failed


class _Interruption:
    """Ctrl-C and SIGTERM unwind the program, or end it outright if that takes too long.

    Ending outright is safe, since the store and the workers have to survive SIGKILL anyway.
    """

    farewell = _HOW_TO_GO_ON
    _happened = False

    def __enter__(self) -> Self:
        signals = (signal.SIGINT, signal.SIGTERM)
        self._before = {number: signal.signal(number, self._interrupt) for number in signals}
        return self

    def __exit__(self, *_: object) -> None:
        if self._happened:  # whatever an interrupted import or kernel made of the exception
            os._exit(_INTERRUPTED)
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def _interrupt(self, *_: object) -> None:
        if not self._happened:
            self._happened = True
            with suppress(OSError):
                os.write(2, self.farewell.encode())
            threading.Timer(_SECONDS_TO_WIND_DOWN, os._exit, [_INTERRUPTED]).start()
            sys.unraisablehook = lambda _: None  # the exception may land in a finaliser
            raise KeyboardInterrupt
