function escape(cr, ci) {
  let zr = 0;
  let zi = 0;
  let i = 0;
  while (i < 100 && zr * zr + zi * zi <= 4) {
    const next = zr * zr - zi * zi + cr;
    zi = 2 * zr * zi + ci;
    zr = next;
    i++;
  }
  return i;
}

export function main(size) {
  let total = 0;
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) total += escape(3 * x / size - 2, 2 * y / size - 1);
  }
  return total;
}
