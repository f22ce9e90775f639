// Numbers rows of integers.
#pragma once

#include <cstdint>
#include <span>
#include <unordered_set>
#include <vector>

namespace spa::lowering {

using Row = std::span<const std::int32_t>;

/// Gives distinct rows, of any lengths, the numbers 0, 1, ... and stores them end to end.
class RowTable {
public:
  RowTable() : numbers(0, ByContent{this}, ByContent{this}) {}
  RowTable(const RowTable &) = delete;
  RowTable &operator=(const RowTable &) = delete;

  /// The number of `row`, which is `size()` as it was before if the row is new.
  std::uint32_t intern(Row row);
  /// The number of `row`, or `size()` if it has none.
  std::uint32_t find(Row row) const;
  std::uint32_t size() const { return static_cast<std::uint32_t>(starts.size() - 1); }
  /// Valid until the next `intern`.
  Row operator[](std::uint32_t number) const {
    return Row(cells).subspan(starts[number], starts[number + 1] - starts[number]);
  }

private:
  /// Hashes and compares a number as the row that it stands for.
  struct ByContent {
    using is_transparent = void;
    const RowTable *table;

    std::size_t operator()(Row row) const;
    std::size_t operator()(std::uint32_t number) const { return (*this)((*table)[number]); }
    bool operator()(Row row, std::uint32_t number) const;
    bool operator()(std::uint32_t number, Row row) const { return (*this)(row, number); }
    bool operator()(std::uint32_t one, std::uint32_t other) const { return one == other; }
  };

  std::vector<std::int32_t> cells;
  std::vector<std::size_t> starts = {0};
  std::unordered_set<std::uint32_t, ByContent, ByContent> numbers;
};

} // namespace spa::lowering
