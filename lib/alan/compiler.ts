// Turns a hot private closure, with the loop around it, into JavaScript. Cells become local variables, which makes
// them private for free, and the table's own functions become constants for the host's JIT to inline. The text holds
// nothing of the guest's but slot numbers.
import { generate } from "../sandbox/codegen.ts";
import { RESULT } from "./frame.ts";
import { type CompiledLoop, NO_SLOT, type Routine } from "./program.ts";

/** Hosts do not optimise much larger functions. */
const MOST_INSTRUCTIONS = 200;

/** Undefined for a body that is long, waits or calls another closure. */
export function compileLoop({ instructions, steps }: Routine): CompiledLoop | undefined {
  if (instructions.length > MOST_INSTRUCTIONS || instructions.some(({ opcode }) => opcode.flow !== "plain")) {
    return undefined;
  }
  const bindings: Record<string, unknown> = {};
  let bound = 0;
  const bind = (value: unknown): string => {
    bindings[`k${bound}`] = value;
    return `k${bound++}`;
  };
  const declarations = new Map([[RESULT, `let c${RESULT} = 0;`]]);
  const cell = (slot: number, isRead: boolean): string => {
    if (!declarations.has(slot)) declarations.set(slot, `let c${slot}${isRead ? ` = frame[${slot}]` : ""};`);
    return `c${slot}`;
  };

  const body = instructions.map(({ opcode, operands, output }, index) => {
    const inputs = operands.slice(0, opcode.inputs.length).map(({ slot, read, constant }) =>
      slot === NO_SLOT ? bind(constant) : `${bind(read)}(${cell(slot, true)})`
    );
    const work = `${bind(opcode.run)}(${["handler", ...inputs].join(", ")})`;
    const target = opcode.inPlace ? cell(operands[0].slot, true) : undefined;
    return [
      `next = ${index + 1};`,
      target === undefined ? "" : `if (${target} === 0) ${target} = [];`,
      output === NO_SLOT ? `${work};` : `${cell(output, false)} = ${bind(opcode.result!.write)}(${work});`,
    ].join(" ");
  });
  const changesArrays = instructions.some(({ opcode }) => opcode.inPlace);

  return generate<CompiledLoop>(
    `return function (handler, frame, loop, position) {
      const { call, undo } = handler;
      const { mark } = undo;
      let next = 0;
      try {
        while (!call.yieldDue && loop.advance(frame)) {
          call.charge(${steps});
          ${[...declarations.values(), ...body].join("\n")}
          next = 0;
          loop.accept(c${RESULT});
          ${changesArrays ? "undo.rollBack(mark);" : ""}
        }
      } finally {
        position.next = next;
      }
    };`,
    bindings,
  );
}
