import { type FileReader, numberAt } from "./reader.ts";

export const benchmarkDotNet: FileReader = {
  flags: (_, folder) => ["--exporters", "json", "--artifacts", folder],
  read(document) {
    const benchmarks = document.at("Benchmarks").items();
    const names = benchmarks.map((item) => item.at("FullName").text() || item.at("DisplayInfo").text());
    return benchmarks.map((item, i) => {
      // With several jobs, only the display text tells the runs of one method apart.
      const fullName = names[i]!;
      const isUnique = names.indexOf(fullName) === names.lastIndexOf(fullName);
      const name = isUnique ? fullName : item.at("DisplayInfo").text();
      const nanoseconds = numberAt(item, "Statistics", "Mean");
      return Number.isNaN(nanoseconds)
        ? { name, error: "BenchmarkDotNet has no statistics for it, so it did not build or it threw." }
        : { name, rate: 1e9 / nanoseconds };
    });
  },
};
