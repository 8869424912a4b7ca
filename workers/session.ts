import { host } from '#host';
import { Dispatcher } from '../src/studio/services/dispatcher.ts';

host.expose(new Dispatcher());
