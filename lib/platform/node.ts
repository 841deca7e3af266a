// For modules that load on first use and cannot work in a browser, where importing this one throws.
import { builtin, hostProcess } from "./process.ts";

export const process: NodeJS.Process = hostProcess();
export const { Buffer }: typeof import("node:buffer") = builtin("node:buffer");
export type Buffer = import("node:buffer").Buffer;
