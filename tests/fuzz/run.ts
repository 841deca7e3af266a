// Fuzzes for longer than the tests do: `npm run fuzz -- [SECONDS] [TARGET…] [--seed N]`, for SECONDS on each target.
// A failure prints its seed; give that with 0 seconds to run the one case again.
import process from "node:process";
import { runCase, targetNames } from "./cases.ts";

const words = process.argv.slice(2);
const seedAt = words.indexOf("--seed");
const firstSeed = seedAt < 0 ? Date.now() % 2 ** 30 : Number(words.splice(seedAt, 2)[1]);
const seconds = Number(words.find((word) => /^[\d.]+$/.test(word)) ?? 30);
const prefixes = words.filter((word) => !/^[\d.]+$/.test(word));
const chosen = targetNames.filter((name) =>
  prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(prefix))
);
if (chosen.length === 0) {
  console.error(`There is no such target. Choose from: ${targetNames.join(", ")}.`);
  process.exit(2);
}

const MOST_FAILURES = 3;
for (const name of chosen) {
  const deadline = performance.now() + 1000 * seconds;
  let cases = 0;
  let failures = 0;
  do {
    await runCase(name, firstSeed + cases++).catch((error) => {
      console.error(error.message);
      failures++;
      process.exitCode = 1;
    });
  } while (performance.now() < deadline && failures < MOST_FAILURES);
  console.log(`${name}: ${cases} cases from seed ${firstSeed}, ${failures} failed`);
}
