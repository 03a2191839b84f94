import { readText } from "../../base/files/index.ts";
import { benchmarkDotNet } from "./benchmark-dotnet.ts";
import { GoOutput } from "./go-test.ts";
import { googleBenchmark } from "./google-benchmark.ts";
import { hyperfine } from "./hyperfine.ts";
import { jmh } from "./jmh.ts";
import { pytestBenchmark } from "./pytest-benchmark.ts";
import { type Reading, readToolJson } from "./reader.ts";

export { GoOutput } from "./go-test.ts";
export {
  type FileReader,
  type Memory,
  MEMORY_MEASURES,
  type MemoryMeasure,
  type Reading,
  readToolJson,
} from "./reader.ts";

/** The tools that write their results as JSON. */
export const FILE_READERS = {
  benchmarkdotnet: benchmarkDotNet,
  jmh,
  "pytest-benchmark": pytestBenchmark,
  "google-benchmark": googleBenchmark,
  hyperfine,
};

/** Reads what a tool printed or wrote in an earlier run. */
export function readSavedOutput(tool: "go" | keyof typeof FILE_READERS, path: string, shownAs: string): Reading[] {
  if (tool !== "go") return FILE_READERS[tool].read(readToolJson(path, shownAs));
  const output = new GoOutput();
  for (const line of readText(path, { shownAs, maxMebibytes: 256 }).split(/\r?\n/)) output.add(line);
  return output.readings;
}
