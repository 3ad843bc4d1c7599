"""The built wheel works away from the checkout."""

import os
import subprocess
import sys
from urllib.request import urlopen

from hatchling.builders.wheel import WheelBuilder

from tests.support.serving import ROOT, served


def test_the_wheel_serves_and_computes_on_its_own(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    install = ["install", "--quiet", "--no-deps", "--no-index", "--target", site, wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    assert all(
        (site / package / "py.typed").exists() for package in ("analytics", "components", "data")
    )
    varprism, env = site / "bin" / "varprism", {"PYTHONPATH": str(site)}

    output = subprocess.check_output(
        [varprism, "backtest"], cwd=tmp_path, env=os.environ | env, text=True
    )
    assert output.splitlines()[1].startswith("Exxon Mobil,component,0.9,899,")
    with served(command=(varprism, "serve"), env=env) as address:
        assert b"/assets/js/requests.js" in urlopen(address).read()
        for asset in (ROOT / "assets").rglob("*.*"):
            assert (
                urlopen(f"{address}/{asset.relative_to(ROOT).as_posix()}").read()
                == asset.read_bytes()
            )
