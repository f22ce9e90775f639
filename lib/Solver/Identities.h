// Combinations of rows in which every column cancels.
#pragma once

#include "LogLinear.h"

#include "spa/Solver/Solver.h"

namespace spa::solving {

using Identity = std::vector<Contradiction::Member>;

/// Sorts by equation, and scales so that the first `times` is positive, and all are whole numbers
/// with no common divisor if there are small ones.
void standardise(Identity &identity);

/// Writes rows as combinations of the rows of a basis. Keeps references to both.
class Circuits {
public:
  Circuits(const SparseRows &rows, const RowList &basis);

  /// The one identity among `row`, which comes first in it, and the basis.
  Identity through(std::uint32_t row) const;

private:
  const SparseRows &rows;
  const RowList &basis;
  SparseRows columns;
  RowList order; ///< Sparse columns first, which keeps the elimination sparse.
};

/// All rows, those that share the most columns with `centre` first. Identities among those are
/// short.
RowList rowsAround(const SparseRows &rows, std::uint32_t centre);

/// Whether there is a contradiction, and so short a one that looking for another is not worth it.
bool isShort(const std::optional<Contradiction> &found);

/// Keeps the shorter of two contradictions, or else the more glaring.
void keepBetter(std::optional<Contradiction> &best, std::optional<Contradiction> other);

} // namespace spa::solving
