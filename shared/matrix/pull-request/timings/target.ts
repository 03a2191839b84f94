import { packLongestFirst } from "../batches.ts";
import { type Group, nameOfPlatform } from "../groups.ts";
import type { Timings } from "./timings.ts";

/** Gives a group the fewest batches with which its slowest job takes at most the target, or as little as can be had. */
export function batchForTarget(group: Group, targetSeconds: number, timings: Timings): void {
  const items = Array.from(group.packagesByKey.keys(), (key, index) => ({
    key,
    index,
    seconds: timings.secondsFor(key),
  }));
  const platforms = group.jobs.map((job) => timings.platform(nameOfPlatform(group, job)));
  const room = platforms.reduce((least, { setUp, pace }) => Math.min(least, (targetSeconds - setUp) / pace), Infinity);
  // No job is quicker than the longest package, so batches shorter than that would only cost set-up time.
  const capacity = items.reduce((most, { seconds }) => Math.max(most, seconds), room);

  let tooFew = 0;
  let enough = items.length;
  while (enough - tooFew > 1) {
    const middle = Math.floor((tooFew + enough) / 2);
    if (packLongestFirst(items, middle, Infinity).every(({ seconds }) => seconds <= capacity)) enough = middle;
    else tooFew = middle;
  }
  group.batchSize = Infinity;
  group.batchCount = enough;
}
