export { append, groupBy } from "./lists.ts";
