// Preloaded into a process that a suite weighs. Only just after a full collection is the heap what the process keeps.
process.on('SIGUSR2', () => {
  globalThis.gc!();
  console.error(JSON.stringify({ keptBytes: process.memoryUsage().heapUsed }));
});
