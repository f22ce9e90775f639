// Binds the target to the flat system, and answers questions about the wanted rates.
#include "spa/Analysis/WantedRates.h"

#include "Lists.h"
#include "Observer.h"
#include "RuleFilter.h"

#include <fmt/core.h>

#include <numbers>
#include <numeric>

namespace spa {
namespace flat {
namespace {

bool givesTotals(const Module &module) {
  const RateTable *table = module.target ? std::get_if<RateTable>(&*module.target) : nullptr;
  return table != nullptr && table->totals;
}

void bindRules(const RuleSet &set, Binding &binding) {
  for (std::size_t rule = 0; rule < set.rules.size(); ++rule) {
    const std::optional<std::string> &label = set.rules[rule].label;
    if (!label) {
      for (std::vector<std::size_t> &rules : binding.rulesByLabel)
        rules.push_back(rule);
    } else if (const auto found = binding.sharing.labelIds.find(*label);
               found != binding.sharing.labelIds.end()) {
      binding.rulesByLabel[found->second.index()].push_back(rule);
    }
  }
  RuleFilter filter(*binding.module.model, binding.space.layout());
  for (std::size_t action = 0; action < binding.index.size(); ++action) {
    const std::span<const std::size_t> rules = binding.rulesOf(ActionId(action));
    binding.mayMatch[action] = std::any_of(rules.begin(), rules.end(), [&](std::size_t rule) {
      return filter.mayHold(set.rules[rule].guard, binding.module.baseline[action],
                            binding.index[ActionId(action)]);
    });
  }
}

void warnOfIdleRules(const RuleSet &set, const Binding &binding, Context &context) {
  std::vector<bool> matched(set.rules.size());
  for (std::size_t index = 0; index < binding.index.size(); ++index) {
    const ActionId action(index);
    const std::span<const std::size_t> rules = binding.rulesOf(action);
    const auto anyIdle = [&] {
      return std::any_of(rules.begin(), rules.end(), [&](auto rule) { return !matched[rule]; });
    };
    if (!binding.mayMatch[index] || !anyIdle())
      continue;
    Observer observer(binding, action);
    binding.scan(action, [&](std::size_t, std::span<const Word> states) {
      observer.wanted(states);
      for (std::size_t rule = 0; rule < rules.size(); ++rule)
        if (observer.hasMatched(rule))
          matched[rules[rule]] = true;
      return anyIdle();
    });
  }
  for (std::size_t rule = 0; rule < matched.size(); ++rule)
    if (!matched[rule])
      context.warn("this rule matches no transition", set.source.locate(set.rules[rule].range));
}

std::vector<Word> gatherStates(const StateSpace &space, std::span<const std::size_t> numbers) {
  std::vector<Word> states;
  for (const std::size_t number : numbers)
    states.insert(states.end(), space[number].begin(), space[number].end());
  return states;
}

std::vector<std::size_t> sourcesOfAction(const Binding &binding, ActionId action) {
  std::vector<std::size_t> numbers;
  Observer observer(binding, action);
  binding.scan(action, [&](std::size_t first, std::span<const Word> states) {
    const SuccessorList &list = observer.baseline(states);
    for (std::size_t index = 0; index < list.size(); index = endOfSource(list, index))
      numbers.push_back(first + list.source(index));
    return true;
  });
  return numbers;
}

/// Visits 0 to size - 1 once each, so that the numbers visited so far are always evenly spread.
class GoldenWalk {
public:
  explicit GoldenWalk(std::size_t size)
      : size(size), left(size),
        stride(static_cast<std::size_t>(static_cast<double>(size) / std::numbers::phi)) {
    while (size > 1 && std::gcd(stride, size) != 1)
      ++stride;
  }

