import { defuse } from "./defuse.ts";

/** Text for an HTML or XML element or a quoted attribute. Characters that XML forbids are dropped. */
export function escapeHtml(text: string): string {
  return defuse(text)
    .replace(/[\p{Surrogate}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const STYLE = `
:root { color-scheme: light dark; --ink: #1c2128; --soft: #59636e; --paper: #fff; --tint: #f4f6f8; --rule: #d8dee4;
  --bad: #c1232d; --warn: #8f5b00; --good: #17794a; --accent: #1f5fbf; }
@media (prefers-color-scheme: dark) { :root { --ink: #e6edf3; --soft: #9ba5b0; --paper: #11151a; --tint: #1b212a; --rule: #343c46;
  --bad: #ff7b72; --warn: #e3b341; --good: #56d364; --accent: #79b1ff; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; margin-bottom: .25rem; }
h2 { font-size: 1.15rem; margin: 1.75rem 0 .5rem; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: top; padding: .4rem .6rem; border-bottom: 1px solid var(--rule); overflow-wrap: anywhere; }
th { background: var(--tint); overflow-wrap: normal; }
code { font: .875em ui-monospace, Consolas, monospace; }
.soft { color: var(--soft); } .bad { color: var(--bad); } .warn { color: var(--warn); } .good { color: var(--good); }
`;

/** A page that needs no other file, and whose policy lets it run no script and fetch nothing. `body` is HTML. */
export function htmlPage(title: string, body: string, style = ""): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeHtml(title)}</title>
<style>${STYLE}${style}</style>
</head>
<body>
<h1>${escapeHtml(title)}</h1>
${body}
</body>
</html>
`;
}
