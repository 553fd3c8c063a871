"""What is drawn."""

import json
import re

from formatkit import pictures
from httpkit import graphs
from httpkit.graphs import link
from httpkit.process import wait_for
from pagekit import shapes
from pagekit.viewing import address, download, enter, field, red_size, settle, show
from playwright.sync_api import expect


def test_a_slider_changes_the_geometry_and_a_refused_value_leaves_it(page, server):
    show(page, server, shapes.plank())
    expect(page.get_by_label("Counts")).to_have_text("12 triangles")
    long = red_size(page)
    assert long[0] > 300

    track = page.get_by_role("slider", name="Length").bounding_box()
    page.mouse.move(track["x"] + track["width"] - 8, track["y"] + 10)
    page.mouse.down()
    page.mouse.move(track["x"], track["y"] + 10, steps=4)
    page.mouse.up()
    expect(page.get_by_role("spinbutton", name="Length")).to_have_value("1")
    settle(page)
    short = red_size(page)
    assert 0.2 < short[0] / long[0] < 0.35

    enter(page, "Length", 9)
    expect(field(page, "Length").get_by_role("alert")).to_contain_text("4")
    assert red_size(page) == short

    page.get_by_role("button", name="Reset Length").click()
    expect(page.get_by_role("alert")).to_have_count(0)
    assert red_size(page) == long


def test_a_link_restores_the_values_and_the_view_at_a_phones_width(page, server):
    page.set_viewport_size({"width": 360, "height": 640})
    show(page, server, shapes.plank())
    settle(page)
    page.get_by_role("slider", name="Length").press("Home")
    settle(page)
    home = red_size(page)
    for _ in range(4):
        page.get_by_role("application").press("ArrowLeft")
    turned = red_size(page)
    page.get_by_role("application").press("f")
    page.get_by_role("button", name="Wireframe").press("Enter")
    fitted = red_size(page)
    assert turned != home
    assert fitted[1] > 1.5 * turned[1]
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.get_by_text("Share").click()
    page.get_by_role("button", name="Copy link").click()
    copied = wait_for(lambda: page.evaluate("window.copied"))
    page.goto("about:blank")
    page.goto(copied)
    settle(page)
    expect(page.get_by_role("button", name="Wireframe")).to_have_attribute("aria-pressed", "true")
    assert red_size(page) == fitted


def test_a_refused_value_in_a_link_is_explained_where_the_shape_would_be(page, server):
    show(page, server, shapes.plank(), "?in.Length=9")
    expect(page.get_by_role("region", name="Result").get_by_role("alert")).to_contain_text("'Length' is 9")
    page.get_by_role("spinbutton", name="Length").press("ArrowUp")
    expect(page.get_by_role("spinbutton", name="Length")).to_have_value("4")
    expect(page.get_by_label("Counts")).to_have_text("12 triangles")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_mirror_has_something_to_reflect(page, server):
    """The sun alone would leave it black."""
    graph = shapes.plank()
    graph["materials"]["Red"] = {"base_color": [1, 0, 0, 1], "metallic": 1, "roughness": 0}
    show(page, server, graph)
    settle(page)
    assert red_size(page)[0] > 300


def test_every_instance_of_a_curve_is_drawn_and_the_nodes_are_a_click_away(page, server):
    nodes = {
        "spots": {"type": "MeshLine", "inputs": {"Count": 5}},
        "ring": {"type": "CurvePrimitiveCircle", "inputs": {"Resolution": 8}},
        "rings": {"type": "InstanceOnPoints", "inputs": {"Points": link("spots"), "Instance": link("ring")}},
    }
    show(page, server, graphs.document(nodes, link("rings")))
    expect(page.get_by_label("Counts")).to_have_text("40 lines · 5 instances")
    for boxes in [4, 0]:
        page.get_by_role("button", name="Nodes").click()
        expect(page.get_by_role("article")).to_have_count(boxes)


def test_the_name_plate_takes_a_name_and_downloads_as_stl(page, server):
    page.goto(f"{address(server)}/#/example/name_plate")
    settle(page)
    name = page.get_by_role("textbox", name="Name")
    name.fill("Shed")
    name.blur()
    settle(page)
    request = {"graph": server.get("/v1/examples/name_plate").json, "inputs": {"Name": "Shed"}, "format": "stl"}
    assert download(page, ".stl").path().read_bytes() == server.post("/v1/evaluate", request).expect(200).body


def test_the_fountain_plays_and_takes_another_emitter(page, server):
    page.goto(f"{address(server)}/#/example/fountain?frame=12")
    settle(page)
    counts = page.get_by_label("Counts")
    stream = counts.inner_text()
    expect(page.get_by_role("button", name="Reset")).to_have_count(0)
    page.get_by_role("combobox", name="Emitters 1").select_option("Burst")
    expect(counts).not_to_have_text(stream)
    settle(page)
    request = json.loads(download(page, "Request").path().read_text())
    assert (request["frame"], request["inputs"]["Emitters"][0]) == (12, {"group": "Burst"})

    page.get_by_role("button", name="Play").click()
    expect(page.get_by_role("spinbutton", name="Frame")).to_have_value(re.compile(r"^([2-9]\d|\d{3})$"))
    page.get_by_role("button", name="Pause").click()
    page.get_by_role("combobox", name="Emitters 1").select_option("Stream")
    enter(page, "Frame", 12)
    expect(counts).to_have_text(stream)
    expect(page.get_by_role("button", name="Reset")).to_have_count(0)


def test_a_texture_is_drawn(page, server):
    nodes = {
        "cube": {"type": "MeshCube"},
        "uv": {"type": "StoreNamedAttribute", "data_type": "FLOAT2", "domain": "CORNER"},
    }
    nodes["uv"]["inputs"] = {"Geometry": link("cube"), "Name": "UVMap"}
    graph = shapes.red(graphs.document(nodes, link("uv")))
    graph["materials"]["Red"] = {"textures": {"base_color": {"image": pictures.image(pictures.png([[[200, 0, 0]]]))}}}
    show(page, server, graph)
    settle(page)
    assert red_size(page)[0] > 150


def test_a_compressed_result_is_drawn(page, server):
    job = server.post("/v1/jobs", {"graph": shapes.plank(), "gltf": {"compression": "meshopt"}}).expect(202).json
    page.goto(f"{address(server)}/#/job/{job['id']}")
    expect(page.get_by_label("Counts")).to_have_text("12 triangles")
    assert red_size(page)[0] > 150