  std::vector<std::size_t> take(std::size_t most) {
    std::vector<std::size_t> numbers;
    for (; left > 0 && numbers.size() < most; --left, next = (next + stride) % size)
      numbers.push_back(next);
    return numbers;
  }

private:
  std::size_t size;
  std::size_t left;
  std::size_t stride;
  std::size_t next = 0;
};

std::vector<std::size_t> probeForSources(const Binding &binding, ActionId action,
                                         std::size_t count) {
  std::vector<std::size_t> found;
  Observer observer(binding, action);
  GoldenWalk walk(binding.space.size());
  while (found.size() < count) {
    const std::vector<std::size_t> numbers = walk.take(binding.index.batchSize());
    if (numbers.empty())
      break;
    const SuccessorList &list = observer.baseline(gatherStates(binding.space, numbers));
    for (std::size_t at = 0; at < list.size() && found.size() < count; at = endOfSource(list, at))
      found.push_back(numbers[list.source(at)]);
  }
  return found;
}

} // namespace

Binding::Binding(const Module &module, const StateSpace &space, const Context &context)
    : module(module), space(space), context(context),
      index(*module.model, space.layout(), module.baseline),
      sharing(module.baseline, index, !givesTotals(module)), rulesByLabel(sharing.labelIds.size()),
      mayMatch(index.size()), overrides(index.size()) {}

std::string Binding::transitionName(const Word *source, std::string_view label,
                                    const Word *target) const {
  const StateLayout &layout = space.layout();
  return fmt::format("{} {}{}--> {}", stateName(*module.model, layout, {source, layout.words()}),
                     label.empty() ? "" : "--", label,
                     stateName(*module.model, layout, {target, layout.words()}));
}

} // namespace flat

bool WantedRates::mentions(ActionId action) const {
  return bound->space.transitionCount(action) != 0 &&
         (bound->mayMatch[action.index()] || !bound->overrides[action.index()].rates.empty());
}

bool WantedRates::sharesRates(ActionId action) const {
  return bound->sharing.groups[action.index()].valid();
}

Observations WantedRates::observe(ActionId action, std::span<const std::size_t> states) const {
  Observations observed{bound->space.layout().words(), flat::gatherStates(bound->space, states)};
  flat::Observer observer(*bound, action);
  for (std::size_t first = 0; first < states.size(); first += bound->index.batchSize()) {
    const std::size_t count = std::min(bound->index.batchSize(), states.size() - first);
    const SuccessorList &list = observer.wanted(
        std::span(observed.sources).subspan(first * observed.words, count * observed.words));
    const std::span<const Word> targets = flat::ListEditor::allTargets(list);
    observed.targets.insert(observed.targets.end(), targets.begin(), targets.end());
    for (std::size_t source = 0, index = 0; source < count; ++source) {
      for (; index < list.size() && list.source(index) == source; ++index)
        observed.rates.push_back(list.rate(index));
      observed.starts.push_back(observed.rates.size());
    }
  }
  return observed;
}

Observations WantedRates::observeAll(ActionId action) const {
  return observe(action, flat::sourcesOfAction(*bound, action));
}

std::vector<std::size_t> WantedRates::sample(ActionId action, std::size_t count) const {
  // Probing for a rare action would visit most states, and a scan in order does that faster.
  constexpr std::size_t rarity = 64;
  std::vector<std::size_t> chosen;
  if (bound->space.transitionCount(action) / rarity > count) {
    chosen = flat::probeForSources(*bound, action, count);
  } else {
    const std::vector<std::size_t> all = flat::sourcesOfAction(*bound, action);
    for (const std::size_t place : flat::GoldenWalk(all.size()).take(count))
      chosen.push_back(all[place]);
  }
  std::sort(chosen.begin(), chosen.end());
  return chosen;
}

WantedRates WantedRatesAnalysis::run(const Module &module, Context &context,
                                     AnalysisManager &analyses) {
  auto binding =
      std::make_shared<flat::Binding>(module, analyses.get<StateSpaceAnalysis>(), context);
  if (module.target && std::holds_alternative<RateTable>(*module.target)) {
    flat::bindTable(std::get<RateTable>(*module.target), *binding);
  } else if (module.target) {
    flat::bindRules(std::get<RuleSet>(*module.target), *binding);
    flat::warnOfIdleRules(std::get<RuleSet>(*module.target), *binding, context);
  }
  WantedRates wanted;
  wanted.bound = std::move(binding);
  return wanted;
}

} // namespace spa
