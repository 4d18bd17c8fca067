import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import type { NodePath } from '@babel/traverse';
import { isInside } from '../packages.js';
import { constantOf, type EvaluationOptions } from '../syntax/constants.js';
import type { ParsedModule } from '../syntax/parsed-module.js';
import { builtInNameOf } from '../syntax/references.js';

const OPENS =
  /^(fs(\.promises|\/promises)?\.(read|createReadStream|open|exists|stat|access)\w*|worker_threads\.Worker|child_process\.(fork|spawn|execFile)\w*)$/;

/**
 * The files and folders that a module opens by a path from the working directory, which the tracer passes over. Of a
 * path that is known only in part, it is the folder that the known part names.
 */
export function openedPaths(module: ParsedModule, root: string): string[] {
  const paths: string[] = [];
  module.program.traverse({
    'CallExpression|NewExpression'(call) {
      if (!OPENS.test(builtInNameOf(call.get('callee') as NodePath) ?? '')) return;
      const [first] = call.get('arguments') as NodePath[];
      const known = first && knownPartOf(first, { file: module.path, workingDir: root, assumesDefaults: true });
      if (known && !isAbsolute(known) && !known.includes('\0')) paths.push(resolve(root, known));
    },
  });
  return paths.filter((path) => !isInside(root, path) && existsSync(path));
}

function knownPartOf(path: NodePath, options: EvaluationOptions): string | undefined {
  const whole = constantOf(path, options);
  if (whole !== undefined) return typeof whole === 'string' ? whole : undefined;

  const folderOf = (start: string | null | undefined): string | undefined =>
    start?.slice(0, start.lastIndexOf('/') + 1);
  if (path.isTemplateLiteral()) return folderOf(path.node.quasis[0]?.value.cooked);
  if (path.isBinaryExpression({ operator: '+' })) return folderOf(knownPartOf(path.get('left'), options));
  const isJoin = path.isCallExpression() && /^path\.(join|resolve)$/.test(builtInNameOf(path.get('callee')) ?? '');
  const [first] = isJoin ? path.get('arguments') : [];
  return first && knownPartOf(first, options);
}
