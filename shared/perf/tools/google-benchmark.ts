import { type FileReader, numberAt, type Reading, secondsIn } from "./reader.ts";

export const googleBenchmark: FileReader = {
  flags: (file) => [`--benchmark_out=${file}`, "--benchmark_out_format=json"],
  read: (document) =>
    document
      .at("benchmarks")
      .items()
      .flatMap((item): Reading[] => {
        const text = (key: string): string => item.at(key).text();
        const name = text("run_name") || text("name");
        if (text("error_occurred") === "true") return [{ name, error: text("error_message") }];
        // A report may hold nothing but aggregates, and the mean of repetitions does not move their average.
        if (!text("real_time") || text("skipped") === "true" || !["", "mean"].includes(text("aggregate_name")))
          return [];
        return [{ name, rate: 1 / (numberAt(item, "real_time") * secondsIn(text("time_unit"))) }];
      }),
};
