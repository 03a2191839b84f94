import type { Document } from "../../base/files/index.ts";
import { type FileReader, flagValue, numberAt, type Reading, reportedMemory, secondsIn } from "./reader.ts";

export const googleBenchmark: FileReader = {
  exportJson(words, file) {
    const own = flagValue(words, "--benchmark_out");
    if (own && (flagValue(words, "--benchmark_out_format") ?? "json") === "json")
      return { words: [...words], path: own };
    return { words: [...words, `--benchmark_out=${file}`, "--benchmark_out_format=json"], path: file };
  },
  read: (document) => document.at("benchmarks").items().flatMap(readRun),
};

function readRun(run: Document): Reading[] {
  const text = (key: string): string => run.at(key).text();
  const name = text("run_name") || text("name");
  if (text("error_occurred") === "true") return [{ name, error: text("error_message") }];
  if (text("skipped") === "true") return [{ name, skipped: text("skip_message") }];
  if (!text("real_time")) return [];
  // The mean is read because a report may hold only aggregates. Beside its repetitions, it hardly moves their average.
  const isRepetitionOrMean = ["", "mean"].includes(text("aggregate_name"));
  if (!isRepetitionOrMean) return [];
  return [
    {
      name,
      rate: 1 / (numberAt(run, "real_time") * secondsIn(text("time_unit"))),
      ...reportedMemory({ allocations: numberAt(run, "allocs_per_iter") }),
    },
  ];
}
