export { removeGrain, repair } from './remove-grain.ts';
