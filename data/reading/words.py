"""The words that the reader knows, in lower case and without accents."""

import re
import unicodedata

# Soft hyphens, zero-width spaces and joiners, marks of direction, fillers and variation selectors.
_INVISIBLE = re.compile(
    r"[\xad\u034f\u061c\u115f\u1160\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\u3164"
    r"\ufe00-\ufe0f\ufeff\uffa0]"
)


def visible(text: str) -> str:
    """The text as it looks: without invisible characters, and with single ordinary spaces."""
    return " ".join(_INVISIBLE.sub("", text).replace("\u2800", " ").split())


def fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    text = _INVISIBLE.sub("", text)
    parts = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l").replace("ø", "o"))
    return unicodedata.normalize("NFC", "".join(c for c in parts if not unicodedata.combining(c)))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def _set(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari tammikuuta styczen stycznia",
    "february februar fevrier febrero febbraio fevereiro februari helmikuuta luty lutego",
    "march marz maerz mrz mars marzo marco maart mrt marts maaliskuuta marzec marca",
    "april avril abril aprile huhtikuuta kwiecien kwietnia",
    "may mai mayo maggio maio mei maj toukokuuta maja",
    "june juni juin junio giugno junho kesakuuta czerwiec czerwca",
    "july juli juillet julio luglio julho heinakuuta lipiec lipca",
    "august aout agosto augustus augusti elokuuta sierpien sierpnia",
    "september septembre septiembre settembre setembro syyskuuta wrzesien wrzesnia",
    "october oktober octobre octubre ottobre outubro lokakuuta pazdziernika",
    "november novembre noviembre novembro marraskuuta listopada",
    "december dezember decembre diciembre dicembre dezembro desember joulukuuta grudzien grudnia",
)


def _abbreviations() -> dict[str, int]:
    meanings: dict[str, set[int]] = {}
    for month, names in enumerate(_MONTHS, 1):
        for name in names.split():
            for length in range(3, len(name) + 1):
                meanings.setdefault(name[:length], set()).add(month)
    # Finnish has marraskuu for November, but never cuts it to three letters.
    return {name: min(months) for name, months in meanings.items() if len(months) == 1} | {"mar": 3}


# Czech months count only in full: their short forms are tickers such as ZAR and PRO, and the
# name of June starts like that of July.
_CZECH = (
    *("leden ledna", "unor unora", "brezen brezna", "duben dubna", "kveten kvetna"),
    *("cerven cervna", "cervenec cervence", "srpen srpna", "zari", "rijen rijna"),
    *("listopad listopadu", "prosinec prosince"),
)
MONTHS = _abbreviations() | {
    name: month for month, names in enumerate(_CZECH, 1) for name in names.split()
}

_WEEKDAYS = """monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch
    donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes
    martes miercoles jueves viernes sabado domingo lunedi martedi mercoledi giovedi venerdi sabato
    domenica segunda terca quarta quinta sexta feira maandag dinsdag woensdag donderdag vrijdag
    zaterdag zondag mandag tirsdag tisdag onsdag torsdag fredag lordag sondag poniedzialek wtorek
    sroda czwartek piatek sobota niedziela"""
WEEKDAYS = {name[:length] for name in _WEEKDAYS.split() for length in (2, 3, 4, 5, len(name))}
# What may stand in a written date without changing it.
FILLERS = _set("st nd rd th er o of de del den the r") | WEEKDAYS

YEAR = _set("year jahr annee an ano anno jaar ar vuosi rok")
MONTH = _set("month monat mois mes mese maand manad maned kuukausi miesiac")
DAY = _set("day tag jour dia giorno dag paiva dzien")
DATE = YEAR | MONTH | DAY
DATE |= _set(
    """date dates datetime timestamp time period week datum fecha data dato periode periodo zeit
    stichtag handelstag paivamaara pvm tarih дата 日付 日期 caldt datadate dlycaldt tradedate"""
)
PAGE = _set("page seite pagina side sida sivu strona strana")
CONTINUED = _set("continued cont contd fortsetzung suite continuacion segue vervolg")
CONTENTS = _set(
    """contents content toc notes note footnotes metadata meta readme about info information
    description descriptions definitions documentation legend cover sources disclaimer inhalt
    inhaltsverzeichnis hinweise erlauterungen metadaten sommaire metadonnees contenido notas
    metadatos sommario inhoud toelichting 目次 注記"""
)

# Headers of a column that says which instrument a row is about; the best names first.
_IDENTIFIERS = (
    "ticker tic symbol symbole simbolo ric instrument security stock share asset firm company "
    "name nom nombre nome naam isin wkn sedol cusip permno gvkey currency series key code id"
)
IDENTIFIERS = _IDENTIFIERS.split()
# The identifiers that never head a column of prices, as "Share" may.
CODES = _set("ticker tic symbol symbole simbolo ric isin wkn sedol cusip currency key code id")


def is_date_header(text: str) -> bool:
    parts = words(text)
    return len(parts) <= 4 and not DATE.isdisjoint(parts)


def identifier_rank(header: str) -> int | None:
    """The header's place in IDENTIFIERS, or None if the header is not an identifier."""
    parts = words(header)
    if len(parts) == 2 and parts[1] in ("id", "code", "name", "symbol", "key"):
        parts.pop()
    return IDENTIFIERS.index(parts[0]) if len(parts) == 1 and parts[0] in IDENTIFIERS else None


def is_identifier_up_to(header: str, last: str) -> bool:
    """Whether the header is one of IDENTIFIERS, from the best down to `last`."""
    rank = identifier_rank(header)
    return rank is not None and rank <= IDENTIFIERS.index(last)
