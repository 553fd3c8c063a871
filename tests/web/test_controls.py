"""Controls, files and the node drawing."""

import json
import math
import struct

import pytest
from formatkit import files, pictures
from httpkit import clipper, graphs
from httpkit.graphs import link
from pagekit import shapes
from pagekit.viewing import address, download, drop, enter, field, output, paste, settle, show
from playwright.sync_api import expect

MARKUP = '<img src="x" onerror="fail()">'


def test_each_kind_of_control_sends_what_it_shows(page, server):
    graph = shapes.mirror(
        {"name": "Count", "type": "int", "default": 3, "panel": "Numbers", "description": "How many"},
        {"name": "Lean", "type": "float", "subtype": "ANGLE", "min": 0, "max": 3.1415, "panel": "Numbers"},
        {"name": "Open", "type": "bool"},
        {"name": "Offset", "type": "vector", "default": [1, 2, 3]},
        {"name": "Turn", "type": "rotation", "default": [0.1, 0.2, 0.3]},
        {"name": "Paint", "type": "color", "default": [1, 0, 0, 0.5]},
        {"name": "Label", "type": "string"},
        {"name": "Sizes", "type": "int[]", "default": [1]},
        {"name": "Flags", "type": "bool[]", "default": [True]},
    )
    show(page, server, graph)
    expect(field(page, "Count")).to_contain_text("How many")
    expect(page.get_by_role("slider", name="Count")).to_have_attribute("max", "12")
    expect(page.get_by_role("spinbutton", name="Turn Y")).to_have_value("11.46")
    page.get_by_role("slider", name="Count").press("ArrowRight")
    enter(page, "Lean", 180)
    page.get_by_role("switch", name="Open").press("Space")
    enter(page, "Offset Y", "-0,5")
    for axis, degrees in zip("XYZ", [0, 0, 90], strict=True):
        enter(page, f"Turn {axis}", degrees)
    page.locator("[type=color]").fill("#0080ff")
    enter(page, "Label", "12", role="textbox")
    enter(page, "Sizes", "[4, 5]", role="textbox")
    page.get_by_role("button", name="Add to Flags").click()
    page.get_by_role("button", name="Move Flags 2 up").click()
    expect(output(page, "Flags").get_by_role("listitem")).to_have_text(["false", "true"])

    page.wait_for_url("**Flags=%5Bfalse**")
    page.reload()
    saved = download(page, ".json")
    assert saved.suggested_filename == "Mirror.json"
    assert json.loads(saved.path().read_text())["outputs"] == {
        "Count": 4,
        "Lean": pytest.approx(3.1415),
        "Open": True,
        "Offset": [1, -0.5, 3],
        "Turn": pytest.approx([math.sqrt(0.5), 0, 0, math.sqrt(0.5)]),
        "Paint": pytest.approx([0, 0.2159, 1, 0.5]),
        "Label": "12",
        "Sizes": [4, 5],
        "Flags": [False, True],
    }
    for extension, start in {".glb": b"glTF", ".gltf": b'{"asset"', ".buffers": b"NMBF"}.items():
        assert download(page, extension).path().read_bytes().startswith(start)


def test_a_new_value_cancels_slow_work(page, server):
    show(page, server, shapes.counted(graphs.endless()))
    expect(page.get_by_role("spinbutton", name="Side")).to_have_value("1500")
    server.await_workers(busy=1)
    enter(page, "Side", 3)
    expect(output(page, "Points")).to_have_text("9")
    server.await_workers(busy=0)


def test_a_tree_clipper_export_opens_when_pasted_or_dropped(page, server):
    show(page, server, graphs.menu())
    paste(page, clipper.text("groups_and_panels"))
    expect(field(page, "Size (Legs)")).to_be_visible()
    drop(page, "request.json", {"graph": clipper.text("externals")})
    knob = {"name": "knob.json", "mimeType": "", "buffer": b'{"mesh": {"positions": [1, 2, 3]}}'}
    with page.expect_response(lambda reply: "/evaluate" in reply.url and "asset" in reply.request.post_data) as used:
        field(page, "Parts").locator("[type=file]").set_input_files(knob)
    assert used.value.ok
    expect(field(page, "Parts")).to_contain_text("knob.json")
    paste(page, json.dumps(clipper.export("groups_and_panels")))
    expect(field(page, "Size (Legs)")).to_be_visible()
    paste(page, clipper.text("externals")[:500])
    expect(page.get_by_role("alert")).to_contain_text("Pasted text: This Tree Clipper text is cut short")


