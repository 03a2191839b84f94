// With real generators and a spec of several files, each branch equals what the same commands give by hand.
import assert from "node:assert/strict";
import { join } from "node:path";
import { apiRepository, generateByHand, readFolderAt, sdkFile } from "../test/support/api-repository.js";
import { read, ROOT } from "../test/support/folders.js";
import { git } from "../test/support/git.js";

const TYPESPEC_TOOLS = join(ROOT, "examples/sdk/typespec/sdk");
const pet = (field) => `type: object\nproperties:\n  ${field}: { type: string }\n`;
const model = (field) => `model Pet { ${field}: string; }\n`;

const GENERATORS = {
  "openapi-typescript": {
    spec: "api/openapi.yaml",
    init: "npm install --no-save --ignore-scripts openapi-typescript@7.13.0",
    generate: "npx --no openapi-typescript {spec} -o {output}/api.d.ts",
    files: {
      "package.json": { private: true },
      "api/openapi.yaml":
        "openapi: 3.0.3\ninfo: { title: Pets, version: '1' }\npaths: {}\ncomponents:\n  schemas:\n    Pet: { $ref: ../models/pet.yaml }\n",
      "models/pet.yaml": pet("name"),
    },
    change: { "models/pet.yaml": pet("nickname") },
  },
  TypeSpec: {
    spec: "api/main.tsp",
    init: "npm ci --ignore-scripts",
    generate:
      "npx --no tsp compile {spec} --emit @typespec/http-client-js --option @typespec/http-client-js.emitter-output-dir={cwd}/{output}",
    files: {
      "package.json": read(TYPESPEC_TOOLS, "package.json"),
      "package-lock.json": read(TYPESPEC_TOOLS, "package-lock.json"),
      "api/main.tsp":
        'import "@typespec/http";\nimport "../models/pet.tsp";\nusing Http;\n@service namespace Pets;\n@route("/pets") op list(): Pet[];\n',
      "models/pet.tsp": model("name"),
    },
    change: { "models/pet.tsp": model("nickname") },
  },
};

for (const [name, { files, change, ...commands }] of Object.entries(GENERATORS))
  describe(`an SDK made by ${name}`, () => {
    const options = { env: process.env, compareWithBase: true };
    let api, byHand;
    before(async () => {
      api = apiRepository({
        ...sdkFile({ ts: { ...commands, output: "client" } }),
        ".gitignore": "node_modules\n",
        ...files,
      });
      const { error } = await api.preview(change, options);
      assert.equal(error, undefined);
      const generate = commands.generate.replace("{spec}", commands.spec).replace("{output}", "client");
      byHand = generateByHand(api.cwd, ["sh", "-ec", `${commands.init}; ${generate}`]);
    });
    const readBranch = () => readFolderAt(api.server(), api.branches()[0]);

    it("has the change to a file that its spec reaches", () =>
      assert.match(Object.values(readBranch()).join(), /nickname/));
    it("has a preview that equals a run by hand", () => assert.deepEqual(readBranch(), byHand));
    it("has a release that equals a run by hand", async () => {
      git(api.cwd, "checkout", "-q", "main");
      await api.merge(change, "Rename (#1)", options);
      assert.deepEqual(readBranch(), byHand);
    });
  });
