"""The `fracimp` command. Nothing heavy is imported until the arguments have been read."""

import io
import os
import sys
from collections.abc import Sequence

from fracimp_sql.cli.parser import build_parser
from fracimp_sql.errors import FracimpError, InputError

_BAD_PATHS = (FileNotFoundError, FileExistsError, IsADirectoryError, NotADirectoryError, PermissionError)


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(build_parser().parse_args(arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal that lacks a character is no reason to fail
    try:
        from fracimp_sql.cli import actions, messages

        with messages.on_stderr():
            text = actions.perform(options.pop("command"), options)
        print(text, flush=True)
    except KeyboardInterrupt:
        print("fracimp: interrupted; unfinished work was discarded", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (FracimpError, OSError) as error:
        print(f"fracimp: {error}", file=sys.stderr)
        return 2 if isinstance(error, (InputError, *_BAD_PATHS)) else 1
    return 0
