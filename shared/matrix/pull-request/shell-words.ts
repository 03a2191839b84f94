/** What bash, cmd and PowerShell all take as it is. */
const PLAIN = /^[\w+=:./-][\w@+=:,./-]*$/;
/** What one of them still expands or ends at inside double quotes, typographic quotes among them, and what no variable may hold. */
const UNSAFE = /["`$%!\\\u201c-\u201e\p{C}]|##/u;

/** A word for a script of any of the agent's shells; undefined when no quoting makes it safe in all of them. */
export function toShellWord(word: string): string | undefined {
  if (PLAIN.test(word)) return word;
  return UNSAFE.test(word) ? undefined : `"${word}"`;
}
