import type { Host } from "../../base/command/index.ts";
import { type Call, HttpClient } from "../http/index.ts";
import type { Hosting } from "../servers/index.ts";
import { required } from "./refusals.ts";

/** The commits that are new in this pipeline run, as Azure Pipelines lists them for either forge. Undefined outside one. */
export async function listBuildCommits(
  hosting: Hosting,
  { pipeline }: Host,
  call: Call,
): Promise<string[] | undefined> {
  const { buildUrl: url, jobToken } = pipeline ?? {};
  if (!url || !jobToken) return undefined;
  const tokens = { authorization: `Bearer ${jobToken}`, renewToken: () => undefined };
  const client = new HttpClient({ url, tokens, headers: { Accept: "application/json" }, ...hosting.routeTo(url) });
  const reply = await client.json(
    { method: "GET", path: "/changes?$top=1000&api-version=7.0", permission: '"View builds"' },
    call,
  );
  return required((reply as { value?: { id: string }[] }).value, "value").map(({ id }) => id);
}
