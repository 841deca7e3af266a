const compose = (f, g) => (x) => g(f(x));
const scale = (factor) => (x) => x * factor;
const shift = (amount) => (x) => x + amount;

// Hosts share what they learn about `Array.prototype.map` and its kin among all callers, which can make them
// several times slower than these loops.
function roundTotal(numbers, k) {
  const move = compose(scale(k), shift(7));
  const moved = [];
  for (const x of numbers) moved.push(move(x));
  const kept = [];
  for (const x of moved) if (x % 3 !== k % 3) kept.push(x);
  const scaled = [];
  for (const x of kept) scaled.push(x % 1000 * k);
  let sum = 0;
  for (const x of scaled) sum += x;
  return sum;
}

export function main(rounds) {
  const numbers = Array.from({ length: 10000 }, (_, i) => i * 37 % 10007);
  let total = 0;
  for (let k = 0; k < rounds; k++) total += roundTotal(numbers, k);
  return total;
}
