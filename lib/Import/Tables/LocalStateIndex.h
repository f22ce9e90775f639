// Finds the local state that a row of a table names.
#pragma once

#include "spa/IR/Model.h"

namespace spa::tables {

/// Finds the states of one process by their values, in constant time where they lie close together.
class LocalStateIndex {
public:
  explicit LocalStateIndex(const Process &process);

  /// An invalid id if no state has these values.
  LocalState find(std::span<const std::int32_t> values) const;

private:
  struct Axis {
    std::int64_t low = 0;
    std::int64_t size = 0;
  };

  /// The last cell, which stays empty, for values outside the grid.
  std::size_t cellOf(std::span<const std::int32_t> values) const;

  const Process &process;
  std::vector<Axis> axes;
  std::vector<LocalState> grid; ///< Empty if it would be mostly holes.
};

} // namespace spa::tables
