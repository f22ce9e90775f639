// Builds the syntax of a .spa model from what the parser matched.
#include "Parse.h"
#include "Parser.h"

namespace spa::parser {
namespace {

using syntax::Term;

class SpaBuilder {
public:
  explicit SpaBuilder(Parse &parse) : parse(parse) {}

  syntax::SpaFile file(const Grammar::SpaFileContext &rule) {
    syntax::SpaFile built;
    built.constants = buildEach(rule.constants, [&](auto *constant) {
      return syntax::Constant{.name = parse.name(constant->name),
                              .value = parse.optionalExpr(constant->value)};
    });
    built.processes = buildEach(rule.processes, [&](auto *item) { return process(item); });
    if (rule.systems.empty()) {
      const std::uint32_t end = rule.processes.empty() ? 0 : rangeOf(rule.processes.back()).end;
      parse.error("the model has no system; add one, such as 'system P ||| Q;'", {end, end});
      return built;
    }
    if (rule.systems.size() > 1)
      parse.error("the model has a system already", rangeOf(rule.systems[1]->start));
    built.system.range = rangeOf(rule.systems.front());
    composition(built.system, rule.systems.front()->body);
    return built;
  }

private:
  syntax::Name name(const Grammar::SpaNameContext *rule) const { return parse.name(rule->start); }

  syntax::ProcessDefinition process(const Grammar::ProcessContext *rule) {
    return {name(rule->name), buildEach(rule->states, [&](auto *state) {
              return syntax::StateDefinition{name(state->name), choice(state->term, 0)};
            })};
  }

  /// `depth` counts the prefixes that the term comes after.
  Term choice(const Grammar::ChoiceContext *rule, std::size_t depth) {
    if (rule->terms.size() == 1)
      return sequence(rule->terms.front(), depth);
    return {.kind = Term::Kind::Choice,
            .operands = buildEach(rule->terms, [&](auto *term) { return sequence(term, depth); }),
            .range = rangeOf(rule)};
  }

  Term sequence(const Grammar::SequenceContext *rule, std::size_t depth) {
    for (const auto *prefix : rule->prefixes)
      parse.checkNesting(++depth, rangeOf(prefix));
    Term term = rule->inner != nullptr ? choice(rule->inner, depth) : stateOrStop(rule);
    for (auto prefix = rule->prefixes.rbegin(); prefix != rule->prefixes.rend(); ++prefix) {
      Term outer{.kind = Term::Kind::Prefix,
                 .name = name((*prefix)->action),
                 .rate = parse.optionalExpr((*prefix)->value),
                 .range = {rangeOf(*prefix).begin, rangeOf(rule).end}};
      outer.operands.push_back(std::move(term));
      term = std::move(outer);
    }
    return term;
  }

  Term stateOrStop(const Grammar::SequenceContext *rule) {
    if (rule->state != nullptr)
      return {.kind = Term::Kind::State, .name = name(rule->state), .range = rangeOf(rule->state)};
    if (parse.name(rule->nil).text != "0")
      parse.error("expected a state name or '0'", rangeOf(rule->nil));
    return {.range = rangeOf(rule->nil)};
  }

  std::size_t composition(syntax::System &system, const Grammar::SpaCompositionContext *rule) {
    std::size_t left = operand(system, rule->operands.front());
    for (std::size_t i = 0; i < rule->operators.size(); ++i) {
      const Grammar::SpaOperatorContext *op = rule->operators[i];
      if (op->open == nullptr && op->third == nullptr)
        parse.error("'||' is ambiguous; write '|||' to interleave, or '|[a, b]|' to synchronise "
                    "on a and b",
                    rangeOf(op));
      const std::size_t right = operand(system, rule->operands[i + 1]);
      left = join(system,
                  {.kind = syntax::SystemNode::Kind::Parallel,
                   .actions = buildEach(op->actions, [&](auto *action) { return name(action); })},
                  left, right);
    }
    return left;
  }

  std::size_t operand(syntax::System &system, const Grammar::SpaOperandContext *rule) {
    if (rule->inner != nullptr)
      composition(system, rule->inner);
    else if (rule->second != nullptr)
      system.nodes.push_back({.name = name(rule->second), .label = name(rule->first)});
    else
      system.nodes.push_back({.name = name(rule->first)});
    system.nodes.back().range = rangeOf(rule);
    return system.nodes.size() - 1;
  }

  Parse &parse;
};

} // namespace

syntax::SpaFile parseSpa(const Source &source, const Context &context) {
  Parse parse(source, Dialect::Spa, context);
  syntax::SpaFile file = SpaBuilder(parse).file(parse.run(&Grammar::spaFile));
  parse.finish();
  return file;
}

} // namespace spa::parser
