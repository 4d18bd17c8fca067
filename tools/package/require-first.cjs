'use strict';

// What the CommonJS build has in place of import(). A CommonJS program gets the copy of a library that it requires
// itself, and Jest, which has no import() by default, gets one at all.

/** The ways in which require() says that a module is not for it. */
const NOT_REQUIRABLE = /^(ERR_REQUIRE_\w+|ERR_PACKAGE_PATH_NOT_EXPORTED|MODULE_NOT_FOUND)$/;

exports.requireFirst = async function requireFirst(id, importInstead) {
  let exported;
  try {
    exported = require(id);
  } catch (refusal) {
    if (!NOT_REQUIRABLE.test(refusal?.code) && refusal?.name !== 'SyntaxError') throw refusal;
    return importInstead().catch((error) => {
      throw /^ERR_VM_DYNAMIC_IMPORT/.test(error?.code) ? refusal : error;
    });
  }
  const isNamespace = exported?.[Symbol.toStringTag] === 'Module' || (exported?.__esModule && 'default' in exported);
  return isNamespace ? exported : { ...exported, default: exported };
};
