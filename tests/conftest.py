import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Real market data and expected results, which are not part of the project."""
    default = Path(__file__).parents[2] / "shared"
    folder = Path(os.environ.get("VARPRISM_SHARED", default))
    if not (folder / "data" / "airlines.toml").exists():
        message = f"No reference data in {folder}: set VARPRISM_SHARED to its folder"
        if os.environ.get("CI"):
            pytest.fail(message)
        pytest.skip(message)
    return folder.absolute()


@pytest.fixture(scope="session", autouse=True)
def private_data_folder(tmp_path_factory):
    """No test sees or touches the studies of whoever runs it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VARPRISM_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield
