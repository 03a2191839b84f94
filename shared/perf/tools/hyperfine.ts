import { type FileReader, numberAt } from "./reader.ts";

export const hyperfine: FileReader = {
  flags: (file) => ["--export-json", file],
  read: (document) =>
    document
      .at("results")
      .items()
      .map((item) => ({ name: item.at("command").text(), rate: 1 / numberAt(item, "mean") })),
};