def test_a_dropped_request_opens_and_a_bad_file_is_named(page, server):
    show(page, server, graphs.menu())
    field(page, "Amount").get_by_text("Many").click()
    expect(output(page, "Out")).to_have_text("50")

    drop(page, "notes.json", b'{"groups": oops}')
    expect(page.get_by_role("alert")).to_contain_text("notes.json: Invalid JSON at line 1")
    expect(output(page, "Out")).to_have_text("50")

    drop(page, "request.json", {"graph": shapes.counted(graphs.echo("geometry")), "inputs": {"In": graphs.TRIANGLE}})
    expect(output(page, "Points")).to_have_text("3")
    assert "positions" not in page.url
    chooser = field(page, "In").locator("[type=file]")
    chooser.set_input_files({"name": "dots.json", "mimeType": "", "buffer": b'{"mesh": {"positions": [1, 2, 3]}}'})
    expect(output(page, "Points")).to_have_text("1")
    chooser.set_input_files({"name": "torn.json", "mimeType": "", "buffer": b'{"mesh": {"positions": [1, 2]}}'})
    expect(field(page, "In").get_by_role("alert")).to_contain_text("torn.json: ")
    expect(output(page, "Points")).to_have_text("1")


def test_a_mesh_file_is_chosen_with_its_axes_and_downloads_as_stl(page, server):
    graph = shapes.counted(graphs.echo("geometry"))
    graph["groups"]["Main"]["outputs"].append({"name": "Part", "type": "geometry", "value": {"input": "In"}})
    show(page, server, graph)
    part = {"name": "part.stl", "mimeType": "", "buffer": files.binary_stl()}
    field(page, "In").locator("[type=file]").set_input_files(part)
    expect(output(page, "Points")).to_have_text("4")
    page.get_by_label("Up axis of In").select_option("Y is up")
    page.get_by_label("Unit of In").select_option("Centimetres")
    assert struct.unpack("<3fH", download(page, ".stl").path().read_bytes()[-14:]) == pytest.approx((0, -0.03, 0.02, 0))


def test_nodes_show_their_times_warnings_and_errors(page, server):
    graph = shapes.counted(graphs.grid())
    inner = graph["groups"]["Inner"] = graph["groups"].pop("Main")
    inner["nodes"]["check"] = {"type": "Warning", "warning_type": "WARNING", "inputs": [True, "Mind the gap"]}
    call = {"type": "Group", "group": "Inner", "inputs": [1, {"input": "Side"}]}
    outer = graphs.document({"call": call}, link("call"), [{"name": "Side", "type": "int", "default": 4}], "int")
    show(page, server, {**outer, "main": "Main", "groups": outer["groups"] | graph["groups"]})
    expect(page.get_by_role("article", name="call")).to_contain_text("Mind the gap")
    page.get_by_role("button", name="Open Inner").click()
    expect(page.get_by_role("article", name="check")).to_contain_text("Mind the gap")
    grid = page.get_by_role("article", name="grid")
    expect(grid).to_contain_text("ms")
    expect(grid).to_contain_text("Vertices XSide")
    across = [page.get_by_role("article", name=name).bounding_box()["x"] for name in ["grid", "count", "Outputs"]]
    assert across == sorted(set(across))

    enter(page, "Side", 2_000_000)
    expect(grid.get_by_role("listitem")).to_have_count(1)
    expect(page.get_by_role("alert")).to_contain_text(grid.get_by_role("listitem").inner_text())
    expect(output(page, "Out")).to_have_text("16")


def test_the_drawing_follows_the_window_and_marks_a_time_that_callers_share(page, server):
    inner = shapes.counted(graphs.grid())["groups"]["Main"]
    calls = {name: {"type": "Group", "group": "Inner", "inputs": [1, {"input": name}]} for name in ["left", "right"]}
    nodes = calls | {"sum": {"type": "IntegerMath", "inputs": [link("left"), link("right")]}}
    graph = graphs.document(nodes, link("sum"), [{"name": name, "type": "int", "default": 3} for name in calls], "int")
    show(page, server, {**graph, "main": "Main", "groups": graph["groups"] | {"Inner": inner}})
    expect(page.get_by_role("article", name="left")).to_contain_text("≤")
    expect(page.get_by_role("article", name="sum")).not_to_contain_text("≤")
    page.set_viewport_size({"width": 360, "height": 640})
    expect(page.get_by_role("article", name="Outputs")).to_be_in_viewport(ratio=0.99)


