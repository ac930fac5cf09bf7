"""Time a whole process, and write the synthetic inputs that the benchmarks share."""

import os
import subprocess
import sys
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import tomli_w

from fracimp_sql.commands.demo import write_inputs

WORK = Path(__file__).parent / "work"
FRACIMP = [sys.executable, "-m", "fracimp_sql"]
# An installed package has its modules compiled already, as the peers do.
_AS_INSTALLED = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


@dataclass(frozen=True)
class Cost:
    seconds: float
    # The peak resident memory of the largest process.
    gigabytes: float


class Job:
    """A command to time. A file that it `writes` is removed before each run."""

    def __init__(self, label: str, *command: object, writes: Path | None = None) -> None:
        self.label, self.command, self.writes = label, list(map(str, command)), writes

    def once(self) -> Cost:
        if self.writes:
            self.writes.unlink(missing_ok=True)
        start = time.perf_counter()
        process = subprocess.Popen(self.command, stdout=subprocess.DEVNULL, env=_AS_INSTALLED)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{self.label} failed")
        return Cost(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9)


def under(code: Path) -> list[str]:
    """Python, with the release that is in a folder."""
    return ["env", f"PYTHONPATH={code}", sys.executable, "-P"]


def in_turns(*jobs: Job, runs: int = 1) -> None:
    """Print each job's median time and highest peak of memory. They take turns, so that a slow spell falls on all."""
    rounds = [[job.once() for job in jobs] for _ in range(runs)]
    for job, costs in zip(jobs, zip(*rounds, strict=True), strict=True):
        seconds, gigabytes = median(each.seconds for each in costs), max(each.gigabytes for each in costs)
        times = ", ".join(f"{each.seconds:.1f}" for each in costs) if runs > 1 else ""
        print(f"{job.label:<52}{seconds:8.2f} s{gigabytes:7.2f} GB   {times}", flush=True)


def measure(label: str, *command: object, runs: int = 1) -> None:
    in_turns(Job(label, *command), runs=runs)


def inputs(persons: int) -> Path:
    """The folder of the demo's files at this size. Another process writes them, to keep this one small."""
    folder = WORK / str(persons)
    if not (folder / "study.toml").exists():
        subprocess.run([sys.executable, "-m", "benchmarks.measure", folder, str(persons)], check=True)
    return folder


def variant(folder: Path, name: str, **sections: dict[str, Any]) -> Path:
    """The demo's study with some keys changed."""
    study = tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))
    (folder / name).write_text(tomli_w.dumps(study | {key: study[key] | keys for key, keys in sections.items()}))
    return folder / name


if __name__ == "__main__":
    write_inputs(Path(sys.argv[1]), int(sys.argv[2]), seed=1)
