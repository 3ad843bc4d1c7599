"""Fuzz the file reader, the study loader and zip import: ``python -m scripts.fuzz``.

It needs ``pip install atheris``. An input that ends in anything but a result or a `DataError`, or
that takes too much time or memory, is kept in the output folder.
"""

import argparse
import importlib.util
import random
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

TARGETS = ("file", "layout", "xlsx", "xls", "toml", "values", "data", "zip")
_LIMITS = ("-timeout=10", "-rss_limit_mb=1500", "-max_len=4096")


def fuzz(name: str, seconds: int, folder: Path) -> None:
    """Run one target. libFuzzer ends the process."""
    atheris = importlib.import_module("atheris")
    with atheris.instrument_imports(include=["data"]):
        from tests.data import fuzz_targets as targets

    corpus = folder / name
    corpus.mkdir(parents=True, exist_ok=True)
    make = {"file": targets.odd_file, "toml": targets.odd_toml}.get(name)
    for seed in range(30):
        content = random.Random(seed).randbytes(80)
        (corpus / str(seed)).write_bytes(make(targets.Choices(content)) if make else content)
    warnings.simplefilter("error", RuntimeWarning)
    options = [f"-max_total_time={seconds}", f"-artifact_prefix={corpus}-", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], *options, *_LIMITS, str(corpus)], targets.TARGETS[name])
    atheris.Fuzz()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=40, help="for each target")
    parser.add_argument("--output", type=Path, default=Path(tempfile.gettempdir(), "varprism-fuzz"))
    parser.add_argument("--target", choices=TARGETS, help="run only this one, with its full log")
    options = parser.parse_args()
    if not importlib.util.find_spec("atheris"):
        sys.exit("Fuzzing needs atheris. Install it with: pip install atheris")
    if options.target:
        fuzz(options.target, options.seconds, options.output)
    failed = False
    for name in TARGETS:
        command = [sys.executable, "-m", "scripts.fuzz", *sys.argv[1:], "--target", name]
        run = subprocess.run(command, capture_output=True, text=True, errors="replace")
        stats = dict(re.findall(r"stat::(\w+): +(\d+)", run.stderr))
        inputs, peak = stats.get("number_of_executed_units", "?"), stats.get("peak_rss_mb", "?")
        verdict = f"FAILED\n{run.stdout[-3000:]}{run.stderr[-600:]}" if run.returncode else "clean"
        print(f"{name}: {inputs} inputs, peak {peak} MB, {verdict}", flush=True)
        if run.returncode:
            failed = True
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
