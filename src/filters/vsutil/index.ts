export { depth } from './depth.ts';
export { insert_clip } from './insert-clip.ts';
export { get_y, join, plane } from './planes.ts';
