"""What is drawn. Each of these starts WebGL, which is slow in software, so they are few."""

import json
import re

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
    before = red_size(page)
    for key in ["ArrowLeft", "ArrowLeft", "+"]:
        page.get_by_role("application").press(key)
    page.get_by_role("button", name="Wireframe").press("Enter")
    turned = red_size(page)
    assert turned[1] > 1.1 * before[1]
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.get_by_text("Share").click()
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_role("status")).to_have_text("The link is copied.")
    copied = page.evaluate("navigator.clipboard.readText()")
    wait_for(lambda: page.evaluate("location.href") == copied)
    page.reload()
    settle(page)
    expect(page.get_by_role("button", name="Wireframe")).to_have_attribute("aria-pressed", "true")
    assert red_size(page) == turned


def test_every_instance_of_a_curve_is_drawn(page, server):
    nodes = {
        "spots": {"type": "MeshLine", "inputs": {"Count": 5}},
        "ring": {"type": "CurvePrimitiveCircle", "inputs": {"Resolution": 8}},
        "rings": {"type": "InstanceOnPoints", "inputs": {"Points": link("spots"), "Instance": link("ring")}},
    }
    show(page, server, graphs.document(nodes, link("rings")))
    expect(page.get_by_label("Counts")).to_have_text("40 lines · 5 instances")


def test_the_fountain_plays_and_takes_another_emitter(page, server):
    page.goto(f"{address(server)}/#/example/fountain?frame=12")
    settle(page)
    counts = page.get_by_label("Counts")
    stream = counts.inner_text()
    page.get_by_role("combobox", name="Emitters 1").select_option("Burst")
    expect(counts).not_to_have_text(stream)
    settle(page)
    request = json.loads(download(page, "Request").path().read_text())
    assert (request["frame"], request["inputs"]["Emitters"][0]) == (12, {"group": "Burst"})

    page.get_by_role("button", name="Play").click()
    expect(page.get_by_role("spinbutton", name="Frame")).to_have_value(re.compile(r"^([2-9]\d|\d{3})$"))
    page.get_by_role("button", name="Pause").click()
    page.get_by_role("button", name="Reset all").click()
    enter(page, "Frame", 12)
    expect(counts).to_have_text(stream)
