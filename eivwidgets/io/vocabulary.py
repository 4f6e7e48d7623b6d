"""The words that tables use, in the main European languages, in the form that `plain` gives."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Text without case and accents, for comparing words."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_UNDECOMPOSED))
    return "".join(c for c in letters if not unicodedata.combining(c))


_UNDECOMPOSED = str.maketrans({"ł": "l", "ø": "o", "ı": "i", "đ": "d", "∆": "δ"})


def _words(text: str) -> frozenset[str]:
    return frozenset(plain(text).split())


UNCERTAINTY = _words("""
    uncertainty uncertainties uncertanty uncertainity uncert uncer unc error errors err errorbar
    errorbars sd std stdev stddev stdv stderr sdev se sem esd rsd pm ± deviation
    unsicherheit unsicherheiten unsich fehler abweichung stabw incertitude incertitudes incert
    erreur erreurs écarttype incertidumbre desviación incerteza erro desvio incertezza errore
    deviazione onzekerheid fout afwijking niepewność niepewności niep błąd odchylenie nejistota
    neistota chyba odchylka osäkerhet fel avvikelse usikkerhed usikkerhet fejl feil afvigelse
    avvik epävarmuus virhe hajonta bizonytalanság hiba szórás incertitudine eroare eroarea
    nesigurnost pogreška greška napaka negotovost paklaida kļūda määramatus погрешность погр
    неопределенность ошибка отклонение ско похибка невизначеність грешка αβεβαιότητα σφάλμα
    απόκλιση belirsizlik belirsizliği hata hatası sapma ungenauigkeit fehlerbalken felmarginal
    foutmarge onnauwkeurigheid incertesa scarto
""")
# Alone, these as often mean a reading's distance from the expected value.
DEVIATION = _words("""
    deviation abweichung desviación desvio deviazione afwijking odchylenie odchylka avvikelse
    afvigelse avvik отклонение απόκλιση sapma scarto pm
""")
STANDARD = _words("""
    standard standaard estándar típica padrão standardowe standardowa směrodatná стандартное
    стандартная τυπική standart std quadratico
""")
FILLER = STANDARD | _words("""
    of in on for the bar bars dev value mean measurement measured reading instrument total
    combined absolute abs absoluto absoluta absolue assoluto assoluta absoluter
    bezwzględna bezwzględny абсолютная mess ablese meet mät måle mittaus von der des vom im de du
    des la le sur en del di da do dos della su sulla sul van på av i pomiaru měření измерения
    em na op bij voor för für bei dla pro для по της του medio
""")
RELATIVE = _words("""
    rel relative relativ relativer relativa relativo relatieve względna względny relativní
    относительная fractional frac rsd
""")
PERCENT = _words("% percent percentage pct prozent procent percentuale porcentual")
INTERVAL = _words("ci ci95 95 expanded erweiterte élargie rozszerzona expandida")
LIMIT = _words("max maximum maximal maximale maximaler massimo máximo maksymalna limit tolerance")
SIDES = _words("plus minus upper lower high low hi lo up down pos neg")
NOT_A_SIZE = _words("code codes flag flags count status state rate signal message msg bit bits")
SHARED = _words("zero offset systematic syst sys systematisch systematischer systématique")
CORRELATION = _words("""
    corr correl correlation errcorr errorcorrelation errcorrel corrcoef correlationcoefficient
    korrelation correlación correlação correlazione correlatie korelacja korelace корреляция
""")
COVARIANCE = _words("cov covar covariance kovarianz covarianza covariância kowariancja")
ROW_NUMBER = _words("""
    # № no nr n° nº num number index idx ind id row rowid line point pt trial run obs observation
    sample measurement reading item entry record serial sno slno srno sn lp lfdnr lfd nummer
    messung messpunkt punkt versuch zeile probe numéro mesure essai ligne número medida ensayo
    punto muestra ensaio medição amostra misura prova campione meting pomiar numer číslo
    měření mätning måling mittaus nro sorszám номер п опыт αα unnamed rownames
    datapoint test experiment pomiaru опыта измерения измерение försök pokus pokusu μέτρηση
    messnummer messungsnummer versuchsnummer versuchsnr messnr zeilennummer volgnummer löpnummer
    lfdnummer
