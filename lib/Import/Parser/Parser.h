// What the rest of spa::Import needs of the parser. It keeps ANTLR within this directory.
#pragma once

#include "spa/IR/Module.h"
#include "spa/Support/Context.h"

#include <vector>

namespace spa::parser {

/// A rule as written. Its action is empty for `[]`, and "*" for `[*]`.
struct WrittenRule {
  syntax::Name action = {};
  Expr guard = {};
  Expr rate = {};
  SourceRange range = {};
};

syntax::SpaFile parseSpa(const Source &source, const Context &context);
syntax::PrismFile parsePrism(const Source &source, const Context &context);
std::vector<WrittenRule> parseWrittenRules(const Source &source, const Context &context);

/// Tells the language of a model by the first keyword that only one of them has.
Language guessLanguage(const Source &source);

} // namespace spa::parser
