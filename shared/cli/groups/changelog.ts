import { changelogCommand } from "../../changelog/index.ts";

export default [changelogCommand];
