import { RunError } from "../../base/diagnostics/index.ts";
import type { Document } from "../../base/files/index.ts";
import { quote } from "../../base/text/index.ts";
import { type FileReader, flagValue, listParameters, numberAt, reportedMemory, secondsIn } from "./reader.ts";

export const jmh: FileReader = {
  exportJson(words, file) {
    const format = flagValue(words, "-rf");
    if (format && format.toLowerCase() !== "json")
      throw new RunError(
        `JMH writes one results file, and -rf makes it ${quote(format)}. Make that json, or leave it out.`,
      );
    const own = flagValue(words, "-rff") ?? (format && "jmh-result.json");
    const added = [
      ...(format ? [] : ["-rf", "json"]),
      ...(own ? [] : ["-rff", file]),
      // Without -foe, a benchmark that throws is just left out.
      ...(flagValue(words, "-foe") ? [] : ["-foe", "true"]),
    ];
    return { words: [...words, ...added], path: own ?? file };
  },
  read: (document) =>
    document
      .items()
      .filter((item) => item.at("primaryMetric").root)
      .map((item) => {
        const parameters = listParameters(item.at("params"));
        const score = numberAt(item, "primaryMetric", "score");
        // The unit is like "ops/ms" or "ms/op".
        const [numerator = "", denominator = ""] = item.at("primaryMetric", "scoreUnit").text().split("/");
        return {
          name: [item.at("benchmark").text(), item.at("mode").text(), ...parameters].join(" "),
          rate: numerator === "ops" ? score / secondsIn(denominator) : 1 / (score * secondsIn(numerator)),
          ...reportedMemory({ bytes: readAllocatedBytes(item) }),
        };
      }),
};

/** `-prof gc` reports this. Older versions of JMH put a middle dot before the name. */
function readAllocatedBytes(benchmark: Document): number | undefined {
  return ["gc.alloc.rate.norm", "\u00b7gc.alloc.rate.norm"]
    .map((name) => numberAt(benchmark, "secondaryMetrics", name, "score"))
    .find(Number.isFinite);
}
