"""The `noidle` command: arguments → instances → solve or evaluate → answers → outputs."""

import logging
import os
import threading
from collections.abc import Sequence
from contextlib import suppress

from noidle.cli import arguments, terminal
from noidle.cli.terminal import Exit
from noidle.equal_first import checker
from noidle.errors import InputError


def console_script() -> int:
    status = main()
    # A HiGHS run that was told to stop can take many seconds to notice. All output is written.
    if any(not thread.daemon for thread in set(threading.enumerate()) - {threading.main_thread()}):
        os._exit(status)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    terminal.prepare()
    logging.basicConfig(format="noidle: %(message)s")
    try:
        args = arguments.parse(argv)
        if args.command == "verify":
            return _verify(args.file)
        from noidle.cli import commands  # late, so that --help is quick

        return commands.run_solve(args) if args.command == "solve" else commands.run_evaluate(args)
    except InputError as error:
        terminal.warn(str(error))
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        terminal.warn("interrupted")
        return Exit.INTERRUPTED
    except MemoryError:
        terminal.warn("out of memory; --memory-limit makes a solve stop before that")
        return Exit.FAILED
    except Exception as error:
        terminal.warn(f"failed: {type(error).__name__}: {error}")
        return Exit.FAILED
    finally:
        with suppress(OSError):
            terminal.show([])  # flush what argparse printed, while a failure can still be handled


def _verify(path: str) -> Exit:
    """Straight to the checker, so that not even NumPy is loaded."""
    try:
        verdict = checker.check(checker.read(path))
    except checker.Refused as cause:
        terminal.warn(f"{path} is refused: {cause}")
        return Exit.FAILED
    terminal.show([verdict])
    return Exit.DONE
