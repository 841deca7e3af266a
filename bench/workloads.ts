// Each workload is one program in workloads/, written once for each language, with `main` as its entry point.
import { readFileSync } from "node:fs";
import { SeededRandom } from "../lib/sandbox/random.ts";

export interface Workload {
  readonly name: string;
  readonly title: string;
  /** The argument that makes `scale` times the standard amount of work. */
  readonly input: (scale: number) => unknown;
  /** Luau has no 64-bit integers and no `ipairs` for host arrays, and the heap of luau-web cannot grow. */
  readonly luau?: "own program" | "out of memory";
}

function prose(words: number): string {
  const random = new SeededRandom(1);
  const letter = (): string => String.fromCharCode(97 + random.below(26));
  const vocabulary = Array.from({ length: 5000 }, () => Array.from({ length: 3 + random.below(7) }, letter).join(""));
  return Array.from({ length: words }, () => vocabulary[random.below(1 + random.below(5000))]).join(" ");
}

function orders(count: number): unknown[] {
  const random = new SeededRandom(2);
  return Array.from({ length: count }, (_, id) => ({
    id,
    tier: random.pick(["gold", "silver", "basic", "basic"]),
    country: random.pick(["DE", "FR", "US", "JP"]),
    price: (1 + random.below(400)) / 4,
    quantity: 1 + random.below(12),
    express: random.chance(0.2),
  }));
}

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export const WORKLOADS: readonly Workload[] = [
  { name: "fib", title: "fib 32", input: (scale) => 32 + Math.round(Math.log(scale) / Math.log(GOLDEN_RATIO)) },
  { name: "collatz", title: "Collatz to 200,000", input: (scale) => 200_000 * scale },
  { name: "mandelbrot", title: "Mandelbrot 400²", input: (scale) => Math.round(400 * Math.sqrt(scale)) },
  { name: "nbody", title: "Five bodies, 100,000 steps", input: (scale) => 100_000 * scale },
  { name: "spectral", title: "Spectral norm 400", input: (scale) => Math.round(400 * Math.sqrt(scale)) },
  { name: "trees", title: "Binary trees, 40 of depth 14", input: (scale) => 40 * scale },
  { name: "pipeline", title: "Closure pipeline, 100 × 10,000", input: (scale) => 100 * scale },
  { name: "words", title: "Counting 300,000 words", input: (scale) => prose(300_000 * scale), luau: "out of memory" },
  { name: "strings", title: "Building and scanning 2.5 MB", input: (scale) => 200_000 * scale, luau: "out of memory" },
  { name: "hash", title: "64-bit FNV-1a of 2 MB", input: (scale) => prose(300_000 * scale), luau: "own program" },
  {
    name: "rules",
    title: "Rules on 10,000 host objects",
    input: (scale) => orders(10_000 * scale),
    luau: "own program",
  },
];

export function sourceOf({ name }: Workload, extension: string, edition: 1 | 2 = 1): string {
  const folder = edition === 2 ? "workloads/edition-2" : "workloads";
  return readFileSync(new URL(`./${folder}/${name}.${extension}`, import.meta.url), "utf8");
}
