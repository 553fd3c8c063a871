"""The manual's snippets, and the npm archive outside the checkout."""

import json
import re
import subprocess

import pytest
from httpkit import graphs
from httpkit.graphs import link
from httpkit.process import PATIENCE, wait_for
from httpkit.spec import ROOT
from pagekit import shapes
from pagekit.viewing import address, red_size, show, snippets
from playwright.sync_api import expect

TOOLS = ROOT / "clients/node_modules"
TOKEN = "a-token-for-this-test"


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def project(tmp_path):
    (tmp_path / "package.json").write_text('{"type": "module"}')
    run("npm", "install", "--offline", "--no-audit", ROOT / "build/nodemill-js.tgz", folder=tmp_path)
    return tmp_path


def test_the_ten_line_page_works_from_another_origin(page, serve, site, tmp_path):
    server = serve("--allow-origin", site)
    [html] = snippets("html")
    assert len(html.splitlines()) == 10
    (tmp_path / "index.html").write_text(html.replace("http://localhost:8740", address(server)))
    page.goto(site)
    board = "() => document.querySelector('nodemill-view').result?.outputs['Board (m²)']"
    wide = page.wait_for_function(board).json_value()
    doors = red_size(page)
    page.get_by_label("Width").fill("1.2")
    wait_for(lambda: page.evaluate(board) < wide)
    assert 0 < red_size(page)[0] < 0.7 * doors[0]


def test_the_element_has_properties_and_explains_a_wrong_token_or_address(page, serve, site, tmp_path):
    (tmp_path / "tokens").write_text(f"owner submit {TOKEN}\n")
    server = serve("--allow-origin", site, "--token-file", tmp_path / "tokens")
    (tmp_path / "index.html").write_text(f"""<nodemill-view token=wrong></nodemill-view>
        <script>document.querySelector("nodemill-view").src = "{address(server)}/v1/examples/loops-add_ten"</script>
        <script type=module src={address(server)}/web/nodemill-view.js></script>""")
    page.goto(site)
    view, alert = page.locator("nodemill-view"), page.get_by_role("alert")
    expect(alert).to_contain_text("The server does not know this token.")

    def assign(**properties):
        view.evaluate("(view, properties) => void Object.assign(view, properties)", properties)

    def shows(name, value):
        page.wait_for_function(f"document.querySelector('nodemill-view').result?.outputs.{name} === {value}")

    assign(token=TOKEN)
    shows("Total", 50)
    clock = graphs.document({"time": {"type": "InputSceneTime"}}, link("time", "Frame"), [], "float")
    assign(src=None, graph=server.holding(TOKEN).upload(clock), frame=7)
    shows("Out", 7)
    assign(innerHTML="<input name=frame value=9>")
    shows("Out", 9)
    assign(server=site)
    expect(alert).to_have_text(re.compile(f"^What answers at {site} is not a nodemill server"))


def test_the_copied_html_shows_the_same_values(page, serve, site, tmp_path):
    server = serve("--allow-origin", site)
    show(page, server, shapes.mirror({"name": "Sign", "type": "string"}), "?in.Sign=<Jo's %26 Co>")
    page.get_by_text("Share").click()
    page.get_by_role("button", name="Copy HTML").click()
    (tmp_path / "index.html").write_text(wait_for(lambda: page.evaluate("window.copied")))
    page.goto(site)
    sign = page.wait_for_function("document.querySelector('nodemill-view').result?.outputs.Sign")
    assert sign.json_value() == "<Jo's & Co>"


def test_a_page_of_another_origin_imports_the_client(page, serve, site):
    server = serve("--allow-origin", site)
    page.goto(site)
    script = """async ([address, graph]) => {
      const { Nodemill } = await import(`${address}/web/nodemill.js`);
      const mill = new Nodemill(address);
      const { id } = await mill.submitJob({ graph, format: "buffers" });
      const { bytes, geometry: { mesh: { positions } } } = await mill.waitForJob(id);
      return [positions.constructor.name, positions.length, positions.buffer === bytes.buffer];
    }"""
    assert page.evaluate(script, [address(server), graphs.grid()]) == ["Float32Array", 12, True]


def test_the_manuals_snippets_print_what_they_say(server, project):
    script = "".join(snippets("js"))
    (project / "main.js").write_text(script.replace("http://localhost:8740", address(server)))
    promised = re.findall(r"console\.log.*// (.*)", script)
    assert run("node", "main.js", folder=project).splitlines() == promised != []
    assert (project / "knot.glb").read_bytes().startswith(b"glTF")


def test_the_archive_has_types(project):
    (project / "main.ts").write_text("""
        import { Nodemill } from "nodemill";
        import "nodemill/view";
        document.createElement("nodemill-view").frame = 2;
        const { state } = await new Nodemill().getJob("");
        // @ts-expect-error There is no such format.
        await new Nodemill().evaluate({ graph: state, format: "png" });""")
    options = ["--noEmit", "--strict", "--skipDefaultLibCheck", "--module", "nodenext", "--target", "es2022"]
    assert run(TOOLS / ".bin/tsc", *options, "main.ts", folder=project) == ""


def test_the_archives_element_is_bundled_and_runs_on_a_public_token(page, serve, site, project):
    (project / "tokens").write_text(f"owner admin {TOKEN}-admin\nshop evaluate {TOKEN}\n")
    server = serve("--allow-origin", site, "--token-file", project / "tokens")
    graph = server.post("/v1/graphs", shapes.plank(), {"Authorization": f"Bearer {TOKEN}-admin"}).json["id"]
    (project / "node_modules/three").symlink_to(TOOLS / "three")
    (project / "main.js").write_text('import "nodemill/view";')
    assert run("node", "main.js", folder=project) == "", "a framework imports it on its server, too"
    run(TOOLS / ".bin/esbuild", "main.js", "--bundle", "--format=esm", "--outfile=bundle.js", folder=project)
    attributes = f"server={address(server)} token={TOKEN} graph={graph} inputs='{json.dumps({'Length': 9})}'"
    (project / "index.html").write_text(
        f"<script type=module src=bundle.js></script><nodemill-view {attributes}></nodemill-view>"
    )
    page.goto(site)
    expect(page.get_by_role("alert")).to_contain_text("Length")
    shown = """(view) => new Promise((resolve) => {
      view.addEventListener("nodemill-result", ({ detail }) => resolve(detail.format));
      view.inputs = { Length: 2 };
    })"""
    assert page.locator("nodemill-view").evaluate(shown) == "glb"
    expect(page.get_by_role("alert")).to_have_count(0)
    assert red_size(page)[0] > 300
