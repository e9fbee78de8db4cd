"""Reads logs in two steps: it proposes a layout for each experiment, and then follows it."""

from sludgerate.ingest.discovery import find_logs, pair_files
from sludgerate.ingest.files.limits import MAX_FILE_BYTES
from sludgerate.ingest.follow.stated import with_stated
from sludgerate.ingest.preview import Choice, Preview, preview
from sludgerate.ingest.reader import read_log, read_logs
from sludgerate.ingest.vocabulary.roles import ROLE_NAMES

__all__ = [
    "MAX_FILE_BYTES",
    "ROLE_NAMES",
    "Choice",
    "Preview",
    "find_logs",
    "pair_files",
    "preview",
    "read_log",
    "read_logs",
    "with_stated",
]
