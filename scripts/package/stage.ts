import { createHash } from "node:crypto";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundleTasks } from "../build/bundle.ts";
import { linkTo } from "../generate/links.ts";
import { taskVersion } from "../generate/manifests.ts";
import { readJson, ROOT, STAGING, TASK_NAMES, toJson } from "../project.ts";

/** Lays out the extension's files, and gives the name for its VSIX. */
export async function stageExtension(overrides: { publisher?: string; version?: string }): Promise<string> {
  const manifest = readSource("vss-extension.json") as { id: string; publisher: string; version: string };
  const { publisher = manifest.publisher, version = manifest.version } = overrides;
  if (!/^\d+\.\d+\.\d+$/.test(version) || taskVersion(version).Major !== taskVersion(manifest.version).Major) {
    throw new Error(
      `The version must be three numbers with the major of ${manifest.version}, which pipelines name after the @.`,
    );
  }

  rmSync(STAGING, { recursive: true, force: true });
  await bundleTasks();
  for (const path of ["images", "LICENSE"]) cpSync(join(ROOT, path), join(STAGING, path), { recursive: true });
  // The Marketplace has only the extension's own files, so links to the manual lead to the repository.
  const overview = readFileSync(join(ROOT, "overview.md"), "utf8");
  writeFileSync(
    join(STAGING, "overview.md"),
    overview.replace(/(?<=\]\()docs\/[^)]+/g, (path) => linkTo(path)),
  );
  writeFileSync(join(STAGING, "vss-extension.json"), toJson({ ...manifest, publisher, version }));
  for (const name of TASK_NAMES) {
    const folder = join(STAGING, "tasks", name);
    const task = readSource(`tasks/${name}/task.json`) as { id: string };
    const id = publisher === manifest.publisher ? task.id : derivedId(task.id, publisher);
    writeFileSync(join(folder, "task.json"), toJson({ ...task, id, version: taskVersion(version) }));
    // Without this, a "type": "module" package.json anywhere above the agent's folder would break the bundle.
    writeFileSync(join(folder, "package.json"), toJson({ type: "commonjs" }));
    cpSync(join(ROOT, "tasks", name, "icon.png"), join(folder, "icon.png"));
  }
  return `${publisher}.${manifest.id}-${version}.vsix`;
}

function readSource(path: string): unknown {
  try {
    return readJson(ROOT, path);
  } catch (cause) {
    throw new Error(`${path}: ${(cause as Error).message}`, { cause });
  }
}

/** The Marketplace lets one extension own a task id, so each publisher gets its own: a version 5 UUID, the same every time. */
function derivedId(id: string, publisher: string): string {
  const hash = createHash("sha1")
    .update(Buffer.from(id.replaceAll("-", ""), "hex"))
    .update(publisher.toLowerCase())
    .digest();
  hash[6] = (hash[6]! & 0x0f) | 0x50;
  hash[8] = (hash[8]! & 0x3f) | 0x80;
  return hash.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, "$1-$2-$3-$4-$5");
}
