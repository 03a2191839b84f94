import { pathToFileURL } from "node:url";
import { encodePath } from "../../base/text/index.ts";
import type { Report } from "./report.ts";

/** SARIF 2.1.0. A known issue is an error that is suppressed. */
export function sarifLog({ findings }: Report, root?: string): object {
  const rules = [...new Set(findings.map(({ rule }) => rule))];
  const results = findings.map(({ rule, severity, path, line, column, message }) => ({
    ruleId: rule,
    ruleIndex: rules.indexOf(rule),
    level: severity === "warning" ? "warning" : "error",
    // In a SARIF message, braces mark placeholders and brackets mark links.
    message: { text: message.replace(/[{}]/g, "$&$&").replace(/\](?=\()/g, "\\]") },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: encodePath(path), uriBaseId: "SRCROOT" },
          region: line && { startLine: line, startColumn: column },
        },
      },
    ],
    suppressions: severity === "known" ? [{ kind: "external" }] : [],
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "engsys", rules: rules.map((id) => ({ id })) } },
        originalUriBaseIds: root && { SRCROOT: { uri: pathToFileURL(root).href.replace(/\/?$/, "/") } },
        columnKind: "unicodeCodePoints",
        results,
      },
    ],
  };
}
