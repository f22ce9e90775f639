// Models, and their flat systems by the textbook rules. It shares no code with the product.
#pragma once

#include <compare>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace spa::naive {

/// One digit for each process: its local state.
using State = std::string;

struct Local {
  std::string action;
  std::size_t process = 0;
  char source = '0';
  char target = '0';
  auto operator<=>(const Local &) const = default;
};

struct Transition {
  std::string action;
  State source;
  State target;
  auto operator<=>(const Transition &) const = default;
};

/// Nodes are numbered from left to right, so process `i` is node `2 * i`.
struct Node {
  std::size_t left = 0;
  std::size_t right = 0;
  std::set<std::string> synchronised = {};
  bool operator==(const Node &) const = default;
};

struct Model {
  std::string lastStates = {}; ///< Each process has the states from '0', its first, to this.
  std::map<Local, double> rates = {};
  std::map<std::size_t, Node> inner = {};
  std::size_t root = 0;
  bool operator==(const Model &) const = default;
};

/// The local transitions that are taken together in one way of making a flat transition.
using Derivation = std::vector<Local>;
using Derivations = std::map<Transition, std::vector<Derivation>>;
using Flat = std::map<Transition, double>;

/// Every way of making each reachable transition.
Derivations derive(const Model &model);
Flat flatten(const Model &model);

/// Whether `model` has the transitions of `flat` on `action`, in the states of `flat`; or else,
/// with `orFewer`, only some of them.
bool hasTransitions(const Model &model, const Flat &flat, const std::string &action,
                    bool orFewer = false);

/// The largest relative error of a rate; infinite if the transitions differ.
double largestError(const Flat &achieved, const Flat &wanted);

/// The selfloops on `action` that `model` does not have.
std::vector<Local> missingSelfloops(const Model &model, const std::string &action);

/// Processes are called P0, P1, ... and states S0, S1, ...
std::string toSpa(const Model &model);
std::string toTable(const Flat &flat);

} // namespace spa::naive