def test_sockets_are_named_for_zones_templates_and_several_links(page, server):
    nodes = {
        "start": {"type": "RepeatInput", "paired_output": "end", "inputs": [2, 1]},
        "end": {
            "type": "RepeatOutput",
            "repeat_items": [{"name": "Sum", "socket_type": "INT"}],
            "inputs": [link("start", 1)],
        },
        "call": {"type": "Group", "group": "Echo", "inputs": [link("end")]},
        "list": {"type": "MakeList", "data_type": "INT", "inputs": [link("call"), link("end")]},
    }
    graph = graphs.document(nodes, link("list"), [], "int[]")
    groups = {
        "sized": {"template": True, "inputs": [{"name": "Size", "type": "int"}]},
        "Echo": {"implements": ["sized"], "outputs": [{"name": "Same", "type": "int", "value": {"input": "Size"}}]},
    }
    show(page, server, {**graph, "main": "Main", "groups": graph["groups"] | groups})
    sockets = {"start": ["Sum", "Iterations2", "Sum1"], "call": ["Same", "Size"], "list": ["List", "Items"]}
    for node, labels in sockets.items():
        expect(page.get_by_role("article", name=node).locator(".socket")).to_have_text(labels)


def test_the_keyboard_alone_sets_a_value_opens_a_group_and_downloads(page, server):
    def tab_to(target):
        for _ in range(40):
            page.keyboard.press("Tab")
            if target.evaluate("(it) => it === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {target}")

    page.goto(f"{address(server)}/#/example/loops-fibonacci")
    expect(output(page, "Number")).to_have_text("55")
    tab_to(page.get_by_role("button", name="Open Step"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("combobox", name="Group")).to_have_value("Step")
    tab_to(page.get_by_role("slider", name="N"))
    page.keyboard.press("ArrowRight")
    expect(output(page, "Number")).to_have_text("89")
    tab_to(page.get_by_text("Download", exact=True))
    page.keyboard.press("Enter")
    tab_to(page.get_by_role("button", name=".json"))
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert json.loads(started.value.path().read_text())["outputs"] == {"Number": 89}


def test_names_and_messages_are_shown_as_text(page, server):
    warning = {"type": "Warning", "label": MARKUP, "inputs": [True, MARKUP]}
    entry = {"name": MARKUP, "type": "string", "default": MARKUP, "description": MARKUP, "panel": MARKUP}
    graph = shapes.mirror(entry, name=MARKUP, nodes={MARKUP: warning})
    show(page, server, graph)
    settle(page)
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.get_by_role("article", name=MARKUP).get_by_role("listitem")).to_have_text(MARKUP)
    expect(page.locator("main img")).to_have_count(0)

    page.goto(f"{address(server)}/#/graph/{MARKUP}")
    expect(page.get_by_role("alert")).to_contain_text("There is no graph with the id")
    expect(page.locator("main img")).to_have_count(0)


def test_an_input_may_have_the_name_of_what_every_object_inherits(page, server):
    page.goto(address(server))
    expect(page.locator("a.card").first).to_be_visible()
    drop(page, "request.json", {"graph": shapes.counted(graphs.echo("geometry", "constructor"))})
    expect(output(page, "Points")).to_have_text("0")
    assert "constructor" not in page.url


def test_a_picture_is_chosen_as_a_file(page, server):
    graph = pictures.sampler()
    graph["groups"]["Main"]["nodes"] = {"info": {"type": "ImageInfo", "inputs": [{"input": "Picture"}]}}
    graph["groups"]["Main"]["outputs"] = [{"name": "Width", "type": "int", "value": {"node": "info"}}]
    show(page, server, graph)
    expect(output(page, "Width")).to_have_text("0")
    chooser = field(page, "Picture").locator("[type=file]")
    chooser.set_input_files({"name": "logo.png", "mimeType": "image/png", "buffer": pictures.png([[[1, 2, 3]] * 3])})
    expect(output(page, "Width")).to_have_text("3")
    expect(field(page, "Picture")).to_contain_text("logo.png: 3 by 1 pixels")
