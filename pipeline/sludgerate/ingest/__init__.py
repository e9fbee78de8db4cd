"""Reads logs: bytes, cell grid, tables, time and channels."""

from sludgerate.ingest.reader import MAX_FILE_BYTES, find_logs, pair_files, read_log

__all__ = ["MAX_FILE_BYTES", "find_logs", "pair_files", "read_log"]
