// A handler run in the plainest way: by recursion, with a real copy of the frame for each private call. The engines
// get the same effect from an undo log and from local variables, and are compared with this.
import { atOnce } from "../../lib/sandbox/stages.ts";
import { readImage } from "../../lib/alan/formats/read.ts";
import { CLOSURE_CELLS, RESULT } from "../../lib/alan/frame.ts";
import { link } from "../../lib/alan/link.ts";
import { NO_SLOT } from "../../lib/alan/program.ts";
import { DEFAULT_LIMITS } from "../../lib/sandbox/limits.ts";
import { Meter } from "../../lib/sandbox/meter.ts";

/** Aliases in the original are aliases in the copy. */
function cloned(value, copies = new Map()) {
  if (!Array.isArray(value)) return value;
  if (!copies.has(value)) copies.set(value, value.map((item) => cloned(item, copies)));
  return copies.get(value);
}

/** What `_start` prints. It may use no other effect. */
export function modelOutput(source) {
  const [start] = atOnce(link(atOnce(readImage({ name: "model.aga", content: source })))).events[0].handlers;
  const handler = {
    call: new Meter({ ...DEFAULT_LIMITS, timeMs: Infinity }, undefined, false),
    undo: { remember() {} },
  };
  let printed = "";

  function runLoop(loop, closure, frame) {
    const outer = frame.slice(0, CLOSURE_CELLS);
    while (loop.advance(frame)) {
      if (loop.sharing !== "inline") frame[RESULT] = 0;
      const own = loop.sharing === "private" ? cloned(frame) : frame;
      runBody(closure, own);
      loop.accept(own[RESULT]);
    }
    if (loop.sharing !== "inline") frame.splice(0, CLOSURE_CELLS, ...outer);
    return loop.finish();
  }

  function runBody({ instructions }, frame) {
    for (const { opcode, operands, output, closure } of instructions) {
      if (opcode.inPlace && frame[operands[0].slot] === 0) frame[operands[0].slot] = [];
      const inputs = operands.map(({ slot, read, constant }) => slot === NO_SLOT ? constant : read(frame[slot]));
      let result = opcode.name === "stdoutp" ? printed += inputs[0] : opcode.run(handler, ...inputs);
      if (closure !== undefined && result !== undefined) result = runLoop(result, closure, frame);
      if (output !== NO_SLOT) frame[output] = opcode.result.write(result);
    }
  }

  runBody(start, Array(CLOSURE_CELLS + start.cells).fill(0));
  return printed;
}
