import { benchmarkDotNet } from "./benchmark-dotnet.ts";
import { googleBenchmark } from "./google-benchmark.ts";
import { hyperfine } from "./hyperfine.ts";
import { jmh } from "./jmh.ts";
import { pytestBenchmark } from "./pytest-benchmark.ts";

export { GoOutput } from "./go-test.ts";
export { type FileReader, type Reading, readToolJson } from "./reader.ts";

/** The tools that write their results as JSON. */
export const FILE_READERS = {
  benchmarkdotnet: benchmarkDotNet,
  jmh,
  "pytest-benchmark": pytestBenchmark,
  "google-benchmark": googleBenchmark,
  hyperfine,
};
