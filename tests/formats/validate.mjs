// Runs Khronos's validator over every .glb and .gltf in a folder. Errors and warnings fail it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import validator from "gltf-validator";

const ERROR = 0;
const WARNING = 1;

const folder = process.argv[2];
const names = readdirSync(folder).filter((name) => /\.(glb|gltf)$/.test(name));
let faulty = 0;
for (const name of names) {
  const bytes = new Uint8Array(readFileSync(join(folder, name)));
  const { issues } = await validator.validateBytes(bytes, { maxIssues: 0 });
  const faults = issues.messages.filter(({ severity }) => severity === ERROR || severity === WARNING);
  for (const { code, pointer, message } of faults.slice(0, 5)) {
    console.log(`${name}: ${code} at ${pointer}: ${message}`);
  }
  faulty += faults.length > 0;
}
console.log(`gltf-validator: ${names.length} files, ${faulty} with errors or warnings`);
process.exit(faulty > 0 || names.length === 0 ? 1 : 0);
