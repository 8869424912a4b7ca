import { expect, test } from 'vitest';
import { repairedRecord } from '../../src/output/video/h264.ts';

const repaired = (hex: string) =>
  Buffer.from(repairedRecord(Buffer.from(hex.replaceAll(' ', ''), 'hex'))).toString('hex');

test('the doubled bytes in the record of Firefox’s encoder are dropped', () => {
  expect(repaired('0164002a03 01 0006 676764002aac 01 0005 6868ebe3cb fdf8f800')).toBe(
    '0164002aff e1 0005 6764002aac 01 0004 68ebe3cb fdf8f800'.replaceAll(' ', ''),
  );
});

test('a sound record stays as it is, even if a picture parameter set starts with two equal bytes', () => {
  const record = '0164002affe100056764002aac01000368688f';
  expect(repaired(record)).toBe(record);
});
