import { stringify } from "yaml";
import {
  EMPTY_NODE,
  type Figure,
  folderWith,
  inEmptyNodes,
  peakMemory,
  type Process,
  ratio,
  taskProcess,
  timeInTurns,
} from "./measure.ts";

const agent = (name: string): object => ({ OSVmImage: `${name}-latest`, Pool: `${name}-general` });
const BASE = {
  displayNames: { "--coverage": "cov" },
  matrix: {
    Agent: { linux: agent("linux"), windows: agent("windows"), macos: agent("macos") },
    Node: ["20.x", "22.x", "24.x"],
  },
  include: [{ Agent: { linux: agent("linux") }, Node: "24.x", Arguments: "--coverage" }],
};
const SERVICE = {
  matrix: { $IMPORT: "base.json", Cloud: ["public", "china"] },
  exclude: [{ Cloud: "china", Pool: "macos-general" }],
};

function generating(jobs: number, config: string, inputs: Record<string, string> = {}): Process {
  const cwd = folderWith([
    ["config", config],
    ["base.json", JSON.stringify(BASE)],
  ]);
  return taskProcess(
    "GenerateMatrix",
    { configPath: "config", ...inputs },
    cwd,
    new RegExp(`variable=jobCount.*\\]${jobs}\\r?\\n`),
  );
}

function large(jobs: number): Process {
  const parameters = [jobs / 10_000, 10, 10, 10, 10].map(
    (length, p) => [`Parameter${p}`, Array.from({ length }, (_, v) => `value${v}`)] as const,
  );
  return generating(jobs, JSON.stringify({ matrix: Object.fromEntries(parameters) }));
}

export function benchMatrix(): Figure[] {
  const inputs = {
    selection: "sparse",
    filters: "Container=^$\nNode=^(?!18)",
    replace: "Pool=(.*)-general/$1-large",
    displayNameFilter: ".*",
  };
  const typical = generating(7, JSON.stringify(SERVICE), inputs);
  const [empty, json, yaml] = timeInTurns(31, [EMPTY_NODE, typical, generating(7, stringify(SERVICE), inputs)]);
  const [fifty, hundred] = timeInTurns(5, [large(50_000), large(100_000)]);
  return [
    ratio("Typical config / empty Node", json, empty, 1.7),
    ratio("The same in YAML / empty Node", yaml, empty, 3),
    { name: "Typical config, memory", value: peakMemory(typical), unit: " MB", most: 80 },
    inEmptyNodes("50,000 jobs", fifty, 25),
    { name: "50,000 jobs, memory", value: peakMemory(large(50_000)), unit: " MB", most: 300 },
    ratio("100,000 jobs / 50,000 jobs", hundred, fifty, 2.2),
  ];
}
