"""The files of a new working folder."""

from pathlib import Path

import tomlkit

from sludgerate.settings.loading import CONFIG_NAME
from sludgerate.simulation.examples import (
    PLANT_LOG,
    PLANT_LOG_ENTRY,
    example_entries,
    example_files,
    plant_log_file,
)
from sludgerate.sizing.example import EXAMPLE_PLANT
from sludgerate.text import language, language_codes
from sludgerate.workflow.blank_workbook import blank_workbook
from sludgerate.workflow.names import BLANKS, blank_name


def starter_config() -> str:
    """config.toml: every setting as a comment, then the entries of the examples."""
    commented_defaults = (Path(__file__).parent / "starter.toml").read_text(encoding="utf-8")
    return f"{commented_defaults}\n{tomlkit.dumps({'experiment': [*example_entries(), PLANT_LOG_ENTRY]})}"


def starter_files() -> dict[str, bytes]:
    """Each file's path in the folder, and its content."""
    logs = {
        f"raw/{name}": content for name, content in (example_files() | {PLANT_LOG: plant_log_file()}).items()
    }
    settings = {CONFIG_NAME: starter_config().encode(), "plant.toml": EXAMPLE_PLANT.encode()}
    blanks = {f"{BLANKS}/{blank_name(code)}": blank_workbook(language(code)) for code in language_codes()}
    return settings | logs | blanks | {"reports/.gitkeep": b""}
