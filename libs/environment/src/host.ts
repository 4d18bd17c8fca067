import type { LayeredEnvironment } from './environment.js';

/** Where a program can run. `local` is anywhere else. */
export type Platform = 'lambda' | 'ecs' | 'kubernetes' | 'local';

export const PLATFORMS: readonly string[] = ['lambda', 'ecs', 'kubernetes', 'local'];

/** The platform that `beanboot.main.cloud-platform` names, else the one that the variables give away. */
export function platformOf(environment: LayeredEnvironment): string {
  const named = environment.get('beanboot.main.cloud-platform')?.trim().toLowerCase();
  if (named) return named === 'none' ? 'local' : named;
  const { env } = environment.options;
  if (env.AWS_LAMBDA_FUNCTION_NAME || env.AWS_LAMBDA_RUNTIME_API || env.AWS_EXECUTION_ENV?.startsWith('AWS_Lambda')) {
    return 'lambda';
  }
  if (env.AWS_EXECUTION_ENV?.startsWith('AWS_ECS')) return 'ecs';
  const isService = (name: string): boolean => name.endsWith('_SERVICE_HOST') && !!env[`${name.slice(0, -4)}PORT`];
  return Object.keys(env).some(isService) ? 'kubernetes' : 'local';
}

/** The application's folder, as an absolute path. */
export function rootOf({ options }: Pick<LayeredEnvironment, 'options'>): string {
  return process.getBuiltinModule('path').resolve(options.root ?? options.env.LAMBDA_TASK_ROOT ?? '');
}
