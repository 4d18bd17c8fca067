import { createHash, randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { bucket } from 'beanboot/resources';
import { describe, expect, it } from 'vitest';
import { range } from './open.js';

const KEYS = ['a b+c', 'ü/😀', 'a//b', 'a/../b', './a', '100%25', 'what?x=1#y', "$&!'()*", 'dir/', '<a>&"'];
const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');

export function bucketSuite(server, beans) {
  const opened = async () => (await beans([bucket('files')], { 'files.bucket': await server().bucket('files') }))[0];

  describe('a bucket', () => {
    it('stores text, bytes and blobs, and gives undefined for an absent key', async () => {
      const files = await opened();
      await files.put('text', 'é', { contentType: 'text/plain' });
      await files.put('bytes', new Uint8Array([9, 0, 255]).subarray(1));
      await files.put('blob', new Blob(['a'], { type: 'image/png' }));
      await files.put('empty', Readable.from([]));
      const text = await files.get('text');
      expect([text.size, text.contentType, await text.text(), await new Response(text.stream()).text()]).toEqual([
        2,
        'text/plain',
        'é',
        'é',
      ]);
      expect(await (await files.get('bytes')).bytes()).toEqual(new Uint8Array([0, 255]));
      expect(await files.get('blob')).toMatchObject({ size: 1, contentType: 'image/png' });
      expect(await files.get('empty')).toMatchObject({ size: 0 });
      await files.delete('text');
      expect(await files.get('text')).toBeUndefined();
    });

    it('takes any key, and lists it as it was given', async () => {
      const files = await opened();
      for (const key of KEYS) await files.put(key, key);
      expect((await files.list().all()).map(({ key }) => key).sort()).toEqual(KEYS.toSorted());
      for (const key of KEYS) expect(await (await files.get(key)).text()).toBe(key);
    });

    it('gives URLs that a plain client can use, for any key', async () => {
      const files = await opened();
      for (const key of KEYS) {
        const url = await files.uploadUrl(key, { expiresIn: '5m', contentType: 'text/plain' });
        expect((await fetch(url, { method: 'PUT', body: key, headers: { 'content-type': 'text/plain' } })).status).toBe(
          200,
        );
        expect(await (await files.get(key)).text()).toBe(key);
        expect(await (await fetch(await files.downloadUrl(key))).text()).toBe(key);
      }
    });

    it('streams an object of unknown length both ways', async () => {
      const files = await opened();
      const chunks = range(17).map(() => randomBytes(1_000_003));
      await files.put('large', ReadableStream.from(chunks), { contentType: 'video/mp4' });
      const file = await files.get('large');
      const hash = createHash('sha256');
      for await (const chunk of file.stream()) hash.update(chunk);
      expect([file.size, file.contentType, hash.digest('hex')]).toEqual([
        17_000_051,
        'video/mp4',
        digest(Buffer.concat(chunks)),
      ]);
    });

    it('stores nothing, and leaves no parts, if a stream fails', async () => {
      const files = await opened();
      async function* failing() {
        yield Buffer.alloc(9 * 2 ** 20);
        throw new Error('disk gone');
      }
      await expect(files.put('half', failing())).rejects.toThrow('disk gone');
      expect(await files.get('half')).toBeUndefined();
      expect((await server().s3.listMultipartUploads({ Bucket: files.name })).Uploads ?? []).toEqual([]);
    });

    it('reads a large object late or twice, unless it has been replaced', async () => {
      const files = await opened();
      const content = randomBytes(400_000);
      await files.put('large', content);
      const file = await files.get('large');
      await sleep(300);
      expect([digest(await file.bytes()), digest(await file.bytes())]).toEqual([digest(content), digest(content)]);
      await files.put('large', 'other');
      await expect(file.bytes()).rejects.toThrow('replaced since get()');
    });

    it('lists a prefix in pages', async () => {
      const files = await opened();
      for (const key of ['a/1', 'a/2', 'a/3', 'b/1']) await files.put(key, 'xy');
      const first = await files.list({ prefix: 'a/' }).page({ limit: 2 });
      expect(first.items).toEqual(['a/1', 'a/2'].map((key) => ({ key, size: 2, modified: expect.any(Date) })));
      expect(await files.list({ prefix: 'a/' }).page({ limit: 2, cursor: first.cursor })).toMatchObject({
        items: [{ key: 'a/3' }],
        cursor: undefined,
      });
      await expect(files.list({ prefix: 'b/' }).page({ cursor: first.cursor })).rejects.toMatchObject({
        code: 'INVALID_VALUE',
      });
    });

    it('does not take an absent bucket for an absent key', async () => {
      const [files] = await beans([bucket('files')], { 'files.bucket': 'absent' });
      await expect(files.get('a')).rejects.toMatchObject({ name: 'NoSuchBucket' });
    });
  });
}
