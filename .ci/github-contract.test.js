// Checks every request that publishing sends to GitHub against GitHub's own description of its API.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { Ajv } from "ajv";
import { readJson } from "../test/support/folders.js";
import { publishingWorld } from "../test/support/publishing.js";

const api = readJson(createRequire(import.meta.url).resolve("@octokit/openapi/generated/api.github.com.json"));
const resolve = (item) =>
  item.$ref
    ? item.$ref
        .split("/")
        .slice(1)
        .reduce((node, key) => node[key], api)
    : item;
const ajv = new Ajv({ strict: false, validateFormats: false });
const fits = (schema, value) =>
  ajv.validate(
    JSON.parse(JSON.stringify(resolve(schema), (key, item) => (key === "nullable" ? undefined : item))),
    value,
  );

function findOperation(method, pathname) {
  const routes = Object.keys(api.paths).filter(
    (route) =>
      new RegExp(`^${route.replace(/\{[^}]+\}/g, "[^/]+")}$`).test(pathname) && api.paths[route][method.toLowerCase()],
  );
  // Of two routes that fit, the one with fewer parameters is meant.
  return api.paths[routes.sort((a, b) => a.split("{").length - b.split("{").length)[0]]?.[method.toLowerCase()];
}

describe("requests to GitHub", () => {
  it("use its routes, parameters and bodies", async () => {
    const world = await publishingWorld("github");
    try {
      await world.generateAndPublish();
      await world.update({ "specification/a/resource-manager/api.txt": "fine" });
      await world.generateAndPublish();
      world.merge();
      await world.generateAndPublish();
    } finally {
      await world.server.close();
    }

    const used = new Set();
    for (const { method, url, body } of world.server.apiRequests) {
      const operation = findOperation(method, url.pathname.replace("/api/v3", ""));
      assert.ok(operation, `${method} ${url.pathname}`);
      used.add(operation.operationId);
      for (const [name, value] of url.searchParams) {
        const parameter = operation.parameters.map(resolve).find((item) => item.in === "query" && item.name === name);
        assert.ok(
          parameter && fits(parameter.schema, parameter.schema.type === "integer" ? Number(value) : value),
          `${url.pathname}?${name}=${value}`,
        );
      }
      const schema = operation.requestBody?.content["application/json"].schema;
      assert.equal(body === undefined, schema === undefined, `${method} ${url.pathname}`);
      if (schema)
        assert.ok(
          fits({ ...schema, ...(schema.properties && { additionalProperties: false }) }, body),
          `${url.pathname}: ${ajv.errorsText()}`,
        );
    }
    assert.deepEqual([...used].sort(), [
      "issues/add-labels",
      "issues/create-comment",
      "issues/list-comments",
      "issues/remove-label",
      "issues/update-comment",
      "pulls/create",
      "pulls/get",
      "pulls/list",
      "pulls/update",
      "users/get-authenticated",
    ]);
  });
});
