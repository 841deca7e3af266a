import { clip } from "./errors.ts";

/** Shortens two texts to about `length`, so that the place where they first differ stays in view. */
export function contrasted(first: string, second: string, length: number): string[] {
  let same = 0;
  while (same < first.length && first[same] === second[same]) same++;
  const [head, resume] = [Math.floor(length / 2), same - Math.floor(length / 5)];
  const skipsAhead = resume > head && Math.max(first.length, second.length) > length;
  return [first, second].map((text) =>
    clip(skipsAhead ? `${text.slice(0, head)}…${text.slice(resume)}`.toWellFormed() : text, length)
  );
}
