import {
  fill,
  type FunctionManifest,
  type Manifest,
  type ResourceManifest,
  type Statement,
  type Trigger,
} from '#manifest';

/** A manifest for people. */
export function textOf({ resources, functions, warnings }: Manifest): string {
  const declared = Object.entries(resources).map(
    ([name, it]) => `  ${[`${it.kind} ${name}`, ...traitsOf(it)].join(', ')}`,
  );
  return [
    ...(declared.length ? [['Resources', ...declared]] : []),
    ...Object.entries(functions).map(([name, it]) => [`Function ${name}`, ...linesOf(it).map((line) => `  ${line}`)]),
    ...warnings.map((warning) => [`Warning: ${warning}`]),
  ]
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function traitsOf(resource: ResourceManifest): string[] {
  if (resource.kind !== 'table') return 'fifo' in resource && resource.fifo ? ['FIFO'] : [];
  const { key, indexes, ttl, stream } = resource;
  const namesOf = (parts: typeof key): string =>
    parts.map(({ name, type }) => (type === 'S' ? name : `${name}:${type}`)).join(' + ');
  return [
    `key ${namesOf(key)}`,
    ...Object.entries(indexes).map(([name, parts]) => `index ${name} on ${namesOf(parts)}`),
    ...(ttl ? [`expiring by ${ttl}`] : []),
    ...(stream ? ['with a stream'] : []),
  ];
}

function linesOf({ triggers, variables, statements }: FunctionManifest): string[] {
  return [
    `Trigger: ${triggers.map(triggerText).join(', ') || 'none'}`,
    ...Object.entries(variables).map(([name, value]) => `Variable: ${name}=${short(value)}`),
    ...statements.flatMap(statementLines),
  ];
}

function triggerText(trigger: Trigger): string {
  if (trigger.kind === 'http') return `HTTP ${trigger.routes.join(', ')}`;
  if (trigger.kind === 'schedule') return trigger.expression + (trigger.timeZone ? ` in ${trigger.timeZone}` : '');
  if (trigger.kind === 'queue') return `queue ${trigger.from}`;
  if (trigger.kind === 'stream') return `the stream of table ${trigger.from}`;
  const event = trigger.kind === 'bus' ? `${trigger.type} from ${trigger.source} on ` : '';
  return `${event}${trigger.kind} ${trigger.from}, through a queue of its own`;
}

function statementLines({ actions, resources, because, onlyIf }: Statement): string[] {
  return [
    `Allow: ${actions.join(', ')}`,
    `  on ${resources.map(short).join(', ')}`,
    `  for ${because.join(' -> ')}`,
    ...(onlyIf ? [`  though it is known only at run time whether ${onlyIf.join(' and ')}`] : []),
  ];
}

function short(text: string): string {
  return fill(text, (placeholder) => `<${placeholder.replace(/^(resources|variables|aws)\.|\.(address|arn)$/g, '')}>`);
}
