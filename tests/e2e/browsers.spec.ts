// The limits of other browsers, put on Chromium, and those of Chromium itself.
import { complaintsAbout } from '../support/complaints.ts';
import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { ffprobe } from '../support/tools.ts';
import { tinyVideo, writeTree } from '../support/trees.ts';
import { expect, test } from './support/fixtures.ts';
import { dropPaths, withFolderPickers } from './support/folders.ts';

/**
 * WebKit cannot post a file handle, moves a file only if it is told the folder, and writes all of the buffer behind a
 * view. For a page or a worker.
 */
function limitLikeWebKit() {
  const holdsHandle = (value: unknown, depth: number): boolean =>
    value instanceof FileSystemHandle ||
    (depth > 0 &&
      typeof value === 'object' &&
      value !== null &&
      !ArrayBuffer.isView(value) &&
      Object.values(value).some((each) => holdsHandle(each, depth - 1)));
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (...args) {
    if (holdsHandle(args[0], 8)) throw new DOMException('The object can not be cloned.', 'DataCloneError');
    postMessage.apply(this, args);
  };
  const { write } = FileSystemWritableFileStream.prototype;
  FileSystemWritableFileStream.prototype.write = function (chunk) {
    return write.call(this, ArrayBuffer.isView(chunk.data) ? { ...chunk, data: chunk.data.buffer } : chunk);
  };
  const { move } = FileSystemFileHandle.prototype;
  FileSystemFileHandle.prototype.move = function (...args) {
    return args.length < 2 ? Promise.reject(new TypeError('Not enough arguments')) : move.apply(this, args);
  };
}

test('with WebKit’s limits, an export and a batch are downloaded, and so is a file that fails its check', async ({
  studio,
  page,
  scratch,
}) => {
  await page.evaluate(limitLikeWebKit);
  await page.evaluate(() => {
    Reflect.deleteProperty(DataTransferItem.prototype, 'getAsFileSystemHandle');
    navigator.storage.persist = async () => Boolean((document.body.dataset.askedToPersist = 'yes'));
  });
  await studio.open(makeNumbered(scratch.path('tape.ts'), { frames: 20, fields: 'tff' }));
  await studio.engine.evaluate(limitLikeWebKit);
  await studio.addStep('bwdif');
  await studio.button('Export').click();
  await studio.export(scratch.path('out.mkv'), 'Archive');
  expect(readNumbers(scratch.path('out.mkv'))).toEqual([...Array(40).keys()]);
  await expect(page.locator('body')).toHaveAttribute('data-asked-to-persist', 'yes');

  await dropPaths(page, [writeTree(scratch.path('Season'), { 'a.mp4': tinyVideo(scratch.path('tiny.mp4')) })]);
  expect(await studio.download(scratch.path('a.mkv'), () => studio.button('Start').click())).toBe('a.mkv');
  expect(complaintsAbout(scratch.path('a.mkv'))).toBe('');

  // From now on the disk loses the last byte of each export.
  await studio.engine.evaluate(() => {
    const { getFile } = FileSystemFileHandle.prototype;
    FileSystemFileHandle.prototype.getFile = async function () {
      const file = await getFile.call(this);
      return file.name.includes('restored') ? new File([file.slice(0, -1)], file.name) : file;
    };
  });
  await studio.workspace('Restore');
  await studio.button('Export').click();
  const kept = await studio.download(scratch.path('kept.mkv'), () => studio.button('Start export').click());
  expect(kept).toBe('tape-restored.failed.mkv');
  await expect(page.getByRole('alert')).toContainText(`It is kept as ${kept}.`);
  expect(ffprobe(scratch.path('kept.mkv'), '-count_frames', '-show_streams').streams[0].nb_read_frames).toBe('40');
});

test('names that Chromium hides from a folder’s handle are found', async ({ studio, page, scratch }) => {
  test.skip(process.platform === 'win32', 'Windows allows no such names.');
  const mkv = tinyVideo(scratch.path('tiny.mkv'));
  const shows = writeTree(scratch.path('Shows'), { 'Plain.mkv': mkv, 'S1/Star Trek: TNG.mkv': mkv });
  await dropPaths(page, [shows]);
  await expect(studio.plan).toContainText('Star Trek: TNG.mkv');

  await withFolderPickers(page, writeTree(scratch.path('seen'), { 'Plain.mkv': mkv }));
  await studio.button('Open folder').click();
  await expect(studio.plan).not.toContainText('Star Trek');
  await page.getByText('Missing a file?').click();
  await studio.choose([shows], studio.button('Choose the folder another way'));
  await expect(studio.plan).toContainText('Star Trek: TNG.mkv');
});
