import pytest

from data import DataError, align, load_study
from tests.support.builders import make_prices, write_study


def test_the_sample_is_whole_and_labelled():
    study = load_study()
    assert (study.spec.name, study.firms[0]) == ("US large caps, 1999-2017", "Exxon Mobil")
    assert "Example data" in study.spec.notice
    assert all(series.source for series in study.spec.series.values())
    assert {align(study, firm).returns.shape for firm in study.firms} == {(951, 6)}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('column = "share"', 'column = "shares"', "column 'shares'.*Did you mean 'share'"),
        ('column = "share"', 'colum = "share"', "unknown key 'colum'. Did you mean 'column'"),
        ("frequency =", "colour = 1\nfrequency =", "unknown key 'colour'"),
        (
            'series = "share"',
            'series = "share"\nvalue = 3',
            "Firm 'Acme' has the unknown key 'value'",
        ),
        ("format = 1", "format = 2\nnovelty = 1", "format 2.*Upgrade"),
        ("format = 1", "", "lacks the key 'format'"),
        ('"daily"', '"hourly"', "frequency = 'hourly'.*'weekly'"),
        (
            'series = "share"',
            'series = "share"\ncurrency = "EUR"',
            "EUR, which has no exchange rate",
        ),
        ('series = "share"', 'series = "share"\nmarket_value = -1', "market_value = -1"),
        ('series = "share"', 'series = "stock"', "'stock', which is not in"),
        ('series = "factor"', 'series = { DE = "factor" }', "no series for the country of 'Acme'"),
        ('name = "Oil"', 'name = "Acme"', "'Acme' names 2"),
        ('name = "Oil"', 'name = "Firm-specific"', "model's own remainder"),
        ('column = "factor"', 'column = "factor", kind = "return"', "needs its unit"),
        ('column = "share"', 'column = "share", start = 2031-01-01', "no values between"),
        ('"prices.csv"', '"../prices.csv"', "'../prices.csv' is outside the study's folder"),
        ('"prices.csv"', '"missing.csv"', "Cannot read .*missing.csv"),
        ("[series]", "[series", "line 8"),
    ],
)
def test_a_faulty_study_is_refused_by_name(tmp_path, old, new, message):
    path = write_study(tmp_path, make_prices(20))
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(DataError, match=message):
        load_study(path)


def test_neither_a_link_nor_an_absolute_path_leaves_the_folder(tmp_path):
    outside = write_study(tmp_path / "other", make_prices(20)).with_name("prices.csv")
    path = write_study(tmp_path / "study", make_prices(20))
    (path.parent / "link.csv").symlink_to(outside)
    text = path.read_text()
    for name in "link.csv", outside.as_posix():
        path.write_text(text.replace("prices.csv", name))
        with pytest.raises(DataError, match="outside the study's folder"):
            load_study(path)


@pytest.mark.parametrize(
    ("kind", "values"),
    [("return", [0.1, -1.684, 0.05]), ("return", [0.5, -0.6, 0.9]), ("yield", [4.2, 4.3, 4.1])],
)
def test_percent_declared_as_decimal_is_queried(tmp_path, kind, values):
    prices = {"share": [1, 2, 3], "factor": values}
    with pytest.raises(DataError, match='set unit = "percent"'):
        load_study(write_study(tmp_path, prices, factor=f', kind = "{kind}", unit = "decimal"'))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_saved_on_windows_opens_by_its_folder(tmp_path, encoding):
    path = write_study(tmp_path, make_prices(20))
    path.write_text(path.read_text().replace("Acme", "Ørsted"), encoding=encoding, newline="\r\n")
    assert load_study(tmp_path).firms == ("Ørsted",)
