"""Using the viewer as a person does."""

import io
import json
import re

import numpy as np
from httpkit.spec import ROOT
from PIL import Image
from playwright.sync_api import expect

PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def address(server):
    return f"http://127.0.0.1:{server.port}"


def show(page, server, graph, query=""):
    page.goto(f"{address(server)}/#/graph/{server.upload(graph)}{query}")


def settle(page):
    expect(page.get_by_role("region", name="Result")).to_have_attribute("aria-busy", "false")


def field(page, name):
    return page.get_by_role("group", name=name, exact=True)


def enter(page, name, text, role="spinbutton"):
    box = page.get_by_role(role, name=name, exact=True)
    box.fill(str(text))
    box.press("Enter")


def output(page, name):
    return page.get_by_label("Outputs").locator("div", has=page.get_by_text(name, exact=True)).locator("dd")


def drop(page, name, contents):
    page.evaluate(DROP, [name, list(contents if isinstance(contents, bytes) else json.dumps(contents).encode())])


def paste(page, text):
    page.evaluate(PASTE, text)


def download(page, item):
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as started:
        page.get_by_role("button", name=item).click()
    return started.value


def red_size(page):
    """The width and height, in pixels, of what is red on the canvas."""
    picture = Image.open(io.BytesIO(page.screenshot(clip=page.locator("canvas").bounding_box())))
    red, green, blue = np.moveaxis(np.asarray(picture.convert("RGB"), dtype=int), 2, 0)
    is_red = (red > 60) & (red > 2.5 * green) & (red > 2.5 * blue)
    return int(is_red.any(axis=0).sum()), int(is_red.any(axis=1).sum())


def snippets(language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/javascript.md").read_text(), re.DOTALL)
