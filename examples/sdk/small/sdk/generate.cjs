// Stands in for a real generator: each line of operations.txt becomes a function.
const fs = require("node:fs");

const [inputFile, outputFile] = process.argv.slice(2);
const { specFolder } = JSON.parse(fs.readFileSync(inputFile, "utf8"));
const operations = fs.readFileSync(`${specFolder}/specification/widgets/operations.txt`, "utf8").trim().split("\n");

fs.mkdirSync("sdk/widgets", { recursive: true });
fs.writeFileSync("sdk/widgets/client.js", operations.map((name) => `export function ${name}() {}\n`).join(""));
fs.writeFileSync(outputFile, JSON.stringify({ packages: [{ packageName: "widgets", version: "1.1.0", path: ["sdk/widgets"] }] }));
