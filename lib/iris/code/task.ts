import type { Operand } from "./assembler.ts";

/** A recursive step of the resolver. Yielding a task calls it, without using the native stack. */
export type Task<Result> = Generator<Task<Operand>, Result, Operand>;

export function runTask(root: Task<Operand>): void {
  const stack = [root];
  let result: Operand = 0;
  while (stack.length > 0) {
    const step: IteratorResult<Task<Operand>, Operand> = stack[stack.length - 1].next(result);
    if (step.done) {
      result = step.value;
      stack.pop();
    } else {
      stack.push(step.value);
    }
  }
}
