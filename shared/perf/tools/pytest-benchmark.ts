import { type FileReader, flagValue, numberAt } from "./reader.ts";

export const pytestBenchmark: FileReader = {
  exportJson(words, file) {
    const own = flagValue(words, "--benchmark-json");
    return own ? { words: [...words], path: own } : { words: [...words, `--benchmark-json=${file}`], path: file };
  },
  read(document) {
    const benchmarks = document
      .at("benchmarks")
      .items()
      .filter((item) => item.at("stats").root);
    const full = benchmarks.map((item) => item.at("fullname").text());
    // The folders differ when the baseline lies in another checkout, so they are named only to tell two files apart.
    const short = full.map((name) => name.replace(/^[^:]*\//, ""));
    const names = new Set(short).size === short.length ? short : full;
    return benchmarks.map((item, i) => ({ name: names[i]!, rate: 1 / numberAt(item, "stats", "mean") }));
  },
};
