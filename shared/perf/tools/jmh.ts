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
        // Either "ops/ms" or "ms/op".
        const [above = "", below = ""] = item.at("primaryMetric", "scoreUnit").text().split("/");
        return {
          name: [item.at("benchmark").text(), item.at("mode").text(), ...parameters].join(" "),
          rate: above === "ops" ? score / secondsIn(below) : 1 / (score * secondsIn(above)),
        };
      }),
};
