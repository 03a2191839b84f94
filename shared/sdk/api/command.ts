import { defineCommand, input, type Result } from "../../base/command/index.ts";
import { count, listOf, oneLine, type Paint, printableJson } from "../../base/text/index.ts";
import { diffOnHost } from "./diff.ts";
import { nameOperations } from "./notes.ts";
import { type ApiChange, isBreaking, LEVELS } from "./rules.ts";

function judgeChanges(changes: readonly ApiChange[]): Result {
  if (changes.some(isBreaking)) return "failed";
  return changes.some(({ level }) => level === "unknown") ? "warning" : "succeeded";
}

function formatChanges(changes: readonly ApiChange[], paint: Paint): string {
  const lines = changes.map((change) => {
    const { path, line, side, level, message, rule } = change;
    return `${oneLine(`${path}:${line}${side === "old" ? " (old)" : ""}: ${level}: ${message}${nameOperations(change)}`)} [${rule}]\n`;
  });
  const amounts = LEVELS.map((level) => ({ level, amount: changes.filter((change) => change.level === level).length }));
  const totals = amounts.filter(({ amount }) => amount > 0).map(({ level, amount }) => `${amount} ${level}`);
  const verdicts = {
    failed: "It breaks clients.",
    warning: "It is not known whether it breaks clients.",
    succeeded: "No breaking change.",
  };
  const result = judgeChanges(changes);
  return `${lines.join("")}${paint(`${count(changes.length, "change")}${totals.length > 0 ? `: ${listOf(totals)}` : ""}. ${verdicts[result]}`, result)}\n`;
}

export const sdkDiffCommand = /* @__PURE__ */ defineCommand({
  description: "Tell what a change to an OpenAPI description does to its clients.",
  page: "api-changes.md",
  calls: [{ words: "sdk diff", example: "openapi.yaml --base main" }],
  inputs: {
    oldPath: input.text({
      flag: "<old>",
      help: "The old description. Alone, it is compared with itself as it was at the base.",
    }),
    newPath: input.text({ flag: "[new]", help: "The new description." }),
    base: input.text({
      flag: "--base <ref>",
      help: "Read the old description at the merge base with this. Default, with one path: the default branch.",
    }),
    format: input.choice({
      flag: "--format <format>",
      help: "How to print the changes.",
      choices: ["text", "json"],
      default: "text",
    }),
  },
  outputs: {},
  async run(inputs, host) {
    const diff = await diffOnHost(inputs, host);
    return {
      result: judgeChanges(diff.changes),
      outputs: {},
      print: (paint) => (inputs.format === "json" ? printableJson(diff) : formatChanges(diff.changes, paint)),
      pipelineView: () => ({}),
    };
  },
});
