import { join } from 'node:path';
import { testTypesIn } from '@test/type-fixtures';

testTypesIn(join(import.meta.dirname, '../../fixtures'));
