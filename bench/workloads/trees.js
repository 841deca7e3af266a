function build(depth) {
  return depth === 0 ? { left: null, right: null } : { left: build(depth - 1), right: build(depth - 1) };
}

function count(tree) {
  return tree === null ? 0 : 1 + count(tree.left) + count(tree.right);
}

export function main(rounds) {
  let total = 0;
  for (let round = 0; round < rounds; round++) total += count(build(14));
  return total;
}
