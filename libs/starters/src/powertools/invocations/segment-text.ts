export type Mask = (json: string) => string;

/** The public methods of X-Ray's subsegments that give the text to send, and that take a child. */
interface Subsegment {
  format(): string;
  addSubsegment(child: never): void;
}

/** A segment as it is sent. */
interface Document {
  [field: string]: unknown;
  metadata?: Record<string, Record<string, unknown>>;
  subsegments?: Document[];
}

/** A segment is one UDP packet of at most 65,507 bytes, with a line before it. X-Ray drops a larger one whole. */
const MAX_BYTES = 64_000;

/** How much of each text and each piece of metadata is kept, in one try after another. */
const LENGTHS = [16_000, 2000, 200];

/** X-Ray makes the trace from these. */
const STRUCTURE = ['id', 'trace_id', 'parent_id', 'type', 'start_time', 'end_time', 'subsegments'];

/** Has a subsegment, and each that is added beneath it, sent with its secrets masked and in a size that arrives. */
export function sendSafely(segment: Subsegment, mask: Mask): void {
  const { format, addSubsegment } = segment;
  const safe: Subsegment = {
    format: () => fitted(masked(JSON.parse(formatted(segment, format)), mask)),
    addSubsegment(child) {
      addSubsegment.call(segment, child);
      sendSafely(child, mask);
    },
  };
  for (const [name, value] of Object.entries(safe))
    Object.defineProperty(segment, name, { value, writable: true, configurable: true });
}

/** Metadata may nest too deeply for JSON, or lead back to itself. */
function formatted(segment: Subsegment, format: () => string): string {
  try {
    return format.call(segment);
  } catch {
    dropMetadata(segment as unknown as Document);
    return format.call(segment);
  }
}

function dropMetadata(document: Document): void {
  delete document.metadata;
  document.subsegments?.forEach(dropMetadata);
}

function masked(document: Document, mask: Mask): Document {
  const fields = Object.entries(document).map(([name, value]) => [
    name,
    STRUCTURE.includes(name) ? value : JSON.parse(mask(JSON.stringify(value))),
  ]);
  return { ...Object.fromEntries(fields), subsegments: document.subsegments?.map((it) => masked(it, mask)) };
}

function fitted(document: Document): string {
  const fits = (text: string): boolean => Buffer.byteLength(text) <= MAX_BYTES;
  let text = JSON.stringify(document);
  for (const length of LENGTHS) {
    if (fits(text)) return text;
    cutMetadata(document, length);
    text = JSON.stringify(document, (_, value) => (typeof value === 'string' ? cut(value, length) : value));
  }
  if (fits(text)) return text;
  const kept = [...STRUCTURE, 'name', 'fault', 'error', 'throttle'].filter((name) => name !== 'subsegments');
  return JSON.stringify(document, kept);
}

function cutMetadata({ metadata = {}, subsegments = [] }: Document, length: number): void {
  for (const namespace of Object.values(metadata)) {
    for (const [key, value] of Object.entries(namespace)) {
      const text = JSON.stringify(value);
      if (typeof value === 'object' && text.length > length) namespace[key] = text;
    }
  }
  for (const subsegment of subsegments) cutMetadata(subsegment, length);
}

function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}… (cut from ${text.length} characters)` : text;
}
