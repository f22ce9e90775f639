// Seeded random models and targets, the same with every standard library.
#include "RandomProblems.h"

#include <cmath>

namespace spa::naive {

double RandomProblems::rate() {
  if (!shape.wideRates)
    return static_cast<double>(1 + below(99)) / 10;
  const double digits = static_cast<double>(10 + below(90)) / 10;
  return digits * std::pow(10, static_cast<double>(below(15)) - 9);
}

/// A ring of states with a few more transitions. Processes share the actions `a` and `b`.
void RandomProblems::addProcess(Model &model) {
  const std::size_t process = model.lastStates.size();
  const std::size_t states = 2 + below(shape.mostStates - 1);
  const auto name = [&](std::size_t state) { return static_cast<char>('0' + state % states); };
  const auto add = [&](bool shared, std::size_t source, std::size_t target) {
    const std::string action = !shared ? "own" + std::to_string(process) : chance(60) ? "a" : "b";
    model.rates[{action, process, name(source), name(target)}] = rate();
  };
  model.lastStates += name(states - 1);
  for (std::size_t state = 0; state < states; ++state)
    add(chance(40), state, state + 1);
  while (chance(40)) {
    const std::size_t source = below(states);
    add(true, source, below(states));
  }
}

std::size_t RandomProblems::addTree(Model &model, std::size_t first, std::size_t last) {
  if (first == last)
    return 2 * first;
  const std::size_t cut = first + below(last - first);
  Node node{addTree(model, first, cut), addTree(model, cut + 1, last)};
  for (const auto &[local, value] : model.rates)
    if (local.action.size() == 1 && local.process == cut && chance(40))
      node.synchronised.insert(local.action);
  model.inner[2 * cut + 1] = node;
  return 2 * cut + 1;
}

/// A model, its own flat system, and actions of it that have several transitions.
Problem RandomProblems::unchanged() {
  while (true) {
    Model model;
    const std::size_t processes =
        shape.fewestProcesses + below(shape.mostProcesses - shape.fewestProcesses + 1);
    while (model.lastStates.size() < processes)
      addProcess(model);
    model.root = addTree(model, 0, processes - 1);
    const Flat flat = flatten(model);
    std::map<std::string, int> counts;
    std::vector<std::string> actions;
    for (const auto &[transition, value] : flat)
      if (++counts[transition.action] == 3)
        actions.insert(actions.end(), transition.action.size() == 1 ? 4 : 1, transition.action);
    shuffle(actions);
    std::set<std::string> chosen;
    for (const std::string &action : actions)
      if (chosen.insert(action); chosen.size() == shape.changedActions)
        return {model, flat, {chosen.begin(), chosen.end()}};
  }
}

/// Leaves the structure alone if a few attempts all change the transitions.
void RandomProblems::editStructure(Model &model, const Flat &flat, const std::string &action) {
  const std::size_t share = 30 + below(60);
  for (int attempt = 0; attempt < 8; ++attempt) {
    Model edited = model;
    for (auto &[index, node] : edited.inner)
      if (chance(share))
        node.synchronised.insert(action);
    if (edited == model || !hasTransitions(edited, flat, action, /*orFewer=*/true))
      continue;
    std::vector<Local> selfloops = missingSelfloops(edited, action);
    shuffle(selfloops);
    for (const Local &selfloop : selfloops) {
      edited.rates[selfloop] = 1;
      if (chance(10) || !hasTransitions(edited, flat, action, /*orFewer=*/true))
        edited.rates.erase(selfloop);
    }
    if (hasTransitions(edited, flat, action)) {
      model = edited;
      return;
    }
  }
}

Problem RandomProblems::planted() {
  const bool ratesOnly = chance(15);
  while (true) {
    Problem problem = unchanged();
    Model edited = problem.model;
    for (const std::string &action : problem.actions)
      if (!ratesOnly)
        editStructure(edited, problem.target, action);
    if (!ratesOnly && edited == problem.model)
      continue;
    for (const std::string &action : problem.actions)
      for (auto &[local, value] : edited.rates)
        if (local.action == action && chance(80))
          value = rate();
    problem.target = flatten(edited);
    return problem;
  }
}

Problem RandomProblems::arbitrary() {
  Problem problem = unchanged();
  const bool byState = chance(50);
  const std::size_t process = below(problem.model.lastStates.size());
  for (auto &[transition, value] : problem.target)
    if (transition.action == problem.actions.front() &&
        (byState ? transition.source[process] == '1' : chance(30)))
      value *= byState ? 3 : static_cast<double>(2 + below(3));
  return problem;
}

} // namespace spa::naive
