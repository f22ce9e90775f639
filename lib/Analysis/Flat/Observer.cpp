// Applies a bound target to the baseline's transitions.
#include "Observer.h"

#include "Lists.h"
#include "spa/Support/Numbers.h"

#include <fmt/core.h>

#include <cmath>

namespace spa::flat {
namespace {

/// The first of [low, high) that is not `before`. Quick if that is near `low`.
template <class Before> std::size_t gallop(std::size_t low, std::size_t high, Before before) {
  std::size_t stride = 1;
  for (; low + stride <= high && before(low + stride - 1); stride *= 2)
    low += stride;
  for (stride /= 2; stride > 0; stride /= 2)
    if (low + stride <= high && before(low + stride - 1))
      low += stride;
  return low;
}

} // namespace

Observer::Observer(const Binding &binding, ActionId action)
    : binding(binding), action(action), words(binding.space.layout().words()),
      expander(*binding.module.model, binding.space.layout(),
               binding.context.settings.flatSelfloops),
      matched(binding.rulesOf(action).size()) {
  if (!matched.empty() && binding.sharing.groups[action.index()].valid())
    partners.emplace(
        Partners{Expander(*binding.module.model, binding.space.layout(), FlatSelfloops::Keep),
                 Dispatcher(binding.index), TransitionPool(words)});
}

SuccessorList &Observer::baseline(std::span<const Word> states) {
  return expander.expandAll(binding.index[action], states);
}

const SuccessorList &Observer::wanted(std::span<const Word> states) {
  SuccessorList &list = baseline(states);
  if (list.size() == 0)
    return list;
  if (partners)
    applyRulesToTotals(states, list);
  else if (!matched.empty())
    applyRules(states, list);
  else if (!binding.overrides[action.index()].rates.empty())
    applyOverrides(states, list);
  return list;
}

void Observer::applyOverrides(std::span<const Word> states, SuccessorList &list) const {
  const Overrides &overrides = binding.overrides[action.index()];
  const std::size_t count = overrides.rates.size();
  const auto sourceOf = [&](std::size_t at) { return &overrides.transitions[2 * at * words]; };
  std::size_t first = 0;
  for (std::size_t index = 0; index < list.size(); ++index) {
    const Word *const source = &states[list.source(index) * words];
    const Word *const target = list.target(index).data();
    const auto sourceBefore = [&](std::size_t at) {
      return std::is_lt(compareWords(sourceOf(at), source, words));
    };
    first = gallop(first > 0 && sourceBefore(first - 1) ? first : 0, count, sourceBefore);
    const auto order = [&](std::size_t at) {
      const auto bySource = compareWords(sourceOf(at), source, words);
      return std::is_neq(bySource) ? bySource : compareWords(sourceOf(at) + words, target, words);
    };
    const std::size_t found =
        gallop(first, count, [&](std::size_t at) { return std::is_lt(order(at)); });
    if (found < count && std::is_eq(order(found)))
      ListEditor::entries(list)[index].rate = overrides.rates[found];
  }
}

void Observer::applyRules(std::span<const Word> states, SuccessorList &list) {
  const RuleSet &set = std::get<RuleSet>(*binding.module.target);
  for (std::size_t rule = 0; rule < matched.size(); ++rule)
    if (applyRule(set.rules[binding.rulesOf(action)[rule]], states, list))
      matched[rule] = true;
}

void Observer::applyRulesToTotals(std::span<const Word> states, SuccessorList &list) {
  auto &[others, dispatcher, pool] = *partners;
  const LabelId label = binding.sharing.labels[action.index()];
  pool.clear();
  for (const ActionId other : dispatcher.deal(states))
    if (binding.sharing.groups[other.index()] == binding.sharing.groups[action.index()])
      pool.add(other, label,
               others.expand(binding.index[other], states, dispatcher.statesOf(other)));
  pool.sort();

  ListEditor::Entry *const entries = ListEditor::entries(list);
  std::vector<std::pair<double, Shares>> before;
  for (std::size_t index = 0; index < list.size(); ++index) {
    before.emplace_back(list.rate(index),
                        pool.find(list.source(index), label, list.target(index).data()));
    entries[index].rate = totalRateOf(before.back().second);
  }
  applyRules(states, list);
  for (std::size_t index = 0; index < list.size(); ++index) {
    const auto [rate, shares] = before[index];
    double &wanted = entries[index].rate;
    wanted = std::isnan(wanted) ? rate : scaledShare(rate, shares, wanted);
  }
}

bool Observer::applyRule(const Rule &rule, std::span<const Word> states, SuccessorList &list) {
  Evaluator &evaluator = expander.evaluator();
  Evaluator::Program &guard = evaluator.programOf(rule.guard);
  Evaluator::Program &formula = evaluator.programOf(rule.rate);
  bool matches = false;
  for (std::size_t index = 0; index < list.size(); ++index) {
    const Word *const source = &states[list.source(index) * words];
    const Word *const target = list.target(index).data();
    double &rate = ListEditor::entries(list)[index].rate;
    const auto valueOf = [&](Evaluator::Program &program) {
      if (std::isnan(rate) && readsRate(*program.expr))
        fail("'rate' depends on a '?', so it has no value", program.expr->range, source, target);
      return evaluator.run(program, source, target, rate);
    };
    try {
      if (valueOf(guard) == 0)
        continue;
      rate = valueOf(formula);
    } catch (const EvaluationError &error) {
      fail(error.message, error.range, source, target);
    }
    if (!(rate > 0) || std::isinf(rate))
      fail(fmt::format("a wanted rate must be positive and finite, but this one is {}",
                       formatNumber(rate)),
           rule.rate.range, source, target);
    matches = true;
  }
  return matches;
}

void Observer::fail(const std::string &cause, SourceRange range, const Word *source,
                    const Word *target) const {
  const Module &module = binding.module;
  throw Error(
      fmt::format("{}, for the transition {}", cause,
                  binding.transitionName(source, module.baseline[action.index()].label, target)),
      std::get<RuleSet>(*module.target).source.locate(range));
}

} // namespace spa::flat
