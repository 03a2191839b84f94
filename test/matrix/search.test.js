// The covering code by itself, on numbered axes and values.
import assert from "node:assert/strict";
import fc from "fast-check";
import { Constraints, cover, Effort, FREE, TupleSpace } from "../../shared/matrix/covering/index.ts";
import { binaryRowsNeeded, construct } from "../../shared/matrix/covering/search/constructions.ts";
import { finiteField } from "../../shared/matrix/covering/search/finite-field.ts";
import { findLowerBound } from "../../shared/matrix/covering/search/small-covering.ts";
import { multiplyOut } from "../support/brute-force.js";
import { range } from "../support/matrix.js";
import { forAll } from "../support/properties.js";

/** From `{ axis: values }`. */
const box = (terms) => new Map(Object.entries(terms).map(([axis, values]) => [Number(axis), new Set(values)]));
const problem = (sizes, strength, forbidden = []) => ({
  sizes,
  strength,
  forbidden: forbidden.map(box),
  effort: new Effort(),
});
const space = (...args) => new TupleSpace(problem(...args));

describe("the effort of a selection", () => {
  it("may reach its limit, but not pass it", () => {
    const effort = new Effort(10);
    effort.spend(4);
    assert.equal(effort.left, 6);
    effort.spend(6);
    assert.throws(() => effort.spend(1), { name: "InputError", message: /takes more than the limit of 10 steps/ });
  });

  it("is limited to two billion steps", () => {
    assert.equal(new Effort().left, 2_000_000_000);
  });
});

describe("the size of a covering problem", () => {
  it("may be 1,000,000 tuples, and no more", () => {
    assert.equal(space([1_000_000], 1).tuples.total, 1_000_000);
    assert.throws(() => space([1_000_001], 1), /more than the limit of 1,000,000 tuples to cover/);
  });

  it("may need mostRows rows, and no more", () => {
    assert.equal(cover(problem([3, 3], 2), { mostRows: 9 }).rows.length, 9);
    assert.throws(() => cover(problem([3, 3], 2), { mostRows: 8, sharedBy: 2 }), /This needs at least 18 jobs/);
  });

  it("is refused ahead when the effort left cannot make its rows", () => {
    assert.throws(
      () => cover({ ...problem([30, 30], 2), effort: new Effort(50_000) }, { mostRows: 1000 }),
      /at least 900 jobs/,
    );
  });
});

describe("forbidden boxes", () => {
  const SIZES = [3, 3, 2, 3, 2];
  const everyRow = multiplyOut({ ...SIZES.map(range) }).map((row) => Int32Array.from(Object.values(row)));
  const terms = (minKeys) =>
    fc.dictionary(fc.constantFrom(..."01234"), fc.uniqueArray(fc.nat(1), { minLength: 1 }), { minKeys, maxKeys: 3 });
  const isIn = (row, each) => Object.entries(each).every(([axis, values]) => values.includes(row[axis]));

  it("allow the rows that brute force does, and find one in a box whenever there is one", () => {
    forAll(fc.tuple(fc.array(terms(1), { maxLength: 12, size: "max" }), terms(0)), ([forbidden, wanted]) => {
      const constraints = new Constraints(SIZES, forbidden.map(box), new Effort());
      const allowed = everyRow.filter((row) => !forbidden.some((each) => isIn(row, each)));
      assert.deepEqual(
        everyRow.filter((row) => constraints.allows(row)),
        allowed,
      );
      const found = constraints.rowIn(box(wanted));
      assert.equal(
        found !== undefined,
        allowed.some((row) => isIn(row, wanted)),
      );
      if (found) assert.ok(isIn(found, wanted) && constraints.allows(found));
    });
  });

  it("allow nothing when one holds every row, or an axis has no values", () => {
    assert.equal(new Constraints([2], [box({})], new Effort()).isSatisfiable, false);
    assert.equal(new Constraints([2, 0], [], new Effort()).isSatisfiable, false);
  });

  it("complete a row with the preferred values where they are allowed", () => {
    const row = Int32Array.of(1, FREE, FREE);
    assert.ok(
      new Constraints([2, 3, 3], [box({ 0: [1], 1: [1] })], new Effort()).complete(row, Int32Array.of(0, 1, 2)),
    );
    assert.deepEqual([...row], [1, 2, 2]);
  });

  it("cost little in a long chain of easy rules", () => {
    const chain = space(
      Array(60).fill(4),
      2,
      range(59).map((i) => ({ [i]: [0], [i + 1]: [1] })),
    );
    assert.equal(chain.impossible(0).count, 59);
    assert.ok(chain.effort.spent < 50_000_000);
  });
});

describe("the lower bound of a covering", () => {
  const cases = [
    ["the two largest axes", [5, 2, 4], 2, 20],
    ["the square, while an orthogonal array has enough columns", Array(4).fill(3), 2, 9],
    ["one more, with one column more", Array(5).fill(3), 2, 10],
    ["the binary bound", Array(11).fill(2), 2, 7],
    ["the largest axis at strength 1", Array(11).fill(2), 1, 2],
  ];
  for (const [what, sizes, strength, bound] of cases)
    it(`is ${what}`, () => assert.equal(findLowerBound(space(sizes, strength), false), bound));

  it("uses no theorem under constraints", () => {
    assert.equal(findLowerBound(space(Array(11).fill(2), 2), true), 4);
  });

  it("for two-valued axes grows past 3, 4, 10, 15 and 35 of them", () => {
    assert.deepEqual([3, 4, 5, 10, 11, 15, 16, 35, 36].map(binaryRowsNeeded), [4, 5, 6, 6, 7, 7, 8, 8, 9]);
  });
});

describe("known constructions", () => {
  const cases = [
    [Array(10).fill(2), 2, 6],
    [Array(4).fill(3), 2, 9],
    [Array(5).fill(3), 2, 16],
    [[6, 2, 5], 2, 49],
    [Array(4).fill(2), 3, 8],
    [Array(4).fill(3), 3, 27],
    [Array(5).fill(3), 3, 64],
    [Array(6).fill(4), 3, 64],
  ];
  for (const [sizes, strength, length] of cases)
    it(`cover ${sizes.join("x")} at strength ${strength} in ${length} rows`, () => {
      const rows = construct(sizes, strength, length);
      assert.equal(rows.length, length);
      assert.ok(!space(sizes, strength).missingFrom(rows).includes(1));
    });

  it("give nothing at strength 1, or in too few rows", () => {
    assert.equal(construct([3, 3], 1, 100), undefined);
    assert.equal(construct([3, 3, 3], 2, 8), undefined);
  });

  it("rest on true fields", () => {
    for (const order of [2, 3, 4, 7, 8, 9, 16, 25, 27]) {
      const { add, multiply } = finiteField(order);
      const elements = range(order);
      for (const a of elements)
        for (const b of elements)
          for (const c of elements) assert.equal(multiply(a, add(b, c)), add(multiply(a, b), multiply(a, c)));
    }
  });

  it("have no field whose order is not a power of a prime", () => {
    for (const order of [6, 10, 12]) assert.equal(finiteField(order), undefined);
  });
});
