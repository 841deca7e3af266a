import type { Operand } from "./assembler.ts";

/** A recursive step of the linearizer. Yielding a task calls it, without using the native stack. */
export type Task<Result> = Generator<Task<Operand>, Result, Operand>;

type Recursive<T> = Generator<Recursive<T>, T, T>;

export function runTask<T>(root: Recursive<T>): T {
  const stack = [root];
  let result: T | undefined;
  while (stack.length > 0) {
    const step: IteratorResult<Recursive<T>, T> = stack[stack.length - 1].next(result!);
    if (step.done) {
      result = step.value;
      stack.pop();
    } else {
      stack.push(step.value);
    }
  }
  return result!;
}
