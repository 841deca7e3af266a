const entry = (i, j) => 1 / ((i + j) * (i + j + 1) / 2 + i + 1);

function times(v) {
  const result = [];
  for (let i = 0; i < v.length; i++) {
    let sum = 0;
    for (let j = 0; j < v.length; j++) sum += entry(i, j) * v[j];
    result.push(sum);
  }
  return result;
}

function timesTransposed(v) {
  const result = [];
  for (let i = 0; i < v.length; i++) {
    let sum = 0;
    for (let j = 0; j < v.length; j++) sum += entry(j, i) * v[j];
    result.push(sum);
  }
  return result;
}

const apply = (v) => timesTransposed(times(v));
const dot = (u, v) => u.reduce((sum, x, i) => sum + x * v[i], 0);

export function main(n) {
  let v = Array.from({ length: n }, () => 1);
  for (let round = 0; round < 19; round++) v = apply(v);
  return Math.sqrt(dot(apply(v), v) / dot(v, v));
}
