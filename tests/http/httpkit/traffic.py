"""Clients that do everything at once, well and badly: for the race tests and the soak."""

import collections
import http.client
import json
import threading
import time

from documents import Graph, socket
from httpkit import graphs
from httpkit.functions import FOUNTAIN, function
from httpkit.process import read_reply
from httpkit.tangles import Tangle, wander

# Small enough that every cache and every kind of retention evicts all the time.
SMALL_CACHES = (
    *("--plan-cache-mb", 2, "--result-cache-mb", 24, "--result-cache-least-ms", 0, "--checkpoints-mb", 2),
    *("--kept-jobs", 20, "--results-mb", 8),
)
FORMATS = ("glb", "gltf", "json", "buffers", "obj", "stl", "ply")
STREAM = {"Emitters": [function("Stream", Rate=50, Lifetime=1)], "Show Constraints": False}


def derived_data():
    """`Use` picks what to derive from one terrain, which the result cache hands to many evaluations at once."""
    g = Graph()
    side, use, amount = g.input("Side", "int"), g.input("Use", "int"), g.input("Amount", "float")
    bumps = socket(g("TexWhiteNoise", g("InputPosition")), "Color")
    land = g("SetPosition", Geometry=g("MeshGrid", 9, 9, side, side), Offset=bumps)
    land = g("JoinGeometry", [land, g.input("Shape", "geometry")])
    wires, some = g("MeshToCurve", land), g("RandomValue", data_type="BOOLEAN", Probability=amount)
    probes = g("Points", 50, g("RandomValue", data_type="FLOAT_VECTOR", Max=amount))
    uses = [
        g("SetPosition", Geometry=land, Offset=g("VectorMath", g("InputNormal"), amount, operation="SCALE")),
        g("SetPosition", Geometry=land, Selection=some, Offset=g("BlurAttribute", g("InputIndex"), 1)),
        g("SetPosition", Geometry=probes, Position=g("Proximity", land)),
        g("SetPosition", Geometry=probes, Offset=socket(g("Raycast", Target_Geometry=land), "Hit Normal")),
        g("SetShadeSmooth", land, some),
        g("DeleteGeometry", land, some, domain="FACE"),
        g("SubdivisionSurface", Mesh=g("SetPosition", Geometry=g("MeshUVSphere", 8, 6), Offset=amount), Level=1),
        g("SetPosition", Geometry=probes, Position=socket(g("SampleCurve", Curves=wires, Factor=amount), "Tangent")),
        g("InstanceOnPoints", Points=probes, Instance=land),
    ]
    return g.document(g("IndexSwitch", use, *uses, data_type="GEOMETRY", index_switch_items=[{}] * len(uses))), len(
        uses
    )


