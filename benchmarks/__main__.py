"""Run the benchmarks: ``python -m benchmarks [model] [server] [browser] [sliders] [transfer]``."""

import compileall
import importlib
import os
import platform
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does
for package in "analytics", "components", "data":
    compileall.compile_dir(package, quiet=1)  # as installing does
print(
    f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
)
for name in sys.argv[1:] or ["sliders", "browser", "server", "model", "transfer"]:
    for line in importlib.import_module(f"benchmarks.{name}").run():
        print(line, flush=True)
