import wordFilter from "../alan/words.aga" with { type: "text" };
import numbers from "../ivy/numbers.iv" with { type: "text" };
import primes from "../ivy/primes.iv" with { type: "text" };
import codec from "../reversible/codec.rev" with { type: "text" };
import type { Language, Program } from "./program.ts";
import denied from "./samples/denied.iris" with { type: "text" };
import endless from "./samples/endless.iris" with { type: "text" };
import meeting from "./samples/meeting.iris" with { type: "text" };
import order from "./samples/order.iris" with { type: "text" };
import words from "./samples/words.iris" with { type: "text" };

const ORDER = `{
  "coupon": "TEA10",
  "lines": [
    { "sku": "tea", "price": 2.45, "qty": 3 },
    { "sku": "pot", "price": 19.99, "qty": 1 }
  ]
}`;
const ZONES = '"2025-03-14T15:00:00Z"\n["America/New_York", "Europe/Vienna", "Asia/Tokyo"]';

function sample(language: Language, title: string, source: string, input = "", entry = ""): Program {
  return { title, language, source, input, entry, reverse: false };
}

export const SAMPLES: ReadonlyMap<string, Program> = new Map(Object.entries({
  order: sample("iris", "Price an order", order, ORDER),
  words: sample(
    "iris",
    "Count words",
    words,
    '"The more he saw, the less he spoke; the less he spoke, the more he heard."',
  ),
  meeting: sample("iris", "Time zones", meeting, ZONES),
  endless: sample("iris", "An endless loop", endless),
  denied: sample("iris", "A refused request", denied),
  blank: sample("iris", "New program", 'edition 2\n\nlet main = "Hello"\n'),
  primes: sample("iv", "Print the primes", primes),
  gcd: sample("iv", "Greatest common divisor", numbers, "84 120", "::gcd"),
  filter: sample("aga", "Filter long words", wordFilter, '"a wise old owl lived in an oak"', "line"),
  codec: sample("rev", "Run-length codec", codec, "[false, false, true, true, true, false]", "encode"),
}));

export const FIRST_SAMPLE = "order";
