// The layout of a handler run's memory: the four closure cells, then the cells from address 0 up.

export const RESULT = 0;
export const FIRST_ARGUMENT = 1;
export const SECOND_ARGUMENT = 2;
export const CLOSURE_CELLS = 4;

export const LARGEST_FRAME = 2 ** 20;
