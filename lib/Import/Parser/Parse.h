// One run of the generated parser, and the pieces of syntax that all languages build from it.
#pragma once

#include "Tokens.h"
#include "spa/IR/Syntax.h"
#include "spa/Support/Context.h"

#include <LanguageParser.h>

#include <type_traits>
#include <vector>

namespace spa::parser {

using Grammar = grammar::LanguageParser;

/// Words errors plainly, and goes on at the next statement. Errors elsewhere end the parse.
std::shared_ptr<antlr4::ANTLRErrorStrategy> makeErrorStrategy(const Source &source,
                                                              ErrorList &errors);

/// The generated parser, with bounds on its recursion.
class BoundedParser final : public Grammar {
public:
  BoundedParser(antlr4::TokenStream &tokens, const Source &source, const Context &context)
      : Grammar(&tokens), source(source), context(context) {}

  using Grammar::enterRecursionRule;
  void enterRecursionRule(antlr4::ParserRuleContext *rule, std::size_t state, std::size_t ruleIndex,
                          int precedence) override;
  antlr4::Token *consume() override;

  /// Throws if `depth` is past `Limits::nesting`.
  void checkNesting(std::size_t depth, SourceRange range,
                    std::string_view what = "the depth of nesting") const;

private:
  const Source &source;
  const Context &context;
  std::size_t openParentheses = 0;
};

/// Owns the tokens and the rule contexts of one source.
class Parse {
public:
  Parse(const Source &source, Dialect dialect, const Context &context);

  std::vector<antlr4::Token *> allTokens();

  /// Parses the source as `rule`. Throws if it has syntax errors.
  template <class Rule> Rule &run(Rule *(Grammar::*rule)()) {
    Rule *result = nullptr;
    try {
      result = (parser.*rule)();
    } catch (const antlr4::RecognitionException &) {
      result = nullptr; // The error strategy has put it in `errors`.
    }
    errors.throwIfAny();
    return *result;
  }

  /// The name in `token`, without any quotes or prime.
  syntax::Name name(const antlr4::Token *token) const;
  Expr expr(const Grammar::ExprContext *rule) { return expr(rule, 0); }
  std::optional<Expr> optionalExpr(const Grammar::ExprContext *rule);

  void checkNesting(std::size_t depth, SourceRange range) const {
    parser.checkNesting(depth, range);
  }
  /// Notes an error that the grammar lets through. `finish` throws them.
  void error(std::string message, SourceRange range);
  void finish() { errors.throwIfAny(); }

private:
  /// `chained` counts the left operands between `rule` and the top of its expression.
  Expr expr(const Grammar::ExprContext *rule, std::size_t chained);
  Expr primary(const Grammar::ExprContext *rule, std::size_t chained);
  Expr nameOrCall(const Grammar::ExprContext *rule, std::size_t chained);
  Expr number(const Grammar::ExprContext *rule);

  const Source &source;
  Dialect dialect;
  std::unique_lock<std::mutex> lock = lockAntlr();
  ErrorList errors;
  ByteStream bytes;
  DialectLexer lexer;
  antlr4::BufferedTokenStream tokens;
  BoundedParser parser;
};

inline SourceRange rangeOf(const antlr4::ParserRuleContext *rule) {
  return {rangeOf(rule->start).begin, rangeOf(rule->stop).end};
}

/// The results of `build` for each of `items`.
template <class Item, class Build> auto buildEach(const std::vector<Item *> &items, Build build) {
  std::vector<std::invoke_result_t<Build, Item *>> built;
  built.reserve(items.size());
  for (Item *item : items)
    built.push_back(build(item));
  return built;
}

/// Adds `node` to `system`, over the nodes `left` and `right`, and gives its index.
std::size_t join(syntax::System &system, syntax::SystemNode node, std::size_t left,
                 std::size_t right);

syntax::System buildPrismSystem(Parse &parse, const Grammar::SystemContext *rule);

} // namespace spa::parser
