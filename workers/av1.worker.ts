import { host } from '#host';
import { Av1Worker } from '../src/media/decode/av1-worker.ts';

host.expose(new Av1Worker());
