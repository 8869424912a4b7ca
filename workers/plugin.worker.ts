import { host } from '#host';
import { WasmRunner } from '../src/script/plugins/wasm-runner.ts';

host.expose(new WasmRunner());
