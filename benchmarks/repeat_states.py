"""A large person file, from real ones repeated under new codes: python -m benchmarks.repeat_states OUT COPIES ZIP..."""

import sys
import zipfile
from pathlib import Path


def _lines(path: str) -> list[str]:
    with zipfile.ZipFile(path) as archive:
        return archive.read(next(name for name in archive.namelist() if name.endswith(".csv"))).decode().splitlines()


def main(out: str, copies: str, *files: str) -> None:
    states = [_lines(path) for path in files]
    names = states[0][0].split(",")
    serial, state, puma = (names.index(name) for name in ("SERIALNO", "ST", "PUMA"))
    rows = [[line.split(",", max(serial, state, puma) + 1) for line in lines[1:]] for lines in states]
    households, last = 0, ""
    with Path(out).open("w") as file:
        print(states[0][0], file=file)
        for number, own in enumerate(rows * int(copies)):
            # Two digits allow 99 states, so a later copy joins an earlier one's state, with PUMAs of its own.
            turn, code = divmod(number, 99)
            for row in own:
                new = row.copy()
                if len(rows) > 1:
                    households, last = households + (row[serial] != last), row[serial]
                    new[serial] = f"{row[serial][:6]}{households:07}"
                    new[state], new[puma] = f"{code + 1:02}", f"{turn}{row[puma][1:]}"
                print(",".join(new), file=file)


if __name__ == "__main__":
    main(*sys.argv[1:])
