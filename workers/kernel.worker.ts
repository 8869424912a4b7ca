import { host } from '#host';
import { KernelRunner } from '../src/engine/kernel-runner.ts';

host.expose(new KernelRunner());
