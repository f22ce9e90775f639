// A sparse matrix, stored row by row.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace spa::solving {

struct Entry {
  std::uint32_t column = 0;
  double value = 0;
  bool operator==(const Entry &) const = default;
};

struct SparseRows {
  std::size_t columns = 0;
  std::vector<Entry> entries = {};
  std::vector<std::size_t> bounds = {0}; ///< Row `i` is the entries from `bounds[i]` to the next.

  std::size_t size() const { return bounds.size() - 1; }
  std::span<const Entry> operator[](std::size_t row) const {
    return {entries.data() + bounds[row], entries.data() + bounds[row + 1]};
  }
  std::span<Entry> edit(std::size_t row) {
    return {entries.data() + bounds[row], entries.data() + bounds[row + 1]};
  }
  /// Makes a row of the entries that were appended since the last one.
  void endRow() { bounds.push_back(entries.size()); }
  void addRow(std::span<const Entry> row) {
    entries.insert(entries.end(), row.begin(), row.end());
    endRow();
  }
};

inline double dot(std::span<const Entry> row, const std::vector<double> &vector) {
  double sum = 0;
  for (const Entry &entry : row)
    sum += entry.value * vector[entry.column];
  return sum;
}

} // namespace spa::solving
