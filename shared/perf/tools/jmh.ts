import { type FileReader, numberAt, secondsIn } from "./reader.ts";

export const jmh: FileReader = {
  // Without -foe, a benchmark that throws is just left out.
  flags: (file) => ["-rf", "json", "-rff", file, "-foe", "true"],
  read: (document) =>
    document
      .items()
      .filter((item) => item.at("primaryMetric").root)
      .map((item) => {
        const parameters = Object.entries(item.at("params").plain() ?? {}).map(
          ([key, value]) => `${key}=${String(value)}`,
        );
        const score = numberAt(item, "primaryMetric", "score");
        // The unit is like "ops/ms" or "ms/op".
        const [numerator = "", denominator = ""] = item.at("primaryMetric", "scoreUnit").text().split("/");
        return {
          name: [item.at("benchmark").text(), item.at("mode").text(), ...parameters].join(" "),
          rate: numerator === "ops" ? score / secondsIn(denominator) : 1 / (score * secondsIn(numerator)),
        };
      }),
};
