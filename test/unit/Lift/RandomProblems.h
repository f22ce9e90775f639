// Seeded random models and targets, the same with every standard library.
#pragma once

#include "NaiveModel.h"

#include <random>

namespace spa::naive {

struct Shape {
  std::size_t fewestProcesses = 3;
  std::size_t mostProcesses = 5;
  std::size_t mostStates = 3;
  std::size_t changedActions = 1;
  bool wideRates = false; ///< From 1e-9 to 1e6, and not from 0.1 to 9.9.
};

struct Problem {
  Model model;
  Flat target;
  std::vector<std::string> actions; ///< Those whose rates the target changes.
};

class RandomProblems {
public:
  RandomProblems(unsigned seed, const Shape &shape) : generator(seed), shape(shape) {}

  /// The target is the flat system of an edited copy, so there is a lifting.
  Problem planted();
  /// Some flat rates of one action are scaled, so there may or may not be a lifting.
  Problem arbitrary();

private:
  std::size_t below(std::size_t bound) { return generator() % bound; }
  bool chance(std::size_t percent) { return below(100) < percent; }
  template <class Item> void shuffle(std::vector<Item> &items) {
    for (std::size_t size = items.size(); size > 1; --size)
      std::swap(items[size - 1], items[below(size)]);
  }

  double rate();
  void addProcess(Model &model);
  std::size_t addTree(Model &model, std::size_t first, std::size_t last);
  Problem unchanged();
  void editStructure(Model &model, const Flat &flat, const std::string &action);

  std::mt19937 generator;
  Shape shape;
};

} // namespace spa::naive
