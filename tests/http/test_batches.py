"""Running, following and fetching batches."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from httpkit import graphs
from httpkit.batches import QUICK, SLOW, Batch


def test_a_batch_from_start_to_finish(server):
    request = {"graph": graphs.grid(), "format": "json", "sweep": {"Size": [1, 2, 3]}}
    accepted = server.post("/v1/batches", request).expect(202)
    assert accepted.headers["Location"] == f"/v1/batches/{accepted.json['id']}"
    assert [accepted.json[key] for key in ("state", "total", "queued", "seconds_left")] == ["queued", 3, 3, None]

    batch = Batch(server, accepted.json["id"])
    view = batch.await_end()
    assert [view[key] for key in ("state", "succeeded", "progress", "seconds_left")] == ["succeeded", 3, 1, 0]
    assert {name: graphs.width(outputs) for name, outputs in batch.outputs().items()} == {"1": 1, "2": 2, "3": 3}
    assert server.get("/v1/batches").json == {"batches": [view], "next": None}
    assert server.status()["plan_cache"]["misses"] == 1

    jobs = server.get(f"/v1/jobs?batch={batch.id}").json["jobs"]
    assert [(job["id"], job["row"], job["batch"]) for job in reversed(jobs)] == [
        (row["job"], row["row"], batch.id) for row in batch.rows()
    ]
    server.get(f"/v1/jobs/{batch.id}").problem(404, "not_found")
    server.get(f"/v1/batches/{jobs[0]['id']}").problem(404, "not_found")
    server.get(f"/v1/jobs/{batch.id[:-1]}4").problem(404, "not_found")


def test_one_plan_serves_every_row_even_if_the_cache_keeps_none(serve):
    server = serve("--workers", 1, "--plan-cache-mb", 0)
    Batch.submit(server, graphs.grid(), sweep={"Size": {"from": 1, "to": 50}}).await_end()
    assert server.status()["plan_cache"]["misses"] == 2  # to check it, and to run it


def test_a_row_fails_alone_and_may_be_retried(serve, tmp_path):
    first = serve("--data", tmp_path, "--memory-mb", 1)
    rows = [{"name": "small"}, {"name": "large", "Side": 300}, {"name": "last"}]
    batch = Batch.submit(first, graphs.grid(), rows=rows)
    assert {"state": "failed", "succeeded": 2, "failed": 1}.items() <= batch.await_end().items()
    (failed,) = batch.rows("state=failed")
    assert (failed["name"], failed["error"]["code"], failed["error"]["node"]) == ("large", "memory_limit", "grid")
    kept, cursor = batch.rows("state=succeeded"), batch.finished()["cursor"]
    first.stop()

    batch = batch.on(serve("--data", tmp_path))
    assert batch.rows("state=failed") == [failed]
    view = batch.act("retry")
    assert [view[key] for key in ("state", "queued", "finished_at")] == ["running", 1, None]
    view = batch.await_end()
    (again,) = batch.finished(cursor)["rows"]
    assert (view["state"], again["job"], again["state"], again["error"]) == (
        "succeeded",
        failed["job"],
        "succeeded",
        None,
    )
    assert batch.rows() == [kept[0], again, kept[1]]
    assert batch.act("retry") == view


def test_a_retry_while_the_batch_runs_goes_back_for_the_failed_row(server):
    batch = Batch.submit(server, graphs.endless(), limits={"memory_mb": 200}, rows=[{"Side": 9000}, SLOW])
    batch.await_counts(failed=1, running=1)
    cursor = batch.finished()["cursor"]
    assert batch.act("retry")["failed"] == 0
    batch.await_counts(failed=1, running=1)
    assert [row["row"] for row in batch.finished(cursor)["rows"]] == [1]


def test_cancel_ends_what_is_left_and_keeps_what_is_done(serve):
    server = serve("--workers", 1)
    batch = Batch.submit(server, graphs.endless(), rows=[QUICK, SLOW, QUICK, QUICK, QUICK])
    view = batch.await_counts(succeeded=1, running=1)
    assert 0.2 <= view["progress"] < 0.4
    assert view["seconds_left"] is not None
    rows = batch.rows()
    assert [row["state"] for row in rows] == ["succeeded", "running", "queued", "queued", "queued"]
    assert (batch.rows("state=running"), batch.rows("state=queued")) == (rows[1:2], rows[2:])
    batch.delete().problem(409, "in_use")

    assert server.cancel(rows[3]["job"])["state"] == "cancelled"
    assert [batch.view()[key] for key in ("cancelled", "cancel_requested")] == [1, False]
    events, last_row = batch.events(), server.events(rows[4]["job"])
    assert batch.act("cancel")["cancel_requested"]
    ids, views = zip(*events, strict=True)
    assert list(ids) == sorted(set(ids))
    assert [views[-1][key] for key in ("state", "succeeded", "cancelled")] == ["cancelled", 1, 4]
    assert [event["state"] for event in last_row] == ["queued", "cancelled"]
    assert batch.act("cancel") == batch.act("retry") == views[-1]
    assert [row["row"] for row in batch.finished()["rows"]] == [1, 4, 3, 5, 2]
    assert list(batch.results()) == ["1"]


def test_events_follow_the_counts_as_they_change(serve):
    server = serve("--workers", 1)
    blocker = server.submit(graphs.endless())
    events = Batch.submit(server, graphs.endless(), rows=[QUICK, QUICK, SLOW]).events()
    assert next(events)[1]["state"] == "queued"
    server.cancel(blocker)
    assert next(view for _, view in events if view["succeeded"] == 2 and view["progress"] > 0.67)["running"] == 1
    events.close()


def test_finished_rows_come_once_each_however_they_are_paged(server):
    batch = Batch.submit(server, graphs.grid(), sweep={"Size": {"from": 1, "to": 100, "count": 120}})
    page, seen = {"cursor": "", "done": False}, []
    while not page["done"]:
        page = batch.finished(page["cursor"], limit=17)
        seen += page["rows"]
    assert sorted(seen, key=lambda row: row["row"]) == batch.rows("limit=71")
    assert [row["name"] for row in batch.rows()[98:100]] == ["099", "100"]
    assert batch.finished(page["cursor"]) == {"rows": [], "cursor": page["cursor"], "done": True}


def test_lists_page_across_batches_and_jobs(serve):
    server = serve("--workers", 1)
    graph = server.upload(graphs.endless())
    done = Batch.submit(server, graph, rows=[QUICK] * 3)
    done.await_end()
    running, other = server.submit(graph), server.submit(graphs.grid())
    waiting = Batch.submit(server, graph, rows=[QUICK] * 2)
    server.await_node(running, "move")
    newest_first = [row["job"] for row in [*done.rows(), {"job": running}, *waiting.rows()]][::-1]

    def listed(path, key):
        found, cursor = [], ""
        while cursor is not None:
            page = server.get(f"{path}&limit=1&cursor={cursor}").expect(200).json
            found, cursor = found + [item["id"] for item in page[key]], page["next"]
        return found

    assert listed("/v1/jobs?", "jobs") == [*newest_first[:2], other, *newest_first[2:]]
    assert listed(f"/v1/jobs?graph={graph}", "jobs") == newest_first
    assert listed(f"/v1/jobs?graph={graph}&state=running,succeeded", "jobs") == newest_first[2:]
    assert listed(f"/v1/jobs?batch={done.id}", "jobs") == newest_first[3:]
    assert listed("/v1/batches?", "batches") == [waiting.id, done.id]


def test_a_batch_is_deleted_whole(server):
    batch = Batch.submit(server, graphs.grid(), sweep={"Size": [1, 2]})
    batch.await_end()
    job = batch.rows()[0]["job"]
    server.delete(f"/v1/jobs/{job}").problem(409, "in_use")
    batch.delete().expect(204)
    batch.get().problem(404, "not_found")
    server.get(f"/v1/jobs/{job}").problem(404, "not_found")
    assert [server.status()["jobs"][key] for key in ("succeeded", "result_bytes")] == [0, 0]


def test_the_archive_has_each_result_and_a_manifest(serve):
    server = serve("--workers", 1)
    rows = [{"name": "small", "Side": 3}, {"name": "bad", "Side": 9000}, {"name": "large", "Side": 45}, SLOW, QUICK]
    shared = {"graph": server.upload(graphs.endless(noises=40)), "inputs": {"Size": 0.1}, "limits": {"memory_mb": 200}}
    batch = Batch.submit(server, **shared, rows=rows)
    batch.await_counts(succeeded=2, running=1)
    with batch.archive() as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(files.pop("manifest.json"))
    assert files == {f"results/{name}.glb": result for name, result in batch.results().items()}
    assert [row.pop("file") for row in manifest["rows"]] == ["results/small.glb", None, "results/large.glb", None, None]
    assert (manifest["rows"], manifest["request"], manifest["batch"]["id"]) == (batch.rows(), shared, batch.id)
    assert manifest["rows"][1]["error"]["code"] == "memory_limit"


def test_names_stay_text_in_the_archive(server):
    paths = {
        "../../etc/passwd": "%2E.%2F..%2Fetc%2Fpasswd",
        "C:\\x": "C%3A%5Cx",
        'a"\n*': "a%22%0A%2A",
        "-rf": "%2Drf",
        "nul": "%6Eul",
        "COM1.old": "%43OM1.old",
        "console": "console",
        "100%": "100%25",
        "Äpfel 木": "Äpfel 木",
        "äPFEL 木": "äPFEL 木~10",
        "äPFEL 木~10": "äPFEL 木%7E10",
        "/" * 67 + "x": "%2F" * 67 + "~12",
        "=1+1": "=1+1",
        "007": "007",
    }
    batch = Batch.submit(server, graphs.grid(), rows=[{"name": name} for name in paths])
    batch.await_end()
    with batch.archive() as archive:
        assert archive.namelist() == [f"results/{path}.glb" for path in paths.values()] + ["manifest.json"]
        rows = json.loads(archive.read("manifest.json"))["rows"]
        assert [(row["name"], row["file"]) for row in rows] == list(zip(paths, archive.namelist(), strict=False))


@pytest.mark.parametrize(("route", "members"), [("/v1/jobs", {}), ("/v1/batches", {"sweep": {"Size": [1, 2]}})])
def test_a_key_makes_a_submission_safe_to_repeat(serve, route, members):
    server = serve("--workers", 1, "--queue", 8)
    server.await_node(server.submit(graphs.endless()), "move")
    graph = server.upload(graphs.grid())
    request, key = {"graph": graph, **members}, {"Idempotency-Key": "order 17"}
    server.post(route, request | {"frame": "x"}, key).expect(422)
    with ThreadPoolExecutor(6) as threads:
        replies = list(threads.map(lambda _: server.post(route, request, key).expect(202), range(6)))
    assert len({reply.json["id"] for reply in replies}) == 1
    assert sorted(reply.headers.get("Idempotent-Replayed", "") for reply in replies) == [""] + ["true"] * 5
    assert replies[0].json["id"] in server.post(route, request | {"frame": 2}, key).problem(422, "key_reused")["detail"]

    others = {server.post(route, request, {"Idempotency-Key": str(n)}).expect(202).json["id"] for n in range(7)}
    assert len(others) == 7
    assert server.post(route, request).problem(429, "busy")
    server.delete(f"/v1/graphs/{graph}").expect(204)
    assert server.post(route, request, key).expect(202).json == replies[0].json
    for bad in ("", "x" * 256, "é"):
        server.post(route, request, {"Idempotency-Key": bad}).problem(400, "invalid_header")


def test_waiting_rows_are_bounded(serve):
    server = serve("--workers", 1, "--batch-rows", 2)
    server.await_node(server.submit(graphs.endless()), "move")
    request = {"graph": graphs.grid(), "rows": [{}, {}]}
    replies = [server.post("/v1/batches", request) for _ in range(9)]
    assert [reply.status for reply in replies] == [202] * 8 + [429]
    assert replies[-1].headers["Retry-After"] == "1"
    Batch(server, replies[0].json["id"]).act("cancel")
    server.post("/v1/batches", request).expect(202)


def test_priority_goes_first_and_equals_take_turns(serve):
    server = serve("--workers", 1)
    blocker = server.submit(graphs.endless())
    server.await_node(blocker, "move")
    graph = server.upload(graphs.grid())
    low = Batch.submit(server, graph, priority=-1, rows=[{"name": "low"}])
    a, b = (Batch.submit(server, graph, rows=[{"name": f"{name}{n}"} for n in (1, 2, 3)]) for name in "ab")
    names = {server.submit(graph): "plain", server.submit(graph, priority=7): "urgent"}
    names |= {row["job"]: row["name"] for batch in (low, a, b) for row in batch.rows()}
    server.cancel(blocker)
    low.await_end()

    def turn(job):
        """Its start, and within a millisecond its end."""
        return server.await_job(job)["started_at"], int(server.get(f"/v1/jobs/{job}/events").body.split()[1])

    order = [names[job] for job in sorted(names, key=turn)]
    assert order == ["urgent", "a1", "b1", "plain", "a2", "b2", "a3", "b3", "low"]


def test_a_batch_of_long_jobs_does_not_collect_all_the_workers(server):
    blockers = [server.submit(graphs.endless()) for _ in range(2)]
    slow = Batch.submit(server, graphs.endless(), rows=[SLOW] * 3)
    quick = Batch.submit(server, graphs.grid(), rows=[{}] * 10)
    for blocker in blockers:
        server.cancel(blocker)
    assert quick.await_end()["succeeded"] == 10
    slow.await_counts(running=2)
    assert graphs.width(server.outputs(graphs.grid())) == 2
