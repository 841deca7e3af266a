// A port is one 32-bit integer: a tag in the low three bits, and a payload above them.

export const TAG_BITS = 3;
export const TAG_MASK = 7;

/** An N32 below `SMALL_LIMIT`, held in the payload. Its tag is zero so that such ports add and compare as they are. */
export const SMALL = 0;
/** One end of a wire. The payload is the address of the cell where the two ends meet. */
export const WIRE = 1;
/** The principal port of a binary node. The payload is the address of its header and two auxiliary ports. */
export const NODE = 2;
/** The payload is the net's index. */
export const GLOBAL = 3;
/** Any other N32. The payload is the address of a cell that this port owns. */
export const LARGE = 4;
/** An F32, in a cell like `LARGE`. */
export const FLOAT = 5;
export const IO = 6;
export const ERASER = 7;

// Sets of tags, with one bit for each.
export const NATURAL_TAGS = (1 << SMALL) | (1 << LARGE);
export const NUMBER_TAGS = NATURAL_TAGS | (1 << FLOAT);
export const VALUE_TAGS = NUMBER_TAGS | (1 << IO);

export const SMALL_LIMIT = 2 ** 28;
/** Stands where there is no port, as in a wire that neither end has reached. */
export const NO_PORT = -1;

export const makePort = (tag: number, payload: number): number => (payload << TAG_BITS) | tag;

// A node's header has its kind in the low two bits. Above them a combinator has its label.
// A call has a swap flag and its extrinsic; calls and branches end with their site, which only error messages read.

export const KIND_MASK = 3;
export const COMBINATOR = 0;
export const CALL = 1;
export const BRANCH = 2;

export const LABEL_SHIFT = 2;
export const SWAPPED = 4;
export const EXTRINSIC_SHIFT = 3;
export const EXTRINSIC_MASK = 2 ** 10 - 1;
export const SITE_SHIFT = 13;
export const MAX_SITE = 2 ** 18 - 1;
export const WITHOUT_SITE = 2 ** SITE_SHIFT - 1;

export const combinatorHeader = (label: number): number => label << LABEL_SHIFT;
export const branchHeader = (site: number): number => (site << SITE_SHIFT) | BRANCH;
export const extrinsicOf = (header: number): number => (header >> EXTRINSIC_SHIFT) & EXTRINSIC_MASK;

export function callHeader(extrinsic: number, swapped: boolean, site: number): number {
  return (site << SITE_SHIFT) | (extrinsic << EXTRINSIC_SHIFT) | (swapped ? SWAPPED : 0) | CALL;
}

/** Whether two binary nodes annihilate. If not, they commute. */
export function annihilates(first: number, second: number): boolean {
  return first === second || ((first & KIND_MASK) !== COMBINATOR && ((first ^ second) & WITHOUT_SITE) === 0);
}
