#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { describeError, inspectUncut } from '#environment';
import { masked } from './known-secrets.js';
import { paint, UsageError } from './terminal.js';

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function collectSetting(pair: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
  if (!key) throw new InvalidArgumentError('Write it as key=value.');
  return { ...earlier, [key]: value };
}

function positive(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 up.');
}

/** A day is ample for one who stops in a debugger. */
function seconds(text: string): number {
  if (positive(text) <= 86_400) return Number(text);
  throw new InvalidArgumentError('Give at most 86400.');
}

function port(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a port from 0 to 65535.');
}

const ROOT_HELP = "the application's folder";
const OFFLINE_HELP = 'call no source but files, and take what that leaves unknown for no fault';

const program = new Command('beanboot')
  .description('Starts, serves, explains, checks and bundles beanboot applications.')
  .version(createRequire(import.meta.url)('../package.json').version)
  .addHelpText('after', '\nExit codes: 0 success, 1 faults or a failure, 2 wrong usage. NO_COLOR switches colour off.')
  .showSuggestionAfterError()
  .exitOverride();

/** A command that plans a context, and runs none of its factories. */
function inspection(name: string, description: string, profileHelp = 'activate profiles'): Command {
  return program
    .command(name)
    .description(description)
    .argument(
      '[module]',
      'a module of handlers, in source or built, or one that exports a context (default: src/context.ts, else src/handlers.ts)',
    )
    .option('--root <folder>', ROOT_HELP)
    .option('-p, --profile <names>', `${profileHelp}; comma-separated, repeatable`, collect)
    .option('-s, --set <key=value>', 'a setting that beats all others; repeatable', collectSetting);
}

program
  .command('init')
  .description('write a new service, with a test and a CDK stack')
  .argument('<folder>', 'where to write it; no file there is overwritten')
  .action(async (folder) => (await import('./commands/init.js')).init(folder));

program
  .command('dev')
  .description('serve the handlers on 127.0.0.1, and reload them at each change')
  .argument('[module]', 'the module of handlers, or file#export for the HTTP handler (default: src/handlers.ts)')
  .option('--port <number>', 'where to listen; 0 picks a free port', port, 3000)
  .option('--root <folder>', ROOT_HELP)
  .option('-p, --profile <names>', 'activate profiles; comma-separated, repeatable', collect)
  .option('-s, --set <key=value>', 'a setting that beats all others; repeatable', collectSetting)
  .option('-t, --timeout <seconds>', "the function's timeout", seconds, 30)
  .option('--aws', 'use your credentials, and let the service reach your AWS account')
  .action(async (module, options) => (await import('./commands/dev.js')).dev(module, options));

inspection('explain', 'say why each bean was registered or skipped')
  .argument('[bean]', 'the name of one bean or type')
  .option('--json', 'print the report as JSON')
  .action(async (module, bean, options) => (await import('./commands/explain.js')).explain(module, bean, options));

inspection('check', 'fail if the wiring or the settings have faults', 'check once with these profiles')
  .option('--offline', OFFLINE_HELP)
  .option('--strict', 'also fail on notes about settings, such as an unknown key')
  .action(async (module, options) => (await import('./commands/check.js')).check(module, options));

inspection(
  'describe',
  "print what a deployment needs: resources, and each function's trigger, variables and permissions",
)
  .option('--json', 'print the manifest, for other deploy tools')
  .option('-o, --output <file>', 'write the manifest to a file')
  .action(async (module, options) => (await import('./commands/describe.js')).describe(module, options));

inspection('graph', 'print the beans and their dependencies')
  .addOption(
    new Option('-f, --format <format>', 'default: by the name of the output, else mermaid').choices([
      'mermaid',
      'dot',
      'html',
    ]),
  )
  .option('-o, --output <file>', 'write to a file')
  .action(async (module, options) => (await import('./commands/graph.js')).drawGraph(module, options));

inspection('properties', 'list each setting with its type, default, variable, value and origin')
  .option('--json', 'print them as JSON')
  .option('--all', "also list beanboot's own, and those of its starters that are not in use")
  .addOption(new Option('--schema', 'print a JSON Schema of the config files, for editors').conflicts(['json', 'all']))
  .option('-o, --output <file>', 'write the JSON or the schema to a file')
  .action(async (module, options) => (await import('./commands/properties.js')).properties(module, options));

program
  .command('build')
  .description('bundle handlers for Lambda')
  .argument('<entries...>', 'the modules that export handlers')
  .option('-o, --outdir <folder>', 'where to write', 'dist')
  .option('--root <folder>', ROOT_HELP, '.')
  .addOption(new Option('-f, --format <format>', 'the kind of module').choices(['esm', 'cjs']).default('esm'))
  .option('-e, --external <package>', 'leave a package out, such as "@aws-sdk/*"; repeatable', collect)
  .option('-p, --profile <names>', 'fix the profiles; comma-separated, repeatable', collect)
  .option('-s, --set <key=value>', 'fix a setting; repeatable', collectSetting)
  .option('--file <location>', 'embed one more config file; repeatable', collect)
  .option('--module <package>', 'a package that onModule asks about by a computed name; repeatable', collect)
  .option('--copy <path>', 'copy a file, a folder or a package beside the bundle; repeatable', collect)
  .addOption(
    new Option('--arch <name>', 'what native addons must be for').choices(['x86_64', 'arm64']).default('x86_64'),
  )
  .option('--check', 'load the bundle away from the project, and write it only if its wiring is sound')
  .option('--offline', `with --check, ${OFFLINE_HELP}`)
  .option('--code-cache', "also write V8's compiled code, for the very Node and flags that run this")
  .option('--analyze', 'start the bundle without a network, and show what that loads')
  .option('--no-split', 'write one file for each entry, without chunks')
  .option('--no-minify', 'keep the code readable')
  .option('--sourcemap', 'write source maps')
  .action(async (entries, options) => (await import('./commands/build.js')).build(entries, options));

program
  .command('invoke')
  .description('run a handler here, with a Lambda context')
  .argument('<handler>', 'as Lambda names it (dist/handlers.http), or a file and its export (src/handlers.ts#http)')
  .argument('<events...>', 'JSON files, sent in order to one process; - is standard input')
  .option('--root <folder>', ROOT_HELP)
  .option('-t, --timeout <seconds>', "the function's timeout", positive, 30)
  .option('--timing', 'start as on Lambda, and split that into loading, stages, beans and the first call')
  .action(async (handler, events, options) => (await import('./commands/invoke.js')).invoke(handler, events, options));

// Node would print it as it is.
process.on('uncaughtException', (error) => {
  console.error(masked(inspectUncut(error)));
  process.exit(1);
});

// A reader such as `head` may stop reading early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && 2;
  else {
    console.error(`${paint(process.stderr, 'red', 'error:')} ${masked(describeError(error))}`);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}
// The user's modules may hold the process open, as a handler's connections do between invocations.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
