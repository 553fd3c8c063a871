"""Jobs and batches, tokens, and a server that goes away."""

import re
import signal
import zipfile

from httpkit import graphs
from httpkit.nats import Cluster
from httpkit.process import wait_for
from pagekit import shapes
from pagekit.viewing import address, enter, output, red_size, show
from playwright.sync_api import expect

TOKEN = "a-token-for-this-test"


def test_a_job_is_followed_and_cancelled(page, server):
    page.goto(f"{address(server)}/#/monitor")
    running = page.get_by_role("region", name="Running now")
    expect(running).to_contain_text("No job is running.")
    job = server.submit(server.upload(graphs.endless()))
    expect(running).to_contain_text("Main › move")  # noqa: RUF001
    running.get_by_role("link", name=job[:8]).click()

    expect(page.get_by_role("article", name="move")).to_have_class(re.compile("is-running"))
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("It was cancelled")).to_be_visible()
    expect(page.get_by_label("Slowest nodes")).to_contain_text("grid")
    assert server.job(job)["state"] == "cancelled"


def test_each_member_of_a_cluster_is_shown(page, nats):
    with Cluster(nats.url) as cluster:
        server = cluster.front_end("--name", "front")
        page.goto(f"{address(server)}/#/monitor")
        members = page.get_by_role("region", name="Cluster")
        expect(members).to_contain_text("No worker has joined")
        worker = cluster.worker("mill", "--workers", 2)
        server.submit(server.upload(graphs.endless()))
        expect(members.get_by_role("listitem").filter(has_text="mill")).to_contain_text("1 of 2 busy")
        expect(page.get_by_role("region", name="Running now")).to_contain_text("on mill")
        worker.stop()
        expect(members.get_by_role("listitem")).to_have_text([re.compile("^front front end")])
        page.goto("about:blank")


def test_a_batch_shows_its_rows_and_their_results(page, server):
    graph = shapes.red(graphs.grid())
    request = {"graph": server.upload(graph), "format": "buffers", "sweep": {"Side": [3, 2_000_000]}}
    batch = server.post("/v1/batches", request).expect(202).json["id"]
    page.goto(f"{address(server)}/#/monitor")
    batches = page.get_by_role("region", name="Batches")
    expect(batches).to_contain_text("1 of 2 · 1 failed")
    batches.get_by_role("link", name=batch[:8]).click()
    with page.expect_download() as started:
        page.get_by_role("button", name="Download ZIP").click()
    assert zipfile.ZipFile(started.value.path()).namelist() == ["results/1.buffers", "manifest.json"]

    page.get_by_label("State").select_option("succeeded")
    expect(page.get_by_role("listitem")).to_have_count(1)
    page.get_by_role("link", name="Side 3").click()
    expect(page.get_by_label("Counts")).to_have_text("8 triangles")
    assert red_size(page)[0] > 300


def test_the_queue_button_makes_a_job_whose_values_are_shown(page, server):
    show(page, server, shapes.mirror({"name": "Answer", "type": "int"}), "?in.Answer=42")
    page.get_by_role("button", name="Queue").click()
    expect(page.get_by_role("complementary", name="Job")).to_contain_text("succeeded")
    expect(output(page, "Answer")).to_have_text("42")
    expect(page.locator("canvas")).to_have_count(0)


def test_it_asks_for_a_token(page, serve, tmp_path):
    (tmp_path / "tokens").write_text(f"tester submit {TOKEN}\n")
    server = serve("--token-file", tmp_path / "tokens")
    page.goto(f"{address(server)}/#/example/loops-add_ten")
    for token, outcome in [("wrong", "The server does not know that token."), (TOKEN, "tester")]:
        page.get_by_label("Token", exact=True).fill(token)
        page.keyboard.press("Enter")
        expect(page.get_by_text(outcome)).to_be_visible()
    expect(output(page, "Total")).to_have_text("50")
    assert TOKEN not in page.url


def test_it_says_that_the_server_is_gone_and_carries_on_with_a_new_one(page, serve):
    first = serve()
    page.goto(f"{address(first)}/#/example/loops-add_ten")
    expect(output(page, "Total")).to_have_text("50")
    first.process.terminate()
    first.process.wait()
    enter(page, "Times", 7)
    expect(page.get_by_role("alert")).to_contain_text("The server is gone")
    expect(output(page, "Total")).to_have_text("50")

    serve("--listen", f"127.0.0.1:{first.port}")
    expect(output(page, "Total")).to_have_text("70")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_server_that_falls_silent_counts_as_gone(browser, server):
    # A context of its own, since it would share the clock with later tests.
    with browser.browser.new_context() as context:
        page = context.new_page()
        page.clock.install()
        page.goto(f"{address(server)}/#/example/loops-add_ten")
        expect(output(page, "Total")).to_have_text("50")
        server.process.send_signal(signal.SIGSTOP)
        try:
            wait_for(lambda: page.clock.fast_forward(30_000) or page.get_by_text("The server is gone").is_visible())
        finally:
            server.process.send_signal(signal.SIGCONT)
        expect(page.get_by_role("alert")).to_have_count(0)


def test_the_gallery_leads_with_the_showpieces_and_lists_stored_graphs(page, server):
    show(page, server, shapes.mirror({"name": "Answer", "type": "int", "default": 42}))
    server.upload(server.get("/v1/examples/knot").body)
    page.set_viewport_size({"width": 360, "height": 400})
    page.get_by_role("link", name="Gallery").click()
    titles = page.get_by_role("heading", level=3)
    expect(titles).to_have_count(len(server.get("/v1/examples").json["examples"]) + 1)
    expected = ["Shelf", "Lamp", "Valley", "Spiral stair", "Tree", "City block", "Fountain", "Name plate", "Mirror"]
    assert titles.all_inner_texts()[: len(expected)] == expected
    shelf = page.get_by_role("link", name="Shelf").locator("canvas")
    assert shelf.evaluate("(it) => it.getContext('2d').getImageData(it.width / 2, it.height / 2, 1, 1).data[3]") == 255
    stored = page.get_by_role("link", name="Mirror")
    stored.scroll_into_view_if_needed()
    expect(stored).to_contain_text("Answer42")
