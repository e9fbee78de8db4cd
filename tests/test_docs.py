"""The manual stays true to the product."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from typer.main import get_command

from sludgerate.cli import app
from sludgerate.ingest import read_log
from sludgerate.settings import layout
from sludgerate.settings.schema import Config, CycleSettings, Experiment, ReportSettings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(page):
    return page.read_text(encoding="utf-8")


def commands_in(page):
    """The lines of its sh blocks, and its inline commands. A bash block is not meant for Windows."""
    blocks = re.findall(r"```sh\n(.*?)```", text_of(page), re.DOTALL)
    inline = re.findall(r"`((?:sludgerate|python) [^`\n]+)`", text_of(page))
    return [*(line for block in blocks for line in block.splitlines() if line), *inline]


@pytest.mark.parametrize(
    ("page", "model"),
    [
        *(("settings", model) for model in (Config, Experiment, ReportSettings, CycleSettings)),
        *(("layouts", model) for model in (layout.Layout, layout.Block, layout.Time, layout.Series)),
    ],
)
def test_every_key_is_listed_in_a_table(page, model):
    first_cells = " ".join(re.findall(r"^\| (.*?) \|", text_of(ROOT / f"docs/{page}.md"), re.MULTILINE))
    listed = set(re.findall(r"`\[*(?:\w+\.)?(\w+)", first_cells))
    assert model.model_fields.keys() - listed == set()


@pytest.mark.parametrize("example", [0, 1])
def test_the_examples_of_layouts_read_their_sheets(example, tmp_path):
    pairs = re.findall(r"```csv\n(.*?)```\s+```toml\n(.*?)```", text_of(ROOT / "docs/layouts.md"), re.DOTALL)
    sheet, config = pairs[example]
    (path := tmp_path / "run.csv").write_text(sheet, encoding="utf-8")
    log = read_log([path], Experiment.model_validate(tomllib.loads(config)["experiment"][0]))
    assert log.channels["no3"].minutes.tolist() == [0, 15, 30]
    assert log.channels["no3"].values == pytest.approx([2.05, 4.1, 6.1], abs=0.06)


@every_page
def test_commands_mean_the_same_in_powershell_and_the_command_prompt(page):
    unquoted = [re.sub(r'"[^"$%`]*"', "", command) for command in commands_in(page)]
    assert [command for command in unquoted if re.search(r"""[#&|;'"$%(){}<>\\]""", command)] == []
    assert not re.search(r"[/\\]activate", text_of(page))


@every_page
def test_commands_use_flags_that_exist(page):
    commands = get_command(app).commands
    for words in map(shlex.split, commands_in(page)):
        if words[0] == "sludgerate" and not words[1].startswith("-"):
            flags = {
                flag for option in commands[words[1]].params for flag in option.opts + option.secondary_opts
            }
            assert {word for word in words if word.startswith("--")} <= flags | {"--help"}, words


@every_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]


def test_the_readme_s_table_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\((docs/.*?)\)", text_of(ROOT / "README.md"), re.MULTILINE)
    assert sorted(ROOT / path for path in listed) == PAGES[1:]


def test_the_map_names_every_layer_and_only_files_that_exist():
    package = ROOT / "pipeline/sludgerate"
    named = set(re.findall(r"`([\w/]+(?:/|\.py|\.csv|\.toml))`", text_of(ROOT / "docs/architecture.md")))
    assert [path for path in named if not ((package / path).exists() or (ROOT / path).exists())] == []
    assert {f"{path.parent.name}/" for path in package.glob("*/__init__.py")} <= named
