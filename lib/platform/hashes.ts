// The hashes that guests call. WebCrypto has to wait, and a browser has no node:crypto. blake3.ts would keep as much
// memory as its largest input, and outside the bundle it needs permission to read its module.
import { orRequire } from "./packages.ts";

const [sha2, { hmac }, blake] = await Promise.all([
  orRequire(import("@noble/hashes/sha2.js"), "@noble/hashes/sha2.js"),
  orRequire(import("@noble/hashes/hmac.js"), "@noble/hashes/hmac.js"),
  orRequire(import("@noble/hashes/blake3.js"), "@noble/hashes/blake3.js"),
]);

export interface Hasher {
  update(data: Uint8Array): unknown;
  digest(): Uint8Array;
}

export const sha256 = (): Hasher => sha2.sha256.create();
export const hmacSha256 = (key: Uint8Array): Hasher => hmac.create(sha2.sha256, key);
export const blake3 = (): Hasher => blake.blake3.create();
