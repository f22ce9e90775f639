// Models, and their flat systems by the textbook rules. It shares no code with the product.
#include "NaiveModel.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace spa::naive {
namespace {

std::vector<Derivation> derivationsAt(const Model &model, std::size_t node, const State &state,
                                      const std::string &action) {
  std::vector<Derivation> found;
  if (node % 2 == 0) {
    const std::size_t process = node / 2;
    for (char target = '0'; target <= model.lastStates[process]; ++target)
      if (const Local local{action, process, state[process], target}; model.rates.contains(local))
        found.push_back({local});
    return found;
  }
  const Node &parallel = model.inner.at(node);
  std::vector<Derivation> left = derivationsAt(model, parallel.left, state, action);
  const std::vector<Derivation> right = derivationsAt(model, parallel.right, state, action);
  if (!parallel.synchronised.contains(action)) {
    left.insert(left.end(), right.begin(), right.end());
    return left;
  }
  for (const Derivation &first : left)
    for (const Derivation &second : right) {
      Derivation &both = found.emplace_back(first);
      both.insert(both.end(), second.begin(), second.end());
    }
  return found;
}

State targetOf(State state, const Derivation &derivation) {
  for (const Local &local : derivation)
    state[local.process] = local.target;
  return state;
}

std::string compositionOf(const Model &model, std::size_t node) {
  if (node % 2 == 0)
    return fmt::format("P{}", node / 2);
  const Node &parallel = model.inner.at(node);
  return fmt::format("({} {} {})", compositionOf(model, parallel.left),
                     parallel.synchronised.empty()
                         ? "|||"
                         : fmt::format("|[{}]|", fmt::join(parallel.synchronised, ", ")),
                     compositionOf(model, parallel.right));
}

} // namespace

Derivations derive(const Model &model) {
  std::set<std::string> actions;
  for (const auto &[local, rate] : model.rates)
    actions.insert(local.action);
  Derivations all;
  std::vector<State> pending{State(model.lastStates.size(), '0')};
  std::set<State> seen{pending.front()};
  while (!pending.empty()) {
    const State source = pending.back();
    pending.pop_back();
    for (const std::string &action : actions)
      for (const Derivation &derivation : derivationsAt(model, model.root, source, action)) {
        const State target = targetOf(source, derivation);
        all[{action, source, target}].push_back(derivation);
        if (seen.insert(target).second)
          pending.push_back(target);
      }
  }
  return all;
}

Flat flatten(const Model &model) {
  Flat flat;
  for (const auto &[transition, derivations] : derive(model))
    for (const Derivation &derivation : derivations) {
      double product = 1;
      for (const Local &local : derivation)
        product *= model.rates.at(local);
      flat[transition] += product;
    }
  return flat;
}

bool hasTransitions(const Model &model, const Flat &flat, const std::string &action, bool orFewer) {
  std::set<State> states{State(model.lastStates.size(), '0')};
  std::size_t wanted = 0;
  for (const auto &[transition, rate] : flat) {
    states.insert(transition.target);
    wanted += transition.action == action ? 1 : 0;
  }
  std::set<Transition> made;
  for (const State &source : states)
    for (const Derivation &derivation : derivationsAt(model, model.root, source, action))
      if (!flat.contains(*made.insert({action, source, targetOf(source, derivation)}).first))
        return false;
  return orFewer || made.size() == wanted;
}

double largestError(const Flat &achieved, const Flat &wanted) {
  double largest = achieved.size() == wanted.size() ? 0 : HUGE_VAL;
  for (const auto &[transition, rate] : achieved)
    largest = wanted.contains(transition)
                  ? std::max(largest, std::abs(rate / wanted.at(transition) - 1))
                  : HUGE_VAL;
  return largest;
}

std::vector<Local> missingSelfloops(const Model &model, const std::string &action) {
  std::vector<Local> missing;
  for (std::size_t process = 0; process < model.lastStates.size(); ++process)
    for (char state = '0'; state <= model.lastStates[process]; ++state)
      if (const Local selfloop{action, process, state, state}; !model.rates.contains(selfloop))
        missing.push_back(selfloop);
  return missing;
}

std::string toSpa(const Model &model) {
  std::string text;
  for (std::size_t process = 0; process < model.lastStates.size(); ++process) {
    text += fmt::format("process P{} {{\n", process);
    for (char state = '0'; state <= model.lastStates[process]; ++state) {
      std::vector<std::string> choices;
      for (const auto &[local, rate] : model.rates)
        if (local.process == process && local.source == state)
          choices.push_back(fmt::format("({}, {}).S{}", local.action, rate, local.target));
      text += fmt::format("  S{} = {};\n", state, fmt::join(choices, " + "));
    }
    text += "}\n";
  }
  return fmt::format("{}system {};\n", text, compositionOf(model, model.root));
}

std::string toTable(const Flat &flat) {
  std::string text = "action";
  for (const char *prime : {"", "'"})
    for (std::size_t process = 0; process < flat.begin()->first.source.size(); ++process)
      text += fmt::format(",P{}{}", process, prime);
  text += ",rate\n";
  for (const auto &[transition, rate] : flat)
    text += fmt::format("{},S{},{}\n", transition.action,
                        fmt::join(transition.source + transition.target, ",S"), rate);
  return text;
}

} // namespace spa::naive
