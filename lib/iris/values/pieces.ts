// The words and fields of a long text repeat. Giving out one string for all copies spares the collector, and makes
// later comparisons and State look-ups a matter of identity.

/** A piece is known by its length and its bytes, which this many fit into three 32-bit words. */
const LONGEST_SHARED = 11;
const WORDS = 3;
const CHARACTERS_PER_PLACE = 16;
const MOST_PLACES = 2 ** 15;
const MOST_PROBES = 4;
/** In a shorter text, too few pieces repeat to pay for looking. */
export const SHORTEST_SHARING_TEXT = 2 ** 12;

/** Cuts pieces from one text. */
export class Cutter {
  private readonly pieces: string[];
  private readonly spellings: Int32Array;

  constructor(private readonly text: string) {
    const places = Math.min(2 ** Math.floor(Math.log2(text.length / CHARACTERS_PER_PLACE)), MOST_PLACES);
    this.pieces = new Array(places).fill("");
    this.spellings = new Int32Array(WORDS * places);
  }

  slice(start: number, end: number): string {
    const { text, pieces, spellings } = this;
    if (end - start > LONGEST_SHARED) return text.slice(start, end);
    let high = 0;
    let middle = 0;
    let low = end - start;
    for (let at = start; at < end; at++) {
      const unit = text.charCodeAt(at);
      if (unit > 0xff) return text.slice(start, end);
      high = (high << 8) | (middle >>> 24);
      middle = (middle << 8) | (low >>> 24);
      low = (low << 8) | unit;
    }
    const hash = Math.imul(Math.imul(high ^ middle, 0x85ebca6b) ^ low, 0x9e3779b1);
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const place = ((hash >>> 17) + probe) & (pieces.length - 1);
      const first = WORDS * place;
      if (spellings[first + 2] === low && spellings[first + 1] === middle && spellings[first] === high) {
        return pieces[place];
      }
      if (pieces[place] !== "") continue;
      spellings[first] = high;
      spellings[first + 1] = middle;
      spellings[first + 2] = low;
      return pieces[place] = text.slice(start, end);
    }
    return text.slice(start, end);
  }
}
