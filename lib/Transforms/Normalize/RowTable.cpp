// Numbers rows of integers.
#include "RowTable.h"

#include <algorithm>
#include <string_view>

namespace spa::lowering {

std::uint32_t RowTable::intern(Row row) {
  const std::uint32_t number = find(row);
  if (number == size()) {
    cells.insert(cells.end(), row.begin(), row.end());
    starts.push_back(cells.size());
    numbers.insert(number);
  }
  return number;
}

std::uint32_t RowTable::find(Row row) const {
  const auto found = numbers.find(row);
  return found == numbers.end() ? size() : *found;
}

std::size_t RowTable::ByContent::operator()(Row row) const {
  return std::hash<std::string_view>()(
      {reinterpret_cast<const char *>(row.data()), row.size_bytes()});
}

bool RowTable::ByContent::operator()(Row row, std::uint32_t number) const {
  const Row stored = (*table)[number];
  return std::equal(row.begin(), row.end(), stored.begin(), stored.end());
}

} // namespace spa::lowering
