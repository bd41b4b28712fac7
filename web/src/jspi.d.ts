// JavaScript Promise Integration, which not every browser has.
declare namespace WebAssembly {
  const Suspending: (new (wait: () => Promise<void>) => object) | undefined;
  const promising: ((exported: () => void) => () => Promise<void>) | undefined;
}
