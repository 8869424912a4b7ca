export { bwdif } from './bwdif.ts';
