import { absolutePath, readBytes } from '../files.js';
import { scalar } from './values.js';

/** The absolute path of a module that can be read. Loading a config runs none of its code. */
export const hooksModule = scalar({ type: 'string' }, (value) => {
  const path = absolutePath(value);
  readBytes(path);
  return path;
});
