// Parses JSON and YAML into plain objects, and tells on which line each object starts.
import type { Type } from "js-yaml";
import { InputError } from "../../base/diagnostics/index.ts";
import { type Node, parseDocument } from "../../base/files/index.ts";
import { type Data, isData } from "./data.ts";
import loadYaml from "./load-yaml.cts";

const DEEPEST_NESTING = 200;
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],\n]/g;

type Recorder = (data: object, line: number) => void;

export function parseWithLines(text: string, path: string, record: Recorder): unknown {
  if (!/^\s*[{/]/.test(text)) return parseYaml(text, path, record);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    return parseLooseJson(text, path, record);
  }
  recordJsonLines(text, path, content, record);
  return content;
}

/** Walks valid JSON's text beside its value. */
function recordJsonLines(text: string, path: string, content: unknown, record: Recorder): void {
  const open: { value: unknown; isList: boolean; index: number }[] = [{ value: [content], isList: true, index: 0 }];
  let line = 1;
  let lastText = "";
  for (const [token] of text.matchAll(JSON_TOKEN)) {
    const holder = open.at(-1)!;
    if (token.length > 1) lastText = token;
    else if (token === "\n") line++;
    else if (token === ",") holder.index++;
    else if (token === "}" || token === "]") open.pop();
    else {
      // The first of two values for one key is not in the content.
      const value = (holder.value as Data | undefined)?.[
        holder.isList ? holder.index : (JSON.parse(lastText) as string)
      ];
      if (isData(value)) record(value, line);
      open.push({ value, isList: token === "[", index: 0 });
      if (open.length > DEEPEST_NESTING)
        throw new InputError(`It is nested deeper than the limit of ${DEEPEST_NESTING} levels.`, { path, line });
    }
  }
}

/** The parser of configs is slow, but allows comments, and names the line of a mistake. */
function parseLooseJson(text: string, path: string, record: Recorder): unknown {
  const document = parseDocument(text, path);
  const convert = (node: Node): unknown => {
    if (node.kind === "scalar") return node.value;
    if (node.kind === "list") return node.items.map(convert);
    const data = Object.fromEntries(Array.from(node.entries.values(), ({ key, value }) => [key, convert(value)]));
    record(data, document.locate(node).line ?? 1);
    return data;
  };
  return document.root && convert(document.root);
}

function parseYaml(text: string, path: string, record: Recorder): unknown {
  const { load, CORE_SCHEMA, types, YAMLException } = loadYaml() as ReturnType<typeof loadYaml> & {
    types: { merge: Type };
  };
  const openLines: number[] = [];
  const options = {
    schema: CORE_SCHEMA.extend({ implicit: [types.merge] }),
    // As in JSON, the last of two values for one key counts.
    json: true,
    maxDepth: DEEPEST_NESTING,
    maxTotalMergeKeys: text.length,
    listener(event: string, state: { line: number; result: unknown }): void {
      if (event === "open") {
        openLines.push(state.line + 1);
        return;
      }
      const line = openLines.pop() ?? 1;
      if (isData(state.result)) record(state.result, line);
    },
  };
  try {
    return load(text, options);
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const { line = 0, column = 0 } = (error.mark as Partial<typeof error.mark> | undefined) ?? {};
    throw new InputError(`Invalid YAML: ${error.reason}.`, { path, line: line + 1, column: column + 1 });
  }
}
