import {
  engsysProcess,
  type Figure,
  folderWith,
  git,
  peakMemory,
  type Process,
  ratio,
  timeInTurns,
} from "./measure.ts";
import { readme, SECTIONS } from "./sample-readme.ts";

/** Each page of 10 KB has five links to other pages' headings, and fifteen to itself. One page in 100 also has a broken link. */
function* manual(pages: number): Generator<[string, string]> {
  const toPath = (i: number): string => `part${(i % pages) % 100}/page${i % pages}.md`;
  for (let i = 0; i < pages; i++) {
    const links = [1, 7, 31, 127, 511].map((step) => `- [More](../${toPath(i + step)}#see-also)\n`).join("");
    const broken = i % 100 === 0 ? "- [Gone](gone.md)\n" : "";
    yield [toPath(i), `${readme(`page${i}`, SECTIONS).replaceAll("./docs/", "")}\n## See also\n\n${links}${broken}`];
  }
}

function prepareCheck(pages: number): Process {
  const cwd = folderWith(manual(pages));
  git(cwd, "init -q", "add .");
  return engsysProcess(["docs", "links"], cwd, new RegExp(`^${pages / 100} errors\\. Checked`, "m"));
}

export function benchLinks(): Figure[] {
  const small = prepareCheck(2500);
  const large = prepareCheck(10_000);
  const [smallTime, largeTime] = timeInTurns(3, [small, large]);
  return [
    ratio("engsys docs links, 10,000 / 2,500 pages", largeTime, smallTime, 4.4),
    { name: "Memory for 10,000 pages", value: peakMemory(large), unit: " MB" },
  ];
}
