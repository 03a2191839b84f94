// Compiles one TypeSpec project into sdk/<service>, and compares its operations with the released ones.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { compile, formatDiagnostic, NodeHost, resolveCompilerOptions } from "@typespec/compiler";
import { getAllHttpServices } from "@typespec/http";

const EMITTER = "@typespec/http-client-js";
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const [inputFile, outputFile] = process.argv.slice(2);
const { specFolder, relatedTypeSpecProjectFolder: [project] } = readJson(inputFile);
const folder = `sdk/${project.split("/")[1]}`;

// The compiler looks for libraries above the spec's files, so they are copied to below our node_modules.
const copy = resolve(".spec");
for (const stale of [copy, join(folder, "src")]) rmSync(stale, { recursive: true, force: true });
cpSync(join(specFolder, project), copy, { recursive: true });
const [{ options }] = await resolveCompilerOptions(NodeHost, { entrypoint: copy, cwd: process.cwd() });
const program = await compile(NodeHost, copy, { emit: [EMITTER], options: { [EMITTER]: { ...options[EMITTER], "emitter-output-dir": resolve(folder) } } });
for (const diagnostic of program.diagnostics) console.error(formatDiagnostic(diagnostic));
if (program.hasError()) process.exit(1);

const operations = getAllHttpServices(program)[0].flatMap((service) => service.operations.map(({ operation }) => operation.name));
const released = existsSync(join(folder, "released.json")) ? readJson(join(folder, "released.json")) : { version: "0.0.0", operations: [] };
const added = operations.filter((name) => !released.operations.includes(name)).map((name) => `Added the operation ${name}`);
const removed = released.operations.filter((name) => !operations.includes(name)).map((name) => `Removed the operation ${name}`);
const [major, minor] = released.version.split(".").map(Number);
const version = removed.length > 0 ? `${major + 1}.0.0` : `${major}.${minor + 1}.0`;

const manifest = { ...readJson(join(folder, "package.json")), version };
writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
console.log(`Generated ${manifest.name} ${version}: ${operations.join(", ")}`);

const changelog = { content: [...added, ...removed].map((line) => `- ${line}`).join("\n"), hasBreakingChange: removed.length > 0, breakingChangeItems: removed };
writeFileSync(outputFile, JSON.stringify({ packages: [{ packageName: manifest.name, path: [folder], version, typespecProject: [project], changelog }] }));
