import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.downloads.catalogue import CATALOGUE
from data.downloads.known import Known, recognise
from data.downloads.services import SERVICES


@pytest.mark.parametrize("offer", CATALOGUE.values(), ids=lambda offer: offer.identifier)
def test_the_catalogue_is_known_in_any_case(offer):
    known = recognise(offer.identifier.swapcase(), offer.service)
    assert (known.category, known.country, known.pair) == (
        offer.category,
        offer.country,
        offer.pair,
    )
    assert known.name == offer.name or offer.pair
    assert not known.is_firm


@pytest.mark.parametrize(
    ("service", "identifier", "pair"),
    [
        ("fred", "DEXUSNZ", ("NZD", "USD")),
        ("fred", "dexszus", ("USD", "CHF")),
        ("fred", "EXCHUS", ("USD", "CNY")),
        ("ecb", "exr/d.usd.eur.sp00.a", ("EUR", "USD")),
        ("boe", "XUDLUSS", ("GBP", "USD")),
        ("boe", "XUDLERS", ("GBP", "EUR")),
        ("boe", "XUDLGBD", ("USD", "GBP")),
        ("boe", "XUDLSGD", ("USD", "SGD")),
        ("yahoo", "eurusd=x", ("EUR", "USD")),
        ("yahoo", "JPY=X", ("USD", "JPY")),
        (None, "US dollar/Euro (EXR.D.USD.EUR.SP00.A)", ("EUR", "USD")),
        (None, "gbpusd_d.csv", ("GBP", "USD")),
    ],
)
def test_an_exchange_rate_says_which_way_it_is_quoted(service, identifier, pair):
    known = recognise(identifier, service)
    assert (known.category, known.kind, known.pair) == ("currency", "price", pair)
    assert known.currency == pair[1]


@pytest.mark.parametrize(
    ("service", "identifier", "name", "country"),
    [
        ("fred", "dgs10", "US ten-year yield", "US"),
        ("fred", "DGS3MO", "US three-month yield", "US"),
        ("fred", "IRLTLT01DEM156N", "DE ten-year yield", "DE"),
        ("fred", "T10Y2Y", "T10Y2Y", "US"),
        ("yahoo", "^tnx", "US ten-year yield", "US"),
        ("ecb", "YC/B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y", "Euro area ten-year yield", "EU"),
        ("ecb", "FM/M.U2.EUR.RT.MM.EURIBOR3MD_.HSTA", "Three-month Euribor", "EU"),
        ("ecb", "FM/B.U2.EUR.4F.KR.DFR.LEV", "FM/B.U2.EUR.4F.KR.DFR.LEV", "EU"),
        ("ecb", "IRS/M.IT.L.L40.CI.0000.EUR.N.Z", "IT ten-year yield", "IT"),
        ("boe", "IUDBEDR", "Bank Rate", "GB"),
    ],
)
def test_rates_are_yields_in_percent(service, identifier, name, country):
    known = recognise(identifier, service)
    assert (known.name, known.country) == (name, country)
    assert (known.category, known.kind, known.unit) == ("rates", "yield", "percent")


@pytest.mark.parametrize(
    ("text", "name", "category"),
    [
        ("DJFUELUSGULF (1).csv", "Jet fuel", "commodity"),
        ("^spx_d.csv", "S&P 500", "market"),
        ("^dax", "DAX", "market"),
        ("cl.f", "WTI future", "commodity"),
        ("cl_f_d", "WTI future", "commodity"),
        ("CL=F.csv", "WTI future", "commodity"),
        ("ZN=F", "US ten-year note future", "rates"),
        ("^VIX", "VIX", "other"),
    ],
)
def test_prices_are_known_by_a_header_or_a_file_name(text, name, category):
    known = recognise(text)
    assert (known.name, known.category, known.kind) == (name, category, "price")


@pytest.mark.parametrize(
    ("service", "identifier"),
    [
        *((None, text) for text in ("DAL", "BAA", "Close", "", "GS", "EXPEUS")),
        ("yahoo", "^XAL"),
        ("yahoo", "BTC-USD"),
        ("fred", "^GSPC"),
        ("fred", "BAMLCC0A0CMTRIV"),
        ("boe", "IUDZOS2"),
        ("ecb", "EST/B.EU000A2X2A25.TT"),
    ],
)
def test_nothing_is_guessed(service, identifier):
    assert recognise(identifier, service) is None


def test_a_share_in_frankfurt_is_not_stooqs_future():
    assert recognise("cl.f", "yahoo") == Known("CL.F", is_firm=True)


@given(st.text(), st.sampled_from([None, *SERVICES]))
def test_any_text_can_be_asked_about(text, service):
    assert recognise(text, service) == recognise(f" {text.upper()} ", service)
