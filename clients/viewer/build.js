// Bundles the viewer, the client and <nodemill-view> into the folder that the server is built with.
// Usage: node build.js FOLDER
import { build } from "esbuild";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(new URL(".", import.meta.url));
const folder = resolve(process.argv[2]);

function licenses(inputs) {
  const packages = new Set(inputs.flatMap((path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const notice = (path) => {
    const file = readdirSync(join(here, path)).find((name) => /^licen[cs]e/i.test(name));
    return `${path.replace(/.*node_modules\//, "")}\n\n${readFileSync(join(here, path, file), "utf8")}`;
  };
  return [...packages].sort().map(notice).join("\n\n");
}

function write(name, contents) {
  writeFileSync(join(folder, name), contents);
}

const { outputFiles, metafile } = await build({
  absWorkingDir: here,
  entryPoints: {
    viewer: "src/main.tsx",
    nodemill: "../js/src/index.ts",
    "nodemill-view": "../js/src/view/element.ts",
  },
  outdir: folder,
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  write: false,
});

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
for (const { path, contents } of outputFiles) write(basename(path), contents);
write("licenses.txt", licenses(Object.keys(metafile.inputs)));
// Make takes the page as the sign that all is built, so it comes last.
for (const name of ["icon.svg", "index.html"]) write(name, readFileSync(join(here, name)));
