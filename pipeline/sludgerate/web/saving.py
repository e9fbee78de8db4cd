"""The work of a tab as a folder that the page opens again, and in which the commands give the same numbers.

config.toml   the experiments that were analysed, and the title page
raw/          their logs
tables/       files that their settings name
plant.toml    the plant to be sized, if one was begun
page.toml     what only the page needs: experiments that cannot be analysed yet, and which sizes the plant
unread/       the logs of those experiments
"""

import io
from collections.abc import Mapping
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import tomlkit

from sludgerate.settings.loading import CONFIG_NAME
from sludgerate.settings.writing import as_toml
from sludgerate.text import Language
from sludgerate.web.history import Project
from sludgerate.web.sizing import PLANT_NAME, plant_file
from sludgerate.web.work import LOGS_FOLDER, Work, named_files

PAGE_NAME = "page.toml"


def config_toml(project: Project, language: Language) -> bytes:
    """The experiments that have been analysed, with exactly the settings and layouts of their analyses."""
    advice = language.say(
        "Put this file in a folder, and the logs that it names in a folder called raw beside it.\n"
        "Run sludgerate analyse there for the same numbers as on the page, or sludgerate compare."
    )
    content = {
        "version": 1,
        "report": project.report.model_dump(mode="json", exclude_defaults=True) | {"lang": language.code},
        "experiment": [_entry(work) for work in project.works.values() if work.analysis],
    }
    comment = "".join(f"# {line}\n" for line in advice.splitlines())
    return f"{comment}\n{tomlkit.dumps(content)}".encode()


def plant_toml(project: Project) -> bytes:
    """The plant file, even if it is unfinished."""
    return tomlkit.dumps(plant_file(project)).encode()


def folder_zip(project: Project, language: Language) -> bytes:
    """What Save downloads. docs/page.md lists its files."""
    files = {CONFIG_NAME: config_toml(project, language)}
    for work in project.works.values():
        files |= {f"{_folder(work)}/{upload.name}": upload.content for upload in work.uploads}
        files |= {
            path.as_posix(): work.attachments[key].content
            for key, path in named_files(work.experiment).items()
        }
    if project.plant:
        files[PLANT_NAME] = plant_toml(project)
    if page := _page(project):
        files[PAGE_NAME] = tomlkit.dumps({"version": 1} | page).encode()
    return zipped(files)


def zipped(files: Mapping[str, bytes]) -> bytes:
    """A zip file of the contents, by their paths."""
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()


def _folder(work: Work) -> str:
    return LOGS_FOLDER if work.analysis else "unread"


def _entry(work: Work) -> dict[str, Any]:
    first = {"name": work.experiment.name, "files": [f"{_folder(work)}/{one.name}" for one in work.uploads]}
    own = work.experiment.model_dump(mode="json", exclude_unset=True, exclude_none=True, exclude=set(first))
    paths = {key: path.as_posix() for key, path in named_files(work.experiment).items()}
    # With its layout, a later version that guesses otherwise still reads the same cells.
    return first | own | paths | ({"layout": as_toml(work.layout)} if work.layout else {})


def _page(project: Project) -> dict[str, Any]:
    """`rates_from` counts the experiments of config.toml from 1. With 0, the plant file's own rates hold."""
    page: dict[str, Any] = {}
    analysed = [0, *(key for key, work in project.works.items() if work.analysis)]
    if project.rates_from in analysed:
        page["rates_from"] = analysed.index(project.rates_from)
    if unread := [_entry(work) for work in project.works.values() if not work.analysis]:
        page["experiment"] = unread
    return page
