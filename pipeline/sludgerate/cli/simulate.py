"""sludgerate simulate"""

from pathlib import Path
from typing import Annotated

import typer

from sludgerate.cli import options
from sludgerate.cli.console import printable, refusals
from sludgerate.errors import InputError
from sludgerate.text import Text, language


def simulate(
    students: Annotated[
        int | None, typer.Option(min=1, max=1000, help="Write a different workbook for each student.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same logs.")] = 1,
    out: Annotated[
        Path | None, typer.Option(help="Folder to write to. Default: practice, or class with --students.")
    ] = None,
    lang: options.Lang = None,
) -> None:
    """Write simulated logs with known rates, and their answer key."""
    from sludgerate.report.output import write_files
    from sludgerate.simulation import teaching

    words = language(options.configured(None, None, lang, None).report.lang)
    folder = out or Path("class" if students else "practice")
    runs = teaching.student_runs(students, seed) if students else teaching.practice_runs(seed)
    contents = teaching.teaching_files(runs, words)
    with refusals(words):
        write_files(folder, {name: data for name, data in contents.items() if _is_new(folder / name, data)})
    command = f'sludgerate analyse --config "{folder / teaching.CONFIG}"'
    summary = words.say(
        "Simulated logs written to {logs}: {count}\nTheir true rates: {key}\nTo analyse them: {command}",
        logs=str(folder / teaching.LOGS),
        count=len(runs),
        key=str(folder / teaching.ANSWER_KEY),
        command=command,
    )
    print(printable(summary))


def _is_new(path: Path, content: bytes) -> bool:
    """False where the same file is there already. Anything else in its place is refused."""
    try:
        if path.read_bytes() == content:
            return False
    except (FileNotFoundError, NotADirectoryError):
        return True
    except OSError:
        pass
    cause = Text("It exists already, so nothing was written.")
    raise InputError(str(path), cause, Text("Name an empty or new folder with --out."))
