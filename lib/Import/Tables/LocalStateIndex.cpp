// Finds the local state that a row of a table names.
#include "LocalStateIndex.h"

#include <algorithm>
#include <limits>

namespace spa::tables {

LocalStateIndex::LocalStateIndex(const Process &process) : process(process) {
  const std::int64_t mostCells = 16 * std::int64_t{process.ordinaryStates};
  std::int64_t cells = 1;
  for (std::size_t slot = 0; slot < process.variables.size(); ++slot) {
    std::int64_t low = std::numeric_limits<std::int32_t>::max();
    std::int64_t high = std::numeric_limits<std::int32_t>::min();
    for (std::size_t at = slot; at < process.values.size(); at += process.variables.size()) {
      low = std::min<std::int64_t>(low, process.values[at]);
      high = std::max<std::int64_t>(high, process.values[at]);
    }
    if (high < low || high - low + 1 > mostCells / cells)
      return;
    axes.push_back({low, high - low + 1});
    cells *= axes.back().size;
  }
  grid.resize(static_cast<std::size_t>(cells) + 1);
  for (std::size_t state = 0; state < process.ordinaryStates; ++state)
    grid[cellOf(process.valuesOf(LocalState(state)))] = LocalState(state);
}

std::size_t LocalStateIndex::cellOf(std::span<const std::int32_t> values) const {
  std::int64_t cell = 0;
  for (std::size_t slot = 0; slot < values.size(); ++slot) {
    const std::int64_t offset = values[slot] - axes[slot].low;
    if (offset < 0 || offset >= axes[slot].size)
      return grid.size() - 1;
    cell = cell * axes[slot].size + offset;
  }
  return static_cast<std::size_t>(cell);
}

LocalState LocalStateIndex::find(std::span<const std::int32_t> values) const {
  return grid.empty() ? process.findState(values) : grid[cellOf(values)];
}

} // namespace spa::tables
