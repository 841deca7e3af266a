import { createRuntime, pause } from "../../mod.ts";
import { capturedIo } from "../support/harness.ts";

const HEADER = "edition 2\nval ask : Any -> Any\nval note : Any -> Any\n";

/** `ask` pauses, and `note` is an effect that can be counted. Each `load` stands for another process. */
export function service(source, { functions, ...options } = {}) {
  const notes = [];
  const { io, stdout } = capturedIo();
  const note = (value) => notes.push(value);
  const runtime = createRuntime({ functions: { ask: () => pause(), note, ...functions }, io, ...options });
  const load = (text = source) => runtime.load(text.startsWith("edition") ? text : HEADER + text);
  return { runtime, load, notes, stdout, [Symbol.asyncDispose]: () => runtime.close() };
}

export const answering = (pending, answer) =>
  Object.fromEntries(pending.map(({ id, args }) => [id, { value: answer(...args) }]));

/** Answers all that is pending, each time in a new load, until the call is done. */
export async function finish({ load }, turn, answer) {
  let turns = 1;
  for (; !turn.done; turns++) turn = await (await load()).resume(turn.snapshot, answering(turn.pending, answer));
  return { ...turn, turns };
}
