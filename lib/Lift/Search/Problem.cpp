// Keeps the sample of states that the search works on.
#include "Problem.h"

#include <algorithm>
#include <cmath>

namespace spa::lifting {

Problem::Problem(Job &job, std::size_t size)
    : job(job), space(job.pass.analyses.get<StateSpaceAnalysis>()),
      wanted(job.pass.analyses.get<WantedRatesAnalysis>()) {

  // States without a transition of the action matter too: that is where edits are spurious.
  constexpr std::size_t slack = 4;
  const bool takeAll = space.size() <= slack * size;
  if (!takeAll)
    states = wanted.sample(job.report.id, size);
  std::vector<std::size_t> spread(takeAll ? space.size() : size / slack);
  for (std::size_t index = 0; index < spread.size(); ++index)
    spread[index] = index * space.size() / spread.size();
  add(spread);
}

bool Problem::add(const std::vector<std::size_t> &more) {
  const std::size_t before = states.size();
  states.insert(states.end(), more.begin(), more.end());
  std::sort(states.begin(), states.end());
  states.erase(std::unique(states.begin(), states.end()), states.end());
  observations = wanted.observe(job.report.id, states, shared);
  return states.size() > before;
}

bool Problem::learn(const Comparison &comparison) {
  std::vector<std::size_t> more = comparison.culprits;
  for (const Difference &difference : comparison.differences)
    more.push_back(difference.source);
  return add(more);
}

bool Problem::freeSharedRates() {
  if (!wanted.mayShare(job.report.id))
    return false;
  const auto countFree = [&] {
    return std::ranges::count_if(observations.rates, [](double rate) { return std::isnan(rate); });
  };
  const auto before = countFree();
  shared = SharedRates::Free;
  add({});
  return countFree() > before;
}

NamedTransition Problem::name(StateRef source, StateRef target) const {
  return {job.action.name, stateName(model(), layout(), source),
          stateName(model(), layout(), target)};
}

} // namespace spa::lifting
