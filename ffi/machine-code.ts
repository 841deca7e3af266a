// MmapExec and CallNative. Memory is writable until the code is in it and executable from then on, never both.
import type { Effect } from "../lib/effects/effect.ts";
import { attempt } from "../lib/effects/failure.ts";
import { Buffer, process } from "../lib/platform/node.ts";
import type { Call } from "../lib/sandbox/call.ts";
import { IrisError } from "../lib/sandbox/errors.ts";
import { authorize } from "../lib/sandbox/gate.ts";
import type { MachineSignature, NativeFunction } from "./adapter.ts";
import { functionAt, systemFunction } from "./system.ts";

export const MOST_MAPPINGS = 1024;
export const MOST_NATIVE_ARGUMENTS = 6;

const [READ, WRITE, EXECUTE] = [1, 2, 4];
const PRIVATE_ANONYMOUS = process.platform === "linux" ? 0x22 : 0x1002;
/** The largest in common use. */
const PAGE_BYTES = 2 ** 14;
/** Code ignores the registers that it has no parameter for, so one signature serves every count. */
const SIX_INTS: MachineSignature = { parameters: Array(MOST_NATIVE_ARGUMENTS).fill("i64"), result: "i64" };

function mapExecutable(code: Uint8Array): NativeFunction {
  if (process.platform === "win32") throw new Error("Windows has no mmap; put the code in a DLL and use ffi_call");
  const address = BigInt(systemFunction("mmap")(0, code.length, READ | WRITE, PRIVATE_ANONYMOUS, -1, 0)!);
  if (address === -1n) throw new Error("the system has no memory for it");
  const unmap = (): void => void systemFunction("munmap")(address, code.length);
  try {
    systemFunction("memmove")(address, code, code.length);
    if (systemFunction("mprotect")(address, code.length, READ | EXECUTE) !== 0) {
      throw new Error("the system forbids this process to make memory executable");
    }
    const native = functionAt(address, SIX_INTS);
    return {
      invoke: native.invoke,
      close() {
        native.close();
        unmap();
      },
    };
  } catch (error) {
    unmap();
    throw error;
  }
}

/** One plugin's code. A handle is a place in this table, never an address. */
class Mappings {
  readonly #functions: NativeFunction[] = [];
  /** The same code gets the same handle, so a function may map its code at every call. */
  readonly #handles = new Map<string, number>();

  add(call: Call, code: Uint8Array): number {
    call.allocate(code.length);
    const key = Buffer.from(code.buffer, code.byteOffset, code.length).toString("latin1");
    let handle = this.#handles.get(key);
    if (handle !== undefined) return handle;
    if (this.#functions.length >= MOST_MAPPINGS) {
      throw new IrisError("IoError", `a plugin can map ${MOST_MAPPINGS} different pieces of code; load it afresh`);
    }
    call.checkTime();
    const bytes = 2 * code.length + PAGE_BYTES;
    call.sandbox.retain(bytes, "this machine code");
    try {
      handle = this.#functions.push(attempt("map machine code", () => mapExecutable(code)));
    } catch (error) {
      call.sandbox.retain(-bytes, "");
      throw error;
    }
    this.#handles.set(key, handle);
    return handle;
  }

  get(handle: number): NativeFunction {
    const native = this.#functions[handle - 1];
    if (native !== undefined) return native;
    throw new IrisError("IoError", `${handle} is not a handle that mmap_exec gave this plugin`);
  }

  close(): void {
    for (const native of this.#functions.splice(0)) native.close();
  }
}

export const mmapExec: Effect<[code: Uint8Array], number> = {
  name: "MmapExec",
  run(call, scope, code) {
    authorize(call, scope, "MmapExec");
    if (code.length === 0) throw new IrisError("TypeError", "mmap_exec needs machine code, but got no bytes");
    return call.sandbox.resource(Mappings).add(call, code);
  },
};

export const callNative: Effect<[handle: number, args: (number | bigint)[]], number | bigint> = {
  name: "CallNative",
  run(call, scope, handle, args) {
    authorize(call, scope, "CallNative");
    if (args.length > MOST_NATIVE_ARGUMENTS) {
      throw new IrisError("TypeError", `call_native passes at most ${MOST_NATIVE_ARGUMENTS} Ints, not ${args.length}`);
    }
    const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0] = args;
    return call.sandbox.resource(Mappings).get(handle).invoke(a, b, c, d, e, f)!;
  },
};
