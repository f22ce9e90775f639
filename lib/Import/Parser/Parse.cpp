// Sets the generated parser up, and keeps it within the limits.
#include "Parse.h"

namespace spa::parser {

void BoundedParser::checkNesting(std::size_t depth, SourceRange range,
                                 std::string_view what) const {
  if (depth > context.settings.limits.nesting)
    throw limitError(what, context.settings.limits, &Limits::nesting, source.locate(range));
}

// Expressions recurse through here, and every other rule only inside a pair of parentheses.
void BoundedParser::enterRecursionRule(antlr4::ParserRuleContext *rule, std::size_t state,
                                       std::size_t ruleIndex, int precedence) {
  checkNesting(_precedenceStack.size() - 1, rangeOf(getCurrentToken()));
  Grammar::enterRecursionRule(rule, state, ruleIndex, precedence);
}

antlr4::Token *BoundedParser::consume() {
  antlr4::Token *token = Grammar::consume();
  if (token->getType() == LEFT_PAREN)
    checkNesting(++openParentheses, rangeOf(token));
  else if (token->getType() == RIGHT_PAREN && openParentheses > 0)
    --openParentheses;
  constexpr std::size_t tokensPerReport = 1U << 14U;
  if ((token->getTokenIndex() + 1) % tokensPerReport == 0)
    context.progress("parsing", token->getTokenIndex());
  return token;
}

Parse::Parse(const Source &source, Dialect dialect, const Context &context)
    : source(source), dialect(dialect), bytes(source), lexer(bytes, dialect), tokens(&lexer),
      parser(tokens, source, context) {
  lexer.removeErrorListeners();
  parser.removeErrorListeners();
  parser.setBuildParseTree(false);
  parser.setErrorHandler(makeErrorStrategy(source, errors));
  parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
      antlr4::atn::PredictionMode::SLL);
}

std::vector<antlr4::Token *> Parse::allTokens() {
  tokens.fill();
  return tokens.getTokens();
}

syntax::Name Parse::name(const antlr4::Token *token) const {
  SourceRange range = rangeOf(token);
  if (token->getType() == Lexer::QUOTED)
    range = {range.begin + 1, range.end - 1};
  else if (token->getType() == Lexer::PRIMED)
    --range.end;
  return {std::string(source.slice(range)), range};
}

void Parse::error(std::string message, SourceRange range) {
  errors.add(std::move(message), source.locate(range));
}

std::size_t join(syntax::System &system, syntax::SystemNode node, std::size_t left,
                 std::size_t right) {
  node.left = left;
  node.right = right;
  node.range = {system.nodes[left].range.begin, system.nodes[right].range.end};
  system.nodes.push_back(std::move(node));
  return system.nodes.size() - 1;
}

} // namespace spa::parser
