// Systems of equations over positive unknowns: sums and products that must equal given rates.
#pragma once

#include "spa/Support/Id.h"

#include <cstdint>
#include <vector>

namespace spa {

using EquationId = Id<struct EquationTag>;
using TermId = Id<struct TermTag>;
using UnknownId = Id<struct UnknownTag>;

struct Unknown {
  enum class Kind : std::uint8_t {
    Given, ///< A rate that the modeller wrote. Changing it counts as a change.
    Added, ///< The rate of a new selfloop. Any value but `start` counts as a change.
    Open,  ///< A `?`. It takes any value at no cost.
  };
  Kind kind = Kind::Given;
  double start = 1;
  bool mayVanish = false; ///< May be 0, which leaves its selfloop out.
};

/// A node of an expression graph. Operands come before the terms that use them, equal terms have
/// one id, and no unknown occurs twice in a product.
struct Term {
  enum class Kind : std::uint8_t { Unknown, Constant, Sum, Product };
  Kind kind = Kind::Constant;
  UnknownId unknown = {};
  double constant = 1; ///< Positive.
  std::vector<TermId> operands = {};
};

struct Equation {
  TermId term = {};
  double rate = 1;
  double weight = 1; ///< How many flat transitions gave this same equation.
};

struct EquationSystem {
  std::vector<Unknown> unknowns = {};
  std::vector<Term> terms = {};
  std::vector<Equation> equations = {};
  std::vector<TermId> positive = {}; ///< Terms that may take any value but 0.
};

} // namespace spa
