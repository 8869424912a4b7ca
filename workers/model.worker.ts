import { host } from '#host';
import { ModelRunner } from '../src/filters/ort/runner.ts';

host.expose(new ModelRunner());
