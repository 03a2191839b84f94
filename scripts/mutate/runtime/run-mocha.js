// Runs the tests that the control folder's job.json names, and writes one JSON event a line to descriptor 3.
import { readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import Mocha from "mocha";

const [control] = process.argv.slice(2);
const { files, titles, withSlow } = JSON.parse(readFileSync(join(control, "job.json"), "utf8"));
const emit = (event) => writeSync(3, `${JSON.stringify(event)}\n`);

/** The mutants that any process has reached since the last call. */
function takeReached() {
  const path = join(control, "reached");
  const ids = new Set(readFileSync(path, "utf8").split("\n"));
  writeFileSync(path, "");
  globalThis.__stryker__?.forgetReached();
  return [...ids].filter(Boolean);
}

const mocha = new Mocha({ timeout: 600_000, bail: Boolean(titles), reporter: class {} });
if (titles) mocha.grep(new RegExp(`^(${titles.map((title) => title.replace(/\W/g, "\\$&")).join("|")})$`));
else if (!withSlow) mocha.fgrep("@slow").invert();
for (const file of files) mocha.addFile(file);
await mocha.loadFilesAsync();
emit({ type: "loaded", reached: takeReached() });

const report = (type) => (test) => emit({ type, title: test.fullTitle(), file: test.file, reached: takeReached() });
mocha
  .run((failures) => process.exit(failures > 0 ? 1 : 0))
  .on("test", report("started"))
  .on("pass", report("passed"))
  .on("fail", report("failed"));
