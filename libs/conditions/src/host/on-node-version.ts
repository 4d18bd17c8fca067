import type { Condition } from '../model/condition.js';
import { plainCondition } from '../rule.js';
import { inRange } from '../version-range.js';

/**
 * Holds when Node's version is in the range, written as in `engines`: `>=22`, `^20.16 || >=22.3`, `22.x`, `20 - 22`.
 */
export function onNodeVersion(range: string): Condition {
  return plainCondition({ kind: 'node-version', keys: [], expected: range, label: `onNodeVersion(${range})` }, () => ({
    match: inRange(process.versions.node, range),
    message: `Node is ${process.versions.node}`,
  }));
}
