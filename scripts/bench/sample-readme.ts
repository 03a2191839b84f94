export const SECTIONS = ["Getting started", "Key concepts", "Examples", "Troubleshooting", "Next steps"];
const PROSE = "Each request that the client sends carries a token, and is tried again when the service is busy. ";

/** About 8 KB, with 21 headings among paragraphs, lists and code. */
export function readme(name: string, sections: readonly string[]): string {
  const topic = (title: string): string =>
    `### ${title}\n\n${PROSE.repeat(3)}See [more](./docs/${name}.md).\n\n- \`retry\` sets how often to try the request again\n- **timeout** sets how long to wait for the reply\n\n` +
    `\`\`\`bash\n# Install it and run the sample\nnpm install @scope/${name}\nnode ./sample.js --verbose\n\`\`\`\n\n`;
  const body = sections.map(
    (section) => `## ${section}\n\n${[1, 2, 3].map((part) => topic(`${section}, part ${part}`)).join("")}`,
  );
  return `# The ${name} client library\n\n${PROSE.repeat(2)}\n\n${body.join("")}`;
}
