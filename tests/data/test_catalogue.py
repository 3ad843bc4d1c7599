import datetime

import pytest
import tomli_w

from data.downloads.catalogue import CATALOGUE, paper_study
from data.downloads.refresh import refresh_study
from data.downloads.services import download
from data.returns.alignment import align
from data.storage.loading import load_study
from data.study.study_file import validate_study
from tests.support.mock_services import mock_services


@pytest.fixture(autouse=True, scope="module")
def mock():
    with mock_services() as mock:
        yield mock


@pytest.mark.parametrize("offer", CATALOGUE.values(), ids=lambda offer: offer.identifier)
def test_an_offer_downloads_as_what_it_is(offer):
    result = download(offer.service, offer.identifier)
    kind = "yield" if offer.category == "rates" else "price"
    assert offer.kind == result.kind == ("return" if offer.service == "french" else kind)
    assert (offer.pair is not None) == (offer.category == "currency")
    assert (offer.country is not None) == (offer.category in ("rates", "market"))
    assert not (offer.pair and offer.service == "yahoo")


def test_exchange_rates_are_in_dollars_per_unit():
    spec = validate_study(paper_study(), "paper")
    pairs = {offer.identifier: offer.pair for offer in CATALOGUE.values()}
    rates = {code: pairs[spec.series[key].download.id] for code, key in spec.exchange_rates.items()}
    assert rates == {"EUR": ("EUR", "USD"), "GBP": ("GBP", "USD")}


def test_air_france_starts_after_its_negative_prices():
    assert paper_study()["series"]["afklm"]["start"] == datetime.date(2005, 7, 18)


def test_the_papers_study_downloads_and_then_opens_offline(mock, tmp_path):
    (tmp_path / "study.toml").write_text(tomli_w.dumps(paper_study()), "utf-8")
    report = refresh_study(tmp_path, lambda line: None)
    assert (len(report.updated), report.failed) == (16, {})
    requests = len(mock.requests)
    study = load_study(tmp_path)
    assert study.firms == ("Air France-KLM", "IAG", "Lufthansa", "American", "United", "Delta")
    assert all(len(align(study, firm).returns) > 500 for firm in study.firms)
    assert len(mock.requests) == requests
