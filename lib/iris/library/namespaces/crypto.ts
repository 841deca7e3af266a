import type { Hasher } from "../../../platform/hashes.ts";
import type { Meter } from "../../../sandbox/meter.ts";
import { pace } from "../../../sandbox/pace.ts";
import type { Primitive } from "../../graph/primitive.ts";
import { chargeBytes, chargeItems } from "../../values/sizes.ts";
import type { Str, Value } from "../../values/value.ts";
import { namespace } from "../edition2/entry.ts";
import { loading } from "./loading.ts";
import { needBytesOrText } from "./text-arguments.ts";

const HASH_BYTES = 32;
/** For setting a hash up, and for its last block. */
const HASH_STEPS = 64;
const BYTES_AT_ONCE = 2 ** 16;

const usingHashes = loading("the hashes", () => import("../../../platform/hashes.ts"));

/** With the hashing paid for. */
function needHashed(meter: Meter, user: string, value: Value): Uint8Array {
  const bytes = needBytesOrText(meter, user, value);
  meter.charge(HASH_STEPS);
  chargeItems(meter, bytes.length);
  chargeBytes(meter, HASH_BYTES);
  return bytes;
}

function digest(meter: Meter, hasher: Hasher, bytes: Uint8Array): Uint8Array {
  for (; bytes.length > BYTES_AT_ONCE; bytes = bytes.subarray(BYTES_AT_ONCE)) {
    hasher.update(bytes.subarray(0, BYTES_AT_ONCE));
    meter.checkTime();
  }
  hasher.update(bytes);
  return hasher.digest();
}

/** Its time and steps tell the lengths, and nothing of where two values differ. */
function equalInConstantTime(meter: Meter, left: Value, right: Value): boolean {
  const a = needBytesOrText(meter, "Crypto.equal", left);
  const b = needBytesOrText(meter, "Crypto.equal", right);
  chargeItems(meter, (left as Str | Uint8Array).length + (right as Str | Uint8Array).length);
  if (a.length !== b.length) return false;
  let difference = 0;
  for (let index = 0; index < a.length; index++) {
    pace(meter, index);
    difference |= a[index] ^ b[index];
  }
  return difference === 0;
}

export const CRYPTO_FUNCTIONS: readonly Primitive[] = namespace("Crypto", {
  sha256: {
    type: "Any -> Bytes",
    cost: "linear",
    doc: "The SHA-256 hash of `data`, which is Bytes or a String as UTF-8.",
    example: ['Crypto.sha256 "abc" |> Hex.encode |> String.take 16', '"ba7816bf8f01cfea"'],
    ...usingHashes(({ sha256 }, call, data) => digest(call, sha256(), needHashed(call, "Crypto.sha256", data))),
  },
  blake3: {
    type: "Any -> Bytes",
    cost: "linear",
    doc: "The 32-byte BLAKE3 hash of `data`, which is Bytes or a String as UTF-8.",
    example: ['Crypto.blake3 "abc" |> Hex.encode |> String.take 16', '"6437b3ac38465133"'],
    ...usingHashes(({ blake3 }, call, data) => digest(call, blake3(), needHashed(call, "Crypto.blake3", data))),
  },
  hmac_sha256: {
    type: "Any -> Any -> Bytes",
    cost: "linear",
    doc: "With `key`, the HMAC of `data`. Each is Bytes or a String as UTF-8. Check a signature with `Crypto.equal`.",
    example: ['Crypto.hmac_sha256 "Jefe" "what do ya want for nothing?" |> Hex.encode |> String.take 8', '"5bdcc146"'],
    ...usingHashes(({ hmacSha256, sha256 }, call, ...args) => {
      const [key, data] = args.map((arg) => needHashed(call, "Crypto.hmac_sha256", arg));
      // HMAC itself would hash a long key, but all at once.
      return digest(call, hmacSha256(key.length > BYTES_AT_ONCE ? digest(call, sha256(), key) : key), data);
    }),
  },
  equal: {
    type: "Any -> Any -> Bool",
    cost: "linear",
    doc: "Whether `a` and `b`, each Bytes or a String as UTF-8, are the same, in a time that tells only their lengths.",
    example: ['Crypto.equal "ab" (Hex.decode "6162")', "true"],
    run: equalInConstantTime,
  },
});
