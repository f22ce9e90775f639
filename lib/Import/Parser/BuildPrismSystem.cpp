// Builds a `system ... endsystem` block, grouping its operators as PRISM does.
#include "Parse.h"

#include <utility>

namespace spa::parser {
namespace {

class PrismSystemBuilder {
public:
  PrismSystemBuilder(Parse &parse, syntax::System &system) : parse(parse), system(system) {}

  /// `|[...]|` binds tightest and takes just two operands. `||` comes next and groups to the left,
  /// and `|||` groups to the right. PRISM refuses a `|||` after a `||`.
  std::size_t composition(const Grammar::CompositionContext *rule) {
    std::vector<std::size_t> interleaved;
    std::size_t next = 0;
    std::size_t last = synchronisedPair(rule, next);
    bool afterFullParallel = false;
    while (next < rule->operands.size()) {
      const Grammar::ParallelContext *op = rule->operators[next - 1];
      const std::size_t right = synchronisedPair(rule, next);
      if (!op->actions.empty() || (op->third != nullptr && afterFullParallel))
        parse.error("PRISM needs parentheses to group this operator with the one before it",
                    rangeOf(op));
      afterFullParallel = op->third == nullptr;
      if (afterFullParallel)
        last = join(system, {.kind = Kind::FullParallel}, last, right);
      else
        interleaved.push_back(std::exchange(last, right));
    }
    for (; !interleaved.empty(); interleaved.pop_back())
      last = join(system, {.kind = Kind::Parallel}, interleaved.back(), last);
    return last;
  }

private:
  using Kind = syntax::SystemNode::Kind;

  std::vector<syntax::Name> names(const std::vector<antlr4::Token *> &tokens) const {
    return buildEach(tokens, [&](auto *token) { return parse.name(token); });
  }

  /// Builds the operand `next`, with the one after it if `|[...]|` joins them, and moves on.
  std::size_t synchronisedPair(const Grammar::CompositionContext *rule, std::size_t &next) {
    const std::size_t left = component(rule->operands[next++]);
    if (next == rule->operands.size() || rule->operators[next - 1]->actions.empty())
      return left;
    std::vector<syntax::Name> actions = names(rule->operators[next - 1]->actions);
    const std::size_t right = component(rule->operands[next++]);
    return join(system, {.kind = Kind::Parallel, .actions = std::move(actions)}, left, right);
  }

  std::size_t component(const Grammar::ComponentContext *rule) {
    if (rule->inner != nullptr)
      composition(rule->inner);
    else
      system.nodes.push_back(
          {.kind = rule->name->getType() == Lexer::QUOTED ? Kind::Reference : Kind::Leaf,
           .name = parse.name(rule->name),
           .range = rangeOf(rule->name)});
    const auto renaming = [&](auto *item) {
      return syntax::Renaming{parse.name(item->from), parse.name(item->to)};
    };
    for (const Grammar::SuffixContext *suffix : rule->suffixes)
      system.nodes.push_back({.kind = suffix->hidden.empty() ? Kind::Rename : Kind::Hide,
                              .actions = names(suffix->hidden),
                              .renamings = buildEach(suffix->renamings, renaming),
                              .left = system.nodes.size() - 1,
                              .range = {rangeOf(rule).begin, rangeOf(suffix).end}});
    system.nodes.back().range = rangeOf(rule);
    return system.nodes.size() - 1;
  }

  Parse &parse;
  syntax::System &system;
};

} // namespace

syntax::System buildPrismSystem(Parse &parse, const Grammar::SystemContext *rule) {
  syntax::System system{.range = rangeOf(rule)};
  if (rule->name != nullptr)
    system.name = parse.name(rule->name);
  PrismSystemBuilder(parse, system).composition(rule->body);
  return system;
}

} // namespace spa::parser