class Traffic:
    """Each `act_` method is one client's errand. They may run on any number of threads."""

    def __init__(self, server):
        self.server = server
        self.acts = [getattr(self, name) for name in dir(self) if name.startswith("act_")]
        self.statuses, self._lock, self._digests = collections.Counter(), threading.Lock(), {}
        document, self.use_count = derived_data()
        self.terrain, self.fountain = server.upload(document), server.upload(FOUNTAIN)
        self.endless, self.grid = server.upload(graphs.endless(20)), server.upload(graphs.grid(50))
        self.shape = server.upload(graphs.TRIANGLE, "assets")
        self.tangles = [(Tangle(seed).document(), wander(seed, 12)) for seed in range(3)]
        self.jobs, self.batches = collections.deque(maxlen=6), collections.deque(maxlen=3)

    def act(self, dice):
        dice.choice(self.acts)(dice)

    def call(self, method, target, body=None, statuses=(200,), headers=None):
        return self._note(self.server.call(method, target, body, headers), statuses)

    def _note(self, reply, statuses):
        with self._lock:
            self.statuses[reply.status] += 1
        assert reply.status in statuses, (reply.status, getattr(reply, "body", b"")[:1000])
        return reply

    def _hold_to_first(self, request, reply):
        """Whatever the caches held and whoever ran beside it, a request has one answer."""
        digest = hash(reply.body)
        assert self._digests.setdefault(hash(json.dumps(request)), digest) == digest, request.get("inputs")

    def evaluate(self, dice, request):
        self._hold_to_first(request, self.call("POST", "/v1/evaluate", request | {"cache": dice.random() < 0.9}))

    def terrain_request(self, dice):
        use, side = dice.randrange(self.use_count), dice.choice([12, 12, 12, 160])
        inputs = {"Side": side, "Use": use, "Amount": dice.choice([0.3, 0.6]), "Shape": {"asset": self.shape}}
        return {"graph": self.terrain, "inputs": inputs, "format": dice.choice(FORMATS if side < 99 else ["glb"])}

    def act_drag_a_slider(self, dice):
        document, requests = dice.choice(self.tangles)
        for request in dice.sample(requests, 3):
            self.evaluate(dice, {"graph": document, "format": "buffers", **request})

    def act_derive(self, dice):
        self.evaluate(dice, self.terrain_request(dice))

    def act_scrub_the_timeline(self, dice):
        self.evaluate(dice, {"graph": self.fountain, "inputs": STREAM, "frame": dice.randint(1, 12)})

    def act_ask_together_and_leave(self, dice):
        """Equal requests share one run, and two that differ share what is upstream."""
        request, other = self.terrain_request(dice), self.terrain_request(dice)
        other["inputs"]["Side"], other["format"] = request["inputs"]["Side"], "glb"
        callers = [
            (each, self.server.send("POST", "/v1/evaluate", each)) for each in (request, request, other, request)
        ]
        try:
            time.sleep(dice.random() / 200)
            callers.pop(dice.randrange(len(callers)))[1].close()
            for each, caller in callers:
                self._hold_to_first(each, self._note(read_reply(caller), (200,)))
        finally:
            for _, caller in callers:
                caller.close()

    def act_hang_up(self, dice):
        caller = self.server.send("POST", "/v1/evaluate", {"graph": self.endless, "inputs": {"Side": 300}})
        time.sleep(dice.random() / 50)
        caller.close()

    def act_stop_reading(self, dice):
        caller = self.server.send("POST", "/v1/evaluate", {"graph": self.grid, "inputs": {"Side": 200}})
        response = caller.getresponse()
        self._note(response, (200,)).read(dice.randrange(5000))
        response.close()
        caller.close()

    def act_stop_sending(self, dice):
        caller = self.server.connect()
        caller.putrequest("POST", dice.choice(["/v1/evaluate", "/v1/assets", "/v1/jobs"]))
        caller.putheader("Content-Length", "500000")
        caller.endheaders(b" " * dice.randrange(100_000))
        caller.close()

    def act_ask_wrongly(self, dice):
        document = json.dumps({"graph": dice.choice(self.tangles)[0]}).encode()
        body = dice.choice(
            [
                document[: dice.randrange(len(document))],
                document.replace(b'"JoinGeometry"', b'"Nonsense"'),
                {"graph": self.grid, "inputs": {"Side": 65536}},
                {"graph": self.grid, "inputs": {"Side": 500}, "limits": {"memory_mb": 1}},
                {"graph": self.endless, "inputs": {"Side": 500}, "limits": {"seconds": 0.005}},
                {"graph": self.terrain, "inputs": {"Shape": {"mesh": {"positions": [0, 0, 0], "edges": [0, 7]}}}},
                {"graph": f"{dice.getrandbits(256):064x}"},
            ]
        )
        self.call("POST", "/v1/evaluate", body, (400, 404, 422))
        self.call("POST", "/v1/assets", b"ply\n" + dice.randbytes(200), (400, 422))
        self.call("GET", f"/v1/jobs/{dice.getrandbits(64):x}", None, (404,))

    def act_upload_use_and_delete(self, dice):
        """Of few enough names that clients delete each other's, or of new ones."""
        size = dice.choice([1, 2, 1 + dice.random()])
        graph = self.call("POST", "/v1/graphs", graphs.grid(size), (200, 201)).json["id"]
        cloud = {"points": {"positions": [size] * dice.choice([3, 30_000])}}
        asset = self.call("POST", "/v1/assets", cloud, (200, 201)).json["id"]
        self.call("GET", f"/v1/graphs/{graph}/result.glb?Side=9", None, (200, 404), {"Accept-Encoding": "gzip"})
        request = {"graph": graphs.echo("geometry"), "inputs": {"In": {"asset": asset}}}
        self.call("POST", "/v1/evaluate", request, (200, 404))
        self.call("DELETE", f"/v1/graphs/{graph}", None, (204, 404))
        self.call("DELETE", f"/v1/assets/{asset}", None, (204, 404, 409) if size in (1, 2) else (204,))

    def act_submit(self, dice):
        self.jobs.append(job := self.call("POST", "/v1/jobs", self.terrain_request(dice), (202,)).json["id"])
        if dice.random() < 0.5:
            self.call("GET", f"/v1/jobs/{job}/result?wait=60", None, (200, 404, 409))

    def act_follow_and_cancel(self, dice):
        job = self.call("POST", "/v1/jobs", {"graph": self.endless, "inputs": {"Side": 300}}, (202,)).json["id"]
        self.jobs.append(job)
        follower = self.server.send("GET", f"/v1/jobs/{job}/events")
        time.sleep(dice.random() / 50)
        self.call("POST", f"/v1/jobs/{job}/cancel", None, (200, 404))
        follower.close()

    def act_submit_a_batch(self, dice):
        rows = [{"Side": dice.choice([2, 9, 30, 2000])} for _ in range(dice.randint(1, 8))]
        request = {"graph": self.grid, "rows": rows, "limits": {"memory_mb": 1}}
        self.batches.append(batch := self.call("POST", "/v1/batches", request, (202,)).json["id"])
        self.server.send("GET", f"/v1/batches/{batch}/{dice.choice(['events', 'archive'])}").close()

    def act_meddle(self, dice):
        """With anybody's recent work."""
        for kind, recent, errands in [
            ("jobs", self.jobs.copy(), ["GET ", "GET /result", "GET /profile", "POST /cancel", "DELETE "]),
            ("batches", self.batches.copy(), ["GET /rows", "GET /archive", "POST /cancel", "POST /retry", "DELETE "]),
        ]:
            for errand in dice.sample(errands, 2) if recent else []:
                method, suffix = errand.split(" ")
                work = f"/v1/{kind}/{dice.choice(recent)}"
                try:
                    self.call(method, work + suffix, None, (200, 204, 404, 409, 422))
                except http.client.IncompleteRead:  # as an archive is, if its batch goes meanwhile
                    self.call("GET", work, None, (404,))

    def act_watch(self, dice):
        self.call("GET", dice.choice(["/v1/status", "/metrics", "/healthz", "/v1/jobs", "/v1/batches", "/v1/assets"]))
