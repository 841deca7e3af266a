import process from "node:process";

// deno-fmt-ignore
const SUMS = {
  // lea rax, [rdi + rsi]; add rax, rdx; add rax, rcx; add rax, r8; add rax, r9; ret
  x64: [0x48, 0x8d, 0x04, 0x37, 0x48, 0x01, 0xd0, 0x48, 0x01, 0xc8, 0x4c, 0x01, 0xc0, 0x4c, 0x01, 0xc8, 0xc3],
  // add x0, x0, x1 and so on up to x5; ret
  arm64: [...[1, 2, 3, 4, 5].flatMap((register) => [0x00, 0x00, register, 0x8b]), 0xc0, 0x03, 0x5f, 0xd6],
};

/** A function that adds its six arguments, for this processor. */
export const SUM_OF_SIX = SUMS[process.arch];
