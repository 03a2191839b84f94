import { type FileReader, findFlag, flagValue, numberAt, reportedMemory } from "./reader.ts";

export const benchmarkDotNet: FileReader = {
  exportJson(words, _, folder) {
    // The words before "--" are those of `dotnet run`, where -a and -e mean other things.
    const start = words.indexOf("--") + 1;
    const flags = withJsonExporter(words.slice(start));
    const own = flagValue(flags, "--artifacts", "-a");
    return {
      words: [...words.slice(0, start), ...flags, ...(own ? [] : ["--artifacts", folder])],
      path: own ?? folder,
    };
  },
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
        : {
            name,
            rate: 1e9 / nanoseconds,
            ...reportedMemory({ bytes: numberAt(item, "Memory", "BytesAllocatedPerOperation") }),
          };
    });
  },
};

/** `--exporters` may be given once, and takes all the words up to the next flag. */
function withJsonExporter(words: readonly string[]): string[] {
  const index = findFlag(words, "--exporters", "-e");
  if (index < 0) return [...words, "--exporters", "json"];
  const [flag = "", ...attached] = words[index]!.split("=");
  const rest = [...attached, ...words.slice(index + 1)];
  const nextFlag = rest.findIndex((word) => word.startsWith("-"));
  const exporters = nextFlag < 0 ? rest : rest.slice(0, nextFlag);
  return exporters.some((name) => /json$/i.test(name)) ? [...words] : [...words.slice(0, index), flag, "json", ...rest];
}
