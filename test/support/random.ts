/** A seeded stream of numbers in [0, 1): Lehmer's generator, warmed up so that small seeds differ. */
export function seededRandom(seed = 1) {
  let state = (Math.abs(Math.trunc(seed)) % 2147483646) + 1;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  for (let i = 0; i < 4; i++) next();
  return next;
}
