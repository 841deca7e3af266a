const compose = (f, g) => (x) => g(f(x));
const scale = (factor) => (x) => x * factor;
const shift = (amount) => (x) => x + amount;

function roundTotal(numbers, k) {
  return numbers
    .map(compose(scale(k), shift(7)))
    .filter((x) => x % 3 !== k % 3)
    .map((x) => x % 1000 * k)
    .reduce((sum, x) => sum + x, 0);
}

export function main(rounds) {
  const numbers = Array.from({ length: 10000 }, (_, i) => i * 37 % 10007);
  let total = 0;
  for (let k = 0; k < rounds; k++) total += roundTotal(numbers, k);
  return total;
}
