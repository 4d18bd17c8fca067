// SNS takes a form, and answers in XML. Only its replies to publishing are read here, which are flat.
import type { Protocol } from '../transport/service.js';
import type { Failed } from './sender.js';

/** The codes that the SDK names with `Exception` after them. */
const MODELLED =
  /^(AuthorizationError|BatchEntryIdsNotDistinct|BatchRequestTooLong|EmptyBatchRequest|EndpointDisabled|InternalError|InvalidBatchEntryId|InvalidParameter|InvalidSecurity|KMS(AccessDenied|Disabled|InvalidState|NotFound|Throttling)|NotFound|PlatformApplicationDisabled|Throttled|TooManyEntriesInBatchRequest)$/;

const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

export const SNS_PROTOCOL: Protocol = {
  request: (Action, input) => ({
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: fieldsOf({ Action, Version: '2010-03-31', ...input }, '').join('&'),
  }),
  output(text) {
    if (!/<\/\w+Response>\s*$/.test(text)) throw new SyntaxError('This is no reply of SNS.');
    const [failed = ''] = elementsIn(text, 'Failed');
    return { Failed: elementsIn(failed, 'member').map(failureIn) };
  },
  refusal(text) {
    const code = textIn(text, 'Code');
    const name =
      code === 'ParameterValueInvalid' ? 'InvalidParameterValueException' : code?.replace(MODELLED, '$&Exception');
    return { name, message: textIn(text, 'Message'), requestId: textIn(text, 'RequestId') };
  },
};

/** Lists and maps count from 1. */
function fieldsOf(input: object, prefix: string): string[] {
  return Object.entries(input).flatMap(([name, value]) => {
    const key = prefix + name;
    if (Array.isArray(value)) return value.flatMap((member, at) => fieldsOf(member, `${key}.member.${at + 1}.`));
    if (name === 'MessageAttributes')
      return Object.entries(value).flatMap(([Name, Value], at) => fieldsOf({ Name, Value }, `${key}.entry.${at + 1}.`));
    return typeof value === 'object' ? fieldsOf(value, `${key}.`) : `${key}=${encodeURIComponent(value)}`;
  });
}

function failureIn(xml: string): Failed {
  return {
    Id: textIn(xml, 'Id') ?? '',
    Code: textIn(xml, 'Code'),
    Message: textIn(xml, 'Message'),
    SenderFault: textIn(xml, 'SenderFault') === 'true',
  };
}

function elementsIn(xml: string, name: string): string[] {
  return Array.from(xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, 'gs')), ([, inside = '']) => inside);
}

function textIn(xml: string, name: string): string | undefined {
  return elementsIn(xml, name)[0]
    ?.trim()
    .replace(/&(?:#(\d{1,5}|x[\da-f]{1,5})|(\w+));/gi, (whole, code?: string, entity = '') =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[entity] ?? whole),
    );
}
