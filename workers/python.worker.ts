import { host } from '#host';
import { runSandbox, startPython } from '../src/script/python/machine.ts';

host.expose({ runSandbox, startPython });
