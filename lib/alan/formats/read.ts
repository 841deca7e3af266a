import { decodingSource } from "../../sandbox/decode.ts";
import { IrisError } from "../../sandbox/errors.ts";
import type { GuestSource } from "../../sandbox/guest.ts";
import type { Stages } from "../../sandbox/stages.ts";
import { readAga } from "./aga-reader.ts";
import { readAgc } from "./agc-reader.ts";
import type { Image } from "./image.ts";

/** Goes by the content where that is plain, so that a file with the other format's extension still loads. */
export function* readImage({ name, content }: GuestSource): Stages<Image> {
  const start = typeof content === "string" ? content.slice(0, 4) : String.fromCharCode(...content.subarray(0, 4));
  if (typeof content === "string") {
    if (start === "agc0") throw new IrisError("TypeError", `${name} is AGC, which is binary; load it as a Uint8Array`);
  } else if (start === "agc0" || (/\.agc$/i.test(name) && start !== "Alan")) return yield* readAgc(name, content);
  return yield* readAga(yield* decodingSource(name, content));
}
