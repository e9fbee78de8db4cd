"""A tab of the page without a browser: it makes the requests that the page's script makes."""

import io
import json
from zipfile import ZipFile

from typer.testing import CliRunner

from sludgerate.cli import app as command_line
from sludgerate.web.app import create_app


def apart_from_reading(records):
    """Results without what tells a followed layout from a proposed one: that setting, and the facts."""
    return [
        record
        | {"settings": {key: value for key, value in record["settings"].items() if key != "layout"}}
        | {"source": {key: value for key, value in record["source"].items() if key != "facts"}}
        for record in records
    ]


class Tab:
    def __init__(self, app=None, earlier=None):
        self.app = app or create_app()
        self.client = self.app.test_client()
        self.token = self.client.post("/api/tabs", json={"earlier": earlier}).json["token"]

    def get(self, path, **query):
        return self.client.get(f"/api/{self.token}/{path}", query_string=query)

    def post(self, path, **content):
        return self.client.post(f"/api/{self.token}/{path}", json=content)

    def add(self, files, **form):
        sent = [(io.BytesIO(content), name) for name, content in files.items()]
        return self.client.post(f"/api/{self.token}/files", data={"files": sent, **form})

    def try_edit(self, action, key=1, **fields):
        return self.post(f"experiments/{key}/edit", action=action, **fields)

    def edit(self, action, key=1, **fields):
        """The results after an edit that must be accepted."""
        response = self.try_edit(action, key, **fields)
        assert response.status_code == 200, response.json
        return self.results(key)

    def try_point(self, target, cell=None, key=1, **fields):
        return self.post(f"experiments/{key}/point", target=target, cell=cell, **fields)

    def point(self, target, cell=None, **fields):
        response = self.try_point(target, cell, **fields)
        assert response.status_code == 200, response.json
        return response.json

    def sheet(self, key=1, **query):
        return self.get(f"experiments/{key}/sheet", **query).json

    def analysed_by_the_command(self):
        """The results of `analyse` in the saved folder, which is unpacked into the current one."""
        ZipFile(io.BytesIO(self.get("folder.zip").data)).extractall()
        printed = json.loads(CliRunner().invoke(command_line, ["analyse", "--json"]).stdout)
        return printed if isinstance(printed, list) else [printed]

    def results(self, key=1):
        response = self.get(f"experiments/{key}/report.json")
        return self.app.json.loads(response.data) if response.status_code == 200 else None

    def type(self, owner=1, **texts):
        """The reasons for the texts that were refused, by key. Two underscores stand for a key's dot."""
        entries = [
            {"owner": owner, "key": key.replace("__", "."), "text": text} for key, text in texts.items()
        ]
        return {
            entry["key"]: entry["reason"] for entry in self.post("fields", entries=entries).json["refused"]
        }

    def attach(self, setting, name, content, key=1):
        path = f"/api/{self.token}/experiments/{key}/attachments/{setting}"
        return self.client.post(path, data={"file": (io.BytesIO(content), name)})

    def reopened(self):
        """A new server's tab, on which this one's saved work has been dropped."""
        other = Tab()
        assert other.add({"sludgerate.zip": self.get("folder.zip").data}).json["notices"] == []
        return other

    def names(self):
        return [entry["details"]["name"] for entry in self.view()["experiments"]]

    def view(self, **query):
        return self.get("view", **query).json
