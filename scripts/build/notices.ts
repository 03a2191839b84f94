import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Metafile } from "esbuild";
import { readJson, ROOT } from "../project.ts";

/** Bundling copies other people's code, so their licences go with it. */
export function writeNotices(metafiles: readonly Metafile[], folder: string): void {
  const packages = new Set(
    metafiles
      .flatMap(({ inputs }) => Object.keys(inputs))
      .flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []),
  );
  const notices = [...packages].sort().map((path) => {
    const { name, version, license } = readJson(ROOT, path, "package.json") as {
      name: string;
      version: string;
      license: string;
    };
    const file = readdirSync(join(ROOT, path)).find((fileName) => /^licen[cs]e/i.test(fileName));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(ROOT, path, file), "utf8") : ""}`;
  });
  writeFileSync(join(folder, "THIRD-PARTY-NOTICES.txt"), notices.join(`\n${"-".repeat(80)}\n\n`));
}
