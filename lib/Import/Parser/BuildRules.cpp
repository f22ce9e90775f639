// Builds the rules of a target from what the parser matched.
#include "Parse.h"
#include "Parser.h"

namespace spa::parser {

std::vector<WrittenRule> parseWrittenRules(const Source &source, const Context &context) {
  Parse parse(source, Dialect::Rules, context);
  auto rules = buildEach(parse.run(&Grammar::rulesFile).rules, [&](auto *rule) {
    return WrittenRule{rule->action != nullptr ? parse.name(rule->action)
                                               : syntax::Name{.range = rangeOf(rule->start)},
                       parse.expr(rule->guard), parse.expr(rule->value), rangeOf(rule)};
  });
  parse.finish();
  return rules;
}

} // namespace spa::parser
