import { host } from '#host';
import { runSandbox } from '../src/script/sandbox/machine.ts';

host.expose({ runSandbox });
