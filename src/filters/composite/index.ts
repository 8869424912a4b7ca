export { fixComposite } from './fix-composite.ts';
