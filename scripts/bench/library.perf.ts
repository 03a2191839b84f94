// The library's throughput once it is warm, as tests for our own harness.
import { join } from "node:path";
import { definePerfTest, generateMatrix, runPerfProgram, type Selection } from "../../shared/index.ts";
import { markdownHeadings } from "../../shared/base/markup/index.ts";
import { ROOT } from "../project.ts";
import { readme, SECTIONS } from "./sample-readme.ts";

const matrix = definePerfTest({
  name: "MatrixTest",
  description: "Reads the example config and generates its jobs.",
  options: { selection: { default: "sparse" } },
  run: (_, { selection }) =>
    generateMatrix({ configPath: join(ROOT, "examples/matrix/platforms.json"), selection: selection as Selection }),
});

const headings = definePerfTest({
  name: "HeadingsTest",
  description: "Finds the headings of an 8 KB readme.",
  setup: () => readme("sample", SECTIONS),
  run: (text) => markdownHeadings(text),
});

await runPerfProgram([matrix, headings]);
