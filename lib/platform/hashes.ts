// The hashes that guests call. WebCrypto has to wait, and a browser has no node:crypto. blake3.ts would keep as much
// memory as its largest input, and outside the bundle it needs permission to read its module.
import { orRequire } from "./packages.ts";

const [sha2, { hmac }, blake] = await Promise.all([
  orRequire(import("@noble/hashes/sha2.js"), "@noble/hashes/sha2.js"),
  orRequire(import("@noble/hashes/hmac.js"), "@noble/hashes/hmac.js"),
  orRequire(import("@noble/hashes/blake3.js"), "@noble/hashes/blake3.js"),
]);

export const sha256 = (data: Uint8Array): Uint8Array => sha2.sha256(data);
export const hmacSha256 = (key: Uint8Array, data: Uint8Array): Uint8Array => hmac(sha2.sha256, key, data);
export const blake3 = (data: Uint8Array): Uint8Array => blake.blake3(data);
