import { type LineTest, MARK_LINE } from "./added-lines.ts";
import type { CharacterTest } from "./allowed.ts";
import { isStrayByte } from "./high-bytes.ts";

/** What the options say of one file. */
export interface FileRules {
  readonly isAllowed: CharacterTest;
  readonly isLineChecked: LineTest;
}

export function refusesMark({ isAllowed, isLineChecked }: FileRules): boolean {
  return isLineChecked(MARK_LINE) && !isAllowed("\ufeff");
}

/** `character` is `bytes` decoded. A stray byte is refused even when the character that it stands for is allowed. */
export function isRefused(rules: FileRules, bytes: string, character: string, line: number): boolean {
  return (isStrayByte(bytes) || !rules.isAllowed(character)) && rules.isLineChecked(line);
}
