export function main(text) {
  const counts = new Map();
  for (const word of text.split(" ")) counts.set(word, (counts.get(word) ?? 0) + 1);
  let score = 0;
  for (const count of counts.values()) score += count * count;
  return score;
}
