// Most matrices need no search, so in a task or command the bundler makes this a late require().
import * as search from "./search/index.ts";

export default (): typeof search => search;
