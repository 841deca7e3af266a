import { SeededRandom } from "../../lib/sandbox/random.ts";
import type { Job } from "../side-by-side.ts";

const random = new SeededRandom(11);
const below = (bound: number): number => random.below(bound);

const LIBRARY = `# Lists, by recursion.
def fold(items, index, total, step) =
  if index >= size(items) then total else fold(items, index + 1, step(total, at(items, index)), step);
def map(items, change) = fold(items, 0, [], fn(done, item) => push(done, change(item)));
def upto(count) = if count == 0 then [] else push(upto(count - 1), count);
def fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2);
def gcd(a, b) = if b == 0 then a else gcd(b, a % b);
def label(n) = if n % 2 == 0 && !(n < 0) then 'even ' + text(n) else 'odd ' + text(n);
`;

function formula(depth: number): string {
  if (depth === 0) return ["x", "y", "1", String(below(50))][below(4)];
  const [a, b] = [formula(depth - 1), formula(depth - 1)];
  return [
    `${a} + ${b}`,
    `(${a} - ${b})`,
    `(${a}) * (${b}) % 1009`,
    `max(${a}, ${b})`,
    `(if x < ${below(30)} || y == 3 then ${a} else ${b})`,
    `(let y = ${a} in ${b})`,
  ][below(6)];
}

/** One in twenty has a mistake. */
function source(index: number): string {
  const rules = Array.from({ length: 6 }, (_, rule) => `def rule_${rule}(x, y) = ${formula(4)};\n`).join("");
  const score = `fn(n) => rule_${below(6)}(n, gcd(n * 12, 18)) + rule_${below(6)}(n, 2)`;
  const total = `fold(map(upto(20), ${score}), 0, 0, fn(a, b) => a + b)`;
  return `${LIBRARY}${rules}[fib(${8 + below(4)}), label(${total})${index % 20 === 19 ? ";" : "]"}`;
}

const talks = Array.from({ length: 40 }, (_, index) => ({
  title: `Talk ${index}`,
  speaker: `speaker ${below(12)}`,
  room: `room ${index % 5}`,
  earliest: below(3),
  after: index % 4 === 3 ? `Talk ${index - 1 - below(3)}` : null,
}));

const regions = Array.from({ length: 36 }, (_, index) => `region ${index}`);
const borders = regions.flatMap((name, index) => [1, 5, 6].map((gap) => [name, regions[(index + gap) % 36]]));

/** A full grid with most of its cells rubbed out. */
function clues(): string {
  const digitAt = (cell: number): number => (3 * Math.floor(cell / 9) + Math.floor(cell / 27) + cell) % 9 + 1;
  return Array.from({ length: 81 }, (_, cell) => below(10) < 3 ? digitAt(cell) : ".").join("");
}

export const JOBS: readonly Job[] = [
  { name: "scheduler", title: "A scheduler, 3,000 jobs", input: { job_count: 3000, machine_count: 14, seed: 42 } },
  {
    name: "language",
    title: "A parser and evaluator, 60 programs",
    input: Array.from({ length: 60 }, (_, index) => source(index)),
  },
  {
    name: "solver",
    title: "A constraint solver, 9 puzzles",
    input: [
      ...Array.from({ length: 4 }, () => ({ kind: "sudoku", clues: clues(), wanted: 20 })),
      { kind: "queens", count: 8, wanted: 92 },
      { kind: "magic", width: 4, wanted: 20 },
      { kind: "timetable", talks, slots: 10, wanted: 300 },
      { kind: "colouring", regions, borders, colours: ["red", "green", "blue", "grey"], wanted: 300 },
      { kind: "roster", people: 7, days: 7, days_off: 2, cover: [2, 2, 1], wanted: 100 },
    ],
  },
];
