import { toHex } from "./hex.ts";
import { orRequire } from "./packages.ts";

interface Blake3 {
  hash(data: Uint8Array, digest: Uint8Array): void;
}

// The package's own entry also loads streams and looks for a native build, which takes several times as long.
const wasm: Blake3 = await orRequire(
  import("blake3-wasm/dist/wasm/nodejs/blake3_js.js").then((module) => module.default),
  "blake3-wasm/dist/wasm/nodejs/blake3_js.js",
);

const HASH_BYTES = 32;
const encoder = new TextEncoder();
const digest = new Uint8Array(HASH_BYTES);
const digestView = new DataView(digest.buffer);

function hashIntoDigest(data: string | Uint8Array): void {
  wasm.hash(typeof data === "string" ? encoder.encode(data) : data, digest);
}

/** The BLAKE3 hash, as 64 lower-case hex digits. */
export function hashHex(data: string | Uint8Array): string {
  hashIntoDigest(data);
  return toHex(digest);
}

/** The first eight bytes of the hash, little-endian and signed. */
export function hash64(data: string): bigint {
  hashIntoDigest(data);
  return digestView.getBigInt64(0, true);
}
