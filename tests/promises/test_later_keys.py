"""The optional keys that came after the first release must keep opening too."""

import shutil
import tomllib
from pathlib import Path

from data import align, load_study
from data.study.study_file import write_study
from tests.support.builders import make_prices

STUDY = Path(__file__).with_name("format-1-later-keys.toml")


def test_a_study_with_the_later_keys_opens_whole_and_is_written_back_whole(tmp_path):
    make_prices(800, columns=list("abcdef")).to_csv(tmp_path / "prices.csv")
    study = load_study(shutil.copy(STUDY, tmp_path))
    assert study.factors == ("Krona", "Bond")
    assert all(len(align(study, firm).returns) > 140 for firm in study.firms)
    assert tomllib.loads(write_study(study.spec).decode()) == tomllib.loads(STUDY.read_text())
