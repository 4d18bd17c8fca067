import { BeanbootError, causesOf, describeError, isError } from '#environment';
import { masked } from '../../known-secrets.js';
import { errorReplyOf } from '../../load/call-handler.js';
import { OWN_FOLDER } from '../../own-folder.js';
import type { Fault } from '../protocol.js';

const MAX_FRAMES = 6;

/** An error as a person wants it: what it says, where in their own code it arose, and what to do. */
export function faultOf(error: unknown, notes: readonly string[] = []): Fault {
  const { errorType, errorMessage } = errorReplyOf(error);
  const message = describeError(error);
  const heading = error instanceof BeanbootError ? message : `${errorType}: ${message}`;
  const paragraphs = [[heading, ...ownFramesOf(error)].join('\n'), adviceOn(message), ...notes];
  const text = paragraphs.filter(Boolean).join('\n\n');
  return { errorType: masked(errorType), errorMessage: masked(errorMessage), text: masked(text) };
}

function ownFramesOf(error: unknown): string[] {
  const stack = causesOf(error).findLast(isError)?.stack ?? '';
  const isOwn = (frame: string): boolean =>
    /:\d+:\d+/.test(frame) &&
    !/\bnode:|[\\/]node_modules[\\/]|data:text/.test(frame) &&
    !frame.includes(`${OWN_FOLDER}/dist/`);
  return (stack.match(/^ +at .*/gm) ?? []).filter(isOwn).slice(0, MAX_FRAMES);
}

/** beanboot's own messages have their advice in them. Those of Node and of the compiler do not. */
function adviceOn(message: string): string | undefined {
  const [, missing] = /Cannot find (?:package|module) '((?:@[\w.-]+\/)?\w[\w.-]*)(?:\/[^']*)?'/.exec(message) ?? [];
  if (missing) return `Mend the import, or run: npm install ${missing}`;
  if (/Cannot find module/.test(message)) return 'Mend the import, or add that file.';
  if (/does not provide an export named/.test(message))
    return 'Mend the import, or export that name. For a type, write import type.';
  if (/Transform failed/.test(message)) return 'Mend the syntax at that line and column.';
}
