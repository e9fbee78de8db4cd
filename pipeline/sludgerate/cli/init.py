"""sludgerate init"""

from pathlib import Path
from typing import Annotated

import typer

from sludgerate.cli.console import refusals, tell
from sludgerate.text import ENGLISH


def init(folder: Annotated[Path, typer.Argument(help="The folder to set up.")] = Path()) -> None:
    """Set up a folder: config.toml, plant.toml, raw/ with examples, blank/ with workbooks, and reports/."""
    from sludgerate.report.output import write_files
    from sludgerate.workflow.starter import starter_files

    files = starter_files()
    new = {name: content for name, content in files.items() if not (folder / name).exists()}
    with refusals():
        write_files(folder, new)
    if kept := [name for name in files if name not in new]:
        tell(ENGLISH.say("Already there, and left as they are: {files}.", files=kept))
    tell(
        ENGLISH.say(
            "{folder} is ready. Put your logs in its raw folder, then run sludgerate analyse there.",
            folder=str(folder.resolve()),
        )
    )
    tell(ENGLISH.say("For samples taken by hand, fill in a workbook of the folder blank and save it in raw."))
