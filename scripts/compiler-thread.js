// Runs the AssemblyScript compiler for each list of arguments that it is sent, and answers with its errors, if any.
// Starting the compiler takes longer than most kernels do, so one thread serves many.
import { parentPort } from 'node:worker_threads';
import asc from 'assemblyscript/asc';

parentPort?.on('message', async (/** @type {string[]} */ args) => {
  const { error, stderr } = await asc.main(args);
  parentPort?.postMessage(error ? `${stderr.toString()}${error.message}` : '');
});
