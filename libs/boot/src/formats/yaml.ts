import { EVENT_ID, getScalarValue, parseEvents, SCALAR_STYLE, YAMLException, type Event } from 'js-yaml';
import { MAX_DEPTH } from '#environment';
import { MAX_ALIASES, type Document, type SourceText, type Tree } from './document.js';
import { NO_BREAK_SPACE, yamlWithPlainSpaces } from './no-break-spaces.js';

/** Reads the parser's events rather than its values, so that text stays as typed and keeps its line. */
export function parseYaml(source: SourceText): Document[] {
  const text = yamlWithPlainSpaces(source.text);
  const events = eventsOf(text, source);
  const anchors = new Map<string, Tree>();
  let next = 0;
  let line = 1;
  let aliases = 0;

  const isOver = (): boolean => {
    if (events[next]?.type !== EVENT_ID.POP) return false;
    next++;
    return true;
  };

  function read(): Tree {
    const event = events[next++] as Exclude<Event, { type: typeof EVENT_ID.POP | typeof EVENT_ID.DOCUMENT }>;
    const offset = 'start' in event ? event.start : 'valueStart' in event ? event.valueStart : event.anchorStart;
    // An empty value has no position of its own.
    if (offset >= 0) line = source.lineAt(offset);
    const anchor = text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) {
      if (++aliases > MAX_ALIASES) source.exceeds(line, `${MAX_ALIASES} aliases`);
      return (
        anchors.get(anchor) ??
        source.broken(line, 'an alias has no anchor before it. Quote a value that starts with *.')
      );
    }
    const tag = text.slice(event.tagStart, event.tagEnd);
    if (tag && !tag.startsWith('!!')) source.broken(line, 'tags are not supported. Quote a value that starts with !.');

    let tree: Tree;
    if (event.type === EVENT_ID.SCALAR) {
      const value = getScalarValue(text, event);
      const isNull = event.style === SCALAR_STYLE.PLAIN && tag !== '!!str' && /^(~|null|Null|NULL)$/.test(value);
      tree = { line, text: isNull ? '' : value };
    } else if (event.type === EVENT_ID.SEQUENCE) {
      tree = { line, items: [] };
      while (!isOver()) tree.items.push(read());
    } else tree = { line, members: readMembers() };
    if (anchor) anchors.set(anchor, tree);
    return tree;
  }

  function readMembers(): Map<string, Tree> {
    const own = new Map<string, Tree>();
    const merged = new Map<string, Tree>();
    while (!isOver()) {
      const event = events[next];
      const key = read();
      if (!('text' in key)) source.broken(key.line, 'a key must be text. Quote a key that has brackets.');
      const name = event?.type === EVENT_ID.SCALAR ? getScalarValue(text, event) : (key.text ?? '');
      if (
        NO_BREAK_SPACE.test(/:(.)/.exec(name)?.[1] ?? '') &&
        event?.type === EVENT_ID.SCALAR &&
        event.style === SCALAR_STYLE.PLAIN
      )
        source.broken(
          key.line,
          'a colon is followed by a no-break space, which YAML takes for a letter. Type a plain one.',
        );
      if (own.has(name)) source.broken(key.line, `the key ${name} is there twice. Remove one.`);
      const value = read();
      if (name === '<<') merge(value, merged);
      else own.set(name, 'text' in value ? { ...value, line: key.line } : value);
    }
    return new Map([...merged, ...own]);
  }

  function merge(value: Tree, into: Map<string, Tree>): void {
    for (const part of 'items' in value ? value.items : [value]) {
      if (!('members' in part)) source.broken(line, '<< takes a mapping, or a list of them.');
      for (const [name, member] of part.members) {
        source.count(name, line);
        if (!into.has(name)) into.set(name, member);
      }
    }
  }

  const documents: Document[] = [];
  while (next++ < events.length) {
    while (!isOver()) {
      const root = read();
      if (!('text' in root) || root.text) documents.push(source.flatten(root));
    }
    anchors.clear();
  }
  return documents;
}

function eventsOf(text: string, source: SourceText): Event[] {
  try {
    return parseEvents(text, { maxDepth: MAX_DEPTH + 5 });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const line = (error.mark?.line ?? 0) + 1;
    if (error.reason.includes('maxDepth')) source.tooDeep(line);
    const pasted = text.search(NO_BREAK_SPACE);
    const hint =
      pasted < 0 ? '' : ` Line ${source.lineAt(pasted)} has a no-break space, which YAML takes for a letter.`;
    // Some reasons go on to quote the text.
    return source.broken(line, `${error.reason.replace(/(: | ").*/s, '')}. Check its indentation and quotes.${hint}`);
  }
}
