// The functions that compiled code can call. They have the same numbers in every module.
import { callFunction, type Code, type Signature, type Value } from "./wasm.ts";

/** In JavaScript. `Host` says what they do. */
const HOST = {
  pay: { parameters: 0 },
  mustPause: { parameters: 0, returns: true },
  mustQueue: { parameters: 2, returns: true },
  standIn: { parameters: 1, returns: true },
  misfit: { parameters: 1 },
  compute: { parameters: 3, returns: true },
  refuseCondition: { parameters: 2 },
  learnMeeting: { parameters: 3 },
  miss: { parameters: 1 },
} satisfies Record<string, Signature>;

/** In the kernel. */
const KERNEL = {
  extend: { parameters: 1, returns: true },
  spare: { parameters: 1, returns: true },
  link: { parameters: 2 },
  drain: { parameters: 2 },
  open: { parameters: 3, returns: true },
  share: { parameters: 3, returns: true },
  apply: { parameters: 3, returns: true },
  settle: { parameters: 1, returns: true },
  choose: { parameters: 5 },
} satisfies Record<string, Signature>;

/** In the kernel, and not for units. */
const INNER = {
  reduce: { parameters: 0 },
  stub: { parameters: 2 },
  join: { parameters: 2 },
  finishFast: { parameters: 0 },
  reduceFast: { parameters: 2 },
  meeting: { parameters: 2, returns: true },
  commute: { parameters: 2 },
  calculate: { parameters: 3, returns: true },
} satisfies Record<string, Signature>;

export type HostRoutine = keyof typeof HOST;
export type KernelRoutine = keyof typeof KERNEL | keyof typeof INNER;

function listed<Name extends string>(signatures: Record<Name, Signature>): (Signature & { name: Name })[] {
  return (Object.keys(signatures) as Name[]).map((name) => ({ name, ...signatures[name] }));
}

export const KERNEL_IMPORTS = listed(HOST);
export const KERNEL_ROUTINES = listed({ ...KERNEL, ...INNER });
export const UNIT_IMPORTS = listed({ ...HOST, ...KERNEL });

const NUMBERS = new Map([...KERNEL_IMPORTS, ...KERNEL_ROUTINES].map(({ name }, index) => [name, index]));

export const call = (name: HostRoutine | KernelRoutine, ...args: Value[]): Code =>
  callFunction(NUMBERS.get(name)!, args, false);

export const goTo = (name: KernelRoutine, ...args: Value[]): Code => callFunction(NUMBERS.get(name)!, args, true);
