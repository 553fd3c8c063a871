"""Writes graph documents without Blender, in the manner of casekit."""


class Graph:
    """One group. Calling it adds a node: lower-case keywords are settings, the others inputs, `_` for a space."""

    def __init__(self):
        self.inputs, self.nodes = [], {}

    def __call__(self, kind, *inputs, **named):
        settings = {key: value for key, value in named.items() if key[0].islower()}
        by_name = {key.replace("_", " "): value for key, value in named.items() if key not in settings}
        name = f"n{len(self.nodes)}"
        self.nodes[name] = {"type": kind, **settings, "inputs": by_name or list(inputs)}
        return {"node": name}

    def input(self, name, kind, **entry):
        self.inputs.append({"name": name, "type": kind, **entry})
        return {"input": name}

    def zone(self, kind, inputs, body, **settings):
        """`body(start)` is given the zone's input node, and returns the output node's inputs."""
        end = self(f"{kind}Output", **settings)
        start = self(f"{kind}Input", *inputs, paired_output=end["node"])
        self.nodes[end["node"]]["inputs"] = body(start)
        return end

    def group(self, **outputs):
        """Each output is (type, source), or (type, source, more keys)."""
        listed = [
            {"name": name, "type": kind, "value": value, **dict(*more)}
            for name, (kind, value, *more) in outputs.items()
        ]
        return {"inputs": self.inputs, "nodes": self.nodes, "outputs": listed}

    def document(self, result, kind="geometry", **groups):
        return {"main": "Main", "groups": {"Main": self.group(Result=(kind, result)), **groups}}


def socket(source, name):
    return source | {"socket": name}


def items(**socket_types):
    return [{"name": name, "socket_type": kind} for name, kind in socket_types.items()]
