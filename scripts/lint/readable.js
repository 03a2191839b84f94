// The rules that keep a line readable at the first reading. CONTRIBUTING.md explains them.

const MUTATING_METHODS = "/^(add|set|delete|push|pop|shift|unshift|splice)$/";
const MUTATION = `:matches(AssignmentExpression, UpdateExpression, CallExpression[callee.property.name=${MUTATING_METHODS}])`;
const BRANCH = ":matches(IfStatement, ConditionalExpression, WhileStatement, DoWhileStatement, ForStatement)";
const PREDICATE = "CallExpression[callee.property.name=/^(filter|some|every|find|findIndex|findLast)$/] > :function";

const restricted = [
  {
    selector: `${BRANCH} > ${MUTATION}.test, ${BRANCH} > .test ${MUTATION}, ${PREDICATE} ${MUTATION}`,
    message: "A condition only asks. Make the change in a statement of its own.",
  },
  {
    selector:
      'VariableDeclarator[id.type="ArrayPattern"]:matches([init.type="ArrayExpression"], [init.expression.type="ArrayExpression"])',
    message: "Declare each variable on a line of its own.",
  },
  {
    selector: 'TSNonNullExpression:not([expression.computed=true], [expression.callee.property.name="at"])',
    message: "Use ! only on an index that is known to be in range. Elsewhere, narrow the type or check the value.",
  },
];

export const sourceRules = {
  complexity: ["error", 20],
  "no-nested-ternary": "error",
  "no-restricted-syntax": ["error", ...restricted],
};

export const testRules = {
  ...sourceRules,
  "no-restricted-syntax": [
    "error",
    ...restricted,
    {
      selector:
        'CallExpression[callee.object.name="assert"][arguments.0.elements.length>1][arguments.0.type="ArrayExpression"]',
      message: "Give each fact an assertion of its own.",
    },
  ],
};
