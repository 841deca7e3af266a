// 64-bit FNV-1a, in two 32-bit halves. The prime is 2^40 + 435.
export function main(text) {
  let high = 0xcbf29ce4 | 0;
  let low = 0x84222325 | 0;
  for (let i = 0; i < text.length; i++) {
    low ^= text.charCodeAt(i);
    const carry = ((low >>> 16) * 435 + (((low & 0xffff) * 435) >>> 16)) >>> 16;
    high = (Math.imul(high, 435) + (low << 8) + carry) | 0;
    low = Math.imul(low, 435);
  }
  return (high & 0xffff) * 2 ** 32 + (low >>> 0);
}
