// In a project of your own, engsys-tasks is a dependency. In a clone of it, the name refers to the clone.
import { definePerfTest, runPerfProgram } from "engsys-tasks";

const parse = definePerfTest({
  name: "ParseTest",
  description: "Parses a JSON list.",
  options: { size: { default: 100, description: "The number of items." } },
  setup: ({ size }) => JSON.stringify(Array.from({ length: size }, (_, id) => ({ id }))),
  run: (text) => JSON.parse(text),
});

await runPerfProgram([parse]);
