function steps(n) {
  let count = 0;
  while (n !== 1) {
    // `%` is slow once `n` passes 32 bits.
    n = (n & 1) === 0 ? n / 2 : 3 * n + 1;
    count++;
  }
  return count;
}

export function main(limit) {
  let total = 0;
  for (let n = 1; n < limit; n++) total += steps(n);
  return total;
}
