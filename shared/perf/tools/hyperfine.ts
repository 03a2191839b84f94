import { type FileReader, flagValue, listParameters, numberAt } from "./reader.ts";

export const hyperfine: FileReader = {
  exportJson(words, file) {
    const own = flagValue(words, "--export-json");
    return own ? { words: [...words], path: own } : { words: [...words, "--export-json", file], path: file };
  },
  read(document) {
    const results = document.at("results").items();
    const commands = results.map((item) => item.at("command").text());
    return results.map((item, i) => {
      // A scan whose name leaves out its parameters gives several results of that name.
      const command = commands[i]!;
      const isUnique = commands.indexOf(command) === commands.lastIndexOf(command);
      const name = isUnique ? command : [command, ...listParameters(item.at("parameters"))].join(" ");
      return { name, rate: 1 / numberAt(item, "mean") };
    });
  },
};
