const BLOCK = /-----BEGIN\s([A-Z\d\s]+)-----(.*?)-----END\s[A-Z\d\s]+-----/gs;

/** The certificates in a text or in the file that it names, as PEM that OpenSSL reads. That passes over any other in silence. */
export function certificatesIn(textOrPath: string, root: string): string {
  const decoded = Buffer.from(textOrPath, 'base64').toString();
  const text = [textOrPath, decoded].find((it) => it.includes('-----BEGIN')) ?? fileAt(textOrPath.trim(), root);
  // What is pasted into a variable may have `\n` or spaces for its line ends, or be indented.
  const blocks = Array.from(text.matchAll(BLOCK), ([, label = '', body = '']) => ({
    label: label.replace(/\s/g, ' '),
    bytes: Buffer.from(body.replace(/\\+[rn]/g, ''), 'base64'),
  }));
  const certificates = blocks.filter(({ label }) => label.endsWith('CERTIFICATE'));
  const isCutOff = certificates.length < (text.match(/-----BEGIN[A-Z\d\s]+CERTIFICATE/g) ?? []).length;
  if (!certificates.length || isCutOff || !certificates.every(({ bytes }) => isWhole(bytes))) {
    throw new Error(
      'postgres.ssl-ca holds no certificate, or one that is damaged. Give all of it, from -----BEGIN CERTIFICATE----- to the end.',
    );
  }
  return certificates.map(({ label, bytes }) => pemOf(label, bytes)).join('');
}

function fileAt(path: string, root: string): string {
  let bytes: Buffer;
  try {
    bytes = process.getBuiltinModule('fs').readFileSync(process.getBuiltinModule('path').resolve(root, path));
  } catch (cause) {
    throw new Error('postgres.ssl-ca is no PEM text, and no file that can be read. For a bundle, name it to --copy', {
      cause,
    });
  }
  // Windows saves a certificate as its bare bytes, and text as UTF-16.
  return isWhole(bytes) ? pemOf('CERTIFICATE', bytes) : bytes.toString('latin1').replaceAll('\0', '');
}

/** A certificate begins by saying how long it is. */
function isWhole(bytes: Buffer): boolean {
  const lengthBytes = (bytes[1] ?? 0) - 0x80;
  if (bytes[0] !== 0x30 || lengthBytes < 1 || lengthBytes > 3 || bytes.length < 5) return false;
  return bytes.length >= 2 + lengthBytes + bytes.readUIntBE(2, lengthBytes);
}

function pemOf(label: string, bytes: Buffer): string {
  return `-----BEGIN ${label}-----\n${bytes.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}
