import { asciiCommand } from "../../ascii/index.ts";

export default [asciiCommand];
