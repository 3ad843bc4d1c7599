"""Try each size limit from both sides: ``python -m benchmarks.size_limits [part of a case's name]``.

Every case is written by one process and loaded by another, under a cap on memory and time.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import tomli_w

import analytics
from data import DataError, align, load_study, size_limits
from data.reading import read_table
from data.storage import archive

MEMORY_CAP = 3 * 2**30
SECONDS_CAP = 30
_YEARS_30 = 7830  # weekdays
_POOL = 997  # Rows repeat after so many, because formatting every cell anew would be slow.
_DATE_CELL_BYTES = 12
_MOST_COLUMNS = size_limits.CELLS // (size_limits.DATES + 1) - 1


def table(columns: int, dates: int, mark: str = ",", cell: str = "{:.2f}") -> bytes:
    """Daily prices. Any mark but the comma keeps a file off the reader's quick route."""
    pool = [cell.format(each) for each in np.random.default_rng(0).uniform(90, 99, _POOL + columns)]
    lines = [mark.join(["date", *(f"s{column}" for column in range(columns))])]
    for row, day in enumerate(np.datetime64("1940-01-01") + np.arange(dates)):
        start = row % _POOL
        lines.append(mark.join([str(day), *pool[start : start + columns]]))
    return "\n".join(lines).encode()


def study(folder: Path, firms: int, factors: int, dates: int, per_file: int = 260) -> None:
    count = firms + factors
    for first in range(0, count, per_file):
        (folder / f"{first // per_file}.csv").write_bytes(
            table(min(per_file, count - first), dates)
        )
    series = {
        f"k{n}": {"file": f"{n // per_file}.csv", "column": f"s{n % per_file}"}
        for n in range(count)
    }
    spec = {"format": 1, "name": "Large", "currency": "USD", "frequency": "daily", "series": series}
    spec["firms"] = [{"name": f"Firm {n}", "series": f"k{n}"} for n in range(firms)]
    spec["factors"] = [
        {"name": f"Factor {n}", "category": "other", "series": f"k{n}"} for n in range(firms, count)
    ]
    (folder / "study.toml").write_text(tomli_w.dumps(spec))


def file_of_size(folder: Path, size: int, mark: str = ",") -> None:
    """As many columns of the longest history as fit. A size over the limit is met with empty lines."""
    columns = (size // size_limits.DATES - _DATE_CELL_BYTES) // len("95.00,")
    content = table(columns, size_limits.DATES, mark)
    if size > size_limits.FILE_BYTES:
        content = content.ljust(size, b"\n")
    (folder / "file").write_bytes(content)


def cells(folder: Path, columns: int) -> None:
    (folder / "file").write_bytes(table(columns, size_limits.DATES, ";", "{:.0f}"))


def filled(folder: Path, piece: bytes) -> None:
    """A file of the largest size that is no table at all."""
    (folder / "file").write_bytes(piece * (size_limits.FILE_BYTES // len(piece)))


def zipped(folder: Path, over: int, name: str) -> None:
    """Files that unpack to the limit and ``over`` bytes more, as a study or as a zip of data."""
    study(folder, 480, 20, size_limits.DATES, per_file=125)
    files = [*folder.glob("*.csv"), *folder.glob("*.toml")]
    for file in folder.glob("*.csv"):
        file.write_bytes(table(125, size_limits.DATES, cell="{:.9f}"))
    spare = size_limits.UNPACKED_BYTES + over - sum(file.stat().st_size for file in files)
    with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.writestr("spare.bin", bytes(spare))
        for file in files:
            packed.write(file, file.name)


def _study(firms: int, factors: int, dates: int) -> Callable[[Path], None]:
    return partial(study, firms=firms, factors=factors, dates=dates)


_FULL = partial(file_of_size, size=size_limits.FILE_BYTES)
# By name: how to write the case, and whether it is within the limits.
CASES: dict[str, tuple[Callable[[Path], None], bool]] = {
    "100 firms, 10 factors, 30 years": (_study(100, 10, _YEARS_30), True),
    "500 firms, 20 factors, 30,000 dates": (
        _study(size_limits.FIRMS, size_limits.FACTORS, size_limits.DATES),
        True,
    ),
    "501 firms": (_study(size_limits.FIRMS + 1, 1, 100), False),
    "21 factors": (_study(1, size_limits.FACTORS + 1, 100), False),
    "30,001 dates": (_study(1, 1, size_limits.DATES + 1), False),
    "File of 50 MB, plain": (_FULL, True),
    "File of 50 MB, semicolons": (partial(_FULL, mark=";"), True),
    "File of nearly 16 million cells": (partial(cells, columns=_MOST_COLUMNS), True),
    "File of over 16 million cells": (partial(cells, columns=_MOST_COLUMNS + 1), False),
    "File of 50 MB and a byte": (partial(file_of_size, size=size_limits.FILE_BYTES + 1), False),
    "File of 50 MB of empty lines": (partial(filled, piece=b"\n"), False),
    "File of 50 MB of short lines": (partial(filled, piece=b"ab\n"), False),
    "File of 3 million lines, no table": (partial(filled, piece=b"abcdefg,abcdefgh\n"), False),
    "File of 50 MB on one line": (partial(filled, piece=b"ab\t"), False),
    "Zip of data, 200 MB": (partial(zipped, over=0, name="file"), True),
    "Zip of a study, 200 MB": (partial(zipped, over=0, name="study.zip"), True),
    "Zip of a study, 200 MB and a byte": (partial(zipped, over=1, name="study.zip"), False),
}


def load(folder: Path) -> str:
    if (file := folder / "file").exists():
        return f"{read_table(file.read_bytes(), 'file').frame.size:,} values"
    if (file := folder / "study.zip").exists():
        return f"{len(archive.unpack(file.read_bytes(), 'study.zip')[1])} files"
    loaded = load_study(folder)
    first = align(loaded, loaded.firms[0])
    return f"{len(analytics.component_var(first.returns, first.firm).dates):,} results for one firm"


def measure(folder: Path) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))
    start = time.process_time()
    try:
        outcome = load(folder)
    except DataError as error:
        outcome = f"Refused: {str(error)[:70]}"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{time.process_time() - start:.2f} | {peak:.0f} | {outcome}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="")
    parser.add_argument("--write", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--load", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.write:
        write, _ = CASES[options.only]
        return write(options.write)
    if options.load:
        return measure(options.load)
    print("| Case | CPU seconds | Peak MB | Outcome |\n|---|---|---|---|")
    wrong = False
    for name, (_, is_within_limits) in CASES.items():
        if options.only not in name:
            continue
        command = [sys.executable, "-m", "benchmarks.size_limits", name]
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([*command, "--write", folder], check=True)
            run = subprocess.run([*command, "--load", folder], capture_output=True, text=True)
        line = run.stdout.strip() or f"| | FAILED ({run.returncode}) {run.stderr.strip()[-60:]!r}"
        print(f"| {name} | {line} |", flush=True)
        accepted = "Refused" not in line
        if run.returncode or accepted != is_within_limits:
            wrong = True
    sys.exit(1 if wrong else 0)


if __name__ == "__main__":
    main()
