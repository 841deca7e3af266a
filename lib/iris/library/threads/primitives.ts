import { IrisError } from "../../../sandbox/errors.ts";
import type { PrimitiveEntry } from "../../graph/primitive.ts";
import { expectFunction } from "../../values/expect.ts";
import { recordBytes } from "../../values/sizes.ts";
import { stringValue } from "../../values/text.ts";
import { ERR, OK, Tagged } from "../../values/value.ts";
import { drivenByModule } from "../effects/site.ts";
import type { Operation, operations } from "./operations.ts";

type Name = keyof typeof operations;

const withOperations = drivenByModule(
  "loading an effect",
  async (): Promise<Record<Name, Operation>> => (await import("./operations.ts")).operations,
);

function effect(name: Name, effectTag: number, capability: string, type: string, doc: string): PrimitiveEntry {
  const body = withOperations((operations, call, site, args) => operations[name](call, site, ...args));
  return { name, effectTag, type, cost: "linear", capability, doc, ...body };
}

const tryCall: PrimitiveEntry = {
  name: "try_call",
  type: "(a -> b) -> a -> Result<b, String>",
  cost: "callbacks",
  doc: "`Ok (f x)`, or `Err message` if an effect fails. It catches no denial, limit or mistake in the program.",
  *drive(call, callee, argument) {
    expectFunction("try_call", callee);
    call.allocate(recordBytes(2));
    try {
      return Tagged.of(OK, yield { callee, args: [argument] });
    } catch (error) {
      if (!(error instanceof IrisError) || error.code !== "IoError") throw error;
      return new Tagged(ERR, stringValue(call, error.message));
    }
  },
};

export const threads: readonly PrimitiveEntry[] = [
  effect(
    "thread_spawn",
    0x20,
    "ThreadSpawn",
    "Any -> Int",
    "Starts a thread that runs a Program, or calls a function with `()`, and gives its handle.",
  ),
  effect("thread_join", 0x21, "ThreadJoin", "Int -> Any", "Waits for a thread, and gives its result."),
  effect("send_message", 0x0c, "SendMessage", "Any -> Any -> Unit", "Adds a value to the channel of that name."),
  effect(
    "recv_message",
    0x0d,
    "RecvMessage",
    "Any -> Any",
    "Takes the oldest value from the channel of that name, waiting if there is none.",
  ),
  effect("atomic_read", 0x22, "AtomicRead", "Any -> Any", "The value in the slot of that name, or Unit."),
  effect("atomic_write", 0x23, "AtomicWrite", "Any -> Any -> Unit", "Puts a value in a slot, to stay between calls."),
  effect("atomic_swap", 0x24, "AtomicSwap", "Any -> Any -> Any", "Puts a value in a slot, and gives the previous one."),
  effect(
    "atomic_add",
    0x25,
    "AtomicAdd",
    "Any -> Int -> Int",
    "Adds to the Int in a slot, which starts from 0, and gives the previous one.",
  ),
  effect("rwlock_read", 0x26, "RwLockRead", "Any -> Any", "Takes a slot's lock for reading, and gives its value."),
  effect(
    "rwlock_write",
    0x27,
    "RwLockWrite",
    "Any -> Any -> Unit",
    "Takes a slot's lock for this thread alone, and puts a value in it.",
  ),
  effect(
    "rwlock_release",
    0x28,
    "RwLockRelease",
    "Any -> Unit",
    "Gives up this thread's lock on a slot, if it has one.",
  ),
  tryCall,
];
