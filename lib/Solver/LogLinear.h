// A system of equations as a linear system in the logarithms, each sum being one more unknown.
#pragma once

#include "Elimination.h"

#include "spa/IR/EquationSystem.h"

namespace spa::solving {

using RowList = std::vector<std::uint32_t>;

/// The columns are the logarithms of the unknowns, and then of the sums in the order of their ids.
class LogLinearSystem {
public:
  /// Has one row for each equation. `system` must outlive it.
  explicit LogLinearSystem(const EquationSystem &system);

  /// Appends the factors of `term` to the open row of `into`, and returns its constant factor.
  double appendFactors(TermId term, SparseRows &into) const;
  /// Row `i` says that this is `rows[i]` times the columns.
  double rightSide(std::size_t row) const { return rightSides[row]; }

  const EquationSystem &source;
  SparseRows rows;
  std::vector<double> constants; ///< The constant factor of each equation.

private:
  std::vector<double> rightSides;
  std::vector<std::uint32_t> sumColumns; ///< By `TermId`.
  mutable std::vector<TermId> pending;
};

/// The first independent rows in some order, and what they imply.
struct Basis {
  Basis(const LogLinearSystem &linear, const RowList &order);

  Elimination elimination;
  RowList rows;
};

/// 0, 1, ..., count - 1.
RowList firstIndices(std::size_t count);

/// Replaces each sum by an unknown, numbered as its column is.
EquationSystem relaxSums(EquationSystem system);

std::vector<double> startsOf(const EquationSystem &system);

/// The value that an unknown has wherever the equations leave a choice.
inline double restingValue(const Unknown &unknown) {
  return unknown.kind == Unknown::Kind::Open ? 1 : unknown.start;
}

} // namespace spa::solving
