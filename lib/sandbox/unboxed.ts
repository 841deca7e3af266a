/**
 * For a whole number that is stored in a field. If V8 is once given a boxed one, it boxes that field in all objects of
 * the class, and discards the code that knew them. `| 0` does the same where 32 bits are enough.
 */
export const unboxed: (whole: number) => number = Math.floor;
