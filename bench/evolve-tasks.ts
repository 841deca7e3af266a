// Tasks for the evolver. Each is a function in JavaScript, with a way to draw inputs for it.
import type { SeededRandom } from "../lib/sandbox/random.ts";

type Draw = (random: SeededRandom) => unknown;

export interface Task {
  readonly name: string;
  readonly inputs: readonly Draw[];
  readonly solution: (...inputs: never[]) => unknown;
}

const int = (least: number, most: number) => (random: SeededRandom): number => least + random.below(most - least + 1);
const list = <T>(item: (random: SeededRandom) => T, least: number, most: number) => (random: SeededRandom): T[] =>
  Array.from({ length: int(least, most)(random) }, () => item(random));
const letter = (random: SeededRandom): string => random.pick([..."abcdefghijklmnopqrstuvwxyz"]);
const word = (random: SeededRandom): string => list(letter, 2, 14)(random).join("");
const sentence = (random: SeededRandom): string => list(word, 1, 5)(random).join(" ");
const small = int(-20, 20);
const numbers = list(small, 1, 7);
const sum = (items: number[]): number => items.reduce((total, item) => total + item, 0);

function task(name: string, inputs: readonly Draw[], solution: Task["solution"]): Task {
  return { name, inputs, solution };
}

export const TASKS: readonly Task[] = [
  task("a line", [small], (x: number) => 7 * x - 12),
  task("sum of two squares", [small, small], (a: number, b: number) => a * a + b * b),
  task("triangular number", [int(0, 40)], (n: number) => n * (n + 1) / 2),
  task("discriminant", [small, small, small], (a: number, b: number, c: number) => b * b - 4 * a * c),
  task("last digit of a product", [int(0, 99), int(0, 99)], (a: number, b: number) => a * b % 10),
  task("largest of three", [small, small, small], Math.max),
  task("Collatz step", [int(1, 99)], (n: number) => n % 2 === 0 ? n / 2 : 3 * n + 1),
  task("sign", [int(-3, 3)], Math.sign),
  task("difference or product", [small, small], (a: number, b: number) => a > b ? a - b : a * b),
  task("strictly between", [small, int(-20, -5), int(5, 20)], (x: number, a: number, b: number) => a < x && x < b),
  task("sum of squares", [numbers], (xs: number[]) => sum(xs.map((x) => x * x))),
  task("count of evens", [numbers], (xs: number[]) => xs.filter((x) => x % 2 === 0).length),
  task("spread of a list", [numbers], (xs: number[]) => Math.max(...xs) - Math.min(...xs)),
  task("scale and shift each", [numbers, small], (xs: number[], k: number) => xs.map((x) => k * x + 1)),
  task("those above a limit", [numbers, int(-9, 9)], (xs: number[], k: number) => xs.filter((x) => x > k)),
  task("digits to a number", [list(int(0, 9), 1, 5)], (xs: number[]) => xs.reduce((n, digit) => 10 * n + digit, 0)),
  task("greeting", [word], (name: string) => `Hello, ${name}!`),
  task("capitalise", [word], (s: string) => s[0].toUpperCase() + s.slice(1)),
  task("reverse a string", [word], (s: string) => [...s].reverse().join("")),
  task("initials", [sentence], (s: string) => s.split(" ").map((each) => each[0]).join("")),
];

export function drawCases({ inputs, solution }: Task, random: SeededRandom, count: number): [unknown[], unknown][] {
  return Array.from({ length: count }, () => {
    const args = inputs.map((draw) => draw(random));
    // Through JSON, so that -0 becomes the Int 0.
    return [args, JSON.parse(JSON.stringify(solution(...args as never[])))];
  });
}
