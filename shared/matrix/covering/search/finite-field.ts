export interface Field {
  add(a: number, b: number): number;
  multiply(a: number, b: number): number;
}

/** The field with `order` elements, numbered from 0; undefined unless that is a power of a prime. */
export function finiteField(order: number): Field | undefined {
  let prime = 2;
  while (order % prime !== 0) prime++;
  let power = prime;
  while (power < order) power *= prime;
  if (power !== order) return undefined;

  // An element is a polynomial whose coefficients are its digits in base `prime`.
  const add = (a: number, b: number): number =>
    a + b === 0 ? 0 : ((a + b) % prime) + prime * add(Math.floor(a / prime), Math.floor(b / prime));
  // Try each rule for reducing the highest power of x, until the powers of x run through every element but zero.
  for (let rule = 1; ; rule++) {
    const timesX = (a: number): number => {
      let product = (a * prime) % order;
      for (let carry = Math.floor((a * prime) / order); carry > 0; carry--) product = add(product, rule);
      return product;
    };
    const powers = [1];
    while (powers.length < order - 1) powers.push(timesX(powers.at(-1)!));
    if (new Set([0, ...powers]).size < order || timesX(powers.at(-1)!) !== 1) continue;
    const logarithms = new Int32Array(order);
    for (const [exponent, value] of powers.entries()) logarithms[value] = exponent;
    return {
      add,
      multiply: (a, b) => (a === 0 || b === 0 ? 0 : powers[(logarithms[a]! + logarithms[b]!) % (order - 1)]!),
    };
  }
}
