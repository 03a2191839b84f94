import { engsysProcess, type Figure, folderWith, peakMemory, type Process, ratio, timeInTurns } from "./measure.ts";

const ref = (i: number): object => ({ $ref: `#/components/schemas/S${i}` });

/** About 3.7 KB for each operation, as in DigitalOcean's. Each schema refers to two others, and all to one error. */
function describeApi(operations: number, idType: string): string {
  const json = (schema: object): object => ({ description: "It worked.", content: { "application/json": { schema } } });
  const text = (n: number): [string, object] => [
    `text${n}`,
    { type: "string", maxLength: 200, description: "Some words about it. ".repeat(4), example: "abc" },
  ];
  const indexes = Array.from({ length: operations }, (_, i) => i);
  const paths = indexes.map((i) => {
    const responses = { 200: json(ref(i)), 404: json(ref(0)) };
    return [`/things${i}/{id}`, { put: { operationId: `put${i}`, requestBody: json(ref(i)), responses } }] as const;
  });
  const schemas = indexes.map((i) => {
    const own = Object.fromEntries(Array.from({ length: 11 }, (_, n) => text(n)));
    const links = i === 0 ? {} : { parent: ref(i >> 1), other: { oneOf: [ref(i >> 2), { type: "string" }] } };
    return [
      `S${i}`,
      { type: "object", properties: { id: { type: i % 100 === 0 ? idType : "string" }, ...own, ...links } },
    ] as const;
  });
  return JSON.stringify(
    { openapi: "3.0.3", paths: Object.fromEntries(paths), components: { schemas: Object.fromEntries(schemas) } },
    null,
    2,
  );
}

function prepareDiff(operations: number): Process {
  const cwd = folderWith([
    ["old.json", describeApi(operations, "string")],
    ["new.json", describeApi(operations, "integer")],
  ]);
  return engsysProcess(["sdk", "diff", "old.json", "new.json"], cwd, new RegExp(`^${operations / 100} changes`, "m"));
}

export function benchApiDiff(): Figure[] {
  const small = prepareDiff(600);
  const large = prepareDiff(6000);
  const [smallTime, largeTime] = timeInTurns(3, [small, large]);
  return [
    ratio("engsys sdk diff, 6,000 / 600 operations", largeTime, smallTime, 11),
    { name: "Memory for 600 operations", value: peakMemory(small), unit: " MB", most: 200 },
    { name: "Memory for 6,000 operations", value: peakMemory(large), unit: " MB" },
  ];
}