""")
# Over numbers that do not count up, these head a quantity.
READING = _words("""
    measurement reading observation messung mesure medida misura meting pomiar измерение измерения
    μέτρηση test experiment number sn pt
""")
GENERIC = _words("value values val mean average avg wert mittelwert valeur valor valore waarde")
REMARKS = _words("""
    note notes comment comments remark remarks label name bemerkung bemerkungen kommentar notiz
    anmerkung remarque remarques commentaire nota notas observaciones opmerking uwagi poznámka
    примечание
""")
SUMMARY = _words("""
    mean means average averages avg avge sum sums total totals subtotal σ stdev stddev std sd
    variance slope gradient intercept mittelwert mittel durchschnitt summe gesamt ergebnis
    standardabweichung stabw steigung moyenne somme pente media promedio suma soma somma totale
    pendiente gemiddelde som totaal średnia razem průměr součet priemer medel medelvärde summa
    gennemsnit gjennomsnitt keskiarvo átlag összeg среднее сумма итого середнє ortalama toplam
""")
# These close a table too, but may as well be the name of a sample or a student.
WEAK_SUMMARY = _words("min max minimum maximum median count n range r r2 fit standard sem se")
PROSE = _words("""
    of the on at from for with and by is are was to data measured file created generated der die
    das und von mit am vom daten le les et du des avec el los con del
""")
DATE = _words("date dates day datum data fecha dato päivämäärä дата yyyymmdd")
TIME = DATE | _words("t time zeit temps tiempo tempo tijd czas čas tid aika idő время year frame")
IDENTIFIER = _words("id studentid")
PERSON = _words("name names student fullname studentname nom nombre nome naam navn namn nimi имя")
GIVEN_NAME = _words("firstname first givenname forename vorname prénom voornaam imię jméno")
FAMILY_NAME = _words("""
    lastname last surname familyname nachname apellido apellidos cognome achternaam nazwisko
    příjmení фамилия
""")
# As oscilloscopes write their units.
SPELT_UNITS = {"second": "s", "volt": "V", "ampere": "A", "hertz": "Hz", "watt": "W"}

_PREFIXED = (
    "m|g|s|A|K|mol|cd|Hz|N|Pa|J|W|C|V|F|S|Wb|T|H|lm|lx|Bq|Gy|Sv|L|l|eV|Ω|[Oo]hms?|bar|rad|M|Wh|Ah"
    "|cal|Torr|Nm|Vs|As|м|г|с|А|В|Ом|Н|Па|Дж|Вт|Гц|К|л"
)
_NAMED = (
    "°[CFK]?|º[CF]?|deg ?[CF]?|degrees?|celsius|kelvin|grad|%|‰|ppm|ppb|min|mins|h|hr|hrs|sec|secs"
    "|(?:milli|micro|nano|centi|kilo)?(?:seconds?|met(?:er|re)s?|grams?|volts?|amps?|amperes?"
    "|newtons?|joules?|watts?|ohms?|lit(?:er|re)s?)|hertz|minutes?|hours?|days?|d|years?|yr|in|inch|ft"
    "|lbs?|oz|psi|atm|mmhg|rpm|dbm?|counts?|cps|cpm|px|pixels?|a\\.? ?u\\.?|arb\\.?(?: units?)?"
    "|å|mph|lux|div|[€$£]|cm|mm|km|kg|ml|ms|mv|ma|hz|khz|kpa|мин|ч"
)
_ONE_UNIT = rf"(?:[GMkhdcmμunpмкс]?(?:{_PREFIXED})|(?i:{_NAMED}))(?:(?:\^|\*\*)?[-−]?\d)?"
_UNIT = re.compile(rf"(?:1/)?{_ONE_UNIT}(?:[/*·⋅. ]{_ONE_UNIT}){{0,4}}")


@lru_cache(maxsize=1024)
def looks_like_unit(text: str) -> bool:
    """Whether text that nothing marks as a unit is a usual one.

    Asking pint would be slow, and it knows too much: it has a unit for nearly every letter.
    """
    bare = re.sub(r"[(){}]", "", unicodedata.normalize("NFKC", text))
    return len(bare) < 30 and _UNIT.fullmatch(bare) is not None


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+°?|[#%±]", plain(text))
