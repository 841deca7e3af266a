/** A NaN loses to any number. */
export const floatMin = (a: number, b: number): number => b < a || a !== a ? b : a;
export const floatMax = (a: number, b: number): number => b > a || a !== a ? b : a;
export const roundHalfAway = (x: number): number => x < 0 ? -Math.round(-x) : Math.round(x);
