import functools
import http.server
import os
import shutil
import threading

import pytest
from httpkit.process import PATIENCE
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=PATIENCE * 1000)

KEEP_COPIED = "if (navigator.clipboard) navigator.clipboard.writeText = async (text) => { window.copied = text; };"


@pytest.fixture(scope="session")
def browser():
    program = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert program, "Install Chromium, or set CHROMIUM to its path."
    with sync_playwright() as playwright:
        # WebGL is drawn in software, so that no GPU is needed.
        started = playwright.chromium.launch(executable_path=program, args=["--enable-unsafe-swiftshader"])
        context = started.new_context(reduced_motion="reduce")
        # Browsers that run side by side could share a real clipboard.
        context.add_init_script(KEEP_COPIED)
        context.set_default_timeout(PATIENCE * 1000)
        yield context
        started.close()


@pytest.fixture
def page(browser):
    """No script may fail on it, and it may ask for nothing beyond loopback."""
    tab = browser.new_page()
    tab.set_viewport_size({"width": 860, "height": 640})
    faults = []
    tab.on("pageerror", lambda error: faults.append(error.stack))
    tab.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
    tab.on("request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "blob:")) or faults.append(sent.url))
    yield tab
    tab.close()
    assert faults == []


@pytest.fixture
def site(tmp_path):
    """The origin of somebody else's site, which serves tmp_path."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as files:
        threading.Thread(target=files.serve_forever, args=[0.05]).start()
        yield f"http://127.0.0.1:{files.server_port}"
        files.shutdown()
