/** Forbids casting a `Context` to something else, which is how other libs would get at its insides. */
export const noContextCasts = {
  meta: {
    type: 'problem',
    schema: [],
    messages: { cast: 'Do not cast a context. Use addEntryPoint() or plannerOf(), and add to those what they lack.' },
  },
  create(context) {
    const { sourceCode } = context;

    function isContext(node) {
      if (node.type === 'MemberExpression') return /^(context|parent)$/.test(node.property.name);
      if (node.type === 'CallExpression') return /^create(Context|Application)$/.test(node.callee.name);
      if (node.type !== 'Identifier') return false;
      const reference = sourceCode.getScope(node).references.find(({ identifier }) => identifier === node);
      const annotation = reference?.resolved?.identifiers[0]?.typeAnnotation;
      return annotation ? /\bContext\b/.test(sourceCode.getText(annotation)) : node.name === 'context';
    }

    function check(node) {
      if (isContext(node.expression)) context.report({ node, messageId: 'cast' });
    }
    return { TSAsExpression: check, TSTypeAssertion: check };
  },
};
