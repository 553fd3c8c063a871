import pytest
from httpkit.process import Server


class Mill(Server):
    """One server for many small graphs. `Result` is the output that documents.Graph gives a document."""

    def reply(self, graph, **members):
        return self.post("/v1/evaluate", {"graph": graph, "format": "json", **members})

    def warned(self, graph, **members):
        """The output and the warnings."""
        result = self.reply(graph, **members).expect(200).json
        return result["outputs"]["Result"], result["warnings"]

    def value(self, graph, **members):
        value, warnings = self.warned(graph, **members)
        assert warnings == []
        return value

    def refusal(self, graph, code):
        """Of an upload, which compiles and runs nothing."""
        return self.post("/v1/graphs", graph).problem(422, code)


@pytest.fixture(scope="session")
def mill():
    server = Mill("--workers", 2)
    yield server
    server.stop()
