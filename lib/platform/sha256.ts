// WebCrypto has to wait, and a browser has no node:crypto.
import { orRequire } from "./packages.ts";

const [sha2, { hmac }] = await Promise.all([
  orRequire(import("@noble/hashes/sha2.js"), "@noble/hashes/sha2.js"),
  orRequire(import("@noble/hashes/hmac.js"), "@noble/hashes/hmac.js"),
]);

export const sha256 = (data: Uint8Array): Uint8Array => sha2.sha256(data);
export const hmacSha256 = (key: Uint8Array, data: Uint8Array): Uint8Array => hmac(sha2.sha256, key, data);
