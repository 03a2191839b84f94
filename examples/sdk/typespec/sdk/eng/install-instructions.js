import { readFileSync, writeFileSync } from "node:fs";

const [inputFile, outputFile] = process.argv.slice(2);
const { artifacts, downloadUrlPrefix, downloadCommandTemplate } = JSON.parse(readFileSync(inputFile, "utf8"));
const download = downloadCommandTemplate.replace("{URL}", downloadUrlPrefix + artifacts[0]).replace("{FILENAME}", artifacts[0]);
const install = `npm install ./${artifacts[0]}`;
writeFileSync(outputFile, JSON.stringify({ full: ["```sh", download, install, "```"].join("\n"), lite: `\`${install}\`` }));
