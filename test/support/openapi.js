import { diffApi } from "../../shared/index.ts";
import { folderWith } from "./folders.js";

export const json = (schema) => ({ content: { "application/json": { schema } } });
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const api = (paths, schemas, more) => ({
  openapi: "3.0.3",
  info: { title: "T", version: "1" },
  paths,
  components: { schemas },
  ...more,
});
export const posting = (operation, schemas, more) =>
  api({ "/a": { post: { responses: { 204: { description: "" } }, ...operation } } }, schemas, more);
export const sending = (schema, schemas) => posting({ requestBody: json(schema) }, schemas);
export const receiving = (schema, schemas) => posting({ responses: { 200: json(schema) } }, schemas);

export async function diff(before, after, files) {
  const cwd = folderWith({ "old.json": before, "new.json": after, ...files });
  return (await diffApi({ cwd, oldPath: "old.json", newPath: "new.json" })).changes;
}

export const verdicts = (changes) => changes.map(({ level, rule }) => `${level} ${rule}`);
