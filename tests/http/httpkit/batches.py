"""A batch on a running server."""

import io
import json
import zipfile
from dataclasses import dataclass

from httpkit import graphs, spec
from httpkit.process import FINAL_STATES, PATIENCE, Server, wait_for

SLOW, QUICK = {"Side": 1500}, {"Side": 3}  # rows for graphs.endless()


def form():
    """An input of each kind that a table can hold, each given back."""
    inputs = [
        {"name": "Größe", "type": "float", "default": 1, "min": -1e6},
        {"name": "Step Count", "type": "int", "default": 2},
        {"name": "Closed", "type": "bool"},
        {"name": "Label", "type": "string", "default": "none"},
        {"name": "Offset", "type": "vector"},
        {"name": "Weights", "type": "float[]"},
    ]
    graph = graphs.menu()
    group = graph["groups"]["Main"]
    group["inputs"] += inputs
    group["nodes"]["time"] = {"type": "InputSceneTime"}
    group["outputs"] += [{"name": put["name"], "type": put["type"], "value": {"input": put["name"]}} for put in inputs]
    group["outputs"].append({"name": "Frame", "type": "float", "value": graphs.link("time", "Frame")})
    return graph


@dataclass
class Batch:
    server: Server
    id: str

    @classmethod
    def submit(cls, server, graph, headers=None, **members):
        return cls(server, server.post("/v1/batches", {"graph": graph, **members}, headers).expect(202).json["id"])

    def on(self, server):
        return Batch(server, self.id)

    def get(self, suffix=""):
        return self.server.get(f"/v1/batches/{self.id}{suffix}")

    def act(self, action):
        return self.server.post(f"/v1/batches/{self.id}/{action}").expect(200).json

    def delete(self):
        return self.server.delete(f"/v1/batches/{self.id}")

    def view(self):
        return self.get().expect(200).json

    def await_counts(self, **counts):
        return wait_for(lambda: counts.items() <= (seen := self.view()).items() and seen)

    def await_end(self):
        view = self.get(f"?wait={PATIENCE}").expect(200).json
        assert view["state"] in FINAL_STATES
        return view

    def rows(self, query=""):
        rows, cursor = [], ""
        while cursor is not None:
            page = self.get(f"/rows?cursor={cursor}&{query}").expect(200).json
            rows, cursor = rows + page["rows"], page["next"]
        return rows

    def finished(self, cursor="", limit=1000):
        return self.get(f"/finished?cursor={cursor}&limit={limit}").expect(200).json

    def results(self):
        """By name, for the rows that have succeeded."""
        return {
            row["name"]: self.server.get(f"/v1/jobs/{row['job']}/result").expect(200).body
            for row in self.rows("state=succeeded")
        }

    def outputs(self):
        self.await_end()
        return {name: json.loads(result)["outputs"] for name, result in self.results().items()}

    def archive(self):
        archive = zipfile.ZipFile(io.BytesIO(self.get("/archive").expect(200).body))
        assert archive.testzip() is None
        return archive

    def events(self):
        """Connects at once, and yields each event's id and data until the stream ends."""
        connection = self.server.send("GET", f"/v1/batches/{self.id}/events")
        response = connection.getresponse()

        def read():
            try:
                for line in response:
                    if line.startswith(b"id: "):
                        spec.check_schema(event := json.loads(response.readline().removeprefix(b"data: ")), "Batch")
                        yield int(line.removeprefix(b"id: ")), event
            finally:
                response.close()
                connection.close()

        return read()
